from math import pi

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import spherical_jn

from emproof.numerics.errors import ModelError
from emproof.numerics.waves import (
    Dipole,
    Grid,
    Samples,
    check_truncation,
    dipole_samples,
    dipole_waves,
    expand,
    far_field,
)
from emproof.numerics.waves.expansion import inner_products

ONE_METRE = 299792458.0
ANTENNA = [Dipole((0.1, -0.2, 0.15), (1, 2j, -1)), Dipole((-0.2, 0.1, 0.05), (300j, 150, 600), magnetic=True)]
INTERFERER = Dipole((1.5, 1, -2), (1000, -1000j, 500))
GRID = Grid("equiangular", 41, 80)
DIRECTIONS = np.linspace(0, pi, 9), np.linspace(0, 11, 9)


def error(expansion, dipoles=ANTENNA, degree=24):
    truth = far_field(dipole_waves(dipoles, ONE_METRE, degree), *DIRECTIONS)
    return abs(far_field(expansion.waves, *DIRECTIONS) - truth).max() / abs(truth).max()


def codes(expansion):
    return {finding.code for finding in expansion.findings}


def measured(dipoles, grid=GRID, radius=1.0, noise=0.0, **options):
    samples, rng = dipole_samples(dipoles, ONE_METRE, grid, radius), np.random.default_rng(0)
    e, h = (
        x + noise * x.std() * rng.normal(size=(*x.shape, 2)) @ [0.5**0.5, 0.5**0.5 * 1j] for x in (samples.e, samples.h)
    )
    return expand(Samples(grid, e, h), ONE_METRE, radius, **options)


@pytest.mark.parametrize("kind", ["equiangular", "midpoint", "gauss"])
def test_rejects_an_interferer(kind):
    grid = Grid(kind, 40, 77, -pi)
    expansion = measured([*ANTENNA, INTERFERER], grid, reject_outside=True)
    assert error(expansion) < 1e-10
    assert expansion.residual < 1e-9
    assert not expansion.findings
    inside, outside = (dipole_samples(part, ONE_METRE, grid, 1).e for part in (ANTENNA, [INTERFERER]))
    rms = [np.sqrt((abs(e) ** 2 * np.sin(grid.theta)[:, None]).sum()) for e in (inside, outside)]
    assert expansion.outside == pytest.approx(rms[1] / rms[0], rel=2e-3)


@pytest.mark.parametrize("slope", [False, True])
def test_a_resonance_of_the_empty_sphere_does_no_harm(slope):
    def radial(x):
        return spherical_jn(1, x) + slope * x * spherical_jn(1, x, derivative=True)

    radius = brentq(radial, *((5, 7) if slope else (4, 5)), xtol=1e-15) / (2 * pi)
    assert error(measured([*ANTENNA, INTERFERER], radius=radius, reject_outside=True)) < 1e-10


def test_a_large_sphere():
    antenna = [Dipole((3, -4, 5), (1, 2j, -1))]
    expansion = measured([*antenna, Dipole((90, 0, 30), (0, 1e4, 0))], Grid("gauss", 150, 300), 15, reject_outside=True)
    assert error(expansion, antenna, 90) < 1e-8
    assert 45 < measured(antenna, Grid("gauss", 150, 300), 15).waves.degree < 90
    assert not expansion.findings


@pytest.mark.parametrize("reject", [False, True])
def test_a_fine_grid_on_a_tiny_sphere_does_not_overflow(reject):
    antenna = [Dipole((0, 0, 1e-4), (1, 0, 1j))]
    expansion = measured(antenna, Grid("equiangular", 181, 8), 1e-3, reject_outside=reject)
    assert error(expansion, antenna, 6) < 1e-9
    assert not expansion.findings


def test_e_alone_assumes_that_nothing_is_outside():
    samples = Samples(GRID, dipole_samples(ANTENNA, ONE_METRE, GRID, 1).e)
    expansion = expand(samples, ONE_METRE, 1)
    assert error(expansion) < 1e-11
    assert expansion.outside is None
    with pytest.raises(ModelError, match="needs H"):
        expand(samples, ONE_METRE, 1, reject_outside=True)


@pytest.mark.parametrize("reject", [False, True])
@pytest.mark.parametrize("noise", [1e-6, 1e-2])
def test_noise_lowers_the_degree_shows_in_the_residual_and_raises_no_alarm(noise, reject):
    expansion = measured(ANTENNA, noise=noise, reject_outside=reject)
    assert expansion.waves.degree < measured(ANTENNA).waves.degree < GRID.degree
    assert 0.7 * noise < expansion.residual < 1.05 * noise  # the fit takes up some of the noise
    assert error(expansion) < noise
    assert not expansion.findings
    assert not check_truncation(expansion.waves)


@pytest.mark.parametrize("moment", [0.1, 1, 1e4])
def test_warns_of_outside_sources(moment):
    assert codes(measured([*ANTENNA, Dipole((1.5, 1, -2), (moment, 0, 0))])) == {"outside-sources"}


@pytest.mark.parametrize(("rings", "azimuths", "angle"), [(7, 80, "θ"), (41, 8, "φ")])
def test_warns_of_a_coarse_grid(rings, azimuths, angle):
    (finding,) = measured(ANTENNA, Grid("equiangular", rings, azimuths)).findings
    assert finding.code == "coarse-grid"
    assert f"coarse in {angle}" in finding.message


def test_a_grid_that_suits_the_antenna_can_be_too_coarse_for_the_interferer():
    grid = Grid("gauss", 14, 28)
    assert not measured(ANTENNA, grid, reject_outside=True).findings
    assert codes(measured([*ANTENNA, INTERFERER], grid, reject_outside=True)) == {"coarse-grid"}


def test_a_slowly_falling_spectrum_is_not_taken_for_noise():
    expansion = measured([Dipole((0.05, 0.06, 0.08), (1, 1j, 0))], Grid("gauss", 12, 24), 0.16)
    assert expansion.waves.degree == 11
    assert codes(expansion) == {"coarse-grid"}


def test_warns_when_noise_on_the_interferer_drowns_the_antenna():
    assert codes(measured([*ANTENNA, INTERFERER], noise=3e-3, reject_outside=True)) == {"poor-fit"}


@pytest.mark.parametrize("reject", [False, True])
@pytest.mark.parametrize("dipoles", [ANTENNA, [*ANTENNA, INTERFERER]])
def test_warns_of_the_other_time_factor(dipoles, reject):
    samples = dipole_samples(dipoles, ONE_METRE, GRID, 1)
    conjugated = Samples(GRID, samples.e.conj(), samples.h.conj())
    assert codes(expand(conjugated, ONE_METRE, 1, reject_outside=reject)) == {"time-factor"}


def test_a_given_degree_is_kept_and_checked():
    expansion = measured(ANTENNA, degree=2)
    assert expansion.waves.degree == 2
    assert codes(expansion) == {"cut-off"}
    with pytest.raises(ModelError, match="between 1 and 39"):
        measured(ANTENNA, degree=40)


def test_eq_30_is_right_without_an_interferer_and_wrong_beside_one():
    alone, beside = (
        inner_products(dipole_samples(dipoles, ONE_METRE, GRID, 1), ONE_METRE, 1, degree=2).tm[1, 0]
        for dipoles in (ANTENNA[:1], [ANTENNA[0], INTERFERER])
    )
    assert alone == pytest.approx(21.1888914275 + 7.6323657759j, abs=1e-9)
    assert beside == pytest.approx(1189.7026 - 166.9681j, abs=1e-3)


def test_refuses_a_field_of_zero():
    with pytest.raises(ModelError, match="too small"):
        expand(Samples(GRID, np.zeros((2, 41, 80), complex)), ONE_METRE, 1)
