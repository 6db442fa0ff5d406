"""What the page may ask, and who may ask it."""

import secrets
import shutil
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from hullice.browser.designs import Shelf
from hullice.browser.desk import Desk
from hullice.errors import FileError, HulliceError, InputError
from hullice.geometry.forms.families import FAMILIES
from hullice.report.figures.hull.scene import scripts

MOST_UPLOAD, _MOST_QUESTION = 500_000_000, 100_000  # bytes
_HERE = Path(__file__).parent
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_REPLAY = (
    "default-src 'none'; img-src data:; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "frame-ancestors 'self'; sandbox allow-scripts"
)
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


def site(shelf: Shelf, port: int, start: dict[str, Any]) -> Starlette:
    files = {
        "": _HERE / "page.html",
        **scripts(),
        **{n: _HERE / n for n in ("page.css", "page.js", "boxes.js", "answer.js", "tank.js")},
    }
    hosts = [name if port == 80 else f"{name}:{port}" for name in ("127.0.0.1", "localhost")]
    desk = Desk(shelf)
    # A tab keeps its state for as long as this run of the server lasts.
    start = start | {"most": MOST_UPLOAD, "run": secrets.token_hex(8), "families": [*FAMILIES]}

    async def guard(request: Request, proceed: Callable[..., Any]) -> Response:
        """Another site's page could otherwise reach this one, by its address or by a name."""
        host = request.headers.get("host")
        if host not in hosts or request.headers.get("origin") not in (None, f"http://{host}"):
            return Response("This page answers only itself.", 403)
        response = await proceed(request)
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    async def get(request: Request) -> Response:
        if (name := request.path_params["name"]) == "start":
            return JSONResponse(start)
        if not (file := files.get(name)):
            return Response(status_code=404)
        return FileResponse(file, media_type=_TYPES[file.suffix])

    async def upload(request: Request) -> Response:
        token, path = shelf.place(request.query_params.get("name", ""))
        try:
            with path.open("wb") as file:
                await _received(request, file.write, MOST_UPLOAD)
        except BaseException:
            shutil.rmtree(shelf.uploads.pop(token).parent)
            raise
        return JSONResponse({"token": token})

    async def ask(request: Request) -> Response:
        body = bytearray()
        await _received(request, body.extend, _MOST_QUESTION)
        return await run_in_threadpool(desk.reply, request.path_params["what"], bytes(body))

    async def tow(request: Request) -> Response:
        if not (found := desk.tows.get(request.path_params["name"])):
            raise InputError("This run of the tank is no longer here. Start it again.")
        if request.method == "DELETE":
            found.stopped = True
        if found.replay and "replay" in request.query_params:
            return HTMLResponse(found.replay, headers={"Content-Security-Policy": _REPLAY})
        return JSONResponse(found.state())

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        shutil.rmtree(shelf.folder, ignore_errors=True)  # a signal may end the process just after

    return Starlette(
        routes=[
            Route("/upload", upload, methods=["PUT"]),
            Route("/ask/{what}", ask, methods=["POST"]),
            Route("/tank/{name}", tow, methods=["GET", "DELETE"]),
            Route("/{name:path}", get),
        ],
        middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)],
        exception_handlers={
            HulliceError: lambda _, error: desk.refusal(error),
            ClientDisconnect: lambda *_: Response(status_code=400),  # an upload that was broken off
        },
        lifespan=lifespan,
    )


async def _received(request: Request, keep: Callable[[bytes], Any], most: int) -> None:
    left = most
    async for block in request.stream():
        if (left := left - len(block)) < 0:
            raise FileError(f"This is over the limit of {most / 1e6:g} MB. Export a coarser mesh.")
        keep(block)
