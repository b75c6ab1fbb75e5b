import pytest

from autograder.sandbox.limits import Limits
from autograder.sandbox.replies import Frame
from tests.sandbox.support import launch, value


@pytest.fixture
def launcher(confined):
    return confined


@pytest.mark.parametrize(
    ("source", "rescue"),
    [
        ("!pip install rebound\nx = 1", "!pip install rebound"),
        ("%pip install rebound\nx = 1", "%pip install rebound"),
        ("pip install rebound\nx = 1", "pip install rebound"),
        ("files = !ls\nx = 1", "!ls"),
        ("%timeit sum(range(9))\nx = 1", "%timeit"),
        ("from google.colab import drive\nx = 1", "Colab"),
        ("x = len(open('C:\\\\Users\\\\me\\\\data.txt').readlines())", "read as `data.txt`"),
        ("x = len(open('/content/drive/data.txt').readlines())", "read as `data.txt`"),
        ("\n# how long?\n%%time\nx = 1", None),
        ("%%capture out\nx = 1", None),
        ("%time x = 1", None),
        ("%matplotlib widget\n%config A.b = 'retina'\n%load_ext autoreload\nx = 1", None),
        ("%pylab inline\nx = int(cos(0))", None),
        ("len?\nx = 1", None),
        ("\n    y = 0\n    x = y + 1", None),
        (">>> x = 1", None),
        ("y = 0\r\nx = y + 1\r", None),
        ("import asyncio\nx = await asyncio.sleep(0, 1)", None),
        ("from __future__ import annotations\ndef g(a: Later): return 1\nx = g(0)", None),
        (
            "import otter\ngrader = otter.Notebook('a.ipynb')\nx = grader.check('q') and 1",
            None,
        ),
        ("from selfcheck import Grader\nx = int(Grader('a', term='b').ready('f'))", None),
        ("globals().clear()\ngrader.check_all()\n%time x = 1", None),
        ("import shutil\nshutil.copy('data.txt', 'copy.txt')\nx = 1", None),
        ("import tempfile\nx = tempfile.TemporaryFile().write(b'a')", None),
        (
            "import io, sys\nsys.stdout = io.StringIO()\nprint(1)\nx = int(sys.stdout.getvalue())",
            None,
        ),
        ("from IPython.display import Math, display\ndisplay(Math('a'))\nx = 1", None),
        ("import inspect\ndef g(): pass\nx = inspect.getsource(g).count('pass')", None),
        ("import pickle\nclass A: n = 1\nx = pickle.loads(pickle.dumps(A())).n", None),
        (
            "from concurrent.futures import ThreadPoolExecutor\n"
            "x = sum(ThreadPoolExecutor(3).map(abs, [-1, 0]))",
            None,
        ),
    ],
)
def test_what_notebooks_hold_runs(session, source, rescue):
    report = session.run_cell(1, source)
    assert report.faults == ()
    assert [rescue in said for said in report.rescues] == ([True] if rescue else [])
    assert session.lookup("x").value == 1


def test_a_cell_of_another_language_is_skipped(session):
    report = session.run_cell(1, "%%bash\necho it's here")
    assert (report.faults, report.rescues) == ((), ("`%%bash` was skipped.",))


def test_a_module_written_by_one_cell_is_imported_by_the_next(session):
    session.run_cell(1, "import tools")
    session.run_cell(2, "%%writefile helper.py\nG = 6.67")
    session.run_cell(3, "from helper import G\nG * 2")
    session.run_cell(4, "twice = _")
    assert session.lookup("twice").value == 13.34


def test_one_missing_module_does_not_take_the_rest_of_its_line(session):
    assert len(session.run_cell(1, "import not_installed, math\nx = math.e").faults) == 1
    assert session.lookup("x").kind == "value"


def test_lines_are_those_of_the_students_text(session):
    source = "\n\n%%time\n!pip install \\\n  a \\\n  b\ndef f():\n    return 1 / 0\n\nf()"
    (fault,) = session.run_cell(7, source).faults
    assert (fault.exception, fault.frames) == (
        "ZeroDivisionError",
        (Frame(7, 10, ""), Frame(7, 8, "f")),
    )
    assert session.lookup("f").defined_at == Frame(7, 7, "f")


def test_blocks_around_a_syntax_error_still_run(session):
    source = '''import functools
@functools.cache
def f():
    """A docstring
at the margin."""
    return [
1,
    ]
def broken(x):
    return (x +
%matplotlib inline
a = 1
   stray = 2
if a == 2:
    b = 0
else:
    b = 2
return 3
c = 3'''
    report = session.run_cell(1, source)
    assert [(f.kind, f.frames[0].line) for f in report.faults] == [
        ("syntax", 10),
        ("syntax", 13),
        ("syntax", 18),
    ]
    assert value(session) == [1]
    assert [session.lookup(name).value for name in "abc"] == [1, 2, 3]
    assert session.lookup("broken").kind == "missing"


PLOT = "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.tight_layout()\nplt.show()\n"


def test_figures_are_drawn_only_when_wanted_and_do_not_outlive_their_cell(session):
    spy = "import matplotlib.figure as m\ndrawn = []\nm.Figure.draw = lambda *a: drawn.append(a)\n"
    assert session.run_cell(1, spy + PLOT + "plt.plot([3])").figures == ()
    session.run_cell(2, "left = plt.get_fignums()")
    assert (session.lookup("drawn").value, session.lookup("left").value) == ([], [])


def test_each_figure_shown_or_left_open_is_a_picture():

    with launch(Limits()) as launcher, launcher.open({}) as session:
        report = session.run_cell(1, PLOT + "plt.title('$r^2$')", figures=True)
        assert (report.faults, len(set(report.figures))) == ((), 2)
        heavy = "import pandas, scipy.stats, sqlite3, ssl, zoneinfo\nzoneinfo.ZoneInfo('UTC')"
        assert session.run_cell(2, heavy).faults == ()
        assert session.run_cell(3, "for i in range(10**6): print(i)").faults == ()


def test_chance_is_the_same_in_every_run_but_not_in_every_call(confined, unconfined):
    source = """import random, numpy as np
def f():
    fresh = np.random.default_rng().random(), random.Random().random(), hash("a")
    return (*fresh, random.random(), np.random.rand())"""
    runs = []
    for launcher in (confined, confined, unconfined):
        with launcher.open({}) as session:
            session.run_cell(1, source)
            runs.append([value(session), value(session)])
    assert runs[0] == runs[1] == runs[2]
    assert [a == b for a, b in zip(*runs[0], strict=True)] == [False, False, True, False, False]
