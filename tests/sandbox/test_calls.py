import math
import os
import subprocess
import sys

import numpy as np
import pytest

from autograder.sandbox.replies import Frame, OpaqueValue
from tests.sandbox.support import value

NO_ARGUMENTS = ((), {})


@pytest.fixture
def launcher(confined):
    return confined


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("(None, True, 2, -0.5, 1j, 'é', [1], {'a': (2,)})", None),
        ("np.float32(0.5)", 0.5),
        ("np.longdouble(2)", 2.0),
        ("np.True_", True),
        ("np.int8(3)", 3),
        ("fractions.Fraction(1, 4)", 0.25),
        ("collections.namedtuple('Burns', 'a b')(1, 2)", (1, 2)),
        ("np.array([1.0, None])", [1.0, None]),
        ("type('Same', (float,), {'__eq__': lambda *_: True})(3)", 3.0),
        ("type('Same', (), {'__eq__': lambda *_: True})()", OpaqueValue("Same")),
        ("type('Symbol', (), {'__float__': lambda _: 1 / 0})()", OpaqueValue("Symbol")),
        ("(n for n in [1])", OpaqueValue("generator")),
        ("10**5000", OpaqueValue("enormous int")),
        ("chr(0xD800)", "?"),
    ],
)
def test_values_come_back_as_plain_data(session, source, expected):
    session.run_cell(1, f"import collections, fractions, numpy as np\ndef f(): return {source}")
    expected = eval(source) if expected is None else expected
    assert repr(value(session)) == repr(expected)


def test_arrays_keep_their_shape_type_and_mask(session):
    session.run_cell(1, "def f(x): return x")
    grid = np.arange(6, dtype=">f4").reshape(2, 3).T
    assert value(session, "f", grid).tolist() == grid.tolist()
    masked = value(session, "f", np.ma.masked_less(np.array([1, 5]), 2))
    assert (masked.tolist(), masked.dtype) == ([None, 5], np.int64)


@pytest.mark.parametrize(
    "source", ["np.zeros(10**6)", "[[0] * 1000] * 1000", "loop", "'é' * 10**6"]
)
def test_a_value_that_is_too_large_is_a_fault(session, source):
    session.run_cell(1, "import numpy as np\nloop = []\nloop += [loop, loop]")
    session.run_cell(2, f"big = {source}\ndef f(): return big")
    assert session.call("f", [NO_ARGUMENTS])[0].fault.kind == "too_large"
    assert session.lookup("big").fault.kind == "too_large"


def test_a_batch_cannot_fill_the_judges_memory(session):
    session.run_cell(1, "import numpy as np\ndef f(): return np.zeros(10**5)")
    reports = session.call("f", [NO_ARGUMENTS] * 9)
    assert (reports[0].fault, reports[-1].fault.kind) == (None, "too_large")


def inverse_square(r):
    return -scaled(1) / math.pow(r, 2)


def scaled(x):
    return 8 * x


def test_a_function_of_the_courses_travels_by_value(session):
    session.run_cell(1, "def f(force): return force(2)")
    assert value(session, "f", inverse_square) == -2


def test_an_argument_that_needs_a_module_of_the_courses_is_refused_before_it_is_sent(session):
    with pytest.raises(TypeError, match="module pytest"):
        session.call("f", [((lambda: pytest.approx,), {})])


def test_each_call_gets_its_own_copy_of_an_argument(session):
    session.run_cell(1, "def f(x):\n    x += 1\n    return x[0]")
    assert [r.value for r in session.call("f", [((np.zeros(1),), {})] * 2)] == [1, 1]


def test_wrong_parameters_are_told_from_an_error_inside(session):
    session.run_cell(1, "def f(x):\n    print(x)\n    return len(x, x)")
    wrong, inside = session.call("f", [((1, 2), {}), ((), {"x": 1})])
    assert (wrong.fault.kind, wrong.printed) == ("signature", False)
    assert (inside.fault.kind, inside.printed) == ("error", True)
    assert inside.fault.frames == (Frame(1, 3, "f"),)


@pytest.mark.parametrize(
    ("body", "kind", "goes_on"),
    [
        ("raise SystemExit", "exit", True),
        ("time.sleep(60)", "timeout", False),
        ("signal.signal(signal.SIGUSR1, signal.SIG_IGN); time.sleep(60)", "timeout", False),
        ("os.abort()", "crash", False),
        ("bytes(400 << 20)", "memory", False),
    ],
)
def test_a_bad_call_costs_its_batch_at_most(session, body, kind, goes_on):
    session.run_cell(1, f"import os, signal, time\ndef f(n):\n    if n == 2: {body}\n    return n")
    first, bad, last = session.call("f", [((n,), {}) for n in (1, 2, 3)])
    assert (first.value, bad.fault.kind) == (1, kind)
    assert last.fault == (None if goes_on else bad.fault)
    assert value(session, "f", 4) == 4


def test_the_limit_is_for_each_call_not_for_the_batch(session):
    session.run_cell(1, "import time\ndef f(): time.sleep(0.1)")
    assert [report.fault for report in session.call("f", [NO_ARGUMENTS] * 6)] == [None] * 6


@pytest.mark.skipif(sys.platform != "linux", reason="pins processes to one core")
def test_waiting_for_a_core_is_not_charged(session):
    session.run_cell(
        1,
        "import os, time\npid = os.getpid()\ndef f():\n    began = time.process_time()\n"
        "    while time.process_time() - began < 0.2: pass",
    )
    spin = "import time\nwhile time.process_time() < 5: pass"
    rivals = [subprocess.Popen([sys.executable, "-S", "-c", spin]) for _ in range(5)]
    try:
        for pid in (session.lookup("pid").value, *(rival.pid for rival in rivals)):
            os.sched_setaffinity(pid, {min(os.sched_getaffinity(0))})
        os.setpriority(os.PRIO_PGRP, session.lookup("pid").value, 2)
        assert value(session) is None
    finally:
        for rival in rivals:
            rival.kill()
            rival.wait()


def test_a_shadowed_builtin_is_lent_back_while_a_variable_of_the_same_kind_stays(session):
    session.run_cell(1, "abs = 3\nmin = 60\ndef f(x): return abs(x) * min")
    (report,) = session.call("f", [((-2,), {})])
    assert (report.value, len(report.rescues)) == (120, 1)
    assert session.lookup("abs").value == 3


def test_a_type_error_that_is_not_about_the_builtin_is_reported_as_it_was(session):
    session.run_cell(1, "max = 3\ndef f(): return len(max)")
    (report,) = session.call("f", [NO_ARGUMENTS])
    assert ("'int' has no len" in report.fault.message, report.rescues) == (True, ())


def test_lookup_describes_functions_and_lists_names_when_one_is_missing(session):
    source = (
        'import numpy as np\ndef stub(x):\n    "Doc."\n    ...\n@np.vectorize\ndef f(x): return x'
    )
    session.run_cell(3, source)
    assert (session.lookup("stub").empty, session.lookup("f").empty) == (True, False)
    assert session.lookup("f").defined_at == Frame(3, 5, "f")
    assert session.lookup("g").names == ("np", "stub", "f")


def test_tables_keep_their_names_and_sets_stay_sets(session):
    cell = """
import numpy as np, pandas as pd
table = pd.DataFrame({"body": ["Io", "Titan"], 2: [1.5, 2.5]}, index=["a", "b"])
records = np.array([(1, 2.5)], dtype=[("n", int), ("x", float)])
class Table:  # as in the datascience library
    labels = ("r",)
    def __getitem__(self, label): return [7, 8]
other, series, sets = Table(), table[2], [{1, (2, "b")}, frozenset(range(5000))]
"""
    assert not session.run_cell(1, cell).faults
    table, records, other, series, sets = (
        session.lookup(name).value for name in ("table", "records", "other", "series", "sets")
    )
    assert table.to_dict() == {"body": {"a": "Io", "b": "Titan"}, 2: {"a": 1.5, "b": 2.5}}
    assert (records.to_dict("list"), other.to_dict("list")) == (
        {"n": [1], "x": [2.5]},
        {"r": [7, 8]},
    )
    assert (series["b"], sets) == (2.5, [{1, (2, "b")}, frozenset(range(5000))])
