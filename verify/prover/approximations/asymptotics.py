"""Decides `A ~ B as x -> a` and `A = B + O(h) as x -> a`, as statements about limits."""

from dataclasses import replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.signs import JUST_ZERO
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.limits import limit_value
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.domain import REAL, Span
from emproof.verify.language.statement import Statement, Tends
from emproof.verify.language.tree import (
    ONE,
    ZERO,
    Expr,
    add,
    call,
    contains,
    infinite_sign,
)
from emproof.verify.prover.approximations.discrepancy import order_mismatch, ratio_mismatch
from emproof.verify.prover.exact import decide_exact
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.hypotheses.conditions import conditions_of
from emproof.verify.prover.hypotheses.feasibility import is_shown_empty, sample_points
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict, undecided, weakest

_MAX_VANISHING_ORDER = 3


def decide_as(question: Question, approach: Tends) -> Decision:
    name = approach.variable.name
    if name in question.definitions:
        raise InputError(f"{name} is defined, so it cannot move alone: write 'when {name} << 1' or 'when {name} >> 1'")
    point = goal_for(question, approach.point).left
    if not point.symbols and _sides_within(question.domain.get(name, REAL), point, approach.side) == []:
        raise InputError(f"{name} cannot tend to {approach.point}{approach.side or ''} within its assumption")
    decision = decide_along(question, approach)
    return undecided(f"no point was found where the hypotheses hold {approach}") if decision is None else decision


def goal_for(question: Question, expr: Expr) -> Goal:
    """A goal whose left side is the expression, with its definitions and derivatives written out."""
    return question.goal_of(Statement("=", expr, ZERO))


def _sides_within(span: Span, point: Expr, written: str | None) -> list[str | None]:
    """The sides from which a variable in the span can approach the point. None stands for any direction."""
    if sign := infinite_sign(point):
        return [None] if (span.high if sign > 0 else span.low) is None else []
    if not span.real or (not point.symbols and not Algebra({}).is_real(point)):
        return [written]
    algebra, room = Algebra({}), {"+": span.high and span.high - point, "-": span.low and point - span.low}
    gaps = {side: None if gap is None or gap.symbols else algebra.signs(gap) for side, gap in room.items()}
    if span.integer or frozenset({-1}) in gaps.values():
        return []
    return [side for side, signs in gaps.items() if signs != JUST_ZERO and written in (None, side)]


def decide_along(question: Question, approach: Tends) -> Decision | None:
    """Decides the statement in one limit; None if the hypotheses are shown to keep the variable from it."""
    name = approach.variable.name
    conditions = (*question.hypotheses, *question.case)
    moving = [each for each in conditions if name in goal_for(question, each.left - each.right).symbols]
    if not moving:
        return _decide_limit(question, approach)
    if equation := next((each for each in moving if each.relation == "="), None):
        return undecided(f"while {equation}, {name} cannot move alone; define the symbol that follows it, with --let")
    fixed = replace(
        question,
        hypotheses=tuple(each for each in question.hypotheses if each not in moving),
        case=tuple(each for each in question.case if each not in moving),
    )
    sides = _sides_within(question.domain.get(name, REAL), goal_for(question, approach.point).left, approach.side)
    found = (_along_side(fixed, moving, replace(approach, side=side)) for side in sides)
    decisions = [decision for decision in found if decision is not None]
    return weakest(decisions) if decisions else None


def _along_side(question: Question, moving: list[Statement], approach: Tends) -> Decision | None:
    """A hypothesis holds near the limit if its leading coefficient is positive, and only if that is not negative."""
    leading = [(each.relation, _leading_coefficient(question, each, approach)) for each in moving]
    surely = tuple(Statement("!=" if relation == "!=" else ">", value, ZERO) for relation, value in leading)
    perhaps = tuple(Statement(">=", value, ZERO) for relation, value in leading if relation != "!=")
    inner, outer = (replace(question, hypotheses=(*question.hypotheses, *more)) for more in (surely, perhaps))
    if not sample_points(replace(inner, statements=()), 1):
        if is_shown_empty(*conditions_of(outer)):
            return None
        return undecided(f"it is not known whether the hypotheses can hold {approach}")
    if (decision := _decide_limit(outer, approach)).verdict is not Verdict.REFUTED:
        return decision
    decision = _decide_limit(inner, approach)
    return undecided("it is not shown on the border of the hypotheses") if decision else decision


def _leading_coefficient(question: Question, hypothesis: Statement, approach: Tends) -> Expr:
    """That of the hypothesis's left side less its right one, or just its sign if it is infinite. Raises Unsettled."""
    goal, point = question.goal_of(hypothesis), goal_for(question, approach.point)
    algebra, margin = Calculus({**point.domain, **goal.domain}), goal.difference
    x = approach.variable
    distance = 1 / call("abs", x) if infinite_sign(point.left) else call("abs", x - point.left)
    for power in range(_MAX_VANISHING_ORDER):
        limit = limit_value(replace(approach, point=point.left).limit_of(margin / distance**power), algebra).value
        if infinite_sign(limit):
            return ONE * infinite_sign(limit)
        if not is_defined(algebra, limit):
            break
        if not algebra.is_zero(limit):
            return limit
    raise Unsettled(f"it is not known whether {hypothesis} holds {approach}")


def _decide_limit(question: Question, approach: Tends) -> Decision:
    (statement,) = question.statements
    (left, left_orders), (right, right_orders) = map(_without_orders, (statement.left, statement.right))
    orders = [*left_orders, *right_orders]
    if orders:
        size = orders[0] if len(orders) == 1 else add(*(call("abs", each) for each in orders))
        claim = Expr("order", (Expr("div", (Expr("add", (left, -right)), size)),), "O")
    else:
        claim = Expr("order", (Expr("add", (Expr("div", (left, right)), -ONE)),), "o")
    decision = decide_exact(replace(question, statements=(Statement("=", approach.limit_of(claim), ZERO),)))
    if decision.verdict is Verdict.REFUTED:
        sides = question.goal_of(Statement("=", left, right))
        approach = replace(approach, point=goal_for(question, approach.point).left)
        detail = (order_mismatch if orders else ratio_mismatch)(sides, approach, decision.witness or {})
        return replace(decision, method="asymptotic series", detail=detail)
    if decision.verdict is not Verdict.PROVED:
        reason = decision.detail.rpartition("): ")[2] if "order(" in decision.detail or "O(" in decision.detail else ""
        detail = f"The behaviour {approach} was not found: {reason}" if reason else decision.detail
        return replace(decision, detail=detail)
    return replace(decision, method="asymptotic series")


def _without_orders(expr: Expr) -> tuple[Expr, list[Expr]]:
    """The expression with 0 for its O-terms, and the size of each, times the factors that it stands beside."""
    if not contains(expr, ("order",)):
        return expr, []
    if expr.op == "order" and not contains(expr.args[0], ("order",)):
        return ZERO, [expr.args[0]]
    holding = [index for index, arg in enumerate(expr.args) if contains(arg, ("order",))]
    parts = [_without_orders(arg) for arg in expr.args]
    rests = [rest for rest, _ in parts]
    if expr.op in ("add", "neg"):
        return expr.with_args(rests), [order for _, orders in parts for order in orders]
    if (expr.op == "mul" and len(holding) == 1) or (expr.op == "div" and holding == [0]):
        (index,) = holding
        return expr.with_args(rests), [expr.with_args(rests).with_operand(index, order) for order in parts[index][1]]
    raise Unsettled(f"in {expr}, O(...) must be a term of a sum, which one factor may multiply")
