from random import Random

import pytest

from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.calculus.limits import closed_form
from emproof.verify.language.tree import infinite_sign, wrap
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose


def limit_and_goal(limit, value, *where):
    (goal,) = pose(f"limit({limit}) = {value}", where).goals()
    found = closed_form(goal.left, goal.algebra)
    return found and found[0], goal


@pytest.mark.parametrize(
    ("limit", "value", "where"),
    [
        ("abs(x)/x, x, 0", "1", ["x: positive"]),
        ("abs(x)/x, x, 0, '-'", "-1", ["x: positive"]),
        ("floor(x), x, 1", "0", ["x: (0, 1)"]),
        ("sin(pi*n), n, oo", "0", ["n: natural"]),
        ("hermite(3, x)/x^3, x, oo", "8", []),
        ("(x + 1)*digamma(x), x, -1", "-1", []),
        ("x^(1/4)*exp(2/3*x^(3/2))*airyai(x), x, oo", "1/(2*sqrt(pi))", []),
        ("x^(1 - a)*exp(x)*uppergamma(a, x), x, oo", "1", ["a: real"]),
        ("sin(z)/z, z, 0", "1", ["z: complex"]),
        ("log(-1 - I*x), x, 0, '+'", "-I*pi", []),
        ("(tan(sin(x)) - sin(tan(x)))/x^7, x, 0", "1/30", []),
        ("near_field_e(l, rho, 0), rho, 0, '+'", "abs(cos(2*pi*l))/(2*sin(pi*l)^2)", ["l: (0, 1)"]),
        ("sqrt((u^2 - cos(t)^2)/(u + 1)), u, 1, '+'", "sin(t)/sqrt(2)", ["t: [0, pi]"]),
    ],
)
def test_finds(limit, value, where):
    found, goal = limit_and_goal(limit, value, *where)
    assert goal.algebra.is_zero(found - goal.right)


@pytest.mark.parametrize(
    ("limit", "sign"), [("x*(2 + sin(x)), x, oo", 1), ("log(x), x, 0, '+'", -1), ("Ei(x), x, oo", 1)]
)
def test_finds_an_infinite_one(limit, sign):
    assert infinite_sign(limit_and_goal(limit, 0)[0]) == sign


@pytest.mark.parametrize(
    ("limit", "where"),
    [
        ("1/x, x, 0", []),
        ("sin(pi*x), x, oo", []),
        ("x*(1 + sin(x)), x, oo", []),
        ("sin(x)/sin(x), x, oo", []),
        ("tan(x)/x, x, oo", []),
        ("(-1)^n, n, oo", ["n: natural"]),
        ("n, n, 1", ["n: natural"]),
        ("atan2(I*x, 1), x, 0", []),
        ("conjugate(z)/z, z, 0", ["z: complex"]),
        ("exp(-1/z^2), z, 0", ["z: complex"]),
        ("sqrt(-1 + I*x), x, 0", []),
        ("exp(-1/(z - a)^2), z, a", ["a: complex"]),
        ("re(z - I*a)/(z - I*a), z, I*a", ["a: positive"]),
        ("exp(-a*x), x, oo", ["a: nonnegative"]),
        ("exp(-b*x)/(exp(-a*x) + exp(-b*x)), x, oo", ["a, b: positive"]),
    ],
)
def test_gives_no_one_value_where_there_is_none(limit, where):
    assert limit_and_goal(limit, 0, *where)[0] is None


@pytest.mark.parametrize(
    ("limit", "at"),
    [("x/(a + x), x, 0", 0), ("sin((a - 37)*x)/((a - 37)*x + 1), x, oo", 37), ("binomial(x, a)/x^a, x, oo", -1)],
)
def test_claims_no_value_where_the_expansion_divides_by_zero(limit, at):
    found, _ = limit_and_goal(limit, 0, "a: real")
    assert ball_at(found, {"a": wrap(5)}, 64).is_finite()
    assert not ball_at(found, {"a": wrap(at)}, 64).is_finite()


EXPANSIONS_AT_INFINITY = [
    "x^3*(Si(x) - pi/2 + cos(x)/x + sin(x)/x^2) - 2*cos(x) + 1",
    "x^3*(Ci(x) - sin(x)/x + cos(x)/x^2) + 2*sin(x) + 1",
    "x^2*(x*exp(-x)*Ei(x) - 1 - 1/x)",
    "x^2*(x*exp(x)*Ei(-x) + 1 - 1/x)",
    "x^2*(sqrt(pi)*x*exp(x^2)*erfc(x) - 1)",
    "x*(sqrt(pi*x/2)*besselj(1/3, x) - cos(x - 5*pi/12)) - 5/72*sin(x - 5*pi/12) + 1",
    "x*(sqrt(pi*x/2)*exp(I*x - 5*pi*I/4)*hankel2(2, x) - 1)",
    "x*(sqrt(2*pi*x)*exp(-x)*besseli(2, x) - 1)",
    "x*(sqrt(2*x/pi)*exp(x)*besselk(2, x) - 1)",
    "x^3*(log(gamma(x)) - (x - 1/2)*log(x) + x - log(2*pi)/2 - 1/(12*x))",
    "x^2*(bessely(2, 1/x) + 4*x^2/pi + 1/pi) + log(2*x)/(4*pi)",
    "x*(besselk(1, 1/x) - x) + log(x)/2",
    "x*(gamma(1/x - 2) - x/2 - 3/4 + EulerGamma/2)",
    "x*(elliptic_k(1 - 1/x) - log(16*x)/2) - log(x)/8",
    "x*(elliptic_e(1 - 1/x) - 1) - log(x)/4",
    "x*(elliptic_e(1/x) - pi/2)",
    "x*(x*assoc_legendre(5, 2, 1/x - 1) + 210)",
    "Ei(-1/x + I/x^2) + log(x)",
]


@pytest.mark.parametrize("body", EXPANSIONS_AT_INFINITY)
def test_the_cited_expansions_agree_with_balls(body):
    found, goal = limit_and_goal(f"{body}, x, oo", 0)
    far_out = ball_at(goal.left.args[0], {"x": wrap(10**9)}, 1024)
    assert abs(far_out - ball_at(found, {}, 64)) < 1e-5
    assert closed_form(goal.left, goal.algebra)[1]


HIDING = (
    "sinc(U)|atan(U)|erf(U)|tanh(U)|Si(U)|fresnelc(U)|acot(U)|besselj(0, U)|jn(1, U)|exp(-U^2)|1/(1 + U^2)|"
    "x*sinc(U)/(x + 1)|binomial(x, P)/x^P|rf(x, P)/x^P|abs(U)/(1 + abs(U))|U*coth(U + I)/x|uppergamma(2, U^2)|sign(U)|"
    "hyper([P], [2], 1/x)"
).split("|")


@pytest.mark.parametrize("seed", range(60))
def test_a_limit_holds_at_the_parameter_that_stops_its_variable(seed):
    """At a = 37 the operand stands still. No search for a witness runs here."""
    random = Random(seed)
    parts = random.sample(HIDING, random.choice((1, 2)))
    alone = [part for part in parts if "P" in part]  # their series take seconds to multiply by another
    body = random.choice("+*").join(f"({part})" for part in alone[:1] or parts)
    body = body.replace("U", "(P*x)").replace("P", random.choice(("(a - 37)", "((a - 37)^2)", "(36 - a)")))
    found, goal = limit_and_goal(f"{body}, x, oo", 0, f"a: {random.choice(('real', 'natural', '[37, 38]'))}")
    if found is not None and not infinite_sign(found):
        claimed = ball_at(found, {"a": wrap(37)}, 200)
        assert not abs(claimed - ball_at(goal.left.args[0], {"a": wrap(37), "x": wrap(10**30)}, 600)) > 1e-6, body


@pytest.mark.parametrize(
    "statement",
    [
        "limit(summation(1/k, (k, 1, n)) - log(n), n, oo) = EulerGamma",
        "limit(integrate(cos(p)/sqrt(1 + a^2 - 2*a*cos(p)), (p, 0, 2*pi))/a, a, 0) = pi",
    ],
)
def test_limits_of_a_harmonic_sum_and_of_an_integral(statement):
    assert decide(pose(statement, [], {}))
