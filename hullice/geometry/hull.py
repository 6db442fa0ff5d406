"""A hull afloat, and how one is measured from its triangles."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from hullice._display import table_html
from hullice.errors import GeometryError, NotApplicableError
from hullice.geometry.bow import LAYERS, Bow, Rules, bow_from_strips, strips_between
from hullice.geometry.cutting.cuts import X, Y, Z, bounds, cut, midpoints, slices, within
from hullice.geometry.cutting.hydrostatics import Hydrostatics, hydrostatics
from hullice.geometry.cutting.waterline import (
    Waterline,
    entrance,
    main_loop,
    open_ends,
    open_share,
    sides,
    without_blades,
)
from hullice.geometry.export import save_offsets, save_surface
from hullice.geometry.forms.parametric import Form
from hullice.geometry.orienting.orientation import Orientation
from hullice.units import Floats

TOP_MARGIN = 1e-3  # of the draft: a mesh that ends this near the waterline reaches it
_SEAM = 3e-4  # of the draft
LEAST_BULGE = 0.003  # of the length: a stem that juts out this far under water has a bulb


@dataclass(frozen=True, eq=False)
class Hull:
    """A hull at one waterline, in metres. Make one with `load` or `parametric`.

    x runs forward from the aft end of the waterline, y to port and z up from the keel
    amidships. Length and beam are the waterline's. What the source cannot give, such as the
    volume of a single waterline, is None. `orientation` holds the `bow` and `up` that were taken
    in its geometry file, if it has one.
    """

    name: str
    length: float | None
    beam: float
    draft: float | None
    bow_length: float
    parallel_length: float | None
    waterplane_area: float | None
    bow: Bow = field(repr=False)
    waterline: Waterline = field(repr=False)
    hydrostatics: Hydrostatics | None = field(default=None, repr=False)
    triangles: Floats | None = field(default=None, repr=False)
    assumptions: tuple[str, ...] = field(default=(), repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    # Where it came from: a parametric form, the files read, and a ship file's [propulsion] in SI
    # and its method.
    form: Form | None = field(default=None, repr=False)
    files: tuple[Path, ...] = field(default=(), repr=False)
    propulsion: dict[str, Any] = field(default_factory=dict, repr=False)
    method: str | None = field(default=None, repr=False)
    astern: bool = field(default=False, repr=False)
    orientation: Orientation | None = field(default=None, repr=False)
    # What it was made from: its geometry file or its form, then how that was read and floated.
    recipe: tuple[Any, ...] = field(default=(), repr=False)

    @property
    def volume(self) -> float | None:
        return self.hydrostatics.volume if self.hydrostatics else None

    @property
    def wetted_area(self) -> float | None:
        return self.hydrostatics.wetted_area if self.hydrostatics else None

    @property
    def block_coefficient(self) -> float | None:
        if not (self.volume and self.length and self.draft):
            return None
        return self.volume / (self.length * self.beam * self.draft)

    @cached_property
    def stem_profile(self) -> tuple[Floats, Floats]:
        """x and z of the hull's foremost points, from the waterline down."""
        levels = midpoints(0, self.need("draft"), 24)
        stem = slices(self.need("triangles"), Z, levels).sides(X)[1]
        met = np.isfinite(stem)
        return np.r_[self.length, stem[met][::-1]], np.r_[self.draft, levels[met][::-1]]

    @property
    def has_bulb(self) -> bool:
        return bool(bulb_projection(self.stem_profile[0]) > LEAST_BULGE)

    def summary(self) -> str:
        """The main particulars in one line."""
        sizes = [("L", self.length), ("B", self.beam), ("T", self.draft)]
        parts = [f"{label} {value:.4g} m" for label, value in sizes if value is not None]
        if self.volume is not None:
            parts.append(f"volume {self.volume:{',.0f' if self.volume > 1000 else '.4g'}} m³")
        return ", ".join([*parts, f"stem {np.degrees(self.bow.stem_angle):.1f}°"])

    def need(self, name: str) -> Any:
        """An attribute that a formula cannot do without, such as "draft" or "hydrostatics"."""
        if (value := getattr(self, name)) is None:
            what = "surface" if name == "triangles" else name.replace("_", " ")
            raise NotApplicableError(
                f"This needs the hull's {what}, which a single waterline does not give. "
                "Use a mesh, offsets or a ship file with particulars."
            )
        return value

    def save(self, path: str | Path) -> None:
        """Write the hull in metres: a mesh (.stl, .obj, .ply, .off) or offsets (.csv)."""
        if Path(path).suffix.lower() == ".csv":
            save_offsets(self.need("triangles"), self.need("draft"), self.need("length"), path)
        else:
            save_surface(self.need("triangles"), path)

    def _repr_html_(self) -> str:
        columns = {
            "Length, m": self.length,
            "Beam, m": self.beam,
            "Draft, m": self.draft,
            "Volume, m³": self.volume,
            "Stem angle, °": np.degrees(self.bow.stem_angle),
            "Waterline angle at B/4, °": np.degrees(self.bow.quarter_waterline_angle),
            "Normal flare at B/4, °": np.degrees(self.bow.quarter_flare),
        }
        return table_html(self.name, columns, self.warnings, self.assumptions)


def bulb_projection(stem: Floats) -> Any:
    """How much further forward a stem reaches at some depth than higher up, over the length."""
    return np.max(stem - np.minimum.accumulate(stem, axis=-1), axis=-1) / stem[..., 0]


def cut_level(triangles: Floats, draft: float) -> float:
    """Where to cut: a hair below the waterline, clear of a lid or of a mesh's top edge."""
    top = float(triangles[:, :, Z].max())
    return min(draft * (1 - 1e-5), top - TOP_MARGIN * draft)


def _past_seams(triangles: Floats, level: float) -> Floats:
    """The cut at `level`, or just under it where loose patches leave a crack along that level."""
    near = within(triangles, Z, level * (1 - _SEAM), level)
    at, under = (cut(near, Z, z) for z in (level, level * (1 - _SEAM)))
    girths = [np.hypot(*(ends[:, 1, :Z] - ends[:, 0, :Z]).T).sum() for ends in (at, under)]
    return at if girths[0] >= 0.97 * girths[1] else under


def waterline_cut(triangles: Floats, level: float, *, rudders: bool = True) -> tuple[Floats, int]:
    """The main waterline's segments, and how many detached loops and `rudders` were left out."""
    segments = _past_seams(triangles, level)
    if not len(segments) or not np.ptp(segments[:, :, :2], axis=(0, 1)).all():
        raise GeometryError("The waterline meets no plating. Check `draft=`, `trim=` and `up=`.")
    segments, detached = main_loop(segments)
    segments, joined = without_blades(segments) if rudders else (segments, 0)
    return segments, detached + joined


def measure(triangles: Floats, draft: float, name: str, rules: Rules | None = None) -> Hull:
    """Float a whole hull that heads along +x, with z up from its keel.

    The array becomes the hull's own, and is moved in place to the hull's origin.
    """
    rules = rules or Rules()
    level = cut_level(triangles, draft)
    depth = rules.band * draft
    band = within(triangles, Z, level - depth - 2 * _SEAM * draft, level)
    upper, detached = waterline_cut(band, level)

    (aft, fore), (starboard, port) = bounds(upper, X), bounds(upper, Y)
    length, beam = fore - aft, port - starboard
    origin = np.array([aft, (port + starboard) / 2, 0], dtype=triangles.dtype)
    triangles[:, :, :Z] -= origin[:Z]
    cuts = [upper]
    for z in upper[0, 0, Z] - np.linspace(0, depth, LAYERS + 1)[1:]:
        segments = _past_seams(band, z)
        # Only what lies ahead of the stem or outside the beam can disturb the entrance.
        inside = (
            len(segments) and segments[:, :, X].max() <= fore and np.ptp(segments[:, :, Y]) <= beam
        )
        cuts.append(segments if inside else waterline_cut(band, z, rudders=detached > 0)[0])
    cuts = [segments - origin for segments in cuts]
    upper = cuts[0]

    edges = [[entrance(segments, side) for segments in cuts] for side in (1, -1)]
    rake = float(np.mean([layers[0][0][0] - layers[-1][0][0] for layers in edges]))
    strips = [strips_between(layers, depth, rules) for layers in edges]
    bow = bow_from_strips(strips, beam, float(np.arctan2(depth, max(rake, 0))), rules)

    waterline = sides(upper)
    if waterline.breadth.max() < 0.3 * beam:
        raise GeometryError(
            "The waterline has only one side, but is not a half hull's. Check `up=` and `bow=`, "
            "or export both sides."
        )
    body, waterplane, assumptions, doubts = hydrostatics(triangles, level, length, waterline)
    if body.volume < 1e-3 * length * beam * draft:
        raise GeometryError("The surface encloses no volume below the waterline. Check `up=`.")
    # The cut lies a hair under the waterline; the slab between belongs to the volume.
    body = replace(body, volume=body.volume + waterplane * (draft - level))
    if detached:
        doubts.append(
            f"{detached} detached loop{(plural := 's' * (detached > 1))} or thin blade{plural} in "
            "the waterline (a bulb's top or a rudder) left out of the length, the beam and the bow."
        )
    if rake < -0.05 * depth:
        doubts.append(
            "The hull runs forward under the stem (a bulb or a ram); "
            "the stem angle is taken as 90°."
        )
    doubts += _shape_doubts(waterline, upper, body, draft)
    doubts += _bulge_doubts(waterline, upper, beam)
    shoulder_aft, shoulder = waterline.parallel_body()
    triangles.flags.writeable = False
    return Hull(
        name=name,
        length=length,
        beam=beam,
        draft=draft,
        bow_length=float(waterline.x[-1] - shoulder),
        parallel_length=shoulder - shoulder_aft,
        waterplane_area=waterplane,
        bow=bow,
        waterline=waterline,
        hydrostatics=body,
        triangles=triangles,
        assumptions=tuple(assumptions),
        warnings=tuple(doubts),
    )


def _bulge_doubts(waterline: Waterline, segments: Floats, beam: float) -> list[str]:
    """The bow ends near the widest point, so a bulge on the side draws parallel body into it."""
    x, breadth = waterline.x, waterline.breadth
    widest = segments[:, :, X].flat[abs(segments[:, :, Y]).argmax()]
    parallel = abs(np.gradient(breadth, x)) < 1e-3
    narrower = (breadth > 0.6 * beam) & (breadth < 0.997 * beam)
    if np.mean(parallel & narrower & (x > widest)) < 0.05:
        return []
    return [
        f"The waterline widens again at x = {widest:.4g} m, aft of a parallel side. That "
        "can lengthen the bow, and raise the resistance severalfold. Remove the fender, "
        "protruding plate or wrong offset there."
    ]


def _shape_doubts(
    waterline: Waterline, segments: Floats, body: Hydrostatics, draft: float
) -> list[str]:
    """Signs that the file was not read as meant."""
    length, beam = np.ptp(waterline.x), waterline.breadth.max()
    doubts = []
    if (missing := open_share(segments)) > 0.02:
        doubts.append(
            f"The plating is missing along {missing:.0%} of the waterline: the mesh has holes, "
            "or its top edge is under water. Check the draft and the mesh."
        )
    elif np.mean(abs(waterline.port + waterline.starboard)) > 0.04 * beam:
        doubts.append(
            "The waterline is not symmetric about the centreline. If the hull is turned or "
            "heeled in its file, align it with the axes; the bow is the mean of its two sides."
        )
    aft, fore = open_ends(segments)
    if fore or (aft and body.transom_area > 0.8 * body.midship_area):  # a transom may be left open
        doubts.append(
            f"The waterline is open at its {'fore' if fore else 'aft'} end, so part of the hull "
            "may be missing. Check that the file is whole."
        )
    if body.volume > 1.2 * waterline.area * draft:
        doubts.append(
            "The hull is larger under water than at the waterline: the deck may be submerged, "
            "or the hull upside down. Check `draft=` and `up=`."
        )
    return doubts + proportion_doubts(float(length), beam, draft)


def proportion_doubts(length: float, beam: float, draft: float) -> list[str]:
    if 1.5 <= length / beam <= 20 and 0.8 <= beam / draft <= 20:
        return []
    return [
        f"Length {length:.4g} m, beam {beam:.4g} m and draft {draft:.4g} m are not a ship's "
        "proportions. Check `units=`, `draft=`, `up=` and `bow=`."
    ]
