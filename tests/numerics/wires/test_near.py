import math
from dataclasses import replace

import numpy as np
import pytest

from emproof.numerics.errors import ModelError
from emproof.numerics.vacuum import SPEED_OF_LIGHT, Z0, wavenumber
from emproof.numerics.wires import Antenna, Soil, Source, Wires, solve
from emproof.numerics.wires.near import near_fields, survey
from emproof.verify import near_field

F = 14.2e6
SLOPER = Antenna(Wires.straight((-4, 0, 0.5), (4, 1, 7), 21, 1e-3), [Source(10)])
GROUNDED = Antenna(Wires.straight((2, 0, 4.5), (0, 0, 0), 11, 1e-3), [Source(10)])
SOIL = Soil(13, 0.005)


@pytest.fixture(scope="module")
def thin():
    """Only so thin a wire carries the sinusoid that the certified model assumes."""
    return solve(Antenna(Wires.straight((0, 0, -5.25), (0, 0, 5.25), 41, 1e-45), [Source(20)]), F)


def test_a_thin_dipole_has_the_certified_fields(thin):
    places = [(2, 0), (0.5, 3), (1, 5.25), (0, 7), (40, 20)]
    fields = near_fields(thin, [(0.6 * rho, 0.8 * rho, z) for rho, z in places])
    electric, magnetic = np.linalg.norm(fields, axis=-1) * thin.scale_to(100) / math.sqrt(2)
    points = near_field(F, 10.5, 100, at=places).points
    assert electric == pytest.approx([float(point.e_rms) for point in points], rel=0.01)
    assert magnetic == pytest.approx([float(point.h_rms) for point in points], rel=0.01, abs=1e-9)


def test_the_region_reaches_the_certified_distance(thin):
    for index, limit in enumerate(near_field(F, 10.5, 100, limit_e=28, limit_h=0.073).limits):
        found = survey(thin, 100, float(limit.witness.z), limit_e=28, limit_h=0.073).exposures[index]
        assert 0.995 < found.distance / float(limit.safe) < 1.03
        assert found.area == pytest.approx(math.pi * float(limit.safe) ** 2, rel=0.03)


@pytest.mark.parametrize("antenna", [SLOPER, replace(SLOPER, soil=SOIL), replace(GROUNDED, soil=SOIL)])
def test_the_fields_obey_both_curl_equations(antenna):
    solution, step, k = solve(antenna, F), 0.1, wavenumber(F)
    points = np.array([[3, 2, 0.4], [-1, -3, 2], [30, 9, 1]])
    fields = np.array(near_fields(solution, points))
    ahead, behind = (np.array(near_fields(solution, points[:, None] + way * step * np.eye(3))) for way in (1, -1))
    curls = np.cross(np.eye(3), (ahead - behind) / (2 * step)).sum(axis=2)
    for curl, wanted in zip(curls, (-1j * k * Z0 * fields[1], 1j * k / Z0 * fields[0]), strict=True):
        assert (np.linalg.norm(curl - wanted, axis=1) < 0.01 * np.linalg.norm(wanted, axis=1)).all()


@pytest.mark.parametrize("soil", [None, SOIL, Soil(13, 0.005, "reflection")])
def test_far_away_the_field_is_the_pattern(soil):
    solution, r = solve(replace(SLOPER, ground=True, soil=soil), F), 2e4
    electric, magnetic = near_fields(solution, r * np.array([0.6 * 0.6, 0.6 * 0.8, 0.8]))
    wanted = np.linalg.norm(solution.far_field(math.degrees(math.acos(0.8)), math.degrees(math.acos(0.6)))) / r
    assert [np.linalg.norm(electric), Z0 * np.linalg.norm(magnetic)] == pytest.approx([wanted] * 2, rel=3e-3)


def test_the_ground_wave_is_tilted_by_the_soils_surface_impedance():
    solution, eps = solve(replace(GROUNDED, soil=SOIL), F), SOIL.eps(F)
    for distance in (500, 5000):  # by the integrals, and by Norton's form
        (x, _, z), _ = near_fields(solution, (distance, 0, 0))
        assert x / z == pytest.approx(np.sqrt(eps - 1) / eps, rel=0.05)


def test_there_is_no_field_in_a_wire_or_below_the_ground():
    electric, _ = near_fields(solve(replace(SLOPER, ground=True), F), [(0, 0.5, 3.75), (1, 1, -1), (1, 1, 0)])
    assert list(np.isnan(electric[:, 0])) == [True, True, False]
    assert abs(electric[2, :2]).max() < 1e-9 * abs(electric[2, 2])


def test_no_point_beats_the_greatest_field_or_passes_the_limit_outside_the_region():
    wires = Wires.straight((0, -0.24, 2.5), (0, 0.24, 2.6), 7, 1e-3)
    solution = solve(Antenna(wires, [Source(3)], soil=SOIL), SPEED_OF_LIGHT)
    found = survey(solution, 100, 0.7, limit_e=28).exposures[0]
    places = np.random.default_rng(0).uniform(-7, 7, (8000, 2))
    electric, _ = near_fields(solution, np.column_stack([places, np.full(len(places), 0.7)]))
    values = np.linalg.norm(electric, axis=1) * solution.scale_to(100) / math.sqrt(2)
    assert 0.999 < found.greatest / values.max() < 1.02
    (left, right, front, back), (x, y) = found.bounds, places[values > 28].T
    assert left < x.min() < x.max() < right
    assert front < y.min() < y.max() < back
    assert found.area == pytest.approx(14**2 * np.mean(values > 28), rel=0.1)


def test_the_narrow_peak_on_a_parasitic_mast_is_found():
    wires = Wires.straight((-5, 0, 9), (5, 0, 9), 11, 1e-3) + Wires.straight((4.3, 3.1, 1), (4.3, 3.1, 7), 7, 1e-3)
    found = survey(solve(Antenna(wires, [Source(5)]), F), 100, 2)
    assert found.exposures[0].at == pytest.approx((4.3, 3.1, 2), abs=0.002)
    assert "on its surface" in found.warnings[0]


def test_a_limit_that_is_never_met_is_refused(thin):
    with pytest.raises(ModelError, match="limit of the search"):
        survey(thin, 100, 2, limit_e=1e-30)
