"""The marking page's routes. All of them lie under a secret token, for this page alone."""

import hmac
import re
import secrets
from collections.abc import Callable
from typing import Any

from flask import Blueprint, Flask, Response, abort, request
from pydantic import BaseModel, ValidationError
from werkzeug.exceptions import HTTPException

from autograder.errors import UserError
from autograder.gradebook import Grade, Gradebook, Mark
from autograder.gradebook.records import digest
from autograder.intake.upload import file_in
from autograder.model import QuestionOutline
from autograder.reports.pages import templates, view
from autograder.reports.prose import prose

Json = dict[str, Any]

_LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")  # any port, for an SSH tunnel
# Any other file is saved as text, so that a double click cannot run it.
_SAFE_TO_OPEN = (
    *("pdf", "doc", "docx", "odt", "rtf", "pages", "pptx", "xlsx", "txt", "md", "tex", "ipynb"),
    *("png", "jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "heic", "zip", "7z", "rar", "mp4"),
)
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class _Edit(BaseModel):
    points: float | None
    text: str
    seen: str = ""  # the digest of the answer on the marker's screen


def marking_app(book: Gradebook, token: str, on_change: Callable[[], None]) -> Flask:
    app = Flask(__name__, static_url_path=f"/{token}/static")
    app.config["MAX_CONTENT_LENGTH"] = 1_000_000
    app.register_blueprint(_routes(book, on_change), url_prefix=f"/{token}")

    @app.before_request
    def admit() -> None:
        if not hmac.compare_digest(request.path.split("/")[1].encode(), token.encode()):
            abort(403, "Open the address that `gravgrade review` printed; it is new each time.")
        own = f"http://{request.host}"
        foreign = request.headers.get("Origin", own) != own or (
            request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
            and request.endpoint != "marking.page"
        )
        if foreign or not _LOCAL_HOST.fullmatch(request.host):
            abort(403, "Only the marking page itself, on this machine, may ask for this.")

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    def refuse(error: Exception) -> Response:
        if isinstance(error, HTTPException):
            return Response(error.description, error.code, mimetype="text/plain")
        return Response(str(error), 400, mimetype="text/plain")

    for kind in (HTTPException, UserError, ValidationError):
        app.register_error_handler(kind, refuse)
    return app


def _routes(book: Gradebook, on_change: Callable[[], None]) -> Blueprint:
    routes = Blueprint("marking", __name__)
    salt = secrets.token_hex()
    students: dict[str, str] = {}  # by the handle that the page knows them by

    def question_named(name: str) -> QuestionOutline:
        question = next((q for q in book.outline.questions if q.name == name), None)
        return question or abort(404, "This question is no longer there. Reload the page.")

    def student_of(handle: str) -> str:
        return students.get(handle) or abort(404, "This answer is unknown. Reload the page.")

    def entry(grade: Grade, question: str) -> Json:
        handle = digest(salt, grade.student)
        students[handle] = grade.student
        mark = grade.marks[question]
        found = {"id": handle, "points": mark.points, "state": _state(mark)}
        if "names" in request.args:
            found["name"] = grade.student
            if grade.name:
                found["name"] = f"{grade.name} ({grade.student})"
        return found

    def comments(question: str) -> list[Json]:
        return [comment.model_dump() for comment in book.comments(question)]

    @routes.get("/")
    def page() -> str:
        grades = book.grades()
        questions = sorted(book.outline.questions, key=lambda q: not q.marked_by_person)
        waiting = (q for q in questions if any(s.marks[q.name].unmarked for s in grades))
        return templates.get_template("marking.html").render(
            title=book.outline.title, questions=questions, first=next(waiting, None)
        )

    @routes.get("/questions/<name>")
    def across_the_class(name: str) -> Json:
        def order(grade: Grade) -> tuple[bool, bool, str]:
            """Work to read comes first, shuffled the same way in every sitting."""
            empty = question.marked_by_person and not grade.marks[name].answered
            return grade.status != "graded", empty, digest(name, grade.student)

        grades, question = book.grades(), question_named(name)
        return {
            "name": name,
            "possible": question.points,
            "guide": view(question.kind).guide(question, prose),
            "comments": comments(name),
            "entries": [entry(grade, name) for grade in sorted(grades, key=order)],
        }

    @routes.get("/questions/<name>/answers/<handle>")
    def answer(name: str, handle: str) -> Json:
        # The grade is read first: if a run replaces the answer in between, its mark is flagged.
        grade = book.grade(student_of(handle))
        result, mark = book.result(grade.student), grade.marks[question_named(name).name]
        shown = {
            "reason": grade.reason,
            "flags": [str(f) for f in grade.flags if name in f.questions and not mark.changed],
            "files": result.files,
            "question": next((q.model_dump() for q in result.questions if q.name == name), None),
            "answer": next((a.model_dump() for a in result.answers if a.name == name), None),
        }
        if "names" not in request.args and (names := _names(grade)):
            shown = _masked(shown, names)
        html = templates.get_template("work.html").render(
            shown, status=grade.status, mark=mark, prose=prose, handle=handle
        )
        return {"work": html, "entry": entry(grade, name), **_form(mark)}

    @routes.get("/files/<handle>/<int:index>")
    def file(handle: str, index: int) -> Response:
        """Send a student's file to be saved. The browser is never asked to show it."""
        student = student_of(handle)
        paths = book.result(student).files[index : index + 1]
        data = file_in(book.upload(student) or {}, paths[0]) if paths else None
        if data is None:
            abort(404, "This file is no longer there. Reload the page.")
        ending = paths[0].rpartition(".")[2].lower()
        name = f"file-{index + 1}.{ending}" + ("" if ending in _SAFE_TO_OPEN else ".txt")
        name = re.sub(r"[^a-z0-9.-]", "_", name)[-40:]
        kind = "application/pdf" if ending == "pdf" else "application/octet-stream"
        return Response(
            data, mimetype=kind, headers={"Content-Disposition": f"attachment; filename={name}"}
        )

    @routes.put("/questions/<name>/answers/<handle>")
    def decide(name: str, handle: str) -> Json:
        edit, student = _Edit.model_validate(request.get_json()), student_of(handle)
        mark = book.grade(student).marks[question_named(name).name]
        if not _overrides(mark):
            grade = book.set_mark(student, name, edit.points, edit.text, seen=edit.seen)
        elif edit.points is None:
            grade = book.clear_override(student, name)
        else:
            grade = book.set_override(student, name, edit.points, edit.text)
        on_change()
        return entry(grade, name)

    @routes.post("/questions/<name>/comments")
    def keep_comment(name: str) -> list[Json]:
        edit = _Edit.model_validate(request.get_json())
        book.add_comment(name, edit.text, edit.points)
        return comments(name)

    @routes.delete("/questions/<name>/comments/<int:comment>")
    def drop_comment(name: str, comment: int) -> list[Json]:
        book.delete_comment(comment)
        return comments(name)

    return routes


def _overrides(mark: Mark) -> bool:
    return not mark.marked_by_person or bool(mark.override_reason)


def _state(mark: Mark) -> str:
    if mark.changed:
        return "changed"
    return "waiting" if mark.unmarked else "overridden" if mark.override_reason else "settled"


def _form(mark: Mark) -> Json:
    if _overrides(mark):
        points = mark.points if mark.override_reason else None
        return {"override": True, "points": points, "text": mark.override_reason, "seen": ""}
    seen = mark.answer_digest
    return {"override": False, "points": mark.points, "text": mark.comment, "seen": seen}


def _names(grade: Grade) -> re.Pattern[str] | None:
    """Return a pattern for a student's names and ids. A short id may be part of the answer."""
    who = grade.identity
    known = {who.student, who.name, grade.filename, *who.aliases}
    if who.listed:
        known |= {who.listed.id, who.listed.name, *who.listed.aliases}
    known |= {" ".join(reversed(name.split(","))) for name in known}  # "Family, Given"
    telling = [text for text in known if len(text.strip()) >= (6 if text.isdigit() else 4)]
    telling.sort(key=len, reverse=True)
    either = "|".join(r"\s+".join(map(re.escape, text.split())) for text in telling)
    return re.compile(rf"(?<![\w\\])(?:{either})(?!\w)", re.IGNORECASE) if either else None


def _masked(value: Any, names: re.Pattern[str]) -> Any:
    if isinstance(value, dict):
        return {k: v if k == "figures" else _masked(v, names) for k, v in value.items()}
    if isinstance(value, list):
        return [_masked(item, names) for item in value]
    return names.sub("[name hidden]", value) if isinstance(value, str) else value
