"""A grid of half-breadths, with its stations and waterlines put in metres."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hullice.errors import FileError, InputError
from hullice.notes import guess, warning
from hullice.readers.captions import Units, declared_units
from hullice.readers.shapes import Offsets, TableOptions, carried_up
from hullice.readers.tables.baseline import to_baseline
from hullice.readers.tables.blocks import whole_grid
from hullice.readers.tables.grid import Edge, Grid
from hullice.readers.tables.labels import STATION_WORDS, WATERLINE_WORDS, counts, with_label_words
from hullice.readers.tables.table import Table
from hullice.units import Floats, length_unit

_BREADTHS = re.compile(
    r"(?i)(?P<aside>\b(?:not|for|get|obtain|gives?|to|into|from|half(?: of)?)\s+(?:the\s+)?)?"
    r"(?<![^\W_])(?:(?P<kind>half|full|total|whole)[ _-]?(?:moulded )?(?:breadth|beam|width)s"
    r"|(?:moulded )?breadths\W+(?:over |of )?(?P<sides>both sides|port to starboard|side to side))"
)


def read_offsets(table: Table, options: TableOptions, others: Sequence[Table] = ()) -> Offsets:
    """`others` are further sheets, on which the table may go on."""
    captions = table.captions()
    if (options.unit or declared_units(captions).y) == 1e-3:
        table, others = table.in_whole_numbers(), [other.in_whole_numbers() for other in others]
    table, *others = map(with_label_words, [table, *others])
    lists = {len(given) for given in (options.stations, options.heights) if given is not None}
    grid, sheets, unread = whole_grid(table, others, lists - {1})
    offsets = offsets_of(grid, captions, options, _stations_run_down(grid, options))
    notes = []
    doubts = [text for one in (table, *others) if one.sheet in sheets for text in one.doubts()]
    if others:
        noun = "sheets" if len(sheets) > 1 else "sheet"
        notes.append(f"Read from the {noun} {', '.join(map(repr, sheets))}.")
    if unread:
        text = f"Also holding numbers, and not read: {', '.join(unread[:6])}."
        doubts.append(warning("unread", f"{text} They do not continue the table of offsets."))
    return replace(
        offsets, assumptions=(*notes, *offsets.assumptions), warnings=(*offsets.warnings, *doubts)
    )


def offsets_of(grid: Grid, captions: list[str], options: TableOptions, down: bool) -> Offsets:
    """`down` is whether the grid has a row for each station."""
    stated = Units() if options.unit else declared_units(captions)
    upright = grid if down else grid.turned()
    stations, waterlines = upright.edges
    y, doubts = _checked(upright.values, upright.place)
    notes: list[str] = []
    if _holds_full_breadths(captions, doubts):
        y = y / 2
        notes.append(
            guess("halved", "The table says that it holds full breadths: they were halved.")
        )

    # The half-breadths' unit is `units=`, or the one named for them, or that of the labels.
    beside = [label.unit for edge in (waterlines, stations) for label in edge.labels or []]
    corner = declared_units([grid.down.title])
    declared = [
        options.unit,
        grid.unit,
        stated.y,
        stated.z,
        stated.x,
        corner.x,
        *beside,
    ]
    unit = next((unit for unit in declared if unit), None)
    widest = float(np.nanmax(y)) * (unit or 1)
    corner_title = grid.down.title
    x, rows = _positions(
        stations,
        options.stations,
        "stations",
        corner_title,
        stated.x or corner.x,
        unit or 1,
        widest,
    )
    z, columns = _positions(
        waterlines,
        options.heights,
        "heights",
        corner_title,
        stated.z or corner.z,
        unit or 1,
        widest,
    )
    if options.z_down:
        z, columns = z[-1] - z[::-1], columns[::-1]
    y = y[np.ix_(rows, columns)]
    deck = float(np.median(np.where(np.isnan(y), z[0], z).max(axis=1)))
    y = _half_breadths(y, unit or 1, options.half_beam, float(np.ptp(x)), doubts)
    if np.ptp(x) < 2.6 * y.max() or np.ptp(z) > 30 * y.max():
        raise FileError(
            f"The stations span {np.ptp(x):.5g}, the waterlines {np.ptp(z):.5g} and the beam is "
            f"{2 * y.max():.5g}. If the labels are numbers, give their spacing with `stations=` or "
            "`heights=`; if the half-breadths are millimetres, give `units='mm'`."
        )

    notes.append(
        f"Offsets: {len(x)} stations {'down' if down else 'across'} and {len(z)} waterlines, "
        "lofted into a fair surface."
    )
    for among, remarks in ((False, notes), (True, doubts)):
        if names := [extra.name for extra in grid.left_out if extra.among == among]:
            remarks.append(f"Left out, for want of a position or a height: {'; '.join(names)}.")
    if options.heights is None and _may_be_numbers(waterlines, corner_title, captions, options):
        text = f"The waterlines' labels were taken as heights, up to {z[-1]:.4g} m"
        cure = "If they are numbers, give their spacing with `heights=`."
        doubts.append(warning("waterline-numbers", f"{text}. {cure}"))
    z, y = to_baseline(z, y, notes, doubts)
    # Without any unit, given positions still show that the table is meant in metres.
    if known := unit is not None or options.stations is not None:
        spans = f"the stations span {np.ptp(x):.4g} m and the waterlines {np.ptp(z):.4g} m"
        notes.append(
            guess("unit", f"Half-breadths are in {length_unit(unit or 1)} (`units=`); {spans}.")
        )
    return Offsets(
        x,
        z,
        y,
        deck,
        unit=1.0 if known else None,
        up="-z" if options.z_down else None,
        assumptions=tuple(notes),
        warnings=tuple(doubts),
    )


def _holds_full_breadths(captions: list[str], doubts: list[str]) -> bool:
    """By the kind that is named first, other than in an aside such as "double for ..."."""
    kinds = [
        (match["kind"] or "").lower() != "half"
        for text in captions
        for match in _BREADTHS.finditer(text)
        if not match["aside"]
    ]
    if len(set(kinds)) > 1:
        taken = "full" if kinds[0] else "half"
        text = f"The table speaks of both half and full breadths, and was read as {taken} breadths."
        doubts.append(warning("breadths", f"{text} Check the beam."))
    words = "\n".join(captions)
    if (
        not kinds
        and re.search(r"(?i)\bbreadths\b", words)
        and not re.search("(?i)half|full|½|1/2|semi", words)
    ):
        text = "The table speaks of breadths, which were read as half-breadths. Check the beam."
        doubts.append(warning("breadths", f"{text} If they are whole, title it 'full breadths'."))
    return bool(kinds and kinds[0])


def _may_be_numbers(edge: Edge, corner: str, captions: list[str], options: TableOptions) -> bool:
    """Whether labels such as 0, ½, 1, 2, 3 could count the waterlines as well as measure them."""
    labels = edge.labels or []
    heights = [
        text for text in captions if re.search(rf"(?i)\b({WATERLINE_WORDS}|heights?)\b", text)
    ]
    if any(label.unit or label.word == "z" for label in labels) or (
        not options.unit and declared_units(heights).z
    ):
        return False
    numbers = np.sort([label.values[0] for label in labels])
    counting = np.all(numbers % 0.25 == 0) and 1 in np.diff(numbers) and numbers[-1] <= 30
    worded = _axis_word(edge) or re.search(rf"(?i)\b({WATERLINE_WORDS})\b", corner)
    # Whoever numbers the stations is likely to number the waterlines too.
    return bool(counting and (worded or options.stations is not None))


def _axis_word(edge: Edge) -> str | None:
    return next((label.word for label in edge.labels or [] if label.word), None)


def _stations_run_down(grid: Grid, options: TableOptions) -> bool:
    for word, is_down in ((_axis_word(grid.down), True), (_axis_word(grid.across), False)):
        if word not in (None, "line"):
            return (word in ("station", "x")) == is_down
    rows, columns = grid.values.shape
    for given, is_stations in ((options.stations, True), (options.heights, False)):
        if given is not None and rows != columns and len(given) in (rows, columns):
            return (len(given) == rows) == is_stations
    if grid.down.labels and grid.across.labels and options.stations is None:
        down, across = (
            np.ptp([label.values[0] for label in labels])
            for labels in (grid.down.labels, grid.across.labels)
        )
        if max(down, across) > 3 * min(down, across) and options.heights is None:
            return bool(down > across)
    # Half-breadths mostly grow with height, but rise and fall again along the length.
    steps = (np.nan_to_num(np.diff(grid.values, axis=axis)) for axis in (0, 1))
    down, across = ((abs(step.sum()) + 1e-9) / (abs(step).sum() + 1e-9) for step in steps)
    return bool(down < across) if abs(down - across) > 0.1 else rows >= columns


def _positions(
    edge: Edge,
    given: Floats | None,
    option: str,
    corner: str,
    named: float | None,
    unit: float,
    half_beam: float,
) -> tuple[Floats, list[int]]:
    """Rising positions in metres, and which of the grid's lines stands at each.

    Labels without a unit of their own are in the `named` one, or else in the table's `unit`.
    """
    labels = edge.labels or []
    lines = [i for i, label in enumerate(labels) for _ in label.values] or list(
        range(len(edge.indices))
    )
    numbers = np.array([value for label in labels for value in label.values] or lines, dtype=float)
    if given is None:
        own = next((label.unit for label in labels if label.unit), None)
        if not labels or (own is None and _are_numbers(edge, numbers, option, corner)):
            what = "stations" if option == "stations" else "waterlines"
            problem = f"does not place its {what}"
            if labels:
                problem = f"numbers its {what}, but does not place them"
            raise FileError(
                f"The table {problem}. Give their spacing or their positions with `{option}=`."
            )
        # Half-breadths in millimetres often stand beside positions in metres.
        least_span = (0.42 if option == "stations" else 0.02) * half_beam
        in_metres = unit < 0.02 and np.ptp(numbers) * unit < least_span
        units = [label.unit or own or named or (1 if in_metres else unit) for label in labels]
        positions = numbers * [units[line] for line in lines]
    elif len(given) == 1:
        positions = numbers * given[0]
    elif len(given) == len(lines):
        positions = given
    else:
        raise InputError(f"`{option}=` has {len(given)} values, but the table has {len(lines)}.")
    steps = np.diff(positions)
    if not (np.all(steps > 1e-7 * np.ptp(positions)) or np.all(-steps > 1e-7 * np.ptp(positions))):
        raise InputError(
            f"The {option} must all differ and run one way. Check them, and `{option}=`."
        )
    order = np.argsort(positions)
    return positions[order], [lines[index] for index in order]


def _are_numbers(edge: Edge, numbers: Floats, option: str, corner: str) -> bool:
    """Whether labels count stations or waterlines, and do not measure them."""
    labels, words = edge.labels or [], STATION_WORDS if option == "stations" else WATERLINE_WORDS
    titles = [
        part for part in re.split(r"[\\/|]", corner) if re.search(rf"(?i)\b({words})\b", part)
    ]
    if any(declared_units([title]) != Units() for title in titles):
        return False
    steps = abs(np.diff(numbers))
    if (any(label.counted for label in labels) or any(map(counts, titles))) and np.all(
        numbers % 0.25 == 0
    ):
        return True
    worded = 2 * sum(label.word in ("station", "waterline", "line") for label in labels) > len(
        labels
    )
    if option == "stations":
        few = numbers.max() <= 25 or _axis_word(edge) == "line"  # which may mean a frame
        return (worded or bool(titles)) and few and bool(np.all(numbers % 0.125 == 0))
    return worded and bool(np.all(steps[2:] == 1)) and numbers.max() >= 3


def _checked(y: Floats, place: Callable[[int, int], str]) -> tuple[Floats, list[str]]:
    """Half-breadths with blanks settled, after a look for slips of the pen."""
    blank = np.isnan(y)
    y = np.nan_to_num(y)
    y = -y if y.max() <= 0 else y  # the starboard side
    if not 0 < y.max() < 1e15:
        raise FileError("The table has no usable half-breadths.")
    if y.min() < -0.002 * y.max():
        cell = np.argwhere(y == y.min())[0]
        raise FileError(f"{place(*cell)}: A half-breadth cannot be negative. Correct it.")
    y = np.maximum(y, 0)
    half_beam = np.quantile(y[y > 0], 0.9)
    doubts = []

    around = np.pad(y, 1, mode="reflect")
    sides = np.array([around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]])
    inside = np.zeros_like(blank)
    inside[1:-1, 1:-1] = True
    missing = blank & inside & (sides.min(axis=0) > 0.25 * half_beam)
    for cell in np.argwhere(missing)[:3]:
        doubts.append(
            f"{place(*cell)} is blank amid the hull; it was filled in from its neighbours."
        )
    y = np.where(missing, sides[2:].mean(axis=0), y)

    excess = (
        np.maximum(y - sides.max(axis=0), np.where(inside, sides.min(axis=0) - y, 0)) / half_beam
    )
    cell = np.argwhere(excess == excess.max())[0]
    slip = f"{place(*cell)}: {y[tuple(cell)]:g} is far from all its neighbours."
    if excess.max() > 0.6 and min(y.shape) > 3:
        raise FileError(f"{slip} Correct it.")
    if excess.max() > 0.06 and min(y.shape) > 3 and sides[:, cell[0], cell[1]].all():
        doubts.append(f"{slip} Check it.")
    elif (dip := (sides[2:].min(axis=0) - y) * inside / (half_beam + 4 * y)).max() > 0.04:
        cell = np.argwhere(dip == dip.max())[0]
        doubts.append(
            f"{place(*cell)}: {y[tuple(cell)]:g} is far below those above and under it. Check it."
        )
    return np.where(blank & ~missing, np.nan, y), doubts


def _half_breadths(
    y: Floats, unit: float, half_beam: float | None, length: float, doubts: list[str]
) -> Floats:
    y = carried_up(y, share=0.9)
    widest = y.max()
    if half_beam is not None:
        if not (0.5 < widest < 1.3 or 50 < widest < 130):
            raise InputError(
                f"`half_beam=` is for a table of fractions, and this one reaches {widest:g}. "
                "Leave it out."
            )
        return y * half_beam / (100 if widest > 50 else 1)
    if abs(widest - 1) < 0.002:
        problem = (
            "The half-breadths end at exactly 1, as fractions of the half-beam do. If they are, "
            "give `half_beam=`."
        )
        if length > 20 * unit or length <= 2.6 * unit:
            raise FileError(problem)
        doubts.append(problem)
    return y * unit
