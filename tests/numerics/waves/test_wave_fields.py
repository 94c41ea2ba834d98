from math import factorial, pi, sqrt

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import lpmv, sph_harm_y, spherical_jn, spherical_yn

from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import spherical_frame
from emproof.numerics.waves import (
    Z0,
    Dipole,
    Grid,
    Waves,
    dipole_field,
    dipole_samples,
    dipole_waves,
    directivity,
    far_field,
    from_kuzikova,
    from_sph,
    near_field,
    on_sphere,
    peak_directivity,
    to_kuzikova,
    to_sph,
    vector_waves,
)
from emproof.numerics.waves.coefficients import existing, signed_orders
from emproof.numerics.waves.far import directivity_grid
from emproof.numerics.waves.transform import analyse, synthesise

ONE_METRE = 299792458.0
K = 2 * pi
ELECTRIC = Dipole((0.1, -0.2, 0.15), (1, 2j, -1))
MAGNETIC = Dipole((-0.2, 0.1, 0.05), (300j, 150, 600), magnetic=True)
POINTS = np.array([[1.0, 0.5, -0.7], [0, 0, 1.3], [0, 0, -1.1], [-1.2, 0.1, 0]])


def random_harmonics(degree, order):
    rng = np.random.default_rng(degree)
    return rng.normal(size=(2, degree + 1, 2 * order + 1, 2)) @ [1, 1j] * existing(degree, order)


def curl(field, points, step=1e-5):
    d = [(field(points + step * axis) - field(points - step * axis)) / (2 * step) for axis in np.eye(3)]
    return np.stack([d[1][:, 2] - d[2][:, 1], d[2][:, 0] - d[0][:, 2], d[0][:, 1] - d[1][:, 0]], axis=-1)


def assert_near(got, want, tolerance):
    assert_allclose(got, want, rtol=0, atol=tolerance * np.abs(want).max())


@pytest.mark.parametrize("dipole", [ELECTRIC, MAGNETIC])
def test_dipole_fields_solve_maxwells_equations_in_a_lossy_medium(dipole):
    k, eta = 7 - 0.8j, 290 + 12j
    e, h = dipole_field(dipole, k, POINTS, impedance=eta)
    assert_near(curl(lambda p: dipole_field(dipole, k, p, impedance=eta)[0], POINTS), -1j * k * eta * h, 1e-8)
    assert_near(curl(lambda p: dipole_field(dipole, k, p, impedance=eta)[1], POINTS), 1j * k / eta * e, 1e-8)


@pytest.mark.parametrize("radial", ["outgoing", "regular", "singular"])
@pytest.mark.parametrize(("n", "m"), [(1, 0), (1, -1), (2, 1), (3, -2), (4, 0), (5, -3), (19, 17)])
def test_vector_waves_are_the_curls_of_zhaos_potential(n, m, radial):
    def potential(points):
        r = np.linalg.norm(points, axis=1)
        j, y = spherical_jn(n, K * r), -1j * spherical_yn(n, K * r)
        theta, phi = np.arctan2(np.hypot(*points.T[:2]), points[:, 2]), np.arctan2(points[:, 1], points[:, 0])
        g = K * sqrt(Z0 / (8 * pi * n * (n + 1)))
        z = {"outgoing": j + y, "regular": j, "singular": y}[radial]
        return (g * z * sqrt(4 * pi) * sph_harm_y(n, m, theta, phi))[:, None] * points

    wave_m, wave_n = vector_waves(n, m, K, POINTS, radial)
    assert_near(wave_m, curl(potential, POINTS), 1e-7)
    assert_near(wave_n, curl(lambda p: vector_waves(n, m, K, p, radial)[0], POINTS) / K, 1e-7)


def test_coefficients_are_zhaos():
    waves = dipole_waves([ELECTRIC], ONE_METRE, 16)
    assert waves.te[1, -1] == pytest.approx(-13.0875280859 + 3.2718820215j, abs=1e-9)
    assert waves.tm[2, 2] == pytest.approx(-16.1686184304 - 29.6034728424j, abs=1e-9)
    assert waves.power == pytest.approx(Z0 * K**2 * 6 / (12 * pi), rel=1e-13)
    centred = dipole_waves([Dipole((0, 0, 0), (0, 0, 1))], ONE_METRE, 2)
    assert centred.tm[1, 0] == pytest.approx(-K * sqrt(Z0 / (3 * pi)), rel=1e-13)


@pytest.mark.parametrize("dipole", [ELECTRIC, MAGNETIC])
def test_series_equals_the_closed_form_near_and_far(dipole):
    waves = dipole_waves([dipole], ONE_METRE, 28)
    for got, want in zip(near_field(waves, POINTS), dipole_field(dipole, K, POINTS), strict=True):
        assert_near(got, want, 1e-12)
    grid = Grid("equiangular", 7, 9, 0.3)
    got, want = on_sphere(waves, grid, 1.1), dipole_samples([dipole], ONE_METRE, grid, 1.1)
    assert_near(got.e, want.e, 1e-12)
    assert_near(got.h, want.h, 1e-12)
    distant = dipole_samples([dipole], ONE_METRE, grid, 1e7).e * 1e7
    assert_near(far_field(waves, grid.theta[:, None], grid.phi), distant, 1e-6)


@pytest.mark.parametrize(("kind", "spare"), [("equiangular", 2), ("midpoint", 1), ("gauss", 1)])
@pytest.mark.parametrize(("degree", "order"), [(1, 1), (2, 2), (15, 15), (16, 3), (33, 33)])
def test_analysis_is_exact_on_the_smallest_grid(kind, spare, degree, order):
    grid, harmonics = Grid(kind, degree + spare, 2 * order + 1, -2.0), random_harmonics(degree, order)
    assert_near(analyse(grid, synthesise(grid, harmonics)), harmonics, 1e-12)


def test_degree_500_is_stable():
    grid, harmonics = Grid("equiangular", 502, 1001), random_harmonics(500, 500)
    assert_near(analyse(grid, synthesise(grid, harmonics)), harmonics, 1e-10)


def test_far_field_of_degree_500_equals_the_closed_form():
    dipole = Dipole((40, -30, 45), (1, 2j, -1))
    theta, phi = np.array([0, 1e-3, 0.4, 1.6, 3.0, pi]), np.array([0, 1, 2, 3, 4, 5.0])
    away, *tangents = spherical_frame(theta, phi)
    want = -1j * K * Z0 / (4 * pi) * np.exp(1j * K * away @ dipole.position) * (np.array(tangents) @ (1, 2j, -1))
    assert_near(far_field(dipole_waves([dipole], ONE_METRE, 500), theta, phi), want, 1e-10)


def test_negative_theta_reverses_the_unit_vectors():
    waves = Waves(*random_harmonics(5, 4))
    assert_near(far_field(waves, -0.7, 0.2), -far_field(waves, 0.7, 0.2 + pi), 1e-13)


@pytest.mark.parametrize(("theta", "phi"), [(0, 0), (0.01, 4), (1.234, 5.0), (pi, 0)])
def test_finds_the_peak_of_a_huygens_source(theta, phi):
    _, first, second = spherical_frame(theta, phi)
    pair = [Dipole((0.3, 0, 0.1), first), Dipole((0.3, 0, 0.1), Z0 * second, magnetic=True)]
    peak = peak_directivity(dipole_waves(pair, ONE_METRE, 16))
    assert peak.directivity == pytest.approx(3, rel=1e-9)
    assert_allclose(spherical_frame(peak.theta, peak.phi)[0], spherical_frame(theta, phi)[0], atol=1e-4)


@pytest.mark.parametrize("degree", [3, 12, 25])
def test_no_direction_beats_the_peak(degree):
    waves = Waves(*random_harmonics(degree, degree))
    peak = peak_directivity(waves)
    assert directivity(waves, peak.theta, peak.phi) == pytest.approx(peak.directivity)
    assert directivity(waves, np.linspace(0, pi, 150)[:, None], np.linspace(0, 2 * pi, 300)).max() <= peak.directivity


def test_a_grid_of_directions_gives_what_single_directions_give():
    waves, theta, phi = Waves(*random_harmonics(6, 5)), np.linspace(-pi, pi, 11), np.array([0.0, 1.0, 4.0])
    assert_near(directivity_grid(waves, theta, phi), directivity(waves, theta[:, None], phi), 1e-13)


def slope_in_theta(function, theta, step=1e-6):
    return (function(theta + step) - function(theta - step)) / (2 * step)


def test_sph_coefficients_give_hansens_far_field():
    waves, theta, phi = Waves(*random_harmonics(3, 3)), 0.8, 2.1
    q1, q2 = to_sph(waves)
    field = np.zeros(2, complex)
    for n in range(1, 4):
        for m in range(-n, n + 1):
            norm = (-1) ** m * sqrt((2 * n + 1) / 2 * factorial(n - abs(m)) / factorial(n + abs(m)))
            turn = m * norm * lpmv(abs(m), n, np.cos(theta)) / np.sin(theta)
            slope = norm * slope_in_theta(lambda t, m=m, n=n: lpmv(abs(m), n, np.cos(t)), theta)
            c = sqrt(2 / (n * (n + 1))) * (-1j) ** n * (-1) ** max(m, 0) * np.exp(1j * m * phi)
            field += c * np.array([q1[n, m] * turn + q2[n, m] * slope, 1j * (q1[n, m] * slope + q2[n, m] * turn)])
    assert_near(far_field(waves, theta, phi), sqrt(2 * Z0) * field.conj(), 1e-8)
    assert_near(from_sph(q1, q2).te, waves.te, 1e-15)
    assert_near(from_sph(q1, q2).tm, waves.tm, 1e-15)


def test_kuzikovas_amplitudes_give_the_same_field():
    waves, theta, phi, x = Waves(*random_harmonics(3, 3), ONE_METRE), 0.8, 2.1, 5.0
    alpha, beta = to_kuzikova(waves)
    h = spherical_jn(np.arange(4), x) - 1j * spherical_yn(np.arange(4), x)
    field = np.zeros(3, complex)
    for n in range(1, 4):
        for m in signed_orders(n):
            y, dh = lpmv(m, n, np.cos(theta)), h[n - 1] - n * h[n] / x
            slope = slope_in_theta(lambda t, m=m, n=n: lpmv(m, n, np.cos(t)), theta)
            turn = 1j * m * y / np.sin(theta)
            wave_n, wave_m = [n * (n + 1) * h[n] / x * y, dh * slope, dh * turn], [0, h[n] * turn, -h[n] * slope]
            field += np.exp(1j * m * phi) * (alpha[n, m] * np.array(wave_n) + beta[n, m] * np.array(wave_m))
    frame = spherical_frame(theta, phi)
    assert_near(near_field(waves, x / K * frame[0])[0], field @ frame, 1e-8)
    assert_near(from_kuzikova(alpha, beta, ONE_METRE).te, waves.te, 1e-14)
    assert_near(from_kuzikova(alpha, beta, ONE_METRE).tm, waves.tm, 1e-14)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: near_field(Waves(*random_harmonics(2, 2)), POINTS), "frequency"),
        (lambda: near_field(Waves(*random_harmonics(2, 2), 1e9), (0, 0, 0)), "overflow"),
        (lambda: on_sphere(Waves(*random_harmonics(300, 1), 1e6), Grid("gauss", 4, 4), 1), "overflow"),
        (lambda: to_kuzikova(Waves(*random_harmonics(200, 200), 1e9)), "overflow"),
        (lambda: vector_waves(1, 2, K, POINTS), "no wave"),
        (lambda: dipole_waves([ELECTRIC], 1e9, 10**6), "limit"),
        (lambda: dipole_field(ELECTRIC, K, ELECTRIC.position), "infinite"),
        (lambda: Waves(*np.ones((2, 2, 3), complex)), "n = 0"),
        (lambda: Waves(*np.ones((2, 2, 2), complex)), "shape"),
        (lambda: directivity(Waves(*np.zeros((2, 2, 3), complex)), 0, 0), "no power"),
        (lambda: Grid("equiangular", 2, 8), "coarse"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(ModelError, match=cause):
        call()
