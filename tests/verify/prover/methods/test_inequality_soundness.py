"""Each method alone on random goals, most of them false, without the witness search that would shield it."""

from fractions import Fraction
from random import Random

import pytest

from emproof.verify.algebra.points import contains_value
from emproof.verify.budget import Budget
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import wrap
from emproof.verify.prover.decide import decide
from emproof.verify.prover.goal import Proof
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import pose
from emproof.verify.prover.subgoals import Prover
from emproof.verify.verdict import Verdict

REDUCING = [method for method in METHODS if method.work and method.reductions]
SHAPES = [
    *(f"{name}(@)" for name in "sin cos tan exp atan tanh cosh abs abs sqrt log floor".split()),
    *("(@)^2", "(@)^3", "1/(@)", "2^(@)", "-(@)"),
    *["(@ + @)", "(@ - @)", "(@)*(@)", "(@)/(@)"] * 3,
]
SPANS = [
    *("real", "positive", "nonnegative", "negative", "natural", "integer [-2, 3]"),
    *("[0, 1]", "(0, 1)", "[-1, 1]", "(0, pi]", "[-pi, 2]", "[1, oo)", "(-2, 5)"),
]
SAMPLES = [
    *(Fraction(k, 7) for k in range(-35, 36)),
    *(at + Fraction(side, 10**power) for at in (0, 1, -1) for side in (1, -1) for power in (1, 3, 9)),
    *(side * size for side in (1, -1) for size in (6, 7, 11, 22, 44, 355, 10**4)),
]


def random_side(random, names, depth):
    if not depth:
        return random.choice([*names * 5, "1", "2"])
    first, *others = random.choice(SHAPES).split("@")
    return first + "".join(random_side(random, names, random.randrange(depth)) + other for other in others)


def random_goal(random):
    names = random.choice(("x", "x", "xy"))
    left, right = (random_side(random, names, random.randint(low, 3)) for low in (1, 0))
    if random.random() < 0.5:  # the sides touch
        right = left.replace("exp", "EXP").replace("x", random.choice(("(0)", "(1)", names[-1]))).replace("EXP", "exp")
    relation = random.choice((">", ">=", ">=", "<", "<=", "<=", "!="))
    return pose(f"{left} {relation} {right}", [f"{name}: {random.choice(SPANS)}" for name in names]).goals()[0]


def certainly_fails(goal, point):
    ball = ball_at(goal.difference, point, 256)
    if goal.relation == "!=":
        return ball.is_zero()
    return ball.is_finite() and (ball.real < 0 or (goal.relation == ">" and ball.real.is_zero()))


def proofs_of_random_goal(seed):
    random = Random(seed)
    goal, proofs = random_goal(random), 0
    for method in REDUCING:
        try:
            result = method.module.attempt(goal, Prover(METHODS, Budget(6000), (method,) * 3))
        except Unsettled:
            continue
        if isinstance(result, Proof):
            proofs += 1
            values = {key: [v for v in map(wrap, SAMPLES) if contains_value(s, v)] for key, s in goal.domain.items()}
            for _ in range(200):
                point = {key: random.choice(options) for key, options in values.items()}
                assert not certainly_fails(goal, point), (method.module.NAME, goal, point)
    return proofs


def test_no_method_proves_a_false_goal(monkeypatch):
    monkeypatch.setattr(Prover, "failing_point", lambda *_: None)
    assert sum(map(proofs_of_random_goal, range(40))) >= 8


@pytest.mark.parametrize("seed", range(10))
def test_a_square_with_a_margin_is_proved_and_its_mutant_refuted(seed):
    """With f(a) = g(a) = 0, f^2 + g^2 is zero at a only, where the mutant fails in a narrow window."""
    random = Random(seed)
    a = Fraction(random.randrange(1, 2000), 1009)
    f, g = (random.choice(("sin", "exp", "atan", "cos", "sinh", "erf")) for _ in range(2))
    margin = f"10^(-{random.randint(3, 14)})"
    total = f"{f}(x)^2 - 2*{f}(x)*{f}({a}) + {f}({a})^2 + x*({g}(x) - {g}({a}))^2"
    assert decide(pose(f"{total} > -{margin}", ["x: [0, 2]"])).verdict is Verdict.PROVED
    assert decide(pose(f"{total} > {margin}", ["x: [0, 2]"])).verdict is Verdict.REFUTED
