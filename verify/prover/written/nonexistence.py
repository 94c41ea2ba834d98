"""Proves that a limit or a derivative of a goal does not exist where some symbols have given values."""

from contextlib import suppress

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.language.domain import REAL
from emproof.verify.language.tree import BINDERS, Expr, contains, infinite_sign, substitute, symbol
from emproof.verify.prover import written
from emproof.verify.prover.goal import Case, Goal

_MAX_ORDER = 4


def lacks_value(goal: Goal, case: Case) -> bool:
    """Whether a limit or a derivative in the goal is shown not to exist in this case."""
    if not case.values:
        return False
    limits = (node for node, bound in written.written_nodes(goal) if node.op == "limit" and not bound)
    two_sided = (substitute(node, case.values) for node in limits if node.value is None)
    if any(_differ(_one_sided(limit, goal.algebra), goal.algebra) for limit in two_sided):
        return True
    (name, value), *more = case.values.items()
    derivatives = (each for each in written.derivatives(goal) if _is_taken_in(each, name, goal))
    return not more and any(_has_kink(each.function, name, value, goal.algebra) for each in derivatives)


def _has_kink(function: Expr, name: str, value: Expr, algebra: Algebra) -> bool:
    """Whether the slopes from the two sides differ at this value, or one of them is infinite."""
    function, x = written.unmarked(function), symbol(name)
    quotient = Expr("div", (function - substitute(function, {name: value}), x - value))
    slopes = _one_sided(Expr("limit", (quotient, x, value)), algebra)
    return any(map(infinite_sign, slopes)) or _differ(slopes, algebra)


def _is_taken_in(derivative: written.Derivative, name: str, goal: Goal) -> bool:
    """In a definition, the variable may have had another name than the symbol that was then put in its place."""
    rule = derivative.function
    with suppress(Unsettled):
        for _ in range(_MAX_ORDER) if derivative.variables == {name} else ():
            if (rule := differentiate(rule, name, real=goal.domain[name].real)) is derivative.rule:
                return True
    return False


def _one_sided(limit: Expr, algebra: Algebra) -> list[Expr]:
    """The one-sided limits that are found, from the sides on which the variable's span goes on past the point."""
    _, variable, point = limit.args
    span = algebra.domain.get(variable.name, REAL)
    room = {"+": span.high and span.high - point, "-": span.low and point - span.low}
    sides = [side for side, gap in room.items() if gap is None or algebra.is_positive(gap)]
    values = (resolve(Expr("limit", limit.args, side), algebra) for side in sides if not infinite_sign(point))
    return [value for value in values if not contains(value, BINDERS)]


def _differ(values: list[Expr], algebra: Algebra) -> bool:
    if len(values) < 2:
        return False
    above, below = values
    if infinite_sign(above) or infinite_sign(below):
        return infinite_sign(above) != infinite_sign(below)
    return algebra.is_nonzero(above - below) and is_defined(algebra, Expr("add", (above, below)))
