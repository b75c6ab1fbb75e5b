from autograder.kinds.function.mutants import mutants
from tests.support import edit, gravgrade

GENEROUS = 'Mistake("radius", lambda gm, r: r, "Check the units.", credit=0.5'
BY_HAND = """\
```otter
# BEGIN TESTS
```

```python
\"\"\" # BEGIN TEST CONFIG
points: 1
hidden: true
\"\"\" # END TEST CONFIG
def test_by_hand(orbit_speed):
    assert orbit_speed(4.0, 1.0) == 2

test_by_hand(orbit_speed)  # IGNORE
```

```otter
# END TESTS
```

"""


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


def test_verify_finds_credit_that_is_not_deserved(own_mini):
    checks = own_mini.source_dir("mini") / "checks.py"
    edit(checks, 'Mistake("no_root", lambda gm, r: gm / r, "Check the units."', GENEROUS)
    run = gravgrade(own_mini, "verify", "--seeds", 1)
    assert run.returncode == 1
    assert "returning argument 2 earns partial credit" in run.stdout


def test_verify_names_a_test_that_it_did_not_try_and_shows_a_failing_ones_exception(own_mini):
    master = own_mini.source_dir("mini") / "mini.md"
    end = "```otter\n# END QUESTION"
    edit(master, end, BY_HAND + end)
    run = gravgrade(own_mini, "verify", "--seeds", 1)
    assert "not tried" in run.stdout.lower()
    assert "orbit_speed" in run.stdout.lower().partition("not tried")[2]
    edit(master, "assert orbit_speed(4.0, 1.0) == 2", "{}['a key of mine']")
    run = gravgrade(own_mini, "verify", "--seeds", 1)
    assert run.returncode == 1
    assert "KeyError: 'a key of mine'" in run.stdout
