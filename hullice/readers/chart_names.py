"""What a chart's variables are, from their names and attributes."""

import re
from typing import Any

from hullice.errors import InputError

_STANDARD = {"thickness": "sea_ice_thickness", "concentration": "sea_ice_area_fraction"}
_VOLUMES = "sivol sivolu iicevolu heff siheff vice"  # a volume per area is a mean over the cell
_CATEGORY_THICKNESSES = "siitdthick sithicat"
_CATEGORY_AREAS = "siitdconc siconcat aicen"
_CATEGORY_VOLUMES = "vicen sivolcat"
# The names that ice models and charts use. Those of an earlier group are preferred.
_NAMES = {
    "thickness": (
        "sea_ice_thickness thickness ice_thickness sithick sit hice icethk ice_thk icetk sithic "
        "sih iicethic analysis_sea_ice_thickness",
        "hi",
        _VOLUMES,
        _CATEGORY_THICKNESSES,
        _CATEGORY_VOLUMES,
    ),
    "concentration": (
        "sea_ice_area_fraction concentration sea_ice_concentration ice_concentration "
        "sea_ice_fraction siconc sic aice fice icec ice_conc sea_ice_conc conc cdr_seaice_conc",
        "siconca seaice_conc_cdr ci ice_cover sea_ice_cover ice_coverage iiceconc ileadfra "
        "soicecov",
        _CATEGORY_AREAS,
    ),
}
_SUFFIX = re.compile(r"(_[dhmy1]|_monthly|_surface|sfc)$")  # CICE's frequency, GRIB's level
_TITLES = {
    "thickness": r"(?i)(daily |monthly )?(sea.?)?ice thickness",
    "concentration": r"(?i)(daily |monthly )?(sea.?)?ice (concentration|area fraction|cover)",
}
_CATEGORIES = re.compile(r"(?i)iceband|n?_?(ice_?)?cat(ice)?|.*categor.*")
_MAYBE_CATEGORIES = re.compile(r"(?i)nc|ct|.*(band|class|bin|type|itd).*")  # nc may be columns

_PORTION = re.compile(r"\bwhere (\w+)(?: over (\w+))?")
_OF_ICE = re.compile(
    r"\b(actual|floe)\b|(per|by|over) (unit |the )?(area of )?(sea.)?ice\b(?!.free)|ice.covered"
)
_OF_CELL = re.compile(
    r"grid.?(cell|box)|cell.(mean|average)|\b(in|over|per) (the |unit )?cell|volume|effective"
)
_OF_CELL_IN_PROSE = re.compile(
    r"volume (per|divided)|including (the )?(ice.free|open water)"
    r"|(ice.free \w+|open water) included"
)


def usual_name(chart: Any, role: str) -> str | None:
    """The variable that holds the "thickness" or the "concentration"."""
    bands = {name for name in chart.dims if is_category(chart, name)}
    about = {n: v.attrs for n, v in chart.variables.items() if n not in bands}
    standard = [n for n in about if about[n].get("standard_name") == _STANDARD[role]]
    groups = [[n for n in standard or about if _is_among(n, g)] for g in _NAMES[role]]
    groups.append(standard)
    titles = {n: str(about[n].get("long_name", "")).replace("_", " ").strip() for n in about}
    groups.append([n for n in about if re.fullmatch(_TITLES[role], titles[n])])
    if role == "concentration":
        # Beside any other thickness, an "area" is more likely that of the cell.
        pairs = {"area": "heff", "siarea": "siheff"}
        stems = set(map(_stem, about))
        groups.append([n for n in about if pairs.get(_stem(n)) in stems])
    if len(found := next(filter(None, groups), [None])) > 1:
        raise InputError(
            f"Both {found[0]!r} and {found[1]!r} could be the chart's {role}. "
            f"Name one with `{role}=`."
        )
    return found[0]


def is_category(chart: Any, dimension: Any) -> bool:
    """Whether a dimension runs over thickness categories."""
    title = chart[dimension].attrs.get("long_name", "")
    if _CATEGORIES.fullmatch(str(dimension)) or "categor" in str(title).lower():
        return True
    return bool(_MAYBE_CATEGORIES.fullmatch(str(dimension))) and any(
        dimension in array.dims and by_category(name, array) for name, array in chart.items()
    )


def by_category(name: Any, array: Any) -> bool:
    """Whether a variable says that it is split into thickness categories."""
    names = f"{_CATEGORY_THICKNESSES} {_CATEGORY_VOLUMES} {_CATEGORY_AREAS}".split()
    title = str(array.attrs.get("long_name", "")).lower()
    return _stem(name) in names or bool(
        re.search(r"(?<!all )(?<!over )(?<!all ice )categor", title)
    )


def averaged_over(array: Any) -> tuple[str, str] | None:
    """Whether a thickness is a mean over the "ice" or the "cell", and what says so."""
    methods, title, standard, comment, description = (
        " ".join(str(array.attrs.get(key, "")).lower().split())
        for key in ("cell_methods", "long_name", "standard_name", "comment", "description")
    )
    if portion := _PORTION.search(re.sub(r"\s*\(.*?\)", "", methods)):
        # In CF, "where A over B" is summed over A and divided by the area of B.
        return "ice" if "ice" in (portion[2] or portion[1]).split("_") else "cell", "cell_methods"
    for words, of_cell, source in (
        (f"{title} {standard}", _OF_CELL, "long name"),
        (f"{comment} {description}", _OF_CELL_IN_PROSE, "comment"),
    ):
        # The first claim counts: what follows is often what the variable is not.
        ice, cell = _OF_ICE.search(words), of_cell.search(words)
        if cell and not (ice and ice.start() <= cell.end() + len(" per unit ")):
            return "cell", source
        if ice:
            return "ice", source
    if _stem(array.name) in f"{_VOLUMES} {_CATEGORY_VOLUMES}".split():
        return "cell", "name"
    if re.search(r"\barea: (\w+: )*mean\b", methods):  # in CF, with no "where" it is all the cell
        return "cell", "cell_methods"
    return None


def may_be_cell_mean(array: Any) -> bool:
    """For a thickness that does not say: whether its kind often is one."""
    return _stem(array.name) in ("hi", "hice") or "area:" in str(array.attrs.get("cell_methods"))


def _is_among(name: Any, names: str) -> bool:
    """Whatever its case and its underscores, as in IceConc."""
    return _stem(name).replace("_", "") in names.replace("_", "").split()


def _stem(name: Any) -> str:
    return _SUFFIX.sub("", re.sub(r"\W", "_", str(name).lower()))
