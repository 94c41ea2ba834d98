"""Fields and distances against quadrature of the current, which uses no closed form."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from emproof.numerics import dipole
from emproof.verify import InputError, Unsettled, near_field
from emproof.verify.nearfield import search

Z0 = 376.730313412
ONE_METRE = 299_792_458  # the frequency of that wavelength
HALF_WAVE_GAIN = 1.6409223769845852


def quadrature(l, wavelength, power):
    """E and H as functions of metres."""
    scale = np.sqrt(power / dipole.radiation_resistance(l, Z0)) / wavelength

    def fields(rho, z):
        e_rho, e_z, h_phi = dipole.field(l, rho / wavelength, z / wavelength)
        return {"E": scale * Z0 * np.hypot(abs(e_rho), abs(e_z)), "H": scale * abs(h_phi)}

    return fields


def strongest(field, arm, rho, count):
    """Over the heights at one distance: along the wire, round its feed and tip, and in all directions."""
    steps = rho * np.geomspace(0.1, 30, 12)
    rays = rho * np.tan(np.linspace(0, 1.55, count))
    heights = np.unique(np.abs([*np.linspace(0, arm + rho, count), *steps, *(arm - steps), *(arm + steps), *rays]))
    values = np.array([field(rho, z) for z in heights])
    peaks = [i for i in range(1, len(values) - 1) if values[i] >= max(*values[i - 1 : i + 2], 0.9 * values.max())]
    refined = (minimize_scalar(lambda z: -field(rho, z), bounds=heights[[i - 1, i + 1]]).fun for i in peaks)
    return max([values.max(), *(-value for value in refined)])


def random_antenna(seed):
    random = np.random.default_rng(seed)
    l = random.integers(1, 13) / 4 if seed % 3 == 0 else 10 ** random.uniform(-2.5, 0.6)
    return random, float(l), float(10 ** random.uniform(-1, 2.3)), float(10 ** random.uniform(-1, 3))


@pytest.mark.parametrize("seed", range(20))
def test_points_agree_with_quadrature(seed):
    random, l, wavelength, power = random_antenna(seed)
    arm = l * wavelength
    at = [(arm * 10 ** random.uniform(-2, 2), arm * random.uniform(-3, 3)) for _ in range(3)] + [(0, -1.3 * arm)]
    result = near_field(ONE_METRE / wavelength, 2 * arm, power, at=at)
    for point, place in zip(result.points, at, strict=True):
        expected = quadrature(l, wavelength, power)(*place)
        assert {"E": float(point.e_rms), "H": float(point.h_rms)} == pytest.approx(expected, rel=1e-8)
        assert point.e_rms.rel_accuracy_bits() > 70
    assert result.distance is None


@pytest.mark.parametrize("field", "EH")
@pytest.mark.parametrize("seed", range(18))
def test_a_distance_is_safe_and_tight_by_brute_force(seed, field):
    random, l, wavelength, power = random_antenna(seed)
    arm, fields = l * wavelength, quadrature(l, wavelength, power)
    limit = fields(arm * 10 ** random.uniform(-3, 3), 0.77 * arm)[field]
    result = near_field(ONE_METRE / wavelength, 2 * arm, power, **{f"limit_{field.lower()}": limit})
    (found,) = result.limits
    assert fields(float(found.witness.rho), float(found.witness.z))[field] > limit * (1 - 1e-9)
    assert found.witness.rho < found.safe < found.witness.rho * Fraction("1.001")
    assert float(result.distance.upper()) >= float(found.safe)
    for factor in (1, 1.03, 1.5):
        peak = strongest(lambda rho, z: fields(rho, z)[field], arm, factor * float(found.safe), 20 + int(20 * l))
        assert peak <= limit * (1 + 1e-9)


def test_the_half_wave_dipole_has_the_distances_of_its_closed_form():
    far = (Z0 * 100 * HALF_WAVE_GAIN / (4 * np.pi)) ** 0.5
    result = near_field(Fraction(ONE_METRE, 20), 10, 100, limit_e="0.001", limit_h=0.073)
    electric, magnetic = result.limits
    assert magnetic.distance.contains(far / (Z0 * 0.073))
    assert float(magnetic.far_field) == pytest.approx(far / (Z0 * 0.073), rel=1e-12)
    assert electric.distance.contains(((far / 0.001) ** 2 - 25) ** 0.5)
    assert result.distance.contains(electric.distance.mid())


@pytest.mark.parametrize("length", ["1e-11", "0.01", "0.5", "1.3", "2", "2.6", "41.7"])
def test_far_away_the_far_field_formula_is_right(length):
    result = near_field(ONE_METRE, length, 100, at=[(3e9, 4e9)], limit_e=1e-7)
    (point,), (limit,) = result.points, result.limits
    assert (float(point.e_far), float(point.h_far)) == pytest.approx((float(point.e_rms), float(point.h_rms)), rel=1e-5)
    assert float(limit.far_field) == pytest.approx(float(limit.safe), rel=1e-3)


def test_a_very_short_dipole_is_hertzian():
    (point,) = near_field(ONE_METRE, "1e-11", 1, at=[(1, 0)]).points
    u = 1 / (2j * np.pi)
    assert float(point.e_rms) == pytest.approx((1.5 * Z0 / (4 * np.pi)) ** 0.5 * abs(1 + u + u * u), rel=1e-13)


def test_the_axis_is_the_limit_of_points_beside_it():
    on, beside = near_field(14e6, 13, 100, at=[(0, 7), ("1e-90", 7)]).points
    assert on.e_rms.overlaps(beside.e_rms)
    assert on.h_rms.is_zero()
    assert 0 < beside.h_rms < 1e-88


def test_the_null_of_a_two_wavelength_dipole_is_a_tiny_ball_round_zero():
    (point,) = near_field(ONE_METRE, 2, 100, at=[(1, 0)]).points
    assert point.e_far.contains(0)
    assert point.e_far.rad() < 1e-100
    assert point.e_rms > 1


def test_a_monopole_is_half_a_dipole_of_twice_the_power():
    asked = {"at": [(2, 3), (0, 11)], "limit_e": 28}
    half, whole = near_field(7e6, 10, 100, monopole=True, **asked), near_field(7e6, 20, 200, **asked)
    assert all(a.e_rms.overlaps(b.e_rms) for a, b in zip(half.points, whole.points, strict=True))
    assert half.distance.overlaps(whole.distance)
    assert (2 * half.radiator.radiation_resistance).overlaps(whole.radiator.radiation_resistance)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"at": [(0, -5)]}, "on the wire"),
        ({"at": [(0, 10)], "monopole": True}, "on the wire"),
        ({"at": [(-1, 0)]}, "negative"),
        ({"at": [(1, -1)], "monopole": True}, "below the ground"),
        ({"power": 0}, "power must be positive"),
        ({"power": float("nan")}, "finite"),
        ({"power": "1e999999999"}, "limit"),
        ({"frequency": "14MHz"}, "SI units"),
        ({"limit_h": -1}, "limit of H must be positive"),
        ({"length": 1e9}, "limits"),
        ({"length": 1e-12}, "limits"),
        ({"limit_e": 1e30}, "below the limit"),
        ({"limit_e": 1e-40}, "past the limit"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        near_field(**{"frequency": 14e6, "length": 10, "power": 100} | changes)


def test_a_starved_search_gives_no_distance(monkeypatch):
    monkeypatch.setattr(search, "MAX_BOXES", 5)
    with pytest.raises(Unsettled, match="boxes"):
        near_field(14e6, 10, 100, limit_e=28)


def test_the_search_has_a_time_limit():
    with pytest.raises(Unsettled, match="time limit"):
        near_field("14.2e6", 10, 100, limit_e=28, timeout=1e-9)
