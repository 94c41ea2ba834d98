import math
from dataclasses import replace

import numpy as np
import pytest

from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import gauss
from emproof.numerics.scattering import (
    Loop,
    Sphere,
    antenna_matrix,
    cascade,
    couple,
    loop_experiment,
    sphere_matrix,
    wave_labels,
)
from emproof.numerics.sphere import reflection
from emproof.numerics.vacuum import SPEED_OF_LIGHT, Z0, wavenumber
from emproof.numerics.wires import Antenna, Source, Wires, solve

F = 190e6
LOOP = Loop().antenna(48)
BENT = Antenna(Wires.through([(0, 0, 0), (0, 0.02, 0.1), (0.05, 0.05, 0.2), (0.2, 0, 0.3)], 1e-3), [Source(1)])
CASES = {
    "inside the loop": (LOOP, (0.08, 0.02, 0.01)),
    "outside the loop": (LOOP, (0.45, 0, 0)),
    "on the axis": (LOOP, (0, 0, 0.2)),
    "two sources": (replace(BENT, sources=[Source(0), Source(2, 1j)]), (-0.2, 0.1, 0.2)),
    "above a ground": (replace(BENT, ground=True), (-0.2, 0.1, 0.12)),
}
cases = pytest.mark.parametrize(("antenna", "centre"), CASES.values(), ids=CASES)


def mean_gain(solution):
    cosines, weights = gauss(24)
    ground = solution.antenna.ground
    theta = np.degrees(np.arccos(cosines if ground else 2 * cosines - 1))
    gains = 10 ** (solution.gain_dbi(theta[:, None], np.arange(0, 360, 10)) / 10)
    return weights @ gains.mean(axis=1) / (1 + ground)


@pytest.mark.parametrize("eps", [5, 40 - 20j, -3 - 0.5j, 0.5])
@pytest.mark.parametrize("radius", [0.01, 0.1, 2])
def test_the_spheres_matrix_solves_the_boundary_equations(eps, radius):
    n, _, electric = wave_labels(6)
    x = wavenumber(F) * radius
    expected = [complex(reflection(int(i), eps, x, "E" if e else "H")) for i, e in zip(n, electric, strict=True)]
    assert sphere_matrix(Sphere(radius, eps), F, 6) == pytest.approx(expected, rel=1e-8, abs=0)


def test_the_scaled_matrix_stays_in_range_at_high_order():
    scaled = sphere_matrix(Sphere(0.1, 10), F, 100, scale_radius=0.1)
    assert 1e-3 < abs(scaled[-2]) < 1e3


@cases
def test_reciprocity(antenna, centre):
    matrix = antenna_matrix(antenna, F, centre, 4)
    for one, other in ((matrix.scattering, matrix.scattering.T), (matrix.transmission, 2 * matrix.reception.T)):
        assert abs(one - other).max() < 1e-8 * abs(one).max()
    impedances = cascade(matrix, 0.1, 10 - 2j).impedances
    assert impedances == pytest.approx(impedances.T)


def test_the_outer_matrix_of_a_lossless_antenna_is_unitary():
    # A regular wave is half incoming and half outgoing, and the centre may lie on the wire.
    matrix = antenna_matrix(BENT, F, (0, 0.02, 0.1), 7, side="outer")
    through = np.eye(len(matrix.scattering)) + 2 * matrix.scattering
    whole = np.block([[matrix.reflection, 2 * matrix.reception], [matrix.transmission, through]])
    assert abs(whole.conj().T @ whole - np.eye(len(whole))).max() < 1e-4
    assert abs(matrix.transmission).max() > 0.05


@cases
def test_power_balance(antenna, centre):
    lossless, lossy = (couple(antenna, F, Sphere(0.1, eps, centre)).solution for eps in (30, 30 - 20j))
    assert mean_gain(lossless) == pytest.approx(1, abs=2e-4)
    assert mean_gain(lossy) < 0.998


@cases
def test_the_effect_vanishes_with_the_contrast(antenna, centre):
    matrix = antenna_matrix(antenna, F, centre, 4)
    none, faint, twice = (cascade(matrix, 0.1, 1 + contrast).impedance for contrast in (0, 1e-4, 2e-4))
    assert twice - none == pytest.approx(2 * (faint - none), rel=1e-3)
    if len(antenna.sources) == 1:
        assert none == pytest.approx(solve(antenna, F).impedance, rel=1e-10)


@cases
def test_the_cascade_agrees_with_the_direct_solution(antenna, centre):
    sphere = Sphere(0.1, 40 - 20j, centre)
    one, other = (couple(antenna, F, sphere, order=5, method=method).solution for method in ("cascade", "direct"))
    assert one.impedances == pytest.approx(other.impedances, rel=1e-10)
    assert one.gain_dbi(40, 70) == pytest.approx(other.gain_dbi(40, 70), abs=1e-8)


def test_the_feeder_does_not_change_the_impedance():
    low, high = (cascade(antenna_matrix(LOOP, F, (0.1, 0, 0), 5, feeder=ohms), 0.1, 10) for ohms in (10, 600))
    assert low.impedance == pytest.approx(high.impedance, rel=1e-10)


def test_a_small_far_sphere_acts_as_a_point_dipole():
    """Rayleigh's polarisability and the free antenna's far field: no spherical wave enters the reference."""
    distance, radius, eps, k = 300.0, 0.004, 5, wavenumber(F)
    free = solve(LOOP, F)
    field = np.array(free.far_field(90, 0)) * np.exp(-1j * k * distance) / distance
    polarisability = 4 * math.pi * radius**3 * (eps - 1) / (eps + 2) / (Z0 * SPEED_OF_LIGHT)
    expected = 2j * math.pi * F * polarisability * (field @ field)
    matrix = antenna_matrix(LOOP, F, (distance, 0, 0), 2)
    change = 1 / cascade(matrix, radius, eps).impedance - 1 / cascade(matrix, radius, 1).impedance
    assert change == pytest.approx(expected, rel=0.02, abs=0)


def test_a_ground_returns_the_field_of_the_image():
    def returned(height):
        antenna = Antenna(Wires.straight((50, 0, 1), (50, 0, 1.01), 1, 1e-4), [Source(0)], ground=True)
        matrix = antenna_matrix(antenna, F, (0, 0, height), 1)
        x = wavenumber(F) * height
        return matrix.scattering[2, 2] * (1 / x**2 + 1 / x**4)

    # The field of a vertical dipole's image, on its axis, is 3 h_1(x)/x of the dipole's own regular wave.
    for height in (0.05, 0.4, 7):
        x = 2 * wavenumber(F) * height
        assert returned(height) == pytest.approx(3 * np.exp(-1j * x) * (1j - x) / x**3, rel=1e-5)


@pytest.mark.parametrize(("distance", "tolerance"), [(0, 1e-6), (0.14, 1e-2), (0.14, 1e-4), (0.38, 1e-3), (2, 1e-6)])
def test_the_order_meets_the_tolerance(distance, tolerance):
    chosen = couple(LOOP, F, Sphere(0.1, 10, (distance, 0, 0)), tolerance=tolerance)
    converged, without = (
        couple(LOOP, F, Sphere(0.1, eps, (distance, 0, 0)), order=order).solution.impedance
        for eps, order in ((10, 2 * chosen.order), (1, 1))
    )
    assert chosen.truncation <= tolerance
    assert abs(1 / chosen.solution.impedance - 1 / converged) <= tolerance * abs(1 / converged - 1 / without)


@pytest.mark.parametrize(
    ("frequency", "eps", "distance", "impedance", "free"),
    [  # From a Fourier series of the current on the true circle, with the sphere's dyadic Green function.
        (190e6, 10, 0, 126.354947 - 6.121703293j, 138.1568546 - 12.84115415j),
        (190e6, 10, 0.14, 123.9202724 - 8.917584142j, 138.1568546 - 12.84115415j),
        (190e6, 40 - 20j, 0.45, 138.3629479 - 16.34424325j, 138.1568546 - 12.84115415j),
        (190e6, 5, 3.945, 138.1609112 - 12.82225533j, 138.1568546 - 12.84115415j),
        (19e6, 10, 0.12, 0.02680828115 + 232.9140283j, 0.02684279936 + 232.5648446j),
    ],
)
def test_the_loop_agrees_with_a_fourier_series(frequency, eps, distance, impedance, free):
    (result,) = loop_experiment([frequency], [distance], eps=eps)
    effect = 1 / result.impedance - 1 / result.impedance_free
    assert abs(result.impedance / impedance - 1) < result.impedance_change < 2e-3
    assert abs(effect / (1 / impedance - 1 / free) - 1) < result.effect_change < 4e-3


def test_a_tiny_loop_keeps_its_resistance_beside_a_sphere():
    beside = couple(LOOP, 1e4, Sphere(0.1, 5, (1.5, 0, 0))).solution
    assert beside.impedance.real == pytest.approx(solve(LOOP, 1e4).impedance.real, rel=1e-3, abs=0)


def test_the_low_frequency_inductance_is_the_closed_form():
    assert solve(Loop().antenna(), 1e6).impedance.imag / (2e6 * math.pi) == pytest.approx(1.86783e-6, rel=1e-3)
    assert Loop().inductance == pytest.approx(1.86783e-6, rel=1e-5)


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: list(loop_experiment(distances=[1, 0.162])), "wire"),
        (lambda: list(loop_experiment(distances=[0.364])), "wire"),
        (lambda: couple(LOOP, F, Sphere(0.3, 5)), "wire"),
        (lambda: cascade(antenna_matrix(LOOP, F, (0, 0, 0), 2), 0.3, 5), "wire"),
        (lambda: couple(replace(BENT, ground=True), F, Sphere(0.1, 5, (1, 0, 0.05))), "ground"),
        (lambda: couple(LOOP, F, Sphere(100, 5, (200, 0, 0))), "limit"),
        (lambda: Sphere(0.1, 5 + 1j), "write 5-1j"),
    ],
)
def test_refusals(work, cause):
    with pytest.raises(ModelError, match=cause):
        work()
