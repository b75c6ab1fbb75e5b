"""Tells what a file is from its name. Paths here are relative, with forward slashes."""

import re
from collections.abc import Container

_JUNK_FOLDERS = {"__macosx", "__pycache__", "node_modules", "site-packages", "$recycle.bin"}
_JUNK_FILES = {"thumbs.db", "desktop.ini", "__zip_filename__"}
_NOTEBOOK = r"\.ipynb(?:\.txt|\.json|\.ipynb| ?\(\d+\))?"  # as browsers and mailers rename it
_ARCHIVE = r"(?:\.ipynb)?\.(?:zip|tar|tar\.gz|tgz|7z|rar)"
_DOCUMENT = r"(?:\.ipynb)?\.(?:pdf|html?|docx?)"
_COPY = r"(?: ?\((\d{1,4})\)|-(?:Copy)?(\d{1,2})|-[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})+$"
OTTER_STAMP = re.compile(r"_\d{4}_\d\d_\d\dT\d\d_\d\d_\d\d_\d+")


def base(path: str) -> str:
    return path.rpartition("/")[2]


def folder(path: str) -> str:
    """Return the folder with its closing slash, or nothing for a file at the top."""
    return path.removesuffix(base(path))


def is_notebook(path: str) -> bool:
    return bool(re.search(f"{_NOTEBOOK}$", path, re.I))


def is_archive(path: str) -> bool:
    return bool(re.search(f"{_ARCHIVE}$", path, re.I))


def is_work(path: str) -> bool:
    """Return whether this could be a notebook, or hold one."""
    return is_notebook(path) or is_archive(path)


def is_document(path: str) -> bool:
    """Return whether this is a PDF, a web page or a Word file."""
    return bool(re.search(f"{_DOCUMENT}$", path, re.I))


def is_untitled(path: str) -> bool:
    return base(path).casefold().startswith("untitled")


def is_junk(path: str) -> bool:
    """Return whether a program left this behind, as with checkpoints, `.git` and `__MACOSX`."""
    parts = path.casefold().split("/")  # ". Quill" is how platforms write a one-word name
    return (
        any(part.startswith(".") and part[:2] not in ("..", ". ") for part in parts)
        or not _JUNK_FOLDERS.isdisjoint(parts)
        or parts[-1] in _JUNK_FILES
        or parts[-1].startswith("~$")
        or parts[-1].endswith((".pyc", ":zone.identifier"))
    )


def escapes(path: str) -> bool:
    return path.startswith("/") or ".." in path.split("/") or bool(re.match(r"[A-Za-z]:/", path))


def stem(path: str) -> str:
    ending = rf"(?<=.)(?:{_NOTEBOOK}|{_ARCHIVE}|{_DOCUMENT}|\.[^.]*)$"
    return re.sub(ending, "", base(path), count=1, flags=re.I)


def original_stem(path: str) -> str:
    """Return the stem without what a browser, a platform or otter adds to tell copies apart."""
    return OTTER_STAMP.sub("", re.sub(_COPY, "", stem(path)))


def copy_number(path: str) -> int:
    """Return 2 for `hw (2).ipynb` and `hw-2.ipynb`, and 0 for `hw.ipynb`."""
    found = re.search(_COPY, stem(path))
    return int(found[1] or found[2] or 0) if found else 0


def unused(path: str, taken: Container[str]) -> str:
    """Return `path`, numbered like a browser's second download if it is taken."""
    start = folder(path) + stem(path)
    name, number = path, 1
    while name in taken:
        number += 1
        name = f"{start} ({number}){path[len(start) :]}"
    return name
