"""Formulas as handbooks give them, and near misses that fail at one odd point. Their truth is model-labelled."""

import re

import pytest

from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.forms.splitting import as_quotients
from emproof.verify.calculus.resolve import resolve
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.language.domain import COMPLEX
from emproof.verify.prover.decide import decide
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.methods.exact import identity, principal_values, signs
from emproof.verify.prover.methods.inequalities import modulus_bounds
from emproof.verify.prover.question import pose
from emproof.verify.prover.subgoals import Method, Prover
from emproof.verify.verdict import Verdict

TRUE = [
    # Limits on a cut
    ("limit(besselj(x, z), x, 1) = besselj(1, z)", "z: real"),
    ("limit(bessely(x, z), x, 0) = bessely(0, z)", "z: negative"),
    # Bounds on a modulus
    ("abs(besselj(0, z)*besselj(1, z)) <= exp(2*abs(im(z)))", ""),
    ("abs(besseli(n, z)) <= exp(abs(re(z)))*abs(z/2)^n/gamma(n + 1)", "n: nonnegative"),
    ("abs(sin(z) + 2*cos(z)) <= 3*cosh(im(z))", ""),
    ("abs(cos(z)) >= sinh(abs(im(z)))", ""),
    ("abs(gamma(x + I*y)/x) <= abs(gamma(x)/x)", "x, y: real"),
    # Principal values
    ("re(sqrt(I*w*m*(s + I*w*e))) = w*sqrt(m*e/2*(sqrt(1 + (s/(w*e))^2) - 1))", "w, m, s, e: positive"),
    ("-im(sqrt(e*(1 - I*t))) = sqrt(e/2*(sqrt(1 + t^2) - 1))", "e, t: positive"),
    ("arg(z^a) = a*arg(z)", "a: (0, 1]"),
    # Elliptic integrals
    ("elliptic_k(-3) = elliptic_k(3/4)/2", ""),
    ("elliptic_k(exp(I*pi/3)) = exp(I*pi/12)*3^(1/4)*gamma(1/3)^3/(2^(7/3)*pi)", ""),
    ("2*elliptic_e(1/2)*elliptic_k(1/2) - elliptic_k(1/2)^2 = pi/2", ""),
    ("integrate(sqrt(4 - m*cos(x)^2), (x, 0, pi/2)) = 2*elliptic_e(m/4)", "m: real"),
    # Series
    ("summation(sinc(a*n)^2, (n, -oo, oo)) = pi/a", "a: (0, pi]"),
    ("summation(1/(n^2*binomial(2*n, n)), (n, 1, oo)) = pi^2/18", ""),
    ("summation(factorial(2*n)/(factorial(n)*factorial(n + 1)*8^n), (n, 0, oo)) = 4 - 2*sqrt(2)", ""),
    ("summation(n^(n - 1)*z^n/factorial(n), (n, 1, oo)) = -LambertW(-z)", "z: (-1/3, 1/3)"),
]
# Each is tried by the one method that it tempts.
TEMPTING = [
    (modulus_bounds, "abs(besselj(n, x)) <= 1", "n: [-1/1000, 2]; x: positive"),
    (modulus_bounds, "abs(besselj(n, x)) < 1", "n: nonnegative; x: real"),
    (modulus_bounds, "abs(gamma(x + I*y)) >= gamma(x)/sqrt(cosh(pi*y))", "x: [0.49, 2]; y: real"),
    (modulus_bounds, "abs(sin(z) + sin(w)) >= sinh(abs(im(z))) + sinh(abs(im(w)))", ""),
    (modulus_bounds, "-abs(sin(z)) >= sinh(abs(im(z)))", ""),
    (principal_values, "arg(z^a) = a*arg(z)", "a: [-1, -1/2]"),
    (principal_values, "log(z^a) = a*log(z)", "a: [1, 1.001]"),
    (principal_values, "abs(z^a) = abs(z)^a", ""),
    (principal_values, "im(sqrt(x + I*y)) = -sqrt((sqrt(x^2 + y^2) - x)/2)", "x: real; y: nonpositive"),
    (identity, "x^a/x^b = 1", "x: positive; a, b: [0, 1]"),
    (identity, "sign(abs(x)^a) = 1", "x: real; a: nonnegative"),
    (identity, "x^a*y^a = (x*y)^a", "x, y: real; a: positive"),
]
WITHOUT_CLOSED_FORM = [
    ("summation(sinc(a*n), (n, -oo, oo))", "a: (0, 2*pi]"),
    ("summation(sinc(a*n)^2, (n, 0, oo))", "a: [0, 1]"),
    ("summation(sinc(n + a)*(-1)^n, (n, 0, oo))", "a: [-2, 0]"),
    ("summation(binomial(2*n, n)*(-1)^n, (n, 0, oo))", ""),
    ("summation((-4)^n/binomial(2*n, n), (n, 0, oo))", ""),
    ("summation(binomial(2*n, n)^2/16^n, (n, 0, oo))", ""),
    ("summation(n^(n - 1)*z^n/factorial(n), (n, 1, oo))", "z: [0, 0.3679]"),
    ("integrate(exp(-a*x^2)*sin(b*x)/x, (x, 0, oo))", "a: nonnegative; b: real"),
    ("limit(besselj(x, z), x, 0, '+')", "z: real"),
    ("limit(log(-1 + I*x), x, 0)", ""),
    ("limit(atan2(x, -1), x, 0)", ""),
]


def assumptions(where):
    return list(filter(None, where.split("; ")))


@pytest.mark.parametrize(("statement", "where"), TRUE)
def test_proved(statement, where):
    assert decide(pose(statement, assumptions(where))).verdict is Verdict.PROVED


@pytest.mark.parametrize(("method", "statement", "where"), TEMPTING)
def test_a_method_proves_nothing_false(method, statement, where, without_witnesses):
    left, relation, right = re.split(" (=|<=?|>=) ", statement)
    sides = [expand(parse_expression(side)) for side in (left, right)]
    domain = dict.fromkeys(sides[0].symbols | sides[1].symbols, COMPLEX) | parse_domain(assumptions(where))
    goal = Goal(relation.replace("<", ">"), *sides[:: -1 if "<" in relation else 1], domain)
    assert method.attempt(goal, Prover.for_one_goal([Method(identity), Method(signs)])) is None


@pytest.mark.parametrize(("text", "where"), WITHOUT_CLOSED_FORM)
def test_a_formula_with_an_exception_is_no_closed_form(text, where):
    node = expand(parse_expression(text))
    assert resolve(node, Calculus(parse_domain(assumptions(where)))) is node


@pytest.mark.parametrize(("span", "expected"), [("positive", "sin(x)/x"), ("nonnegative", "sinc(x)")])
def test_sinc_becomes_a_quotient_only_off_zero(span, expected):
    algebra = Calculus(parse_domain([f"x: {span}"]))
    assert as_quotients(parse_expression("sinc(x)"), "x", algebra) is parse_expression(expected)
