"""GHS geometry files (GF): shapes, placed by components, which are gathered in parts."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullice.errors import FileError
from hullice.notes import warning
from hullice.readers.free_format import NUMBER, Numbers, all_numbers
from hullice.readers.sections.listing import listing
from hullice.readers.shapes import Body, Sections
from hullice.readers.source import Source
from hullice.units import FOOT, Floats

GHS_START = re.compile(rf"(?m)^\*[ \t]*\n\s*+[^\n]*\n\s*\d+\s+{NUMBER} *,")
_TANK = 4  # a part's type; a displacer's is 1, and a sail's 10


@dataclass(frozen=True)
class _Record:
    """The lines after a mark of asterisks, and the number of the mark's own."""

    mark: str
    line: int
    lines: list[str]

    @property
    def name(self) -> str:
        return "".join(self.lines[:1]).partition("\\")[0].strip()[:40]

    def numbers(self, start: int, end: int) -> Numbers:
        # A point may carry codes and a radius after its two numbers.
        lines = [",".join(line.split(",")[: 2 if self.mark == "*" else 3]) for line in self.lines]
        return Numbers(all_numbers("\n".join(lines[start:end]), self.line + 1 + start))


def read_ghs(source: Source) -> Sections:
    """The components of every part that displaces water. x runs aft."""
    header, *records = _records(listing(source))
    shapes: dict[str, _Record] = {}
    components: dict[str, _Record] = {}
    members: list[_Record] = []
    for record in records:
        if record.mark in ("*", "**"):
            # A component's name may be used again, and means the last one before its part.
            (shapes if record.mark == "*" else components)[record.name] = record
        elif record.mark == "***" and record.numbers(2, 3).count(f"part {record.name}") < _TANK:
            count = record.numbers(5, 6).count(f"part {record.name}")
            if len(names := record.lines[6 : 6 + count]) < count:
                raise FileError(
                    f"Part {record.name} lacks some of its components. Export it again."
                )
            members += [_named(components, name, "component") for name in names]
    doubts = []
    if any(record.mark == "***" for record in records):
        bodies = [_body(member, shapes) for member in members]
    else:
        loose = [_body(component, shapes) for component in components.values()]
        loose = loose or [_placed(name, shape, 0, 1, np.zeros(3)) for name, shape in shapes.items()]
        bodies = sorted(loose, key=_size)[-1:]
        if len(loose) > 1:
            text = f"No part says which of the {len(loose)} shapes are the hull"
            doubts.append(warning("parts", f"{text}; only the largest was read."))
    bodies = sorted((body for body in bodies if body.share), key=_size, reverse=True)
    if not bodies or bodies[0].share < 0:
        raise FileError("The GHS file has no part that displaces water. Export it with its hull.")
    unit, unsure = _unit("\n".join(header.lines))
    hull = bodies[0]
    is_plain = len(bodies) == 1 and hull.share == 1
    return Sections(
        hull.x,
        # Unclosed, half a hull is still read as that if its side was given wrongly.
        [outline[:-1] for outline in hull.outlines],
        () if is_plain else tuple(bodies),
        unit=unit,
        usual_bow="-x",
        warnings=(*doubts, *unsure),
    )


def _records(text: str) -> list[_Record]:
    records = [_Record("", 0, [])]
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line == "****":
            return records
        if re.fullmatch(r"\*{1,3}|\*[A-Z]+", line):
            records.append(_Record(line, number, []))
        elif line or (records[-1].mark == "***" and len(records[-1].lines) == 1):  # no fluid
            records[-1].lines.append(line)
    raise FileError("The GHS file lacks its closing ****: it is cut off. Export it again.")


def _named(records: dict[str, _Record], name: str, kind: str) -> _Record:
    """Names that differ only in case are two, if both are defined."""
    alike = [record for own, record in records.items() if own.upper() == name.upper()]
    if not alike:
        raise FileError(
            f"The GHS file uses the {kind} {name[:40]!r}, but lacks it. Export it again."
        )
    return records.get(name, alike[-1])


def _body(component: _Record, shapes: dict[str, _Record]) -> Body:
    side, share, *shift = component.numbers(1, 4).take(5, f"component {component.name}")
    if side not in (-1, 0, 1) or abs(share) > 1:
        raise FileError(
            f"Component {component.name} has a side of {side:g} and an effectiveness of {share:g}. "
            "The side must be -1, 0 or 1, and the effectiveness from -1 to 1."
        )
    shape = _named(shapes, "".join(component.lines[4:5]), "shape")
    return _placed(component.name, shape, side, share, np.array(shift))


def _recounted(shape: _Record) -> _Record:
    """FREE!ship Plus writes the point at a chine twice, and does not count every such line.

    A section's first line is then known by its count, which alone has no decimal point.
    """
    lines = list(shape.lines)
    heads = [n for n, line in enumerate(lines) if re.fullmatch(rf"{NUMBER} *, *\d+", line)]
    if lines[1:2] != [str(len(heads))]:
        return shape
    for head, end in pairwise([*heads, len(lines)]):
        x, count = lines[head].split(",")
        points = lines[head + 1 : end]
        if end == len(lines) and points and len(re.findall(NUMBER, points[-1])) > 2:
            points.pop()  # the shell's thicknesses
        repeats = sum(a.split(",")[:2] == b.split(",")[:2] for a, b in pairwise(points))
        if 0 < len(points) - int(count) <= repeats:
            lines[head] = f"{x},{len(points)}"
    return replace(shape, lines=lines)


def _placed(name: str, shape: _Record, side: float, share: float, shift: Floats) -> Body:
    """Side 1 is the shape as it is, -1 its mirror image, and 0 both. The shift comes after."""
    shape = _recounted(shape)
    table = [n for n, line in enumerate(shape.lines) if n and line.upper().startswith("PROP")]
    numbers = shape.numbers(1, min(table, default=len(shape.lines)))
    stations = []
    for index in range(numbers.count(f"shape {shape.name}")):
        station = f"section {index + 1} of shape {shape.name}"
        (x,) = numbers.take(1, station)
        points = numbers.take(2 * numbers.count(station), station).reshape(-1, 2)
        points = points * [side, 1] if side else np.vstack([points, points[::-1] * [-1, 1]])
        if len(points):
            stations.append((x + shift[0], np.vstack([points, points[:1]]) + shift[1:]))
    if numbers.left > 2 or not stations:  # only the shell's thicknesses may follow
        raise FileError(f"The counts of shape {shape.name} do not fit its points. Export it again.")
    stations.sort(key=lambda station: station[0])
    body = Body(name, np.array([x for x, _ in stations]), [o for _, o in stations], share)
    if max(abs(values).max() for values in [body.x, *body.outlines]) > 1e12:
        raise FileError(f"Shape {shape.name} is out of all range. Export it again.")
    return body


def _size(body: Body) -> float:
    """The volume of the box around it, negative for a deduction."""
    box = np.ptp(body.x) * np.ptp(np.concatenate(body.outlines), axis=0).prod()
    return float(np.copysign(box, body.share))


def _unit(header: str) -> tuple[float, list[str]]:
    """Feet, whatever the preference P: says; but FREE!ship Plus writes a metric model's metres."""
    if not re.search(r"(?im)^P:\s*M", header) or "with free!ship" not in header.lower():
        return FOOT, []
    sizes = np.array(re.findall(r"(?m)^[LW]:\s*(\d{1,6}\.?\d*)", header), float)

    def are_round(metres: Floats) -> bool:
        return bool(np.all(abs(metres - metres.round(2)) < 2e-4))

    in_feet = are_round(sizes * FOOT) and not are_round(sizes)
    taken, other = ("feet", "m") if in_feet else ("metres", "ft")
    text = (
        f"The unit was taken as {taken}: GHS files are in feet, but FREE!ship Plus writes metres. "
        f"If the length is wrong, give `units='{other}'`."
    )
    return FOOT if in_feet else 1.0, [warning("unit", text)]
