"""An estimate of the minutes that an assignment's core takes. docs/syllabus.md gives the method."""

import ast
import re

WORDS_A_MINUTE = 100
MINUTES = {"prediction": 2, "choice": 3, "value": 15, "figure": 15}
MINUTES |= {"broken": 20, "open_task": 25}
FOR_A_STEP, FOR_A_FUNCTION, FOR_A_STATEMENT, FOR_A_WRITTEN_POINT = 6, 10, 2, 5


def sort_of(source, name):
    """A question's kind, with predictions and broken programs apart."""
    told = source.questions[name].for_notebook()
    return next((sort for sort in ("prediction", "broken") if sort in told), source.kinds[name])


def core_cells(source):
    """The master's cells, less the sections whose heading starts with "Optional"."""
    is_optional = False
    for cell in source.master.cells:
        is_prose = cell.node.cell_type == "markdown"
        for part in re.split(r"(?m)^(?=## )", cell.node.source) if is_prose else [cell.node.source]:
            if is_prose and part.startswith("## "):
                is_optional = part.startswith("## Optional")
            if not is_optional:
                yield cell, part


def _for_question(source, name):
    sort = sort_of(source, name)
    if sort == "expression":
        return FOR_A_STEP * len(source.questions[name].variables)
    if sort == "written":
        return FOR_A_WRITTEN_POINT * source.master.questions[name]["points"]
    if sort != "function":
        return MINUTES[sort]
    statements = 0
    for cell in source.master.block(name).solution_code:
        lines = cell.source.split("\n")
        nodes = [node for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.stmt)]
        statements += sum(lines[node.lineno - 1] in cell.secret for node in nodes)
    return FOR_A_FUNCTION + FOR_A_STATEMENT * statements


def core_minutes(source):
    """Minutes, by what they are spent on."""
    shown = [(cell, text) for cell, text in core_cells(source) if cell.block != "SOLUTION"]
    prose = " ".join(text for cell, text in shown if cell.node.cell_type == "markdown")
    pictures = sum(len(re.findall(r"\(diagram:|grader\.show\(", text)) for _, text in shown)
    core = [name for name in source.questions if not source.master.is_optional(name)]
    options = [
        o for name in core for o in getattr(source.questions[name].declaration, "options", ())
    ]
    words = re.sub(r"!\[[^\]]*\]", "", prose).split()
    words += [word for o in options for word in f"{o.text} {o.reply * o.right}".split()]
    spent = {"reading": round(len(words) / WORDS_A_MINUTE), "pictures": pictures}
    return spent | {name: _for_question(source, name) for name in core}
