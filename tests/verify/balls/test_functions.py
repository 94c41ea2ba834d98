"""Every ball function contains mpmath's value, for wide balls and starved precision, and is tight on exact input."""

import mpmath as mp
import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.balls.functions import FUNCTIONS, MIE_FUNCTIONS
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression


def spherical(cylinder):
    return lambda n, x: mp.sqrt(mp.pi / 2) / mp.sqrt(x) * cylinder(n + mp.mpf(0.5), x)


SAME_NAME = "sin cos tan cot asin acos atan sinh cosh tanh asinh acosh atanh sinc exp log sqrt gamma erf erfc re im arg"
OF_ONE = {
    **{f"{name}(x)": getattr(mp, name) for name in f"{SAME_NAME} sign floor factorial".split()},
    "abs(x)": abs,
    "conjugate(x)": mp.conj,
    "Si(x)": mp.si,
    "Ci(x)": mp.ci,
    "Cin(x)": lambda x: mp.euler + mp.log(x) - mp.ci(x),
    "Ei(x)": mp.ei,
    "LambertW(x)": mp.lambertw,
    "LambertW(x, -1)": lambda x: mp.lambertw(x, -1),
    "elliptic_k(x)": mp.ellipk,
    "elliptic_e(x)": mp.ellipe,
    "atan2(im(x), re(x))": mp.arg,
    "x^(1/3) + x^-2 + 2^x": lambda x: x ** (mp.mpf(1) / 3) + x**-2 + 2**x,
    "binomial(x, 3) + binomial(4, x)": lambda x: mp.binomial(x, 3) + mp.binomial(4, x),
    "assoc_legendre(3, 1, x)": lambda x: -1.5 * (5 * x**2 - 1) * mp.sqrt(1 - x**2),
    "assoc_legendre(3, -2, x)": lambda x: x * (1 - x**2) / 8,
}
OF_ORDER = {
    **{name: getattr(mp, name) for name in "besselj bessely besseli besselk hankel1 hankel2 legendre".split()},
    "jn": spherical(mp.besselj),
    "yn": spherical(mp.bessely),
    "hn1": spherical(mp.hankel1),
    "hn2": spherical(mp.hankel2),
}
REFERENCES = OF_ONE | {
    f"{name}({order}, x)": lambda x, function=function, order=order: function(mp.mpf(order), x)
    for name, function in OF_ORDER.items()
    for order in (3, 1.25)
}

# Odd multiples of 1/64 keep clear of the poles, and a zero imaginary part puts the point on the cuts.
coordinates = st.integers(-400, 400).map(lambda k: (2 * k + 1) / 64)


def test_no_function_is_left_out():
    tested = "".join(REFERENCES)
    plain = {"pi", "I", "oo", "EulerGamma", "add", "mul", "neg", "div", "pow", *MIE_FUNCTIONS}
    assert [name for name in FUNCTIONS if name not in plain and f"{name}(" not in tested] == []


@pytest.mark.parametrize("text", REFERENCES)
@settings(max_examples=12)
@given(coordinates, st.just(0) | coordinates, st.integers(3, 60), st.integers(8, 150), st.sampled_from([-1, 1]))
def test_contains_the_true_value(text, re, im, narrowness, prec, corner):
    expr, radius = parse_expression(text), 2.0**-narrowness
    with mp.workdps(60), ctx.workprec(400):
        value = mp.mpc(REFERENCES[text](mp.mpc(re, im) if im else mp.mpf(re)))
        error = arb(0, 1e-50) * (1 + float(abs(value)))
        truth = acb(arb(mp.nstr(value.real, 60)) + error, arb(mp.nstr(value.imag, 60)) + error)
        around = acb(arb(arb(re) + corner * radius, radius), arb(arb(im) - corner * radius, radius) if im else 0)
    assert evaluate(expr, {"x": around}, prec).overlaps(truth)
    tight = evaluate(expr, {"x": acb(re, im)}, 256)
    assert tight.overlaps(truth)
    assert tight.rad() < 1e-30 * (1 + float(abs(value)))


@pytest.mark.parametrize(
    "text", ["1/x", "log(x)", "yn(2, x)", "gamma(x)", "arg(x)", "0*(1/x)", "(1/x)^0", "exp(-1/x^2)"]
)
def test_a_ball_around_a_singularity_is_not_finite(text):
    assert not evaluate(parse_expression(text), {"x": acb(arb(0, 0.01))}, 64).is_finite()


@pytest.mark.parametrize(
    ("text", "analytic"),
    [
        ("sqrt(x)", False),
        ("x^0.5", False),
        ("asin(x)", False),
        ("abs(x)", False),
        ("sqrt(-x)*abs(-2)", True),
        ("jn(2, x)", True),
    ],
)
def test_the_analytic_flag_sees_cuts(text, analytic):
    ball = acb(arb(-2, 0.1), arb(0, 0.1))
    assert evaluate(expand(parse_expression(text)), {"x": ball}, 64, analytic="x").is_finite() == analytic
