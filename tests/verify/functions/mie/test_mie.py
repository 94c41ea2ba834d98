from fractions import Fraction
from itertools import accumulate, pairwise, product

import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from emproof.verify.errors import InputError
from emproof.verify.functions import mie
from emproof.verify.functions.mie.coefficients import coefficient_pair, series
from emproof.verify.functions.mie.ratios import psi_ratios, real_if_possible
from emproof.verify.functions.mie.sphere import Layer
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


@given(st.integers(1, 30) | st.integers(62, 130), indices, complex_sizes, st.integers(2, 150))
def test_coefficients_enclose_the_textbook_formula(n, m, x, bits):
    with ctx.workprec(2000):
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


LAYERED = (
    (1.5, 1.33),
    (4, 1),
    (2 + 1j, 1.33),
    (1.5, 0.1 + 3j),
    (1.5, 3j),
    (1.5, 1j),
    (2j, 2),
    (2.25j, 2),
    (0.1 + 3j, 1.5 - 0.01j),
    (0.01 + 3j, 1.5 - 0.5j),
    (1.5, 0.5j, 1.125j),
    (2 - 0.1j, 0.1, 10 + 10j),
)


def layers(indices, x):
    return [Layer(acb(m), arb(x) * (4 + k) / (3 + len(indices))) for k, m in enumerate(indices)]


@pytest.mark.parametrize("indices", [*((m,) for m in INDICES), *LAYERED], ids=str)
@pytest.mark.parametrize("x", [0.01, 1, 9.5])
def test_the_tail_bound_holds_at_every_cut(indices, x):
    with ctx.workprec(200):
        sphere = layers(indices, x)
        pairs = series(sphere, arb(10) ** -60).pairs
        pairs += [coefficient_pair(len(pairs) + more, sphere) for more in (1, 2, 3)]
        operands = [acb(value) for values in zip(*sphere, strict=True) for value in values]
        cuts = 0
        for first in range(2, len(pairs) + 1, 1 + len(pairs) // 30):
            chi = abs(riccati(acb.bessel_y, first, acb(x))[0]).lower()
            for tail in filter(None, (tail_bound(first, sphere, chi), mie.coefficient_tail(first, *operands))):
                cuts += 1
                for moduli in zip(*((abs(a), abs(b)) for a, b in pairs[first - 1 :]), strict=True):
                    assert all(modulus < tail.largest * tail.ratio**k for k, modulus in enumerate(moduli))
                    assert sum((2 * n + 1) * modulus for n, modulus in enumerate(moduli, first)) < tail.total
        assert cuts


@pytest.mark.parametrize(
    ("n", "indices", "x"),
    [
        (30, lambda t: (t, 1), 20),  # a whispering gallery in the core
        (12, lambda t: (acb(0, t), 2), 0.5),  # the plasmon of the inner interface
        (12, lambda t: (1.5, acb(0, t / 2)), 0.5),  # and of the outer one
    ],
)
def test_no_tail_starts_below_a_resonance(n, indices, x):
    def phase(t):
        a = coefficient_pair(n, layers(indices(t), x))[0]
        return (1 / a).imag.mid()

    with ctx.workprec(400):
        grid = [arb(2) + arb(k) / 128 for k in range(64)]
        peaks = []
        for low, high in pairwise(grid):
            if phase(low) * phase(high) < 0:
                sign = phase(low)
                for _ in range(200):
                    middle = ((low + high) / 2).mid()
                    low, high = (middle, high) if phase(middle) * sign > 0 else (low, middle)
                if abs(phase(low)) < 1:  # else the sign changed at a zero of a_n
                    peaks.append(layers(indices(low), x))
        assert peaks
        for sphere, first in product(peaks, range(2, n + 1)):
            chi = abs(riccati(acb.bessel_y, first, acb(x))[0]).lower()
            assert tail_bound(first, sphere, chi) is None
            for loss in (1e-9, -1e-9):  # with it there may be a bound, which has to allow for the peak
                damped = [Layer((m * m + acb(0, loss)).sqrt(), size) for m, size in sphere]
                if tail := tail_bound(first, damped, chi):
                    assert abs(coefficient_pair(n, damped)[0]) < tail.largest * tail.ratio ** (n - first)


@pytest.mark.parametrize("total", [mie._extinction, mie._scattering, mie._backscattering, mie._asymmetry])
@pytest.mark.parametrize("m", INDICES)
def test_a_series_cut_early_still_encloses_its_sum(total, m):
    with ctx.workprec(200):
        for x in map(arb, (0.3, 3, 7)):
            sphere = [Layer(acb(m), x)]
            truth = total(series(sphere, arb(10) ** -50), x)
            assert all(total(series(sphere, arb(tolerance)), x).contains(truth) for tolerance in (10, 1e-2, 1e-6))


def matched(n, indices, sizes):
    """a_n and b_n from a field and its slope that are matched at each interface, with Arb's Bessel functions."""
    for power in (-1, 1):
        regular, singular = 1, 0
        for m, beyond, x in zip(indices, [*indices[1:], acb(1)], sizes, strict=True):
            (j, dj), (y, dy) = (riccati(bessel, n, m * x) for bessel in (acb.bessel_j, acb.bessel_y))
            field, slope = regular * j + singular * y, (regular * dj + singular * dy) * (m / beyond) ** power
            (j, dj), (y, dy) = (riccati(bessel, n, beyond * x) for bessel in (acb.bessel_j, acb.bessel_y))
            regular, singular = field * dy - slope * y, slope * j - field * dj
        yield singular / (singular - 1j * regular)


@given(
    st.integers(1, 20),
    st.lists(st.tuples(indices, st.floats(0.25, 3)), min_size=2, max_size=4),
    st.sampled_from((1, 1, 1 - 0.25j)),
    st.integers(2, 150),
)
def test_layered_coefficients_enclose_the_matched_fields(n, shells, turn, bits):
    balls, points = zip(*(index for index, _ in shells), strict=True)
    sizes = [acb(x * turn) for x in accumulate(thickness for _, thickness in shells)]
    with ctx.workprec(1500):
        truths = list(matched(n, points, sizes))
    for function, truth in zip((mie.mie_a, mie.mie_b), truths, strict=True):
        assert truth.rel_accuracy_bits() > 300
        with ctx.workprec(bits):
            assert function(acb(n), *balls, *sizes).contains(truth)
        with ctx.workprec(128):
            tight = function(acb(n), *points, *sizes)
        assert tight.contains(truth)
        assert tight.rel_accuracy_bits() > 90


@pytest.mark.parametrize(
    ("function", "m", "x", "value"),
    [
        (mie.mie_qsca, ["1.33", "1.34"], ["1", "200"], "2.096069144149832675852446"),
        (mie.mie_qext, ["1.09", "0.115 3.7"], ["0.627", "0.679"], "1.327007330381088547921219"),
        (mie.mie_qback, ["1.5", "200 200"], ["19", "20"], "0.9579443701922564534793974"),
        (mie.mie_qback, ["10 10", "1.5 0.001"], ["500", "520"], "0.5431205330421951656529158"),
        (mie.mie_qext, ["2", "1.5"], ["2.995606305272709", "4"], "2.541009896196513672860800"),  # a zero of psi_1
        (mie.mie_qext, ["1.5", "1.33"], ["0.00005", "0.0001"], "1.239646625252634744452026e-17"),
        (mie.mie_qback, ["1", "1.33"], ["99.9", "100"], "0.007333846685611111407226143"),
        (mie.mie_qext, ["1.5 0.01", "7", "1.5 0.01"], ["3", "3", "10"], "2.770695063798722949721807"),
    ],
)
def test_known_layered_spheres(function, m, x, value):
    with ctx.workprec(160):
        ball = function(*(exact(*text.split()) for text in m + x))
        assert ball.imag.is_zero()
        assert abs(ball / exact(value) - 1) < 1e-23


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
        (mie.mie_qext, (2, 3, 2, 1), "must rise"),
        (mie.mie_a, (1, 2, 3, 2, 1), "must rise"),
        (mie.mie_qext, (2, 3, -1, 2), "real and positive"),
        (mie.mie_g, (1, -1, 1, 2), "undefined at m = 1"),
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
        (mie.mie_qext, (2, 3, arb(1, 1e-9), 1)),
        (mie.mie_qext, (1.00000001j, 1)),  # a surface plasmon at the order 5e7
        (mie.mie_a, (arb(1, 0.1), 2, 1)),
        (mie.mie_a, (1, arb.nan(), 1)),
    ],
)
def test_what_cannot_be_enclosed_is_not_finite(function, args):
    assert not function(*map(acb, args)).is_finite()
