"""Finds what a cell defines and which global names it uses, without running it."""

import ast
import re
import symtable
import textwrap
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

_WORD = re.compile(r"[^\W\d]\w*")
_MAGIC = re.compile(r"^([ \t]*)(?:[%!].*|(?:pip3?|conda) +install .*)$", re.MULTILINE)
_BLOCK_START = re.compile(r"^(?![\s#)\]}]|(?:else|elif|except|finally)\b|\Z)", re.MULTILINE)
_BINDING = re.compile(r"^[ \t]*(?:def[ \t]+(\w+)|(\w+)[ \t]*=(?!=))", re.MULTILINE)
_RUN_NOTEBOOK = re.compile(r"""^%?run +(?:-\w +)*["']?([^"'\n]+\.ipynb)["']? *$""", re.MULTILINE)
_NOT_PYTHON = (SyntaxError, ValueError, RecursionError, MemoryError)


@dataclass(frozen=True)
class CodeBlock:
    """One top-level statement of a cell. If it is not Python, every word in it counts as read."""

    text: str
    lines: range  # counted from 1
    sets: frozenset[str]
    reads: frozenset[str]
    functions: frozenset[str] = frozenset()  # the names that it gives a `def` or a lambda
    is_stub: bool = False  # it still has a `...` to fill in, or a body that does nothing


def parse(source: str) -> ast.Module | None:
    """Return the syntax tree, or None if `source` is not Python."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return ast.parse(source)
    except _NOT_PYTHON:
        return None


@lru_cache(maxsize=1024)
def code_blocks(source: str) -> tuple[CodeBlock, ...]:
    """Split a cell into its statements. A syntax error spoils only the block that holds it."""
    if (tree := parse(source)) is not None:
        return tuple(_parsed_blocks(tree, source, 0))
    starts = sorted({0, *(match.start() for match in _BLOCK_START.finditer(source))})
    blocks: list[CodeBlock] = []
    line = 0
    for start, end in zip(starts, [*starts[1:], len(source)], strict=True):
        text = source[start:end]
        tree = parse(text)
        blocks += (
            [_unparsed_block(text, line)] if tree is None else _parsed_blocks(tree, text, line)
        )
        line += text.count("\n")
    return tuple(blocks)


@lru_cache(maxsize=1024)
def names_set(source: str) -> frozenset[str]:
    return frozenset().union(*(block.sets for block in code_blocks(source)))


@lru_cache(maxsize=1024)
def names_read(source: str) -> frozenset[str]:
    return frozenset().union(*(block.reads for block in code_blocks(source)))


def definitions(source: str, name: str) -> list[CodeBlock]:
    """Return the blocks that define `name` as a function, stubs included."""
    return [b for b in code_blocks(source) if name in b.functions] if name in source else []


def notebooks_run(source: str) -> list[str]:
    """Return the file names of the notebooks that a cell runs with `%run`."""
    paths = _RUN_NOTEBOOK.findall(source) if "run" in source else []
    return [re.split(r"[/\\]", path)[-1] for path in paths]


def without_notebooks_run(source: str) -> str:
    return _RUN_NOTEBOOK.sub("", source)


def code_in_prose(text: str) -> str:
    """Return the Python in a Markdown or raw cell: its fenced blocks, or else all of it.

    Other lines are left empty, so that each line keeps its number.
    """
    if "```" not in text and "~~~" not in text:
        return textwrap.dedent(text)
    lines, inside = [], False
    for line in text.split("\n"):
        is_fence = line.lstrip().startswith(("```", "~~~"))
        inside ^= is_fence
        lines.append(line if inside and not is_fence else "")
    return textwrap.dedent("\n".join(lines))


def definitions_anywhere(text: str, name: str) -> Iterator[tuple[str, bool]]:
    """Yield each `def` of a name in any text, however indented, and whether it is commented out."""
    if name not in text:
        return
    lines = text.split("\n")
    opening = re.compile(rf"(.{{0,40}}?)\bdef[ \t]+{re.escape(name)}[ \t]*\(")
    for start, line in enumerate(lines):
        if name in line and (found := opening.match(line)):
            margin = found[1] if re.fullmatch(r"[\s#>]*", found[1]) else ""
            body = [line[found.end(1) :]]
            for below in lines[start + 1 : start + 500]:
                rest = below.removeprefix(margin) if below.strip(" #>") else ""
                if rest and not (below.startswith(margin) and rest[0] in " \t)#"):
                    break
                body.append(rest)
            yield "\n".join(body).rstrip(), "#" in margin


def _parsed_blocks(tree: ast.Module, source: str, offset: int) -> Iterator[CodeBlock]:
    lines = source.split("\n")
    for node in tree.body:
        first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
        last = node.end_lineno or first
        text = "\n".join(lines[first - 1 : last])
        if (names := _global_names(text)) is None:
            yield _unparsed_block(text, offset + first - 1)
            continue
        span = range(offset + first, offset + last + 1)
        yield CodeBlock(text, span, *names, frozenset(_functions(node)), _is_stub(node))


def _unparsed_block(text: str, offset: int) -> CodeBlock:
    bindings = _BINDING.findall(text)
    function = re.match(r"\s*def[ \t]+(\w+)", text)
    names = _global_names(_MAGIC.sub(r"\1pass", text))
    return CodeBlock(
        text.rstrip(),
        range(offset + 1, offset + text.rstrip().count("\n") + 2),
        names[0] if names else frozenset(a or b for a, b in bindings),
        frozenset(_WORD.findall(text)),
        frozenset([function[1]] if function else []),
    )


def _global_names(text: str) -> tuple[frozenset[str], frozenset[str]] | None:
    """Return the global names that `text` sets and those that it reads."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            top = symtable.symtable(text, "<cell>", "exec")
    except _NOT_PYTHON:
        return None
    sets = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
    reads, tables = set(), [top]
    while tables:
        table = tables.pop()
        tables += table.get_children()
        used = [s for s in table.get_symbols() if s.is_referenced()]
        reads |= {s.get_name() for s in used if table is top or s.is_global()}
    return frozenset(sets), frozenset(reads)


def _functions(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.FunctionDef):
        yield node.name
    elif isinstance(node, ast.Assign) and isinstance(node.value, ast.Lambda):
        yield from (target.id for target in node.targets if isinstance(target, ast.Name))
    elif isinstance(node, ast.If | ast.Try | ast.With | ast.ExceptHandler):
        for child in ast.iter_child_nodes(node):
            yield from _functions(child)


def _is_stub(node: ast.stmt) -> bool:
    def is_blank(line: ast.stmt) -> bool:
        value = getattr(line, "value", None)
        return isinstance(value, ast.Constant) and value.value is ...

    def does_nothing(line: ast.stmt) -> bool:
        is_text = isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant)
        return is_text or isinstance(line, ast.Pass | ast.Raise)

    if not isinstance(node, ast.FunctionDef):
        return is_blank(node)
    returns = any(isinstance(part, ast.Return) for part in ast.walk(node))
    gaps = [line for line in node.body if is_blank(line)]
    # A `...` that is left above a finished answer does no harm.
    unfinished = any(not (returns and isinstance(line, ast.Expr)) for line in gaps)
    return unfinished or all(map(does_nothing, node.body))
