"""A prediction, in words for people."""

from typing import Any

import numpy as np

from hullice.cli.output import Column
from hullice.methods.band import MEANING
from hullice.performance.prediction import Prediction
from hullice.units import KNOT, span_text

ENDS = ("", "_low", "_high")


def rough(value: float) -> str:
    """Two digits, or three from 1,000 to 1,999 and its like: the band is far wider than that.

    >>> rough(1871.0), rough(2899.5), rough(18.76), rough(1.242), rough(0.931)
    ('1,870', '2,900', '18.8', '1.24', '0.93')
    """
    if not np.isfinite(value):
        return "-" if np.isnan(value) else "any"
    digits = 3 if f"{value:e}"[0] == "1" else 2
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def _line(label: str, value: float | str, unit: str, remark: str = "") -> str:
    text = value if isinstance(value, str) else rough(value)
    return f"  {label:<18}{text:>7} {unit:<5}{remark}".rstrip()


def _texts(found: Prediction, name: str, size: float) -> tuple[Any, Any]:
    """A figure and its band as words, in its own shape."""
    value, low, high = (
        np.vectorize(rough, otypes=[object])(getattr(found, name + end) / size) for end in ENDS
    )
    return value, np.where(low == "-", "no band", low + " to " + high)


def _interval(found: Prediction) -> Any:
    low, high = (
        np.vectorize(rough, otypes=[object])(np.asarray(end) / 1e3)
        for end in (found.total_low, found.total_high)
    )
    return np.asarray(low + " to " + high, dtype=object)


def _why_no_band(found: Prediction) -> str:
    if found.conditions.concentration is not None:
        return "nothing measured tests pack ice"
    fitted = MEANING in found.assumptions
    return "see the warning" if fitted else "only surface, as fitted, has one"


def level_ice(found: Prediction) -> tuple[list[str], dict[str, list[Column]]]:
    """The answer for people: in lines for one condition, and in tables for several."""
    ice, drive = found.conditions, found._case.drive
    power = ("MW", 1e6) if np.nanmax(found.power, initial=0) >= 1e6 else ("kW", 1e3)
    knots = f"{span_text(found.speed / KNOT)} kn"
    kind = (
        "level ice"
        if ice.concentration is None
        else f"pack ice of {span_text(10 * ice.concentration)} tenths"
    )
    if ice.floe is not None:
        kind += f" in floes of {span_text(ice.floe)} m"
    snow = f" under {span_text(ice.snow)} m of snow" * bool(ice.snow.any())
    lines = [f"{span_text(ice.thickness)} m of {kind}{snow}, at {knots}, by {found.method}", ""]
    needs = [("Ice resistance", "ice", "kN", 1e3), ("Shaft power", "power", *power)]
    does = [
        ("", "capability", "m", 1),
        ("Stops in", "limit_thickness", "m", 1),
        ("Speed in this ice", "attainable_speed", "kn", KNOT),
    ]
    engine = (
        f"With {span_text(drive._shaft_power / 1e6)} MW" if found.capability is not None else ""
    )

    def line(label: str, name: str, unit: str, size: float) -> str:
        value, band = (text.flat[0] for text in _texts(found, name, size))
        if name == "ice":
            band = (
                f"{band}: {_why_no_band(found)}"
                if band == "no band"
                else f"8 ships in 10 lie within {band}"
            )
        return _line(label, value, unit, band)

    def table(first: list[Column], parts: list[Any]) -> list[Column]:
        cover = [Column("", "cover", ice.concentration, ".0%")] * (ice.concentration is not None)
        columns = first + cover
        for label, name, unit, size in parts:
            value, band = _texts(found, name, size)
            columns += [
                Column("", f"{label[0].lower()}{label[1:]}\n{unit}", value, right=True),
                Column("", "8 ships in 10\nlie within", band),
            ]
        return columns

    tables = {}
    ramming = np.asarray(np.nan if found.ramming_speed is None else found.ramming_speed / KNOT)
    rammed = ~np.isnan(ramming)
    rammed_text = np.where(ramming == 0, "stuck", np.vectorize(rough, otypes=[object])(ramming))
    if np.size(found.ice) == 1:
        lines += [line(*part) for part in needs]
        if found.total_low is not None:
            total = found.ice if found.total is None else found.total
            within = f"95 % of tests like yours lie within {_interval(found).flat[0]}"
            lines.append(_line("With open water", np.ravel(total)[0] / 1e3, "kN", within))
        if engine:
            lines += [
                "",
                engine,
                line(f"Makes {knots} in", *does[0][1:]),
                *(line(*part) for part in does[1:]),
            ]
            if rammed.any():
                mean = rammed_text.flat[0]
                told = (
                    ("", "it cannot back off and ram") if mean == "stuck" else ("kn", "on average")
                )
                lines.append(_line("By ramming", mean, *told))
    else:
        thickness, speed = (
            Column("", "thickness\nm", ice.thickness, ".4g"),
            Column("", "speed\nkn", found.speed / KNOT, ".4g"),
        )
        tables["rows"] = table([thickness, speed], needs)
        if found.total_low is not None:
            title = "with open water, 95 % of\ntests lie within, kN"
            tables["rows"].append(Column("", title, _interval(found)))
        if rammed.any():
            tables["rows"].append(Column("", "by ramming\nkn", rammed_text, right=True))
        lines.pop()
        if engine:
            tables["capability"] = table([speed], [(f"{engine}, made in", *does[0][1:]), does[1]])
    tables["similar_ships"] = [
        Column("", "Ships like it", [ship.ship for ship in found.similar_ships]),
        Column("", "beam", [f"{ship.beam:.1f} m" for ship in found.similar_ships], right=True),
        Column(
            "", "power", [f"{ship.power / 1e6:.3g} MW" for ship in found.similar_ships], right=True
        ),
        Column("", "rated for", [str(ship) for ship in found.similar_ships]),
    ]
    return lines, tables


def channel(found: Prediction) -> list[str]:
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
        engine = f"with {span_text(found._case.drive._shaft_power / 1e6)} MW"
        stuck = ": it is stopped" * (not brash.attainable_speed)
        lines.append(_line("Speed", brash.attainable_speed / KNOT, "kn", engine + stuck))
    return lines


def ridge(found: Prediction) -> list[str]:
    if not (one := found.ridge):
        return []
    lines = [
        "",
        f"A ridge {one.keel:g} m deep, frozen through {one.consolidated:.3g} m",
        _line("Peak resistance", one.peak / 1e3, "kN", f"at {found.speed.max() / KNOT:.4g} kn"),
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
    rams = f"{one.rams:.0f} ram{'s' * (one.rams != 1)}" if one.rams else "no ram"
    return [*lines, _line("Through it in", one.time, "s", f"with {rams}")]
