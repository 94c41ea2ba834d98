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
    nodes = (node for node, bound in written.written_nodes(goal) if not bound) if case.values else ()
    limits = (substitute(node, case.values) for node in nodes if node.op == "limit" and node.value is None)
    if any(_differ(_one_sided(limit, goal.algebra), goal.algebra) for limit in limits):
        return True
    for name, value in case.values.items() if len(case.values) == 1 else ():
        for derivative in written.derivatives(goal):
            if _is_taken_in(derivative, name, goal):
                function, x = written.unmarked(derivative.function), symbol(name)
                quotient = Expr("div", (function - substitute(function, case.values), x - value))
                sides = _one_sided(Expr("limit", (quotient, x, value)), goal.algebra)
                if any(map(infinite_sign, sides)) or _differ(sides, goal.algebra):
                    return True
    return False


def _is_taken_in(derivative: written.Derivative, name: str, goal: Goal) -> bool:
    """In a definition, the variable may have had another name than the symbol that was then put in its place."""
    rule = derivative.function
    with suppress(Unsettled):
        for _ in range(_MAX_ORDER) if derivative.variables == {name} else ():
            if (rule := differentiate(rule, name, real=goal.domain[name].real)) is derivative.rule:
                return True
    return False


def _one_sided(limit: Expr, algebra: Algebra) -> list[Expr]:
    """Those that are found, of the limits from the sides on which the variable's span is shown to go on."""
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
