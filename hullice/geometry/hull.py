"""A hull afloat."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hullice._display import table_html
from hullice.errors import NotApplicableError
from hullice.geometry.bow import Bow
from hullice.geometry.cutting.cuts import X, Z, midpoints, slices
from hullice.geometry.cutting.hydrostatics import Hydrostatics
from hullice.geometry.cutting.waterline import Waterline
from hullice.geometry.forms.parametric import Form
from hullice.geometry.orienting.orientation import Orientation
from hullice.units import Floats

if TYPE_CHECKING:
    from hullice.geometry.export.surfaces import Surface

TOP_MARGIN = 1e-3  # of the draft: a mesh that ends this near the waterline reaches it
LEAST_BULGE = 0.003  # of the length: a stem that projects this far under water has a bulb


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

    def save(self, path: str | Path) -> "Surface | None":
        """Write the hull in metres, on its own axes.

        Parameters
        ----------
        path
            Its extension chooses a mesh (.stl, .obj, .ply, .off), NURBS surfaces (.igs, .iges,
            .3dm), a lines plan (.dxf) or offsets (.csv).

        Returns
        -------
        Surface or None
            For NURBS surfaces, how near they are to the hull's mesh: `mean_distance` and
            `most_distance` in metres, and `volume_error` and `bow_error` as shares.

        Examples
        --------
        >>> import hullice
        >>> hullice.load("araon").save("araon.igs").mean_distance < 0.01
        True
        """
        from hullice.geometry.export.saving import save_hull  # few runs save, and all start sooner
        from hullice.geometry.export.surfaces import Afloat

        triangles = self.need("triangles")
        length, draft, volume = map(self.need, ("length", "draft", "volume"))
        level = cut_level(triangles, draft)
        afloat = Afloat(triangles, length, self.beam, draft, level, volume, self.bow)
        return save_hull(afloat, self.name, Path(path))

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
