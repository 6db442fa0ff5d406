"""A grid of points over a body's outlines, with a row or a column along each knuckle."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from hullice.geometry.cutting.cuts import Z
from hullice.geometry.export.contours import HAIR, Contour, steps
from hullice.units import Floats

_ALWAYS_SHARP, _LEAST_SHARP = np.radians([32, 8])
_WINDOW = 0.12  # of the beam: a slight turn is a facet's if there are others like it this near
_MOST_ACROSS, _MOST_ALONG = 4, 5  # knuckles that cross the cuts, and that lie in one
_SHORTEST = 0.06  # of the beam
_ALONG = np.linspace(0, 1, 97)
ALONG = (_ALONG + (1 - np.cos(np.pi * _ALONG)) / 2) / 2  # closer at the ends, where a stem turns

Track = dict[int, tuple[float, float]]  # by outline, a corner's girth and its turn


@dataclass(frozen=True, eq=False)
class Grid:
    """`points` is (outlines, pieces between knuckles, `ALONG`, 3).

    `across` is the mean distance to each outline from the first. `breaks` numbers the first
    outline, those that are knuckles, and the last.
    """

    points: Floats
    across: Floats
    breaks: list[int]


def grid_over(outlines: list[Contour], scale: Floats, beam: float, shoulders: bool) -> Grid:
    """With `shoulders`, the end of a parallel body is taken as a knuckle too."""
    apart = steps(outlines, scale).max(axis=1) > 20 * HAIR * beam
    outlines = [*compress(outlines[:-1], apart), outlines[-1]]
    anchors, meetings = _anchors(outlines, scale, beam, shoulders)
    points = np.array(
        [
            line.at((row[:-1, None] + np.diff(row)[:, None] * ALONG).ravel())
            for line, row in zip(outlines, anchors, strict=True)
        ]
    )
    widths = np.repeat(np.diff(anchors).mean(axis=0), len(ALONG))
    moves = np.linalg.norm(np.diff(points, axis=0) * scale, axis=2)
    across = np.r_[0, np.cumsum(np.sqrt(moves**2 @ widths / widths.sum()))]
    shares = _sharp_shares(points, across, widths, beam)
    shares[meetings] = np.maximum(shares[meetings], 0.5)
    breaks = [0, len(outlines) - 1]
    for row in np.argsort(-shares, kind="stable")[: np.sum(shares > 0.2)]:
        if len(breaks) < _MOST_ALONG + 2 and abs(across[row] - across[breaks]).min() > 0.01 * beam:
            breaks.append(int(row))
    return Grid(points.reshape(len(outlines), -1, len(ALONG), 3), across, sorted(breaks))


def normals_of(points: Floats) -> Floats:
    """Unit normals over a grid (rows, columns, 3); zero where it has no area."""
    return _unit(np.cross(*np.gradient(points, axis=(0, 1))))


def _unit(vectors: Floats) -> Floats:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-300)


def _sharp(turns: Floats, places: Floats, beam: float) -> NDArray[np.bool_]:
    """Which of the turns, at `places` along the first axis, are knuckles and not facets."""
    near = abs(places[:, None] - places) < _WINDOW * beam
    slight = np.where(turns < _ALWAYS_SHARP, turns, 0)
    return (turns >= _ALWAYS_SHARP) | ((turns > _LEAST_SHARP) & (turns > 0.7 * (near @ slight)))


def _corners(line: Contour, beam: float, shoulders: bool) -> list[tuple[float, float]]:
    dx, dy, _ = np.diff(line.points, axis=0).T
    turns, girths = np.diff(np.unwrap(np.arctan2(dy, dx))), line.girth[1:-1]
    if not len(turns):
        return []
    # Loose patches meet in a corner of several points.
    first = np.flatnonzero(np.diff(girths, prepend=-np.inf) > 30 * HAIR * beam)
    turns, girths = np.add.reduceat(turns, first), girths[first]
    sharp = _sharp(abs(turns), girths, beam)
    if shoulders and dx[-1] > 0.2 * beam and abs(dy[-1]) < 4 * HAIR * beam:
        sharp[-1], turns[-1] = True, min(turns[-1], -_LEAST_SHARP)
    return list(zip(girths[sharp], turns[sharp], strict=True))


def _tracks(outlines: list[Contour], scale: Floats, beam: float, shoulders: bool) -> list[Track]:
    """The corners, joined from one outline to the next; the longest and sharpest come first."""
    moves = steps(outlines, scale)
    tracks: list[Track] = []
    for row, line in enumerate(outlines):
        corners = _corners(line, beam, shoulders)
        open_tracks = [track for track in tracks if row - 1 in track]
        pairs = []
        for number, track in enumerate(open_tracks):
            girth, turn = track[row - 1]
            before = outlines[row - 1].at(np.array([girth]))
            for corner in corners:
                distance = np.linalg.norm((line.at(np.array(corner[:1])) - before) * scale)
                if corner[1] * turn > 0 and distance < 3 * moves[row - 1].max() + 0.03 * beam:
                    pairs.append((distance / beam + 0.05 * abs(corner[1] - turn), number, corner))
        for _, number, corner in sorted(pairs):
            if corner in corners and row not in open_tracks[number]:
                open_tracks[number][row] = corner
                corners.remove(corner)
        tracks += [{row: corner} for corner in corners]

    def length(track: Track) -> float:
        return float(moves[min(track) : max(track)].mean(axis=1).sum())

    def weight(track: Track) -> float:
        return length(track) * float(np.mean([abs(turn) for _, turn in track.values()]))

    long = [track for track in tracks if length(track) > _SHORTEST * beam]
    return sorted(long, key=weight, reverse=True)


def _anchors(
    outlines: list[Contour], scale: Floats, beam: float, shoulders: bool
) -> tuple[Floats, list[int]]:
    """Each outline's girths to its ends and its knuckles, and the outlines where two of those meet.

    Beyond its own ends, a knuckle's line keeps its place between its neighbours.
    """
    anchors = np.array([[0, line.girth[-1]] for line in outlines])
    meetings = []
    for track in _tracks(outlines, scale, beam, shoulders):
        rows, girths = np.array([*track]), np.array([girth for girth, _ in track.values()])
        place = int(np.median((anchors[rows] < girths[:, None]).sum(axis=1)))
        low, high = anchors[:, place - 1], anchors[:, place]
        crosses = np.any((girths < low[rows]) | (girths > high[rows]))
        if crosses or anchors.shape[1] == _MOST_ACROSS + 2:
            continue
        own = (girths - low[rows]) / (high[rows] - low[rows] + 1e-300)
        shares = np.interp(np.arange(len(outlines)), rows, own)
        for end, beyond, outside in (
            (rows[0], rows[0] - 1, slice(rows[0])),
            (rows[-1], rows[-1] + 1, slice(rows[-1] + 1, None)),
        ):
            room = min(shares[end], 1 - shares[end]) * (high - low)[end]
            if 0 <= beyond < len(outlines) and room < 0.04 * beam:
                shares[outside] = round(shares[end])
                meetings.append(int(beyond))
        anchors = np.insert(anchors, place, low + shares * (high - low), axis=1)
    return anchors, meetings


def _sharp_shares(points: Floats, across: Floats, widths: Floats, beam: float) -> Floats:
    """The share of each outline along which the plating turns sharply; 1 if it bounds a ledge."""
    rises = np.diff(points, axis=0)
    normals = _unit(np.cross(rises, np.gradient(points[1:] + points[:-1], axis=1)))
    cosines = np.einsum("ijk,ijk->ij", normals[1:], normals[:-1])
    turns = np.where(cosines == 0, 0, np.arccos(cosines.clip(-1, 1)))
    shares = _sharp(turns, across[1:-1], beam) @ widths / widths.sum()

    ledge = (np.diff(across) > 0.005 * beam) & (rises[:, 0, Z] < 4 * HAIR * beam)
    shares[np.diff(ledge)] = 1
    return np.pad(shares, 1)
