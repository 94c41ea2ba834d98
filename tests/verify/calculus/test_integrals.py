"""Statements with integrals, those that fool sympy among them. Their truth is model-labelled."""

import pytest

from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.resolve import resolve
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose
from emproof.verify.verdict import Verdict

TRUE = [
    ("integrate(sin(x)*sin(x/2)*sin(x/3)*sin(0.1666666*x)/x^4,(x,0,oo)) = 0.1666666*pi/12", ""),
    ("integrate((1-cos(t))/t,(t,0,x)) = EulerGamma+log(x)-Ci(x)", "x: positive"),
    ("integrate(1/(1+a*cos(x)),(x,0,2*pi)) = 2*pi/sqrt(1-a^2)", "a: (0, 1)"),
    ("integrate(exp(exp(I*x)),(x,0,2*pi)) = 2*pi", ""),
    ("integrate(cos(t)*sin(x*cos(t)),(t,0,pi)) = pi*besselj(1,x)", "x: real"),
    ("integrate(abs(sin(x)*cos(x)),(x,0,2*pi)) = 2", ""),
    ("integrate(legendre(n,x)^2,(x,-1,1)) = 2/(2*n+1)", "n: natural"),
    ("integrate(legendre(n,x),(x,-1,1)) = 0", "n: natural"),
    ("integrate(sin(t)^3,(t,0,pi)) = 4/3", ""),
    ("integrate(x^2*exp(-a*x),(x,0,oo)) = 2/a^3", "a: positive"),
    ("integrate(x^n*exp(-x),(x,0,oo)) = factorial(n)", "n: natural"),
    ("integrate(x^n,(x,0,1)) = 1/(n+1)", "n: natural"),
    ("integrate(cos(n*x),(x,0,pi)) = 0", "n: natural"),
    ("integrate(sin(n*x)^2,(x,0,pi)) = pi/2", "n: natural"),
    ("integrate(sin(n*x)*sin((n+m)*x),(x,0,pi)) = 0", "n, m: natural"),
    ("integrate(sin(n*x)*cos(m*x),(x,-pi,pi)) = 0", "n, m: integer"),
    ("integrate(sin(n*pi*x/L)^2,(x,0,L)) = L/2", "n: natural; L: positive"),
    ("integrate(x*sin(n*x),(x,-pi,pi)) = 2*pi*(-1)^(n+1)/n", "n: natural"),
    ("integrate(exp(I*k*x),(x,-L/2,L/2)) = 2*sin(k*L/2)/k", "k: real; L: positive"),
    ("integrate(exp(a*x),(x,0,1)) = (exp(a)-1)/a", ""),
    ("integrate(cos(t),(t,0,x)) = sin(x)", ""),
    ("integrate(cos(pi*x/L)*exp(I*k*x),(x,-L/2,L/2)) = 2*pi*L*cos(k*L/2)/(pi^2-k^2*L^2)", "k: real; L: positive"),
    (
        "integrate(sin(k*(l-abs(z)))*exp(I*k*z*cos(t)),(z,-l,l)) = 2*(cos(k*l*cos(t))-cos(k*l))/(k*sin(t)^2)",
        "k, l: positive; t: (0, pi)",
    ),
    ("integrate(exp(-a*x^2),(x,-oo,oo)) = sqrt(pi/a)", "a: positive"),
    ("integrate(exp(-x^2)*cos(2*b*x),(x,0,oo)) = sqrt(pi)/2*exp(-b^2)", "b: real"),
    ("integrate(x^4*exp(-x^2/2),(x,-oo,oo)) = 3*sqrt(2*pi)", ""),
    ("integrate(exp(-t^2),(t,0,x)) = sqrt(pi)/2*erf(x)", "x: real"),
    ("integrate(sin(x^2),(x,0,oo)) = sqrt(pi/8)", ""),
    ("integrate(sin(x)/sqrt(x),(x,0,oo)) = sqrt(pi/2)", ""),
    ("integrate(sin(a*x)/x,(x,0,oo)) = pi/2", "a: positive"),
    ("integrate(sin(a*x)/x,(x,0,oo)) = pi/2*sign(a)", "a: real"),
    ("integrate(sinc(x)^2,(x,-oo,oo)) = pi", ""),
    ("integrate(sin(t)/t,(t,0,x)) = Si(x)", "x: real"),
    ("integrate(exp(-s*x)*sin(x)/x,(x,0,oo)) = atan(1/s)", "s: positive"),
    ("integrate((exp(-a*x)-exp(-b*x))/x,(x,0,oo)) = log(b/a)", "a, b: positive"),
    ("integrate(exp(-s*t)*cos(w*t),(t,0,oo)) = s/(s^2+w^2)", "s: positive; w: real"),
    ("integrate(exp(-a*abs(x))*exp(-I*w*x),(x,-oo,oo)) = 2*a/(a^2+w^2)", "a: positive; w: real"),
    ("integrate(cos(a*x)/(x^2+b^2),(x,0,oo)) = pi*exp(-a*b)/(2*b)", "a, b: positive"),
    ("integrate(1/(1+x^4),(x,0,oo)) = pi/(2*sqrt(2))", ""),
    ("integrate(1/(1+x^2),(x,0,1)) = pi/4", ""),
    ("integrate(x^4*(1-x)^4/(1+x^2),(x,0,1)) = 22/7-pi", ""),
    ("integrate(1/(1+x^3),(x,0,1)) = log(2)/3+pi/(3*sqrt(3))", ""),
    ("integrate(1/((x^2+a^2)*(x^2+b^2)),(x,-oo,oo)) = pi/(a*b*(a+b))", "a, b: positive"),
    ("integrate(1/(x^2+a^2)^2,(x,0,oo)) = pi/(4*a^3)", "a: positive"),
    ("integrate(1/(2+sin(x)),(x,0,2*pi)) = 2*pi/sqrt(3)", ""),
    ("integrate(1/(5-4*cos(x))^2,(x,0,2*pi)) = 10*pi/27", ""),
    ("integrate(1/(a^2*cos(x)^2+b^2*sin(x)^2),(x,0,2*pi)) = 2*pi/(a*b)", "a, b: positive"),
    ("integrate((1-r^2)/(1-2*r*cos(x)+r^2),(x,0,2*pi)) = 2*pi", "r: (0, 1)"),
    ("integrate(cos(n*x)/(1-2*r*cos(x)+r^2),(x,0,pi)) = pi*r^n/(1-r^2)", "r: (0, 1); n: natural"),
    ("integrate(sin(t)^2/(1-b*cos(t))^5*sin(t),(t,0,pi)) = 4/(3*(1-b^2)^3)", "b: (0, 1)"),
    ("integrate(x^(a-1)*(1-x)^(b-1),(x,0,1)) = gamma(a)*gamma(b)/gamma(a+b)", "a, b: positive"),
    ("integrate(x^(a-1)/(1+x),(x,0,oo)) = pi/sin(pi*a)", "a: (0, 1)"),
    ("integrate(cos(t)^n*sin(t),(t,0,pi/2)) = 1/(n+1)", "n: positive"),
    ("integrate(sin(t)^(2*n),(t,0,pi/2)) = pi/2*binomial(2*n,n)/4^n", "n: natural"),
    ("integrate(sqrt(1-x^2),(x,-1,1)) = pi/2", ""),
    ("integrate(sqrt(a^2-x^2),(x,0,a)) = pi*a^2/4", "a: positive"),
    ("integrate(1/sqrt(z^2+a^2),(z,-l,l)) = 2*asinh(l/a)", "a, l: positive"),
    ("integrate(1/(z^2+a^2)^(3/2),(z,-oo,oo)) = 2/a^2", "a: positive"),
    ("integrate(log(x),(x,0,1)) = -1", ""),
    ("integrate(x^a*log(x),(x,0,1)) = -1/(a+1)^2", "a: positive"),
    ("integrate(log(x)/(1-x),(x,0,1)) = -pi^2/6", ""),
    ("integrate(log(sin(x)),(x,0,pi)) = -pi*log(2)", ""),
    ("integrate(exp(-x)*log(x),(x,0,oo)) = -EulerGamma", ""),
    ("integrate(x^3/(exp(x)-1),(x,0,oo)) = pi^4/15", ""),
    ("integrate(1/cosh(x),(x,-oo,oo)) = pi", ""),
    ("integrate(1/cosh(x)^2,(x,0,oo)) = 1", ""),
    ("integrate(atan(x),(x,0,1)) = pi/4-log(2)/2", ""),
    ("integrate(x*log(1+x),(x,0,1)) = 1/4", ""),
    ("integrate(tan(x),(x,0,pi/4)) = log(2)/2", ""),
    ("integrate(sqrt(1-cos(x)),(x,0,2*pi)) = 4*sqrt(2)", ""),
    ("integrate(abs(x-a),(x,0,1)) = a^2-a+1/2", "a: [0, 1]"),
    ("integrate(floor(x),(x,0,7/2)) = 9/2", ""),
    ("integrate(cos(n*t-x*sin(t)),(t,0,pi)) = pi*besselj(n,x)", "n: integer; x: real"),
    ("integrate(exp(I*x*cos(t)),(t,0,2*pi)) = 2*pi*besselj(0,x)", "x: real"),
    ("integrate(exp(x*cos(t)),(t,0,pi)) = pi*besseli(0,x)", "x: real"),
    ("integrate(cos(x*sin(t)),(t,0,pi/2)) = pi/2*besselj(0,x)", "x: real"),
    ("integrate(r*besselj(0,k*r),(r,0,a)) = a*besselj(1,k*a)/k", "a, k: positive"),
    ("integrate(besselj(0,x),(x,0,oo)) = 1", ""),
    ("integrate(besselj(1,x)^2/x,(x,0,oo)) = 1/2", ""),
    ("integrate(t^2*jn(0,t),(t,0,x)) = x^2*jn(1,x)", "x: positive"),
    ("integrate(t^2*jn(n,t)^2,(t,0,x)) = x^3/2*(jn(n,x)^2-jn(n-1,x)*jn(n+1,x))", "x: positive; n: natural"),
    ("integrate(exp(I*x*cos(t))*sin(t),(t,0,pi)) = 2*sin(x)/x", "x: positive"),
    ("integrate(legendre(n,cos(t))^2*sin(t),(t,0,pi)) = 2/(2*n+1)", "n: natural"),
    ("integrate(legendre(n,x)*legendre(n+2,x),(x,-1,1)) = 0", "n: natural"),
    ("integrate(assoc_legendre(n,1,x)^2,(x,-1,1)) = 2*n*(n+1)/(2*n+1)", "n: natural"),
    ("integrate(legendre(3,x)*x^3,(x,-1,1)) = 4/35", ""),
    ("integrate(1/sqrt(1-m*sin(t)^2),(t,0,pi/2)) = elliptic_k(m)", "m: (0, 1)"),
    ("integrate(integrate(sin(t)*(1-sin(t)^2*cos(p)^2),(t,0,pi)),(p,0,2*pi)) = 8*pi/3", ""),
    ("integrate(integrate(x*y,(x,0,y)),(y,0,a)) = a^4/8", "a: positive"),
    ("integrate(abs(1+exp(I*x)+exp(2*I*x))^2,(x,0,2*pi)) = 6*pi", ""),
    ("integrate(cos(pi/2*cos(t))^2/sin(t),(t,0,pi)) ~ 1.2188", ""),
    ("integrate(x^x,(x,0,1)) < 0.7835", ""),
    ("integrate(exp(-a*x^3),(x,0,1)) > 0", "a: real"),
    ("integrate(sin(t)^5,(t,0,pi)) = 16/15", ""),
    ("integrate((1+cos(t))^2*sin(t),(t,0,pi)) = 8/3", ""),
    ("integrate(sin(x)^3/x^3,(x,0,oo)) = 3*pi/8", ""),
    ("integrate(sin(a*x)*sin(b*x)/x^2,(x,0,oo)) = pi*a/2", "a: (0, 1); b: (1, 2)"),
    ("integrate((1-cos(x))/x^2,(x,0,oo)) = pi/2", ""),
    ("integrate(cos(t)/t,(t,x,oo)) = -Ci(x)", "x: positive"),
    ("integrate(exp(-t)/t,(t,x,oo)) = -Ei(-x)", "x: positive"),
    ("integrate(x*sin(x)/(x^2+1),(x,0,oo)) = pi/(2*E)", ""),
    ("integrate(log(x)^2,(x,0,1)) = 2", ""),
    ("integrate(cos(x)^2/(2+cos(x)),(x,0,2*pi)) = 8*pi/sqrt(3)-4*pi", ""),
    ("integrate(1/(a+b*cos(x)),(x,0,pi)) = pi/sqrt(a^2-b^2)", "a: (2, 3); b: (-1, 1)"),
    ("integrate(1/(1+cos(x)^2),(x,0,2*pi)) = sqrt(2)*pi", ""),
    ("integrate(abs(x^2-1),(x,-2,2)) = 4", ""),
    ("integrate(exp(cos(x))*cos(sin(x)),(x,0,2*pi)) = 2*pi", ""),
    ("integrate(exp(I*(m-n)*p),(p,0,2*pi)) = 0", "m: integer [1, oo); n: integer (-oo, 0]"),
    ("integrate(exp(I*n*p)*exp(I*x*cos(p)),(p,0,2*pi)) = 2*pi*I^n*besselj(n,x)", "n: integer; x: real"),
    (
        "integrate(cos(p)*exp(I*k*a*sin(t)*cos(p)),(p,0,2*pi)) = 2*pi*I*besselj(1,k*a*sin(t))",
        "k, a: positive; t: [0, pi]",
    ),
    ("integrate(sin(t)^2*cos(x*cos(t)),(t,0,pi)) = pi*besselj(1,x)/x", "x: positive"),
    ("integrate(sin(t)^3*cos(x*cos(t)),(t,0,pi)) = 4*jn(1,x)/x", "x: positive"),
    ("integrate(integrate(r*exp(I*k*r*cos(p)),(p,0,2*pi)),(r,0,a)) = 2*pi*a*besselj(1,k*a)/k", "a, k: positive"),
    ("integrate((1-r^2)*r*besselj(0,u*r),(r,0,1)) = 2*besselj(2,u)/u^2", "u: positive"),
    ("integrate(besselj(1,t),(t,0,x)) = 1-besselj(0,x)", "x: real"),
    ("integrate(besselj(1,t)^2/t,(t,0,x)) = (1-besselj(0,x)^2-besselj(1,x)^2)/2", "x: positive"),
    ("integrate(exp(-a*x)*besselj(0,b*x),(x,0,oo)) = 1/sqrt(a^2+b^2)", "a, b: positive"),
    ("integrate((1-abs(x))*cos(k*x),(x,-1,1)) = sinc(k/2)^2", "k: real"),
    ("integrate(exp(-x^2/(2*s^2)),(x,-oo,oo)) = s*sqrt(2*pi)", "s: positive"),
    ("integrate(exp(-pi*x^2)*exp(-2*pi*I*x*f),(x,-oo,oo)) = exp(-pi*f^2)", "f: real"),
    ("integrate(x^(2*n)*exp(-x^2),(x,-oo,oo)) = gamma(n+1/2)", "n: natural"),
    ("integrate(exp(-t^2),(t,x,oo)) = sqrt(pi)/2*erfc(x)", "x: real"),
    ("integrate(x*exp(-x^2/2),(x,0,r)) = 1-exp(-r^2/2)", "r: positive"),
    ("integrate(1/x,(x,a,b)) = log(b/a)", "a, b: positive"),
    ("integrate(1/(1+t^2),(t,0,x)) = atan(x)", "x: real"),
    ("integrate(1/sqrt(x*(1-x)),(x,0,1)) = pi", ""),
    ("integrate(sqrt(x)*exp(-x),(x,0,oo)) = sqrt(pi)/2", ""),
    ("integrate(1/x^p,(x,1,oo)) = 1/(p-1)", "p: (1, oo)"),
    ("integrate((1-x^2)^n,(x,-1,1)) = 2^(2*n+1)*factorial(n)^2/factorial(2*n+1)", "n: natural"),
    ("integrate(x^2*cos(n*x),(x,-pi,pi)) = 4*pi*(-1)^n/n^2", "n: natural"),
    ("integrate(x*exp(x)*sin(x),(x,0,pi)) = ((pi-1)*exp(pi)-1)/2", ""),
    ("integrate(1/(1+exp(x)),(x,0,oo)) = log(2)", ""),
    ("integrate(x/sinh(x),(x,0,oo)) = pi^2/4", ""),
    ("integrate(x/(exp(x)+1),(x,0,oo)) = pi^2/12", ""),
    ("integrate(1/cos(x),(x,0,pi/4)) = log(1+sqrt(2))", ""),
    ("integrate(sqrt(1+x^2),(x,0,1)) = (sqrt(2)+asinh(1))/2", ""),
    ("integrate(sin(t)/sqrt(r^2+a^2-2*a*r*cos(t)),(t,0,pi)) = 2/r", "a: (0, 1); r: (1, oo)"),
    ("integrate(legendre(n,x)*legendre(m,x),(x,-1,1)) = 0", "n: integer [0, 3]; m: integer [4, oo)"),
    ("integrate(assoc_legendre(n,1,cos(t))^2*sin(t),(t,0,pi)) = 2*n*(n+1)/(2*n+1)", "n: natural"),
    ("integrate(x*legendre(n,x)*legendre(n+1,x),(x,-1,1)) = 2*(n+1)/((2*n+1)*(2*n+3))", "n: natural"),
    ("integrate(legendre(n,x)*exp(I*k*x),(x,-1,1)) = 2*I^n*jn(n,k)", "n: natural; k: real"),
    ("integrate(sin(n*x/2)^2/sin(x/2)^2,(x,0,2*pi)) = 2*pi*n", "n: natural"),
    ("integrate(abs(summation(exp(I*k*x),(k,0,4)))^2,(x,-pi,pi)) = 10*pi", ""),
    ("60*integrate(cos(pi/2*cos(t))^2/sin(t),(t,0,pi)) ~ 73.13", ""),
    ("diff(integrate(exp(-t^2),(t,0,x)),x) = exp(-x^2)", "x: real"),
    ("diff(integrate(exp(sin(t)),(t,0,x)),x) = exp(sin(x))", "x: real"),
    ("integrate(exp(sin(t)),(t,0,2*pi)) = 2*pi*besseli(0,1)", ""),
    ("integrate(sin(t)/t,(t,0,x)) > 0", "x: positive"),
    ("limit(integrate(exp(-t),(t,0,x)),x,oo) = 1", ""),
    ("integrate(log(1-2*a*cos(x)+a^2),(x,0,pi)) = 0", "a: (-1, 1)"),
    ("integrate(asin(x),(x,0,1)) = pi/2-1", ""),
    ("integrate(erfc(x),(x,0,oo)) = 1/sqrt(pi)", ""),
    ("integrate(1/(x^2+x+1),(x,-oo,oo)) = 2*pi/sqrt(3)", ""),
    ("integrate(1/(1+x^6),(x,-oo,oo)) = 2*pi/3", ""),
    ("integrate(1/(1+x^n),(x,0,oo)) = pi/(n*sin(pi/n))", "n: (1, oo)"),
]
FALSE = [
    ("integrate(sin(x)*sin(x/2)*sin(x/3)*sin(0.1666667*x)/x^4,(x,0,oo)) = 0.1666667*pi/12", ""),
    ("integrate((1-cos(t))/t,(t,0,x)) = EulerGamma+log(x)+Ci(x)", "x: positive"),
    ("integrate(1/(1+a*cos(x)),(x,0,2*pi)) = 0", "a: (0, 1)"),
    ("integrate(exp(exp(I*x)),(x,0,2*pi)) = 0", ""),
    ("integrate(abs(sin(x)*cos(x)),(x,0,2*pi)) = 1", ""),
    ("integrate(legendre(n-1,x),(x,-1,1)) = 0", "n: natural"),
    ("integrate(cos(n*x),(x,0,pi)) = 0", "n: integer"),
    ("integrate(sin(n*x)*sin(m*x),(x,0,pi)) = 0", "n, m: natural"),
    ("integrate(sin(a*x)/x,(x,0,oo)) = pi/2", "a: nonnegative"),
    ("integrate(cos(a*x)/(x^2+1),(x,-oo,oo)) = pi*exp(-a)", "a: real"),
    ("integrate(exp(-x^2),(x,0,1)) ~ 0.7469", ""),
    ("integrate(sinc(x)*sinc(x/3)*sinc(x/5)*sinc(x/7)*sinc(x/9)*sinc(x/11)*sinc(x/13)*sinc(x/15),(x,0,oo)) = pi/2", ""),
]
DIVERGENT_SOMEWHERE = [
    ("integrate(1/x,(x,-1,1)) = 0", ""),
    ("integrate(1/x^2,(x,-1,1)) = -2", ""),
    ("integrate(tan(x),(x,0,pi)) = 0", ""),
    ("integrate(x/(1+x^2),(x,-oo,oo)) = 0", ""),
    ("integrate(sin(x),(x,0,oo)) = 1", ""),
    ("integrate(1/x,(x,0,1)) = integrate(1/x,(x,0,1))", ""),
    ("integrate(x^a,(x,0,1)) = 1/(a+1)", "a: real"),
    ("integrate(exp(-a*x),(x,0,oo)) = 1/a", "a: real"),
    ("integrate(1/(x-a)^2,(x,0,1)) = 1/(a*(a-1))", "a: real"),
    ("integrate(1/cos(x)^2,(x,0,pi)) = 0", ""),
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
        ("integrate(sin(a*x)/x,(x,0,oo))", "a: nonnegative"),
        ("integrate(x^a,(x,0,1))", "a: [-1, 0]"),
        ("integrate(1/(1+a*cos(x)),(x,0,2*pi))", "a: [0, 1]"),
        ("integrate(exp(I*x)/(3+2*cos(x)),(x,2*I,2*I+2*pi))", ""),
    ],
)
def test_a_formula_with_an_exception_is_no_closed_form(text, where):
    node = expand(parse_expression(text))
    assert resolve(node, Calculus(parse_domain(filter(None, where.split("; "))))) is node


@pytest.mark.parametrize(
    "statement", ["integrate(sin(x)/a,(x,0,2*pi)) = 0", "integrate(exp(-x^2/a^2),(x,-oo,oo)) = abs(a)*sqrt(pi)"]
)
def test_a_pole_of_the_body_is_named(statement):
    found = decision(statement, "a: real")
    assert (found.verdict, found.poles) == (Verdict.PROVED, ("a = 0",))


def test_a_cited_result_is_named():
    found = decision("integrate(legendre(n,x)^2,(x,-1,1)) = 2/(2*n+1)", "n: natural")
    assert "the orthogonality of the Legendre functions" in found.rests_on
