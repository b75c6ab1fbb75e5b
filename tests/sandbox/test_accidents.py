"""Whatever a scratch cell does to its own process, the answers around it still work."""

import math
from dataclasses import replace

import pytest

from autograder.sandbox.trusted import launcher as launching
from tests.sandbox.support import SMALL, launch, value

BEFORE = "import math, os, signal, sys, threading, time\nimport numpy as np\nearlier = 10"
ANSWER = """
def f(x):
    import fractions, tools
    import matplotlib.pyplot as plt
    print("working")
    np.random.seed(1)
    plt.title("t")
    np.exp(-np.array([1e4])) / np.zeros(1)
    depth = lambda n: n and depth(n - 1)
    with open("data.txt") as file:
        numbers = list(map(float, file.read().split()))
    room = bytes(60 << 20)
    return abs(-x) + sum(numbers) + earlier + tools.TWO + depth(200) + np.pi + math.sqrt(4)
"""
RIGHT = 1 + 6 + 10 + 2 + math.pi + 2
CRASH = "import ctypes; ctypes.string_at(0)"
STUBBORN = "while True:\n    try:\n        while True: pass\n    except BaseException: pass"

# Each with the kind of fault that it is reported as, if it is one.
ACCIDENTS = {
    "raises": ("1 / 0", "error"),
    "input": ("name = input('Your name: ')", "error"),
    "input in a loop": (
        "while True:\n    try: n = int(input()); break\n    except: pass",
        "timeout",
    ),
    "exit": ("exit()", "exit"),
    "quit": ("quit(3)", "exit"),
    "sys.exit": ("sys.exit('done')", "exit"),
    "interrupt": ("raise KeyboardInterrupt", "error"),
    "unprintable error": ("class E(Exception):\n    __str__ = None\nraise E", "error"),
    "os._exit": ("os._exit(0)", "crash"),
    "abort": ("os.abort()", "crash"),
    "segfault": (CRASH, "crash"),
    "kills itself": ("os.kill(os.getpid(), signal.SIGKILL)", "crash"),
    "kills its group": ("os.kill(0, signal.SIGTERM)", "crash"),
    "stops itself": ("os.kill(os.getpid(), signal.SIGSTOP)", "timeout"),
    "endless": ("while True: pass", "timeout"),
    "endless and deaf": (STUBBORN, "timeout"),
    "endless in C": ("sum(range(10**12))", "timeout"),
    "sleeps": ("time.sleep(60)", "timeout"),
    "naps": ("for _ in range(10**4): time.sleep(0.003)", "timeout"),
    "blocks": ("threading.Event().wait()", "timeout"),
    "huge array": ("np.ones(400 << 20, bool)", "memory"),
    "growing list": ("heap = []\nfor _ in range(400): heap.append(bytes(1 << 20))", "memory"),
    "holds most memory": ("hoard = np.empty(120 << 20, bool)", None),
    "leaks files": ("held = [open('data.txt') for _ in range(900)]", "memory"),
    "flood": ("for _ in range(100): print('x' * 2**20)", "too_large"),
    "huge file": ("with open('out', 'w') as out: out.write('x' * 2**21)", "too_large"),
    "fills its folder": ("for n in range(50): open(f'{n}', 'w').write('x' * 2**19)", "crash"),
    "recursion": ("def r(): r()\nr()", "error"),
    "low recursion limit": ("sys.setrecursionlimit(60)", None),
    "chdir away": ("os.chdir('/')", None),
    "chdir up": ("%cd ..", None),
    "chdir down": ("os.mkdir('plots'); os.chdir('plots')", None),
    "deletes its data": ("os.remove('data.txt'); os.remove('tools.py')", None),
    "deletes its folder": ("import shutil; shutil.rmtree(os.getcwd())", None),
    "closes stdout": ("sys.stdout.close()", None),
    "replaces stdout": ("sys.stdout = sys.stderr = 3", None),
    "detaches stdout": ("sys.stdout.detach()", None),
    "leaves stdout on a file": ("with open('log', 'w') as sys.stdout: print(1)", None),
    "closes low descriptors": ("os.closerange(0, 20)", None),
    "closes all descriptors": ("os.closerange(0, 1024)", "crash"),
    "scribbles on descriptors": (
        "for n in range(256):\n    try: os.write(n, b'oops' * 9)\n    except OSError: pass",
        "crash",
    ),
    "shadows builtins": ("abs = 3; sum = 0; open = True; list = [1]; print = 'x'", None),
    "shadows a type": ("float = 1.0", None),
    "patches builtins": ("import builtins; builtins.len = builtins.isinstance = None", None),
    "replaces builtins": ("__builtins__ = None", None),
    "several at once": ("np.seterr('raise'); abs = 3; os.mkdir('a'); os.chdir('a')", None),
    "patches numpy": ("np.pi = 3; np.asarray = np.exp = None; math.sqrt = 2", None),
    "assigns to functions": (
        "import matplotlib.pyplot as p; p.title = 'x'; np.random.seed = 4",
        None,
    ),
    "patches json": ("import json, pickle; json.dumps = pickle.loads = None", None),
    "numpy errors": ("np.seterr(all='raise')", None),
    "warnings as errors": ("import warnings; warnings.simplefilter('error')", None),
    "signal handlers": ("for s in 2, 10, 15: signal.signal(s, signal.SIG_DFL)", None),
    "alarm": ("signal.setitimer(signal.ITIMER_REAL, 0.03)", None),
    "tracer": ("sys.settrace(lambda *_: None)", None),
    "lower limits": ("import resource as r; r.setrlimit(r.RLIMIT_AS, (1, 1))", None),
    "idle thread": ("threading.Thread(target=time.sleep, args=[60]).start()", None),
    "fork": ("os.fork()", None),
    "clears sys.path": ("sys.path.clear()", None),
    "replaces sys.path": ("sys.path = 'C:/Users/me'", None),
    "clears sys.modules": ("sys.modules.clear()", None),
    "blanks a module": ("sys.modules['matplotlib.pyplot'] = None", None),
    "clears the environment": ("os.environ.clear()", None),
    "breakpoint": ("breakpoint(); import pdb; pdb.set_trace()", None),
    "reset": ("%reset -f", None),
    "window": ("import matplotlib; matplotlib.use('TkAgg')", None),
    "syntax": ("print 'hello'", "syntax"),
    "nul": ("x = 1\0", "syntax"),
    "half a surrogate": ("x = '\ud800'", "syntax"),
    "brackets": ("(" * 500, "syntax"),
}


def survive(session, name, same_cell):
    code, kind = ACCIDENTS[name]
    session.run_cell(1, BEFORE)
    report = session.run_cell(2, code + ANSWER if same_cell else code)
    assert [fault.kind for fault in report.faults] == ([kind] if kind else [])
    if not same_cell:
        assert session.run_cell(3, ANSWER).faults == ()
    assert value(session, "f", 1) == pytest.approx(RIGHT)


@pytest.mark.parametrize("name", ACCIDENTS)
def test_an_accident_costs_nothing(session, launcher, name):
    # Both layouts get tried: above the answer in the sandbox, and in a cell of its own without.
    survive(session, name, same_cell=launcher.isolation != "none")


def test_accidents_cost_nothing_where_there_is_no_fork(monkeypatch):
    monkeypatch.setattr(launching, "CAN_FORK", False)
    monkeypatch.delattr("signal.SIGUSR1")  # as on Windows, where a late worker is simply killed
    files = {"data.txt": b"1 2 3", "tools.py": b"TWO = 2"}
    with launch(mode="none") as launcher, launcher.open(files) as session:
        for name in ("exit", "segfault", "endless", "chdir away", "closes stdout"):
            survive(session, name, same_cell=True)


def test_a_thread_that_kills_the_process_later_takes_the_blame(session):
    bomb = "go = threading.Event(); threading.Timer(0, lambda: go.wait() and os._exit(1)).start()"
    session.run_cell(1, f"{BEFORE}\n{bomb}")
    work = "go.set() or [t.join() for t in threading.enumerate()[1:]]"
    report = session.run_cell(2, f"answer = {work} or 42")
    assert report.faults == ()
    assert "Line 4 of cell 1" in report.rescues[0]
    assert session.lookup("answer").value == 42


def test_a_harmless_thread_is_not_blamed_for_a_crash(session):
    session.run_cell(1, BEFORE + "\nkept = threading.Timer(60, print).start() or 'kept'")
    assert [fault.kind for fault in session.run_cell(2, CRASH).faults] == ["crash"]
    assert session.lookup("kept").value == "kept"


def test_a_statement_is_not_blamed_because_a_crash_needs_its_result(session):
    session.run_cell(1, BEFORE + "\nkept = threading.Timer(60, print).start() or 'kept'")
    session.run_cell(2, "def f(): return kept, os.abort()")
    assert [fault.kind for fault in session.run_cell(3, "f()").faults] == ["crash"]
    assert session.call("f", [((), {})])[0].fault.kind == "crash"
    assert session.lookup("kept").value == "kept"


def test_a_replay_runs_each_statement_once_in_a_fresh_folder(session):
    session.run_cell(1, "import os\nn = 0\nn += 1\nopen('log', 'a').write('a')")
    report = session.run_cell(
        2, "n += 10\nos._exit(1)\nn += 100\nos.abort()\nlog = open('log').read()"
    )
    assert [fault.frames[0].line for fault in report.faults] == [2, 4]
    assert (session.lookup("n").value, session.lookup("log").value) == (111, "a")


def test_killing_the_parent_without_a_sandbox_is_the_students_crash():
    with launch(mode="none") as launcher, launcher.open({}) as session:
        report = session.run_cell(1, "import os\nos.kill(os.getppid(), 9) or os._exit(1)\nx = 1")
        assert [fault.kind for fault in report.faults] == ["crash"]
        assert session.lookup("x").value == 1


def test_replays_are_free_but_the_budget_is_not_endless():
    with launch(replace(SMALL, submission_seconds=1)) as launcher, launcher.open({}) as session:
        session.run_cell(1, "import os, time\ntime.sleep(0.2)\ndef f(): return 1")
        for number in range(10, 16):
            session.run_cell(number, "os._exit(1)")
        assert value(session) == 1
        report = session.run_cell(6, "time.sleep(0.2)\n" * 20)
        assert report.faults[-1].kind == "budget"
        assert session.run_cell(7, "x = 1").faults[0].kind == "budget"
        assert session.call("f", [((), {})])[0].fault.kind == "budget"
        assert session.lookup("f").fault.kind == "budget"
