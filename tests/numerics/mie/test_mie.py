import numpy as np
import pytest
from flint import acb, ctx
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import spherical_jn, spherical_yn

from emproof.numerics import mie
from emproof.numerics.errors import ModelError
from emproof.numerics.mie import efficiencies, layered_efficiencies
from emproof.numerics.mie.double_double import DoubleDouble
from emproof.verify.functions.mie import mie_g, mie_qback, mie_qext, mie_qsca


def values(result):
    return np.stack([result.qext, result.qsca, result.qback, result.g])


def true_errors(spheres, result):
    with ctx.workprec(300):
        balls = [[f(*map(acb, np.ravel(sphere))) for sphere in spheres] for f in (mie_qext, mie_qsca, mie_qback, mie_g)]
    assert all(ball.rel_accuracy_bits() > 60 for row in balls for ball in row)
    return abs(values(result) / [[float(ball.real) for ball in row] for row in balls] - 1)


def first_zero(function, n):
    grid = np.linspace(n + 0.5, n + 8, 50)
    before = np.flatnonzero(np.diff(np.sign(function(n, grid))))[0]
    return brentq(lambda x: function(n, x), grid[before], grid[before + 1], xtol=1e-300, rtol=9e-16)


ZEROS = [first_zero(function, n) for function in (spherical_jn, spherical_yn) for n in (0, 1, 2, 7)]
INDICES = (1.5, 0.75, 1.33 + 1e-5j, 1.41 - 0.008j, 0.2 + 3.5j, 10 + 10j, 1000 + 1000j, 3j, 1j, 1.0001)


@pytest.mark.parametrize(
    "spheres",
    [
        [(m, x) for m in INDICES for x in (1e-6, 1e-3, 0.3, 5, 60)],
        [sphere for zero in ZEROS for sphere in ((1.5, zero), (1.5 + 0.01j, zero), (2, zero / 2), (2, zero + 1e-9))],
    ],
    ids=["kinds", "zeros"],
)
def test_ordinary_spheres_and_zeros_of_psi_agree_with_the_certified_values(spheres):
    result = efficiencies(*zip(*spheres, strict=True))
    given = ~result.doubtful
    assert (true_errors(spheres, result).max(axis=0)[given] <= result.error[given]).all()
    assert (result.error[given] <= 1e-8).all()
    assert given.all()


def test_hard_spheres_are_right_or_marked():
    rng = np.random.default_rng(0)
    spheres = [(1 + 10 ** rng.uniform(-15, -4) * rng.choice([1, 1j]), 10 ** rng.uniform(-6, 2)) for _ in range(40)]
    spheres += [(1.5, 51.32048724276662 + shift) for shift in (0, 1e-10, 1e-8)]
    spheres += [(2**0.5 * 1j, 1e-6), (1.5, 92.4762697992907), (1.33 + 1e-5j, 1500)]
    result = efficiencies(*zip(*spheres, strict=True))
    assert np.nanmax(true_errors(spheres, result)) < 1e-8
    assert (result.doubtful == (result.error > 1e-8)).all()
    assert 0 < result.doubtful.sum() < len(spheres)


def test_large_clear_drops_need_no_long_doubles(monkeypatch):
    monkeypatch.delattr(np, "longdouble")
    x = np.linspace(1000, 2000, 60)
    assert not efficiencies(1.33 + 1e-8j, x).doubtful.any()
    sharp = efficiencies(1.33 + 1e-8j, x[:2], rtol=1e-10)
    assert (true_errors([(1.33 + 1e-8j, size) for size in x[:2]], sharp).max(axis=0) <= sharp.error).all()


@given(st.lists(st.complex_numbers(min_magnitude=1e-3, max_magnitude=1e3), min_size=3, max_size=3))
def test_double_doubles_keep_a_hundred_bits(numbers):
    def formula(a, b, c):
        return (a / b) * (c / 3) / (7 / c) * b

    result = formula(*(DoubleDouble(np.array([number])) for number in numbers))
    with ctx.workprec(300):
        assert abs((acb(result.high[0]) + acb(result.low[0])) / formula(*map(acb, numbers)) - 1) < 2.0**-99


@pytest.mark.parametrize("layers", [2, 3, 7])
@pytest.mark.parametrize("rtol", [1e-6, 1e-11])
def test_layered_spheres_are_right_or_marked(layers, rtol):
    rng = np.random.default_rng(layers)
    m = rng.choice([*(m for m in INDICES if m not in (1j, 1000 + 1000j)), 1], (20, layers))
    x = np.cumsum(10 ** rng.uniform(-2, 0, m.shape), axis=1) * 10 ** rng.uniform(-5, 1, (20, 1))
    m[(m == 1).all(axis=1), 0] = 2
    m[0, 1], x[0] = 1.5, ZEROS[1] / 1.5 + np.arange(layers)
    result = layered_efficiencies(m, x, rtol=rtol)
    assert not (true_errors(list(zip(m, x, strict=True)), result) > result.error).any()
    assert result.doubtful.mean() <= (0 if rtol > 1e-8 else 0.5)


def test_layers_of_one_material_or_of_no_thickness_change_nothing():
    x = np.array([0.1, 3, 40])
    layered = layered_efficiencies([1.5 + 0.1j, 9, 1.5 + 0.1j], x[:, None] * [0.5, 0.5, 1])
    np.testing.assert_allclose(values(layered), values(efficiencies(1.5 + 0.1j, x)), rtol=1e-10)


@pytest.mark.parametrize(
    ("m", "x", "message"),
    [([2, 3], [[1, 2], [2, 1]], r"sphere \[1\], layer 1.*must rise"), (2, 1, "last axis"), ([2, 3], [1], "last axis")],
)
def test_layered_refusals(m, x, message):
    with pytest.raises(ModelError, match=message):
        layered_efficiencies(m, x)


def test_a_looser_tolerance_gives_the_doubted_value():
    assert efficiencies(1 + 1e-14, 5).doubtful
    assert efficiencies(1 + 1e-14, 5, rtol=np.inf).qsca == pytest.approx(4.5457e-27, rel=0.1, abs=0)


def test_a_sphere_of_vacuum_has_no_asymmetry():
    result = efficiencies(1, 3)
    assert (result.qext, result.qsca, result.qback, result.doubtful) == (0, 0, 0, True)
    assert np.isnan(result.g)


def test_shape_order_and_blocks_do_not_matter(monkeypatch):
    m, x = np.array([[1.5 + 0.1j], [4]]), np.array([30, 0.1, 7])
    monkeypatch.setattr(mie, "_STORED_RATIOS", 40)
    singly = [[values(efficiencies(index, size)) for size in x] for index in m[:, 0]]
    np.testing.assert_allclose(np.moveaxis(values(efficiencies(m, x)), 0, -1), singly, rtol=1e-11)
    assert efficiencies(1.5, 1).qext.shape == ()
    assert efficiencies(1.5, []).g.shape == (0,)


@pytest.mark.parametrize(
    ("m", "x", "message"),
    [
        (1.5, [1, 0], r"sphere \[1\].*x must be real"),
        (1.5, 1 + 1j, "x must be real"),
        (1.5, np.nan, "x must be real"),
        (0, 1, "m. must be between"),
        (1e7, 1, "limit"),
        ([1.5, 2], [1, 2, 3], "broadcast"),
    ],
)
def test_refusals(m, x, message):
    with pytest.raises(ModelError, match=message):
        efficiencies(m, x)
