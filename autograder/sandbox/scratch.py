"""The scratch folder: ROOT/home is the student's to write in, and cells start in ROOT/home/work."""

import contextlib
import errno
import os
import stat
import uuid
from collections.abc import Mapping

from autograder.sandbox.replies import Fault
from autograder.sandbox.wire import MB, Settings

MAX_ENTRIES = 20_000
FOLDER_FILES = 4  # the scratch folder may hold this many files of the largest size
_MACHINE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EROFS, errno.EIO)


def home(root: str) -> str:
    return os.path.join(root, "home")


def work(root: str) -> str:
    return os.path.join(root, "home", "work")


def fill(folder: str, files: Mapping[str, bytes]) -> bool:
    """Write those of the files that are missing, and say if any were.

    A name that leaves the folder, or that this system cannot hold, is passed over; so are the
    deepest, if there are too many.
    """
    wrote, room = False, MAX_ENTRIES // 2
    os.makedirs(folder, exist_ok=True)
    for name in sorted(files, key=lambda name: name.count("/")):
        if (room := room - name.count("/") - 1) < 0:
            break
        # On Windows, this also moves the name of a device, such as con.txt, out of the folder.
        path = os.path.abspath(os.path.join(folder, name))
        if not path.startswith(folder + os.sep) or os.path.lexists(path):
            continue
        try:
            os.makedirs(os.path.dirname(path), exist_ok=True)
            with open(path, "wb") as file:
                file.write(files[name])
            wrote = True
        except (OSError, ValueError, RecursionError) as error:
            if getattr(error, "errno", None) in _MACHINE_FAULTS:
                raise
    return wrote


def size(folder: str) -> float:
    """Count the bytes under a folder. It is infinite if there are too many entries to list."""
    total = entries = 0
    folders = [folder]
    while folders:
        try:
            with os.scandir(folders.pop()) as listing:
                for entry in listing:
                    entries += 1
                    if entries > MAX_ENTRIES:
                        return float("inf")
                    if entry.is_dir(follow_symlinks=False):
                        folders.append(entry.path)
                    else:
                        total += entry.stat(follow_symlinks=False).st_size
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError:
            return float("inf")
    return total


def overfull(settings: Settings, free_bytes: int) -> Fault | None:
    """Return a fault if the folder holds more than its limit plus `free_bytes`."""
    folder_mb = FOLDER_FILES * settings.limits.file_mb
    if size(home(settings.root)) <= folder_mb * MB + free_bytes:
        return None
    message = f"It wrote more than the {folder_mb} MB or {MAX_ENTRIES:,} files allowed."
    return Fault("crash", message)


def empty(folder: str) -> None:
    """Remove all that is in a folder, however deep and whatever its permissions."""
    doomed = [folder]
    while doomed:
        current = doomed.pop()
        with contextlib.suppress(OSError):
            os.chmod(current, stat.S_IRWXU)
            for entry in list(os.scandir(current)):
                with contextlib.suppress(OSError):
                    if entry.is_dir(follow_symlinks=False):
                        # Moving each folder to the top keeps every path short.
                        moved = os.path.join(folder, uuid.uuid4().hex)
                        os.chmod(entry.path, stat.S_IRWXU)
                        os.rename(entry.path, moved)
                        doomed.append(moved)
                    else:
                        if os.name == "nt":
                            os.chmod(entry.path, stat.S_IWRITE)
                        os.unlink(entry.path)
            if current != folder:
                os.rmdir(current)


def remove(folder: str) -> None:
    empty(folder)
    with contextlib.suppress(OSError):
        os.rmdir(folder)
