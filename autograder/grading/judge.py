"""Turns one student's upload into a `Result`."""

import io
import socket
import tempfile
import traceback
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from autograder.checks.answer_key import AnswerKey, load_checks
from autograder.grading.bundle import KEY_FOLDER, Bundle, OtterSettings, grader_digest
from autograder.grading.doubts import Doubts, merged, passes_shown, saw_a_pass
from autograder.grading.explaining import Explainer
from autograder.grading.otter_marks import mark_as_otter
from autograder.grading.otter_run import OtterTests
from autograder.grading.plan import Step, plan
from autograder.grading.run import NotebookRun
from autograder.grading.scoring import Scorer
from autograder.grading.student_files import StudentFiles, sort_files
from autograder.grading.test_cases import load_test_cases
from autograder.grading.worker import OpenJudge, failure
from autograder.intake.alignment import AlignedNotebook, stated_origin
from autograder.intake.notebook import Unreadable
from autograder.intake.upload import read_upload
from autograder.kinds import question_of
from autograder.kinds.base import Media
from autograder.model import Flag, Notebook, Result, Upload
from autograder.sandbox.limits import Limits
from autograder.sandbox.replies import Fault
from autograder.sandbox.trusted.launcher import Launcher, Mode
from autograder.sandbox.trusted.pictures import picture_decoder
from autograder.text import decode, printable

LONGEST_CELL = 100_000
MOST_NOTES = 12
SCORING_SHARE = 0.5  # of a submission's time, which the tests get even if the cells used it all


@dataclass
class AuthorsView:
    """What failed in the cells, and what the author's own tests raised, by question."""

    faults: list[tuple[Step, Fault]] = field(default_factory=list)
    test_errors: dict[str, list[str]] = field(default_factory=dict)


@contextmanager
def open_judge(
    bundle: Bundle, limits: Limits, mode: Mode = "sandbox", hidden: Sequence[Path] = ()
) -> Iterator["Judge"]:
    """Make a judge with a sandbox of its own, from which the `hidden` folders cannot be read."""
    with (
        tempfile.TemporaryDirectory(prefix="key-") as folder,
        Launcher(limits, mode, [*hidden, Path(folder)]) as launcher,
    ):
        yield Judge(bundle, launcher, Path(folder))


@contextmanager
def judge_to_fork(
    bundle: Bundle, limits: Limits, mode: Mode, hidden: Sequence[Path], template: socket.socket
) -> Iterator[OpenJudge]:
    """Make a judge and do its slow work. Yield what each fork of this process calls to use it."""
    with tempfile.TemporaryDirectory(prefix="key-") as folder:
        launcher = Launcher(limits, mode, [*hidden, Path(folder)], template)
        judge = Judge(bundle, launcher, Path(folder))
        judge.prepare()

        @contextmanager
        def with_own_sandbox() -> Iterator[Judge]:
            with launcher:
                yield judge

        yield with_own_sandbox


class Judge:
    """Holds one assignment's tests and answer key, and grades uploads one at a time."""

    def __init__(self, bundle: Bundle, launcher: Launcher, folder: Path) -> None:
        """Unpack the answer key into `folder`, which must be out of the sandbox's reach."""
        if bundle.grader != grader_digest():
            raise RuntimeError("this worker runs another version of the grader or the reference")
        self._bundle, self._launcher = bundle, launcher
        manifest = bundle.manifest
        with zipfile.ZipFile(io.BytesIO(bundle.archive)) as files:
            files.extractall(folder, [n for n in files.namelist() if n.startswith(KEY_FOLDER)])
            self._data = {name: files.read(f"files/{name}") for name in manifest.data}
            sources = {
                name: decode(files.read(f"tests/{file.file or name}.py")).text
                for name, file in manifest.tests.items()
            }
        inside = {name: file for name, file in manifest.tests.items() if file.in_process}
        self._otter_tests = OtterTests(inside, sources, manifest.otter or OtterSettings())
        self._cases = {
            name: load_test_cases(sources[name], file)
            for name, file in manifest.tests.items()
            if name not in inside
        }
        checks = load_checks(folder / KEY_FOLDER)
        self._key = AnswerKey(checks, manifest.seed, manifest.edition.streams)
        self._kinds = {
            q.name: question_of(q.kind, q.name, self._key) for q in bundle.outline.questions
        }
        self._variables = {n: kind.variables for n, kind in self._kinds.items() if kind.variables}

    def prepare(self) -> None:
        """Work out now what the first uploads would otherwise wait for."""
        for kind in self._kinds.values():
            kind.prepare()

    def grade(self, upload: Upload, *, public_only: bool = False) -> Result:
        """Grade one upload. With `public_only`, the notebook is given no hidden input."""
        try:
            return self._grade(upload, public_only)
        except Unreadable as reason:
            return Result.ungraded("unreadable", str(reason), files=list(map(printable, upload)))
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{Path(frame.filename).name}, line {frame.lineno}"
            return failure(f"The grader failed in {where}: {type(error).__name__}: {error}")

    def _grade(self, upload: Upload, public_only: bool) -> Result:
        handout, outline = self._bundle.handout, self._bundle.outline
        notebook = read_upload(upload, outline.name, outline.automatic)
        known: dict[str, Any] = {"filename": notebook.filename, "notes": list(notebook.notes)}
        if reason := handout.why_foreign(notebook):
            files = [notebook.filename, *handout.own_files(notebook)]
            return Result.ungraded("wrong_assignment", reason, files=files, **known)
        if handout.is_untouched(notebook):
            blank = Result(status="blank", reason="Nothing has been added to the handout.", **known)
            if passes_shown(notebook, list(outline.automatic)):
                blank.flags.append(saw_a_pass("The answers are no longer there."))
            return blank
        result, _ = self.run(notebook, public_only=public_only)
        _, term = stated_origin(notebook)
        if term and outline.term and term != outline.term:
            note = f"This notebook is from the term {term}; it was graded for {outline.term}."
            result.notes.insert(0, note)
            summary = "The notebook is from another term, whose questions may have differed."
            short = [q.name for q in result.questions if q.points < q.possible]
            absent = handout.questions_absent_from(notebook)
            detail = note + f" It does not have {', '.join(absent)}." * bool(absent)
            is_in_doubt = bool(absent) or any(q.name in short for q in outline.counted)
            flag = Flag(
                cause="other-term", summary=summary, detail=detail, blocks_export=is_in_doubt
            )
            result.flags.insert(0, flag)
        result.notes[:0] = notebook.notes
        return result

    def run(
        self, notebook: Notebook, *, public_only: bool = False, explain: bool = True
    ) -> tuple[Result, AuthorsView]:
        """Run, score and explain a notebook. Return its result, and what only an author sees."""
        aligned = AlignedNotebook(notebook, self._bundle.handout)
        files = sort_files(aligned, self._data, self._bundle.manifest.student_files)
        figures = {i for kind in self._kinds.values() for i in kind.figure_cells(aligned)}
        result = Result(
            status="graded", filename=notebook.filename, isolation=self._launcher.isolation
        )
        self._launcher.expect("\n".join(c.source for c in notebook.cells if c.kind == "code"))
        steps, view = plan(notebook, aligned.handout, figures, self._variables), AuthorsView()
        drawn: dict[int, tuple[bytes, ...]] = {}
        if self._cases or figures:
            with self._launcher.open(files.for_sandbox) as session:
                run = NotebookRun(steps, session, self._key)
                self._score(run, aligned, files, result, view, public_only, explain)
            drawn, view.faults = run.figures, run.faults
        if self._otter_tests.files:
            marks = mark_as_otter(
                self._otter_tests,
                self._launcher,
                notebook,
                files.for_sandbox,
                steps if explain else None,
                public_only,
            )
            order = list(self._kinds)
            result.questions += marks.questions
            result.questions.sort(key=lambda question: order.index(question.name))
            result.notes += marks.notes
            result.flags += marks.flags
            view.test_errors |= marks.errors
        result.flags = merged(result.flags)

        with picture_decoder(self._launcher) as decoder:
            media = Media(drawn, decoder, files.for_marker)
            answers = (kind.collect(aligned, media) for kind in self._kinds.values())
            result.answers = [answer for answer in answers if answer]
        # An otter test does not say which cell it is about, so a marker needs them all.
        all_shown = media.all_shown and not (self._otter_tests.files and result.flags)
        result.files = [*files.for_marker, *([] if all_shown else [notebook.filename])]
        result.notes = list(dict.fromkeys(files.notes + result.notes))
        if (extra := len(result.notes) - MOST_NOTES) > 1:
            result.notes[MOST_NOTES:] = [f"There were {extra} more of the same kinds."]
        own = (cell for cell, is_own in zip(notebook.cells, aligned.is_own, strict=True) if is_own)
        result.own_code = [cell.source[:LONGEST_CELL] for cell in own if cell.kind == "code"]
        return result, view

    def _score(
        self,
        run: NotebookRun,
        aligned: AlignedNotebook,
        files: StudentFiles,
        result: Result,
        view: AuthorsView,
        public_only: bool,
        explain: bool,
    ) -> None:
        """Add the questions that are judged outside the student's process to `result`."""
        run.run_cells()
        allowed = self._launcher.limits.submission_seconds
        run.session.set_budget(max(allowed - run.session.spent, SCORING_SHARE * allowed))
        scorer = Scorer(run, self._bundle.manifest.tests, self._cases, public_only)
        scores = scorer.score_all()
        result.questions = [score.result() for score in scores.values()]
        result.notes = run.notes + [f"{n}: {r}" for n, s in scores.items() for r in s.names.rescues]
        view.test_errors = {name: score.names.test_errors for name, score in scores.items()}
        if not explain:
            return
        doubts = Doubts(scorer, aligned, list(files.for_marker), files.replaced, self._kinds)
        found = {name: doubts.examine(score) for name, score in scores.items() if not score.passed}
        explainer = Explainer(scorer, scores, self._kinds, self._bundle.manifest.credit)
        explainer.explain(result.questions)
        result.flags = explainer.flags
        for question in result.questions:
            flag, diagnosis = found.get(question.name, (None, None))
            if flag and question.points < question.possible:
                question.diagnosis = diagnosis or question.diagnosis
                result.flags.append(flag)
