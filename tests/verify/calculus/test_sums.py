"""Statements with sums, those that fool sympy among them. Their truth is model-labelled."""

import pytest

from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.resolve import resolve
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose
from emproof.verify.verdict import Verdict

TRUE = [
    ("summation(1/((k+1)^4+1),(k,-oo,oo)) > 2", ""),
    ("abs(summation(exp(I*k*p),(k,0,n-1)))^2 = sin(n*p/2)^2/sin(p/2)^2", "n: natural; p: (0, 2*pi)"),
    ("summation(k,(k,1,n)) = n*(n+1)/2", "n: natural"),
    ("summation(k^3,(k,1,n)) = summation(k,(k,1,n))^2", "n: natural"),
    ("summation(2*l+1,(l,0,n)) = (n+1)^2", "n: natural"),
    ("summation(x^k,(k,0,n)) = (1-x^(n+1))/(1-x)", "n: natural"),
    ("summation(x^k,(k,0,oo)) = 1/(1-x)", "x: (-1, 1)"),
    ("summation(k*x^k,(k,1,oo)) = x/(1-x)^2", "x: (-1, 1)"),
    ("summation(cos(k*x),(k,-n,n)) = sin((n+1/2)*x)/sin(x/2)", "n: natural; x: real"),
    ("summation(sin(k*x),(k,1,n)) = sin(n*x/2)*sin((n+1)*x/2)/sin(x/2)", "n: natural; x: (0, pi)"),
    ("summation(exp(2*pi*I*k/n),(k,0,n-1)) = 0", "n: integer [2, oo)"),
    ("summation(1/(k*(k+1)),(k,1,n)) = n/(n+1)", "n: natural"),
    ("summation(1/(k*(k+1)*(k+2)),(k,1,oo)) = 1/4", ""),
    ("summation(k*factorial(k),(k,1,n)) = factorial(n+1)-1", "n: natural"),
    ("summation(log(1+1/k),(k,1,n)) = log(n+1)", "n: natural"),
    ("summation(1/k^2,(k,1,n)) <= 2-1/n", "n: natural"),
    ("summation(binomial(n,k),(k,0,n)) = 2^n", "n: natural"),
    ("summation(k*binomial(n,k),(k,0,n)) = n*2^(n-1)", "n: natural"),
    ("summation((-1)^k*binomial(n,k),(k,0,n)) = 0", "n: natural"),
    ("summation(binomial(n,k)*a^k*b^(n-k),(k,0,n)) = (a+b)^n", "n: natural"),
    ("summation(binomial(n,k)^2,(k,0,n)) = binomial(2*n,n)", "n: natural"),
    ("summation(1/k^2,(k,1,oo)) = pi^2/6", ""),
    ("summation(1/(2*k+1)^4,(k,0,oo)) = pi^4/96", ""),
    ("summation((-1)^k/(2*k+1),(k,0,oo)) = pi/4", ""),
    ("summation((-1)^k/(2*k+1)^3,(k,0,oo)) = pi^3/32", ""),
    ("summation((-1)^(k+1)/k,(k,1,oo)) = log(2)", ""),
    ("summation(1/(k^2+a^2),(k,-oo,oo)) = pi*coth(pi*a)/a", "a: positive"),
    ("summation(1/(k+a)^2,(k,-oo,oo)) = pi^2/sin(pi*a)^2", "a: (0, 1)"),
    ("summation(sin(k*x)/k,(k,1,oo)) = (pi-x)/2", "x: (0, 2*pi)"),
    ("summation(cos(k*x)/k^2,(k,1,oo)) = pi^2/6-pi*x/2+x^2/4", "x: [0, 2*pi]"),
    ("summation(sin((2*k+1)*x)/(2*k+1),(k,0,oo)) = pi/4", "x: (0, pi)"),
    ("summation(r^k*cos(k*x),(k,0,oo)) = (1-r*cos(x))/(1-2*r*cos(x)+r^2)", "r: (0, 1); x: real"),
    ("summation(x^k/k,(k,1,oo)) = -log(1-x)", "x: (-1, 1)"),
    ("summation((-1)^k*x^(2*k+1)/(2*k+1),(k,0,oo)) = atan(x)", "x: (0, 1)"),
    ("summation(x^k/factorial(k),(k,0,oo)) = exp(x)", ""),
    ("summation(k^2/factorial(k),(k,1,oo)) = 2*E", ""),
    ("summation((-1)^k*x^(2*k+1)/factorial(2*k+1),(k,0,oo)) = sin(x)", ""),
    ("summation(x^(2*k)/factorial(2*k),(k,0,oo)) = cosh(x)", "x: real"),
    ("summation((-1)^k*(x/2)^(2*k)/factorial(k)^2,(k,0,oo)) = besselj(0,x)", "x: real"),
    ("besselj(0,x)^2+2*summation(besselj(k,x)^2,(k,1,oo)) = 1", "x: real"),
    ("summation(I^k*besselj(k,x)*exp(I*k*t),(k,-oo,oo)) = exp(I*x*cos(t))", "x, t: real"),
    ("summation((2*k+1)*jn(k,x)^2,(k,0,oo)) = 1", "x: positive"),
    ("summation(legendre(k,x)*t^k,(k,0,oo)) = 1/sqrt(1-2*x*t+t^2)", "x: [-1, 1]; t: (0, 1)"),
    ("summation(1/k^3,(k,1,oo)) ~ 1.2020569032", ""),
    ("summation(k*2^k,(k,1,n)) = (n-1)*2^(n+1)+2", "n: natural"),
    ("summation((-1)^k*k^2,(k,1,n)) = (-1)^n*n*(n+1)/2", "n: natural"),
    ("summation(2*(2*l+1),(l,1,N)) = 2*N*(N+2)", "N: natural"),
    ("summation(summation(1,(m,-l,l)),(l,1,N)) = N*(N+2)", "N: natural"),
    ("summation(m^2,(m,-l,l)) = l*(l+1)*(2*l+1)/3", "l: natural"),
    ("summation(cos(2*pi*k/n),(k,0,n-1)) = 0", "n: integer [2, oo)"),
    ("summation(sin(pi*k/n)^2,(k,1,n-1)) = n/2", "n: integer [2, oo)"),
    ("summation(exp(I*k*p),(k,0,n-1)) = exp(I*(n-1)*p/2)*sin(n*p/2)/sin(p/2)", "n: natural; p: real"),
    ("summation((n-k)*cos(k*p),(k,1,n-1))*2+n = sin(n*p/2)^2/sin(p/2)^2", "n: natural; p: (0, 2*pi)"),
    ("summation(binomial(k,2),(k,0,n)) = binomial(n+1,3)", "n: natural"),
    ("summation(1/(k^2-1),(k,2,oo)) = 3/4", ""),
    ("summation((2*k+1)/(k^2*(k+1)^2),(k,1,oo)) = 1", ""),
    ("summation(1/(4*k^2-1),(k,1,oo)) = 1/2", ""),
    ("summation((-1)^(k+1)/k^2,(k,1,oo)) = pi^2/12", ""),
    ("summation(1/(k^2+1),(k,1,oo)) = (pi*coth(pi)-1)/2", ""),
    ("summation(k^2/2^k,(k,1,oo)) = 6", ""),
    ("summation(1/(k*2^k),(k,1,oo)) = log(2)", ""),
    ("summation(exp(-k*x),(k,1,oo)) = 1/(exp(x)-1)", "x: positive"),
    ("summation((-1)^(k+1)*sin(k*x)/k,(k,1,oo)) = x/2", "x: (-pi, pi)"),
    ("summation(cos(k*x)/k,(k,1,oo)) = -log(2*sin(x/2))", "x: (0, 2*pi)"),
    ("summation(r^abs(k)*exp(I*k*x),(k,-oo,oo)) = (1-r^2)/(1-2*r*cos(x)+r^2)", "r: (0, 1); x: real"),
    ("summation(sin(k)^2/k^2,(k,1,oo)) = (pi-1)/2", ""),
    ("summation(k/factorial(k+1),(k,1,oo)) = 1", ""),
    ("summation(exp(-a)*a^k/factorial(k)*k,(k,0,oo)) = a", "a: positive"),
    ("besselj(0,x)+2*summation(besselj(2*k,x),(k,1,oo)) = 1", "x: real"),
    ("summation((2*k+1)*I^k*jn(k,x)*legendre(k,cos(t)),(k,0,oo)) = exp(I*x*cos(t))", "x, t: real"),
    ("summation(1/(sqrt(k)+sqrt(k+1)),(k,0,n)) = sqrt(n+1)", "n: natural"),
    ("limit(summation(1/2^k,(k,0,n)),n,oo) = 2", ""),
    ("summation(1/(k^4+1),(k,-oo,oo)) ~ 2.156955", ""),
    ("summation(1/k,(k,1,1000)) ~ 7.48547", ""),
    ("summation(k,(k,1,10^9)) = 500000000500000000", ""),
]
FALSE = [
    ("summation(1/((k+1)^4+1),(k,-oo,oo)) = 0", ""),
    ("summation(k^2,(k,1,n)) = n*(n+1)*(2*n+1)/3", "n: natural"),
    ("summation(exp(2*pi*I*k/n),(k,0,n-1)) = 0", "n: natural"),
    ("summation(sin(k*x)/k,(k,1,oo)) = (pi-x)/2", "x: [0, pi]"),
    ("summation(1/k^3,(k,1,oo)) = pi^3/25.79436", ""),
]
DIVERGENT_SOMEWHERE = [
    ("summation(1/k,(k,1,oo)) > 1", ""),
    ("summation((-1)^k,(k,0,oo)) = 1/2", ""),
    ("summation(2^k,(k,0,oo)) = -1", ""),
    ("summation(x^k,(k,0,oo)) = 1/(1-x)", "x: real"),
    ("summation(1/(k-3),(k,0,n)) = summation(1/(k-3),(k,0,n))", "n: natural"),
    ("summation(log(z*k),(k,0,n)) = summation(log(z*k),(k,0,n))", "n: natural"),
    ("summation(1/(k+1/2),(k,-oo,oo)) = 0", ""),
]


def decision(statement, where=""):
    return decide(pose(statement, filter(None, where.split("; "))))


@pytest.mark.parametrize(("statement", "where"), TRUE)
def test_proved(statement, where):
    assert decision(statement, where).verdict is Verdict.PROVED


@pytest.mark.parametrize(("statement", "where"), FALSE)
def test_refuted(statement, where):
    assert decision(statement, where).verdict is Verdict.REFUTED


@pytest.mark.parametrize(("statement", "where"), DIVERGENT_SOMEWHERE)
def test_never_proved(statement, where):
    assert decision(statement, where).verdict is not Verdict.PROVED


@pytest.mark.parametrize(
    ("text", "where"),
    [
        ("summation(exp(I*k*p),(k,0,n))", "p: real; n: natural"),
        ("summation(x^k,(k,0,oo))", "x: [0, 1]"),
        ("summation(k,(k,1,n))", "n: integer"),
        ("summation(k,(k,1,n))", "n: positive"),
    ],
)
def test_a_formula_with_an_exception_is_no_closed_form(text, where):
    node = expand(parse_expression(text))
    assert resolve(node, Calculus(parse_domain(filter(None, where.split("; "))))) is node


def test_a_constant_factor_of_a_divisor_is_a_pole_of_the_sum():
    found = decision("summation(diff(log(z*k), z), (k, 1, n)) = n/z", "n: natural")
    assert found.verdict is Verdict.PROVED
    assert "z = 0" in found.poles


def test_a_long_sum_that_is_written_out():
    terms = " + ".join(f"cos({k}*x)" for k in range(1, 301))
    assert decision(f"{terms} = sin(601*x/2)/(2*sin(x/2)) - 1/2", "x: real").verdict is Verdict.PROVED
