import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ellipkm1

from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import gauss
from emproof.numerics.scattering import analyse
from emproof.numerics.vacuum import MU0, SPEED_OF_LIGHT, Z0
from emproof.numerics.wires import Antenna, Conductivity, Line, Load, Network, Source, Wires, solve
from emproof.numerics.wires.cautions import gap_effects
from emproof.numerics.wires.kernel import near_pairs

F = SPEED_OF_LIGHT  # a wavelength of 1 m
DIPOLE = Antenna(Wires.straight((0, 0, -0.24), (0, 0, 0.24), 21, 1e-3), [Source(10)])


def mean_gain(solution):
    cosines, weights = gauss(40)
    theta = np.degrees(np.arccos(2 * cosines - 1))
    return weights @ np.mean(10 ** (solution.gain_dbi(theta[:, None], np.arange(0, 360, 6)) / 10), axis=1)


@pytest.mark.parametrize("radius", [1e-5, 1e-2, 0.5])
def test_the_self_term_is_that_of_a_tube(radius):
    def kernel(s):
        return (1 - s) * 4 / math.pi * ellipkm1(s * s / (s * s + 4 * radius**2)) / math.hypot(s, 2 * radius)

    exact = sum(quad(kernel, *span)[0] for span in ((0, radius), (radius, 1)))
    values = near_pairs(Wires.straight((0, 0, 0), (1, 0, 0), 1, radius), image=False).values
    assert values.mean() == pytest.approx(exact, rel=2e-3)


def test_a_very_thin_half_wave_dipole_nears_the_sinusoidal_limit():
    solution = solve(Antenna(Wires.straight((0, 0, -0.25), (0, 0, 0.25), 41, 1e-11), [Source(20)]), F)
    assert solution.impedance == pytest.approx(73.08 + 42.51j, rel=0.03)  # it does so as 1/ln(l/a)
    assert solution.peak.gain_dbi == pytest.approx(2.151, abs=0.01)
    assert abs(solution.currents / solution.currents[20]) == pytest.approx(
        np.cos(2 * math.pi * solution.antenna.wires.centres[:, 2]), abs=0.02
    )


@pytest.mark.parametrize("frequency", [1e4, 1e6])
def test_a_tiny_loop_keeps_its_radiation_resistance(frequency):
    angles = np.linspace(0, 2 * math.pi, 49)
    ring = Wires.through(np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]) / 4, 1e-3)
    solution, area = solve(Antenna(ring, [Source(0)]), frequency), 24 * math.sin(math.pi / 24) / 16
    resistance = Z0 / (6 * math.pi) * (2 * math.pi * frequency / SPEED_OF_LIGHT) ** 4 * area**2
    assert solution.impedance.real == pytest.approx(resistance, rel=2e-3, abs=0)
    assert solution.peak.gain_dbi == pytest.approx(1.761, abs=0.01)


def test_a_junction_conserves_power_whichever_way_its_wires_run():
    hub, tips = (0, 0, 0.24), [(0.2, 0, 0.3), (-0.1, 0.15, 0.24)]
    outward, inward = (
        solve(
            replace(DIPOLE, wires=sum((Wires.straight(*(hub, tip)[::way], 7, 1e-3) for tip in tips), DIPOLE.wires)), F
        )
        for way in (1, -1)
    )
    assert outward.impedance == pytest.approx(inward.impedance, rel=1e-5)
    assert abs(outward.impedance - solve(DIPOLE, F).impedance) > 100
    assert mean_gain(outward) == pytest.approx(1, abs=1e-4)


def test_a_ground_acts_as_an_image():
    tip, foot = np.array([0.1, 0.05, 0.2]), (0, 0, 0)
    upper = Wires.straight(foot, tip, 10, 1e-3)
    grounded = solve(Antenna(upper, [Source(0)], ground=True), F)
    pair = solve(Antenna(upper + Wires.straight(foot, tip * [1, 1, -1], 10, 1e-3), [Source(0), Source(10, -1)]), F)
    assert grounded.impedance == pytest.approx(pair.impedance, rel=1e-5)
    assert grounded.peak.gain_dbi == pytest.approx(pair.peak.gain_dbi + 10 * math.log10(2), abs=1e-3)
    assert grounded.gain_dbi(100, 0) == -999


def test_a_load_at_the_source_is_in_series_and_costs_gain():
    bare, loaded = solve(DIPOLE, F), solve(replace(DIPOLE, loads=[Load([10], 30, reactance=-20)]), F)
    assert loaded.impedance == pytest.approx(bare.impedance + 30 - 20j)
    assert mean_gain(loaded) == pytest.approx(bare.impedance.real / loaded.impedance.real, rel=1e-4)


def test_the_metal_has_the_direct_current_and_thin_skin_limits():
    sigma, radius = 5.8e7, 1e-3
    low, high = (Conductivity([0], sigma).impedances(DIPOLE.wires, frequency)[0] for frequency in (1, 1e13))
    assert low == pytest.approx(1 / (sigma * math.pi * radius**2) + 1j * MU0 / 4)
    assert high == pytest.approx((1 + 1j) * math.sqrt(math.pi * 1e13 * MU0 / sigma) / (2 * math.pi * radius), rel=1e-4)


def test_the_metal_absorbs_what_is_not_radiated():
    metal = Conductivity(range(21), 1e4)
    solution = solve(replace(DIPOLE, loads=[metal]), F)
    heat = np.sum(metal.impedances(DIPOLE.wires, F).real * DIPOLE.wires.lengths * abs(solution.currents) ** 2) / 2
    assert 1 - mean_gain(solution) == pytest.approx(heat / solution.input_power, rel=5e-3)


@pytest.mark.parametrize(("length", "transform"), [(0.5, lambda z: z), (0.25, lambda z: 50**2 / z)])
def test_a_line_transforms_the_impedance(length, transform):
    remote = Wires.straight((500, 0, 0), (500, 0, 1e-4), 1, 1e-6)
    fed = Antenna(DIPOLE.wires + remote, [Source(21)], lines=[Line(21, 10, 50, length)])
    assert solve(fed, F).impedance == pytest.approx(transform(solve(DIPOLE, F).impedance), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_no_direction_beats_the_peak(seed):
    rng = np.random.default_rng(seed)
    solution = solve(Antenna(Wires.through(rng.uniform(-1.5, 1.5, (5, 3)), 1e-3), [Source(1)]), F)
    directions = np.degrees(np.arccos(rng.uniform(-1, 1, 20000))), rng.uniform(0, 360, 20000)
    assert 0 <= solution.peak.gain_dbi - solution.gain_dbi(*directions).max() < 0.1


def test_a_thick_wire_settles_on_elements_shorter_than_its_radius():
    thick = replace(DIPOLE, wires=replace(DIPOLE.wires, radii=np.full(21, 0.008)))
    first, second, third = (solve(thick, F, density=density).impedance for density in (2, 4, 8))
    assert abs(third - second) < 0.7 * abs(second - first) < 0.005 * abs(third)


def test_refining_only_the_roughest_elements_shows_most_of_the_change():
    row = [Wires.straight((x, 0, -0.23), (x, 0, 0.23), 41, 1e-3) for x in np.arange(15) / 4]
    array = Antenna(sum(row[1:], row[0]), [Source(61)])
    (some,), (every,) = (analyse(array, [F], refine_all=flag) for flag in (False, True))
    assert some.solution.elements < 0.6 * every.solution.elements
    assert some.impedance_change == pytest.approx(every.impedance_change, rel=0.15)


@pytest.mark.parametrize(
    ("wire", "warning"),
    [
        (Wires.straight((1, 0, 0), (1, 0, 0.5), 5, 0.02), "too thick"),
        (Wires.straight((1, 0, 0), (1, 0, 0.5), 2, 1e-3), "too long"),
        (Wires.straight((-0.1, 0, 0.1), (0.1, 0, 0.1), 5, 1e-3), "not joined"),
    ],
)
def test_warnings(wire, warning):
    (result,) = analyse(replace(DIPOLE, wires=DIPOLE.wires + wire), [F])
    assert warning in result.warnings[0]


@pytest.mark.parametrize(
    ("antenna", "frequency", "cause"),
    [
        (replace(DIPOLE, sources=[Source(21)]), F, "missing segment"),
        (replace(DIPOLE, sources=[]), F, "no source"),
        (replace(DIPOLE, wires=DIPOLE.wires + DIPOLE.wires), F, "overlap"),
        (replace(DIPOLE, loads=[Load([1], inductance=1e308)]), F, "not finite"),
        (DIPOLE, 1e15, "limit"),
        (DIPOLE, 1e-3, "limit"),
        (DIPOLE, math.nan, "frequency"),
    ],
)
def test_refusals(antenna, frequency, cause):
    with pytest.raises(ModelError, match=cause):
        solve(antenna, frequency)


def test_the_average_gain_test_allows_for_every_loss_and_can_fail():
    lossy = replace(
        DIPOLE, loads=[Load([4], 50), Conductivity(range(21), 1e4)], networks=[Network(10, 15, 0.01, 0, 0.1)]
    )
    (result,) = analyse(lossy, [F])
    assert result.average_gain == pytest.approx(1, abs=1e-4)
    assert result.solution.efficiency == pytest.approx(mean_gain(result.solution), rel=1e-4)
    assert not list(result.pattern_warnings())
    wrong = replace(result, free=replace(result.free, _end_currents=1.1 * result.free._end_currents))
    assert "average-gain test" in next(wrong.pattern_warnings())


def test_wires_too_close_for_the_method_get_their_error():
    corners = [(0, 0, 0), (0, 0.006, 0), (0.1, 0.006, 0), (0.1, 0, 0), (0, 0, 0)]
    (result,) = analyse(Antenna(Wires.through(corners, 0.002), [Source(0)]), [F / 2])
    line = Z0 / math.pi * math.acosh(1.5) * math.tan(0.1 * math.pi)
    assert result.solution.impedance.imag / line == pytest.approx(1.2, abs=0.06)
    assert any("about 20 % too high" in warning for warning in result.warnings)


def test_the_warning_of_a_coils_gap_matches_what_a_shorter_segment_does():
    def whip(count):
        wires = Wires.straight((0, 0, 0), (0, 0, 2.5), count, 0.002)
        return next(analyse(Antenna(wires, [Source(0)], [Load([count // 2], 8, 4.35e-5)], ground=True), [7.1e6]))

    result = whip(25)
    change = abs(whip(75).solution.impedance / result.solution.impedance - 1)
    assert gap_effects(result.solution)[0].max() == pytest.approx(change, rel=0.3)
    assert "length sets the result" in result.warnings[0]


def test_a_step_in_radius_is_named_as_a_difference_from_nec2_and_a_plain_dipole_has_none():
    stepped = replace(DIPOLE, wires=replace(DIPOLE.wires, radii=np.where(abs(np.arange(21) - 10) < 5, 2e-3, 1e-3)))
    assert next(analyse(stepped, [F])).nec2_differences() == {"a step in radius": "segment 5"}
    assert next(analyse(DIPOLE, [F])).nec2_differences() == {}
