"""The power that each requirement of a brief needs."""

import textwrap

from matplotlib.figure import Figure

from hullice.assessment.assessing import Assessment
from hullice.report.figures.style import PALETTE, dress, literal, new_figure


def requirements_figure(found: Assessment) -> Figure:
    rows = [verdict for verdict in found.requirements if not verdict.problem]
    figure = new_figure(f"{found.ship.hull.name}: the power needed", (9, 1.6 + 0.4 * len(rows)))
    panel = figure.subplots()
    for at, row in enumerate(rows):
        panel.barh(at, row.power / 1e6, 0.6, color=PALETTE[3 if row.met is False else 0])
    low, high = [row.power_low / 1e6 for row in rows], [row.power_high / 1e6 for row in rows]
    if any(row.power_low > 0 for row in rows):
        panel.hlines(range(len(rows)), low, high, color="black", label="8 ships in 10")
    if found.installed is not None:
        panel.axvline(found.installed / 1e6, color="black", ls="--", label="Installed")
    if found.margin:
        panel.axvline(
            found.power / 1e6, color=PALETTE[2], ls=":", lw=2, label="Needed, with the margin"
        )
    panel.set_yticks(range(len(rows)), [literal(textwrap.shorten(row.name, 40)) for row in rows])
    panel.invert_yaxis()
    dress(panel, "", "Shaft power, MW", "")
    if panel.get_legend_handles_labels()[0]:
        panel.legend(frameon=False, fontsize=9, loc="upper left", bbox_to_anchor=(1, 1))
    return figure
