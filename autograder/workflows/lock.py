"""Lets one run at a time grade into a folder."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from autograder.errors import UserError
from autograder.workflows.summary import tell


@contextmanager
def one_run_at_a_time(out: Path) -> Iterator[None]:
    """Hold an SQLite lock, which works on every system and ends with the process."""
    out.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(out / ".lock", timeout=0.2, isolation_level=None)) as lock:
            if not _take(lock):
                tell(f"Another run is grading into {out}. Waiting for it to finish.")
                while not _take(lock):
                    pass
            yield
    except sqlite3.Error as error:
        raise UserError(
            f"{out} cannot be written to ({error}). Check that the disk has room and that you "
            "may write there, then run the same command again."
        ) from None


def _take(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("PRAGMA journal_mode = MEMORY")
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if "locked" in str(error):
            return False
        raise
    return True
