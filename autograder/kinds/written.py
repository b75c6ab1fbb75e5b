"""A written answer, which a person marks against a rubric."""

import base64
from collections.abc import Mapping

from autograder.checks.answer_key import DeclarationError
from autograder.intake.alignment import AlignedNotebook
from autograder.kinds.base import Kind, QuestionBlock, require
from autograder.model import Answer

LONGEST_TEXT = 100_000


class WrittenQuestion(Kind):
    marked_by_person = True

    def accepts(self, block: QuestionBlock) -> bool:
        return bool(block.settings.get("manual"))

    def validate(self, block: QuestionBlock) -> None:
        require(self.declaration is None, "the master makes this a written question. Remove it.")
        points = block.settings.get("points")
        if not (isinstance(points, int | float) and points > 0):
            text = "a written question needs its `points:`, as a number."
            raise DeclarationError(text, "QUESTION")
        if block.has_tests:
            raise DeclarationError("a written question cannot have tests.", "TESTS")

    def caption(self, points: str) -> str:
        return f"{points}, marked by a person."

    def marking_guide(self, block: QuestionBlock) -> dict[str, str]:
        answer, _, rubric = block.solution_text.partition("**Rubric**")
        return {"prompt": block.prompt, "model_answer": answer.strip(), "rubric": rubric.strip()}

    def worthless_answers(self) -> dict[str, str]:
        return {}

    def figure_cells(self, notebook: AlignedNotebook) -> list[int]:
        return [i for i, name in enumerate(notebook.questions) if name == self.name]

    def collect(
        self, notebook: AlignedNotebook, figures: Mapping[int, tuple[bytes, ...]]
    ) -> Answer:
        """Take what the student put between the prompt and the next given cell."""
        inside = self.figure_cells(notebook)
        if text := _own_text(notebook, inside):
            pictures = [
                base64.b64encode(png).decode() for i in inside for png in figures.get(i, ())
            ]
            return Answer(name=self.name, text=text, figures=pictures)
        # An answer that seems to be missing may be anywhere, so a person gets all of the prose.
        taken = notebook.handout.outline.for_markers if inside else []
        cells = zip(notebook.notebook.cells, notebook.questions, strict=True)
        prose = [i for i, (c, name) in enumerate(cells) if c.kind != "code" and name not in taken]
        text = _own_text(notebook, prose)
        return Answer(name=self.name, text=text, found=bool(inside) and not text)


def _own_text(notebook: AlignedNotebook, positions: list[int]) -> str:
    parts = []
    for cell in (notebook.notebook.cells[i] for i in positions if notebook.is_own[i]):
        text = f"~~~~python\n{cell.source}\n~~~~" if cell.kind == "code" else cell.source
        for given in notebook.handout.issued:  # an answer may be typed into the prompt's own cell
            if given.kind == "markdown" and given.question:
                text = text.replace(given.source.strip(), "")
        parts.append(text.strip())
    return "\n\n".join(filter(None, parts))[:LONGEST_TEXT]


KIND = WrittenQuestion
