"""The SQLite file: opening it, and its transactions.

It uses the rollback journal, so that a gradebook at rest is one file that can be copied or kept
on a network drive. No statement stays open, so a reader never holds up a writer for long.
"""

import os
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from autograder.errors import UserError
from autograder.gradebook.migrations import APPLICATION_ID, MIGRATIONS


class Store:
    """One connection, which threads may share."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._turn = threading.RLock()
        with self._explained():
            self._db = sqlite3.connect(
                path, timeout=30, isolation_level=None, check_same_thread=False
            )
        try:
            if self._version() < len(MIGRATIONS):
                self._migrate()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._db.close()

    def run(self, statement: str, *values: object) -> list[Any]:
        with self._turn, self._explained():
            return self._db.execute(statement, values).fetchall()

    def get(self, key: str) -> Any:
        rows = self.run("SELECT value FROM settings WHERE key = ?", key)
        return rows[0][0] if rows else None

    def put(self, key: str, value: str | bytes | int) -> None:
        if self.get(key) != value:
            self.run("REPLACE INTO settings VALUES (?, ?)", key, value)

    @contextmanager
    def transaction(self, *, write: bool = True) -> Iterator[None]:
        """Run the block as one transaction. A transaction inside another one joins it."""
        with self._turn:
            if self._db.in_transaction:
                yield
                return
            try:
                self.run("BEGIN IMMEDIATE" if write else "BEGIN")
                yield
                self.run("COMMIT")
            except BaseException:
                self._db.rollback()
                raise

    def _version(self) -> int:
        with self.transaction(write=False):
            [(version,)] = self.run("PRAGMA user_version")
            [(application,)] = self.run("PRAGMA application_id")
            tables = self.run("SELECT name FROM sqlite_master")
        if tables and application != APPLICATION_ID:
            raise UserError(f"{self.path} is another program's database. Choose another folder.")
        if version > len(MIGRATIONS):
            raise UserError(
                f"{self.path} was written by a newer gravgrade (schema {version}; this one reads "
                f"up to {len(MIGRATIONS)}). Upgrade gravkit. Nothing was changed."
            )
        return int(version)

    def _migrate(self) -> None:
        """Upgrade the file in one transaction, after keeping a copy of it beside it."""
        read_only = not all(os.access(path, os.W_OK) for path in (self.path, self.path.parent))
        if read_only:
            on_disk = self._db
            self._db = sqlite3.connect(":memory:", isolation_level=None, check_same_thread=False)
            on_disk.backup(self._db)
            on_disk.close()
        with self.transaction(), self._explained():
            version = self._version()  # another process may have got here first
            if 0 < version < len(MIGRATIONS) and not read_only:
                self._keep_copy(version)
            for step in MIGRATIONS[version:]:
                step(self._db)
            self.run(f"PRAGMA user_version = {len(MIGRATIONS)}")
        self.run(f"PRAGMA query_only = {read_only}")

    def _keep_copy(self, version: int) -> None:
        copy = self.path.with_name(f"{self.path.name}.version-{version}")
        draft = copy.with_name(f".{copy.name}.part")
        draft.unlink(missing_ok=True)
        # Reading the file by any other means would release this process's lock on it.
        with closing(sqlite3.connect(self.path)) as old, closing(sqlite3.connect(draft)) as new:
            new.execute("PRAGMA journal_mode = OFF")
            old.backup(new)
        shutil.copymode(self.path, draft)
        draft.replace(copy)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            fix = (
                "Close the program that has it open"
                if "locked" in str(error)
                else "Check that the disk has room and that you may write to this folder"
            )
            raise UserError(
                f"{self.path}: {error}.\n  {fix}, then run the same command again. "
                "All that was saved before is kept."
            ) from None
        except sqlite3.DatabaseError as error:
            if type(error) is not sqlite3.DatabaseError:
                raise
            raise UserError(
                f"{self.path} is damaged, or is not a gradebook ({error}). "
                "Restore it from a copy, or grade into another folder."
            ) from None
