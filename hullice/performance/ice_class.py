"""Engine output by the Finnish-Swedish ice class rules.

The formulas were checked against Traficom's text of 2021 and its nine sample ships.
"""

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hullice.errors import InputError
from hullice.geometry.hull import Hull
from hullice.ice import shape_of
from hullice.notes import guess, unique, warn, warning
from hullice.performance.class_names import class_among, squeezed
from hullice.performance.propellers import propellers_of
from hullice.units import Floats, checked
from hullice.units.arrays import keeping_labels
from hullice.units.frames import Columns, Tabular

# H_M, the thickness of the brash in mid-channel, and the least output in kW
CLASSES = {"IA Super": (1.0, 2800), "IA": (1.0, 1000), "IB": (0.8, 1000), "IC": (0.6, 1000)}
ESTIMATE = (
    "This is an estimate and not an approval: the formula was checked against the rule's text of "
    "2021 and its nine sample ships, but only the authority or a class society assigns a class."
)
_K_E = (2.03, 1.44, 1.18)  # for one to three propellers
_K_E_FIXED_PITCH = (2.26, 1.60, 1.31)
# The ships behind the formula, from an earlier edition of the rule and not checked against it.
_SPANS = {
    "waterline angle": (15, 55),
    "stem angle": (25, 90),
    "buttock angle": (10, 90),
    "L": (65, 250),
    "B": (11, 40),
    "T": (4, 15),
    "L_bow/L": (0.15, 0.4),
    "L_par/L": (0.25, 0.75),
    "D/T": (0.45, 0.75),
    "A_wf/(L B)": (0.09, 0.27),
}
_LINE_UNITS = {
    **dict.fromkeys(("length", "beam", "draft", "bow_length", "parallel_length"), "m"),
    "bow_area": "m2",
    **dict.fromkeys(("waterline_angle", "stem_angle", "buttock_angle"), "rad"),
}


@dataclass(frozen=True)
class IceWaterline:
    """What the rules take from one ice waterline, in metres and radians.

    The waterline and buttock angles are at B/4, and `bow_area` is the bow's waterplane area.
    """

    length: float
    beam: float
    draft: float
    bow_length: float
    parallel_length: float
    bow_area: float
    waterline_angle: float
    stem_angle: float
    buttock_angle: float

    @property
    def normal_flare(self) -> float:
        phi2 = self.buttock_angle
        return np.arctan2(np.sin(phi2), np.cos(phi2) * np.sin(self.waterline_angle))


@dataclass(frozen=True, eq=False)
class EngineOutput(Tabular):
    """The resistance in a brash channel in newtons, and the engine output in watts.

    From a hull, these are the governing waterline's, and `waterlines` holds the figures and the
    result of each, the upper first. `in_range` is False for a ship unlike those behind the formula.
    """

    ice_class: str
    channel_resistance: Floats
    power: Floats
    waterlines: tuple[tuple[IceWaterline, "EngineOutput"], ...] = field(default=(), repr=False)
    assumptions: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    in_range: bool = True
    _inputs: Columns = field(default_factory=dict, repr=False)

    _UNITS: ClassVar = {"channel_resistance": "N", "power": "W"}

    def _conditions(self) -> Columns:
        return self._inputs


@keeping_labels
def engine_output(
    ice_class: str,
    *,
    length: ArrayLike,
    beam: ArrayLike,
    draft: ArrayLike,
    bow_length: ArrayLike,
    parallel_length: ArrayLike,
    bow_area: ArrayLike,
    waterline_angle: ArrayLike,
    stem_angle: ArrayLike,
    buttock_angle: ArrayLike,
    diameter: ArrayLike,
    propellers: int | None = None,
    propeller_type: str | None = None,
) -> EngineOutput:
    """The Finnish-Swedish rule's engine output in watts, from figures typed in.

    Parameters
    ----------
    ice_class
        "IA Super", "IA", "IB" or "IC".
    length, beam, draft
        In metres; the length is between perpendiculars.
    bow_length, parallel_length
        Of the bow and the parallel body, in metres.
    bow_area
        The bow's waterplane area, in m².
    waterline_angle, buttock_angle
        α and φ2, at B/4, in radians.
    stem_angle
        φ1, in radians; π/2 with a bulb.
    diameter
        The propellers', in metres.
    propellers, propeller_type
        As for `Propulsion`.

    Returns
    -------
    EngineOutput
        The output and the channel's resistance, in the shape of the inputs broadcast together.

    References
    ----------
    Traficom (2021). Ice class regulations, section 3.2 and annex I.

    Examples
    --------
    >>> alpha, phi1, phi2 = np.radians([24, 90, 30])
    >>> needed = engine_output(
    ...     "IA", length=150, beam=25, draft=9, bow_length=45, parallel_length=70, bow_area=500,
    ...     waterline_angle=alpha, stem_angle=phi1, buttock_angle=phi2, diameter=5, propellers=1)
    >>> round(needed.power / 1e3)
    4941
    """
    figures: Any = (
        *(length, beam, draft, bow_length, parallel_length, bow_area),
        *(waterline_angle, stem_angle, buttock_angle),
    )
    result = _output(ice_class, IceWaterline(*figures), diameter, propellers, propeller_type)
    warn(result.warnings)
    return result


def _checked(line: IceWaterline) -> IceWaterline:
    figures: dict[str, Any] = {}
    for key, value in vars(line).items():
        name = key.replace("_", " ")
        if _LINE_UNITS[key] == "rad":
            most = np.pi / 2 + 1e-3
            figures[key] = checked(f"{name}, in radians,", value, positive=True, most=most)
        else:
            figures[key] = checked(name, value, positive=key in ("length", "beam", "draft"))
    return IceWaterline(**figures)


def _output(
    ice_class: str,
    line: IceWaterline,
    diameter: ArrayLike,
    propellers: int | None,
    propeller_type: str | None,
) -> EngineOutput:
    name, screws = class_name(ice_class), propellers_of(propellers, propeller_type)
    line, D = _checked(line), checked("propeller diameter", diameter, positive=True)
    L, B, T, L_bow, L_par, A_wf, alpha, phi1, phi2 = vars(line).values()
    shape = shape_of(L, B, T, D, L_bow, L_par, A_wf, alpha, phi1, phi2)

    H_M, least_kw = CLASSES[name]
    R = np.add(*brash_forces(line, np.asarray(H_M)))
    if name == "IA Super":  # whose channel has a frozen crust
        phi1_deg = np.degrees(phi1)
        C1 = 23 * B * L_par / (2 * T / B + 1) + (1 + 0.021 * phi1_deg) * (
            45.8 * B + 14.7 * L_bow + 29 * B * L_bow
        )
        C2 = (1 + 0.063 * phi1_deg) * (1530 + 170 * B) + 400 * (1 + 1.2 * T / B) * B**2 / np.sqrt(L)
        R = R + C1 + C2
    K_e = (_K_E_FIXED_PITCH if screws.kind == "fixed" else _K_E)[screws.count - 1]
    kilowatts = K_e * (R / 1000) ** 1.5 / D

    size = f" of {D:.4g} m" if D.ndim == 0 else ""
    notes = [f"Propulsion: {screws}{size}, K_e {K_e:.2f}.", *screws.assumptions]
    if np.any(kilowatts < least_kw):
        notes.append(f"Where the formula gives less, the class's minimum of {least_kw} kW holds.")
    figures = (*map(np.degrees, (alpha, phi1, phi2)), L, B, T)
    doubts = _outside(*figures, L_bow / L, L_par / L, D / T, A_wf / (L * B))
    inputs = {key: (value, _LINE_UNITS[key]) for key, value in vars(line).items()}
    return EngineOutput(
        name,
        np.broadcast_to(R, shape)[()],
        np.broadcast_to(1e3 * np.maximum(kilowatts, least_kw), shape)[()],
        assumptions=(*notes, ESTIMATE),
        warnings=doubts,
        in_range=not doubts,
        _inputs=inputs | {"diameter": (D, "m")},
    )


def brash_forces(line: IceWaterline, H_M: Floats) -> tuple[Floats, Floats]:
    """The rule's resistance in brash H_M thick: that at rest, and what 5 kn adds.

    Under the rule's thinnest channel, both are made to fall to zero with the brash.
    """
    L, B, T = line.length, line.beam, line.draft
    alpha, phi2 = line.waterline_angle, line.buttock_angle
    H_F = (0.26 + np.sqrt(np.maximum(H_M, 0.4) * B)) * np.minimum(H_M / 0.4, 1)
    C_mu = np.maximum(0.15 * np.cos(phi2) + np.sin(line.normal_flare) * np.sin(alpha), 0.45)
    C_psi = np.maximum(0.047 * np.degrees(line.normal_flare) - 2.115, 0)
    at_rest = 845 * C_mu * (H_F + H_M) ** 2 * (B + C_psi * H_F) + 42 * line.parallel_length * H_F**2
    moving = 825 * np.clip((L * T / B**2) ** 3, 5, 20) * line.bow_area / L
    return at_rest, moving * np.minimum(H_M / 0.6, 1)


def _outside(*figures: Floats) -> tuple[str, ...]:
    found = []
    for (name, (low, high)), values in zip(_SPANS.items(), figures, strict=True):
        if (beyond := np.extract((values < 0.99 * low) | (values > 1.01 * high), values)).size:
            unit = "°" if "angle" in name else " m" if name in ("L", "B", "T") else ""
            found.append(f"{name} {beyond[0]:.3g}{unit} ({low:g} to {high:g})")
    text = f"The ship is outside the range of those behind the rule's formula: {', '.join(found)}."
    return (warning("rule-span", text),) if found else ()


@keeping_labels
def ice_class_power(
    hull: Hull,
    ice_class: str,
    *,
    diameter: ArrayLike | None = None,
    propellers: int | None = None,
    propeller_type: str | None = None,
    lower: Hull | None = None,
    bulb: bool | None = None,
    length: float | None = None,
) -> EngineOutput:
    """`engine_output`, with the figures measured from a hull.

    Parameters
    ----------
    hull
        Floated at its upper ice waterline.
    ice_class
        "IA Super", "IA", "IB" or "IC".
    diameter, propellers, propeller_type
        As for `Propulsion`, in metres. By default the ship file's.
    lower
        The same hull at its lower ice waterline; the larger output then governs. Load it with
        ``bow=str(hull.orientation.bow)``, since the bow is harder to find at a light draft.
    bulb
        Whether it has one. By default found from the stem's profile.
    length
        Between perpendiculars, in metres. By default the waterline's.

    Returns
    -------
    EngineOutput
        That of the governing waterline, with the figures and the result of each.

    References
    ----------
    Traficom (2021). Ice class regulations, section 3.2 and annex I.

    Examples
    --------
    >>> import hullice
    >>> tanker = hullice.load("tanker")
    >>> bool(ice_class_power(tanker, "IA").power > ice_class_power(tanker, "IC").power)
    True
    """
    if not isinstance(hull, Hull) or not isinstance(lower, Hull | None):
        raise InputError("Give a hull from hullice.load, and the same for the lower waterline.")
    ice_class = class_name(ice_class)
    given = {"diameter": diameter, "propellers": propellers, "propeller_type": propeller_type}
    screws: dict[str, Any] = {
        k: hull.propulsion.get(k) if v is None else v for k, v in given.items()
    }
    upper = ice_waterline(hull)
    if screws["diameter"] is None:
        raise InputError("The engine output depends on the propellers' size. Give `diameter=`.")
    notes: list[str] = []
    if length is None:
        text = f"L is the waterline's {upper.length:.4g} m; the rule's is between perpendiculars"
        notes.append(guess("length", f"{text} (`length=`)."))
    elif np.ndim(length) or not 0.75 < checked("length", length) / upper.length < 1.25:
        raise InputError(
            f"The length between perpendiculars is one number, near the waterline's "
            f"{upper.length:.4g} m. Check `length=` and `scale=`."
        )
    else:
        upper = replace(upper, length=float(length))
    lines = [upper]
    if lower is not None:
        _refuse_turned(hull, lower)
        lines.append(replace(ice_waterline(lower), length=upper.length, beam=upper.beam))
        if lines[1].draft > upper.draft * (1 + 1e-9):
            raise InputError(
                f"The lower ice waterline ({lines[1].draft:.4g} m) lies above the upper "
                f"({upper.draft:.4g} m). Exchange them."
            )

    notes += [
        "B is the upper waterline's. The parallel body is where a waterline is within "
        "0.1 % of its full beam, ripples aside, and the bow is all that lies ahead of it."
    ]
    found = bulb is None and hull.has_bulb
    if bulb or found:
        lines = [replace(line, stem_angle=np.pi / 2) for line in lines]
        cause = "The stem's profile shows a bulb" if found else "The ship has a bulb"
        notes.append(guess("bulb", f"{cause}, so the stem angle is taken as 90° (`bulb=`)."))
    elif bulb is None:
        notes.append(guess("bulb", "The stem's profile shows no bulb (`bulb=`)."))
    results = [_output(ice_class, line, **screws) for line in lines]
    governing = max(results, key=lambda result: float(np.max(result.channel_resistance)))

    doubts = [*hull.warnings, *(f"Lower waterline: {w}" for w in (lower.warnings if lower else ()))]
    doubts += results[0].warnings  # the span is of ships at their upper waterline
    if np.any(np.asarray(screws["diameter"]) > 1.2 * upper.draft):
        doubts.append("The propeller is larger than the draft; check the unit of `diameter=`.")
    if min(line.parallel_length for line in lines) < 0.05 * upper.length:
        doubts.append(
            "The waterline has almost no parallel body. If the ship's drawings show one, the "
            "output may be well off: compare the lengths with them."
        )
    warn(doubts)
    return replace(
        governing,
        waterlines=tuple(zip(lines, results, strict=True)),
        assumptions=unique(hull.assumptions, notes, governing.assumptions),
        warnings=tuple(doubts),
        in_range=results[0].in_range,
    )


def _refuse_turned(upper: Hull, lower: Hull) -> None:
    """Refuse two waterlines of one file that do not have the same bow."""
    first, second = upper.orientation, lower.orientation
    if first is None or second is None or upper.files[-1:] != lower.files[-1:]:
        return
    if (first.bow, first.up) != (second.bow, second.up):
        raise InputError(
            f"The file was read with its bow at {first.bow} and up at {first.up} for the upper "
            f"waterline, but at {second.bow} and {second.up} for the lower. Load both with the "
            "same `bow=` and `up=`."
        )


def class_name(text: str) -> str:
    """The class as the rules spell it.

    >>> class_name("1A-super"), class_name("IAS"), class_name("ib")
    ('IA Super', 'IA Super', 'IB')
    """
    if squeezed(text).startswith("PC"):
        raise InputError(f"{text} is a Polar Class, which sets no engine output. See polarclass.")
    return class_among(text, CLASSES)


def ice_waterline(hull: Hull) -> IceWaterline:
    length, draft = hull.need("length"), hull.need("draft")
    line = hull.waterline
    x = np.linspace(line.x[-1] - hull.bow_length, line.x[-1], 2001)
    return IceWaterline(
        length=length,
        beam=hull.beam,
        draft=draft,
        bow_length=hull.bow_length,
        parallel_length=hull.need("parallel_length"),
        bow_area=float(np.trapezoid(np.interp(x, line.x, line.breadth), x)),
        waterline_angle=hull.bow.quarter_waterline_angle,
        stem_angle=hull.bow.stem_angle,
        # A side that leans inboard is no better than a vertical one.
        buttock_angle=min(hull.bow.quarter_buttock_angle, np.pi / 2),
    )
