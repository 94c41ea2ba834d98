"""Statements under hypotheses, with exact arithmetic on a grid as the referee."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.functions.reading import parse_expression
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.parser import read_statement
from emproof.verify.language.tree import substitute, wrap
from emproof.verify.prover import witness
from emproof.verify.prover.decide import decide
from emproof.verify.prover.hypotheses.conditions import conditions_of
from emproof.verify.prover.hypotheses.feasibility import leaves, sample_points
from emproof.verify.prover.hypotheses.regions import Region
from emproof.verify.prover.question import pose

SNELL = "n1, n2: positive; a, b: (0, pi/2); n1*sin(a) = n2*sin(b)"
TRUE = [
    ("a < c", "a < b; b < c"),
    ("abs(m) <= l", "l, m: integer; -l <= m <= l"),
    ("x*y <= 1/2", "x, y: real; x^2 + y^2 = 1"),
    ("n2*cos(a) = n1*cos(b)", f"{SNELL}; tan(a) = n2/n1"),
    ("re((1 + G)/(1 - G)) > 0", "abs(G) < 1"),
    ("abs((Z - R)/(Z + R)) <= 1", "Z: complex; R: positive; re(Z) >= 0"),
    ("sin(k*(l - abs(z))) > 0", "k, l: positive; z: (-l, l); k*l < pi"),
    ("integrate(sin(m*x)*sin(n*x), (x, 0, pi)) = 0", "m, n: natural; m != n"),
    ("summation((r/R)^n, (n, 0, oo)) = R/(R - r)", "r, R: positive; r < R"),
    ("cos(k*a)^2 = 1", "k, a: positive; A*sin(k*a) = 0; A != 0"),
    ("besselj(2, x) = 2*besselj(1, x)/x", "x: positive; besselj(0, x) = 0"),
    ("limit(abs(x)/x, x, 0) = 1", "x > 0"),
    ("im(w) = 0", "z, w: complex; z + w > w"),
    ("b = 0", "a, b: real; a != 0; limit(sinc(a*t), t, oo) = b"),
    ("a*b = 0", "a, b: real; limit(sinc(a*t), t, oo) = b"),
    ("x > 0", "x: real; diff(abs(x), x) > 0"),
]
FALSE = [
    ("a^2 > b^2", "a > b"),
    ("x*y < 1/2", "x, y: real; x^2 + y^2 = 1"),
    ("cos(b)^2 = 1 - n1/n2*sin(a)^2", SNELL),
    ("re((1 + G)/(1 - G)) > 0", "abs(G) <= 1"),
    ("sin(k*a) = 0", "k, a: positive; A*sin(k*a) = 0"),
    ("n != 37", "n, m: natural; n = 2*m + 1"),
]
TERMS = "a b c a b c a*b a^2 b*c a/b abs(a) 1 2 0 -a -c 2*b a+c a-b b+1".split()
SPANS = ["real", "real", "positive", "nonnegative", "integer", "natural", "[-1, 2]", "(0, 1]"]
GRID = [wrap(Fraction(text)) for text in "-3 -1 -1/2 0 1/2 1 2 4".split()]


def decided(statement, where):
    return decide(pose(statement, where.split("; ")))


@pytest.mark.parametrize(("statement", "where"), TRUE)
def test_proved(statement, where):
    assert decided(statement, where).verdict == "proved"


@pytest.mark.parametrize(("statement", "where"), FALSE)
def test_a_witness_meets_the_hypotheses(statement, where):
    decision = decided(statement, where)
    assert decision.verdict == "refuted"
    point = witness.read_point(decision.witness)
    for condition in conditions_of(pose(statement, where.split("; ")))[0]:
        value = ball_at(condition.expr, point, 256)
        assert value.contains(0) if condition.relation == "=" else not value.real < 0


@pytest.mark.parametrize(
    "where", ["a < b; b < a", "a: real; y^2 < 0", f"{SNELL}; n1*sin(a) > n2", "a: real; sin(y) = 2; y: real"]
)
@pytest.mark.parametrize("statement", ["a = 7", "a = a"])
def test_contradictory_hypotheses_prove_nothing(statement, where):
    assert decided(statement, where).verdict == "undecided"


def test_the_exceptions_are_in_the_users_symbols_and_meet_the_hypotheses():
    statement = "(a^2 - b^2)/(a - b) = a + b"
    assert decided(statement, "a, b: positive; a >= b").poles == ("a - b = 0",)
    assert decided(statement, "a, b: positive; a > b").poles == decided(statement, "a != b").poles == ()


def test_a_split_of_a_symbol_leaves_a_limit_in_its_name_alone():
    assert decided("limit(abs(x)/x, x, 0) = sign(x)", "x: real; x != 0").verdict != "proved"


@pytest.mark.parametrize(
    ("statement", "hypothesis"),
    [
        ("b = 0", "limit(sinc(a*t), t, oo) = b"),
        ("b = 0", "limit(t^2/(a^2 + t^2), t, 0) = b"),
        ("a^2*b > -abs(a*b)", "diff(abs(a*b), b) > -1"),
    ],
)
def test_a_hypothesis_may_hold_at_a_pole_of_its_rewriting(statement, hypothesis):
    assert decided(statement, f"a, b: real; {hypothesis}").verdict != "proved"  # each is false at a = 0


def test_no_witness_lies_where_a_hypothesis_is_undefined_as_written():
    assert decided("x != 0", "x: real; diff(x + 0*log(x), x) = 1").verdict != "refuted"


def test_a_proof_cites_the_closed_form_of_a_hypothesis():
    decision = decided("y = exp(x)", "x, y: real; y = summation(x^k/factorial(k), (k, 0, oo))")
    assert decision.rests_on == ("the power series of the elementary functions",)


def test_samples_solve_an_equation():
    for point in sample_points(pose("a = b", SNELL.split("; ")), 3):
        assert ball_at(parse_expression("n1*sin(a) - n2*sin(b)"), point, 128).contains(0)


def truth(text, point):
    """None where it is undefined."""
    statement = read_statement(text.replace("abs(a)", "(-a)" if point["a"].rational < 0 else "a"), VOCABULARY)
    left, right = (substitute(side, point).rational for side in (statement.left, statement.right))
    if left is None or right is None:
        return None
    return {"=": left == right, "!=": left != right, "<": left < right, "<=": left <= right}[statement.relation]


def random_relation(random):
    left, right, extra = random.sample(TERMS, 3)
    return f"{left} {random.choice(['=', '!=', '<', '<', '<=', '<='])} {right} + ({random.choice([extra, 0])})"


def random_setting(random):
    hypotheses = [random_relation(random) for _ in range(random.randint(1, 3))]
    where = [*(f"{name}: {random.choice(SPANS)}" for name in "abc"), *hypotheses]
    (whole,) = pose("a + b + c = 0", where[:3]).goals()
    inside = [[x for x in GRID if witness.contains_value(whole.domain[name], x)] for name in "abc"]
    grid = (dict(zip("abc", values, strict=True)) for values in product(*inside))
    return where, hypotheses, [point for point in grid if all(truth(text, point) for text in hypotheses)]


@pytest.mark.parametrize("seed", range(5, 25))
def test_a_verdict_agrees_with_a_grid(seed):
    random = Random(seed)
    where, hypotheses, feasible = random_setting(random)
    guesses = [random_relation(random) for _ in range(30)]
    failures = {text: sum(truth(text, point) is False for point in feasible[:60]) for text in guesses}
    for text in (min(guesses, key=failures.get), min(guesses, key=lambda each: failures[each] or 99)):
        decision = decide(pose(text, where))
        if decision.verdict == "proved":
            assert all(truth(text, point) is not False for point in feasible), (text, where)
        elif decision.verdict == "refuted":
            point = dict.fromkeys("abc", wrap(1)) | witness.read_point(decision.witness)
            if all(value.rational is not None for value in point.values()):
                assert truth(text, point) is False, (text, where)
                assert all(truth(each, point) for each in hypotheses), (text, where)


@pytest.mark.parametrize("seed", range(30, 60))
def test_the_regions_hold_every_point_that_meets_the_hypotheses(seed):
    random = Random(seed)
    where, _, feasible = random_setting(random)
    conditions, domain = conditions_of(pose("a + b + c = 0", where))
    regions = list(leaves(Region(domain, conditions)))

    def may_hold(region, point):
        place = point | {name: substitute(meaning, point) for name, meaning in region.meanings.items()}
        used = {name for each in "abc" for name in region.values.get(each, parse_expression(each)).symbols}
        if any(witness.contains_value(region.domain[name], place[name]) is False for name in used):
            return False
        return all(ball_at(value - point[name], place, 128).contains(0) for name, value in region.values.items())

    for point in random.sample(feasible, min(12, len(feasible))):
        assert any(may_hold(region, point) for region in regions), (where, point)
