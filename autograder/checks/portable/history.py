"""Finds the code that an answer depends on, among the cells that the student has run."""

import ast
from collections.abc import Container, Iterable


def _sets_and_reads(node: ast.stmt) -> tuple[set[str], set[str]]:
    names = [part for part in ast.walk(node) if isinstance(part, ast.Name)]
    reads = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}, reads - {name.id for name in names if isinstance(name.ctx, ast.Store)}
    aliases = [part for part in ast.walk(node) if isinstance(part, ast.alias)]
    sets = {alias.asname or alias.name.partition(".")[0] for alias in aliases}
    return sets | {name.id for name in names if isinstance(name.ctx, ast.Store)}, reads


def code_behind(
    answers: Iterable[str], cells: Iterable[str], stop_at: Container[str] = ()
) -> list[tuple[int, str]]:
    """Return the latest statements that set these names, and those that set what they read.

    Each comes with the index of its cell, in the order of running.
    """
    latest: dict[str, tuple[tuple[int, int, str], set[str]]] = {}
    for index, cell in enumerate(cells):
        try:
            statements = ast.parse(cell).body
        except (SyntaxError, ValueError):
            continue
        for node in statements:
            sets, reads = _sets_and_reads(node)
            decorators = getattr(node, "decorator_list", [])
            first = min(part.lineno for part in [node, *decorators])
            text = "\n".join(cell.split("\n")[first - 1 : node.end_lineno])
            for one in sets:
                # Of `import numpy, sympy`, an answer needs only what it uses.
                own = text
                if isinstance(node, ast.Import):
                    kept = [a for a in node.names if one in (a.asname, a.name.partition(".")[0])]
                    own = ast.unparse(ast.Import(kept))
                latest[text if one == "*" else one] = (index, first, own), reads
    stars = [key for key in latest if not key.isidentifier()]
    found: dict[str, tuple[int, int, str]] = {}
    pending = [*stars, *answers]
    while pending:
        if (one := pending.pop()) in latest and one not in found and one not in stop_at:
            found[one] = latest[one][0]
            pending += sorted(latest[one][1])
    return [(index, text) for index, _, text in sorted(set(found.values()))]
