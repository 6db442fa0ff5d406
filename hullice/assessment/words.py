"""An assessment's requirements as a table of words, for the terminal and the report alike."""

import numpy as np

from hullice._display import megawatts
from hullice.assessment.assessing import Assessment
from hullice.assessment.verdicts import Verdict


def verdict_table(found: Assessment) -> dict[str, list[str]]:
    rows = found.requirements
    columns = {
        "Requirement": [row.name for row in rows],
        "Needs": [_needs(row) for row in rows],
        "8 ships in 10 need": [_band(row) for row in rows],
    }
    if found.installed is not None:
        columns["Met"] = [_met(row, found.installed) for row in rows]
        columns[f"With {megawatts(found.installed)} the ship"] = [row.outcome for row in rows]
    return {title: cells for title, cells in columns.items() if any(cells)}


def _needs(row: Verdict) -> str:
    return "see the warning" if row.problem else megawatts(row.power)


def _band(row: Verdict) -> str:
    if np.isnan(row.power_low):
        return ""
    return f"{megawatts(row.power_low)} to {megawatts(row.power_high)}".replace(" MW to", " to")


def _met(row: Verdict, installed: float) -> str:
    if row.problem:
        return "not known" if row.met is None else "no"
    difference = megawatts(abs(installed - row.power))
    return f"yes, {difference} in hand" if row.met else f"no, {difference} short"
