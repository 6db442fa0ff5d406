"""IGES: the surfaces that are not blanked, or else the sections among its curves."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hullice.errors import HulliceError
from hullice.notes import guess
from hullice.readers.meshes.cad import meshed, no_surface, whole_text
from hullice.readers.meshes.drawing import Block, check_depth, drawn_hull, with_remarks
from hullice.readers.meshes.iges_records import Entity, Iges, read_records
from hullice.readers.meshes.nurbs import Nurbs, has_knuckle, sampled
from hullice.readers.meshes.polygons import moved
from hullice.readers.sections.drawn import HOW_TO_DRAW
from hullice.readers.shapes import Mesh, Shape
from hullice.readers.source import Source
from hullice.units import Floats

# The standard's numbers for kinds of entity.
_ARC, _COMPOSITE, _POINTS, _LINE, _SPLINE, _CURVE, _SURFACE = 100, 102, 106, 110, 112, 126, 128
_PLANE, _DEFINITION, _GROUP, _DRAWING, _INSTANCE = 108, 308, 402, 404, 408
_GROUP_FORMS = 1, 7, 14, 15
_SURFACES = {108, 114, 118, 120, 122, 128, 140, 143, 144, 186, 190, 192, 194, 196, 198, 510, 514}
_CURVES = {_ARC, _COMPOSITE, _POINTS, _LINE, _SPLINE, _CURVE}
Read = Callable[[Entity], Iterator[Floats]]


def read_iges(source: Source) -> Shape:
    data = whole_text(source, "iges", rb"T[ 0]{6}1")
    try:
        with np.errstate(all="raise", under="ignore"):
            iges = read_records(data)
            hidden = _blanked(iges)
            shape = _drawn(iges, hidden)
            knuckled = shape is None and any(_knuckles(iges, hidden))
            if shape is None:
                _prepare(iges, hidden)
    except HulliceError:
        raise
    except (ValueError, LookupError, ArithmeticError):
        raise no_surface("iges") from None
    if shape is None:
        size = (iges.unit or 1.0) * iges.scale

        def look(rough: Floats) -> None:
            source.preview(Mesh(rough / size, unit=iges.unit))

        triangles, doubts = meshed(iges.written(), "iges", look, lambda: knuckled)
        shape = Mesh(triangles / size, warnings=doubts)
    if iges.scale != 1:
        text = f"The file is drawn at {iges.scale:g} of full size, and was read at full size"
        shape = replace(shape, assumptions=(guess("drawn", f"{text} (`scale=`)."),))
    left_out = sum(iges.entities[number].kind in _SURFACES | _CURVES for number in hidden)
    return with_remarks(shape, iges.unit, left_out or len(hidden))


def _list_start(entity: Entity) -> int | None:
    """Where a group or a block's definition counts its members."""
    if entity.kind == _GROUP and entity.form in _GROUP_FORMS:
        return 1
    return 3 if entity.kind == _DEFINITION else None


def _members(entity: Entity) -> list[int]:
    if (start := _list_start(entity)) is None:
        return []
    return entity.integers(start + 1, *entity.integers(start, 1))


def _tops(iges: Iges) -> list[int]:
    """The entities that stand by themselves."""
    members = {member for entity in iges.entities.values() for member in _members(entity)}
    members |= {e.integers(1, 1)[0] for e in iges.entities.values() if e.kind == _INSTANCE}
    return [n for n, e in iges.entities.items() if n not in members and not e.is_dependent]


def _blanked(iges: Iges) -> set[int]:
    """What is blanked, or belongs to a blanked group.

    Some programs blank every part of a thing that they show, so that alone hides nothing.
    """
    entities, tops = iges.entities, _tops(iges)
    hidden = {n for n in tops if entities[n].is_blanked}
    for entity in entities.values():
        members = [n for n in _members(entity) if n in entities]
        if not all(entities[n].is_blanked and entities[n].is_dependent for n in members):
            hidden |= {n for n in members if entities[n].is_blanked}
    if any(entity.kind == _INSTANCE for entity in entities.values()):
        hidden |= {n for n in tops if entities[n].kind == _DEFINITION}  # never placed
    waiting = list(hidden)
    while waiting:
        more = set(_members(entities[waiting.pop()])) & entities.keys() - hidden
        hidden |= more
        waiting += more
    return hidden


def _knuckles(iges: Iges, hidden: set[int]) -> Iterator[bool]:
    for number, entity in iges.entities.items():
        if entity.kind == _SURFACE and number not in hidden:
            surface = _nurbs(entity)
            yield has_knuckle(surface.control_points, surface.knots)


def _drawn(iges: Iges, hidden: set[int]) -> Shape | None:
    """What needs no mesher: curves alone, or untrimmed surfaces with knuckles, which slow it."""
    tops = _tops(iges)
    shown = _contents(iges, tops, hidden, _stand_in, {}, 0)
    has_surfaces = shown.size + shown.copied > 0
    kinds = {entity.kind for n, entity in iges.entities.items() if n not in hidden} & _SURFACES
    if has_surfaces and not (kinds == {_SURFACE} and any(_knuckles(iges, hidden))):
        return None
    nets = [_nurbs(e).control_points for e in iges.entities.values() if e.kind == _SURFACE]
    length = max((np.ptp(net, axis=(0, 1)).max() for net in nets), default=0)

    def surfaces(entity: Entity) -> Iterator[Floats]:
        if entity.kind == _SURFACE:
            yield sampled(_nurbs(entity), length)

    def gathered(read: Read) -> Block:
        block = Block()
        full_size = np.diag([1 / iges.scale] * 3 + [1])
        block.insert(_contents(iges, tops, hidden, read, {}, 0), lambda: [full_size])
        return block

    shape = drawn_hull(gathered(surfaces), partial(gathered, _curve))
    if shape is None and not kinds:
        raise no_surface("iges", f" {HOW_TO_DRAW}")
    return shape


def _stand_in(entity: Entity) -> Iterator[Floats]:
    """A point for each surface, by which they are counted before they are meshed."""
    if entity.kind in _SURFACES and entity.kind != _PLANE:  # views are clipped by planes
        yield np.zeros((1, 3))


def _contents(
    iges: Iges, numbers: list[int], hidden: set[int], read: Read, made: dict[int, Block], depth: int
) -> Block:
    """These entities, each moved by its own matrix."""
    check_depth(depth)
    block = Block()
    for number in numbers:
        entity = iges.entities.get(number)
        if entity is None or number in hidden or entity.is_annotation:
            continue
        matrix, parts = _matrix(iges, entity.matrix), _members(entity)
        if entity.kind == _COMPOSITE and read is _curve:
            parts = entity.integers(2, *entity.integers(1, 1))
        elif entity.kind == _INSTANCE:
            parts = entity.integers(1, 1)
            placing = np.diag([*[(_padded(entity, 6).numbers(5, 1)[0] or 1)] * 3, 1.0])
            placing[:3, 3] = entity.numbers(2, 3)
            matrix = matrix @ placing
        if parts:
            if number not in made:
                made[number] = _contents(iges, parts, hidden, read, made, depth + 1)
            block.insert(made[number], partial(iter, [matrix]))
        else:
            for piece in read(entity):
                block.add(moved(piece, matrix))
    return block


def _padded(entity: Entity, count: int) -> Entity:
    """Parameters that are left off the end have their defaults."""
    entity.fields.extend([""] * (count - len(entity.fields)))
    return entity


def _matrix(iges: Iges, number: int, depth: int = 0) -> Floats:
    if not number:
        return np.eye(4)
    check_depth(depth)
    entity = iges.entities[number]
    own = np.vstack([entity.numbers(1, 12).reshape(3, 4), [0, 0, 0, 1]])
    return _matrix(iges, entity.matrix, depth + 1) @ own


def _range_start(entity: Entity) -> tuple[list[int], list[int], int]:
    """A NURBS's counts of points and of knots, and where its range of parameters should be."""
    if entity.kind == _CURVE:
        header, (last, degree) = 7, entity.integers(1, 2)
        points, knots = [last + 1], [last + degree + 2]
    else:
        header, (last_u, last_v, degree_u, degree_v) = 10, entity.integers(1, 4)
        points, knots = [last_u + 1, last_v + 1], [last_u + degree_u + 2, last_v + degree_v + 2]
    return points, knots, header + sum(knots) + 4 * math.prod(points)


def _nurbs(entity: Entity) -> Nurbs:
    counts, knot_counts, end = _range_start(entity)
    size = math.prod(counts)
    values = entity.numbers(end - 4 * size - sum(knot_counts), 4 * size + sum(knot_counts))
    *knots, weights, points = np.split(values, np.cumsum([*knot_counts, size]))
    net = np.column_stack([points.reshape(-1, 3) * weights[:, None], weights])
    net = net.reshape(*counts[::-1], 4).swapaxes(0, -2)  # the first index runs fastest
    given = _padded(entity, end + 2 * len(knots)).numbers(end, 2 * len(knots)).reshape(-1, 2)
    ranges = [(low, high) if low < high else (-np.inf, np.inf) for low, high in given.tolist()]
    return Nurbs(net, tuple(knots), tuple(ranges))


def _curve(entity: Entity) -> Iterator[Floats]:
    steps = np.linspace(0, 1, 33)
    if entity.kind == _CURVE:
        curve = _nurbs(entity)
        if size := np.ptp(curve.control_points, axis=0).max():
            yield sampled(curve, 10 * size)  # a ship is about ten sections' sizes long
    elif entity.kind == _LINE:
        yield entity.numbers(1, 6).reshape(2, 3)
    elif entity.kind == _ARC:
        (z,) = entity.numbers(1, 1)
        centre, start, end = entity.numbers(2, 6).reshape(3, 2) @ [1, 1j]
        sweep = np.angle((end - centre) / (start - centre)) % (2 * np.pi) or 2 * np.pi
        arc = centre + (start - centre) * np.exp(1j * sweep * steps)
        yield np.column_stack([arc.real, arc.imag, np.full(len(arc), z)])
    elif entity.kind == _POINTS and entity.form in (1, 2, 3, 11, 12, 13, 63):
        layout, count = entity.integers(1, 2)
        if layout == 1:  # one z, and then x and y
            (z,), plane = entity.numbers(3, 1), entity.numbers(4, 2 * count).reshape(-1, 2)
            yield np.column_stack([plane, np.full(count, z)])
        else:
            yield entity.numbers(3, 3 * (layout - 1) * count).reshape(count, -1)[:, :3]
    elif entity.kind == _SPLINE:
        (count,) = entity.integers(4, 1)
        spans = np.diff(entity.numbers(5, count + 1))
        cubics = entity.numbers(6 + count, 12 * count).reshape(count, 3, 4)
        powers = (spans[:, None] * steps[::4])[..., None] ** np.arange(4)
        yield np.einsum("sap,stp->sta", cubics, powers).reshape(-1, 3)


def _prepare(iges: Iges, hidden: set[int]) -> None:
    """Change what OpenCASCADE would refuse, or would mesh though it is hidden."""
    for entity in iges.entities.values():
        if entity.kind == _SURFACE:
            surface, end = _nurbs(entity), _range_start(entity)[2]
            if not np.isfinite(surface.ranges).all():
                ranges = [str(surface.breaks(axis)[i]) for axis in (0, 1) for i in (0, -1)]
                entity.rewrite([*entity.fields[:end], *ranges])
        elif (start := _list_start(entity)) and hidden.intersection(members := _members(entity)):
            kept = [str(number) for number in members if number not in hidden]
            entity.rewrite([*entity.fields[:start], str(len(kept)), *kept])
    if hidden:
        # It meshes whatever nothing points to, and it does not open a sheet of drawings.
        iges.add(_DRAWING, [0, len(hidden), *sorted(hidden)])
