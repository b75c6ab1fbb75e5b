"""The feedback page and the class report, and the templates that the marking page shares."""

import base64
import hashlib
import re
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from autograder.gradebook import Grade, Gradebook
from autograder.gradebook.grades import flag_groups
from autograder.gradebook.rubric import read_rubric
from autograder.model import Outline, Result
from autograder.reports import charts
from autograder.reports.class_statistics import ClassStatistics
from autograder.reports.code import coloured_lines
from autograder.text import counted

_HERE = Path(__file__).parent
_MOST_LINES = 200
_MOST_CHARACTERS = 50_000
_NUMBER = re.compile(r"^[#*_ ]*(?:Question|Problem|Exercise) (\d+(?:\.\d+)*[a-z]?)", re.MULTILINE)
_UNSEEN = re.compile(r"<!--.*?-->|!\[[^\]]*\]\([^)]*\)", re.DOTALL)  # comments and pictures
_LABEL = re.compile(r"\A\*\*Question [\w.]+(?: \(written\))?[.:]?\*\*[.:]?")


class _Style(NamedTuple):
    css: Markup
    hash: str  # lets the page's content security policy admit this style and no other


@cache
def _style(*names: str) -> _Style:
    css = "".join((_HERE / "static" / name).read_text(encoding="utf-8") for name in names)
    digest = base64.b64encode(hashlib.sha256(css.encode()).digest()).decode()
    return _Style(Markup(css), f"sha256-{digest}")


def _numbered_lines(source: str, marked: Collection[int]) -> Iterator[tuple[int, Markup]]:
    """Yield the lines of a cell. A very long cell is cut, but not above a marked line."""
    lines = coloured_lines(source[:_MOST_CHARACTERS])
    shown = lines[: max([_MOST_LINES, *marked])]
    yield from enumerate(shown, 1)
    if len(shown) < len(lines) or len(source) > _MOST_CHARACTERS:
        yield -1, Markup("… the rest of this cell is not shown")


def _points(value: float) -> str:
    return f"{round(value, 2) + 0.0:.10g}"


def _percent(fraction: float) -> str:
    return f"{max(0.0, min(1.0, fraction)):.0%}"


def _tone(points: float | None, possible: float) -> str:
    if points is None:
        return "open"
    return "good" if points >= possible - 1e-9 else "part" if points > 0 else "bad"


def _sentence(text: str) -> str:
    """Capitalise an opening word, but not a symbol or a name from the code."""
    first = text.partition(" ")[0].rstrip(",:")
    is_word = re.fullmatch(r"an?|at|in|no|on|[a-z][a-z-]{2,}", first)
    return text[0].upper() + text[1:] if is_word else text


def _message(text: str) -> Markup:
    """Escape the judge's words, and set what it quotes in backticks as code."""
    return Markup(re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(text))))


@cache
def inline(markdown: str) -> Markup:
    """Render an author's Markdown, with no paragraph around it."""
    from autograder.reports.prose import prose  # slow to import, and few courses need it

    return Markup(re.sub(r"</?p>", " ", prose(markdown)).strip())


@cache
def _prompt(markdown: str) -> Markup:
    """Render a question's prompt without the label that opens it, which the heading gives."""
    from autograder.reports.prose import prose

    return prose(_LABEL.sub("", _UNSEEN.sub("", markdown).lstrip()))


def _numbers(outline: Outline) -> dict[str, str]:
    """Return each written question's number: the one that its prompt gives, or else its place."""
    numbers = {}
    for place, question in enumerate(outline.questions, 1):
        if question.marked_by_person:
            stated = _NUMBER.search(question.prompt)
            numbers[question.name] = stated[1] if stated else str(place)
    return numbers


templates = Environment(
    loader=FileSystemLoader([_HERE / "templates", _HERE.parent / "kinds"]),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)


def view(kind: str) -> Any:
    """Return the macros that show a kind of question."""
    return templates.select_template([f"{kind}.html", "default.html"]).module


templates.filters.update(
    inline=inline,
    points=_points,
    prompt=_prompt,
    percent=_percent,
    sentence=_sentence,
    counted=counted,
    message=_message,
)
templates.globals.update(
    chart=charts.chart,
    route_map=charts.route_map,
    map_size=charts.MAP_SIZE,
    frame=(charts.LEFT, charts.RIGHT, charts.TOP, charts.BOTTOM),
    numbered_lines=_numbered_lines,
    tone=_tone,
    view=view,
)


def load_templates(outline: Outline) -> None:
    """Compile the templates and render the prompts, which the first pages would wait for."""
    for name in ("feedback.html", "report.html"):
        templates.get_template(name)
    for question in outline.questions:
        view(question.kind)
        if question.marked_by_person:
            _prompt(question.prompt)


def feedback_page(
    outline: Outline, grade: Grade, result: Result, *, whole_rubric: bool = False
) -> str:
    """With `whole_rubric`, a marked answer also shows the items that it was not given."""
    return templates.get_template("feedback.html").render(
        style=_style("page.css"),
        title=outline.title,
        term=outline.term,
        threshold=outline.score_threshold,
        grade=grade,
        asked={question.name: question for question in outline.questions},
        numbers=_numbers(outline),
        rubrics={q.name: read_rubric(q.rubric, q.points) for q in outline.questions},
        whole_rubric=whole_rubric,
        judged={question.name: question for question in result.questions},
        answers={answer.name: answer for answer in result.answers},
    )


def report_page(book: Gradebook, stats: ClassStatistics, feedback: dict[str, Path]) -> str:
    pairs, more_pairs = stats.similarity.pairs(lambda student: book.result(student).own_code)
    return templates.get_template("report.html").render(
        style=_style("page.css", "report.css"),
        outline=book.outline,
        run=book.run,
        notes=book.notes,
        stats=stats,
        rescued=sorted(stats.rescued.items(), key=lambda item: -len(item[1])),
        flags=flag_groups(stats.flagged),
        feedback=feedback,
        pairs=pairs,
        more_pairs=more_pairs,
    )
