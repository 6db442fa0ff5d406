"""A study's finished rounds, kept so that it can resume.

Each is a NumPy archive of plain arrays, with its `format` and the `study` that it belongs to.
"""

import hashlib
import json
import logging
import zipfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import FileError
from hullice.files import checksum, replacing
from hullice.geometry.hull import Hull
from hullice.methods.coefficients import format_of
from hullice.methods.method import Method
from hullice.readers.stored import FORMAT
from hullice.studies.optimisation.problem import Problem


def fingerprint(hull: Hull, methods: Sequence[Method], choices: Sequence[Any]) -> str:
    """What tells one study from another: its inputs, and none of its results.

    The `choices` leave out generations and islands, since more of them continue the same study.
    """
    judges = [(m.name, format_of(m), dict(m.coefficients)) for m in methods]
    inputs = [_shape_of(hull), hull.propulsion, judges, choices]
    text = json.dumps(inputs, sort_keys=True, default=_plain)
    # Rounded, so that a value which was typed in other units does not make it another study.
    return _digest(text, lambda number: float(f"{float(number):.9g}"))


def _shape_of(hull: Hull) -> list[Any]:
    """Its particulars, or its file and how that was floated; for want of either, its points."""
    if hull.form:
        return [hull.form, hull.bow.rules]
    if hull.recipe and all(path.is_file() for path in hull.files):
        return list(hull.recipe)
    points = hashlib.sha256(hull.need("triangles").tobytes()).hexdigest()
    return [points, hull.draft, hull.bow.rules]


def _plain(value: Any) -> Any:
    if isinstance(value, Path):  # by its content, so that a folder may be moved
        return checksum(value) if value.is_file() else value.name
    if not is_dataclass(value):
        return np.asarray(value).tolist()
    # Without what is at its default, so that a new setting leaves stored studies as they are.
    parts = {field.name: (getattr(value, field.name), field.default) for field in fields(value)}
    return {name: part for name, (part, usual) in parts.items() if np.any(part != usual)}


def fingerprint_by_results(problem: Problem, seed: int, population: int) -> str:
    """That which versions 0.1 and 0.2 stored. It holds the hull's forces to twelve digits."""
    facts = [
        problem.space.name,
        problem.objective,
        [astuple(variable)[:5] for variable in problem.variables],
        [(c.figure, c.low, c.high) for c in problem.constraints],
        problem.mix.conditions,
        {name: dict(method.coefficients) for name, method in problem.methods.items()},
        problem.baseline,
        problem.afloat and problem.open_water_speed,
        seed,
        population,
        *filter(None, [problem.aim]),
    ]
    return _digest(json.dumps(facts), lambda number: round(float(number), 4))


def _digest(text: str, rounded: Callable[[str], float]) -> str:
    return hashlib.sha256(json.dumps(json.loads(text, parse_float=rounded)).encode()).hexdigest()


@dataclass
class Checkpoint:
    """Without a `folder`, nothing is kept."""

    folder: Path | None
    study: str
    announced: bool = False

    def held_study(self) -> str | None:
        """The study whose rounds the folder holds: this one, if any of them is its own."""
        paths = sorted(self.folder.glob("island-*.npz")) if self.folder else []
        found = None
        for record in filter(None, map(_read, paths)):
            if (found := str(record["study"])) == self.study:
                break
        return found

    def read(self, island: str, generations: range) -> dict[str, NDArray[Any]] | None:
        path = self._path(island, generations)
        if not (record := path and _read(path)) or str(record.pop("study")) != self.study:
            return None
        if not self.announced:
            self.announced = True
            logging.getLogger("hullice").warning("Resuming from %s.", self.folder)
        return record

    def write(
        self, island: str, generations: range, record: dict[str, NDArray[Any]]
    ) -> dict[str, NDArray[Any]]:
        if path := self._path(island, generations):
            arrays: dict[str, Any] = {"format": FORMAT, "study": self.study, **record}
            with replacing(path, internal=True) as temporary:
                np.savez_compressed(temporary, **arrays)
        return record

    def _path(self, island: str, generations: range) -> Path | None:
        name = f"island-{island}-generations-{generations.start + 1}-{generations.stop}.npz"
        return self.folder and self.folder / name


def _read(path: Path) -> dict[str, NDArray[Any]] | None:
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            record = dict(archive)
        version = int(record.pop("format"))
    except (OSError, ValueError, KeyError, EOFError, TypeError, zipfile.BadZipFile, zlib.error):
        return None  # a damaged round is run again, to the same result
    if version != FORMAT:
        raise FileError(
            f"{path}: The checkpoint has format {version}, and this hullice reads format "
            f"{FORMAT}. Upgrade hullice, or choose another `out=`."
        )
    return record if "study" in record else None
