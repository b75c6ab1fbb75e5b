"""The rules of the grading environment, and the signs of code that depends on another one."""

import ast
import importlib.metadata
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Rules:
    """What grading accepts. The build writes a course's own values into each handout."""

    python: tuple[int, int] = (3, 10)
    packages: tuple[str, ...] = ()  # the names of distributions, besides those always there
    call_seconds: float = 10
    cell_seconds: float = 30


RULES = Rules()
ALWAYS_THERE = ("numpy", "scipy", "matplotlib", "IPython")
_STOOD_IN_FOR = ("otter", "selfcheck")
_NOT_IN_SANDBOX = ("subprocess", "multiprocessing", "socket", "urllib")
# Names that recent releases have removed, with what to use. From the projects' release notes.
_REMOVED = {
    "numpy": {
        "trapz": "trapezoid", "in1d": "isin", "row_stack": "vstack", "product": "prod",
        "cumproduct": "cumprod", "alltrue": "all", "sometrue": "any", "round_": "round",
        "float_": "float64", "Inf": "inf", "Infinity": "inf", "infty": "inf", "NaN": "nan",
        "asfarray": "asarray", "mat": "asmatrix", "math": "", "float": "", "int": "", "ptp": "ptp",
    },
    "scipy": {
        "trapz": "integrate.trapezoid", "simps": "integrate.simpson", "romberg": "integrate.quad",
        "cumtrapz": "integrate.cumulative_trapezoid", "quadrature": "integrate.quad",
        "derivative": "differentiate.derivative", "sph_harm": "special.sph_harm_y",
    },
    "matplotlib": {"get_cmap": "colormaps"},
}  # fmt: skip
_ADDED = {"cbrt": (3, 11), "exp2": (3, 11), "sumprod": (3, 12), "batched": (3, 12), "fma": (3, 13)}
_NO_SUCH_NAME = re.compile(
    r"(?:module )?'(?P<module>\w+)[\w.]*' (?:object )?has no attribute '(?P<name>\w+)'"
    r"|cannot import name '(?P<imported>\w+)' from '(?P<source>\w+)"
)
_SAYS_REMOVED = re.compile(
    r"(was|been|is) (removed|deprecated)|deprecated alias|no longer supported"
)
ONE_ELEMENT_ARRAY = "only 0-dimensional arrays can be converted"
_NEWER_SYNTAX = re.compile(
    # In an f-string's braces: the string's own quotation mark, or a backslash.
    r"""(?<!\w)[rR]?[fF][rR]?(['"])(?!\1)(?:(?!\1).){0,300}\{(?:(?!\1)[^{}\n]){0,300}"""
    r"""(?:\1(?:(?!\1).){0,300}\1|\\)[^{}\n]{0,300}\}"""
    r"|^\s*(?:def|class) \w+\[|^type \w+(?:\[.*\])? *=",
    re.MULTILINE,
)


def version_problem(exception: str, message: str) -> tuple[str, str] | None:
    """If an error comes from another version of a library, return its subject and some advice."""
    if exception == "TypeError" and ONE_ELEMENT_ARRAY in message:
        return "float-of-array", (
            "Since numpy 2.4, an array of one number cannot stand in for that number, as in "
            "`float(fsolve(...))`. Take the number out with `[0]`."
        )
    if exception not in ("AttributeError", "ImportError", "TypeError", "NotImplementedError"):
        return None
    if found := _NO_SUCH_NAME.search(message):
        module, name = found["module"] or found["source"], found["name"] or found["imported"]
        if module in ("math", "itertools") and name in _ADDED:
            return name, f"`{module}.{name}` needs Python {_dotted(_ADDED[name])} or later."
        if (instead := _REMOVED.get(module, {}).get(name)) is not None:
            advice = f" Use `{module}.{instead}`." if instead else ""
            return name, f"`{name}` is gone from recent releases of {module}.{advice}"
    if _SAYS_REMOVED.search(message):
        return "removed", "It uses something that a recent release of a library has removed."
    return None


def has_newer_syntax(source: str) -> bool:
    """Return whether code seems to use syntax that came with Python 3.12."""
    return bool(_NEWER_SYNTAX.search(source))


def _dotted(version: tuple[int, int]) -> str:
    return f"{version[0]}.{version[1]}"


def _canonical(distribution: str) -> str:
    return re.sub(r"[-_.]+", "-", distribution).lower()


def is_provided(module: str, packages: tuple[str, ...]) -> bool:
    """Return whether a top-level module comes with Python, or with these distributions."""
    accepted = {_canonical(name) for name in (*ALWAYS_THERE, *packages)}
    if (
        module in sys.stdlib_module_names
        or module in _STOOD_IN_FOR
        or _canonical(module) in accepted
    ):
        return True
    pending = list(accepted)
    while pending:  # what they depend on is installed with them
        try:
            needs = importlib.metadata.requires(pending.pop()) or []
        except importlib.metadata.PackageNotFoundError:
            continue
        names = {_canonical(re.split(r"[^\w.-]", need)[0]) for need in needs if "extra" not in need}
        pending += names - accepted
        accepted |= names
    owners = importlib.metadata.packages_distributions().get(module, [])
    return any(_canonical(owner) in accepted for owner in owners)


def imported_modules(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def warnings_about(source: str, folder: Path, seen: frozenset[str] = frozenset()) -> Iterator[str]:
    """Yield what grading would not accept in this code, or in the student's modules it uses."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return
    try:
        ast.parse(source, feature_version=RULES.python)
        too_new = RULES.python < (3, 12) <= sys.version_info and has_newer_syntax(source)
    except SyntaxError:
        too_new = True
    python = _dotted(RULES.python)
    if too_new:
        yield (
            f"Its syntax is too new for Python {python}, which may grade it. Inside an f-string's "
            "braces, use the other kind of quotation mark, and no backslash."
        )
    for name, version in _ADDED.items():
        used = re.search(rf"\b(math|itertools)(\.| import .*\b){name}\b", source)
        if used and version > RULES.python:
            yield f"`{used[1]}.{name}` is not in Python {python}, which may grade it."
    for name in re.findall(r"\b(?:np|numpy)\.(\w+)", source):
        problem = version_problem("AttributeError", f"module 'numpy' has no attribute '{name}'")
        if problem and name != "ptp":
            yield problem[1]
    for module in sorted(set(imported_modules(tree)) - seen):
        if (own := folder / f"{module}.py").is_file() and module not in _STOOD_IN_FOR:
            yield f"It needs your file {own.name}. Hand in the zip that `grader.export()` makes."
            text = own.read_text(encoding="utf-8", errors="replace")
            yield from warnings_about(text, folder, seen | {module})
        elif module in _NOT_IN_SANDBOX:
            yield f"It imports {module}, but grading allows no other programs and no network."
        elif not (folder / module).is_dir() and not is_provided(module, RULES.packages):
            have = ", ".join([*ALWAYS_THERE[:3], *RULES.packages])
            yield f"It imports {module}, which grading may not have. You can rely on {have}."
