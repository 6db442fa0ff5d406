"""What the page may ask. It keeps its own design, so that two tabs share nothing."""

import json
import shutil
import tempfile
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from hullice.browser import answers
from hullice.browser.designs import PARTICULARS, Design, Shelf, design_of
from hullice.errors import FileError, HulliceError, InputError
from hullice.geometry.hull import Hull
from hullice.readers.stored import write_stored
from hullice.report.figures.hull.scene import scene_of, scripts

MOST_UPLOAD, _MOST_QUESTION = 500_000_000, 100_000  # bytes
_HERE = Path(__file__).parent
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data: blob:; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


def site(shelf: Shelf, port: int, start: dict[str, Any]) -> Starlette:
    files = {
        "": _HERE / "page.html",
        **scripts(),
        **{n: _HERE / n for n in ("page.css", "page.js")},
    }
    hosts = [f"{name}{f':{port}' * (port != 80)}" for name in ("127.0.0.1", "localhost")]
    desk = Desk(shelf)

    async def guard(request: Request, proceed: Callable[..., Any]) -> Response:
        """Another site's page could otherwise reach this one, by its address or by a name."""
        host = request.headers.get("host")
        if host not in hosts or request.headers.get("origin") not in (None, f"http://{host}"):
            return Response("This page answers only itself.", 403)
        response = await proceed(request)
        response.headers.update(_HEADERS)
        return response

    async def get(request: Request) -> Response:
        if (name := request.path_params["name"]) == "start":
            return JSONResponse(start | {"most": MOST_UPLOAD})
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

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        shutil.rmtree(shelf.folder, ignore_errors=True)  # a signal may end the process just after

    return Starlette(
        routes=[
            Route("/upload", upload, methods=["PUT"]),
            Route("/ask/{what}", ask, methods=["POST"]),
            Route("/{name:path}", get),
        ],
        middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)],
        exception_handlers={HulliceError: lambda _, error: desk.refusal(error)},
        lifespan=lifespan,
    )


async def _received(request: Request, keep: Callable[[bytes], Any], most: int) -> None:
    left = most
    async for block in request.stream():
        if (left := left - len(block)) < 0:
            raise FileError(f"This is over the limit of {most / 1e6:g} MB. Export a coarser mesh.")
        keep(block)


class Desk:
    """Answers for any design. The last few hulls are kept, as a slider asks of one many times."""

    def __init__(self, shelf: Shelf) -> None:
        self.shelf, self.drawing = shelf, threading.Lock()
        self.design = lru_cache(maxsize=64)(self._design)
        self.hull: Callable[[Design], Hull] = lru_cache(maxsize=6)(lambda d: d.hull(shelf.folder))

    def _design(self, text: str) -> Design:
        asked = json.loads(text)
        return design_of(self.shelf, asked["source"], asked.get("tokens", []), asked["changes"])

    def refusal(self, error: Exception, **more: Any) -> Response:
        text = str(error)
        for path in [*self.shelf.uploads.values()]:
            text = text.replace(str(path.resolve()), path.name)
        return JSONResponse({"error": answers.in_words(text), **more}, 422)

    def reply(self, what: str, body: bytes) -> Response:
        try:
            asked = json.loads(body)
            design, given = self.design(json.dumps(asked["design"])), dict(asked["point"])
        except HulliceError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InputError("The page's question was not understood. Load it again.") from None
        shown = {
            k: v for k, v in design.content["hull"].items() if k in (*answers.LABELS, *PARTICULARS)
        }
        about = {
            "parametric": design.parametric,
            "settings": json.loads(json.dumps(shown, default=str)),
        }
        try:
            hull, point = self.hull(design), answers.Point.of(given)
            if what == "scene":
                return JSONResponse(scene_of(hull, answers.patches_of(hull, point)))
            if what != "answer":
                return self._download(what, design, hull, point)
            command, saved = design.command(point.options() | {"method": hull.method})
            about |= {"command": command, "saved": saved, "draft": hull.draft}
            return JSONResponse(answers.answer(hull, point) | about)
        except HulliceError as error:
            return self.refusal(error, **about)

    def _download(self, name: str, design: Design, hull: Hull, point: answers.Point) -> Response:
        writers: dict[str, Callable[[Path], None]] = {
            "report.html": lambda path: answers.write_report(hull, point, path),
            "table.csv": lambda path: answers.write_table(hull, point, path),
            "ship.toml": lambda path: write_stored(
                path, design.ship_file(point.power, point.open_water_speed)
            ),
        }
        if name not in writers:
            return Response(status_code=404)
        # matplotlib's settings and Python's warnings are the whole process's.
        with self.drawing, tempfile.TemporaryDirectory(dir=self.shelf.folder) as folder:
            writers[name](path := Path(folder, name))
            return Response(path.read_bytes(), media_type="application/octet-stream")
