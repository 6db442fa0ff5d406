"""Draw the families of bows for the manual: python scripts/draw_bows.py"""

import io
from pathlib import Path

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image

import hullice
from hullice.geometry.cutting.cuts import X, Y, Z, cut
from hullice.geometry.forms.families import FAMILIES

LENGTH, BEAM, DRAFT = 115, 24, 8
INK, WATER = "#333333", "#0072B2"


def draw(axes, mesh, across, places, shown, colour=INK, width=0.6):
    for place in places:
        lines = list(cut(mesh, across, place)[:, :, shown])
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width))


def main() -> None:
    figure = Figure(figsize=(10, 5.2), dpi=110, layout="constrained")
    rows = figure.subplots(len(FAMILIES), 3, width_ratios=[67, 67, 13])
    for name, (profile, plan, body) in zip(FAMILIES, rows, strict=True):
        mesh = hullice.parametric(length=LENGTH, beam=BEAM, draft=DRAFT, bow_form=name).triangles
        draw(profile, mesh, Y, [3, 6, 9, 11.5], [X, Z])
        draw(profile, mesh, Y, [0.01], [X, Z], width=1.3)
        draw(plan, mesh, Z, [0.05, 2, 4, 6], [X, Y])
        draw(plan, mesh, Z, [DRAFT - 0.01], [X, Y], WATER, 1.3)
        draw(body, mesh, X, np.arange(65, 120, 5), [Y, Z])
        for axes, limits in ((profile, (62, 129)), (plan, (62, 129)), (body, (0, 13))):
            axes.set(xlim=limits, ylim=(-0.3, 12.5), aspect="equal")
            axes.set_axis_off()
        for axes in (profile, body):
            axes.axhline(DRAFT, color=WATER, linewidth=0.8)
        plan.set_ylim(0, 12.8)
        profile.set_title(name, loc="left", fontsize=10, fontweight="bold")
    for axes, title in zip(rows[0], ("Stem and buttocks", "Waterlines", "Sections"), strict=True):
        axes.set_title(title, fontsize=9)
    figure.savefig(picture := io.BytesIO(), format="png")
    path = Path(__file__).parents[1] / "docs/images/bows.png"
    Image.open(picture).convert("RGB").quantize(16).save(path, optimize=True)


if __name__ == "__main__":
    main()
