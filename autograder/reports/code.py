"""Students' code, read as tokens: coloured for a page, or reduced to its structure.

One forgiving pattern does both. Notebooks hold magics and syntax errors, which stop `tokenize`,
and Pygments takes longer over a function than all the rest of a feedback page.
"""

import builtins
import keyword
import re
from collections.abc import Iterator
from typing import NamedTuple

from markupsafe import Markup, escape

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
      | (?P<string>[rRbBfFuU]{0,2}(?:
            "{3}(?:[^\\]|\\.?)*?(?:"{3}|\Z) | '{3}(?:[^\\]|\\.?)*?(?:'{3}|\Z)
          | "(?:[^"\\\n]|\\.)*"? | '(?:[^'\\\n]|\\.)*'?))
      | (?P<number>(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
      | (?P<name>\w+)
      | (?P<joiner>\\\n)
      | (?P<sign>\*\*|[-+*/<>=!]=|\S|\n)""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = frozenset(keyword.kwlist)
_FIXED_NAMES = _KEYWORDS | {name for name in vars(builtins) if name.islower()}
_NOT_WORK = frozenset({"import", "from", "%", "!", "pass", "."})


class Statement(NamedTuple):
    tokens: list[str]  # a name that the student was free to choose starts with "$"
    lines: range  # counted from 1
    indented: bool


def unix_lines(source: str) -> str:
    return source.replace("\r\n", "\n").replace("\r", "\n")


def coloured_lines(source: str) -> list[Markup]:
    """Return each line of `source` as escaped HTML."""
    source = unix_lines(source).rstrip()
    parts: list[str] = []
    done = 0
    for match in _TOKEN.finditer(source):
        kind, text = match.lastgroup, match.group()
        if text in _KEYWORDS:
            kind = "keyword"
        elif kind not in ("comment", "string", "number"):
            continue
        parts.append(escape(source[done : match.start()]))
        inner = str(escape(text)).replace("\n", f'</span>\n<span class="{kind}">')
        parts.append(f'<span class="{kind}">{inner}</span>')
        done = match.end()
    parts.append(escape(source[done:]))
    return [Markup(line) for line in "".join(parts).split("\n")]


def statements(source: str) -> Iterator[Statement]:
    """Yield the statements of a cell, without comments, docstrings, imports or magics."""
    source = unix_lines(source) + "\n"
    tokens: list[str] = []
    depth = start = counted = 0
    line = 1
    for match in _TOKEN.finditer(source):
        kind, text = match.lastgroup, match.group()
        if kind in ("comment", "joiner"):
            continue
        if text in ("\n", ";"):
            if depth > 0 or not tokens:
                continue
            line += source.count("\n", counted, start)
            counted = start
            if tokens[0] not in _NOT_WORK and set(tokens) != {'""'}:
                last = line + source.count("\n", start, match.start())
                yield Statement(tokens, range(line, last + 1), source[start - 1] in " \t")
            tokens, depth = [], 0
            continue
        if not tokens:
            start = match.start()
        if kind == "name":
            if tokens[-1:] == ["."]:  # np.sqrt and math.sqrt are both sqrt
                del tokens[-2 if len(tokens) > 1 and tokens[-2][0] == "$" else -1 :]
            elif text not in _FIXED_NAMES:
                text = "$" + text
        elif kind == "string":
            text = '""'
        elif kind == "number":
            text = repr(float(text.replace("_", "")))
        elif text in "([{":
            depth += 1
        elif text in ")]}":
            depth -= 1
        tokens.append(text)
