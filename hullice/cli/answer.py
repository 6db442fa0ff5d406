"""An answer, in words for people."""

from typing import Any

import numpy as np

from hullice._display import rough
from hullice.cli.output import Column
from hullice.methods.band import Quantity
from hullice.performance.answer import Answer
from hullice.units import KNOT, span_text

_BAND = "8 ships in 10 lie within"


def _line(label: str, value: float | str, unit: str, remark: str = "") -> str:
    text = value if isinstance(value, str) else rough(value)
    return f"  {label:<18}{text:>7} {unit:<5}{remark}".rstrip()


def _texts(quantity: Quantity, size: float) -> tuple[Any, Any]:
    """A figure and its band as words, in its own shape."""
    words = np.vectorize(rough, otypes=[object])
    value, low, high = (words(end / size) for end in quantity.ends.values())
    return value, np.where(low == "-", "no band", low + " to " + high)


def _power_unit(found: Answer) -> tuple[str, float]:
    return ("MW", 1e6) if np.nanmax(found.value("power"), initial=0) >= 1e6 else ("kW", 1e3)


def _engine(found: Answer) -> str:
    return f"{span_text(found.drive.shaft_power / 1e6)} MW"


def _ramming(found: Answer) -> Any:
    """The mean speed in knots as words, or None if the ship nowhere rams."""
    if "ramming_speed" not in found or np.isnan(speed := found.value("ramming_speed")).all():
        return None
    return np.where(speed == 0, "stuck", _texts(found["ramming_speed"], KNOT)[0])


def level_ice(found: Answer) -> tuple[list[str], dict[str, list[Column]]]:
    """In lines for one condition, and in tables for several."""
    title = f"{found.conditions.in_words()}, at {span_text(found.knots)} kn, by {found.method}"
    ships = found.similar_ships
    similar = [
        Column("", "Ships like it", [ship.ship for ship in ships]),
        Column("", "beam", [f"{ship.beam:.1f} m" for ship in ships], right=True),
        Column("", "power", [f"{ship.power / 1e6:.3g} MW" for ship in ships], right=True),
        Column("", "rated for", [str(ship) for ship in ships]),
    ]
    if np.size(found.value("ice")) == 1:
        return ["", title, "", *_one_condition(found)], {"similar_ships": similar}
    return ["", title], {**_several_conditions(found), "similar_ships": similar}


def _one_condition(found: Answer) -> list[str]:
    def line(label: str, name: str, unit: str, size: float, lead: str = "") -> str:
        value, band = (text.flat[0] for text in _texts(found[name], size))
        if lead:
            band = f"{lead} {band}" if found[name].has_band else f"{band}: {found.no_band}"
        return _line(label, value, unit, band)

    lines = [
        line("Ice resistance", "ice", "kN", 1e3, _BAND),
        line("Shaft power", "power", *_power_unit(found)),
    ]
    if "interval" in found:
        lead = "95 % of tests like yours lie within"
        lines.append(line("With open water", "interval", "kN", 1e3, lead))
    if not found.installed:
        return lines
    lines += [
        "",
        f"With {_engine(found)}",
        line(f"Makes {span_text(found.knots)} kn in", "capability", "m", 1),
        line("Stops in", "limit_thickness", "m", 1),
        line("Speed in this ice", "attainable_speed", "kn", KNOT),
    ]
    if (ramming := _ramming(found)) is None:
        return lines
    if ramming.flat[0] == "stuck":
        return [*lines, _line("By ramming", "stuck", "", "it cannot back off and ram")]
    return [*lines, _line("By ramming", ramming.flat[0], "kn", "on average")]


def _several_conditions(found: Answer) -> dict[str, list[Column]]:
    def columns(label: str, name: str, unit: str, size: float) -> list[Column]:
        value, band = _texts(found[name], size)
        return [
            Column("", f"{label}\n{unit}", value, right=True),
            Column("", "8 ships in 10\nlie within", band),
        ]

    ice = found.conditions
    asked = [Column("", "speed\nkn", found.knots, ".4g")]
    if ice.concentration is not None:
        asked.append(Column("", "cover", ice.concentration, ".0%"))
    rows = [
        Column("", "thickness\nm", ice.thickness, ".4g"),
        *asked,
        *columns("ice resistance", "ice", "kN", 1e3),
        *columns("shaft power", "power", *_power_unit(found)),
    ]
    if "interval" in found:
        title = "with open water, 95 % of\ntests lie within, kN"
        rows.append(Column("", title, _texts(found["interval"], 1e3)[1]))
    if (ramming := _ramming(found)) is not None:
        rows.append(Column("", "by ramming\nkn", ramming, right=True))
    if not found.installed:
        return {"rows": rows}
    made_in = columns(f"with {_engine(found)}, made in", "capability", "m", 1)
    return {
        "rows": rows,
        "capability": asked + made_in + columns("stops in", "limit_thickness", "m", 1),
    }


def channel(found: Answer) -> list[str]:
    if not (brash := found.channel):
        return []
    lines = ["", f"A channel of {brash.thickness:g} m of brash"]
    if brash.speed.size == 1:
        lines[1] += f", at {span_text(brash.speed / KNOT)} kn"
        lines += [
            _line("Ice resistance", brash.ice.item() / 1e3, "kN"),
            _line("Shaft power", brash.power.item() / 1e6, "MW"),
        ]
    if brash.attainable_speed is not None:
        stuck = "" if brash.attainable_speed else ": it is stopped"
        remark = f"with {_engine(found)}{stuck}"
        lines.append(_line("Speed", brash.attainable_speed / KNOT, "kn", remark))
    return lines


def ridge(found: Answer) -> list[str]:
    if not (one := found.ridge):
        return []
    lines = [
        "",
        f"A ridge {one.keel:g} m deep, frozen through {one.consolidated:.3g} m",
        _line("Peak resistance", one.peak / 1e3, "kN", f"at {found.knots.max():.4g} kn"),
    ]
    if one.least_speed is None or one.entry_speed is None or one.time is None:
        return lines
    entry = f"the ship comes at {rough(one.entry_speed / KNOT)} kn"
    if np.isnan(one.least_speed):
        lines.append(f"  No speed passes it at one go; {entry}")
    else:
        lines.append(_line("At one go from", one.least_speed / KNOT, "kn", entry))
    if np.isnan(one.time):
        return [*lines, "  The ship sticks in it"]
    rams = {0: "no ram", 1: "1 ram"}.get(round(one.rams or 0), f"{one.rams:.0f} rams")
    return [*lines, _line("Through it in", one.time, "s", f"with {rams}")]
