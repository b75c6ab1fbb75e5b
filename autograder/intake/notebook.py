"""Reads a notebook file into cells.

The JSON is read directly: nbformat is slow to import, and refuses faults of ids, metadata and
outputs that make no difference to the code.
"""

import html
import json
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from autograder.model import Cell, Notebook
from autograder.text import Decoded, decode, printable, readings

MAX_CELLS = 5_000
MAX_VALUES = 10_000_000  # of JSON, which can take 30 times its own size in memory
MAX_STRINGS = 20_000_000  # each line of stored output is one
LONGEST_OUTPUT = 20_000
_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*(?:",?|\\?\Z)', re.DOTALL)

PACKED_TEXT = re.compile(r"eN[A-Za-z0-9+/]{5000,}={0,2}")  # what a set-up cell carries
DIAGRAM_PICTURE = re.compile(
    r'<img data-diagram="(?P<name>\w+) (?P<stamp>\w+)" alt="(?P<alt>[^"]*)"(?P<picture>[^<>]*)>'
)

_AGAIN = "Save the notebook in Jupyter, and hand in that .ipynb file."
_OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a zip archive or an office document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a rich-text document",
    b"\xd0\xcf\x11\xe0": "an office document",
    b"version https://git-lfs": "a Git LFS pointer",
}


class Unreadable(Exception):
    """There is nothing here to grade. The message is the reason, for student and instructor."""


def read_notebook(data: bytes, filename: str) -> Notebook:
    document, decoded = _load(data, filename)
    cells = _raw_cells(document)
    if cells is None:
        raise Unreadable(f"{filename} is JSON, but not a notebook: it has no cells. {_AGAIN}")
    if len(cells) > MAX_CELLS:
        raise Unreadable(f"{filename} has too many cells: the limit is {MAX_CELLS:,}.")
    notes = []
    if decoded.guessed:
        notes.append(
            f"{filename} was not saved as UTF-8. It was read as {decoded.encoding}, "
            "so accents and symbols may look wrong."
        )
    kept = [
        _with_otter_settings(_cell(cell), cell.get("metadata"))
        for cell in cells
        if isinstance(cell, dict)
    ]
    if len(kept) < len(cells):
        notes.append(
            f"{filename} has {len(cells) - len(kept)} damaged cell(s), which were skipped."
        )
    version = _text(_get(document, "metadata", "language_info", "version"))
    python = tuple(map(int, re.findall(r"\d{1,3}", version)[:2]))
    assignment = _get(document, "metadata", "otter", "assignment_name")
    return Notebook(filename, kept, printable(_text(assignment)), notes=notes, python=python)


def _load(data: bytes, filename: str) -> tuple[object, Decoded]:
    for magic, kind in _OTHER_FORMATS.items():
        if data[:1024].lstrip().startswith(magic):
            raise Unreadable(f"{filename} is {kind}, not a notebook. {_AGAIN}")
    if _too_many_values(data):
        raise Unreadable(f"{filename} is too large to read. Clear its outputs. {_AGAIN}")
    errors = []
    for decoded in readings(data):
        try:
            # Python refuses very long integers, and no number matters here.
            text = decoded.text.strip(" \t\r\n\x00\x1a")
            return json.loads(text, strict=False, parse_int=float), decoded
        except json.JSONDecodeError as error:
            errors.append(error)
        except RecursionError:
            raise Unreadable(f"{filename} is nested too deeply to read. {_AGAIN}") from None
    raise Unreadable(f"{filename} {_fault(decode(data).text, errors[0])}. {_AGAIN}")


def _too_many_values(data: bytes) -> bool:
    if sum(map(data.count, b"{[,")) <= MAX_VALUES:
        return False
    if data.count(b'"') > 2 * MAX_STRINGS:
        return True
    return sum(map(_STRING.sub(b"", data).count, b"{[,")) > MAX_VALUES  # printed lists are text


def _fault(text: str, error: json.JSONDecodeError) -> str:
    text = text.strip(" \t\r\n\x00\x1a")
    if not text:
        return "is empty"
    if re.search(r"(?:^|[\r\n])(?:<{7}|>{7})(?:\s|$)", text):
        return "holds merge conflict markers (<<<<<<<) from git, which must be resolved first"
    if text.startswith("<"):
        return "is an HTML page, not a notebook"
    if not text.startswith("{"):
        return "is not a notebook: it does not hold JSON, as a notebook does"
    if not text.endswith("}") or error.pos >= len(error.doc) or "Unterminated" in error.msg:
        return "is cut off: it ends part of the way through, as after an interrupted upload"
    return f"is damaged: its JSON breaks at line {error.lineno}, column {error.colno}"


def _get(value: object, *keys: str) -> object:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _raw_cells(document: object) -> list[object] | None:
    if isinstance(cells := _get(document, "cells"), list):
        return cells
    if isinstance(sheets := _get(document, "worksheets"), list):  # format 3
        lists = [_get(sheet, "cells") for sheet in sheets]
        return [cell for cells in lists if isinstance(cells, list) for cell in cells]
    return None


def _text(value: object) -> str:
    if isinstance(value, list):
        return "".join(line for line in value if isinstance(line, str))
    return value if isinstance(value, str) else ""


def _cell(raw: dict[str, Any]) -> Cell:
    source = _plain(_text(raw.get("source")) or _text(raw.get("input")))
    identifier = printable(_text(raw.get("id")) or _text(_get(raw, "metadata", "id")))
    kind = _text(raw.get("cell_type")).lower()
    if kind == "code" or (not kind and "outputs" in raw):
        is_setup = "_unpack(" in source
        return _code_cell(raw, PACKED_TEXT.sub("", source) if is_setup else source, identifier)
    if kind == "heading":  # format 3
        level = raw.get("level")
        depth = next((n for n in range(1, 7) if n == level), 1)
        return Cell("markdown", f"{'#' * depth} {source}", identifier)
    source = DIAGRAM_PICTURE.sub(
        lambda m: f"![{html.unescape(m['alt'])}](diagram:{m['name']})", source
    )
    attachments = raw.get("attachments")
    pictures = _pictures(attachments.values() if isinstance(attachments, dict) else ())
    return Cell("markdown" if kind == "markdown" else "raw", source, identifier, pictures=pictures)


def _with_otter_settings(cell: Cell, metadata: object) -> Cell:
    tags, tests = _get(metadata, "tags"), _get(metadata, "otter", "tests")
    ignored = _get(metadata, "otter", "ignore") or (
        isinstance(tags, list) and "otter_ignore" in tags
    )
    listed = tuple(map(_text, tests[:100])) if isinstance(tests, list) else ()
    return replace(cell, ignored=bool(ignored), tests=listed) if ignored or listed else cell


def _plain(text: str) -> str:
    text = text.replace("\x00", "").lstrip("\ufeff")
    if "\r" in text:
        text = re.sub(r"\r{1,2}\n|\r", "\n", text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _code_cell(raw: dict[str, Any], source: str, identifier: str) -> Cell:
    outputs = raw.get("outputs")
    outputs = [o for o in outputs if isinstance(o, dict)] if isinstance(outputs, list) else []
    shown = [_get(output, "data") or output for output in outputs]  # format 3 has no "data"
    texts = (
        _get(one, "text/markdown")
        or _get(one, "text/latex")
        or _get(one, "text/plain")
        or _get(one, "text")
        for one in shown[:100]
        if not _pictures([one])
    )
    count = raw.get("execution_count", raw.get("prompt_number"))
    return Cell(
        "code",
        source,
        identifier,
        count=int(count) if isinstance(count, float) and 0 < count < 1e9 else None,
        printed=_plain("\n".join(_text(text)[:LONGEST_OUTPUT] for text in texts)[:LONGEST_OUTPUT]),
        failed=any(output.get("output_type") in ("error", "pyerr") for output in outputs),
        pictures=_pictures(shown),
    )


def _pictures(bundles: Iterable[object]) -> tuple[bytes, ...]:
    """Return one picture from each bundle of media, as base64 or as the text of an SVG file."""
    found = []
    for bundle in bundles:
        keys = sorted(bundle) if isinstance(bundle, dict) else []
        if keys := [key for key in keys if key.startswith("image/") or key in ("png", "jpeg")]:
            found.append(_text(_get(bundle, keys[0])).encode(errors="replace"))
    return tuple(found)
