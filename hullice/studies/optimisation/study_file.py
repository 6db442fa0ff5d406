"""Study files: a hull, a mix of conditions, variables, constraints and the search's size."""

from pathlib import Path
from typing import Any

from hullice.errors import FileError, HulliceError, located
from hullice.geometry.loading import BUILT_IN, read_hull
from hullice.ice import PROPERTIES, Ice, ice_keywords
from hullice.readers.ship import HULL_OPTIONS
from hullice.readers.stored import check_keys, read_stored
from hullice.studies.optimisation.constraints import NAMES
from hullice.studies.spaces.variables import KINDS
from hullice.units import concentration, in_si, quantity

_OWN = ("conditions", "variables", "constraints", "objective", "space", "search")
_KEYS = ("hull", *_OWN, "open_water_speed", "coefficients")
_SEARCH = ("seed", "population", "generations", "islands", "method")
_CONDITION = {"thickness": ("length", "m"), "speed": ("speed", "kn"), "weight": ("number", None)}


def is_study_file(path: Path) -> bool:
    """A study and a ship are both TOML; a study has keys that a ship cannot have."""
    if path.suffix.lower() != ".toml" or not path.is_file():
        return False
    try:
        content = read_stored(path)
    except HulliceError:
        return False
    return isinstance(content.get("hull"), str) or any(key in content for key in _KEYS[1:])


def read_study(path: str | Path, **options: Any) -> dict[str, Any]:
    """A study file, as keywords of `optimise` in SI.

    Parameters
    ----------
    path
        A TOML file.
    **options
        Keywords of `load`, which override its hull's.

    Returns
    -------
    dict
        The keywords that the file sets, with the hull loaded.

    Examples
    --------
    >>> _ = Path("study.toml").write_text('format = 1\\nhull = "araon"')
    >>> round(read_study("study.toml")["hull"].beam)
    19
    """
    path = Path(path)
    content = read_stored(path)
    with located(path):
        check_keys(content, _KEYS, "the file")
        study: dict[str, Any] = {
            key: content[key] for key in ("objective", "space") if key in content
        }
        study |= check_keys(content.get("search", {}), _SEARCH, "[search]")
        if "open_water_speed" in content:
            with located("open_water_speed"):
                study["open_water_speed"] = quantity(content["open_water_speed"], "speed", "kn")
        if "coefficients" in content:
            study["coefficients"] = _beside(path, content["coefficients"])
        if "conditions" in content:
            study |= _conditions(content["conditions"])
        if "variables" in content:
            study["variables"] = _bounds(content["variables"], "[variables]", relative=False)
        rules = check_keys(content.get("constraints", {}), NAMES, "[constraints]")
        study["constraints"] = _bounds(rules, "[constraints]", relative=True)

        hull = content.get("hull", {})
        own = check_keys(
            {"file": hull} if isinstance(hull, str) else hull, ("file", *HULL_OPTIONS), "[hull]"
        )
        if "file" not in own:
            raise FileError('The hull is missing. Name a file or a built-in: hull = "ship.toml"')
        name = str(own.pop("file"))
        if "draft" in options or "waterline" in options:
            own = {key: value for key, value in own.items() if key not in ("draft", "waterline")}
        source = name if name.lower() in BUILT_IN else _beside(path, name)
        return study | {"hull": read_hull(source, own | options)}


def _beside(study: Path, name: object) -> Path:
    return study.parent / str(name).replace("\\", "/")


def _conditions(tables: object) -> dict[str, Any]:
    ice, speed, weights = [], [], []
    for number, given in enumerate(tables if isinstance(tables, list) else [tables], 1):
        with located(f"Condition {number}"):
            known = (*_CONDITION, *PROPERTIES, "concentration")
            table = check_keys(given, known, "[[conditions]]")
            if missing := [key for key in ("thickness", "speed") if key not in table]:
                raise FileError(f"It needs a {' and a '.join(missing)}.")
            if lists := [key for key, value in table.items() if isinstance(value, list)]:
                raise FileError(
                    f"{lists[0]}: Give one value, and a [[conditions]] table for each other."
                )
            values, keywords = in_si(table, _CONDITION), ice_keywords(table)
            if "concentration" in table:
                keywords["concentration"] = concentration(str(table["concentration"]))
            ice.append(Ice(values["thickness"], **keywords))
            speed.append(values["speed"])
            weights.append(values.get("weight", 1.0))
    if not ice:
        raise FileError("The list of conditions is empty. Give a [[conditions]] table.")
    return {"ice": ice, "speed": speed, "weights": weights}


def _bounds(table: object, what: str, relative: bool) -> dict[str, Any]:
    """Values and pairs in SI. A constraint's changes, such as "2%", stay as they are."""

    def end(name: str, value: Any) -> Any:
        if isinstance(value, list):
            return [end(name, item) for item in value]
        if isinstance(value, str) and value.strip().endswith("%"):
            if relative:
                return value
            if name not in KINDS:
                return quantity(value.strip()[:-1], "number") / 100
        return quantity(value, *KINDS.get(name, ("number", None)))

    if not isinstance(table, dict):
        raise FileError(f"{what} must be a table of lines such as name = [low, high].")
    found = {}
    for name, value in table.items():
        with located(f"{what} {name}"):
            found[name] = None if relative and value == "free" else end(name, value)
    return found
