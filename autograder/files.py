"""Reading, writing, zipping and hashing files."""

import hashlib
import importlib.util
import io
import os
import shutil
import threading
import zipfile
from pathlib import Path


def write_atomically(path: Path, data: bytes) -> None:
    """Write a file so that a reader finds the old one or the new one, never a part."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}-{threading.get_ident()}.part")
    try:
        draft.write_bytes(data)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def read_tree(folder: Path, pattern: str = "*") -> dict[str, bytes]:
    """Return a folder's files by relative name, without caches and other hidden files."""
    names = sorted(p.relative_to(folder).as_posix() for p in folder.rglob(pattern) if p.is_file())
    return {
        name: (folder / name).read_bytes()
        for name in names
        if not any(part.startswith(".") or part == "__pycache__" for part in name.split("/"))
    }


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
