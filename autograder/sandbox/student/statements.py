"""Cuts a cell into top-level statements that keep the line numbers of the student's text."""

import ast
import re
import tokenize
from collections.abc import Iterator
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

Statement = ast.stmt | SyntaxError
_RUN_THE_BODY = ("time", "timeit", "capture", "prun", "debug", "memit", "python", "python3")
_CELL_MAGIC = re.compile(r"\s*%%(\w*)(.*)")
_BARE_COMMAND = re.compile(r"(pip3?|conda) +(install|uninstall|list|show)\b")
_CONTINUED_COMMAND = re.compile(r"^[ \t]*(?:[\w, ]+= *)?(?:!(?!=)|%\w)(?:.*\\\n)+.*\n", re.M)
_CONTINUES = re.compile(r"[\s#)\]}]|(else|elif|except|finally)\b")
_UNFINISHED = re.compile(r"never closed|unterminated triple|unexpected EOF")
_transformer: Any = TransformerManager()  # type: ignore[no-untyped-call]


def lines_of(source: str) -> list[str]:
    return [line + "\n" for line in re.split(r"\r\n?|\n", source)]


def split(source: str) -> list[Statement]:
    """Return the statements in order, with a SyntaxError in place of each block that has one."""
    lines = lines_of(source)
    parsed = _parse(lines, 0)
    if isinstance(parsed, SyntaxError):
        lines = _unwrap_cell_magic(lines)
        parsed = _parse(_transform(lines), 0)
    found = _salvage(lines) if isinstance(parsed, SyntaxError) else parsed
    return [part for statement in found for part in _one_import_each(statement)]


def _parse(lines: list[str], offset: int) -> list[ast.stmt] | SyntaxError:
    try:
        return ast.parse("\n" * offset + "".join(lines)).body
    except SyntaxError as error:
        error.lineno = min(error.lineno or offset + 1, offset + len(lines))
        return error
    except (ValueError, RecursionError, MemoryError) as error:  # a NUL, or endless brackets
        return SyntaxError(str(error) or "too deeply nested", ("", offset + 1, 0, ""))


def _is_code(line: str) -> bool:
    return line.strip()[:1] not in ("", "#")


def _unwrap_cell_magic(lines: list[str]) -> list[str]:
    """Drop `%%time` and its like, wherever they stand. Another cell magic takes the cell."""
    lines = list(lines)
    first = True
    for index, line in enumerate(lines):
        magic = _CELL_MAGIC.match(line)
        if magic and magic[1] in _RUN_THE_BODY:
            lines[index] = "\n"
        elif magic and first:
            arguments = magic[1], magic[2].strip(), "".join(lines[index + 1 :])
            return [*lines[:index], f"get_ipython().run_cell_magic{arguments!r}\n"]
        elif _is_code(line):
            first = False
            if _BARE_COMMAND.match(line):
                lines[index] = "!" + line
    return lines


def _transform(lines: list[str]) -> list[str]:
    """Rewrite magics and shell commands as Python, keeping each line at its own number."""
    # IPython drops blank lines at the top, and joins a command that is continued by a backslash.
    start = next((index for index, line in enumerate(lines) if _is_code(line)), 0)
    text = _CONTINUED_COMMAND.sub(_join_lines, "".join(lines[start:]))
    try:
        return lines[:start] + lines_of(_transformer.transform_cell(text))
    except (SyntaxError, ValueError, IndexError, RuntimeError, tokenize.TokenError):
        return lines  # IPython cannot read this text, and Python's parser will say why


def _join_lines(command: re.Match[str]) -> str:
    return command[0].replace("\\\n", " ") + "\n" * command[0].count("\\\n")


def _salvage(lines: list[str]) -> Iterator[Statement]:
    """Parse block by block. A block starts at the margin, and runs on while a bracket is open."""
    starts, decorated = [0], False
    for index, line in enumerate(lines):
        if not _CONTINUES.match(line):
            if index and not decorated:
                starts.append(index)
            decorated = line.startswith("@")
    starts.append(len(lines))
    block = 0
    while block < len(starts) - 1:
        start, end = starts[block], block + 1
        first = parsed = _parse(_transform(lines[start : starts[end]]), start)
        while (
            isinstance(parsed, SyntaxError)
            and _UNFINISHED.search(parsed.msg)
            and end < len(starts) - 1
        ):
            end += 1
            parsed = _parse(_transform(lines[start : starts[end]]), start)
        if not isinstance(parsed, SyntaxError):
            yield from parsed
            block = end
            continue
        assert isinstance(first, SyntaxError)
        alone = _parse(lines[start : start + 1], start)
        if isinstance(first, IndentationError) and not isinstance(alone, SyntaxError):
            yield from alone  # a whole statement, with a stray indented line below it
        yield first
        block += 1


def _one_import_each(statement: Statement) -> list[Statement]:
    """Split `import seaborn, numpy` in two, so that only the missing import fails."""
    if isinstance(statement, ast.Import):
        return [ast.copy_location(ast.Import([name]), statement) for name in statement.names]
    return [statement]
