from fractions import Fraction

import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from emproof.verify.errors import InputError
from emproof.verify.functions import mie
from emproof.verify.functions.mie.coefficients import series
from emproof.verify.functions.mie.ratios import psi_ratios, real_if_possible
from emproof.verify.functions.mie.tail import tail_bound

EFFICIENCIES = (mie.mie_qext, mie.mie_qsca, mie.mie_qback, mie.mie_g)
INDICES = (1.5, 0.75, 4, 1.5 + 0.01j, 1.41 - 0.008j, 2 - 1j, 0.2 + 3.5j, 10 + 10j, 0.5j, 1j, 1.125j, 3j, 1.0001)


def exact(real, imaginary="0"):
    return acb(*(fmpq(*Fraction(part).as_integer_ratio()) for part in (real, imaginary)))


def riccati(bessel, n, z):
    """The function and its derivative, from Arb's own Bessel functions, which share nothing with the ratios."""
    here, below = ((z * acb.pi() / 2).sqrt() * bessel(z, order) for order in (n + 0.5, n - 0.5))
    return here, below - n * here / z


def textbook(n, m, x):
    (inside, d_inside), (psi, d_psi) = riccati(acb.bessel_j, n, m * x), riccati(acb.bessel_j, n, x)
    xi, d_xi = riccati(lambda z, order: z.bessel_j(order) + 1j * z.bessel_y(order), n, x)
    return (
        (m * inside * d_psi - psi * d_inside) / (m * inside * d_xi - xi * d_inside),
        (inside * d_psi - m * psi * d_inside) / (inside * d_xi - m * xi * d_inside),
    )


@pytest.mark.parametrize(
    ("function", "m", "x", "value"),
    [
        (mie.mie_qext, ("0.75",), "0.099", "7.41785911491222900493678595999e-6"),
        (mie.mie_qback, ("0.75",), "1000", "0.939160164051791355063194477716"),
        (mie.mie_qext, ("1.33", "0.00001"), "10000", "2.00408893422960342987560718869"),
        (mie.mie_g, ("10", "10"), "1", "-0.110664361045527684763887147049"),
        (mie.mie_qext, ("1.5",), "1e-6", "2.30680507497132776986226992837e-25"),
        (mie.mie_g, ("1.5", "0.1"), "1e-6", "1.97975090451007788511340655147e-13"),
        (mie.mie_qsca, ("1.000000001",), "5", "4.54575085508783437978211343400e-17"),
        (mie.mie_qback, ("1000", "1000"), "10", "0.926467278182592196073994822701"),
        (mie.mie_qsca, ("0", "3"), "1", "4.98204150439263161880728835184"),
        (mie.mie_qext, ("0", "1"), "2", "2.50551947107514536868722862956"),
        (mie.mie_qext, ("1.5",), "4.493409457909064", "4.21273409125496913043517622720"),  # a zero of psi_1
        (mie.mie_qext, ("1.5",), "51.32048724276662", "2.16528948072773149529406742152"),  # b_70 resonates
        (mie.mie_qback, ("1.5",), "92.476269799290704158476092495238", "6.50563633936759373022220772341"),  # b_130
    ],
)
def test_known_spheres(function, m, x, value):
    with ctx.workprec(200):
        ball = function(exact(*m), exact(x))
        assert ball.imag.is_zero()
        assert abs(ball / exact(value) - 1) < 1e-28


def test_gain_is_not_read_as_loss():
    with ctx.workprec(64):
        x = exact("0.628") * acb.pi()
        assert abs(mie.mie_qext(exact("1.41", "0.008"), x) - 1.154534976) < 1e-9
        assert abs(mie.mie_qext(exact("1.41", "-0.008"), x) - 1.087885829) < 1e-9


@st.composite
def ball_and_point(draw, centre):
    """A ball about `centre`, and one of its corners. A part that is zero stays so, to reach the real routes."""
    radius = 2.0 ** -draw(st.integers(3, 90))
    parts = [(arb(part), radius * bool(part)) for part in (complex(centre).real, complex(centre).imag)]
    with ctx.workprec(600):
        point = acb(*(mid + draw(st.sampled_from((-1, 1))) * arb(rad) for mid, rad in parts))
    return acb(*(arb(mid, rad) for mid, rad in parts)), point


indices = st.sampled_from(INDICES).flatmap(ball_and_point)
sizes = st.floats(0.2, 12).flatmap(ball_and_point)
complex_sizes = st.builds(complex, st.floats(0.2, 40), st.sampled_from((0, 0, -2, 0.5))).flatmap(ball_and_point)


@given(st.integers(1, 30), indices, complex_sizes, st.integers(2, 150))
def test_coefficients_enclose_the_textbook_formula(n, m, x, bits):
    with ctx.workprec(1200):
        truths = textbook(n, m[1], x[1])
    for function, truth in zip((mie.mie_a, mie.mie_b), truths, strict=True):
        assert truth.rel_accuracy_bits() > 300
        with ctx.workprec(bits):
            assert function(acb(n), m[0], x[0]).contains(truth)
        with ctx.workprec(128):
            tight = function(acb(n), m[1], x[1])
        assert tight.contains(truth)
        assert tight.rel_accuracy_bits() > 90


@given(st.sampled_from(EFFICIENCIES), indices, sizes, st.integers(2, 100))
def test_efficiencies_enclose_every_point_of_their_input(function, m, x, bits):
    with ctx.workprec(300):
        truth = function(m[1], x[1])
    assert truth.rel_accuracy_bits() > 200
    with ctx.workprec(bits):
        assert function(m[0], x[0]).contains(truth)


@pytest.mark.parametrize("m", INDICES)
@pytest.mark.parametrize("x", [0.01, 1, 9.5])
def test_the_tail_bound_holds_at_every_cut(m, x):
    with ctx.workprec(200):
        eps, x = acb(m) ** 2, arb(x)
        pairs = series(real_if_possible(eps), x, arb(10) ** -60).pairs
        cuts = 0
        for first in range(2, len(pairs) + 1):
            chi = abs(riccati(acb.bessel_y, first, acb(x))[0]).lower()
            if tail := tail_bound(first, eps, x, chi):
                cuts += 1
                for moduli in zip(*((abs(a), abs(b)) for a, b in pairs[first - 1 :]), strict=True):
                    assert all(modulus < tail.largest for modulus in moduli)
                    assert sum((2 * n + 1) * modulus for n, modulus in enumerate(moduli, first)) < tail.total
        assert cuts


@pytest.mark.parametrize("total", [mie._extinction, mie._scattering, mie._backscattering, mie._asymmetry])
@pytest.mark.parametrize("m", INDICES)
def test_a_series_cut_early_still_encloses_its_sum(total, m):
    with ctx.workprec(200):
        eps = real_if_possible(acb(m) ** 2)
        for x in map(arb, (0.3, 3, 7)):
            truth = total(series(eps, x, arb(10) ** -50), x)
            assert all(total(series(eps, x, arb(tolerance)), x).contains(truth) for tolerance in (10, 1e-2, 1e-6))


@pytest.mark.parametrize("z", [300, 300j, 200 + 200j, 40 + 1j])
def test_the_upward_and_the_downward_run_agree(z):
    with ctx.workprec(128):
        square = real_if_possible(acb(z) ** 2)
        for upward, downward in zip(psi_ratios(square, 5), psi_ratios(square, 200), strict=False):
            assert upward.overlaps(downward)
            assert min(upward.rel_accuracy_bits(), downward.rel_accuracy_bits()) > 90


def test_a_sphere_of_vacuum_scatters_nothing():
    assert all(function(acb(1), acb(2)).is_zero() for function in EFFICIENCIES[:3])
    assert mie.mie_b(acb(3), acb(1), acb(2)).is_zero()


@pytest.mark.parametrize(
    ("function", "args", "message"),
    [
        (mie.mie_g, (1, 2), "undefined at m = 1"),
        (mie.mie_qext, (0, 2), "m must not be zero"),
        (mie.mie_qext, (2, 0), "real and positive"),
        (mie.mie_qsca, (2, 1 + 1j), "real and positive"),
        (mie.mie_qback, (2, 1e6), "limit"),
        (mie.mie_qext, (1e6, 1), "limit"),
        (mie.mie_a, (0, 2, 1), "order"),
        (mie.mie_a, (1.5, 2, 1), "order"),
        (mie.mie_b, (1e9, 2, 1), "limit"),
        (mie.mie_b, (1, 2, 0), "x must not be zero"),
    ],
)
def test_refusals(function, args, message):
    with pytest.raises(InputError, match=message):
        function(*map(acb, args))


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (mie.mie_qext, (2, arb(0, 1))),
        (mie.mie_qext, (2, acb(1, arb(0, 1e-30)))),
        (mie.mie_g, (arb(1, 1e-9), 1)),
        (mie.mie_qext, (1.00000001j, 1)),  # a surface plasmon at the order 5e7
        (mie.mie_a, (arb(1, 0.1), 2, 1)),
        (mie.mie_a, (1, arb.nan(), 1)),
    ],
)
def test_what_cannot_be_enclosed_is_not_finite(function, args):
    assert not function(*map(acb, args)).is_finite()
