"""Which end is the bow: the signs of the shape, weighed with the custom of the file."""

from dataclasses import dataclass, replace

import numpy as np

from hullice.geometry.cutting.cuts import Slices, X, Y, Z, bounds, chunks, midpoints, slices
from hullice.geometry.cutting.rays import scan
from hullice.units import Floats

_WET, _DRY = 12, 8  # levels under and above the waterline
_BACK = np.array([0.004, 0.016, 0.03, 0.05, 0.07, 0.09])  # of the length, in from a level's tip
_OFF = 0.026  # of the beam: more than half of a rudder's thickness
_SIGN, _PROOF = 0.7, 1.9  # what one fair sign weighs, and one that no ship has at its other end


@dataclass(frozen=True)
class _End:
    transom: float  # the weights of these two signs, from 0 to 2
    bulb: float
    deck: float  # its height, as a share of the hull's
    breadth: float  # of the waterline near the end


def heading(triangles: Floats, draft: float, usual: int, by_format: bool) -> tuple[int, bool]:
    """The sign of the bow's x, and whether that is sure.

    `usual` is the sign that custom has, or zero; it counts for more if it is `by_format`. Rake
    says nothing, since an icebreaker overhangs forward and most other ships aft. Nor does
    bluntness decide, since a spoon is blunter than most sterns: it can only cast doubt.
    """
    aft, fore = _ends(triangles, draft)
    rise = fore.deck - aft.deck  # a great one is a deckhouse or a mast, and not sheer
    sheer = np.sign(rise) * _ramp(abs(rise), 0.02, 0.1) if abs(rise) < 0.35 else 0.0
    signs = np.array([aft.transom - fore.transom, fore.bulb - aft.bulb, sheer])
    finer = (aft.breadth - fore.breadth) / max(aft.breadth + fore.breadth, 1e-9)

    shape, bow = float(signs.sum()), usual or 1
    if by_format:
        to_turn, sure_if_usual, sure_if_turned = _PROOF, -0.2, _PROOF + _SIGN
    elif usual:
        to_turn, sure_if_usual, sure_if_turned = _SIGN, _SIGN, _PROOF
    else:
        to_turn, sure_if_usual, sure_if_turned = 0.1, 1.2, 1.2
    if -bow * shape >= to_turn:
        by_sheer_alone = -bow * signs[:2].sum() < _SIGN
        bow = bow if usual and by_sheer_alone and bow * finer > 0.2 else -bow
    if (bow * signs[:2]).min() < -_SIGN:  # a transom at the bow, or a bulb at the stern
        return bow, False
    if bow * signs[:2].sum() < _SIGN and bow * finer < -0.3:
        return bow, False
    return bow, bow * shape >= (sure_if_usual if bow == usual else sure_if_turned)


def _ramp(value: Floats | float, low: float, high: float) -> Floats:
    return np.clip((value - low) / (high - low), 0, 1)


def _ends(triangles: Floats, draft: float) -> tuple[_End, _End]:
    top = float(triangles[:, :, Z].max())
    z = midpoints(0, draft, _WET)
    if top > 1.05 * draft:
        z = np.r_[z, midpoints(draft, min(top, 2.5 * draft), _DRY)]
    cuts = slices(triangles, Z, z, rough=True)
    wet = np.flatnonzero(cuts.plane < _WET)
    length, beam = (
        float(np.ptp(cuts.ends[axis].take(wet, axis=1))) if len(wet) else 0.0 for axis in (X, Y)
    )
    if not length * beam:
        return _End(0, 0, 0, 0), _End(0, 0, 0, 0)
    aft, fore = bounds(triangles, X)
    decks = np.full(2, -np.inf)
    for chunk in chunks(triangles):
        x, heights = chunk[:, :, X].T, chunk[:, :, Z].T
        for end, near in enumerate((x < aft + 0.05 * length, x > fore - 0.05 * length)):
            decks[end] = heights.max(where=near, initial=decks[end])
    return (
        _end(cuts, -1, draft, length, beam, float(decks[0]) / top),
        _end(cuts, 1, draft, length, beam, float(decks[1]) / top),
    )


def _end(cuts: Slices, sign: int, draft: float, length: float, beam: float, deck: float) -> _End:
    z, outward = cuts.levels, sign * cuts.ends[X]
    # How far each level reaches, just off the centreline and so clear of a rudder.
    rays = scan(cuts, X, np.array([-_OFF, _OFF]) * beam)
    tip = np.fmax(np.fmax(*(rays.last if sign > 0 else -rays.first).T), outward.min())
    near = np.flatnonzero(np.maximum(*outward) >= (tip - _BACK[-1] * length).take(cuts.plane))
    outward, y = (ends.take(near, axis=1) for ends in (outward, cuts.ends[Y]))
    plane = cuts.plane[near]
    clear = np.where(abs(y) > _OFF * beam, outward, np.float64(-np.inf))
    np.maximum.at(tip, plane, np.maximum(*clear))  # a mesh may be open at its transom
    from_tip = replace(
        cuts, plane=plane, face=cuts.face[near], ends={X: tip[plane] - outward, Y: y}
    )
    hits = scan(from_tip, Y, _BACK * length)
    breadth = np.nan_to_num(hits.last - hits.first) / beam

    # The breadth at the very tip. A round nose doubles its breadth at four times the distance.
    flat = 2 * breadth[:, 0] - breadth[:, 1]
    steep = abs(np.diff(tip)) < 0.6 * np.diff(z)
    upright = np.r_[steep, False] | np.r_[False, steep]
    wall = flat * upright * (tip > tip[_WET - 1 :].max() - 0.03 * length)
    # A narrow wall that runs down to the keel is a stem where a table of offsets stops short.
    transom = np.maximum(_ramp(wall - max(wall[2], 0), 0.1, 0.3), _ramp(wall, 0.4, 0.55))
    # Above water, a ramp bow ends in a wall too, and so does a flared bow cut off at a station.
    is_ramp = flat[_WET - 1] > 0.7 and not upright[_WET - 1]
    dry = 0.0 if is_ramp else np.where(z < 1.5 * draft, 1.25, 0.75)
    transom *= np.where(z < draft, 2, dry)

    # A bulb projects under the stem. Unlike a rudder or a pod, it is thick and runs into the hull.
    low, deep = z < 1.2 * draft, slice(_WET - 2)
    projection = (tip[low] - np.minimum.accumulate(tip[low][::-1])[::-1])[deep] / length
    body = breadth[deep]
    solid = (body[:, 1:].min(axis=1) > 0.04) & (body[:, -1] >= body[:, 1]) & (projection < 0.15)
    leads = (tip[deep] > tip[low].max() - 0.025 * length) & (flat[deep] < 0.3)
    bulb = np.where(solid & leads, 2 * _ramp(projection, 0.004, 0.012), 0).max()
    if transom.max() >= _SIGN:  # under a transom it is a shaft's boss
        bulb = 0.0
    return _End(transom.max(), bulb, deck, breadth[_WET - 1, 1:5].sum())
