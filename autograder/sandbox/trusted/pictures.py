"""Has a sandbox decode students' pictures, so that no decoder reads their bytes in the judge."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path

from autograder.sandbox.trusted.launcher import Launcher
from autograder.sandbox.trusted.session import Session

LARGEST_PICTURE = 40_000_000  # bytes
_PROGRAM = Path(__file__).parents[1] / "student" / "pictures.py"
_DATA_URI = re.compile(r"data:image/(png|jpeg|svg\+xml);base64,[A-Za-z0-9+/=]+")


@contextmanager
def picture_decoder(launcher: Launcher) -> Iterator[Callable[[bytes], str | None]]:
    """Yield a function that turns a picture into a safe data URI, or None if it cannot."""
    with ExitStack() as stack:

        @cache
        def session() -> Session:
            opened = stack.enter_context(launcher.open({}))
            opened.run_cell(1, _PROGRAM.read_text(encoding="utf-8"))
            return opened

        @cache
        def decode(data: bytes) -> str | None:
            if len(data) > LARGEST_PICTURE:
                return None
            value = session().call("redraw", [((data,), {})])[0].value
            return value if isinstance(value, str) and _DATA_URI.fullmatch(value) else None

        yield decode
