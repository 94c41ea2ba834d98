from pathlib import Path

import pytest

from emproof.verify.algebra.signs import ABOVE_ZERO
from emproof.verify.budget import Budget
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.functions.reading import parse_domain, parse_expression
from emproof.verify.prover.decide import decide
from emproof.verify.prover.goal import Proof
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import pose
from emproof.verify.prover.subgoals import Prover
from emproof.verify.verdict import Verdict

LINES = Path(__file__).with_name("inequalities.txt").read_text(encoding="utf-8").splitlines()


def attempt(method, statement, where):
    (goal,) = pose(statement, where.split("; ")).goals()
    (chosen,) = (entry for entry in METHODS if entry.module.__name__.endswith(f".{method}"))
    return chosen.module.attempt(goal, Prover(METHODS, Budget(chosen.work), (chosen,)))


@pytest.mark.parametrize("line", [line for line in LINES if line and not line.startswith("#")])
def test_decides(line):
    truth, statement, where = line.split(" | ")
    verdict = decide(pose(statement, where.split("; "))).verdict
    assert verdict is (Verdict.PROVED if truth == "true" else Verdict.REFUTED)


@pytest.mark.parametrize(
    ("method", "statement", "where"),
    [
        ("periodicity", "sin(x)*(1 + cos(x)) <= 3*sqrt(3)/4", "x: real"),
        ("enumeration", "besselj(n, x) < 0.6", "n: integer [1, 3]; x: [0, 4]"),
        ("substitution", "sin(k*r) <= k*r", "k, r: positive"),
        ("bisection", "sin(x) + sin(y) + sin(x + y) <= 3*sqrt(3)/2", "x, y: [0, pi]"),
        ("squaring", "abs(exp(I*x) - 1) <= abs(x)", "x: real"),
        ("logarithm", "(1 + x/n)^n <= exp(x)", "n: natural; x: nonnegative"),
        ("moduli", "abs(sin(x)) <= x", "x: nonnegative"),
        ("monotony", "x^p <= 1 + p*(x - 1)", "x: positive; p: [0, 1]"),
        ("induction", "(1 + x)^n >= 1 + n*x", "n: natural; x: nonnegative"),
        ("foci", "sqrt(r^2 + (z - a)^2) + sqrt(r^2 + (z + a)^2) > 2*a", "r, a: positive; z: real"),
        ("denominator", "abs(sin(n*x)/sin(x)) <= n", "n: natural; x: real"),
    ],
)
def test_each_method_proves_its_kind(method, statement, where):
    assert isinstance(attempt(method, statement, where), Proof)


@pytest.mark.parametrize(
    ("method", "statement", "where"),
    [
        ("monotony", "tan(x) >= x", "x: [0, 3]"),  # it rises everywhere, but through a pole
        ("monotony", "atan(tan(x)) + x/10 >= 0", "x: [0, 3]"),
        ("monotony", "x - 2*floor(x) >= 0", "x: [0, 3]"),
        ("monotony", "arg(-1 - I*x) >= pi", "x: [0, 1]"),  # it leaves its cut with a jump
        ("monotony", "x > sin(x)", "x: [0, 1]"),
        ("bisection", "x > sin(x)", "x: [0, 1]"),
        ("bisection", "x*y > sin(x*y)", "x: (0, 1]; y: [0, 1]"),
        ("bisection", "cos(x)*cos(y) < 1", "x, y: [-1, 1]"),
        ("bisection", "sin(x) >= 2*x/pi", "x: [0, pi/2 + 10^(-40)]"),
        ("bisection", "log(x) < x^(1/100)", "x: [10^3, oo)"),
        ("squaring", "abs(x) <= -x - 1", "x: [0, 1]"),
        ("periodicity", "cos(x) + cos(sqrt(2)*x) > -1.9", "x: real"),
        ("induction", "2^n > n^2", "n: natural"),
        ("foci", "sqrt(r^2 + (z - a)^2) + sqrt(r^2 + (z + a)^2) > 2*a", "r: nonnegative; a: positive; z: real"),
        ("denominator", "(x - 6)/(x - 5) <= 1", "x: real"),  # the denominator changes its sign
    ],
)
def test_no_method_falls_into_its_trap(method, statement, where):
    assert not isinstance(attempt(method, statement, where), Proof)


def test_a_divisor_that_only_numbers_keep_from_zero_is_no_pole():
    decision = decide(pose("1/(exp(x) - 3*sin(x)^2/2 - x/2) < 10", ["x: [0, 2]"]))
    assert (decision.verdict, decision.poles) == (Verdict.PROVED, ())


def test_a_learnt_sign_reaches_the_expressions_above_it():
    algebra, operand = Calculus(parse_domain(["x: (0, 3)"])), parse_expression("Si(x) - sin(x)")
    root = parse_expression("sqrt(Si(x) - sin(x))")
    assert not algebra.is_positive(root)
    algebra.learn(operand, ABOVE_ZERO)
    assert algebra.is_positive(root)
