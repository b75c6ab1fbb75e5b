"""Edits that move, indent or change whole statements of a student's code."""

import ast
import itertools
import re
import textwrap
from collections.abc import Iterator

from .edits import Edit, EditableCode


def _bodies(code: EditableCode) -> Iterator[tuple[ast.AST, list[ast.stmt]]]:
    for node in ast.walk(code.tree):
        for name in ("body", "orelse"):
            if isinstance(body := getattr(node, name, None), list) and node is not code.tree:
                yield node, body


def _lines_of(
    code: EditableCode, first: ast.stmt, last: ast.stmt | None = None
) -> tuple[int, int, str]:
    """Return the start, the end and the text of the lines that hold these statements."""
    lines = code.source.split("\n")
    text = "\n".join(lines[first.lineno - 1 : (last or first).end_lineno])
    start = sum(len(line) + 1 for line in lines[: first.lineno - 1])
    return start, start + len(text), text


def _indented(text: str, column: int) -> str:
    return textwrap.indent(textwrap.dedent(text), " " * column)


def returns(code: EditableCode) -> Iterator[Edit]:
    for parent, body in _bodies(code):
        if not body:
            continue
        last = body[-1]
        start, end, text = _lines_of(code, last)
        if isinstance(last, ast.Expr):
            mended = re.sub(r"^(\s*)(?:print(?=\())?", r"\1return ", text, count=1)
            yield Edit("no-return", ((start, end, mended),), pattern="return")
        elif isinstance(last, ast.Assign) and isinstance(parent, ast.FunctionDef):
            added = _indented(f"return {ast.unparse(last.targets[0])}", last.col_offset)
            yield Edit("no-return", ((start, end, f"{text}\n{added}"),))
        if len(body) > 1 and isinstance(parent, ast.If | ast.For | ast.While):
            kind = "return-indented" if isinstance(last, ast.Return) else "indentation"
            for column in range(parent.col_offset, 0, -max(last.col_offset - parent.col_offset, 1)):
                yield Edit(kind, ((start, end, _indented(text, column)),))
    for loop in (node for node in ast.walk(code.tree) if isinstance(node, ast.For | ast.While)):
        for branch in (node for node in loop.body if isinstance(node, ast.If)):
            for node in (last for last in branch.orelse[-1:] if isinstance(last, ast.Return)):
                start, end, _ = _lines_of(code, node)
                yield Edit("early-return", ((start, end, _indented("pass", node.col_offset)),))


def assignments(code: EditableCode) -> Iterator[Edit]:
    for _, body in _bodies(code):
        for node in body:
            start, end, text = _lines_of(code, node)
            if isinstance(node, ast.AugAssign):
                target, sign = ast.unparse(node.target), re.search(r"[-+*/]=", text)
                for other in ("=", "+=", "-=", "*=") if sign else ():
                    kind = "sign" if sign and {sign[0], other} == {"+=", "-="} else "assignment"
                    if sign and other != sign[0]:
                        yield Edit(kind, ((start + sign.start(), start + sign.end(), other),))
                if sign:
                    fresh = f"{target} = {target} {sign[0][0]} ({ast.unparse(node.value)})"
                    splice = start, end, _indented(fresh, node.col_offset)
                    yield Edit("shared-array", (splice,), pattern="in place")
            elif isinstance(node, ast.Assign) and len(node.targets) > 1:
                apart = "\n".join(
                    f"{ast.unparse(t)} = {ast.unparse(node.value)}" for t in node.targets
                )
                yield Edit("shared-array", ((start, end, _indented(apart, node.col_offset)),))
            elif isinstance(node, ast.Assign) and "=" in text:
                at = start + text.index("=")
                yield Edit("assignment", ((at, at + 1, "+="),))


def order(code: EditableCode) -> Iterator[Edit]:
    for _, body in _bodies(code):
        for one, other in itertools.pairwise(body):
            (a, b, first), (c, d, second) = _lines_of(code, one), _lines_of(code, other)
            if b >= c or isinstance(one, ast.Import | ast.ImportFrom) or '"""' in first:
                continue
            if isinstance(one, ast.Assign) and isinstance(other, ast.Assign):
                targets = f"({ast.unparse(one.targets[0])}), ({ast.unparse(other.targets[0])})"
                both = f"{targets} = ({ast.unparse(one.value)}), ({ast.unparse(other.value)})"
                yield Edit("overwritten", ((a, d, _indented(both, one.col_offset)),))
            if not isinstance(other, ast.Return):
                yield Edit("order", ((a, b, second), (c, d, first)))
            if isinstance(one, ast.For | ast.While | ast.If):
                inside = _indented(second, one.body[-1].col_offset)
                yield Edit("indentation", ((c, d, inside),))


def _assigned(statements: list[ast.stmt]) -> list[str]:
    targets = (t for node in statements if isinstance(node, ast.Assign) for t in node.targets)
    return [target.id for target in targets if isinstance(target, ast.Name)]


def loops(code: EditableCode) -> Iterator[Edit]:
    """Move a line into a loop or out of it, or update a value that the loop leaves unchanged."""
    for _, body in _bodies(code):
        for index, loop in enumerate(body):
            if not isinstance(loop, ast.For | ast.While):
                continue
            (start, end, text), column = _lines_of(code, loop), loop.body[0].col_offset
            top, bottom, first = _lines_of(code, loop.body[0])
            for node in (node for node in body[:index] if isinstance(node, ast.Assign)):
                kept = _lines_of(code, node)
                yield Edit("outside-loop", (kept, (top, top, _indented(kept[2], column) + "\n")))
            if len(loop.body) > 1 and isinstance(loop.body[0], ast.Assign):
                moved = _indented(first, loop.col_offset) + "\n"
                yield Edit("inside-loop", ((start, start, moved), (top, bottom, "")))
            changed = _assigned(loop.body)
            unchanged = [name for name in _assigned(body[:index]) if name not in changed]
            for old, new in itertools.product(unchanged, changed):
                update = _indented(f"{old} = {new}", column)
                yield Edit("not-updated", ((start, end, f"{text}\n{update}"),), old)


def repeated_tests(code: EditableCode) -> Iterator[Edit]:
    for node in ast.walk(code.tree):
        if isinstance(node, ast.If) and all(
            isinstance(n, ast.Assign | ast.AugAssign) for n in node.body
        ):
            start, end, text = _lines_of(code, node)
            looped = re.sub(r"(?m)^(\s*)(el)?if\b", r"\1while", text)
            yield Edit("once", ((start, end, looped),), pattern="while")


def extra_lines(code: EditableCode) -> Iterator[Edit]:
    for _, body in _bodies(code):
        for node in body if len(body) > 1 else ():
            if isinstance(node, ast.Assign | ast.AugAssign | ast.Break | ast.Continue):
                start, end, _ = _lines_of(code, node)
                yield Edit("extra-line", ((start, end, _indented("pass", node.col_offset)),))
