"""The page's questions, answered. Each holds a whole design, so that two tabs share nothing."""

import json
import tempfile
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from starlette.responses import JSONResponse, Response

from hullice.browser import answers, tows
from hullice.browser.designs import Design, Shelf, design_of, file_stem
from hullice.browser.point import Point
from hullice.browser.wording import LABELS, in_words, shown_for
from hullice.errors import HulliceError, InputError
from hullice.geometry.hull import Hull
from hullice.performance.ship import Ship
from hullice.readers.stored import write_stored
from hullice.report.figures.hull.scene import scene_of


class Desk:
    """The last few hulls are kept, as a slider asks of one many times."""

    def __init__(self, shelf: Shelf) -> None:
        self.shelf, self.drawing = shelf, threading.Lock()
        self.tows: dict[str, tows.Tow] = {}
        self.design = lru_cache(maxsize=64)(self._design)
        self.hull: Callable[[Design], Hull] = lru_cache(maxsize=6)(lambda d: d.hull(shelf.folder))

    def _design(self, text: str) -> Design:
        asked = json.loads(text)
        return design_of(self.shelf, asked["source"], asked.get("tokens", []), asked["changes"])

    def refusal(self, error: Exception, **about: Any) -> Response:
        text = str(error)
        for path in [*self.shelf.uploads.values()]:
            text = text.replace(str(path.resolve()), self.shelf.names[path])
        shown = shown_for(about["parametric"]) if "parametric" in about else LABELS
        return JSONResponse({"error": in_words(text, shown), **about}, 422)

    def reply(self, what: str, body: bytes) -> Response:
        try:
            asked = json.loads(body)
            design, given = self.design(json.dumps(asked["design"])), dict(asked["point"])
            pinned = self._pinned(asked.get("pinned"))
        except HulliceError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError):
            raise InputError("The page's question was not understood. Load it again.") from None
        about: dict[str, Any] = {"parametric": design.parametric, "settings": design.settings(None)}
        try:
            hull = self.hull(design)
            about |= {"settings": design.settings(hull), "draft": hull.draft}
            point = Point.of(given).beyond(about["settings"])
            ship = point.ship(hull)
            if ship.has_engine and not ship.drive.speed_given:  # the ship's own has been set aside
                about["settings"].pop("open_water_speed", None)
            if what == "scene":
                return JSONResponse(scene_of(hull, answers.patches_of(ship, point)))
            if what == "tank":
                return JSONResponse({"tow": tows.start(self.tows, ship, point)})
            if what != "answer":
                return self._download(what, design, ship, point)
            stem = file_stem(ship.hull.name)
            command, saved = design.command(point, f"{stem}.toml")
            about |= {"command": command, "saved": saved, "stem": stem}
            return JSONResponse(answers.answer(ship, point, design.parametric, pinned) | about)
        except HulliceError as error:
            return self.refusal(error, **about)

    def _pinned(self, asked: dict[str, Any] | None) -> Hull | None:
        if not asked:
            return None
        return replace(self.hull(self.design(json.dumps(asked["design"]))), name=str(asked["name"]))

    def _download(self, name: str, design: Design, ship: Ship, point: Point) -> Response:
        writers: dict[str, Callable[[Path], None]] = {
            "report.html": lambda path: answers.write_report(ship, point, path),
            "table.csv": lambda path: answers.write_table(ship, point, path),
            "ship.toml": lambda path: write_stored(path, design.ship_file(ship, point)),
        }
        if name not in writers:
            return Response(status_code=404)
        # matplotlib's settings and Python's warnings are the whole process's.
        with self.drawing, tempfile.TemporaryDirectory(dir=self.shelf.folder) as folder:
            writers[name](path := Path(folder, name))
            return Response(path.read_bytes(), media_type="application/octet-stream")
