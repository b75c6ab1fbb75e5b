"""Decodes the files that people save, and makes text safe to compare and to show."""

import codecs
import json
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

_MARKS = {  # UTF-32 first: its little-endian mark begins with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    *(f"cp{number}" for number in (*range(1250, 1258), 850, 866, 932, 949, 950)),
    *("mac_roman", "koi8_r", "gb18030", "euc_jp"),
]
# Read as Windows-1252, other code pages give runs of accents, or symbols inside words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[a-z][ƒ„†‡ˆ‰Š‹ŒŽ‚˜™›Ÿ¡-¬®-¯³¶¸¹¼-¿][a-z]|[a-z][ŽŠŸ‚]")


class Decoded(NamedTuple):
    text: str
    encoding: str
    mark: bytes = b""  # the byte-order mark, if there was one

    @property
    def guessed(self) -> bool:
        """Whether the encoding is a legacy code page, which no file declares."""
        return not self.encoding.startswith("utf")


def readings(data: bytes) -> Iterator[Decoded]:
    """Yield the ways to read `data` as text, likeliest first. There is always one."""
    mark = next((mark for mark in _MARKS if data.startswith(mark)), b"")
    encoding = _MARKS[mark] if mark else json.detect_encoding(data)
    body = data[len(mark) :]
    if encoding != "utf-8":
        yield Decoded(body.decode(encoding, "replace").lstrip("\ufeff"), encoding, mark)
        return
    text = body.decode("utf-8", "replace")
    damaged = text.count("\ufffd") - body.count("\ufffd".encode())
    if not damaged or mark or len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > 2 * damaged:
        yield Decoded(text.lstrip("\ufeff"), "utf-8", mark)
        return
    for encoding in _code_pages(body):
        try:
            yield Decoded(body.decode(encoding), encoding)
        except UnicodeDecodeError:
            continue


def _code_pages(data: bytes) -> Iterator[str]:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:100_000]
    if not _NOT_WESTERN.search(sample.decode("cp1252", "replace")):
        yield "cp1252"  # on a few accented names, a statistical guess does worse than this
    from charset_normalizer import from_bytes

    yield from (match.encoding for match in from_bytes(sample, cp_isolation=_CODE_PAGES))
    yield from ("cp1252", "latin-1")


def decode(data: bytes) -> Decoded:
    return next(readings(data))


def printable(text: str) -> str:
    """Compose accents and replace control characters, so that text can be shown and stored."""
    hidden = r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
    return unicodedata.normalize("NFC", re.sub(hidden, "\ufffd", text))


def words(text: str) -> list[str]:
    """Return the words of a name or heading, without case, accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c) and c not in "'’")
    return re.findall(r"[^\W_]+", bare)


def squash(text: str) -> str:
    return "".join(words(text))


def counted(number: float, noun: str) -> str:
    return f"{number:,g} {noun}{'' if number == 1 else 's'}"


def some(names: list[str], most: int = 5) -> str:
    """Join names for a message, and cut the list short if it is long."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")
