"""`load` and `parametric`: the two ways to a hull."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hullice.errors import FileError, HulliceError, InputError, located, unknown
from hullice.geometry.bow import Rules
from hullice.geometry.cutting.waterline import MULTIHULL
from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import form_of, surface
from hullice.geometry.hull import Hull
from hullice.geometry.lofting.single_waterline import hull_from_waterline
from hullice.geometry.lofting.stations import coarse_bow, deducted, place_stations
from hullice.geometry.measuring import measure
from hullice.geometry.orienting.orientation import Orientation, direction
from hullice.geometry.particulars import typical_bow
from hullice.geometry.placing import Placing, place_mesh, set_afloat
from hullice.notes import Notes, note, unique, warn, warning, without
from hullice.readers.formats import read_shape
from hullice.readers.shapes import FlaredWaterline, Mesh, Offsets, Sections, Shape, TableOptions
from hullice.readers.ship import Ship, is_ship_file, read_ship
from hullice.readers.source import open_source
from hullice.units import Floats, checked, quantities, quantity, unit_factor

Length = float | str
BUILT_IN = ("araon", "uikku", "tanker")

_GENERATED = "The hull is generated from its particulars, not from a ship's lines."
_INVENTED_STERN = warning(
    "invented-stern",
    "The stern of a hull made from particulars is invented, so a result astern says little of the "
    "ship. Give its real lines, or its stern's angles as those of a bow.",
)
_PACKAGE = Path(__file__).parent.parent
# A wheel holds the folder inside the package, and a checkout beside it.
HULLS = _PACKAGE / "hulls" if (_PACKAGE / "hulls").is_dir() else _PACKAGE.parent / "hulls"


def load(
    source: str | Path,
    *,
    draft: Length | None = None,
    waterline: Length | None = None,
    trim: Length | None = None,
    units: str | None = None,
    bow: str | None = None,
    up: str | None = None,
    scale: float | None = None,
    astern: bool | None = None,
    stations: Length | Sequence[float] | None = None,
    heights: Length | Sequence[float] | None = None,
    half_beam: Length | None = None,
    rules: Rules | None = None,
) -> Hull:
    """Read a hull from a geometry file or a ship file, or take a built-in ship by name.

    Lengths are metres, or text with a unit such as "20ft". Keywords override a ship file's own.

    Parameters
    ----------
    source
        A path, or "araon", "uikku" or "tanker".
    draft
        Above the keel amidships; in a table, above its z = 0. A geometry file needs this or
        `waterline`.
    waterline
        Its place on the file's own vertical axis.
    trim
        The draft aft less the draft forward.
    units
        The file's: "m", "cm", "mm", "ft" or "in". By default those it declares, or else metres.
    bow, up
        Axes such as "-x" and "+y". By default found from the shape.
    scale
        Enlarges the hull; `draft` and `waterline` are then the large hull's.
    astern
        Whether to measure the stern as the bow.
    stations, heights
        For a table: all its positions, or one spacing that multiplies its numbers.
    half_beam
        For a table of fractions of the half-beam.
    rules
        The constants that keep the integrals finite.

    Returns
    -------
    Hull
        Afloat at that waterline, in metres and heading along +x. Its `assumptions` say how the
        file was read, and its `warnings` are also issued as `HulliceWarning`.

    Examples
    --------
    >>> round(load("araon").beam, 2)
    19.0
    """
    given = {key: value for key, value in locals().items() if value is not None}
    hull = read_hull(given.pop("source"), given)
    warn(hull.warnings)
    return hull


def parametric(
    *,
    length: float,
    beam: float,
    draft: float,
    stem_angle: float | None = None,
    waterline_angle: float | None = None,
    side_flare: float = 0.0,
    fullness: float = 0.5,
    block_coefficient: float | None = None,
    depth: float | None = None,
    name: str = "Parametric hull",
    bow_form: str = "plain",
    convexity: float | None = None,
    concavity: float | None = None,
    shoulder_rounding: float | None = None,
) -> Hull:
    """Build a ship-like hull from its particulars.

    Parameters
    ----------
    length, beam, draft
        At the waterline, in metres.
    stem_angle
        To the horizontal at the waterline, in radians, from 5° to 90°. Every buttock of a plain
        bow has this slope; on a ship too short for that, the lower 60 % at most is upright.
    waterline_angle
        At B/4, in radians, from 5° to 85°. It sets the length of the entrance.
    side_flare
        Amidships, in radians, up to 35°.
    fullness
        Of a plain or concave bow's waterline: 0 is straight, 0.5 a parabola and 1 an ellipse.
    block_coefficient
        Met by the bilge, the run and the rise of the stern; the bow is left alone.
    depth
        In metres; 1.45 drafts by default.
    name
        For results and figures.
    bow_form
        "plain", "wedge", "spoon", "concave" or "landing-craft". Each has typical values of the
        two angles and of the parameters below.
    convexity
        The share of the draft over which the buttocks curve into the bottom; not for a plain bow.
    concavity
        The share of its rake that a concave bow's stem has lost at the keel, up to 0.9.
    shoulder_rounding
        The share of the beam over which a wedge turns into the side, from 0.1 to 0.45.

    Returns
    -------
    Hull
        Afloat at `draft`, with the particulars in its `form`. It approximates a ship with these
        particulars; its stern is invented.

    Examples
    --------
    >>> hull = parametric(length=110, beam=24, draft=8, stem_angle=0.4, waterline_angle=0.6)
    >>> round(hull.beam, 2), round(hull.bow.stem_angle, 2)
    (24.0, 0.4)
    >>> spoon = parametric(length=110, beam=24, draft=8, bow_form="spoon")
    >>> round(spoon.bow.stem_angle, 3)  # 20°
    0.349
    """
    given = {key: value for key, value in locals().items() if value is not None and key != "name"}
    if fullness == 0.5:  # the default, which a family with a waterline of its own passes over
        del given["fullness"]
    hull = replace(form_hull(form_of(given), name), assumptions=tuple(typical_bow(given)))
    warn(hull.warnings)
    return hull


def read_hull(source: str | Path, options: dict[str, Any]) -> Hull:
    """`load` without the warning, from the keywords that were given.

    To float a file again, add the first hull's `orientation` to them. The signs of a bow depend
    on the waterline, so a second search could turn the ship round.
    """
    path = hull_path(source)
    with located(source):
        with open_source(path) as opened:
            ship = read_ship(opened, path.parent) if is_ship_file(opened) else None
        if ship is None:
            return _from_file(path, options)
        hull = _from_ship(ship, options)
    return replace(
        hull,
        name=ship.name or path.stem,
        assumptions=(note("ship-note", ship.note), *hull.assumptions)
        if ship.note
        else hull.assumptions,
        files=(path, *hull.files),
        propulsion=ship.propulsion,
        method=ship.method,
    )


def hull_path(source: str | Path) -> Path:
    """The file behind a path or a built-in name."""
    path, name = Path(source).expanduser(), str(source).lower()
    if name in BUILT_IN and not path.is_file():
        return HULLS / f"{name}.toml"
    if len(path.parts) < 2 and not path.suffix and not (name and path.exists()):
        raise unknown("ship or file", str(source), BUILT_IN)
    return path


def _from_ship(ship: Ship, given: dict[str, Any]) -> Hull:
    own = dict(ship.options)
    if "draft" in given or "waterline" in given:
        own.pop("draft", None)
        own.pop("waterline", None)
    if "scale" in given:  # the ship's own draft and trim grow with it
        scale = _scale(given["scale"])
        own |= {
            key: _length(own, key, 0) * scale
            for key in ("draft", "waterline", "trim")
            if key in own
        }
        given = given | {"scale": scale * _scale(own.get("scale", 1))}
    options = own | given
    if ship.file is not None:
        with located(ship.file):
            return _from_file(ship.file, options)

    _refuse(options, ("units", "bow", "up", "stations", "heights", "half_beam"), "a hull file")
    form, placing = form_of(ship.particulars), _placing(options)
    # Floated in any other way it is the same surface, which its particulars no longer describe.
    level = form.draft if placing.waterline is None else placing.waterline
    at_own_draft = bool(np.isclose(placing.draft or level, form.draft, rtol=1e-9))
    as_designed = at_own_draft and (placing.trim, placing.scale, placing.astern) == (0, 1, False)

    if as_designed:
        hull = form_hull(form, "", placing.rules)
    else:
        hull = _built(
            Mesh(surface(form), unit=1.0, up="+z", bow="+x", waterline=form.draft), placing, ""
        )
    hull = replace(hull, assumptions=(*typical_bow(ship.particulars), *hull.assumptions))
    if not ship.note:
        hull = replace(hull, assumptions=(_GENERATED, *hull.assumptions))
    if placing.astern:
        hull = replace(hull, warnings=(*hull.warnings, _INVENTED_STERN))
    return replace(hull, orientation=None, recipe=(form, placing))


def _from_file(path: Path, options: dict[str, Any]) -> Hull:

    placing = _placing(options)
    table = TableOptions(
        unit=placing.unit,
        stations=_positions(options, "stations"),
        heights=_positions(options, "heights"),
        half_beam=_length(options, "half_beam", None),
        z_down=placing.up == direction("-z", "up"),
    )
    if table.half_beam is not None:
        checked("half-beam", table.half_beam, positive=True)
    with open_source(path) as source:
        if is_ship_file(source):
            raise FileError("A ship file's hull must be a geometry file, not another ship file.")
        shape = read_shape(replace(source, preview=partial(_refuse_early, placing)), table)
    if not isinstance(shape, Offsets):
        _refuse(options, ("stations", "heights", "half_beam"), "a grid of offsets")
    elif shape.unit:
        placing = replace(placing, unit=None)  # the reader has applied it, column by column
    if isinstance(shape, Offsets) and shape.up:
        _refuse(options, ("waterline",), "a table whose heights run up")
        placing = replace(placing, up=None)  # the reader has turned it over
    if known := options.get("orientation"):
        placing = replace(placing, bow=known.bow, up=known.up, unit=known.unit)
    if "units" in options or known:
        shape = replace(shape, warnings=tuple(without(shape.warnings, "unit")))
    return replace(_built(shape, placing, path.name), files=(path,), recipe=(path, placing, table))


def _refuse_early(placing: Placing, rough: Shape) -> None:
    """Raise now what no finer mesh would cure."""
    try:
        _built(rough, placing, "")
    except HulliceError as error:
        if isinstance(error, InputError) or str(error) == MULTIHULL:
            raise


def _built(shape: Shape, placing: Placing, name: str) -> Hull:
    """Place a shape, loft it if it is a table, and measure it."""
    notes = Notes(list(shape.assumptions), list(shape.warnings))

    def afloat(triangles: Floats, draft: float, orientation: Orientation) -> Hull:
        set_afloat(triangles, draft, placing, notes)
        return replace(measure(triangles, draft, name, placing.rules), orientation=orientation)

    coarse = []
    if isinstance(shape, FlaredWaterline):
        hull = hull_from_waterline(shape, placing, name, notes)
    elif isinstance(shape, Offsets | Sections):
        triangles, draft, orientation, stations, excess = place_stations(shape, placing, notes)
        hull = deducted(afloat(triangles, draft, orientation), *excess)
        coarse = coarse_bow(hull, stations)
    else:
        assert isinstance(shape, Mesh)
        hull = afloat(*place_mesh(shape, placing, notes))
    return replace(
        hull,
        assumptions=unique(notes.assumptions, hull.assumptions),
        warnings=unique(notes.warnings, coarse, hull.warnings),
        astern=placing.astern,
    )


def _refuse(options: dict[str, Any], keys: tuple[str, ...], subject: str) -> None:
    for key in keys:
        if key in options:
            raise InputError(f"`{key}=` is only for {subject}. Leave it out.")


def _placing(options: dict[str, Any]) -> Placing:
    if "draft" in options and "waterline" in options:
        raise InputError("Give `draft=` or `waterline=`, not both.")
    if (draft := _length(options, "draft", None)) is not None:
        checked("draft", draft, positive=True)
    if not isinstance(astern := options.get("astern", False), bool | np.bool_):
        raise InputError(f"astern must be true or false, not {astern!r}.")
    return Placing(
        draft=draft,
        waterline=_length(options, "waterline", None),
        trim=_length(options, "trim", 0.0),
        unit=unit_factor(str(options["units"]), "length") if "units" in options else None,
        bow=direction(options["bow"], "bow") if "bow" in options else None,
        up=direction(options["up"], "up") if "up" in options else None,
        scale=_scale(options.get("scale", 1)),
        astern=bool(astern),
        rules=options.get("rules", Rules()),
    )


def _scale(value: Any) -> float:
    with located("`scale=`"):
        return float(checked("scale", quantity(value, "number"), positive=True))


def _length(options: dict[str, Any], key: str, default: Any) -> Any:
    with located(f"`{key}=`"):
        return quantity(options[key], "length") if key in options else default


def _positions(options: dict[str, Any], key: str) -> Floats | None:
    if key not in options:
        return None
    value = options[key]
    text = ",".join(map(str, value)) if isinstance(value, list | tuple | np.ndarray) else str(value)
    with located(f"`{key}=`"):
        return quantities(text, "length")
