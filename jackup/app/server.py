"""The app's addresses. Pages are drawn here, and the browser's script only asks for them and shows them."""

import json
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from jackup.app.actions import ACTIONS, Done
from jackup.app.guard import Guard
from jackup.app.pages import PAGES, field_id, page_html
from jackup.app.runs import start_warming_up
from jackup.app.session import Session
from jackup.app.study.checking import as_a_sentence, plainly
from jackup.app.study.draft import StudyDraft
from jackup.app.study.uploads import check_upload, take_in
from jackup.errors import InputError

_MOST_ACTION_BYTES = 100_000


def serve(draft: StudyDraft, listener: socket.socket, token: str) -> None:
    start_warming_up()
    app = web_app(Session(draft), listener.getsockname()[1], token)
    server_of(app).run([listener])


def server_of(app: ASGIApp) -> uvicorn.Server:
    """It keeps no log of requests, which would hold the token."""
    settings: dict[str, Any] = {"access_log": False, "proxy_headers": False, "server_header": False}
    return uvicorn.Server(uvicorn.Config(app, lifespan="off", log_level="error", ws="none", **settings))


def web_app(session: Session, port: int, token: str) -> ASGIApp:
    app = Starlette(
        routes=[
            Mount("/static", StaticFiles(directory=Path(__file__).parent / "static")),
            Route("/status", _status),
            Route("/flips", _flips, methods=["POST"]),
            Route("/do/{action}", _do, methods=["POST"]),
            Route("/upload/{kind}", _upload, methods=["POST"]),
            Route("/download/{name}", _download),
            Route("/", _page),
            Route("/{page}", _page),
            Route("/{page}/{part}", _page),
        ],
        exception_handlers={InputError: _refused},
    )
    app.state.session = session
    return Guard(app, port, token)


def _session(request: Request) -> Session:
    return request.app.state.session


def _refused(request: Request, error: Exception) -> Response:
    message = _session(request).draft.folder.short(str(error))
    return PlainTextResponse(as_a_sentence(message), 400)


def _page(request: Request) -> Response:
    page, session = request.path_params.get("page", "farm"), _session(request)
    if page not in PAGES:
        return PlainTextResponse("There is no such page.", 404)
    with session.lock:
        session.refresh()
        return HTMLResponse(page_html(session, page, request.path_params.get("part", "")))


def _status(request: Request) -> Response:
    with (session := _session(request)).lock:
        session.refresh()
        status: dict[str, Any] = {"revision": session.revision}
        if (run := session.run) and session.is_running:
            status |= {"step": plainly(session.draft, run.step), "share": run.share}
        return JSONResponse(status)


def _flips(request: Request) -> Response:
    """The search can take seconds, so it leaves the session free for the next move of a slider."""
    with (session := _session(request)).lock:
        what_if = session.what_if
    if what_if:
        what_if.find_flips()
    return JSONResponse({})


def _download(request: Request) -> Response:
    with (session := _session(request)).lock:
        session.refresh()
        content = session.download(name := request.path_params["name"])
    headers = {"content-disposition": f'attachment; filename="{name}"'}
    return Response(content, media_type="application/octet-stream", headers=headers)


async def _do(request: Request) -> Response:
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _MOST_ACTION_BYTES:
            raise InputError("that is too long for a field.")
    try:
        action, asked = ACTIONS[request.path_params["action"]], json.loads(body or "{}")
        key, typed = (str(asked.get(name, "")).encode().decode() for name in ("key", "typed"))
    except (KeyError, ValueError, AttributeError, RecursionError):
        raise InputError("the app has no such action.") from None
    return await run_in_threadpool(_acting, _session(request), lambda session: action(session, key, typed))


async def _upload(request: Request) -> Response:
    kind, asked, size = request.path_params["kind"], request.query_params, 0
    name, stated = asked.get("name", ""), request.headers.get("content-length", "0")
    check_upload(kind, name, int(stated))
    with _session(request).draft.folder.scratch() as scratch:
        with (path := scratch / "upload").open("wb") as file:
            async for chunk in request.stream():
                check_upload(kind, name, size := size + len(chunk))
                file.write(chunk)

        def take(session: Session) -> Done:
            said = take_in(
                session.draft, kind, path, name, asked.get("site", ""), is_further="further" in asked
            )
            return Done(said, "/farm" * (kind == "study"))

        return await run_in_threadpool(_acting, _session(request), take)


def _acting(session: Session, action: Callable[[Session], Done]) -> Response:
    with session.lock:
        session.refresh()
        done = action(session)
        session.changes += 1
    return JSONResponse(
        {"notice": done.notice, "go": done.go_to, "focus": done.focus and field_id(done.focus)}
    )
