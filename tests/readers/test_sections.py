"""Lists of sections and GHS files, generated in each layout."""

import numpy as np
import pytest
import writers
from analytic import Analytic, assert_is
from pytest import approx

import hullice

FORM = Analytic("wedge")
SECTIONS = writers.sections(FORM, points=12)


@pytest.fixture
def load(tmp_path):
    def loaded(text, **options):
        (tmp_path / "hull.txt").write_text(text, "utf-8")
        return hullice.load(tmp_path / "hull.txt", **{"draft": 7} | options)

    return loaded


def listed(head, point, top="", sections=SECTIONS):
    lines = [top.format(total=len(sections))] if top else []
    for n, (x, outline) in enumerate(sections, 1):
        lines.append(head.format(n=n, x=x, count=len(outline)))
        lines += [point.format(i=i, x=x, y=y, z=z) for i, (y, z) in enumerate(outline, 1)]
    return "\n".join(lines) + "\n"


PAIR, TRIPLE = "{y:9.4f} {z:9.4f}", "   {x:10.4f} {y:10.4f} {z:10.4f}"
LISTS = {
    "delftship": ("\nStation :{x:.3f}\nNumber of segments :1\n   Segment 1", PAIR + " <knuckle>"),
    "freeship": ("Station {x:.3f}", TRIPLE + "    KNUCKLE"),
    "freeship in Russian": ("Шпангоут {x:.3f}", TRIPLE),
    "a sentence": ("Section at x = {x:.3f}", PAIR),
    "a number, and titles": ("Frame {n} (x = {x:.3f})\n   y   z", PAIR),
    "a number and a unit": ("Station no. {n}, X: {x:.3f}m", PAIR),
    "pias": ("{x:10.3f}\n{count:6}", PAIR + "   1", "{total:6}"),
    "label": ("{x:g},{count},frame{n}", "{y:.4f},{z:.4f}"),
    "count first": ("{count} {x:.3f}", PAIR, "Hull 7, of 22.02.2012\n{total}"),
    "numbered": ("{n}\t{x:.3f}\t{count}", "{y:.4f}\t{z:.4f}"),
    "numbered points": ("{x:.3f};{count}", "{i};{y:.4f};{z:.4f}"),
    "a line each": ("{n}\n{x:.3f}\n{count}", PAIR, "{total}"),
    "x repeated": ("{n} {count}", TRIPLE),
    "only counts": ("{count}", TRIPLE),
    "remarks": ("{x:.3f} = x of station {n}\n{count} points", PAIR + " ! y, z"),
}


@pytest.mark.parametrize("kind", LISTS)
def test_lists(load, kind):
    hull = load(listed(*LISTS[kind]))
    assert_is(hull, FORM)
    assert not hull.warnings


@pytest.mark.parametrize("kind", ["delftship", "freeship", "pias", "numbered points"])
def test_decimal_commas(load, kind):
    assert_is(load(listed(*LISTS[kind]).replace(".", ",")), FORM)


@pytest.mark.parametrize("kind", ["pias", "label", "numbered", "numbered points"])
@pytest.mark.parametrize("line", [5, 200])
def test_a_lost_point_or_a_cell_too_many_is_refused(load, kind, line):
    lines = listed(*LISTS[kind]).split("\n")
    for wrong in ([], [lines[line] + " 7.5"]):
        with pytest.raises(hullice.HulliceError, match="counts of points"):
            load("\n".join(lines[:line] + wrong + lines[line + 1 :]))


def test_stations_that_are_cut_off(load):
    with pytest.raises(hullice.HulliceError, match="cut off"):
        load(listed(*LISTS["pias"][:2], str(len(SECTIONS)), SECTIONS[:-12]))


def test_a_unit_in_a_title(load):
    sections = [(1000 * x, 1000 * outline) for x, outline in SECTIONS]
    assert_is(load(listed("{x:.0f} {count}", PAIR, "All dimensions in mm", sections)), FORM)


def test_heights_before_breadths(load):
    hull = load(listed("{x:.3f} {count}", "{z:.4f} {y:.4f}"))
    assert_is(hull, FORM)
    assert "height before" in hull.warnings[0]


def test_segments_in_any_order_and_other_curves(load):
    lines = []
    for x, outline in SECTIONS:
        lines += [f"Station {x:.3f}", "2 segments."]
        for n, piece in enumerate([outline[6:], outline[:7]], 1):
            lines += [f"SEGMENT {n}", *(TRIPLE.format(x=x, y=y, z=z) for y, z in piece)]
    lines += ["Buttock 2.000", "0 2 0", "50 2 0", "CONTROLCURVE", "0 30 9", "50 30 9"]
    assert_is(load("\n".join(lines)), FORM)


@pytest.mark.parametrize("write", [writers.pdstrip, writers.mgf])
def test_remarks_after_numbers(load, write):
    lines = write(FORM).splitlines()
    assert_is(load("".join(f"{line}  see note 2, page 3\n" for line in lines)), FORM)


def test_a_tunnel_comes_off_the_volume(load):
    # 6 m wide and 2 m high from the stern to x = 20 m, and gone at the next station, 2.5 m on.
    roof = [[0, 2], [3, 2], [3, 0]]
    sections = [(x, np.vstack([roof, o[1:]]) if x <= 20 else o) for x, o in SECTIONS]
    hull = load(listed("{x:.3f} {count}", PAIR, sections=sections))
    assert FORM.volume() - hull.volume == approx(6 * 2 * 21.25, rel=0.03)


def box(aft, fore, inner, outer, bottom, top):
    corners = np.array([[inner, bottom], [outer, bottom], [outer, top], [inner, top]])
    return [(x, np.vstack([corners, corners[:1]])) for x in (aft, fore)]


def ghs(*parts, header="", unit=writers.FOOT):
    """Each part is its type and its components: (sections, side, effectiveness, shift)."""
    lines = ["A hull", "P:M", header]
    for p, (kind, *components) in enumerate(parts):
        for c, (sections, side, share, (dx, dy, dz)) in enumerate(components):
            lines += ["*", f"S{p}{c}", f"{len(sections)}"]
            for x, outline in sections[::-1]:
                lines.append(f"{-x / unit:.4f},{len(outline)}")
                lines += [f"{y:.4f},{z:.4f},0,0,DK" for y, z in outline / unit]
            lines += [
                "0,0,0",
                "PROP,1",
                "0,0,0,0,0,0,0,0,0,0",
                "**",
                f"C{c}",
                f"{side}",
                f"{share}",
            ]
            lines += [f"{-dx / unit},{dy / unit},{dz / unit}", f"S{p}{c}", "0.25,0.25,0.25"]
        lines += ["***", f"HULL{p}\\A part", "WATER", f"{kind}", "1.025", "0,0,0"]
        lines += [f"{len(components)}", *(f"C{c}" for c in range(len(components))), "0"]
    return "\n".join([*lines, "*CRT", "1,Vent", "0,0,30", "****\n"])


HERE = (0, 0, 0)
HULL = (SECTIONS, 0, 1, HERE)
DECKED = [(x, np.vstack([outline, [0, FORM.depth]])) for x, outline in SECTIONS]
MOVED = [(x - 60, outline - [0, 2]) for x, outline in SECTIONS[24:]]
LARGE = (box(-20, 130, 0, 15, -2, 20), 0, 1, HERE)


@pytest.mark.parametrize(
    "parts",
    [
        [(4, LARGE), (1, HULL), (10, LARGE)],
        [(1, (SECTIONS[:25], 0, 1, HERE), (MOVED, 0, 1, (60, 0, 2)))],
        [(1, (DECKED, 1, 1, HERE), (DECKED, -1, 1, HERE))],
        [(1, HULL), (1, (box(20, 61, 0, 6, FORM.depth, 20), 0, 1, HERE))],
    ],
    ids=["tank and sail", "shifted bow", "two sides", "deckhouse"],
)
def test_ghs_components_make_one_hull(load, parts):
    hull = load(ghs(*parts))
    assert_is(hull, FORM)
    assert not hull.warnings


@pytest.mark.parametrize("astern", [False, True])
@pytest.mark.parametrize(
    ("component", "volume", "centre"),
    [
        ((box(20, 30, 0, 4, 0, 12), 0, -1, HERE), -10 * 8 * 7, 25),  # a moonpool
        ((box(0, 10, 1, 4, 0, 12), -1, -0.5, (60, 0, 0)), -10 * 3 * 7 / 2, 65),
        ((box(-6, -1, 0, 0.4, 1, 8), 0, 1, HERE), 5 * 0.8 * 6, -3.5),  # a rudder
    ],
)
def test_ghs_deductions_and_appendages(load, component, volume, centre, astern):
    plain, hull = (load(ghs((1, HULL, *more)), astern=astern) for more in ([], [component]))
    assert hull.volume - plain.volume == approx(volume, abs=1)
    assert (hull.length, hull.beam) == approx((100, 20), rel=1e-3)
    assert vars(hull.bow.integrals) == approx(vars(plain.bow.integrals), rel=1e-3)
    moments = [one.volume * one.hydrostatics.lcb for one in (hull, plain)]
    assert moments[0] - moments[1] == approx(volume * (100 - centre if astern else centre), abs=150)
    assert hull.warnings == plain.warnings


def test_ghs_sponsons_widen_the_hull(load):
    sponson = (box(30, 50, 10, 11, 0, FORM.depth), 0, 1, HERE)
    hull = load(ghs((1, HULL, sponson)))
    assert hull.beam == approx(22, rel=0.01)
    assert hull.volume == approx(FORM.volume() + 20 * 2 * 7, rel=0.005)


def test_ghs_skegs_under_the_keel_leave_the_draft_alone(load):
    hull = load(ghs((1, HULL, (box(0, 20, 5, 6, -1, 0), 0, 1, HERE))))
    assert (hull.length, hull.volume) == approx((100, FORM.volume() + 40), rel=2e-3)


def test_ghs_deduction_at_the_side_is_a_warning(load):
    hull = load(ghs((1, HULL, (box(90, 100, 0, 5, 6, 9), 0, -1, HERE))))
    assert "deduction C1" in hull.warnings[0]


@pytest.mark.parametrize("mirrored", [False, True])
def test_ghs_catamaran(load, mirrored):
    whole = [(x, np.vstack([o, o[::-1] * [-1, 1]]) * [0.3, 1]) for x, o in SECTIONS]
    pair = [(whole, 1, 1, (0, 9, 0)), (whole, -1, 1, (0, -9, 0))]
    one = [([(x, np.vstack([o, o[:1]]) + np.array([9, 0])) for x, o in whole], 0, 1, HERE)]
    with pytest.raises(hullice.HulliceError, match="multihull"):
        load(ghs((1, *(one if mirrored else pair))))


@pytest.mark.parametrize(("unit", "name"), [(1, "m"), (writers.FOOT, "ft")])
def test_freeships_ghs_in_either_unit(load, unit, name):
    header = f"L:{100 / unit:.3f}\nW:{20 / unit:.3f}\n\\Generated with FREE!ship"
    text = ghs((1, HULL), header=header, unit=unit)
    assert_is(hull := load(text), FORM)
    assert "`units=" in hull.warnings[0]
    assert not load(text, units=name).warnings


@pytest.mark.parametrize("repeats", [1, 2])
def test_ghs_with_uncounted_lines_at_its_chines(load, repeats):
    stations = "".join(
        f"{-x:.4f},{len(outline)}\n"
        + "".join(
            f"{y:.4f},{z:.4f}\n" * (2 if 0 < index <= repeats else 1)
            for index, (y, z) in enumerate(outline)
        )
        for x, outline in SECTIONS[::-1]
    )
    text = f"Ship\n*\nHULL\n{len(SECTIONS)}\n{stations}0,0,0\n****\n"
    assert_is(load(text, units="m"), FORM)
    with pytest.raises(hullice.HulliceError):
        load(text.replace("\n0,0,0", "\n1.0,9.0\n2.0,9.0\n3.0,9.0\n0,0,0"), units="m")
