from fractions import Fraction

import pytest
from flint import acb, arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from emproof.verify.calculus.enclosures import evaluate
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression

VALUES = [
    ("integrate(exp(exp(I*x)),(x,0,2*pi))", "2*pi"),
    ("integrate(abs(sin(x)*cos(x)),(x,0,2*pi))", "2"),
    ("integrate(cos(pi/2*cos(t))^2/sin(t),(t,0,pi))", "Cin(2*pi)/2"),
    ("integrate(sin(x)*sin(x/2)*sin(x/3)*sin(0.1666666*x)/x^4,(x,0,oo))", "0.1666666*pi/12"),
    ("integrate(sin(x)/x,(x,-oo,oo))", "pi"),
    ("integrate(sin(x)^2/x^2,(x,0,oo))", "pi/2"),
    ("integrate(sin(x^2),(x,0,oo))", "sqrt(pi/8)"),
    ("integrate(1/sqrt(1-x^2),(x,-1,1))", "pi"),
    ("integrate(log(sin(x)),(x,0,pi))", "-pi*log(2)"),
    ("integrate(log(abs(x)),(x,-1,2))", "2*log(2)-3"),
    ("integrate(x^x,(x,0,1))", "summation(-(-1)^k/k^k,(k,1,oo))"),
    ("integrate(x^3/(exp(x)-1),(x,0,oo))", "pi^4/15"),
    ("integrate(exp(-x^2),(x,-oo,oo))", "sqrt(pi)"),
    ("integrate(exp(-x)*log(x),(x,0,oo))", "-EulerGamma"),
    ("integrate(x^(pi-1)*exp(-x),(x,0,oo))", "gamma(pi)"),
    ("integrate(x^(-2/3)/(1+x),(x,0,oo))", "pi/sin(pi/3)"),
    ("integrate(besselj(0,x),(x,0,oo))", "1"),
    ("integrate(besselj(1,x)^2/x,(x,0,oo))", "1/2"),
    ("integrate(jn(2,x)^2,(x,0,oo))", "pi/10"),
    ("integrate(x*besselk(1/2,x),(x,1,oo))", "integrate(sqrt(pi*x/2)*exp(-x),(x,1,oo))"),
    ("integrate(exp(-cosh(x)),(x,0,oo))", "besselk(0,1)"),
    ("integrate(erfc(x),(x,0,oo))", "1/sqrt(pi)"),
    ("integrate(atan(x)/(1+x^2),(x,-oo,0))", "-pi^2/8"),
    ("integrate(cos(x)/(1+x^2),(x,-oo,oo))", "pi/E"),
    ("integrate(1/cosh(x),(x,-oo,oo))", "pi"),
    ("integrate(floor(x),(x,0,7/2))", "9/2"),
    ("integrate(abs(cos(x)-x),(x,0,0.7))", "sin(0.7)-0.245"),
    ("integrate(abs(exp(x)-2),(x,0,1))", "4*log(2)+E-5"),
    ("integrate(abs(1+exp(I*x)),(x,0,2*pi))", "8"),
    ("integrate(abs(summation(exp(I*k*x),(k,0,3)))^2,(x,0,2*pi))", "8*pi"),
    ("integrate(integrate(sin(t)*(1-sin(t)^2*cos(p)^2),(t,0,pi)),(p,0,2*pi))", "8*pi/3"),
    ("integrate(integrate(exp(x*y),(x,0,y)),(y,0,1))", "(Ei(1)-EulerGamma)/2"),
    ("integrate(integrate(x,(x,0,x)),(x,1,0))", "-1/6"),
    ("integrate(exp(x),(x,0,I))", "exp(I)-1"),
    ("integrate(1/(x*log(x)^2),(x,2,oo))", "1/log(2)"),
    ("integrate(sqrt(-log(x)),(x,0,1))", "sqrt(pi)/2"),
    ("integrate(asin(x),(x,0,1))", "pi/2-1"),
    ("integrate(sqrt(tan(x)),(x,0,pi/2))", "pi/sqrt(2)"),
    ("integrate(sin(1/x),(x,0,1))", "sin(1)-Ci(1)"),
    ("integrate(1/(1+10^12*(x-1/3)^2),(x,-oo,oo))", "pi/10^6"),
    ("integrate(airyai(x),(x,0,oo))", "1/3"),
    ("integrate(expint(1,x),(x,0,oo))", "1"),
    ("integrate(elliptic_k(x),(x,0,1))", "2"),
    ("summation(harmonic(k)/k^2,(k,1,oo))", "2*zeta(3)"),
    ("summation(1/k^2,(k,1,oo))", "pi^2/6"),
    ("summation((-1)^k/(2*k+1),(k,0,oo))", "pi/4"),
    ("summation(sin(k)/k,(k,1,oo))", "(pi-1)/2"),
    ("summation((-1)^k*log(k)/k,(k,1,oo))", "EulerGamma*log(2)-log(2)^2/2"),
    ("summation(1/k-log(1+1/k),(k,1,oo))", "EulerGamma"),
    ("summation(1/(k^2+1),(k,-oo,oo))", "pi*coth(pi)"),
    ("summation(3^k/factorial(k),(k,0,oo))", "exp(3)"),
    ("summation(1/binomial(2*k,k),(k,0,oo))", "4/3+2*pi/(9*sqrt(3))"),
    ("summation((2*k+1)*jn(k,5)^2,(k,0,oo))", "1"),
    ("summation(legendre(k,1/3)/2^k,(k,0,oo))", "1/sqrt(11/12)"),
    ("summation(exp(-pi*k^2),(k,-oo,oo))", "pi^(1/4)/gamma(3/4)"),
    ("summation(0^k/factorial(k),(k,0,oo))", "1"),
    ("summation(log(k)/k^2,(k,1,oo))", "0.93754825431584375370257409456786497789786028861483"),
    ("integrate(abs(summation(sqrt(k-1)*x^k,(k,0,2)))^2,(x,0,1))", "6/5"),
]
WITHOUT_VALUE = [
    "summation(1/k,(k,1,oo))",
    "summation((-1)^k,(k,1,oo))",
    "integrate(1/x,(x,-1,1))",
    "integrate(1/(x-log(2)),(x,0,1))",
    "integrate(sin(x),(x,0,oo))",
    "integrate(x/(1+x^2),(x,-oo,oo))",
    "integrate(tan(x),(x,0,pi))",
    "integrate(sin(x)^2/x,(x,0,oo))",
    "summation(k,(k,3,1))",
    "summation(k,(k,0,1/2))",
    "summation(1/(k-40)^2,(k,0,oo))",
    "summation(1/(k-10^6)^2,(k,0,oo))",
    "integrate(1/(x-10^7)^2,(x,0,oo))",
    "integrate(1/x,(x,-I,I))",
    "integrate(abs(x),(x,0,I))",
    "integrate(1/(x*log(x)),(x,2,oo))",
    "integrate(exp((1+10^-60)*x)-exp((1+2*10^-60)*x),(x,0,oo))",
    "integrate((1+10^-60-cos(x))/x^2,(x,0,1))",
    "summation(exp(2*pi*I*k)/k,(k,1,oo))",
    "summation(factorial(k)/9^k,(k,0,oo))",
]


def ball(text, prec=128, analytic=None, **values):
    return evaluate(expand(parse_expression(text)), values, prec, analytic=analytic)


@pytest.mark.parametrize(("text", "value"), VALUES)
def test_encloses_tightly(text, value):
    found = ball(text)
    assert found.overlaps(ball(value, 200))
    assert found.rel_accuracy_bits() > 64


@pytest.mark.parametrize("text", WITHOUT_VALUE)
def test_what_has_no_value_has_no_ball(text):
    assert not ball(text).is_finite()


def test_a_constant_with_a_huge_exponent_does_not_abort_flint():
    assert ball("integrate(erf(x + exp(-exp(99)))/sqrt(x),(x,0,1))").overlaps(ball("integrate(2*erf(x^2),(x,0,1))"))


def test_an_empty_sum_is_zero():
    assert ball("summation(1/k,(k,1,0))").is_zero()


def test_a_real_body_gives_a_real_ball():
    assert ball("integrate(sin(x)/x,(x,0,oo))").imag.is_zero()


def test_digits_rise_with_the_precision():
    assert ball("integrate(sin(x)/sqrt(x),(x,0,oo))", 300).rel_accuracy_bits() > 250


FAMILIES = [
    ("integrate(x^({a}-1)*exp(-{b}*x),(x,0,oo))", "gamma({a})/{b}^{a}"),
    ("integrate(x^({a}-1)*(1-x)^({b}-1),(x,0,1))", "gamma({a})*gamma({b})/gamma({a}+{b})"),
    ("integrate(cos({a}*x)/(x^2+{b}^2),(x,0,oo))", "pi*exp(-{a}*{b})/(2*{b})"),
    (
        "integrate(besselj({a},{b}*x),(x,1,oo))+integrate(besselj({a},{b}*x),(x,1/2,1))",
        "integrate(besselj({a},{b}*x),(x,1/2,oo))",
    ),
    ("summation(cos({a}*k)/k^2,(k,1,oo))", "pi^2/6-pi*{a}/2+{a}^2/4"),
    ("summation(gamma(k+{a})/gamma(k+{a}+{b}+1),(k,0,oo))", "gamma({a})/({b}*gamma({a}+{b}))"),
]
SMALL = st.integers(2, 30).map(lambda n: f"({Fraction(n, 7)})")


@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(FAMILIES), SMALL, SMALL, st.integers(40, 100))
def test_families_are_enclosed_at_any_precision(family, a, b, prec):
    text, value = (part.format(a=a, b=b) for part in family)
    found = ball(text, prec)
    assert found.is_finite()
    assert found.overlaps(ball(value, 128))


@pytest.mark.parametrize("radius", [0.25, 1e-6])
def test_a_wide_symbol_is_covered(radius):
    found = ball("integrate(exp(a*x),(x,0,a))", a=acb(arb(1, radius)))
    with ctx.workprec(128):
        corners = [ball("(exp(a^2)-1)/a", a=acb(1) + side * radius) for side in (-1, 1)]
    assert found.is_finite()
    assert all(found.contains(corner) for corner in corners)


def test_an_integral_is_analytic_only_clear_of_its_cut():
    text = "integrate(sqrt(x+a),(x,0,1))"
    assert ball(text, analytic="a", a=acb(2, arb(0, 0.1))).is_finite()
    assert not ball(text, analytic="a", a=acb(-2, arb(0, 0.1))).is_finite()


@given(st.integers(-(10**7), 10**7), st.integers(200_000, 10**12))
@settings(max_examples=10)
def test_a_sum_of_too_many_terms_is_enclosed_roughly(first, count):
    def up_to(n):
        return n * (n + 1) * (2 * n + 1) // 6

    exact = up_to(first + count) - up_to(first - 1)
    found = ball(f"summation(k^2,(k,{first},{first + count}))")
    assert found.contains(exact)
    assert found.rad() < exact / 20


def test_a_pole_among_many_terms_gives_no_ball():
    assert not ball("summation(1/(k-10^7),(k,1,10^9))").is_finite()
