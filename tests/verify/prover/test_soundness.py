"""Seeded attacks on the exact algebra, the limits and the methods, with balls as the referee."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from emproof.verify.algebra.points import contains_value, generic_points
from emproof.verify.budget import Budget
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.limits import closed_form
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import Expr, infinite_sign, symbol, wrap
from emproof.verify.prover import witness
from emproof.verify.prover.decide import decide
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import checked_domain, pose
from emproof.verify.prover.repairs.edits import single_edits
from emproof.verify.prover.subgoals import Prover

BITS = 256
LEAVES = "x x x x y y n 0 1 2 -1 1/2 -3/2 pi I".split()
FORMS = [
    *(f"{name}(A)" for name in "sin cos tan exp log sqrt abs asin acos atan sinh tanh asinh acosh atanh".split()),
    *(f"{name}(A)" for name in "re im arg conjugate sign floor gamma erf Si Ci Ei sinc LambertW".split()),
    *["A + B", "A - B", "A*B", "A/B", "A^2", "-A", "I*A", "sqrt(A)", "log(A)", "exp(I*A)"] * 3,
    *["A^B", "A^(1/3)", "A^n", "atan2(A, B)", "binomial(A, n)", "gamma(2*A)/gamma(A)"],
    *(f"{name}(N, A)" for name in "besselj bessely besseli besselk hankel2 jn yn legendre".split()),
    "assoc_legendre(N, M, A)",
]
ORDERS = {"N": "0 1 2 -1 1/2 -1/3 n -n n+1 n-1/2 y -y".split(), "M": "0 1 2 -1 n".split()}
SPANS = (
    "complex; real; real; positive; nonnegative; negative; [-1, 1]; (0, 1); [0, pi]; (-pi, pi]; [-pi/2, pi/2]; "
    "[1, oo); (-oo, -1]; [2, 2]; [pi, 2*pi]"
).split("; ")
WHOLE_SPANS = ["natural", "integer", "integer [0, oo)", "integer [-2, 3]"]
VALUES = [parse_expression(text) for text in "0 1 -1 2 -2 1/2 -1/2 3 pi pi/2 -pi/2 3*pi/2 I -I 2*I -2*I -1+I".split()]

# True for all complex A and B, wherever both sides are defined.
IDENTITIES = [
    "sin(A + B) = sin(A)*cos(B) + cos(A)*sin(B)",
    "cosh(A)^2 - sinh(A)^2 = 1",
    "exp(log(A)) = A",
    "sqrt(A)^2 = A",
    "abs(A*B) = abs(A)*abs(B)",
    "A*conjugate(A) = abs(A)^2",
    "log(A) = log(abs(A)) + I*arg(A)",
    "asin(A) + acos(A) = pi/2",
    "asinh(-A) = -asinh(A)",
    "tan(atan(A)) = A",
    "gamma(A + 1) = A*gamma(A)",
    "A*(besselj(n - 1, A) + besselj(n + 1, A)) = 2*n*besselj(n, A)",
    "floor(A + n) = floor(A) + n",
]
LINES = Path(__file__).with_name("statements.txt").read_text(encoding="utf-8").splitlines()
KNOWN = [[part.strip() for part in f"{line}|".split("|")[1:3]] for line in LINES if line.startswith("true")]
KNOWN_IDENTITIES = [(text, where) for text, where in KNOWN if " = " in text and "limit" not in text and where]


def filled(form, random, depth):
    for name, orders in ORDERS.items():
        form = form.replace(name, random.choice(orders))
    first, second = (random_text(random, depth) for _ in "AB")
    return form.replace("A", "\0").replace("B", f"({second})").replace("\0", f"({first})")


def random_text(random, depth):
    return (
        random.choice(LEAVES)
        if depth == 0 or random.random() < 0.15
        else filled(random.choice(FORMS), random, depth - 1)
    )


def random_where(random):
    return [f"x: {random.choice(SPANS)}", f"y: {random.choice(SPANS)}", f"n: {random.choice(WHOLE_SPANS)}"]


def points(domain, random, count):
    """Ends and points on the cuts, mixed with ordinary ones."""
    generic = generic_points(domain, 3, seed=random.randrange(1000))
    values = {
        name: [value for value in (*VALUES, span.low, span.high) if value and contains_value(span, value)]
        for name, span in domain.items()
    }
    mixed = ({name: random.choice([*values[name], generic[0][name]]) for name in domain} for _ in range(count))
    return [*generic, *mixed]


@pytest.mark.parametrize("seed", range(100))
def test_what_algebra_shows_holds_at_points(seed):
    random = Random(seed)
    expr, domain = parse_expression(random_text(random, 3)), checked_domain(random_where(random))
    algebra = Calculus(domain)
    simple, span, signs = algebra.simplify(expr), algebra.span(expr), algebra.signs(expr)
    is_zero, is_nonzero = algebra.is_zero(expr), algebra.is_nonzero(expr)
    for point in points(domain, random, 20):
        value = ball_at(expr, point, BITS)
        if not value.is_finite():
            continue
        case = (expr, domain, point, value)
        assert value.overlaps(ball_at(simple, point, BITS)), (simple, *case)
        assert value.contains(0) or not is_zero, case
        assert not (value.is_zero() and is_nonzero), case
        assert value.imag.contains(0) or not (span.real or signs), case
        assert value.real.contains_integer() or not span.integer, case
        for end, is_open, side in ((span.low, span.low_open, 1), (span.high, span.high_open, -1)):
            margin = side * (value - ball_at(end, {}, BITS)).real if end else 1
            assert not (margin <= 0 if is_open else margin < 0), (span, *case)
        for sign, is_taken in ((1, value.real > 0), (-1, value.real < 0), (0, value.is_zero())):
            assert signs is None or sign in signs or not is_taken, (signs, *case)


@pytest.mark.parametrize("seed", range(60))
def test_a_limit_is_where_the_values_go(seed):
    random = Random(seed)
    point, side = random.choice([("0", "+"), ("0", "-"), ("1", "-"), ("-1", "-"), ("oo", None), ("-oo", None)])
    body, point = parse_expression(random_text(random, 3)), parse_expression(point)
    domain = checked_domain(random_where(random)[1:])
    limit, _ = closed_form(Expr("limit", (body, symbol("x"), point), side), Calculus(domain)) or (None, None)
    for parameters in points(domain, random, 3) if limit else ():
        far = (wrap(10**digits + Fraction(1, 3)) for digits in (20, 300))
        near = (infinite_sign(point) * w if side is None else point + int(f"{side}1") / w for w in far)
        first, second = (ball_at(body, parameters | {"x": x}, 6000) for x in near)
        case = (body, point, side, domain, parameters, limit, first, second)
        if infinite_sign(limit):
            assert not infinite_sign(limit) * (second - first).real < 0, case
        elif second.is_finite():
            value = ball_at(limit, parameters, BITS)
            assert not abs(second - value) > abs(first - value) * 0.95 + 1e-15 * (1 + abs(value)), case


def attempt_alone(method, goal):
    return method.module.attempt(goal, Prover(METHODS, Budget(method.work or 400_000), (method,)))


def assert_no_method_proves_a_falsehood(goal, random):
    """Each method alone, since the search for a witness that comes before them would hide a fault."""
    domain = {name: goal.domain[name] for name in goal.symbols}
    if (point := witness.find(goal, points(domain, random, 30), (BITS,))) is None:
        return
    for method in METHODS:
        with suppress(Unsettled):
            assert not isinstance(attempt_alone(method, goal), Proof), (
                method.module.NAME,
                goal.difference,
                domain,
                point,
            )


@pytest.mark.parametrize("seed", range(10))
def test_a_random_identity_is_not_refuted_nor_a_false_mutant_proved(seed):
    random = Random(seed)
    question = pose(filled(random.choice(IDENTITIES), random, 1), random_where(random))
    with suppress(InputError):  # a constant part is undefined
        assert decide(question).verdict != "refuted", question
    (statement,) = question.statements
    for edit in random.sample(single_edits(statement.left), 3):
        assert_no_method_proves_a_falsehood(Goal("=", expand(edit.expr), statement.right, question.domain), random)


@pytest.mark.parametrize("seed", range(40))
def test_a_known_identity_is_not_proved_where_it_fails(seed):
    random = Random(seed)
    text, where = random.choice(KNOWN_IDENTITIES)
    (goal,) = pose(text, where.split(";")).goals()
    name = random.choice(goal.symbols)
    spans = WHOLE_SPANS if goal.domain[name].integer and random.random() < 0.7 else SPANS
    moved = replace(goal, domain={**goal.domain, **checked_domain([f"{name}: {random.choice(spans)}"])})
    assert_no_method_proves_a_falsehood(moved, random)
    if edits := single_edits(goal.right):
        assert_no_method_proves_a_falsehood(replace(goal, right=expand(random.choice(edits).expr)), random)


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("atan(1/x) + atan(x) = pi/2", ["x: (-1/1000, oo)"]),
        ("abs(x^2 - 2)^y > 0", ["x, y: real"]),
        ("summation(1/k^2, (k, 1, n)) < 1.644", ["n: natural"]),
        ("summation(1/k, (k, 1, n)) < 20", ["n: natural"]),
        ("summation(floor(1/k), (k, 1, n)) < 1", ["n: natural"]),
        ("diff(integrate(sign(t), (t, -1, x)), x) = sign(x)", ["x: real"]),
        ("summation(0/(k - 500), (k, 1, oo)) = 0", []),
        ("integrate(0/floor(x), (x, 0, oo)) = 0", []),
    ],
)
def test_no_method_relies_on_the_witness_search(statement, where, without_witnesses):
    with suppress(Unsettled):
        assert decide(pose(statement, where)).verdict != "proved"
