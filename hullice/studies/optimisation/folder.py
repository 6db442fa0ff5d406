"""A study's folder: writing the result, and reading it back."""

import csv
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hullice.errors import FileError, HulliceError
from hullice.files import protect, set_aside, write_csv
from hullice.geometry.hull import Hull
from hullice.geometry.loading import read_hull
from hullice.methods import surface
from hullice.readers.stored import FORMAT, SURFACE_FORMAT, read_stored, read_versioned, write_stored
from hullice.studies.optimisation.checkpoint import Checkpoint
from hullice.studies.optimisation.problem import Problem
from hullice.studies.optimisation.result import METHODS, StudyResult
from hullice.studies.spaces.variables import Variable
from hullice.units import KNOT

RECORD = "result.toml"
_FIGURES = ("lines", "convergence", "front", "sensitivity")
_TABLES = ("conditions", "designs", "sensitivity", "off_design")
FILES = (
    RECORD,
    *(f"{name}.{kind}" for name in ("best", "baseline") for kind in ("stl", "toml")),
    "best.igs",
    *(f"{name}.csv" for name in (*_TABLES, "best_offsets", "front", "families")),
    *(f"{name}.png" for name in _FIGURES),
    "report.html",
)
_PROPULSION_UNITS = {
    "power": ("MW", 1e6),
    "bollard_pull": ("kN", 1e3),
    "open_water_speed": ("kn", KNOT),
    "diameter": ("m", 1),
}
_TEXT, _FLAGS = (
    ("variable", "violates", "error", "check", "bow_form"),
    ("feasible", "front", "best"),
)
_COUNTS = ("design", "generation", "island")
_ROWS = 10_000
_OUTDATED = (
    "This study's figures by surface are by the form of version 0.2, which ranks bows backwards. "
    "To search by today's, run the study again with another `out=`."
)


def check_inputs(folder: Path, inputs: Iterable[Path]) -> None:
    read = {path.resolve() for path in inputs}
    for name in FILES:
        if (folder / name).resolve() in read:
            raise FileError(
                f"{folder / name}: This file is an input, and would be lost. Choose another `out=`."
            )


def prepare(folder: Path, inputs: Iterable[Path], study: str) -> Checkpoint:
    """Make the folder, and set aside what is in the way of the study with this fingerprint."""
    check_inputs(folder, inputs)
    checkpoint = Checkpoint(kept := folder / "checkpoint", study)
    if (held := checkpoint.held_study()) not in (None, study):
        _set_aside(folder, "The folder held another study.", kept)
    elif not (held and (folder / RECORD).is_file()):
        _set_aside(folder, "The folder held files with the names of a study's.")
    try:
        kept.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(
            f"{folder}: Cannot be used as a folder: {error.strerror}. Choose another `out=`."
        ) from None
    protect((), *(folder / name for name in FILES))
    return checkpoint


def _set_aside(folder: Path, why: str, *more: Path) -> None:
    was_study = (folder / RECORD).is_file()
    if (moved := set_aside([*(folder / name for name in FILES), *more], why)) and was_study:
        for path in (moved / "baseline.toml", moved / "best.toml"):
            with suppress(HulliceError, KeyError):  # its thrust table now lies a folder further up
                drive = (ship := read_stored(path))["propulsion"]
                drive["thrust_table"] = str(Path("..") / drive["thrust_table"])
                write_stored(path, ship)


def _is_same(folder: Path, result: StudyResult) -> bool:
    """Whether the folder's result is of this very search: its assumptions give the effort."""
    with suppress(HulliceError):
        return read_versioned(folder / RECORD, SURFACE_FORMAT)[1].get("assumptions") == list(
            result.assumptions
        )
    return False


def write_result(result: StudyResult, folder: Path, problem: Problem) -> StudyResult:
    """Write all but the figures. The result gains a warning if best.toml does not bear it out."""
    # The record goes with the rest and comes last, so two results' files never pass for one's.
    if not _is_same(folder, result):
        _set_aside(folder, "The folder held the result of a different search.")
    for name, hull in (("baseline", result.baseline), ("best", result.best)):
        _write_ship(hull, folder, name)
    result.best.save(folder / "best_offsets.csv")
    try:
        result.best.save(folder / "best.igs")
    except Exception as error:  # whatever the fit meets, the search's result must not be lost
        result = replace(result, warnings=(*result.warnings, f"best.igs is not written: {error}"))
    for name in _TABLES:
        _write_table(folder / f"{name}.csv", getattr(result, name))
    if result.families:
        _write_table(folder / "families.csv", result.families)
    rows = np.flatnonzero(result.designs["front"])
    rows = rows[np.argsort(result.designs["open_water_kN"][rows])]
    _write_table(folder / "front.csv", {k: v[rows] for k, v in result.designs.items()})
    result = replace(result, warnings=(*result.warnings, *_read_back(result, folder, problem)))
    plain = (
        "space",
        "objective",
        "open_water_speed",
        "bounds",
        "inputs",
        "assumptions",
        "warnings",
    )
    record = {name: getattr(result, name) for name in plain} | {"checked": True}
    for name, hull in (("baseline", result.baseline), ("best", result.best)):
        forces = getattr(result, f"{name}_forces")
        record[name] = {
            "assumptions": hull.assumptions,
            "warnings": hull.warnings,
            "forces": {key: force for key, force in forces.items() if force is not None},
        }
    record["variables"] = [asdict(variable) for variable in result.variables]
    write_stored(folder / RECORD, record, SURFACE_FORMAT)
    return result


def _write_ship(hull: Hull, folder: Path, name: str) -> None:
    hull.save(folder / f"{name}.stl")
    ship: dict[str, Any] = {
        "name": hull.name.encode(errors="replace").decode(),
        **({"method": hull.method} if hull.method else {}),
        "hull": {
            "file": f"{name}.stl",
            "waterline": float(f"{hull.need('draft'):.7g}"),
            "units": "m",
            "bow": "+x",
            "up": "+z",
        },
    }
    if hull.propulsion:
        ship["propulsion"] = {key: _as_typed(key, value) for key, value in hull.propulsion.items()}
    if table := hull.propulsion.get("thrust_table"):
        ship["propulsion"]["thrust_table"] = str(Path(table).resolve())
        with suppress(ValueError):  # on another drive, it has no relative path
            ship["propulsion"]["thrust_table"] = os.path.relpath(table, folder.resolve())
    write_stored(folder / f"{name}.toml", ship)


def _as_typed(key: str, value: Any) -> Any:
    if key not in _PROPULSION_UNITS:
        return int(value) if key == "propellers" else value
    unit, size = _PROPULSION_UNITS[key]
    return f"{value / size:.7g} {unit}"


def _read_back(result: StudyResult, folder: Path, problem: Problem) -> list[str]:
    try:
        again = replace(problem, checks=()).measured(read_hull(folder / "best.toml", {}))
    except HulliceError as error:
        return [f"best.toml could not be checked: {error}"]
    return [
        f"Read back, best.toml gives {again[name][0] / 1e3:.4g} kN by {name} and not "
        f"{claimed / 1e3:.4g}. It holds neither custom rules nor a draft that differs from the "
        "depth of the keel amidships."
        for name in problem.methods
        if (claimed := result.best_forces[name]) and abs(again[name][0] / claimed - 1) > 0.01
    ]


def _write_table(path: Path, table: Mapping[str, NDArray[Any]]) -> None:
    def rows() -> Iterable[tuple[Any, ...]]:
        for start in range(0, len(next(iter(table.values()))), _ROWS):
            block = (values[start : start + _ROWS].tolist() for values in table.values())
            yield from zip(*block, strict=True)

    write_csv(path, list(table), rows())


def _read_table(path: Path) -> dict[str, NDArray[Any]]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        columns = zip(*csv.reader(file), strict=True)
        return {name: _typed(name, cells) for name, *cells in columns}


def _typed(name: str, cells: list[str]) -> NDArray[Any]:
    if name in _TEXT:
        return np.array(cells, dtype=object)
    if name in _FLAGS:
        return np.array([cell.lower() == "true" for cell in cells])
    return np.array([cell or "nan" for cell in cells], dtype=int if name in _COUNTS else float)


def read_result(folder: str | Path) -> StudyResult:
    """The result of a finished study.

    Parameters
    ----------
    folder
        That which `optimise` wrote.

    Returns
    -------
    StudyResult
        As `optimise` returned it, with the two hulls read from their files.

    Examples
    --------
    >>> import hullice
    >>> study = hullice.studies.optimise(
    ...     hullice.load("araon"), hullice.Ice(1.0), 1.5, variables={"side_flare": (0, 0.02)},
    ...     population=8, generations=2, islands=1, workers=1, out="study")
    >>> read_result("study").gain == study.gain
    True
    """
    folder = Path(folder)
    if not (folder / RECORD).is_file():
        cure = (
            "It is unfinished: run the same optimise command again, and it resumes."
            if (folder / "checkpoint").is_dir()
            else "Name the folder that was given to optimise as `out=`."
        )
        raise FileError(f"{folder}: No finished study is here. {cure}")
    version, record = read_versioned(folder / RECORD, SURFACE_FORMAT)
    try:
        parts: dict[str, Any] = {
            name: _read_table(folder / f"{name}.csv")
            for name in _TABLES
            if name != "off_design" or record.get("checked")
        }
        if record["space"] == "families":
            parts["families"] = _read_table(folder / "families.csv")
        for name in ("baseline", "best"):
            kept = record[name]
            notes: dict[str, Any] = {key: tuple(kept[key]) for key in ("assumptions", "warnings")}
            parts[name] = replace(read_hull(folder / f"{name}.toml", {}), **notes)
            parts[f"{name}_forces"] = {
                key: kept["forces"].get(key) for key in (*METHODS, "open_water")
            }
        parts |= {key: record[key] for key in ("space", "objective", "open_water_speed")}
        parts |= {key: tuple(record[key]) for key in ("bounds", "assumptions", "warnings")}
        if version == FORMAT and parts["best_forces"][surface.METHOD.name] is not None:
            parts["warnings"] += (_OUTDATED,)
        return StudyResult(
            variables=tuple(Variable(**variable) for variable in record["variables"]),
            inputs=tuple((name, checksum) for name, checksum in record["inputs"]),
            **parts,
        )
    except HulliceError:
        raise
    except (OSError, KeyError, TypeError, ValueError, csv.Error) as error:
        raise FileError(
            f"{folder}: The study's files are missing or were changed ({error}). "
            "Run the same optimise command again to write them anew."
        ) from None
