from fractions import Fraction

import numpy as np
import pytest

from emproof.render.figures.nearfield import field_map
from emproof.verify import near_field

DIPOLE = ["nearfield", "--frequency", "14.9896229MHz", "--length", "10m", "--power", "0.1kW"]
FAR = (376.730313412 * 100 * 1.6409223769845852 / (4 * np.pi)) ** 0.5


def test_json_has_balls_for_points_and_distances(emproof):
    run = emproof(*DIPOLE, "--at", "200cm", "0", "--at", "0", "-6", "--limit-h", "73mA/m", "--limit-e", "61", "--json")
    plane, axis = run.json["points"]
    assert float(plane["e_rms"]["mid"]) == pytest.approx(FAR / 29**0.5, rel=1e-14)
    assert float(plane["e_far"]["mid"]) == pytest.approx(FAR / 2, rel=1e-14)
    assert (axis["z"], axis["h_rms"]) == ("-6", {"mid": "0", "rad": "0"})
    mid, rad = (Fraction(run.json["distance"][key]) for key in ("mid", "rad"))
    assert abs(mid - FAR / (376.730313412 * 0.073)) <= rad < mid / 2000
    assert mid + rad >= max(Fraction(limit["safe"]) for limit in run.json["limits"])


def test_text_states_the_model_and_the_disclaimer(emproof):
    run = emproof(*DIPOLE, "--monopole", "--at", "1", "1", "--limit-e", "28", "--limit-h", "0.073")
    assert run.code == 0
    for words in ("Monopole of 10 m", "E ≤ 28 V/m", "Both limits", "sinusoidal current, perfect ground", "no legal"):
        assert words in run.out


@pytest.mark.parametrize(
    ("args", "word"),
    [
        (DIPOLE, "nothing to compute"),
        ([*DIPOLE[:-2], "--at", "1", "1"], "--power"),
        ([*DIPOLE, "--power", "-5", "--at", "1", "1"], "positive"),
        ([*DIPOLE, "--length", "10MHz", "--at", "1", "1"], "unit"),
        ([*DIPOLE, "--limit-e", "1A/m"], "unit"),
        ([*DIPOLE, "--limit-h", "0"], "positive"),
        ([*DIPOLE, "--at", "1"], "2 values"),
        ([*DIPOLE, "--at", "0", "5"], "on the wire"),
        ([*DIPOLE, "--at", "-1", "5"], "negative"),
        ([*DIPOLE, "--plot", "map.doc"], ".png"),
        ([*DIPOLE, "--at", "1e99", "0", "--plot", "map.png"], "limit"),
    ],
)
def test_bad_input_is_refused(emproof, args, word):
    run = emproof(*args)
    assert (run.code, run.out) == (2, "")
    assert word in run.err


@pytest.mark.parametrize(
    ("args", "label"),
    [
        (["--limit-e", "28", "--at", "3", "1"], "certified: "),
        (["--monopole"], "perfect ground"),
        (["--limit-e", "1e6", "--limit-h", "1e-5"], "certified: "),
    ],
)
def test_a_plot_is_drawn(emproof, tmp_path, args, label):
    assert emproof(*DIPOLE, *args, "--plot", str(tmp_path / "map.svg")).code == 0
    assert label in (tmp_path / "map.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("length", [1e-7, 10, 40, 333])
def test_the_map_shows_the_certified_field(length):
    rho, z = length * np.array([[1e-4, 0.01, 0.3, 0.01, 1e3], [0, -0.5, 0.2, 3, 500]])
    result = near_field(15e6, length, 100, at=zip(rho, z, strict=True))
    for field in "EH":
        expected = [float(getattr(point, f"{field.lower()}_rms")) for point in result.points]
        assert field_map(result.radiator, field, rho, z) == pytest.approx(expected, rel=1e-7)
