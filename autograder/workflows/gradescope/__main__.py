"""Called by `run_autograder`, as ROOT SECONDS [--prove]. What it prints, only staff can see."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from autograder.errors import UserError
from autograder.files import write_atomically
from autograder.grading.bundle import Bundle
from autograder.intake import archive
from autograder.intake.listing import list_folder
from autograder.intake.notebook import Unreadable
from autograder.intake.submission import Submission
from autograder.model import Result
from autograder.sandbox.limits import Limits
from autograder.sandbox.trusted.launcher import Mode, SandboxUnavailable, require
from autograder.workflows.gradescope import results
from autograder.workflows.gradescope.timed import TimedJudge

UPLOAD_BYTES = 30_000_000  # the judge and the sandbox hold several copies between them
USABLE_SHARE = 0.9  # of the platform's time
PUBLIC_SHARE = 0.3  # of that
NOBODY = 65534


def _isolate(root: Path) -> Mode:
    """Return the best isolation here. Raise SandboxUnavailable if none can guard the key."""
    folders = {root, *(path.resolve() for path in root.iterdir() if path.is_dir())}
    for folder in folders:
        if folder.parent != root:  # the root itself, and wherever a link in it leads
            folder.chmod(0o700)
    try:
        require("sandbox")
    except SandboxUnavailable:
        require("user")
    else:
        return "sandbox"
    for folder in folders:  # not every file system heeds a mode
        look = ["test", "-e", f"{folder}/."]
        try:
            done = subprocess.run(look, user=NOBODY, group=NOBODY, extra_groups=[])
        except OSError as error:
            raise SandboxUnavailable(f"Nothing can be run as another user: {error}.") from None
        if done.returncode != 1:
            raise SandboxUnavailable(f"{folder} could not be closed to other users.")
    return "user"


def _grade(judge: TimedJudge, folder: Path, seconds: float) -> tuple[Result, Result]:
    """Return the result that may be shown at once, and the result that counts.

    The order matters: student code can keep what it was called with, and show it in an error.
    """
    end = time.monotonic() + seconds
    submission = Submission("", source="The submission")
    for entry in list_folder(folder):
        submission.add(entry.path, entry)
    try:
        upload = submission.read()
    except Unreadable as reason:
        return (Result.ungraded("unreadable", str(reason)),) * 2
    public = judge.grade(upload, PUBLIC_SHARE * seconds, public_only=True)
    public.notes[:0] = submission.notes
    if public.status not in ("graded", "grader_error"):
        return public, public
    return public, judge.grade(upload, end - time.monotonic())


def _prove(judge: TimedJudge, source: Path, seconds: float) -> None:
    result = judge.grade({"solution.ipynb": (source / "solution.ipynb").read_bytes()}, seconds)
    if result.status != "graded" or any(q.points < q.possible for q in result.questions):
        faults = [group.message for q in result.questions for group in q.groups]
        told = filter(None, [result.reason, *map(str, result.flags), *result.notes, *faults])
        raise UserError(
            "\n  ".join(["the solution does not earn full marks here.", *dict.fromkeys(told)])
            + "\n  If it needs another package, list that under `packages:` in course.yml."
        )
    print(f"The solution earns full marks. Isolation: {result.isolation}.")


def main(root: Path, seconds: float, prove: bool) -> int:
    archive.MAX_BYTES = UPLOAD_BYTES
    source = root / "source"
    bundle = Bundle.open((source / "bundle.zip").read_bytes())
    limits = Limits(**json.loads((source / "limits.json").read_bytes()))
    with ExitStack() as stack:
        # Not /tmp itself, where student code could leave settings for the next warm parent.
        tempfile.tempdir = stack.enter_context(tempfile.TemporaryDirectory())
        Path(tempfile.tempdir).chmod(0o711)
        judge = stack.enter_context(closing(TimedJudge(bundle, limits, _isolate(root), root)))
        if prove:
            _prove(judge, source, seconds)
            return 0
        public, full = _grade(judge, root / "submission", USABLE_SHARE * seconds)
    print(results.for_staff(public, full))
    if full.status == "grader_error":
        return 1  # the notice that `run_autograder` wrote stands
    text = json.dumps(results.document(bundle.outline, public, full), indent=2)
    write_atomically(root / "results" / "results.json", text.encode())
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(Path(sys.argv[1]), float(sys.argv[2]), "--prove" in sys.argv[3:]))
    except SandboxUnavailable as reason:
        sys.exit(f"error: student code cannot be kept from the key, so none was run. {reason}")
    except UserError as error:
        sys.exit(f"error: {error}")
