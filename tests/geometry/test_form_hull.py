"""A parametric hull's own measurement, against cutting its mesh like any other."""

from dataclasses import astuple

import numpy as np
import pytest

from hullice.geometry.form_hull import form_hull
from hullice.geometry.forms.parametric import Form, form_of, surface
from hullice.geometry.measuring import measure

R = np.radians
FORMS = {
    "usual": Form(100, 22, 7.5, R(25), R(30)),
    "tug": Form(33, 13, 5, R(22), R(28)),
    "flared wedge": Form(120, 24, 8, R(20), R(20), side_flare=R(15), fullness=0),
    "full spoon": Form(250, 40, 14, R(30), R(55), fullness=1, block_coefficient=0.82),
    "upright, awash": Form(60, 10, 4, R(90), R(15), depth=4),
} | {
    name: form_of({"length": 115, "beam": 24, "draft": 8, "side_flare": R(6), "bow_form": name})
    for name in ("wedge", "spoon", "concave", "landing-craft")
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_it_is_what_the_mesh_gives(form):
    own, cut = form_hull(form, ""), measure(surface(form), form.draft, "")
    for name in ("length", "beam", "volume", "wetted_area", "bow_length", "waterplane_area"):
        assert getattr(own, name) == pytest.approx(getattr(cut, name), rel=1e-6), name
    for name in ("integrals", "ahead"):
        assert astuple(getattr(own.bow, name)) == pytest.approx(
            astuple(getattr(cut.bow, name)), rel=1e-6
        )
    assert own.bow.stem_angle == pytest.approx(cut.bow.stem_angle)
    assert vars(own.hydrostatics) == pytest.approx(vars(cut.hydrostatics), rel=1e-5)
    assert np.allclose(own.triangles, cut.triangles, atol=1e-6)
