"""A CAD file is the hull that is shown: its surfaces, or else its sections."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
import writers
from analytic import CONVEX, WEDGE, assert_is, box
from pytest import approx

import hullice
from hullice.readers.meshes import cad
from hullice.readers.meshes.nurbs import has_knuckle

pytest.importorskip("cascadio")
rhino = pytest.importorskip("rhino3dm")
with warnings.catch_warnings(action="ignore"):
    ezdxf = pytest.importorskip("ezdxf")

FORM = replace(CONVEX, power=2.0, draft=7.0)
NETS = writers.patches(FORM)
WIDER = NETS[1] * [1, 1.4, 1]  # an old side, which would widen the ship
SURFACES = [writers.iges_surface(net) for net in NETS]
BLANKED, BLANKED_PART = {"status": "01000000"}, {"status": "01010000"}
# A hard chine: y = (1 - x²/2500) b(z), where b is 0, 8, 10 and 10 at z = 0, 1, 3 and 9.
CHINED = np.array(
    [
        [(x, share * b, z) for b, z in ((0, 0), (8, 1), (10, 3), (10, 9))]
        for x, share in ((-50, 0), (0, 2), (50, 0))
    ],
    dtype=float,
)
CHINED_VOLUME = 2 * (200 / 3) * (4 + 18 + 40)  # at a draft of 7


@pytest.fixture
def load(tmp_path):
    def call(made, **options):
        path = tmp_path / "hull"
        if isinstance(made, rhino.File3dm):
            made.Write(str(path), 7)
        elif isinstance(made, ezdxf.document.Drawing):
            made.saveas(path)
        else:
            path.write_bytes(made.encode() if isinstance(made, str) else made)
        return hullice.load(path, **{"draft": 7} | options)

    return call


def iges(entities, entries=None, **options):
    return writers.iges_file(entities, "6,1HM", entries=entries, **options)


HULL = list(range(1, 13, 2))  # the numbers of the hull's surfaces; the old side's is 13
IGES_HIDING = {
    "itself": ([], {6: BLANKED}),
    "its trimmed surface": ([[144, 13, 0, 0, 0]], {6: {"status": "00010000"}, 7: BLANKED}),
    "its group": ([[402, 1, 13]], {7: BLANKED | {"form": 7}}),
    "a group's group": ([[402, 1, 13], [402, 1, 15]], {7: {"form": 1}, 8: BLANKED | {"form": 7}}),
    "in a shown group": ([[402, 7, *HULL, 13]], {6: BLANKED, 7: {"form": 7}}),
    "its instance": ([[308, 0, "3Ha,b", 1, 13], [408, 15, 0.0, 0.0, 0.0, 1.0]], {8: BLANKED}),
    "never placed": (
        [[308, 0, "1Ha", 1, 13], [308, 0, "1Hb", 6, *HULL], [408, 17, 0.0, 0.0, 0.0, 1.0]],
        {},
    ),
    "but not the parts of what is shown": (
        [[144, number, 0, 0, 0] for number in HULL],
        dict.fromkeys(range(6), BLANKED_PART) | {6: BLANKED},
    ),
}


@pytest.mark.parametrize("how", IGES_HIDING)
def test_iges_blanked(load, how):
    more, entries = IGES_HIDING[how]
    hull = load(iges([*SURFACES, writers.iges_surface(WIDER), *more], entries))
    assert_is(hull, FORM)
    assert any("Hidden" in text for text in hull.assumptions)


def test_iges_model_scale_and_missing_ranges(load):
    small = [writers.iges_surface(net / 25)[:-4] for net in NETS]
    hull = load(iges(small, scale=0.04))
    assert_is(hull, FORM)
    assert "0.04 of full size" in hull.assumptions[0]


def iges_chined():
    knots = [0.0] * 3 + [1.0] * 3 + [0.0, 0.0, 1.0, 2.0, 3.0, 3.0]
    points = CHINED.transpose(1, 0, 2).ravel().tolist()
    return [128, 2, 3, 2, 1, 0, 0, 1, 0, 0, *knots, *[1.0] * 12, *points, 0.0, 1.0, 0.0, 3.0]


def test_untrimmed_knuckles_need_no_mesher_and_are_placed(load, monkeypatch):
    monkeypatch.setattr(cad, "_meshed", pytest.fail)
    mirror = [124, 1.0, 0, 0, 0, 0, -1.0, 0, 0, 0, 0, 1.0, 0]
    placed = [408, 3, 0.0, 0.0, -14.0, 2.0]
    entities = [iges_chined(), [308, 0, "1Ha", 1, 1], mirror, placed, placed]
    hull = load(iges(entities, {4: {"matrix": 5}}, scale=2.0), draft=None, waterline=0, bow="+x")
    assert (hull.beam, hull.volume) == approx((20, CHINED_VOLUME), rel=1e-4)
    assert not any("half" in text for text in hull.assumptions)


@pytest.mark.parametrize("kind", ["iges", "step"])
def test_the_mesher_is_told_of_knuckles(load, monkeypatch, kind):
    mesher, told = cad._meshed, []
    monkeypatch.setenv("HULLICE_CACHE", "off")
    monkeypatch.setattr(cad, "_meshed", lambda *given: told.append(given[-1]) or mesher(*given))
    trimmed = iges([iges_chined(), [144, 1, 0, 0, 0]], parts=1)
    hull = load(trimmed if kind == "iges" else writers.step(None, "m", [CHINED]), bow="+x")
    assert (hull.volume, told) == (approx(CHINED_VOLUME, rel=1e-3), [True])


def test_a_repeated_knot_on_a_straight_run_is_no_knuckle():
    knots = (np.array([0.0, 0, 1, 2, 2]),)
    assert not has_knuckle(np.array([[0.0, 0, 0], [1, 1, 0], [3, 3, 0]]), knots)
    assert has_knuckle(np.array([[0.0, 0, 0], [1, 1, 0], [3, 2, 0]]), knots)


@pytest.mark.parametrize(
    "hiding",
    [
        "#900=STYLED_ITEM('a;b',(#902),#49);\n#901=INVISIBILITY((#900));\n"
        "#902=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));",
        "#900 = PRESENTATION_LAYER_ASSIGNMENT('old (#7)','',\n(#49));\n#901=INVISIBILITY((#900));",
    ],
    ids=["style", "layer"],
)
def test_step_invisible(load, hiding):
    text = writers.step(None, "mm", [*NETS, WIDER]).replace("DATA;", f"DATA;\n{hiding}")
    assert_is(load(text), FORM)


@pytest.mark.parametrize(("name", "size", "unit"), [("METRE", 1e3, "m"), ("FT", 304.8, "ft")])
def test_step_unit_by_conversion(load, name, size, unit):
    converted = (
        f"(CONVERSION_BASED_UNIT('{name}',#901) LENGTH_UNIT() NAMED_UNIT(#903));\n"
        f"#901=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({size}),#902);\n"
        "#903=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n#902="
    )
    text = writers.step(None, "mm", [net / size for net in NETS])
    assert_is(load(re.sub(r"(?=\(LENGTH_UNIT)", converted, text), units=unit), FORM)


def test_gltf_invisible_nodes_hide_their_children(load):
    hidden = {"extensions": {"KHR_node_visibility": {"visible": False}}, "children": [3]}
    nodes = [{"children": [1, 2]}, {"mesh": 0}, hidden, {"mesh": 1}]
    meshes = [[(4, WEDGE.triangles(9))], [(4, box([0, 40, 0], [90, 60, 9]))]]
    assert_is(load(writers.gltf(meshes, nodes), up="+z"), WEDGE)


def rhino_model():
    model = rhino.File3dm()
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Meters
    model.Layers.Add(rhino.Layer())
    return model


def rhino_surface(net):
    surface = rhino.NurbsSurface.Create(3, False, 3, 2, *net.shape[:2])
    for place in np.ndindex(net.shape[:2]):
        surface.Points[place] = rhino.Point4d(*net[place], 1)
    for knots, values in ((surface.KnotsU, [0, 0, 1, 1]), (surface.KnotsV, range(net.shape[1]))):
        for index, value in enumerate(values):
            knots[index] = value
    return surface


def test_rhino_surfaces_without_meshes_and_a_hidden_parent_layer(load):
    model = rhino_model()
    for net in NETS[:3]:
        model.Objects.AddSurface(rhino_surface(net))
    for net in NETS[3:]:
        model.Objects.AddBrep(rhino.Brep.CreateFromSurface(rhino_surface(net)))
    parent, child, attributes = rhino.Layer(), rhino.Layer(), rhino.ObjectAttributes()
    parent.Name, parent.Visible, child.Name = "old", False, "side"
    child.ParentLayerId = model.Layers[model.Layers.Add(parent)].Id
    attributes.LayerIndex = model.Layers.Add(child)
    model.Objects.AddSurface(rhino_surface(WIDER), attributes)
    assert_is(hull := load(model), FORM)
    assert not hull.warnings


def test_rhino_knuckles(load):
    (model := rhino_model()).Objects.AddSurface(rhino_surface(CHINED))
    assert load(model, bow="+x").volume == approx(CHINED_VOLUME, rel=1e-4)


def test_rhino_rational_surfaces_and_flat_trimmed_ends(load):
    """A cylinder of radius 5, afloat to its axis."""
    circle = rhino.Circle(5).ToNurbsCurve()
    model, solid = rhino_model(), rhino.Extrusion.Create(circle, 60, True)
    model.Objects.AddExtrusion(solid)
    hull = load(model, draft=5, bow="+z", up="+y")
    assert (hull.volume, hull.wetted_area) == approx((750 * np.pi, 325 * np.pi), rel=3e-4)


def dxf_faces(layout, triangles, **attributes):
    for triangle in triangles:
        layout.add_3dface(triangle, dxfattribs=attributes)


@pytest.mark.parametrize("how", ["invisible", "invisible insert", "frozen insert", "off insert"])
def test_dxf_hidden(load, how):
    drawing, far = ezdxf.new(units=6), box([0, 40, 0], [90, 60, 9])
    space, (inner, outer, hull) = drawing.modelspace(), map(drawing.blocks.new, "abc")
    drawing.layers.add("frozen").freeze()
    drawing.layers.add("off").off()
    # The hull's own layer is on, so it shows though its block is put on one that is off.
    dxf_faces(hull, WEDGE.half(9, 2), layer="shell")
    space.add_blockref("c", (0, 0), dxfattribs={"layer": "off"})
    dxf_faces(inner, far, layer="0" if how == "off insert" else "shell")
    outer.add_blockref("a", (0, 0))
    if how == "invisible":
        dxf_faces(space, far, invisible=1)
    else:
        attributes = {"invisible": 1} if "invisible" in how else {"layer": how.split()[0]}
        space.add_blockref("b", (0, 0), dxfattribs=attributes)
    assert_is(load(drawing), WEDGE)


def test_dxf_grid_of_copies(load):
    drawing = ezdxf.new(units=6)
    dxf_faces(drawing.blocks.new("pontoon"), box([0, 0, 0], [10, 6, 9]))
    insert = drawing.modelspace().add_blockref("pontoon", (0, 0), dxfattribs={"rotation": 90})
    insert.grid(size=(2, 7), spacing=(6, 10))
    hull = load(drawing, bow="+y", up="+z")
    assert (hull.length, hull.beam) == approx((70, 12))


@pytest.mark.parametrize("how", ["nested", "grid"])
def test_dxf_blocks_are_counted_before_any_is_copied(load, monkeypatch, how):
    monkeypatch.setattr("hullice.readers.meshes.drawing.moved", pytest.fail)
    drawing = ezdxf.new()
    dxf_faces(drawing.blocks.new("b0"), box([0, 0, 0], [1, 1, 1])[:1])
    for level in range(1, 8):
        block = drawing.blocks.new(f"b{level}")
        for copy in range(10):
            block.add_blockref(f"b{level - 1}", (copy, 0))
    insert = drawing.modelspace().add_blockref("b7" if how == "nested" else "b0", (0, 0))
    if how == "grid":
        insert.grid(size=(4000, 4000), spacing=(1, 1))
    with pytest.raises(hullice.HulliceError, match="limit"):
        load(drawing)


# Sections with a flat bottom, a round bilge of radius 2 and an upright side.
STATIONS = np.linspace(0, 100, 21)
BREADTHS = np.interp(STATIONS, [0, 60, 100], [10, 10, 2.5])
DRAWN_VOLUME = 2 * (7 * np.trapezoid(BREADTHS, STATIONS) - 100 * (4 - np.pi))
BILGE = np.linspace(-np.pi / 2, 0, 17)


def section(b):
    return np.vstack([[0, 0], np.c_[b - 2 + 2 * np.cos(BILGE), 2 + 2 * np.sin(BILGE)], [b, 9]])


def assert_is_drawn(hull):
    assert (hull.length, hull.beam, hull.volume) == approx((100, 20, DRAWN_VOLUME), rel=4e-3)


@pytest.mark.parametrize("style", ["3D", "both sides", "y up", "bulges", "exploded", "body plan"])
def test_dxf_sections(load, style):
    drawing = ezdxf.new(units=6)
    space = drawing.modelspace()
    for x, b in zip(STATIONS[::-1], BREADTHS[::-1], strict=True):
        points = np.c_[np.full(19, x), section(b)]
        if style == "bulges":
            bulged = [(0, 0, 0), (b - 2, 0, np.tan(np.pi / 8)), (b, 2, 0), (b, 9, 0)]
            space.add_lwpolyline(bulged, "xyb", dxfattribs={"elevation": x})
        elif style == "exploded":
            space.add_line((b, 9, x), (b, 2, x))
            space.add_line((0, 0, x), (b - 2, 0, x))
            space.add_arc((b - 2, 2, x), 2, 270, 360)
        elif style == "body plan":  # the afterbody to the left of a centre line at 40
            drawn = section(b) * [1 if x > 50 else -1, 1] + [40, 0]
            space.add_lwpolyline(drawn, dxfattribs={"elevation": x})
            space.add_line((25, x / 10 + 0.1), (55, x / 10 + 0.1))
        else:
            space.add_polyline3d(points[:, [0, 2, 1]] if style == "y up" else points)
        if style == "both sides":
            space.add_polyline3d(points * [1, -1, 1])
    if style == "body plan":  # and the half-breadth plan, on the same sheet
        space.add_lwpolyline(np.c_[STATIONS - 110, BREADTHS - 20])
    if style == "3D":  # the rest of a lines plan, and the water
        for z in (3, 5, 7, 9):
            space.add_polyline3d(np.c_[STATIONS, BREADTHS, np.full(21, z)])
        space.add_3dface([(-9, -20, 7), (120, -20, 7), (120, 20, 7), (-9, 20, 7)])
    assert_is_drawn(load(drawing))


def test_a_flat_lines_plan_is_refused_with_the_cure(load):
    drawing = ezdxf.new(units=6)
    for b in BREADTHS:
        drawing.modelspace().add_lwpolyline(section(b))
    with pytest.raises(hullice.HulliceError, match="own station"):
        load(drawing)


@pytest.mark.parametrize("style", ["points", "NURBS", "arcs"])
def test_iges_sections(load, style):
    entities, entries = [], {}
    for x, b in zip(STATIONS.tolist(), BREADTHS.tolist(), strict=True):
        first = 2 * len(entities) + 1
        if style == "points":
            entries[len(entities)] = {"form": 12}
            points = np.c_[np.full(19, x), section(b)].round(7)
            entities.append([106, 2, 19, *points.ravel().tolist()])
        elif style == "NURBS":
            net = [(0, 0), (1, 0), (b - 2, 0), (b, 0), (b, 2), (b, 5), (b, 9)]
            knots, weights = [0, 0, 0, 1, 1, 2, 2, 3, 3, 3], [1, 1, 1, 0.70710678, 1, 1, 1]
            points = [value for y, z in net for value in (x, y, z)]
            entities.append([126, 6, 2, 0, 0, 0, 0, *knots, *weights, *points, 0, 3])
        else:  # drawn in the xy plane, and turned to their station
            entries |= {len(entities) + part: {"status": "00010000"} for part in range(3)}
            entries[len(entities) + 4] = {"matrix": first + 6}
            entities += [
                [110, 0, 0, 0, b - 2, 0, 0],
                [100, 0, b - 2, 2, b - 2, 0, b, 2],
                [110, b, 2, 0, b, 9, 0],
                [124, 0, 0, 1, x, 1, 0, 0, 0, 0, 1, 0, 0],
                [102, 3, first, first + 2, first + 4],
            ]
    entries[len(entities)] = BLANKED
    assert_is_drawn(load(iges([*entities, writers.iges_surface(WIDER)], entries)))


def test_rhino_sections(load):
    model = rhino_model()
    for x, b in zip(STATIONS, BREADTHS, strict=True):
        model.Objects.AddPolyline([rhino.Point3d(x, y, z) for y, z in section(b)])
    assert_is_drawn(load(model))
