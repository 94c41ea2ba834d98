import math
from dataclasses import replace

import numpy as np
import pytest

from emproof.numerics.geometry import gauss
from emproof.numerics.scattering import analyse
from emproof.numerics.vacuum import SPEED_OF_LIGHT, Z0
from emproof.numerics.wires import Antenna, Soil, Source, Wires, solve
from emproof.numerics.wires.ground import sommerfeld
from emproof.numerics.wires.ground.table import table
from emproof.numerics.wires.near import near_fields
from emproof.verify import enclose

F = 14.2e6
SLOPER = Antenna(Wires.straight((-4, 0, 0.2), (4, 1, 6.5), 21, 1e-3), [Source(10)])
MONOPOLE = Antenna(Wires.straight((0, 0, 0), (0, 0, 5.1), 12, 1e-3), [Source(0)])
SPECTRA = ["(g - G)/(g + G)", "(P*g - G)/(P*g + G) - g^2*D", "(P*g - G)/(P*g + G) - D", "g*D"]


def level(height):
    return Antenna(Wires.straight((-5.2, 0, height), (5.2, 0, height), 21, 1e-3), [Source(10)])


def certified(spectrum):
    """Along the real axis for ε = 13 - 6j, ρ = 3/2 and h = 2, with γ as the variable. The tail is under 1e-7."""
    total = 0
    for gamma, weight, (low, high) in (("(I*t)", "(-I)", (0, 1)), ("t", "1", (0, 9))):
        text = f"({spectrum})*besselj(0, 3/2*sqrt(1 + g^2))*exp(-2*g)".replace("D", "(2*(P - 1)/((g + G)*(P*g + G)))")
        text = text.replace("G", "sqrt(g^2 + 1 - P)").replace("P", "(13 - 6*I)").replace("g", gamma)
        total += complex(enclose(f"integrate({weight}*{text}, (t, {low}, {high}))", digits=8))
    return total


@pytest.mark.parametrize("index", range(4))
def test_the_integrals_are_the_certified_ones(index):
    found = sommerfeld.integrals(13 - 6j, np.array([1.5]), np.array([2.0]))
    assert found[index, 0, 0] == pytest.approx(certified(SPECTRA[index]), abs=1e-7)


@pytest.mark.parametrize(("eps", "limit"), [(1 + 0j, np.zeros(4)), (1 - 1e22j, sommerfeld.PERFECT)])
def test_the_factors_have_the_limits_of_free_space_and_a_perfect_conductor(eps, limit):
    found = sommerfeld.factors(eps, np.array([0, 1e-3, 1, 50, 390, 5000]), np.array([1e-4, 0.1, 30, 900]))
    assert abs(found - limit[:, None, None]).max() < 1e-5


@pytest.mark.parametrize("eps", [13 - 6j, 80 - 6000j, 4 - 0.5j])
def test_nortons_form_meets_the_integrals(eps):
    rho, h = np.array([399.0]), np.array([0.1, 10, 100, 399])
    assert abs(sommerfeld.factors(eps, rho, h) - sommerfeld.norton(eps, rho[:, None], h)).max() < 4e-3


@pytest.mark.parametrize("eps", [13 - 6j, 80 - 6000j, 4 + 0j, 13 - 0.6j, 1.01 + 0j])
def test_the_table_gives_the_integrals(eps):
    rng = np.random.default_rng(0)
    rho, h = np.append(0, 10 ** rng.uniform(-3, 1.3, 20)), 10 ** rng.uniform(-2, 1, 20)
    found = table(eps, 20, 0.01, 10).values(*np.broadcast_arrays(rho[:, None] ** 2, h))
    assert abs(found - sommerfeld.factors(eps, rho, h)).max() < 1e-3


@pytest.mark.parametrize("method", ["sommerfeld", "reflection"])
def test_an_antenna_has_those_limits_too(method):
    antenna = replace(SLOPER, wires=Wires.straight((-4, 0, 0.3), (4, 1, 6.5), 21, 1e-3))
    for soil, limit in ((Soil(1, 0, method), antenna), (Soil(1, 1e9, method), replace(antenna, ground=True))):
        found, wanted = solve(replace(antenna, soil=soil), F), solve(limit, F)
        assert found.impedance == pytest.approx(wanted.impedance, rel=1e-4)
        assert found.gain_dbi([10, 80], 30) == pytest.approx(wanted.gain_dbi([10, 80], 30), abs=1e-3)


@pytest.mark.parametrize(
    "antenna", [level(2), level(0.7), replace(SLOPER, wires=Wires.straight((0, 0, 1), (6, 0, 9), 21, 1e-3))]
)
def test_over_sea_water_the_compensation_theorem_holds(antenna):
    """ΔZ I² = Z_surface ∫ H² dS, with the H of a perfect ground. nec2c 1.3 finds a fifth of this at 2 m."""
    sea, perfect = Soil(80, 5), solve(replace(antenna, ground=True), F)
    radii, angles = np.sinh(np.linspace(0, 6.2, 250)), (np.arange(80) + 0.5) * math.pi / 80
    points = np.stack([np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles)), np.zeros((250, 80))], axis=-1)
    rings = np.sum(near_fields(perfect, points)[1] ** 2, axis=-1).mean(axis=1) * 2 * math.pi * radii
    change = Z0 / np.sqrt(sea.eps(F)) * np.trapezoid(rings, radii) / perfect.source_currents[0] ** 2
    assert solve(replace(antenna, soil=sea), F).impedance - perfect.impedance == pytest.approx(change, rel=0.05)


def test_a_grounded_monopole_loses_in_the_soil_what_its_magnetic_field_says():
    """The theorem's integral grows as the logarithm of the skin depth, at a rate that Ampère's law fixes."""
    perfect = solve(replace(MONOPOLE, ground=True), F).impedance
    soils = Soil(1, 0.3), Soil(1, 3)
    poor, good = ((solve(replace(MONOPOLE, soil=s), F).impedance - perfect) * np.sqrt(s.eps(F)) / Z0 for s in soils)
    assert good - poor == pytest.approx(math.log(10) / (4 * math.pi), rel=0.1)


def test_a_very_low_wire_settles():
    coarse, fine = (solve(replace(level(0.01), soil=Soil(80, 5)), F, density=n).impedance for n in (1, 4))
    assert coarse == pytest.approx(fine, rel=0.01)


def test_the_sky_gets_less_than_the_input():
    solution = solve(replace(SLOPER, soil=Soil(13, 0.005)), F)
    cosines, weights = gauss(30)
    gains = solution.gain_dbi(np.degrees(np.arccos(cosines))[:, None], np.arange(0, 360, 15))
    assert 0.3 < weights @ np.mean(10 ** (gains / 10), axis=1) / 2 < 0.6


@pytest.mark.parametrize("soil", [None, Soil(13, 0.005)])
@pytest.mark.parametrize("height", [7.3, 411.2, 5000.0])
@pytest.mark.parametrize("axis", [(0.24, 0, 0), (0.1, 0, 0.22)])
def test_the_peak_is_found_high_above_the_ground(height, axis, soil):
    wires = Wires.straight(np.array([0, 0, height]) - axis, np.array([0, 0, height]) + axis, 5, 1e-3)
    solution, rng = solve(Antenna(wires, [Source(2)], ground=True, soil=soil), SPEED_OF_LIGHT), np.random.default_rng(0)
    sampled = solution.gain_dbi(rng.uniform(0, 90, 20000), rng.uniform(0, 360, 20000)).max()
    assert -0.01 < solution.peak.gain_dbi - sampled < 0.3
    assert solution.peak_is_certain


def test_a_pattern_of_too_many_lobes_says_so():
    row = [Wires.straight((x, y, 0), (x, y, 0.48), 3, 1e-3) for x, y in ((0, 0), (900, 0), (0, 700))]
    (result,) = analyse(Antenna(row[0] + row[1] + row[2], [Source(1), Source(4), Source(7)]), [SPEED_OF_LIGHT])
    assert "peak gain may be too low" in next(result.pattern_warnings())
    assert result.average_gain is None


@pytest.mark.parametrize(
    ("antenna", "method", "warning"),
    [
        (MONOPOLE, "sommerfeld", "ideal earth stake"),
        (MONOPOLE, "mininec", "those of a perfect one"),
        (level(1), "reflection", "are rough"),
        (level(0.05), "reflection", "Sommerfeld's integrals are used"),
    ],
)
def test_what_is_assumed_is_said(antenna, method, warning):
    (result,) = analyse(replace(antenna, soil=Soil(13, 0.005, method)), [F])
    assert warning in result.warnings[0]


def test_a_resistance_that_rounding_may_swamp_gets_a_warning():
    angles = np.linspace(0, 2 * math.pi, 13)
    ring = Wires.through(np.column_stack([np.cos(angles), 0 * angles, 4 + np.sin(angles)]) * 0.4, 0.008)
    low, high = analyse(Antenna(ring, [Source(0)], soil=Soil(13, 0.005)), [3e3, 3e6])
    assert "millionth" in low.warnings[-1]
    assert not high.warnings


def test_a_peak_at_the_zenith_has_no_azimuth():
    peak = solve(replace(level(3), soil=Soil(13, 0.005)), F).peak
    assert (peak.theta, peak.phi) == (0, 0)
