"""`help` shows each public signature as it is written."""

import ast
import inspect
import typing

import pytest

import autograder.checks
import autograder.diagrams
import autograder.kinds
import gravkit
import gravkit.constants
import gravkit.plot

PACKAGES = [gravkit, autograder.checks, autograder.kinds]
MODULES = [gravkit.constants, gravkit.plot, autograder.diagrams]


def public(module):
    if module in PACKAGES:
        members = [getattr(module, name) for name in module.__all__]
    else:
        members = [m for m in vars(module).values() if inspect.getmodule(m) is module]
    return [
        member
        for member in members
        if callable(member)
        and not member.__name__.startswith("_")
        and member not in (gravkit.TooNearTheSunError, autograder.kinds.Kind)
    ]


def written(member):
    """The annotations in the source of a function, or of a class's fields or `__init__`."""
    (node,) = ast.parse(inspect.getsource(member)).body
    node = next((n for n in node.body if getattr(n, "name", "") == "__init__"), node)
    if isinstance(node, ast.ClassDef):
        found = {n.target.id: n.annotation for n in node.body if isinstance(n, ast.AnnAssign)}
    else:
        found = {n.arg: n.annotation for n in ast.walk(node.args) if isinstance(n, ast.arg)}
        found["return"] = node.returns
    return {name: ast.unparse(annotation) for name, annotation in found.items() if annotation}


@pytest.mark.parametrize("module", PACKAGES + MODULES, ids=lambda module: module.__name__)
def test_every_public_signature_reads_as_it_is_written(module):
    assert public(module)
    for member in public(module):
        signature, source = inspect.signature(member), written(member)
        shown = {name: parameter.annotation for name, parameter in signature.parameters.items()}
        if inspect.isfunction(member):
            shown["return"] = signature.return_annotation
        for name, annotation in shown.items():
            text = inspect.formatannotation(annotation)
            if module.__name__.startswith("autograder"):
                text = text.strip("'").replace("collections.abc.", "").replace("typing.", "")
                text = "Point" if (text, source[name]) == ("Any", "Point") else text
            assert text == source[name], member
        typing.get_type_hints(member)  # raises if a tool could not find the type behind a name
