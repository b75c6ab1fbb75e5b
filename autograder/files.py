"""Reading, writing, zipping and hashing files."""

import hashlib
import importlib.util
import io
import os
import re
import shutil
import threading
import time
import zipfile
from contextlib import suppress
from pathlib import Path

_PAUSES = (0.02, 0.1, 0.3, 0.6, 0)  # seconds after each try, for a virus scanner to let go
# Hidden files, Python's caches, Office's lock files, and what Windows Explorer leaves behind.
_LITTER = re.compile(r"(^|/)(\.|~\$|__pycache__/|(thumbs\.db|desktop\.ini)$)", re.IGNORECASE)


def write_atomically(path: Path, data: bytes) -> None:
    """Write a file so that a reader finds the old one or the new one, never a part."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}-{threading.get_ident()}.part")
    try:
        draft.write_bytes(data)
        if path.exists():
            shutil.copymode(path, draft)
        is_replaced = _replace(draft, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    if not is_replaced:
        raise PermissionError(
            f"{path} is out of date, and cannot be replaced. It is open in another program, such "
            "as Excel, or it is read-only.\n"
            "  Close it, then run the same command again. Nothing is lost."
        )


def _replace(draft: Path, path: Path) -> bool:
    """Return whether it worked. Windows refuses while any program has the old file open."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            draft.replace(path)
            return True
        time.sleep(pause)
    return False


def read_tree(folder: Path, pattern: str = "*") -> dict[str, bytes]:
    """Return a folder's files by relative name, without caches and other hidden files."""
    names = sorted(p.relative_to(folder).as_posix() for p in folder.rglob(pattern) if p.is_file())
    return {name: (folder / name).read_bytes() for name in names if not _LITTER.search(name)}


def package_sources(package: str) -> dict[str, bytes]:
    """Return an installed package's modules by path, without importing it."""
    top, *rest = package.split(".")
    spec = importlib.util.find_spec(top)
    assert spec and spec.origin, f"{top} is not installed"
    tree = read_tree(Path(spec.origin).parent.joinpath(*rest), "*.py")
    prefix = package.replace(".", "/")
    return {f"{prefix}/{name}": data.replace(b"\r\n", b"\n") for name, data in tree.items()}


def digest_files(files: dict[str, bytes]) -> str:
    hashes = sorted((name, hashlib.sha256(data).hexdigest()) for name, data in files.items())
    return hashlib.sha256(repr(hashes).encode()).hexdigest()


def make_zip(files: dict[str, bytes]) -> bytes:
    """Return a zip that is the same on every machine: sorted, undated and uncompressed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, whichever system builds it
            entry.external_attr = (0o100755 if content.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, content)
    return buffer.getvalue()


def read_zip(data: bytes) -> dict[str, bytes]:
    """Return the files of a zip that the grader made itself."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
