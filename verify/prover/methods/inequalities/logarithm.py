"""An inequality between positive products with symbols in their exponents, from their logarithms."""

from emproof.verify.algebra.facts import Algebra
from emproof.verify.language.tree import Expr, add, call, walk
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.subgoals import Prover, Result

NAME = "logarithms"


def attempt(goal: Goal, prover: Prover) -> Result:
    sides, algebra = (goal.left, goal.right), goal.algebra
    if not (goal.is_inequality and goal.difference.symbols and any(map(_has_exponent, walk(goal.difference)))):
        return None
    if any(side.op in ("add", "log") for side in sides) or not all(map(algebra.is_positive, sides)):
        return None
    left, right = (_logarithm(side, algebra) for side in sides)
    return prover.settle_all(NAME, [Goal(goal.relation, left, right, goal.domain)])


def _has_exponent(node: Expr) -> bool:
    return node.op in ("exp", "pow") and bool(node.args[-1].symbols)


def _logarithm(expr: Expr, algebra: Algebra) -> Expr:
    """The logarithm of a positive expression, taken factor by factor."""
    match expr.op, expr.args:
        case "exp", (power,) if algebra.is_real(power):
            return power
        case "pow", (base, power) if algebra.is_positive(base) and algebra.is_real(power):
            return power * _logarithm(base, algebra)
        case "sqrt", (base,):
            return _logarithm(base, algebra) / 2
        case "mul", factors if all(map(algebra.is_positive, factors)):
            return add(*(_logarithm(factor, algebra) for factor in factors))
        case "div", (top, bottom) if algebra.is_positive(bottom):
            return _logarithm(top, algebra) - _logarithm(bottom, algebra)
    return call("log", expr)
