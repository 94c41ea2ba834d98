"""The rarer cards, and NEC-2's fixed columns."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emproof.formats.nec.columns import punched_fields
from emproof.numerics.wires import Load, solve

DIPOLE = "GW 1 21 -5.13 0 9 5.13 0 9 0.001\nGE 0\nEX 0 1 11 0 1 0\nFR 0 1 0 0 14.2 0\n"


def solved(deck):
    return solve(deck.runs[0].antenna, deck.runs[0].frequencies[0], density=2)


@pytest.mark.parametrize(
    ("card", "ohms", "warned"),
    [
        ("LD  4    1   11            20.       30.", (20, 30), True),
        ("LD  4    1   11             20.       30.", (20, 30), True),
        ("LD  4    1   11        20. 30.", (20, 30), True),
        ("LD  4    1   11     20.       30.", (20, 30), True),
        ("LD  4        11   11                 30.", (0, 30), True),
        ("LD  4    1   11   11 2.000E+02-1.000E+02", (200, -100), False),
        ("LD  4    1   11   112.0000E+021.0000E+02", (200, 100), False),
        ("LD  4    1   11   11  200.0000-100.00000", (200, -100), False),
        ("LD 4 1 11 11 2.00000E+02-1.00000E+02", (200, -100), False),
        ("LD  4    1   11   11      200.125       30", (200.125, 30), False),
        ("LD  4    1   11   11  2.00000E+02  3.00000E+01", (200, 30), False),
        ("LD 4 1 11 11 200-100", (100, 0), False),
        ("LD\t4\t1\t11\t11\t20 -30", (20, -30), True),
    ],
)
def test_columns(card, ohms, warned, read):
    deck = read(DIPOLE + card)
    assert deck.runs[0].antenna.loads == [Load((10,), ohms[0], reactance=ohms[1])]
    assert bool(deck.warnings) == warned


def test_a_real_in_the_place_of_a_segment_is_not_silent(read):
    assert "is a field missing" in read(DIPOLE + "LD 4 1 11 20. 30.").warnings[0]


_REALS = st.sampled_from(["{:10.3E}", "{:10.4f}", "{:10.1f}", "{:<10.2f}"])


@given(
    st.lists(st.integers(0, 99), min_size=4, max_size=4),
    st.lists(st.tuples(st.floats(-9999, 9999).map(lambda x: round(x, 3)), _REALS), min_size=1, max_size=6),
    st.booleans(),
)
def test_a_punched_card_is_read_as_it_was_written(wholes, reals, blanks):
    cells = [f"{value:{width}}" for value, width in zip(wholes, (3, 5, 5, 5), strict=True)]
    cells += [form.format(value if form != "{:<10.2f}" else -abs(value) - 1) for value, form in reals]
    text = "".join(" " * len(cell) if blanks and not float(cell) else cell for cell in cells[:-1]) + cells[-1]
    assert [float(field or 0) for field in punched_fields("LD", text.rstrip())] == list(map(float, cells))


@given(st.lists(st.floats(-1e4, 1e4).map(repr), min_size=1, max_size=6), st.integers(1, 3))
def test_free_fields_are_never_cut(reals, blanks):
    words = ["0", "1", "11", "11", *reals]
    fields = punched_fields("LD", "".join(" " * blanks + word for word in words))
    assert fields is None or fields == words


def test_a_taper_is_geometric_in_length_and_radius(read):
    wires = read("GW 1 3 0 0 0 0 0 7 0\nGC 0 0 2 .001 .004\nGE 0\nEX 0 1 1\nFR 0 1 0 0 3").runs[0].antenna.wires
    assert [*wires.lengths, *wires.radii] == pytest.approx([1, 2, 4, 0.001, 0.002, 0.004])


def test_current_sources_force_their_currents_beside_voltage_sources(read):
    three = DIPOLE.replace("GE 0", "GM 1 2 0 0 0 0 4 0\nGE 0").replace("FR", "EX 6 2 11 0 0 2\nEX 6 3 9 0 -1 0\nFR")
    forced = solved(read(three))
    assert [forced.source_voltages[0], *forced.source_currents[1:]] == pytest.approx([1, 2j, -1])
    second, third = (f"{v.real:.12g} {v.imag:.12g}" for v in forced.source_voltages[1:])
    same = solved(read(three.replace("6 2 11 0 0 2", f"0 2 11 0 {second}").replace("6 3 9 0 -1 0", f"0 3 9 0 {third}")))
    assert same.currents == pytest.approx(forced.currents)


def test_a_network_with_a_lines_admittances_is_that_line_and_they_share_a_group(read):
    pair = DIPOLE.replace("GE 0", "GM 1 1 0 0 0 0 4 0\nGE 0") + "TL 1 3 2 3 600 4\n"
    angle = 2 * math.pi * 14.2 / 299.792458 * 3
    own, mutual = -1 / (300 * math.tan(angle)), 1 / (300 * math.sin(angle))
    network = read(pair + f"NT 1 11 2 11 0 {own} 0 {mutual} 0 {own}")
    assert not network.warnings
    assert solved(network).impedance == pytest.approx(solved(read(pair + "TL 1 11 2 11 300 3")).impedance)


@pytest.mark.parametrize(("quality", "meant"), [(150, 150), (0, 100)])
def test_a_trap_has_q_times_its_coils_reactance_across_it(quality, meant, read):
    parallel = f"LD 1 1 5 5 {meant * 2 * math.pi * 14.2} 1e-6 120e-12"
    trap = solved(read(DIPOLE + f"LD 6 1 5 5 {quality} 1e-6 120e-12"))
    assert trap.impedance == pytest.approx(solved(read(DIPOLE + parallel)).impedance)


def test_insulation_lengthens_a_dipole(read):
    deck = read(DIPOLE + "LD 7 0 0 0 3.5 0.002")
    inductance = 2e-7 * (1 - 1 / 3.5) * math.log(2)
    assert solved(deck).impedance == pytest.approx(solved(read(DIPOLE + f"LD 2 0 0 0 0 {inductance}")).impedance, 2e-3)
    assert "18 % more" in deck.warnings[0]


def test_a_negative_conductivity_is_the_imaginary_part_of_the_permittivity(read):
    assert read(DIPOLE + "GN 2 0 0 0 13 -6 average").runs[0].antenna.soil.eps(14.2e6) == pytest.approx(13 - 6j)


def test_near_points_come_in_nec2s_order(read):
    (run,) = read(DIPOLE + "NE 0 2 1 2 1 2 3 10 0 20\nNH 1 1 2 1 5 0 90 0 90 0\nNE 0 0 0 0").runs
    points, magnetic = run.near_points()
    assert points == pytest.approx(np.array([[1, 2, 3], [11, 2, 3], [1, 2, 23], [11, 2, 23], [5, 0, 0], [0, 5, 0]]))
    assert list(magnetic) == [False] * 4 + [True] * 2
    too_many = read(DIPOLE + "NE 0 9999 9999 9999")
    assert not len(too_many.runs[0].near_points()[0])
    assert "limit" in too_many.warnings[0]


def test_a_monopole_that_loses_its_ground_says_so(read):
    monopole = "GW 1 9 0 0 0 0 0 5 .001\nGE 1\nGN 1\nEX 0 1 1\nFR 0 1 0 0 14"
    assert "has lost the ground" in read(monopole, ground="none").warnings[0]
    assert not read(DIPOLE + "GN 1", ground="none").warnings
