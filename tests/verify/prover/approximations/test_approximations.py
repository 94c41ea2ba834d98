"""Approximations, roots and extrema, with mpmath and numpy as the referees."""

from fractions import Fraction
from random import Random

import mpmath
import numpy as np
import pytest
import sympy as sp

from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_expression
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose

X = sp.Symbol("x")
SMOOTH = "sin(@); exp(@); sqrt(1 + @); log(1 + @); atan(@); cos(@); 1/(2 - @); sinh(@)".split("; ")
LOSSY = "sqrt(mu*eps*omega^2 - I*mu*sigma*omega)", "mu, eps, omega, sigma: positive"


def decided(statement, where=""):
    return decide(pose(statement, filter(None, where.split("; "))))


def random_function(random):
    first, second = random.sample(SMOOTH, 2)
    return f"{first.replace('@', f'x/{random.randint(2, 3)}')} + {random.randint(1, 3)}*{second.replace('@', 'x^2')}"


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        (f"{LOSSY[0]} ~ (1 - I)*sqrt(omega*mu*sigma/2) when sigma >> eps*omega", LOSSY[1]),
        ("hankel1(0, x) = sqrt(2/(pi*x))*exp(I*(x - pi/4))*(1 + O(1/x)) as x -> oo", "x: positive"),
        ("acosh(D/(2*a)) ~ log(D/a) when D >> a", "a, D: positive; D > 2*a"),
        ("w/w0 - w0/w ~ 2*(w - w0)/w0 when abs(w - w0) << w0", "w, w0: positive"),
        ("abs(b - a) ~ b - a as b -> a", "a, b: positive; b > a"),
        ("mie_qsca(m, x) ~ 8/3*x^4*abs((m^2 - 1)/(m^2 + 2))^2 as x -> 0", "m: (1, oo); x: positive"),
        ("sqrt(a^2 + b^2) ~ a + b^2/(2*a) within 0.01%", "a, b: positive; b < a/10"),
        ("60*log(b/a) = rounded(138)*log10(b/a)", "a, b: positive; a < b"),
        ("60*log(u) = rounded(138)*log10(u) = 30*log(u^2)", "u: positive"),
        ("sin(a) ~ a when abs(sin(a)) << 1", "a: [-1, 2]"),
        ("root(x^2 - a, (x, 0, a + 1)) = sqrt(a)", "a: positive"),
        ("root(sin(x), (x, 0, 1)) = 0", ""),
        ("maximum(x*exp(-x), (x, 0, oo)) = 1/E", ""),
        ("maximum(a*sin(x), (x, 0, 1)) < a", "a: positive"),
        ("1/minimum(abs(1 + g*exp(I*t)), (t, 0, 2*pi)) = 1/(1 - g)", "g: (0, 1)"),
    ],
)
def test_proved(statement, where):
    assert decided(statement, where).verdict == "proved"


@pytest.mark.parametrize(
    ("statement", "where", "says"),
    [
        ("sin(x) = x - x^3/3 + O(x^5) as x -> 0", "", "The term -x^3/3 should be -1/6*x^3."),
        ("feed_resistance(l, 120*pi) ~ 20*pi^2*l^2 as l -> 0", "l: (0, 1/4)", "tends to 4, not to 1"),
        ("abs(x) ~ x as x -> 0", "x: real", "As x -> 0-, the left side over the right tends to -1"),
        ("sqrt((a - 37)^2 + x) = abs(a - 37) + O(x) as x -> 0", "a: real; x: positive", "goes as x^(1/2)"),
        ("besselj(0, x) ~ sqrt(2/(pi*x)) as x -> oo", "x: positive", "no limit that is 1"),
        ("20*log10(exp(a)) = rounded(8.685)*a", "a: real", "must be 8.6858896"),
        ("120*acosh(u) = rounded(276)*log10(2*u)", "u: [10, 100]", "no other will do"),
    ],
)
def test_a_refuted_one_says_how_it_misses(statement, where, says):
    decision = decided(statement, where)
    assert decision.verdict == "refuted"
    assert says in decision.detail


def test_a_condition_that_holds_for_one_symbol_only_says_for_which():
    decision = decided("a + b*sin(a)/a ~ b when a << b", "a, b: positive")
    assert decision.verdict == "undecided"
    assert decision.detail.startswith("It holds as a -> 0; it fails as b -> oo.")


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("root(sin(x), (x, -1, 7)) = 0", ""),
        ("root(tan(x), (x, 1, 2)) ~ 1.571", ""),
        ("root(x*(x - a), (x, -1, 1)) = 0", "a: (-9, 9)"),
        ("maximum(x - floor(x), (x, 0, 3/2)) <= 1", ""),
        ("maximum(-1/x^2, (x, -1, 1)) = -1", ""),
        ("1 + exp(-z) ~ 1 when abs(z) >> 1", "z: complex"),
        ("x ~ 2*x as x -> oo", "x, a: positive; x < a"),
        ("abs(x) ~ x as x -> 0", "x, a: real; x*a^2 + x^2 > 0"),  # at a = 0, x may be negative
        ("abs(x) ~ x as x -> 0", "x: real; a: positive; x*(besselj(0, a) + 0.40275) > 0"),  # and here near a = 3.83
        ("sin(a) ~ a when abs(sin(a)) << 1", "a: (0, 4)"),  # it fails as a -> pi
        ("1 + a ~ 1 when 1/a + tan(a)^2 >> 1", "a: (0, 3)"),  # it fails as a -> pi/2
        ("2.1*x = rounded(2)*x = 2.2*x", "x: positive"),
    ],
)
def test_what_is_false_somewhere_or_has_no_meaning_is_not_proved(statement, where):
    assert decided(statement, where).verdict != "proved"


def test_a_variable_must_be_able_to_reach_its_limit():
    with pytest.raises(InputError, match="x cannot tend to oo"):
        decided("x ~ x + 1 as x -> oo", "x: (0, 1)")


@pytest.mark.parametrize("seed", range(8))
def test_an_order_is_proved_just_if_the_quotient_stays_bounded(seed):
    random = Random(seed)
    text, order = random_function(random), random.randint(2, 4)
    function = sp.lambdify(X, sp.sympify(text), "mpmath")
    with mpmath.workdps(120):
        terms = [Fraction(float(c)).limit_denominator(10**5) for c in mpmath.taylor(function, 0, order - 1)]
        wrong = [c + (k == order - 1) for k, c in enumerate(terms)]
        for coefficients, power in ((terms, order), (wrong, order), (terms, order + 1)):
            x = mpmath.mpf(10) ** -15
            rest = function(x) - sum(x**k * c.numerator / c.denominator for k, c in enumerate(coefficients))
            series = " + ".join(f"({c})*x^{k}" for k, c in enumerate(coefficients))
            verdict = decided(f"{text} = {series} + O(x^{power}) as x -> 0", "x: (0, 1)").verdict
            assert verdict == ("proved" if abs(rest / x**power) < 1e5 else "refuted"), (text, series, power)


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_error_is_that_on_a_fine_grid(seed):
    text, x = random_function(Random(seed)), np.linspace(0.25, 1, 20001)
    exact = 5 + sp.lambdify(X, sp.sympify(text))(x)
    slope, start = np.round(np.polyfit(x, exact, 1), 2)
    worst = np.max(abs((start + slope * x) / exact - 1))
    for factor, verdict in ((1.02, "proved"), (0.98, "refuted")):
        decision = decided(f"5 + {text} ~ {start} + ({slope})*x within {factor * worst:.4e}", "x: [1/4, 1]")
        assert decision.verdict == verdict
        assert decision.worst.relative == pytest.approx(worst, rel=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_a_rounded_constant_has_just_its_own_digits(seed):
    random = Random(seed)
    base, places = random.randint(3, 90), random.randint(1, 4)
    for step, verdict in ((0, "proved"), (1, "refuted")):
        digits = f"{round(20 / np.log(base), places) + step / 10**places:.{places}f}"
        assert decided(f"20*log(x, {base}) = rounded({digits})*log(x)", "x: positive").verdict == verdict


@pytest.mark.parametrize("seed", range(10))
def test_roots_and_extrema_are_those_on_a_fine_grid(seed):
    random = Random(seed)
    text, x = f"{random_function(random)} - sin({random.randint(1, 9)}*x) - 3/2", np.linspace(0, 1, 200001)
    values = sp.lambdify(X, sp.sympify(text))(x)
    top, bottom, zero = (
        ball_at(parse_expression(f"{op}({text}, (x, 0, 1))"), {}, 64) for op in ("maximum", "minimum", "root")
    )
    assert abs(top - values.max()) < 1e-8
    assert abs(bottom - values.min()) < 1e-8
    (crossings,) = np.nonzero(np.diff(np.sign(values)))
    assert abs(zero - x[crossings[0]]) < 1e-4 if len(crossings) == 1 else not zero.is_finite()
