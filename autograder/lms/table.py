"""Reads CSV files and workbooks, in such a way that they can be written back unchanged."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time
from pathlib import Path

from autograder.errors import UserError
from autograder.text import Decoded, decode, squash

_MAX_BYTES = 100_000_000
_AS_CSV = "Save it as CSV UTF-8 or as .xlsx."


def inert(text: str) -> str:
    """Escape text so that no spreadsheet runs it as a formula. Numbers stay numbers."""
    if re.fullmatch(r"-(?:\d+(?:[.,]\d+)?)?", text):
        return text
    # A spreadsheet that expects another delimiter starts a new cell at a semicolon or a tab.
    text = re.sub(r'([;\t\r\n][ "]*)(?=[=@]|[+-][^\s\d]|[+-][\d.,]+[^\s\d.,])', r"\1'", text)
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{text}" if risky else text


@dataclass
class Row:
    line: int
    raw: list[str]  # each cell as it was written, quotes and all
    end: str = "\r\n"

    def __getitem__(self, column: int | None) -> str:
        """Return the cell's text, trimmed, or nothing for a column that is not there."""
        if column is None or column >= len(self.raw):
            return ""
        cell = self.raw[column].strip()
        if quoted := re.fullmatch(r'=?"(.*)"', cell, re.S):
            cell = quoted[1].replace('""', '"')
        if guarded := re.fullmatch(r"""="(.*)"|'(\d+)""", cell):  # as Excel keeps leading zeros
            cell = guarded[1] or guarded[2] or ""
        return " ".join(cell.replace("\u200b", "").replace("\ufeff", "").split())

    @property
    def cells(self) -> list[str]:
        return [self[column] for column in range(len(self.raw))]


@dataclass
class Table:
    label: str  # the file's name, for messages
    rows: list[Row]  # all of them: titles, header and empty ones too
    delimiter: str = ","
    encoding: str = "utf-8"
    mark: bytes = b""
    header: Row = field(default_factory=lambda: Row(0, []))  # empty if there is none
    notes: list[str] = field(default_factory=list)

    @property
    def body(self) -> list[Row]:
        """The rows below the header that hold anything, less repeats of the header."""
        header = self.header.cells
        below = [row for row in self.rows if row.line > self.header.line]
        return [row for row in below if any(cells := row.cells) and cells != header]

    def columns(self, *headings: str) -> list[int]:
        """Return the columns with these headings, as `squash` gives them, in the order asked."""
        found = [squash(cell) for cell in self.header.cells]
        return [n for heading in headings for n, cell in enumerate(found) if cell == heading]

    def column(self, *headings: str) -> int | None:
        return next(iter(self.columns(*headings)), None)

    def where(self, row: Row) -> str:
        guess = "" if self.encoding.startswith("utf") else f" (read as {self.encoding})"
        return f"{self.label}{guess}, line {row.line}"

    def put(self, row: Row, column: int, text: str) -> None:
        """Set a cell, quoted if it must be or if the file quotes everything."""
        row.raw += [""] * (column + 1 - len(row.raw))
        always = all(cell.startswith('"') for cell in self.header.raw if cell)
        needed = re.search(f'["\r\n{self.delimiter}]', text)
        row.raw[column] = _quote(text) if always or needed else text

    def insert_column(self, index: int, heading: str) -> int:
        for row in (self.header, *self.body):
            row.raw += [""] * (index - len(row.raw))
            row.raw.insert(index, "")
        self.put(self.header, index, heading)
        return index

    def to_bytes(self) -> bytes:
        text = "".join(self.delimiter.join(row.raw) + row.end for row in self.rows)
        return self.mark + text.encode(self.encoding, "replace")


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise UserError(f"{path} can't be read: {error.strerror}.") from None


def parse_table(data: bytes, label: str, is_heading: Callable[[str], bool]) -> Table:
    """Read a table. Its header is the early row with the most cells that `is_heading` knows."""
    workbook = data.startswith(b"PK") and data[2:4] == b"\x03\x04"
    tables = list(_sheets(data, label) if workbook else _splits(data, label))
    scores = []
    for table in tables:
        early = [row for row in table.rows if any(row.cells)][:30]
        known = [sum(is_heading(squash(cell)) for cell in row.cells) for row in early]
        if any(known):
            # Of two such rows, a title is the narrower.
            ranks = [
                (n, sum(map(bool, row.cells)) * bool(n))
                for n, row in zip(known, early, strict=True)
            ]
            table.header = early[ranks.index(max(ranks))]
        split = 0 if workbook else sum(len(row.raw) > 1 for row in early)
        scores.append((max(known, default=-1), split))
    if not tables or max(scores)[0] < 0:
        raise UserError(f"{label} is empty.")
    table = tables[scores.index(max(scores))]
    for row in table.rows:
        if not workbook and any(re.match(r' *"(?!.*")', cell, re.S) for cell in row.raw):
            raise UserError(f'{table.where(row)}: a quotation mark (") is never closed. Close it.')
    if workbook and sum(score == max(scores) for score in scores) > 1:
        table.notes.append(f"{label} has several sheets; only the first that fits was read.")
    return table


def _quote(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _splits(data: bytes, label: str) -> Iterator[Table]:
    """Yield the text as a table, once for each delimiter that it might use."""
    decoded = decode(data)
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")) or "\x00" in decoded.text.rstrip("\x00"):
        raise UserError(f"{label} holds binary data, as an old .xls or a PDF does. {_AS_CSV}")
    if decoded.text.lstrip().startswith(("<", "{")):
        raise UserError(f"{label} is a web page, XML or JSON, not a table. {_AS_CSV}")
    for delimiter in "\t;,|":
        if delimiter in decoded.text or delimiter == ",":
            rows = list(_rows(decoded.text.rstrip("\x00\x1a"), delimiter))
            notes = _encoding_notes(decoded, label)
            yield Table(label, rows, delimiter, decoded.encoding, decoded.mark, notes=notes)


def _encoding_notes(decoded: Decoded, label: str) -> list[str]:
    if broken := re.search(r"\w{0,20}\ufffd\w{0,20}", decoded.text):
        return [
            f"{label} has bytes that are not {decoded.encoding}, as in {broken[0]!r}. Retype it."
        ]
    sample = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", decoded.text)
    if not (decoded.guessed and sample):
        return []
    return [
        f"{label} is not UTF-8, and does not say which code page it is in. It was read as "
        f"{decoded.encoding}, which gives {sample[0]!r}. If that is misspelt, save it as CSV UTF-8."
    ]


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Split text into rows. Unlike the csv module, keep the quoting for an export to give back."""
    stop = re.escape(delimiter)
    cell = re.compile(rf'((?: *"[^"]*(?:""[^"]*)*")?[^{stop}\r\n]*)({stop}|\r{{0,2}}\n|\r|\Z)')
    line, raw = 1, []
    for found in cell.finditer(text):
        raw.append(found[1])
        if found[2] != delimiter:
            if found[2] or raw != [""]:
                yield Row(line, raw, found[2])
            line += 1 + sum(part.count("\n") for part in raw)
            raw = []


def _sheets(data: bytes, label: str) -> list[Table]:
    import openpyxl

    try:
        if (
            sum(info.file_size for info in zipfile.ZipFile(io.BytesIO(data)).infolist())
            > _MAX_BYTES
        ):
            raise ValueError
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        tables = []
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                table = Table(label, [], header=Row(0, ["unquoted"]))
                last = min(sheet.max_row, 50_000), min(sheet.max_column, 500)
                for line, cells in enumerate(sheet.iter_rows(1, last[0], 1, last[1]), 1):
                    table.rows.append(row := Row(line, []))
                    for column, cell in enumerate(cells):
                        table.put(row, column, _shown(cell.value, cell.number_format))
                tables.append(Table(label, table.rows))
    except Exception:  # openpyxl has no error of its own for a damaged workbook
        raise UserError(f"{label} is a zip, but no .xlsx that can be read. {_AS_CSV}") from None
    return tables


def _shown(value: object, number_format: str) -> str:
    """Return a workbook's cell as a spreadsheet shows it."""
    if isinstance(value, datetime):
        dated = value.time() == time() and "h" not in number_format.lower()
        return value.date().isoformat() if dated else value.isoformat(" ")
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        return str(int(value)).zfill(len(number_format) if set(number_format) == {"0"} else 0)
    return "" if value is None else str(value)
