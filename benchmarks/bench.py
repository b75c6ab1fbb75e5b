"""`make bench`: prints the tables of docs/performance.md. Run it on a machine that is idle."""

import argparse
import contextlib
import csv
import itertools
import json
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from autograder.authoring.synthetic import Answers
from autograder.course import load_course

HERE = Path(__file__).resolve().parent
ENVIRONMENTS = HERE.parent / ".bench"
GRAVGRADE = Path(sys.executable).with_name("gravgrade")
CORE = ["circular_orbits", "stability", "hohmann", "rutherford", "tides"]
PACKAGES = {"otter": "otter-grader>=7,<8", "nbgrader": "nbgrader"}
COURSE_NEEDS = ["ipykernel", "matplotlib", "numpy", "pint", "pydantic", "scipy", "sympy"]
LARGE = "hohmann"  # the assignment of the large classes
WORKERS = 2
SAMPLE = 4


def environment(peer):
    """The `bin` of a clean environment for a peer. Pip compiles its bytecode."""
    folder = ENVIRONMENTS / peer
    if not (folder / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        install = [folder / "bin/pip", "install", "--quiet", "--compile", PACKAGES[peer]]
        subprocess.run([*install, *COURSE_NEEDS], check=True)
        (folder / "ready").touch()
    return folder / "bin"


def make_class(course, name, size, folder):
    """Distinct notebooks: a fifth of the answers are known mistakes; each has a scratch cell."""
    answers, chance = Answers(course, name), random.Random(name)
    folder.mkdir()
    for number in range(size):
        cells = dict.fromkeys(answers.written, f"A synthetic answer, number {number}.")
        for question, right in answers.right.items():
            wrong = list(answers.wrong.get(question, {}).values())
            cells[question] = chance.choice(wrong) if wrong and chance.random() < 0.2 else right
        notebook = answers.notebook(cells)
        scratch = {"cell_type": "code", "id": "scratch", "metadata": {}, "outputs": []}
        scratch |= {"execution_count": None, "source": f"print({chance.random()} * {number})"}
        notebook["cells"].insert(-3, scratch)
        (folder / f"s{number:04}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    return folder


def ours(name, folder, out, jobs=WORKERS, more=(), weigh=False):
    """The whole command, from a cold start: seconds, the peak MB of all its processes, marks.

    Memory is sampled only with `weigh`, because that takes time from the processes that are timed.
    """
    command = [GRAVGRADE, "grade", name, folder, "--out", out, "--jobs", str(jobs), *more]
    start, peak = time.perf_counter(), 0
    run = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while weigh and not psutil.wait_procs([run], timeout=1)[0]:
        with contextlib.suppress(psutil.Error):
            family = [run, *run.children(recursive=True)]
            peak = max(peak, sum(process.memory_full_info().pss for process in family))
    status = run.wait()
    seconds = time.perf_counter() - start
    assert status == 0, f"{command} failed"
    marks = {}
    with open(out / "answers.csv", encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            if row["strict"]:  # a peer gives no partial credit, and marks no written answer
                marks.setdefault(row["student"], {})[row["question"]] = float(row["strict"])
    return seconds, peak / 2**20, marks


def peer(script, python, bundle, folder, expected, sample=None):
    """The seconds that the workers took on average, once warm. Their marks must be ours.

    With a `sample`, only so many notebooks are graded, and the time is scaled to the whole class.
    """
    notebooks = sorted(folder.iterdir())[:sample]
    env = os.environ | {"PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}
    env["OPENBLAS_NUM_THREADS"] = "1"  # as for our own workers
    log = (ENVIRONMENTS / f"{script}.log").open("w")
    workers = [
        subprocess.Popen(
            [python, HERE / "peers" / script, bundle, *notebooks[i::WORKERS]],
            cwd=tempfile.mkdtemp(dir=folder.parent),
            env=env,
            stdout=subprocess.PIPE,
            stderr=log,
        )
        for i in range(WORKERS)
    ]
    outputs = [worker.communicate()[0] for worker in workers]
    log.close()
    assert not any(worker.returncode for worker in workers), f"{script} failed: see {log.name}"
    replies = [json.loads(output.splitlines()[-1]) for output in outputs]
    rows = ((student, row) for _, some in replies for student, row in some.items())
    marks = {student: {q: round(p, 4) for q, p in row.items()} for student, row in rows}
    assert marks == {path.stem: expected[path.stem] for path in notebooks}, script
    return statistics.fmean(seconds for seconds, _ in replies) * len(expected) / len(notebooks)


def otter(*args, **options):
    return peer("with_otter.py", environment("otter") / "python", *args, **options)


def floor(*args):
    return peer("bare.py", Path(sys.executable), *args)


def against_peers(course, scratch, size):
    print(f"Seconds for a class of {size}, with {WORKERS} workers.\n")
    print("| Assignment | gravgrade | otter | nbgrader | Floor | otter / gravgrade |")
    print("|---|--:|--:|--:|--:|--:|")

    def show(title, row):
        cells = " | ".join(f"{figure:.1f}" for figure in [*row, row[1] / row[0]])
        print(f"| {title} | {cells} |", flush=True)

    rows, nbgrader = [], environment("nbgrader") / "python"
    for name in CORE:
        folder = make_class(course, name, size, scratch / name)
        seconds, _, marks = ours(name, folder, scratch / f"{name}-out")
        work = course.bundle_dir(name) / "autograder.zip", folder, marks
        sampled = peer("with_nbgrader.py", nbgrader, *work, sample=SAMPLE)
        rows.append([seconds, otter(*work), sampled, floor(*work)])
        show(name, rows[-1])
    means = [statistics.geometric_mean(column) for column in zip(*rows, strict=True)]
    show("Geometric mean", means)
    print(f"\nnbgrader was timed on {SAMPLE} notebooks of each class. All marks agree.\n")


def large_class(course, scratch, size=300):
    folder, out = make_class(course, LARGE, size + 1, scratch / "large"), scratch / "large-out"
    late = max(folder.iterdir())
    held = late.rename(scratch / late.name)
    seconds, _, marks = ours(LARGE, folder, out)
    work = course.bundle_dir(LARGE) / "autograder.zip", folder, marks
    theirs, least = otter(*work, sample=2 * SAMPLE), floor(*work)
    unchanged = ours(LARGE, folder, out)[0]
    held.rename(late)
    one_more, _, more_marks = ours(LARGE, folder, out)
    assert len(more_marks) == size + 1
    figures = {
        "gravgrade": seconds,
        f"otter, from a sample of {2 * SAMPLE}": theirs,
        "Floor": least,
        "gravgrade again, with nothing changed": unchanged,
        "gravgrade again, with one late student": one_more,
        "otter, for one notebook": theirs * WORKERS / size,
    }
    print(f"| {LARGE}, a class of {size} | Seconds |\n|---|--:|")
    print(*(f"| {what} | {figure:.1f} |" for what, figure in figures.items()), sep="\n")
    print(
        f"\n{theirs / seconds:.0f} times otter's throughput, {seconds / least:.1f} times the floor."
    )


def stock_bundle(bundle, notebooks, scratch, size):
    """A stock otter bundle, on copies of these notebooks. Both graders use this environment."""
    ENVIRONMENTS.mkdir(exist_ok=True)
    (folder := scratch / "class").mkdir()
    for number, notebook in zip(range(size), itertools.cycle(sorted(notebooks.glob("*.ipynb")))):
        shutil.copy(notebook, folder / f"s{number:04}.ipynb")
    us, _, marks = ours("stock", folder, scratch / "out", more=["--bundle", bundle])
    them = peer("with_otter.py", Path(sys.executable), bundle.resolve(), folder, marks)
    print(f"{size} notebooks: {us:.1f} s, against otter's {them:.1f} s ({them / us:.1f} times).")
    print("All marks agree.")


def scaling(course, scratch):
    print(f"\n| {LARGE}, students | Workers | ms each | Peak MB |\n|--:|--:|--:|--:|")
    found = {}
    for size, jobs in ((200, 1), (200, WORKERS), (2000, WORKERS)):
        folder = scratch / str(size)
        if not folder.exists():
            make_class(course, LARGE, size, folder)
        out = scratch / f"{size}-{jobs}-out"
        seconds, peak, marks = ours(LARGE, folder, out, jobs, weigh=True)
        assert found.setdefault(size, marks) == marks
        print(f"| {size:,} | {jobs} | {1e3 * seconds / size:.0f} | {peak:.0f} |", flush=True)


def start_up():
    def seconds(program):
        start = time.perf_counter()
        subprocess.run([program, "--help"], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - start

    programs = (GRAVGRADE, environment("otter") / "otter")
    us, them = (statistics.median(seconds(p) for _ in range(7)) for p in programs)
    print(f"\n`--help`: {us:.2f} s, against otter's {them:.2f} s ({us / them:.2f} of it).")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=30, help="in the class that peers grade")
    parser.add_argument("--only", choices=["peers", "scaling"])
    parser.add_argument("--bundle", nargs=2, type=Path, metavar=("ZIP", "NOTEBOOKS"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.bundle:
            sys.exit(stock_bundle(*options.bundle, Path(scratch), options.students))
        if options.only != "scaling":
            against_peers(load_course(), Path(scratch), options.students)
        if options.only != "peers":
            large_class(load_course(), Path(scratch))
            scaling(load_course(), Path(scratch))
            start_up()
