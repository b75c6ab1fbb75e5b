"""Looks for an assignment's answers, seed and hidden inputs in its own handout."""

import re

from autograder.authoring.assemble import BuiltAssignment
from autograder.errors import UserError
from autograder.grading.bundle import LIBRARY

_TELLING = 16  # a shorter expression, such as `n > -2`, may fairly turn up in the prose
_FLOAT = re.compile(r"\d+\.\d+(?:e[+-]?\d+)?|\d+e[+-]?\d+|\d{6,}")


def _squeezed(text: str) -> str:
    return "".join(text.split())


def check_no_leak(built: BuiltAssignment) -> None:
    source, master = built.source, built.source.master
    texts = {name: content.decode(errors="replace") for name, content in built.handout.items()}
    texts[f"{source.name}.ipynb"] = "\n".join(cell.source for cell in built.bundle.manifest.cells)
    texts["figures.py"] = source.figures
    texts.pop("selfcheck.py", None)  # the same for every course

    def refuse(name: str, found: str, what: str) -> UserError:
        text = f"{what} would reach students, in {name}. Take it out."
        for cell in master.cells:
            for offset, line in enumerate(cell.node.source.split("\n")):
                if found in line and line not in cell.secret and cell.block != "TESTS":
                    return master.error(cell, text, offset)
        return UserError(f"{source.folder}: {text}")

    imports = re.compile(
        rf"\b(?:import|from)\s+(?:[\w., ]+,\s*)?(?:{LIBRARY}|autograder)\b|['\"]{LIBRARY}['\".]"
    )
    hidden = [numbers for q in source.questions.values() for numbers in q.hidden_numbers()]
    for name, text in texts.items():
        if match := imports.search(text):
            raise refuse(name, match[0], f"`{match[0]}`")
        for seed in (source.course.seed, source.seed):
            if seed in text:
                raise refuse(name, seed, "the seed")
        numbers = {float(token): token for token in _FLOAT.findall(text)}
        for drawn in hidden:
            if drawn and drawn <= numbers.keys():
                raise refuse(name, numbers[min(drawn)], "a hidden input")
        for question in source.questions.values():
            if found := question.find_leak(text, is_prose=name.endswith(".ipynb")):
                raise refuse(name, found, f"the answer to {question.name}, `{found[:80]}`,")

    everything = _squeezed("\n".join(texts.values()))
    for cell in master.cells:
        lines = [
            s.partition(" # ")[0].strip() for s in cell.secret if not s.strip().startswith("#")
        ]
        lines = [_squeezed(line) for line in lines]
        bare = [s.removeprefix("return") if len(s) > _TELLING + 6 else s for s in lines]
        copied = sum(len(line) for line in bare if len(line) > 8 and line in everything)
        if 2 * copied > sum(map(len, bare)):
            text = "most of this solution also stands in the handout. Take it out there."
            master.complain(master.error(cell, text))
