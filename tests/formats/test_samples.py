import re
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from emproof.formats.samples import read_samples, samples_and_doubts, write_samples
from emproof.numerics.waves import Dipole, Grid, Samples, dipole_samples
from emproof.verify.errors import InputError

GRID = Grid("equiangular", 7, 8)


def exact(grid):
    return dipole_samples([Dipole((0.01, -0.02, 0.015), (1, 2j, -1))], 1e9, grid, 0.1)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("samples") / "file.csv"


def table(path, grid=GRID):
    write_samples(path, exact(grid))
    return np.loadtxt(path, delimiter=",", skiprows=1)


def read(path, rows):
    header = path.read_text().splitlines()[0].split(",")[: rows.shape[1]]
    np.savetxt(path, rows, delimiter=",", header=",".join(header), comments="")
    return read_samples(path)


def assert_exact(samples):
    want = exact(samples.grid)
    assert_allclose(samples.e, want.e, atol=1e-11 * abs(want.e).max())
    assert_allclose(samples.h, want.h, atol=1e-11 * abs(want.h).max())


@given(
    kind=st.sampled_from(["equiangular", "midpoint", "gauss"]),
    rings=st.integers(3, 14),
    azimuths=st.integers(3, 14),
    start=st.sampled_from([0, -pi, pi]),
    seam=st.booleans(),
    decimals=st.sampled_from([2, 4, 12]),
)
def test_recognises_the_grid_of_shuffled_and_rounded_rows(path, kind, rings, azimuths, start, seam, decimals):
    rows = table(path, Grid(kind, rings, azimuths, start))
    if seam:
        rows = np.vstack([rows, rows[::azimuths] + 360 * np.eye(10)[1]])
    rows[:, :2] = rows[:, :2].round(decimals)
    samples = read(path, np.random.default_rng(0).permutation(rows))
    assert (samples.grid.kind, samples.grid.rings, samples.grid.azimuths) == (kind, rings, azimuths)
    assert_exact(samples)


def test_phi_may_start_anywhere(path):
    assert_exact(read(path, table(path, Grid("gauss", 5, 9, 0.123))))


def test_theta_may_run_from_minus_180(path):
    rows = table(path)
    behind = rows[:, 1] >= 180
    rows[behind] = rows[behind] * [-1, 1, *[-1] * 8] - 180 * np.eye(10)[1]
    assert_exact(read(path, rows[~(behind & (rows[:, 0] == 0))]))


def test_e_alone(path):
    write_samples(path, Samples(GRID, exact(GRID).e))
    samples = read_samples(path)
    assert samples.h is None
    assert_allclose(samples.e, exact(GRID).e, atol=1e-9)


def test_a_spreadsheet_saves_the_same_samples(path):
    table(path)
    text = "Messung für Probe 3\n\n" + path.read_text().upper().replace(",", ";").replace(".", ",")
    path.write_text(text, encoding="utf-16", newline="\r\n")
    assert_exact(read_samples(path))


def changed(rows, row, column, value):
    rows[row, column] = value
    return rows


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda rows: np.delete(rows, 19, axis=0), "line 20: a hole .* theta_deg = 60 with phi_deg = 135"),
        (lambda rows: rows[:-3], "a hole .* theta_deg = 180 with phi_deg = 225, nor 2 more"),
        (lambda rows: rows[:-8], "a hole .* theta_deg = 180;"),
        (lambda rows: rows[:-19], "a hole .* theta_deg = 150 or 1 more"),
        (lambda rows: rows[rows[:, 0] != 60], "a hole .* theta_deg = 60;"),
        (lambda rows: rows[rows[:, 1] != 0], "a hole .* phi_deg = 0;"),
        (lambda rows: rows[rows[:, 1] != 315], "a hole .* phi_deg = 315;"),
        (lambda rows: rows[rows[:, 1] == 0], "too coarse"),
        (lambda rows: rows[:8], "1 × 8 points is too coarse"),
        (lambda rows: changed(rows, 19, 0, 61), "line 21: theta_deg = 61 lies off the grid"),
        (lambda rows: changed(rows, 19, 1, 136), "line 21: phi_deg = 136 lies off the grid"),
        (lambda rows: changed(rows, 19, 0, 200), "line 21: theta_deg = 200 is not between"),
        (lambda rows: changed(rows, 19, 3, np.nan), "line 21, column e_theta_im: .* not a finite"),
        (lambda rows: changed(rows, 19, 3, 1e300), "line 21, column e_theta_im: past the limit"),
        (lambda rows: rows[:, :9], "line 1: the header has no column h_phi_im"),
        (lambda rows: rows[:, :5], "line 1: the header has no column e_phi_im"),
        (lambda rows: rows * [pi / 180, pi / 180, *[1] * 8], "radians"),
        (lambda rows: np.vstack([rows, rows[19] * [1, 1, *[1.01] * 8]]), "line 58: this is the point of line 21 again"),
        (lambda rows: np.vstack([rows, [60, 360, *-rows[16, 2:]]]), "line 58: this is the point of line 18 again"),
    ],
)
def test_refusals_name_line_and_cause(path, damage, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read(path, damage(table(path)))
    assert "file.csv, line " in str(refusal.value)


@pytest.mark.parametrize("kind", ["midpoint", "gauss"])
@pytest.mark.parametrize("ring", [0, 3, 8])
def test_a_missing_ring_is_refused_on_every_grid(path, kind, ring):
    rows = table(path, Grid(kind, 9, 4))
    with pytest.raises(InputError, match="theta_deg"):
        read(path, np.delete(rows, slice(4 * ring, 4 * ring + 4), axis=0))


def relabelled(path, old, new):
    write_samples(path, exact(GRID))
    path.write_text(re.sub(old, new, path.read_text()))
    return samples_and_doubts(path)


@pytest.mark.parametrize("new", [r"h\1_\2", r"\2(H\1) [A/m]", r"B_\1_\2", r"magnetic \1 \2"])
def test_unused_columns_that_look_like_a_field_are_named(path, new):
    samples, (doubt,) = relabelled(path, r"h_(theta|phi)_(re|im)", new)
    assert samples.h is None
    assert doubt.code == "unused-columns"
    assert re.sub("(phi)(im)", new, "phiim") in doubt.message


def test_units_are_accepted_only_if_they_are_ours(path):
    samples, doubts = relabelled(path, "theta_deg,phi_deg,e_theta_re", "Theta [deg],Phi (deg),e_theta_re [V/m]")
    assert_exact(samples)
    assert not doubts
    with pytest.raises(InputError, match="e_phi_im is in mV/m"):
        relabelled(path, "e_phi_im", "e_phi_im [mV/m]")
