"""The checker's intervals against Arb's balls, which share no arithmetic with them."""

from fractions import Fraction

import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import iv

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions.reading import parse_expression
from emproof.verify.recheck.intervals import Unbounded, around, exact, log, precision, radius, real_exp
from emproof.verify.recheck.symbolic.exact import is_zero, vanishing_order
from emproof.verify.recheck.symbolic.form import expression_form
from emproof.verify.recheck.taylor import Evaluator
from emproof.verify.roots.expression import Program

EXPRESSIONS = [
    *(f"{name}(z)" for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "cosh", "sinc", "asin", "atan", "acosh")),
    *("z^5/(1 + z^2)", "z^pi", "cos(9*sqrt(z))", "jn(3, 4*z)", "jn(40, 5*z)", "hn2(2, z)", "hn1(9, z)", "yn(30, 3*z)"),
    "sqrt(-2)*z + log(-3) + abs(1 + I)*conjugate(I) + factorial(4)*EulerGamma + asin(2)",
]
POINTS = st.builds(complex, st.integers(-60, 60), st.integers(-40, 40)).map(lambda z: (z + 0.5 + 0.5j) / 8)


def meets(interval, ball):
    def as_ball(part):
        low, high = (arb(((-1) ** sign * int(mantissa), exponent)) for sign, mantissa, exponent, _ in part._mpi_)
        return low.union(high)

    return acb(as_ball(interval.real), as_ball(interval.imag)).overlaps(ball)


@pytest.mark.parametrize("text", EXPRESSIONS)
@settings(max_examples=6)
@given(point=POINTS, size=st.integers(-8, -1), corner=st.sampled_from([1 + 1j, 1 - 1j, -1, -1j]))
def test_series_and_wide_values_hold_the_truth(text, point, size, corner):
    form, centre = expression_form(text), exact(Fraction(point.real), Fraction(point.imag))
    with precision(128), ctx.workprec(600):
        series = Evaluator({}).series(form.function, centre, exact(Fraction(1, 16)), 6)
        truth = Program(form.function, {}).series(acb(point), acb(1 / 16), 6)
        assert all(map(meets, series, truth))
        assert radius(series[0]) < abs(series[0]) * 1e-20
        while True:
            try:
                wide = Evaluator({}).value(form.function, around(centre, iv.ldexp(1, size)))
                break
            except Unbounded:
                size -= 2
        assert meets(wide, evaluate(form.source, {"z": acb(point + corner * 2.0**size)}, 600))


def test_exp_is_rounded_outward_where_mpmath_is_not():
    x = -28.028061874181464
    with precision(53), ctx.workprec(200):
        assert not meets(iv.mpc(iv.exp(x)), acb(x).exp())
        assert meets(iv.mpc(real_exp(iv.mpf(x))), acb(x).exp())


def test_log_refuses_its_cut():
    with pytest.raises(Unbounded):
        log(iv.mpc(-1, iv.mpf([-0.1, 0])))


@pytest.mark.parametrize(
    ("text", "point", "order"),
    [
        ("exp(z/10) - 1 - z/10", "0", 2),
        ("sin(z) - z", "0", 3),
        ("1 + cos(z)", "-3*pi", 2),
        ("exp(z) + 1", "I*pi", 1),
        ("exp(z) + 1", "2*I*pi", 0),
        ("log(z) - z + 1", "1", 2),
        ("sqrt(z) - 2 - (z - 4)/4", "4", 2),
        ("sinc(z) - 1", "0", 2),
        ("z^300*sin(z)", "0", 301),
        ("sin(z) - sin(1) - cos(1)*(z - 1)", "1", 2),
        ("sin(z) + 1e-999", "0", 0),
        ("z^2 + 1", "I", 1),
    ],
)
def test_the_exact_order_of_a_zero(text, point, order):
    assert vanishing_order(expression_form(text).function, parse_expression(point)) == order


@pytest.mark.parametrize(
    ("text", "zero"),
    [("(z + I)*(z - I) - z^2 - 1", True), ("1/(1 + I) - (1 - I)/2", True), ("sqrt(z^2) - z", False), ("0/0", False)],
)
def test_only_a_zero_is_proved_zero(text, zero):
    assert is_zero(parse_expression(text)) is zero
