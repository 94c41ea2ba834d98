"""The checker's Taylor models against Arb's balls, which share no arithmetic with them."""

from fractions import Fraction

import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.recheck.arithmetic import intervals, special
from emproof.verify.recheck.arithmetic.models import Model, Unbounded, exact, precision
from emproof.verify.recheck.arithmetic.taylor import Evaluator, Patch
from emproof.verify.recheck.symbolic.form import form_of
from emproof.verify.recheck.symbolic.primitives import to_primitives
from emproof.verify.recheck.symbolic.reading import read_function

EXPRESSIONS = [
    *(f"{name}(z)" for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "cosh", "sinc", "asin", "atan", "acosh")),
    *(
        "z^5/(1 + z^2)",
        "z^pi",
        "acot(z)",
        "acoth(z)",
        "cos(9*sqrt(z))",
        "jn(3, 4*z)",
        "jn(40, 5*z)",
        "hn2(2, z)",
        "hn1(9, z)",
        "yn(30, 3*z)",
    ),
    *(f"{name}({order}, 2*z)" for name in ("besselj", "besseli") for order in (0, 7, "-7/3", "1 + I")),
    *(f"{name}({order}, z^2/3)" for name in ("bessely", "besselk", "hankel1", "hankel2") for order in (0, -3, "pi")),
    *(f"besselj({n}, z)*bessely({n}, 3*z) - besselj({n}, 3*z)*bessely({n}, z)" for n in (0, 2)),
    *(f"{name}(z/2)" for name in special.ENTIRE),
    *(f"{name}(7, z)" for name in ("chebyshevt", "chebyshevu", "hermite", "laguerre")),
    *(
        "assoc_laguerre(4, 1/3, z)",
        "gegenbauer(5, z, 3)",
        "jacobi(6, 1/2, I, z)",
        "jacobi(3, -1, -2, z) + 1",
    ),
    *("gamma(z)", "gamma(z^2/4 - 3)", "diff(exp(z/2)/cos(z), z, 5)"),
    "sqrt(-2)*z + log(-3) + abs(1 + I)*conjugate(I) + factorial(4)*EulerGamma + asin(2) + arg(-1) + bessely(1, -2)",
]
POINTS = st.builds(complex, st.integers(-60, 60), st.integers(-40, 40)).map(lambda z: (z + 0.5 + 0.5j) / 8)
RIM = st.sampled_from([1, -1, 1j, -1j, 0.5 + 0.75j, 0])
WHOLE = st.integers(-(2**40), 2**40)
MODELS = st.integers(1, 6).flatmap(
    lambda n: st.builds(Model, *[st.lists(WHOLE, min_size=n, max_size=n)] * 2, st.integers(0, 999), st.integers(-70, 9))
)


def value(model, t):
    """The polynomial at t, and the error."""
    unit = arb(2) ** model.exponent
    total = sum(acb(x, y) * acb(t) ** k for k, (x, y) in enumerate(zip(model.re, model.im, strict=True)))
    return total * unit, model.error * unit


def holds(model, t, truth):
    centre, error = value(model, t)
    return truth.is_finite() and not abs(truth - centre) > error


def rewritten(text):
    return form_of(to_primitives(read_function(text)), cancel_logarithms=True).function


def agrees(text, point, size, t, bits, terms):
    function, centre = rewritten(text), exact(Fraction(point.real), Fraction(point.imag))
    with precision(bits, terms), ctx.workprec(700):
        while True:
            try:
                model = Evaluator().model(function, Patch(centre, exact(1).scaled(size)))
                break
            except Unbounded:
                size -= 1
                assert size > -40
        truth = evaluate(read_function(text), {"z": acb(point) + acb(t) * arb(2) ** size}, 700)
        assert truth.rel_accuracy_bits() > 200
        assert holds(model, t, truth)
        return model


@pytest.mark.parametrize("text", EXPRESSIONS)
@settings(max_examples=5)
@given(point=POINTS, size=st.integers(-6, 0), t=RIM, bits=st.integers(40, 120), terms=st.sampled_from([2, 5, 20]))
def test_a_model_holds_the_truth(text, point, size, t, bits, terms):
    agrees(text, point, size, t, bits, terms)


@pytest.mark.parametrize("text", EXPRESSIONS)
def test_a_model_on_a_small_disc_is_accurate(text):
    assert agrees(text, 1.3125 + 0.5625j, -30, 1j, 128, 5).accuracy > 80


def test_a_cylinder_function_of_its_order():
    assert agrees("besselk(z - 1, 2)", 2 + 0j, -1, -1j, 64, 20).accuracy > 30


def test_a_function_of_its_order_needs_the_side_of_its_argument():
    with precision(64, 1), pytest.raises(Unbounded):
        Evaluator().model(rewritten("besselj(z, -2 - 1e-60*I)"), Patch(exact(Fraction(1, 4)), exact(0)))


@given(MODELS, MODELS, RIM, RIM, st.integers(8, 60), st.integers(2, 8))
def test_arithmetic_holds_the_truth_at_any_precision(first, second, t, turn, bits, terms):
    with precision(bits, terms), ctx.workprec(600):
        x, y = (centre + error * acb(turn) for centre, error in (value(first, t), value(second, t)))
        assert holds(first + second, t, x + y)
        assert holds(first * second, t, x * y)
        assert holds(first / -7, t, x / -7)
        assert holds(first.half(-1), t, value(first, (t - 1) / 2)[0])
        if (ball := first.coefficient(0)).dominant(0):
            centre, error = value(ball, 0)
            assert holds(ball.reciprocal(), 0, 1 / (centre + error * acb(turn)))


def test_exp_is_rounded_outward_where_mpmath_is_not():
    x = -28.028061874181464
    with precision(53), ctx.workprec(200):
        assert holds(intervals.exp(exact(Fraction(x))), 0, acb(x).exp())


@pytest.mark.parametrize("text", ["log(z)", "sqrt(z)", "besselk(0, z)"])
def test_only_the_disc_may_cross_a_cut_and_never_the_segment(text):
    with precision(64, 8):
        centre, along, across = exact(-2, Fraction(1, 100)), exact(Fraction(1, 8)), exact(0, Fraction(1, 8))
        assert Evaluator().model(rewritten(text), Patch(centre, along, "crossed")).dominant(0)
        for place in (Patch(centre, along), Patch(centre, across, "crossed")):
            with pytest.raises(Unbounded):
                Evaluator().model(rewritten(text), place)
