"""The cells of a chart that its masks and status flags mark as land, or as without data."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from hullice.notes import Notes, note, warning
from hullice.readers.chart import Layer, decoded, unpacked

# Whole meanings: "land_spill_over" and "landfast_ice" are at sea.
_LAND = re.compile(r"(?i)(is_|over_)?land(_?(mask(ed)?|ice|area|cell|pixel|point)s?|_or_\w+)?")
_NO_DATA = re.compile(r"(?i)(missing|no_?data|invalid)(_(data|value|input)s?)?")
_LAND_IN_WORDS = re.compile(
    r"(?i)\b([01])\s*(?:[=:-]|for|over|if|on)\s*land\b|\bland\s*[=:(]\s*([01])\b"
)
_SEA_MASKS = ("tmask", "mask_rho", "wet")  # of NEMO and CICE, ROMS, and MOM: 0 is land
_STAGGERED = re.compile(r"(?i)[uvfne]mask\w*|(mask|wet)_(u|v|c|psi)")  # for the cells' edges
_MASK = re.compile(r"(?i)mask|lsm|land(_?sea)?(_?mask)?|sea_?mask")


def masked(chart: Any, layers: list[Layer], notes: Notes) -> list[Layer]:
    """The layers, with NaN wherever another variable says that there is no sea or no value."""
    own = {layer.array.name for layer in layers}
    grid = max((layer.array.dims for layer in layers), key=len)
    used, unclear = [], []
    for name, variable in chart.variables.items():
        # A mask may lack the chart's time, or have depths of which the first is the surface.
        shared = [dimension for dimension in variable.dims if dimension in grid]
        on_grid = shared and {*grid[-1:], *variable.dims[-2:]} <= {*shared}
        if name in own or not on_grid or variable.dtype.kind not in "fiub":
            continue
        if _STAGGERED.fullmatch(str(name)):
            continue
        mask = decoded(chart, name)
        mask = mask.isel({d: 0 for d in mask.dims if d not in grid}, drop=True)
        land, gaps = _land(mask), _flagged(mask, _NO_DATA)
        for index, layer in enumerate(layers):
            described = str(name) in str(layer.array.attrs.get("ancillary_variables")).split()
            for cells in (land, gaps if described else None):
                if cells is not None and layer.array.name:
                    layers[index] = layer = _without(layer, cells)
                    used.append(name)
        if land is None and _MASK.fullmatch(str(name)):
            unclear.append(name)
    if used:
        names = " and ".join(map(repr, dict.fromkeys(used)))
        notes.add(note("land", f"Land and gaps are as the chart's {names} marks them."))
    elif unclear:
        text = f"The chart's {unclear[0]!r} does not say which of its values is land, and is not"
        cure = "Land without ice counts as open water: give it flag_values and flag_meanings."
        notes.add(warning("land", f"{text} used. {cure}"))
    return layers


def _without(layer: Layer, cells: Any) -> Layer:
    array = layer.array.where(~cells.variable)
    array.encoding = layer.array.encoding
    return replace(layer, array=array)


def _land(mask: Any) -> Any:
    """Where it is land, or None if the variable does not tell."""
    about = mask.attrs
    if (flagged := _flagged(mask, _LAND)) is not None:
        return flagged
    half = 50 if about.get("units") in ("%", "percent") else 0.5
    if about.get("standard_name") in ("land_binary_mask", "land_area_fraction"):
        return mask > half
    if about.get("standard_name") in ("sea_binary_mask", "sea_area_fraction"):
        return mask < half
    if "mask" in f"{mask.name} {about.get('long_name')}".lower():
        words = " ; ".join(str(about.get(key)) for key in ("long_name", "comment", "description"))
        if match := _LAND_IN_WORDS.search(words):
            return mask == int(match[1] or match[2])
    if about.get("option_0") == "land" or str(mask.name).lower() in _SEA_MASKS:
        return mask == 0
    return None


def _flagged(mask: Any, meaning: re.Pattern[str]) -> Any:
    """Where a flag of this meaning is set, by CF's values, its bit masks, or both."""
    meanings = re.findall(r"[\w.+@-]+", str(mask.attrs.get("flag_meanings", "")))
    values, bits = (_numbers(mask.attrs.get(key, ())) for key in ("flag_values", "flag_masks"))
    found = None
    for index, name in enumerate(meanings[: max(len(values), len(bits))]):
        if not meaning.fullmatch(name):
            continue
        if index < len(bits):
            part = mask.fillna(0).astype(np.int64) & int(bits[index])
            cells = part == values[index] if index < len(values) else part != 0
        else:
            cells = abs(mask - unpacked(mask, values)[index]) < 1e-4
        found = cells if found is None else found | cells
    return found


def _numbers(attribute: Any) -> Any:
    """Some products write their flags as text, such as "1b, 2b, 4b"."""
    if isinstance(attribute, str):
        return np.array(re.findall(r"-?\d+", attribute), dtype=int)
    return np.atleast_1d(attribute)
