from autograder.kinds.function.mutants import mutants
from tests.support import edit, gravgrade


def test_verify_reports_each_kind_of_weak_check(own_mini):
    checks = own_mini.source_dir("mini") / "checks.py"
    edit(checks, "unstable, -2.0, ", "unstable, ")
    edit(checks, "lambda gm, r: gm / r,", "lambda gm, r: (2 * gm / r) ** 0.5,")
    edit(checks, "alternatives=[burns,", "alternatives=[lambda *a: burns(*a)[::-1],")
    run = gravgrade(own_mini, "verify", "--seeds", 2)
    assert run.returncode == 1
    assert "'marginal_is_stable' passes every hidden check" in run.stdout
    assert "`n > -2` -> `n >= -2` passes" in run.stdout
    assert "'escape_speed' is told" in run.stdout
    assert "FAULT in hohmann_burns: alternative 1 loses points" in run.stdout


def test_mutants_cover_each_kind_of_slip_on_the_hidden_lines_alone():
    secret = ["    return -np.sin(a - 2) if a < b else max(a, b)"]
    source = "\n".join(["def f(a, b):", "    given = 5 + a", *secret])
    found = mutants(source, secret, ["a", "b"])
    assert {mutant.line for mutant in found} == {3}
    assert {mutant.change for mutant in found} >= {
        "`a - 2` -> `a + 2`",
        "`2` -> `3`",
        "`-np.sin(a - 2)` -> `np.sin(a - 2)`",
        "`a < b` -> `a <= b`",
        "`a` -> `b`",
        "`max(a, b)` -> `max(b, a)`",
    }
