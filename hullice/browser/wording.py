"""Messages in the page's own words: its labels, and none of Python's or the command's."""

import re
from collections.abc import Collection
from typing import Any

from hullice.notes import SETTING, for_clients

_ALWAYS = {
    "draft": "Draft",
    "trim": "Trim",
    "thickness": "Thickness",
    "snow": "Snow",
    "strength": "Flexural strength",
    "concentration": "Concentration",
    "floe": "Floe size",
    "speed": "Speed",
    "power": "Power",
    "open_water_speed": "Open-water speed",
}
_OF_PARTICULARS = {
    "length": "Length",
    "beam": "Beam",
    "bow_form": "Bow form",
    "stem_angle": "Stem angle",
    "waterline_angle": "Waterline angle",
}
_OF_A_FILE = {
    "waterline": "Waterline",
    "units": "Units",
    "bow": "Bow",
    "up": "Up",
    "scale": "Scale",
    "stations": "Stations",
    "heights": "Heights",
    "half_beam": "Half-beam",
}
LABELS = _ALWAYS | _OF_PARTICULARS | _OF_A_FILE
_KEYS = (
    *LABELS,
    "block_coefficient",
    "side_flare",
    "shoulder_rounding",
    "bollard_pull",
    "thrust_table",
)


def shown_for(parametric: bool) -> Collection[str]:
    """The settings that the page has boxes for."""
    return _ALWAYS | (_OF_PARTICULARS if parametric else _OF_A_FILE)


def in_words(text: str, shown: Collection[str] = LABELS) -> dict[str, Any]:
    """A message with the labels of the boxes that are `shown`, and those that it asks for."""
    text = re.sub(r"^(\w+): ", lambda m: f"`{m[1]}=`: " if m[1] in shown else m[0], text)
    asks = [name for name, _ in SETTING.findall(text) if name in shown]
    text = re.sub(r";? ?'hullice geometry [^']*' shows the hull", "", text).replace("..", ".")
    text = re.sub(r"'hullice geometry [^']*'", "the view", text)
    text = re.sub(r" \([^()]*Python[^()]*\)", "", text)

    def label(match: re.Match[str]) -> str:
        if match[1] not in shown:
            return match[0]
        return f"“{LABELS[match[1]]}”" + (f" as {match[2]}" if match[2] else "")

    def choices(match: re.Match[str]) -> str:
        """Of a list of settings, those that the page has."""
        kept = [one[0] for one in SETTING.finditer(match[0]) if one[1] in shown]
        if not kept or len(kept) == len(SETTING.findall(match[0])):
            return match[0]
        return (" and " if " and " in match[0] else " or ").join(kept)

    text = re.sub(r"`[^`]+`(?:(?:, | or | and )`[^`]+`)+", choices, text)
    text = re.sub(r" \(`\w+=`(?:(?:, | or | and )`\w+=`)*\)", "", text)  # its box is marked instead
    text = for_clients(SETTING.sub(label, text))
    text = re.sub(rf"\b({'|'.join(_KEYS)})\b(?![.]\w)", lambda m: m[0].replace("_", " "), text)
    return {"text": text, "asks": asks}
