"""Commands for whoever edits the course."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from autograder.cli.options import CourseDir
from autograder.errors import UserError

if TYPE_CHECKING:
    from autograder.authoring.verify import AssignmentVerification
    from autograder.course import Course

app = typer.Typer()
_NO_ASSIGNMENTS = "The course has no assignments yet. Start one with `gravgrade new NAME`."
Names = Annotated[
    list[str] | None, typer.Argument(metavar="[NAME]...", help="Assignments; all by default.")
]


def _chosen(course: "Course", names: list[str] | None) -> list[str]:
    if not names and not course.assignments:
        raise UserError(_NO_ASSIGNMENTS)
    return list(dict.fromkeys(names or [assignment.name for assignment in course.assignments]))


@app.command()
def build(
    names: Names = None,
    term: Annotated[
        str | None,
        typer.Option(metavar="LABEL", help="Draw a new term's numbers, and note it in course.yml."),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; fail if a handout is out of date.")
    ] = False,
    course_dir: CourseDir = None,
) -> None:
    """Turn masters into handouts and bundles."""
    from autograder.authoring.build import build, reseeded, stale_files
    from autograder.course import load_course, set_term, with_term

    stored = load_course(course_dir)
    course = stored if term is None else with_term(stored, term)
    everything = [assignment.name for assignment in course.assignments]
    names = list(dict.fromkeys(names or everything))
    if not names:
        print(_NO_ASSIGNMENTS)
        return
    if check:
        stale = stale_files(course, names)
        for path in stale:
            print(f"out of date: {path.relative_to(course.root)}")
        print("Run `gravgrade build`." if stale else f"Up to date: {', '.join(names)}.")
        raise typer.Exit(1 if stale else 0)

    redrawn = reseeded(course, names)
    for bundle in build(course, names, lambda text: print(f"warning: {text}")):
        outline = bundle.outline
        optional = len(outline.questions) - len(outline.counted)
        size = f"{len(outline.counted)} questions, {outline.points:g} points"
        print(f"{outline.name}: {size}" + f", and {optional} optional" * bool(optional))
    if redrawn:
        print(
            f"warning: the seed has changed in mid-term, so {', '.join(redrawn)} now has other "
            "numbers than a class was given. If it is already out, put the seed back and build."
        )
    print(f"Term {course.term}. Publish assignments/ alone: bundles/ holds the answers.")
    if course.term != stored.term:
        set_term(stored, course.term)
        if others := [name for name in everything if name not in names]:
            print(f"The term is the whole course's. Still to build for it: {' '.join(others)}")


@app.command()
def site(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder, or an earlier site.")],
    names: Names = None,
    pyodide: Annotated[
        str | None,
        typer.Option(
            metavar="DIR|URL", help="Your own copy of Pyodide.  [default: its public CDN]"
        ),
    ] = None,
    course_dir: CourseDir = None,
) -> None:
    """Build a static site on which students work in their browser."""
    from autograder.authoring.site import build_site
    from autograder.course import load_course

    course = load_course(course_dir)
    names = _chosen(course, names)
    build_site(course, names, out, pyodide)
    print(f"The site is in {out}, with {', '.join(names)}. It holds no answers: publish it whole.")
    print(f"To try it: python -m http.server --bind 127.0.0.1 --directory {out}")


def _print_verification(found: "AssignmentVerification") -> None:
    width = max(len(name) for name in [found.name, *(row.name + "  " for row in found.rows)])
    print(f"{found.name:{width}}  mistakes named  right answers  mutants caught  equivalent")
    for row in found.rows:
        print(
            f"{'  ' + row.name:{width}}  {f'{row.named}/{row.mistakes}':>14}"
            f"  {f'{row.accepted}/{row.alternatives}':>13}"
            f"  {f'{row.caught}/{row.caught + len(row.survivors)}':>14}  {row.equivalent:>10}"
        )
    for row in found.rows:
        for survivor in row.survivors:
            print(f"  survivor in {row.name}, {survivor}")
        for problem in row.problems:
            print(f"  FAULT in {row.name}: {problem}")
    if found.fault:
        print(f"  FAULT: {found.fault}")
    else:
        print(
            "  The solution earns every point. Blank, constant and copied answers earn no credit."
        )
    for name in found.unproved:
        print(f"  not tried on mistakes or mutants: some tests of {name}")
    tried = any(row.caught or row.survivors for row in found.rows)
    rate = f"{found.rate:.1%} of mutants caught" if tried else "no mutant was tried"
    verdict = (
        "FAILED"
        if not found.passed
        else "no fault in what was tried"
        if found.unproved
        else "passed"
    )
    print(f"  {verdict}: {rate}\n")


@app.command()
def verify(
    names: Names = None,
    seeds: Annotated[int, typer.Option(min=1, help="How many terms' draws to try.")] = 20,
    course_dir: CourseDir = None,
) -> None:
    """Prove that the checks pass right answers and catch wrong ones."""
    from autograder.authoring.verify import verify_all
    from autograder.course import load_course

    course = load_course(course_dir)
    failed, unproved = [], []
    for found in verify_all(course, _chosen(course, names), seeds):
        _print_verification(found)
        failed += [] if found.passed else [found.name]
        unproved += found.unproved
    if failed:
        print(f"Failed: {', '.join(failed)}.")
    elif unproved:
        print(f"No fault was found on {seeds} seeds. Not fully tried: {', '.join(unproved)}.")
    else:
        print(f"All passed, on {seeds} seeds.")
    raise typer.Exit(1 if failed else 0)


@app.command()
def new(name: str, course_dir: CourseDir = None) -> None:
    """Start a small working assignment, or take up an otter master in solutions/NAME/."""
    from autograder.authoring.starter import new_assignment
    from autograder.course import load_course

    master, is_new = new_assignment(load_course(course_dir), name)
    first = f"Edit {master} and checks.py beside it, then" if is_new else f"{master} is listed. Now"
    print(f"{first} run `gravgrade build {name}`.")
