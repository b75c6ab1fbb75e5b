"""Small slips made on purpose in a solution, one at a time."""

import ast
import copy
from collections.abc import Iterator
from dataclasses import dataclass

_OPERATORS: dict[type, list[type]] = {
    ast.Add: [ast.Sub], ast.Sub: [ast.Add], ast.Mult: [ast.Div], ast.Div: [ast.Mult],
    ast.Pow: [ast.Mult], ast.FloorDiv: [ast.Mult], ast.Mod: [ast.Mult],
    ast.And: [ast.Or], ast.Or: [ast.And],
    ast.Lt: [ast.LtE, ast.Gt], ast.LtE: [ast.Lt, ast.Gt], ast.Eq: [ast.NotEq],
    ast.Gt: [ast.GtE, ast.Lt], ast.GtE: [ast.Gt, ast.Lt], ast.NotEq: [ast.Eq],
}  # fmt: skip
_FUNCTIONS = {"sin": "cos", "cos": "sin", "tan": "sin", "arcsin": "arccos", "arccos": "arcsin",
              "asin": "acos", "acos": "asin", "min": "max", "max": "min"}  # fmt: skip
_DROPPED = {"abs", "sqrt", "cbrt"}


@dataclass(frozen=True)
class Mutant:
    line: int
    change: str
    source: str


def _changed(node: ast.AST, **fields: object) -> ast.AST:
    new = copy.copy(node)
    for name, value in fields.items():
        setattr(new, name, value)
    return new


def _slips(node: ast.AST, params: list[str]) -> Iterator[ast.AST]:
    if isinstance(node, ast.BinOp | ast.AugAssign | ast.BoolOp):
        yield from (_changed(node, op=op()) for op in _OPERATORS.get(type(node.op), []))
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Sub | ast.Div):
            yield _changed(node, left=node.right, right=node.left)
    elif isinstance(node, ast.Compare):
        for i, old in enumerate(node.ops):
            for op in _OPERATORS.get(type(old), []):
                yield _changed(node, ops=[*node.ops[:i], op(), *node.ops[i + 1 :]])
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Not):
        yield node.operand
    elif isinstance(node, ast.Constant) and isinstance(node.value, bool):
        yield ast.Constant(not node.value)
    elif isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        yield ast.Constant(node.value + 1 if isinstance(node.value, int) else node.value * 2 or 1.0)
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in params:
        yield ast.Name(params[params.index(node.id) - 1], ast.Load())
    elif isinstance(node, ast.Call):
        called = getattr(node.func, "attr", getattr(node.func, "id", ""))
        if called in _FUNCTIONS:
            field = "attr" if isinstance(node.func, ast.Attribute) else "id"
            yield _changed(node, func=_changed(node.func, **{field: _FUNCTIONS[called]}))
        if called in _DROPPED and len(node.args) == 1:
            yield node.args[0]
        for i in range(len(node.args) - 1):
            args = [*node.args[:i], node.args[i + 1], node.args[i], *node.args[i + 2 :]]
            yield _changed(node, args=args)
    elif isinstance(node, ast.Return) and isinstance(node.value, ast.Tuple):
        yield _changed(node, value=_changed(node.value, elts=node.value.elts[::-1]))
    elif isinstance(node, ast.Return) and node.value and not isinstance(node.value, ast.Constant):
        yield _changed(node, value=ast.UnaryOp(ast.USub(), node.value))


def mutants(source: str, secret: list[str], params: list[str]) -> list[Mutant]:
    """Return each distinct slip on the lines of `source` that are among `secret`."""
    tree, lines = ast.parse(source), source.split("\n")
    hidden = tuple(line.rstrip() for line in secret if line.strip())
    seen, found = {ast.unparse(tree)}, []
    for parent in list(ast.walk(tree)):
        for name, value in list(ast.iter_fields(parent)):
            children = value if isinstance(value, list) else [value]
            for i, node in enumerate(children):
                line = getattr(node, "lineno", 0)
                if not line or not lines[line - 1].startswith(hidden):
                    continue
                for slip in _slips(node, params):
                    others = [*children[:i], slip, *children[i + 1 :]]
                    setattr(parent, name, others if isinstance(value, list) else slip)
                    text = ast.unparse(tree)
                    setattr(parent, name, value)
                    if text not in seen:
                        seen.add(text)
                        change = f"`{ast.unparse(node)}` -> `{ast.unparse(slip)}`"
                        found.append(Mutant(line, change, text))
    return found
