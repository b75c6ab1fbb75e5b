"""The marking page's application. Each marker reaches it under a secret token of their own."""

import hmac
import re
from collections.abc import Callable, Mapping
from urllib.parse import urlsplit

from flask import Flask, Response, abort, g, request
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException

from autograder.errors import UserError
from autograder.gradebook import Gradebook
from autograder.gradebook.team import TeamBook
from autograder.reports.marking_routes import marking_routes

_LOCAL_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")  # any port, for a tunnel
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def marking_app(
    book: Gradebook,
    links: Mapping[str, str],
    on_change: Callable[[], None],
    *,
    public_url: str = "",
    any_host: bool = False,
) -> Flask:
    """`links` gives each marker's name by their token.

    `public_url` is where a proxy offers the page. With `any_host`, markers may know this machine
    by any name.
    """
    public = urlsplit(public_url.lower())
    app = Flask(__name__, static_url_path="/<token>/static")
    app.config["MAX_CONTENT_LENGTH"] = 1_000_000
    app.register_blueprint(marking_routes(TeamBook(book), on_change), url_prefix="/<token>")

    @app.before_request
    def admit() -> None:
        given = request.path.split("/")[1].encode()
        token = next((t for t in links if hmac.compare_digest(given, t.encode())), None)
        if token is None:
            abort(403, "This link is not in use. Open the one that `gravgrade review` printed.")
        g.marker = links[token]
        (request.view_args or {}).pop("token", None)
        own = [f"http://{request.host}", f"{public.scheme}://{public.netloc}"]
        foreign = request.headers.get("Origin", own[0]) not in own or (
            request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
            and request.endpoint != "marking.page"
        )
        is_ours = any_host or _LOCAL_HOST.fullmatch(request.host)
        if foreign or not (is_ours or (public_url and request.host.lower() == public.netloc)):
            abort(
                403,
                "Only the marking page itself may ask for this. Behind a proxy, give its address "
                "to `gravgrade review` as --url.",
            )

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
