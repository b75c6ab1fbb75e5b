"""From one student's upload to their `Result`."""

import base64
import io
import tempfile
import traceback
import zipfile
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from autograder.checks.key import Key, load_checks
from autograder.grading.examination import Examination
from autograder.grading.kit import KEY_FOLDER, Kit, code_digest
from autograder.grading.layout import Handout
from autograder.grading.otter_adapter import OtterTests, load_tests
from autograder.grading.plan import plan
from autograder.grading.worker import failure
from autograder.intake.work import Unreadable, read_work
from autograder.model import Answer, QuestionResult, Result, Upload, Work
from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted.launcher import Launcher, Mode

LONGEST_TEXT = 100_000


class Examiner:
    """A kit, unpacked: its tests, its key and its data."""

    def __init__(self, kit: Kit, folder: Path) -> None:
        """`folder` receives the key's files, and must stay out of every sandbox's reach."""
        self.handout = Handout(kit.manifest)
        with zipfile.ZipFile(io.BytesIO(kit.archive)) as bundle:
            bundle.extractall(folder, [n for n in bundle.namelist() if n.startswith(KEY_FOLDER)])
            self.data = {name: bundle.read(f"files/{name}") for name in kit.manifest.data}
            self.tests: dict[str, OtterTests] = {
                name: load_tests(bundle.read(f"tests/{name}.py").decode(), name)
                for name in self.handout.functions
            }
        self.key = Key(load_checks(folder / KEY_FOLDER), kit.manifest.seed)

    def examine(
        self,
        work: Work,
        launcher: Launcher,
        figures: Collection[int] = (),
        *,
        public_only: bool = False,
    ) -> tuple[list[QuestionResult], Examination]:
        steps = plan(work.cells, self.handout, figures)
        with launcher.open(_beside(work.files, self.data)) as session:
            examination = Examination(steps, session, self.key, self.tests, public_only)
            return examination.run(), examination


def _beside(own: dict[str, bytes], data: dict[str, bytes]) -> dict[str, bytes]:
    """The handout's data, with those of the student's files that stand in the way of none."""

    def clashes(name: str) -> bool:
        return any(f"{a}/".startswith(f"{b}/") for d in data for a, b in ((name, d), (d, name)))

    return {name: content for name, content in own.items() if not clashes(name)} | data


class Judge:
    """Grades uploads one at a time. It owns a warm sandbox parent, so make one for each worker."""

    def __init__(
        self, kit: Kit, limits: Limits, mode: Mode = "sandbox", hidden: Sequence[Path] = ()
    ) -> None:
        self._kit = kit
        self._stack = ExitStack()
        self._folder = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="key-")))
        self._launcher = self._stack.enter_context(Launcher(limits, mode, [*hidden, self._folder]))

    def __enter__(self) -> "Judge":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._stack.close()

    @cached_property
    def _examiner(self) -> Examiner:
        if self._kit.code != code_digest():
            raise RuntimeError("this worker runs another version of the grader or the reference")
        return Examiner(self._kit, self._folder)

    def grade(self, upload: Upload, *, public_only: bool = False) -> Result:
        """With `public_only`, the notebook meets no hidden input, so the result can hold none."""
        try:
            return self._grade(upload, public_only)
        except Unreadable as reason:
            return Result(status="unreadable", reason=str(reason))
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            where = f"{Path(frame.filename).name}, line {frame.lineno}"
            return failure(f"The grader failed in {where}: {type(error).__name__}: {error}")

    def _grade(self, upload: Upload, public_only: bool) -> Result:
        handout = self._examiner.handout
        outline = handout.outline
        work = read_work(upload, outline.name, handout.functions)
        result = Result(status="graded", filename=work.filename, notes=list(work.notes))
        own = [cell for cell in work.cells if handout.is_own(cell)]
        if reason := handout.why_foreign(work):
            result.status, result.reason = "wrong_assignment", reason
            return result
        if not own:
            result.status, result.reason = "blank", "Nothing has been added to the handout."
            return result
        _, term = handout.origin(work)
        if term and term != outline.term:
            note = f"This notebook is from the term {term}; it was graded for {outline.term}."
            result.notes.append(note)
            result.attention.append(note)

        written = handout.written(work.cells)
        figures = {i for answer in written.values() for i in answer.code}
        result.questions, examination = self._examiner.examine(
            work, self._launcher, figures, public_only=public_only
        )
        for name, answer in written.items():
            pictures = [png for i in answer.code for png in examination.figures.get(i + 1, ())]
            encoded = [base64.b64encode(png).decode() for png in pictures if answer.text]
            text = answer.text[:LONGEST_TEXT]
            result.answers.append(Answer(name=name, text=text, figures=encoded, found=answer.found))
        result.notes += examination.notes
        result.attention += examination.attention
        result.own_code = [cell.source[:LONGEST_TEXT] for cell in own if cell.kind == "code"]
        result.isolation = self._launcher.isolation
        return result
