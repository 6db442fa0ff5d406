"""`plan`: the model, the ice to grow and the forces to expect."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from hullice._display import table_html
from hullice.errors import FileError, InputError
from hullice.files import replacing, write_csv
from hullice.geometry.hull import Hull
from hullice.ice import Ice
from hullice.methods.coefficients import CoefficientsLike
from hullice.methods.evaluate import FORCES
from hullice.methods.registry import MethodLike, find_method
from hullice.modeltest.predicting import ice_columns, predict
from hullice.modeltest.run_sheet import holds_results
from hullice.modeltest.runs import RUN_UNITS, Mask, Texts
from hullice.modeltest.scaling import Scale, model_open_water, scale_doubts, scale_notes
from hullice.notes import guess, unique, warn
from hullice.units import GRAVITY, Floats, checked, span_text
from hullice.units.frames import Columns, Tabular, own_axis
from hullice.units.labels import Axis

# Rules of thumb for model ice; each basin knows its own.
THINNEST, WEAKEST = 0.015, 10e3
_LEVEL = -1.0  # as a concentration in a key, where NaN would not equal itself


@dataclass(frozen=True, eq=False)
class Similarity:
    """The dimensionless numbers of each run. `ice_number` is None without a toughness."""

    froude: Floats  # V/√(gL)
    thickness_froude: Floats  # V/√(gh)
    cauchy: Floats  # ρw V²/E
    reynolds: Floats  # VL/ν
    strength_number: Floats  # V/√(σh/(ρi B))
    modulus_ratio: Floats  # E/σ
    ice_number: Floats | None  # Cn² √(EL/R)


@dataclass(frozen=True, eq=False)
class Plan(Tabular):
    """A test at model scale, in SI, with one value a run. NaN is a force the method cannot give.

    `length`, `beam`, `draft` and `mass` are the model's. `ship_speed` and `ship_thickness` are
    what each run stands for. Runs with the same ice have the same `sheet`. Those not `asked`
    for are the level and pre-sawn runs that a split into components needs.
    """

    method: str
    scale: Scale
    length: float
    beam: float
    draft: float
    mass: float
    sheet: Texts
    asked: Mask
    condition: Texts
    ship_speed: Floats
    ship_thickness: Floats
    speed: Floats
    thickness: Floats
    strength: Floats
    modulus: Floats
    friction: Floats
    ice_density: Floats
    concentration: Floats
    breaking: Floats
    buoyancy: Floats
    clearing: Floats
    ice: Floats
    open_water: Floats
    total: Floats
    ship_numbers: Similarity = field(repr=False)
    model_numbers: Similarity = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _open_runs: tuple[Floats, Floats] = field(repr=False)

    _UNITS: ClassVar = {
        **RUN_UNITS,
        **{"asked": "", "ship_speed": "m/s", "ship_thickness": "m"},
        **dict.fromkeys(FORCES, "N"),
    }

    def _last_axes(self) -> tuple[Axis, ...]:
        return (own_axis("run", len(self.speed)),)

    def _figures(self) -> Columns:
        figures = dict(super()._figures())
        for scale, numbers in (("ship", self.ship_numbers), ("model", self.model_numbers)):
            figures |= {f"{scale}_{name}": (values, "") for name, values in vars(numbers).items()}
        return figures

    def _repr_html_(self) -> str:
        columns = {
            "Sheet": self.sheet,
            "Condition": self.condition,
            "Cover, tenths": 10 * self.concentration,
            "Speed, m/s": self.speed,
            "Thickness, mm": self.thickness * 1e3,
            "Strength, kPa": self.strength / 1e3,
            "Ice, N": self.ice,
            "Open water, N": self.open_water,
            "Total, N": self.total,
        }
        model = f"{self.length:.3g} m long and of {self.mass:,.4g} kg"
        caption = f"A model at 1:{float(self.scale.ratio):g}, {model}, by {self.method}"
        return table_html(caption, columns, self.warnings, self.assumptions)

    def save_sheet(self, path: str | Path) -> None:
        """Write a run sheet (.csv or .xlsx), open-water runs included, its resistance blank."""
        check_sheet(path)
        speed, water = self._open_runs
        blank = np.full(len(speed), np.nan)

        def column(values: Any, in_open_water: Any = blank) -> list[Any]:
            return [
                *np.asarray(values).tolist(),
                *np.broadcast_to(in_open_water, len(speed)).tolist(),
            ]

        count = len(self.speed) + len(speed)
        columns = {
            "sheet": column(self.sheet, ""),
            "condition": column(self.condition, "open"),
            "speed_m_s": column(self.speed, speed),
            "thickness_mm": column(self.thickness * 1e3),
            "strength_kPa": column(self.strength / 1e3),
            "modulus_MPa": column(self.modulus / 1e6),
            "friction": column(self.friction),
            "concentration": column(np.where(self.condition == "pack", self.concentration, np.nan)),
            "ice_density_kg_m3": column(self.ice_density),
            "water_density_kg_m3": [self.scale.tank_density.item()] * count,
            "water_viscosity_mm2/s": [self.scale.tank_viscosity.item() * 1e6] * count,
            "scale_ratio": [self.scale.ratio.item()] * count,
            "predicted_N": column(self.total, water),
            "resistance_N": [np.nan] * count,
        }
        rows = [list(map(_rounded, row)) for row in zip(*columns.values(), strict=True)]
        write = write_csv if Path(path).suffix.lower() == ".csv" else _write_workbook
        write(path, list(columns), rows)


def check_sheet(path: str | Path) -> None:
    """Refuse a name that a run sheet cannot have, or whose file holds measurements."""
    if Path(path).suffix.lower() not in (".csv", ".xlsx"):
        raise FileError(f"{path}: A run sheet is saved as .csv or .xlsx. Change the extension.")
    if Path(path).is_file() and holds_results(path):
        raise FileError(
            f"{path}: This sheet has been filled in, and would be lost. Choose another name."
        )


def plan(
    hull: Hull,
    ratio: float,
    ice: Ice,
    speed: ArrayLike,
    method: MethodLike | None = None,
    coefficients: CoefficientsLike | None = None,
    *,
    tank_density: float | None = None,
    tank_viscosity: float | None = None,
    toughness: float | None = None,
    model_toughness: float | None = None,
) -> Plan:
    """Plan a model test: the model, the ice to grow, the speeds and the forces to expect, in SI.

    Each condition is run in level and pre-sawn ice, and in pack ice if it has a concentration.

    Parameters
    ----------
    hull
        The full-scale ship.
    ratio
        The ship's size over the model's.
    ice, speed
        The ship's, with the speed in m/s.
    method
        A name, a `Method` or a function of (hull, ice, speed). By default the ship file's, or else
        `integral`.
    coefficients
        Your own: a file, a mapping by name, or a `Calibration`.
    tank_density, tank_viscosity
        The tank's water, in kg/m³ and m²/s. By default the sea's.
    toughness, model_toughness
        The fracture toughness of the sea's ice and the model's, in J/m². By default the model's is
        that which keeps Atkins's ice number.

    Returns
    -------
    Plan
        The model's size and mass, and each run at model scale.

    References
    ----------
    Park and Ko. A Study on the Simulation of the Ship in Level Ice.

    Atkins (1975). Icebreaking Modeling. Journal of Ship Research 19(1), 40–43, known second-hand.

    Examples
    --------
    >>> import hullice
    >>> planned = plan(hullice.load("araon"), 20, Ice(0.6), speed=[1, 2])
    >>> round(float(planned.thickness[0]), 3)
    0.03
    >>> planned.save_sheet("blank.csv")
    """
    if not isinstance(hull, Hull) or not isinstance(ice, Ice):
        raise InputError("Give a hull from hullice.load, a scale ratio, then hullice.Ice(...).")
    scale = Scale(
        ratio,
        tank_density=tank_density,
        tank_viscosity=tank_viscosity,
        water_density=ice.water_density,
        water_viscosity=ice.water_viscosity,
    )
    if any(value.ndim for value in vars(scale).values()):
        raise InputError("A plan is for one model in one water. Give single numbers for them.")
    chosen = find_method(method, coefficients, hull)
    ship, sheet, asked = _runs(ice.without_snow(), checked("speed", speed))
    cover, speed = ship["concentration"], ship["speed"]
    forces, notes, doubts = predict(hull, ship, chosen)
    forces = {name: scale.to_model(force, "force") for name, force in forces.items()}
    water = model_open_water(hull, scale, speed)

    kinds = {"speed": "speed", "thickness": "length", "density": "density"}
    kinds |= {"flexural_strength": "stress", "elastic_modulus": "stress"}
    model = ship | {name: scale.to_model(ship[name], kind) for name, kind in kinds.items()}
    model |= {"water_density": scale.tank_density, "water_viscosity": scale.tank_viscosity}
    size = {name: hull.need(name) for name in ("length", "beam", "draft")}
    small = {name: float(scale.to_model(value, "length")) for name, value in size.items()}
    if toughness is not None and model_toughness is None:
        model_toughness = float(scale.to_model(checked("toughness", toughness), "toughness"))
        notes.append(
            f"The model ice's toughness is taken as {model_toughness:.3g} J/m², which keeps the "
            "ice number. Give `model_toughness=` for that of the basin's ice."
        )
    notes += [*scale_notes(scale), "Open water is by Holtrop and Mennen, at the model's friction."]
    if ice.floe is not None:
        across = span_text(scale.to_model(ice.floe, "length"))
        notes.insert(0, guess("model-floes", f"The model's floes are {across} m across (`floe=`)."))
    doubts += scale_doubts(hull, scale) + _unmakeable(model, scale)
    warn(doubts)
    speeds = np.unique(speed[speed > 0])
    return Plan(
        method=chosen.name,
        scale=scale,
        length=small["length"],
        beam=small["beam"],
        draft=small["draft"],
        mass=float(scale.to_model(hull.need("volume") * scale.water_density, "mass")),
        sheet=sheet,
        asked=asked,
        condition=np.select([np.isnan(cover), cover == 1], ["level", "presawn"], "pack"),
        ship_speed=speed,
        ship_thickness=ship["thickness"],
        speed=model["speed"],
        thickness=model["thickness"],
        strength=model["flexural_strength"],
        modulus=model["elastic_modulus"],
        friction=ship["friction"],
        ice_density=model["density"],
        concentration=cover,
        breaking=forces["breaking"],
        buoyancy=forces["buoyancy"],
        clearing=forces["clearing"],
        ice=forces["ice"],
        open_water=water,
        total=forces["ice"] + water,
        ship_numbers=_similarity(ship, size, toughness),
        model_numbers=_similarity(model, small, model_toughness),
        assumptions=unique(hull.assumptions, [ice.describe()], notes),
        warnings=unique(hull.warnings, doubts),
        _open_runs=(scale.to_model(speeds, "speed"), model_open_water(hull, scale, speeds)),
    )


def _runs(ice: Ice, speed: Floats) -> tuple[dict[str, Floats], Texts, Mask]:
    """The runs asked for, sheet by sheet, with the level and pre-sawn runs that split them."""
    given = ice_columns(ice, speed)
    if not len(given["speed"]) or not (given["thickness"] * given["flexural_strength"]).all():
        raise InputError("A plan needs a speed, and ice with a thickness and strength above zero.")
    names = list(dict.fromkeys(["concentration", "speed", *given]))
    sheets: dict[tuple[float, ...], dict[tuple[float, float], bool]] = {}
    for cover, v, *properties in zip(*(given[name] for name in names), strict=True):
        sheets.setdefault(tuple(properties), {})[_LEVEL if np.isnan(cover) else cover, v] = True
    rows = []
    for number, (ice_of_sheet, own) in enumerate(sheets.items(), 1):
        added = {(c, v): False for c in (_LEVEL, 1.0) for _, v in own if (c, v) not in own}
        ordered = own | added if ice.concentration is None else added | own
        rows += [(number, asked, *run, *ice_of_sheet) for run, asked in ordered.items()]
    sheet, asked, *columns = np.array(rows).T
    runs = dict(zip(names, columns, strict=True))
    runs["concentration"][runs["concentration"] == _LEVEL] = np.nan
    if "floe" in runs:  # a pre-sawn sheet is cut small, whatever the pack's floes
        runs["floe"][runs["concentration"] == 1] = 0
    return runs, sheet.astype(int).astype(str), asked.astype(bool)


def _similarity(
    run: dict[str, Floats], size: dict[str, float], toughness: float | None
) -> Similarity:
    v, h, length = run["speed"], run["thickness"], size["length"]
    strength, modulus = run["flexural_strength"], run["elastic_modulus"]
    cauchy = run["water_density"] * v**2 / modulus
    return Similarity(
        froude=v / np.sqrt(GRAVITY * length),
        thickness_froude=v / np.sqrt(GRAVITY * h),
        cauchy=cauchy,
        reynolds=v * length / run["water_viscosity"],
        strength_number=v / np.sqrt(strength * h / (run["density"] * size["beam"])),
        modulus_ratio=modulus / strength,
        ice_number=None
        if toughness is None
        else cauchy**2 * np.sqrt(modulus * length / checked("toughness", toughness, positive=True)),
    )


def _unmakeable(model: dict[str, Floats], scale: Scale) -> list[str]:
    limits = [
        ("thin", model["thickness"].min(), THINNEST, 1e3, "mm"),
        ("weak", model["flexural_strength"].min(), WEAKEST, 1e-3, "kPa"),
    ]
    return [
        f"Model ice of {value * factor:.3g} {unit} is too {word} for most basins to make (about "
        f"{least * factor:g} {unit} at least). That takes a ratio of "
        f"{np.floor(10 * scale.ratio * value / least) / 10:g} or less."
        for word, value, least, factor, unit in limits
        if value < least * (1 - 1e-9)
    ]


def _rounded(value: Any) -> Any:
    return value if isinstance(value, str) else None if np.isnan(value) else float(f"{value:.6g}")


def _write_workbook(path: str | Path, header: list[str], rows: list[list[Any]]) -> None:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Runs")
    sheet.freeze_panes = "A2"
    for letter, title in zip("ABCDEFGHIJKLMNOPQRSTUVWXYZ", header, strict=False):
        sheet.column_dimensions[letter].width = len(title) + 3
    with replacing(path) as temporary:
        for row in [header, *rows]:
            sheet.append(row)
        book.save(temporary)
