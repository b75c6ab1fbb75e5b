"""Reads a master, and finds its mistakes while their line numbers are still known."""

import ast
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from autograder.authoring.libraries import jupytext, notebooks
from autograder.authoring.otter_adapter import split_fenced_cells
from autograder.errors import UserError
from autograder.grading.otter_files import read_settings
from autograder.intake.code import parse
from autograder.kinds.base import QuestionBlock, SolutionCell

_BOUNDARY = re.compile(r"#\s+(BEGIN|END)\s+(QUESTION|SOLUTION|PROMPT|TESTS)\s*$", re.IGNORECASE)
QUESTION_SETTINGS = ("name", "manual", "points", "check_cell", "all_or_nothing")
_IGNORED = re.compile(r"(## *ignore *##|# *ignore)", re.IGNORECASE)  # otter leaves these out
_CONFIG = re.compile(r"#\s+ASSIGNMENT\s+CONFIG", re.IGNORECASE)
_LOOKS_LIKE_MARKER = re.compile(r"#\s*((?i:begin|end)[\s_]*(?i:sol)|SOLUT)")
_ONE_LINE = re.compile(r"# ?SOLUTION$|# SOLUTION NO PROMPT$")
_IN_PROSE = re.compile(r"<<\s*([A-Za-z_]\w*)(?::([^<>\n]*))?\s*>>")
_IN_CODE = re.compile(rf"^(\s*\w+\s*=\s*)[^#]*?\s*#\s*{_IN_PROSE.pattern}[ \t]*(.*)$")


@dataclass
class MasterCell:
    node: Any
    place: str  # "line" for a text master, "cell N, line" for a notebook
    line: int
    question: str = ""
    block: str = ""  # the innermost block that holds the cell, or that it opens or closes
    boundary: str = ""  # "BEGIN" or "END"
    secret: list[str] = field(default_factory=list)  # the lines that students must not see


@dataclass
class Master:
    path: Path
    cells: list[MasterCell] = field(default_factory=list)
    config: dict[str, Any] = field(default_factory=dict)
    questions: dict[str, dict[str, Any]] = field(default_factory=dict)
    is_stock: bool = True  # whether it is marked as in stock otter, with our rules as warnings
    has_doctests: bool = False
    warnings: list[str] = field(default_factory=list)

    def complain(self, error: UserError) -> None:
        """Report a rule of ours that is broken. Stock otter does not have it."""
        if not self.is_stock:
            raise error
        self.warnings += [] if str(error) in self.warnings else [str(error)]

    def error(self, cell: MasterCell, text: str, offset: int = 0) -> UserError:
        question = f" (question {cell.question})" if cell.question else ""
        return UserError(f"{self.path}, {cell.place} {cell.line + offset}{question}: {text}")

    def cells_of(self, question: str, block: str) -> list[MasterCell]:
        found = [c for c in self.cells if c.question == question and c.block == block]
        return [cell for cell in found if not cell.boundary]

    def is_optional(self, question: str) -> bool:
        return bool(self.questions[question].get("optional"))

    def opening(self, question: str) -> MasterCell:
        return next(cell for cell in self.cells if cell.question == question)

    def block(self, question: str) -> QuestionBlock:
        def prose(block: str) -> str:
            nodes = [cell.node for cell in self.cells_of(question, block)]
            return "\n\n".join(node.source for node in nodes if node.cell_type == "markdown")

        code = [
            SolutionCell(cell.node.source, cell.secret, cell.place, cell.line)
            for cell in self.cells_of(question, "SOLUTION")
            if cell.node.cell_type == "code"
        ]
        has_tests = bool(self.cells_of(question, "TESTS"))
        settings = self.questions[question]
        return QuestionBlock(
            question, settings, prose("QUESTION"), prose("SOLUTION"), code, has_tests
        )


def find_master(folder: Path) -> Path:
    found = [p for p in (folder / f"{folder.name}{e}" for e in (".md", ".ipynb")) if p.is_file()]
    if not found and len(notebooks := list(folder.glob("*.ipynb"))) == 1:
        return notebooks[0]
    if len(found) != 1:
        problem = "two masters" if found else "no master"
        raise UserError(
            f"{folder} has {problem}. Keep one: {folder.name}.md or {folder.name}.ipynb."
        )
    return found[0]


def _read_cells(master: Master) -> list[MasterCell]:
    path = master.path
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        text = text.replace("\r\n", "\n")
        is_text = path.suffix == ".md"
        notebook = jupytext.reads(text, "md") if is_text else notebooks.reads(text, 4)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise UserError(f"{path}, line {line}: this is not UTF-8. Save it as UTF-8.") from None
    except Exception as error:
        raise UserError(f"{path} cannot be read as a notebook: {error}") from None

    if str(notebook.metadata.get("kernelspec", {}).get("language")).lower() == "r":
        read_settings({"lang": "r"}, str(path))
    cells, at = [], 0

    def locate(node: Any, number: int) -> MasterCell:
        if not is_text:
            return MasterCell(node, f"cell {number}, line", 1)
        found = max(text.find(node.source, at), at)
        return MasterCell(node, "line", text.count("\n", 0, found) + 1)

    for number, whole in enumerate(notebook.cells, 1):
        try:
            fenced = whole.cell_type == "markdown" and "```otter" in whole.source
            parts = split_fenced_cells(whole) if fenced else [whole]
        except Exception:
            message = "a ```otter block in this cell is never closed. End it with ```."
            raise master.error(locate(whole, number), message) from None
        for node in (p for p in parts if p.source.strip() and not _IGNORED.match(p.source)):
            node.source = node.source.strip("\n")
            cells.append(locate(node, number))
            found = text.find(node.source, at)
            at = found + len(node.source) if found >= 0 else at
    return cells


def _settings(master: Master, cell: MasterCell) -> dict[str, Any]:
    try:
        settings = yaml.safe_load(cell.node.source) or {}
    except yaml.MarkedYAMLError as error:
        offset = error.problem_mark.line if error.problem_mark else 0
        raise master.error(cell, f"this is not valid YAML: {error.problem}.", offset) from None
    if not isinstance(settings, dict):
        raise master.error(cell, "write each setting as `key: value`.")
    return settings


def _open_question(master: Master, cell: MasterCell) -> str:
    settings = _settings(master, cell)
    name = str(settings.get("name", ""))
    error = master.error(cell, "give this question a `name:` of its own, as a Python name.")
    if not re.fullmatch(r"\w[\w. -]*", name) or name in master.questions:
        raise error
    if not name.isidentifier():
        master.complain(error)
    if unknown := set(settings) - {*QUESTION_SETTINGS, "export", "optional"}:
        master.complain(
            master.error(cell, f"a question has no setting {min(map(str, unknown))!r}.")
        )
    if not isinstance(settings.get("optional", False), bool):
        raise master.error(cell, "write `optional: true`, or leave that line out.")
    master.questions[name] = settings
    return name


def _find_blocks(master: Master, cells: list[MasterCell]) -> None:
    stack: list[MasterCell] = []

    def unclosed() -> UserError:
        block = stack[-1].block
        text = f'this {block.lower()} block is never closed. Add "# END {block}" where it ends.'
        return master.error(stack[-1], text)

    for cell in cells:
        first = cell.node.source.split("\n")[0]
        raw = cell.node.cell_type == "raw"
        if stack:
            cell.question, cell.block = stack[-1].question, stack[-1].block
        if raw and _CONFIG.match(first):
            master.config = _settings(master, cell)
            continue
        if raw and (match := _BOUNDARY.match(first)):
            cell.boundary, cell.block = match[1].upper(), match[2].upper()
            if cell.boundary == "END":
                if cell.block not in [opened.block for opened in stack]:
                    raise master.error(cell, f'no "# BEGIN {cell.block}" comes before this.')
                if stack[-1].block != cell.block:
                    raise unclosed()
                stack.pop()
            elif len(stack) > (cell.block != "QUESTION"):
                raise unclosed()
            elif cell.block != "QUESTION" and not stack:
                raise master.error(cell, "this block is outside any question. Move it into one.")
            else:
                cell.question = cell.question or _open_question(master, cell)
                stack.append(cell)
        elif raw and first.startswith("#"):
            text = f"{first!r} is not one of otter's markers. Is it misspelt?"
            master.complain(master.error(cell, text))
        master.cells.append(cell)
    if stack:
        raise unclosed()


def _decide_style(master: Master, has_checks: bool) -> None:
    """Decide if the master is stock otter's: with no checks.py, or with otter's own tests."""
    tests = [c.node.source for c in master.cells if c.block == "TESTS" and not c.boundary]
    trees = [tree.body for source in tests if (tree := parse(source))]
    bodies = [[n for n in body if not _is_text(n)] for body in trees]
    are_functions = [bool(body) and isinstance(body[0], ast.FunctionDef) for body in bodies]
    # A doctest that only defines a function would pass whatever the student did.
    is_exception_based = any(f and len(b) == 1 for f, b in zip(are_functions, bodies, strict=True))
    section = master.config.get("tests")
    stated = section.get("ok_format") if isinstance(section, dict) else None
    if stated is None and has_checks and all(are_functions):
        is_exception_based = True
    master.has_doctests = not is_exception_based if stated is None else bool(stated)
    master.is_stock = not has_checks or (
        bool(tests) and (master.has_doctests or stated is not None)
    )
    for text in master.warnings[:1]:
        master.complain(UserError(text))


def _is_text(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _read_config_file(master: Master) -> None:
    name = master.config.pop("config_file", None)
    try:
        path = master.path.parent / str(name)
        master.config = {**(yaml.safe_load(path.read_bytes()) if name else {}), **master.config}
    except (OSError, TypeError, yaml.YAMLError):
        text = f"{master.path}: its `config_file`, {name}, is missing or holds no YAML settings."
        raise UserError(text) from None


def _find_secrets(master: Master, cell: MasterCell) -> None:
    """Note the solution's lines. Refuse a marker that otter would miss, and so publish."""
    lines = cell.node.source.split("\n")
    if cell.node.cell_type == "markdown" and cell.block == "SOLUTION":
        cell.secret = [] if "otter_include" in cell.node.metadata.get("tags", []) else lines
        return
    is_stripped = cell.block == "SOLUTION" or master.config.get("strip_solutions_from_all_cells")
    opened = None
    for offset, line in enumerate(lines):
        marker = line.strip()
        if cell.boundary or not _LOOKS_LIKE_MARKER.search(line):
            cell.secret += [line] if opened is not None else []
        elif not is_stripped or cell.node.cell_type != "code":
            text = (
                "this marker is not in a code cell of a solution block, so it would hide nothing."
            )
            text += " Wrap the cell in an otter solution block."
            master.complain(master.error(cell, text, offset))
        elif opened is None and marker in ("# BEGIN SOLUTION", "# BEGIN SOLUTION NO PROMPT"):
            opened = offset
        elif opened is not None and marker == "# END SOLUTION":
            opened = None
        elif opened is None and _ONE_LINE.search(marker):
            cell.secret.append(line.rpartition("#")[0])
        else:
            wanted = "# BEGIN SOLUTION" if opened is None else "# END SOLUTION"
            master.complain(master.error(cell, f'expected "{wanted}", alone on its line.', offset))
    if opened is not None:
        text = 'this solution is never closed. Add "# END SOLUTION" after its last line.'
        master.complain(master.error(cell, text, opened))
    if cell.block == "SOLUTION" and cell.node.cell_type == "code" and not cell.secret:
        text = 'students would see all of this cell. Put "# BEGIN SOLUTION" and "# END SOLUTION"'
        master.complain(master.error(cell, f"{text} around the answer."))


def _fill(master: Master, cell: MasterCell, scenario: dict[str, Any]) -> None:
    """Put this term's numbers in: `<<name>>` in prose, `x = 1  # <<name>>` in code."""
    lines = cell.node.source.split("\n")
    for offset, line in enumerate(lines):

        def value(name: str, style: str | None, offset: int = offset) -> str:
            try:
                found = scenario[name]
                return format(found, style or (".12g" if isinstance(found, float) else ""))
            except KeyError:
                text = f"`scenario` in checks.py gives no {name!r}. Add it there."
            except (TypeError, ValueError):
                text = f"{style!r} is not a format for {name}. Try `.3g`."
            raise master.error(cell, text, offset)

        if cell.node.cell_type == "code" and (match := _IN_CODE.match(line)):
            comment = f"  # {match[4]}" if match[4] else ""
            line = match[1] + value(match[2], match[3]) + comment
        lines[offset] = _IN_PROSE.sub(lambda m: value(m[1], m[2]), line)
    cell.node.source = "\n".join(lines)


def read_master(folder: Path, scenario: dict[str, Any]) -> Master:
    master = Master(find_master(folder))
    try:
        _find_blocks(master, _read_cells(master))
    except UserError as error:  # what was only a warning until now may be its cause
        raise UserError("\n".join([*master.warnings, str(error)])) from None
    _read_config_file(master)
    _decide_style(master, (folder / "checks.py").is_file())
    for cell in master.cells:
        if scenario or not master.is_stock:
            _fill(master, cell, scenario)
        _find_secrets(master, cell)
        if cell.node.cell_type == "code" and not re.search(r"^\s*[%!]", cell.node.source, re.M):
            try:
                ast.parse(cell.node.source)
            except SyntaxError as error:
                master.complain(master.error(cell, f"{error.msg}.", (error.lineno or 1) - 1))
    return master
