"""`as x -> a` and `when u << v`, as statements about limits."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import contains_value
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.ring import JUST_ZERO
from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.calculus.limits import limit_value
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.definitions import Definition
from emproof.verify.language.domain import COMPLEX, REAL, Span
from emproof.verify.language.statement import Statement, Tends
from emproof.verify.language.tree import (
    INFINITY,
    ONE,
    ZERO,
    Expr,
    add,
    call,
    contains,
    fresh_symbol,
    infinite_sign,
    symbol,
    walk,
)
from emproof.verify.prover.approximations.discrepancy import order_mismatch, ratio_mismatch
from emproof.verify.prover.exact import decide_exact
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.hypotheses import sample_points
from emproof.verify.prover.polynomials import all_roots, factored
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict, undecided, weakest

_MAX_CONTACT = 3


def decide_as(question: Question, approach: Tends) -> Decision:
    name = approach.variable.name
    if name in question.definitions:
        raise InputError(f"{name} is defined, so it cannot move alone: write 'when {name} << 1' or 'when {name} >> 1'")
    point = _written_out(question, approach.point).left
    if not point.symbols and _sides_within(question.domain.get(name, REAL), point, approach.side) == []:
        raise InputError(f"{name} cannot tend to {approach.point}{approach.side or ''} within its assumption")
    decision = _along(question, approach)
    return undecided(f"no point was found where the hypotheses hold {approach}") if decision is None else decision


def decide_when(question: Question, small: Expr, large: Expr) -> Decision:
    quotient = _written_out(question, Expr("div", (small, large)))
    outcomes = {}
    for approach in _approaches(quotient):
        if (
            _tends_to_zero(quotient, approach)
            and (decision := _in_all_directions(question, quotient, approach)) is not None
        ):
            outcomes[approach] = decision
    verdicts = {decision.verdict for decision in outcomes.values()}
    if not verdicts:
        return undecided(f"no symbol alone is shown to take {Expr('div', (small, large))} to 0")
    if verdicts == {Verdict.PROVED}:
        return replace(weakest(outcomes.values()), detail=f"It holds {_listed(list(outcomes))}.")
    if verdicts == {Verdict.REFUTED}:
        approach, decision = next(iter(outcomes.items()))
        return replace(decision, detail=f"{decision.detail} It fails {_listed(list(outcomes))}.")
    groups = {
        "holds": [Verdict.PROVED],
        "fails": [Verdict.REFUTED],
        "is unsettled": [Verdict.SUPPORTED, Verdict.UNDECIDED],
    }
    found = {word: [way for way, each in outcomes.items() if each.verdict in kinds] for word, kinds in groups.items()}
    summary = "; ".join(f"it {word} {_listed(ways)}" for word, ways in found.items() if ways)
    reason = next((each.detail for each in outcomes.values() if each.verdict is not Verdict.PROVED), "")
    return undecided(f"{summary}. {reason}".rstrip(". "))


def _in_all_directions(question: Question, quotient: Goal, approach: Tends) -> Decision | None:
    """A complex z that grows is 1/w as w -> 0. An undeclared symbol counts as positive, unless under a modulus."""
    name, span = approach.variable.name, question.domain.get(approach.variable.name)
    is_complex = (
        not span.real if span else any(node.op == "abs" and name in node.symbols for node in walk(quotient.left))
    )
    if not (is_complex and infinite_sign(approach.point)):
        return _along(question, approach)
    inverse = fresh_symbol(f"inverse_{name}", *question.trees, *map(symbol, (*question.domain, *question.definitions)))
    definitions = {**question.definitions, name: Definition((), 1 / inverse)}
    domain = {**question.domain, inverse.name: COMPLEX}
    decision = _along(replace(question, definitions=definitions, domain=domain), Tends(inverse, ZERO))
    if decision is None:
        return None
    detail = decision.detail.replace(f"{inverse} -> 0", f"{name} -> oo").replace(inverse.name, f"(1/{name})")
    return replace(decision, detail=detail)


def _listed(approaches: list[Tends]) -> str:
    *first, last = map(str, approaches)
    return f"{', '.join(first)} and {last}" if first else last


def _written_out(question: Question, expr: Expr) -> Goal:
    """A goal whose left side is the expression, without definitions and derivatives."""
    return replace(question, statements=(Statement("=", expr, ZERO),)).goals()[0]


def _approaches(quotient: Goal) -> Iterator[Tends]:
    """Each symbol to the ends of its span, and to the zeros of the quotient that lie inside."""
    for name in sorted(quotient.left.symbols):
        span = quotient.domain[name]
        ends = [span.low or -INFINITY, span.high or INFINITY] if span.real else [INFINITY]
        zeros = [ZERO]
        with suppress(Unsettled):
            for node in walk(quotient.left):
                for factor, _ in factored(node)[1] if node.op == "add" else ():
                    zeros += all_roots(quotient.algebra, factor, name) or ()
        inside = (zero for zero in zeros if _may_lie_in(quotient.algebra, zero, span))
        points = (point for point in dict.fromkeys((*ends, *inside)) if infinite_sign(point) or not span.integer)
        yield from (Tends(symbol(name), point) for point in points)


def _may_lie_in(algebra: Algebra, value: Expr, span: Span) -> bool:
    if not value.symbols:
        return bool(contains_value(span, value))
    outside = (way * (end - value) for way, end in ((1, span.low), (-1, span.high)) if end)
    return not span.real or (algebra.is_real(value) and not any(map(algebra.is_positive, outside)))


def _tends_to_zero(quotient: Goal, approach: Tends) -> bool:
    """Raises Unsettled if that is not known, since the statement might fail just that way."""
    algebra = Calculus(quotient.domain)
    value = limit_value(approach.limit_of(call("abs", quotient.left)), algebra).value
    return not infinite_sign(value) and algebra.is_zero(value)


def _sides_within(span: Span, point: Expr, written: str | None) -> list[str | None]:
    """Those from which a variable in the span can near the point."""
    if sign := infinite_sign(point):
        return [None] if (span.high if sign > 0 else span.low) is None else []
    if not span.real or (not point.symbols and not Algebra({}).is_real(point)):
        return [written]
    algebra, room = Algebra({}), {"+": span.high and span.high - point, "-": span.low and point - span.low}
    gaps = {side: None if gap is None or gap.symbols else algebra.signs(gap) for side, gap in room.items()}
    if span.integer or frozenset({-1}) in gaps.values():
        return []
    return [side for side, signs in gaps.items() if signs != JUST_ZERO and written in (None, side)]


def _along(question: Question, approach: Tends) -> Decision | None:
    """None if the hypotheses leave the variable no such way."""
    name = approach.variable.name
    conditions = (*question.hypotheses, *question.case)
    moving = [each for each in conditions if name in _written_out(question, each.left - each.right).symbols]
    if not moving:
        return _decide_limit(question, approach)
    if equation := next((each for each in moving if each.relation == "="), None):
        return undecided(f"{name} cannot move alone while {equation}; define the symbol that follows it, with --let")
    fixed = replace(
        question,
        hypotheses=tuple(each for each in question.hypotheses if each not in moving),
        case=tuple(each for each in question.case if each not in moving),
    )
    sides = _sides_within(question.domain.get(name, REAL), _written_out(question, approach.point).left, approach.side)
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
        return None
    if (decision := _decide_limit(outer, approach)).verdict is not Verdict.REFUTED:
        return decision
    decision = _decide_limit(inner, approach)
    return undecided("it is not shown on the border of the hypotheses") if decision else decision


def _leading_coefficient(question: Question, hypothesis: Statement, approach: Tends) -> Expr:
    """Or anything of its sign. Raises Unsettled."""
    (goal,) = replace(question, statements=(hypothesis,)).goals()
    point = _written_out(question, approach.point)
    algebra, margin = Calculus({**point.domain, **goal.domain}), goal.difference
    distance = (
        1 / call("abs", approach.variable) if infinite_sign(point.left) else call("abs", approach.variable - point.left)
    )
    for power in range(_MAX_CONTACT):
        limit = limit_value(replace(approach, point=point.left).limit_of(margin / distance**power), algebra)
        if not (infinite_sign(limit.value) or is_defined(algebra, limit.value)):
            break
        if infinite_sign(limit.value) or not algebra.is_zero(limit.value):
            return ONE * infinite_sign(limit.value) if infinite_sign(limit.value) else limit.value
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
        (sides,) = replace(question, statements=(Statement("=", left, right),)).goals()
        approach = replace(approach, point=_written_out(question, approach.point).left)
        detail = (order_mismatch if orders else ratio_mismatch)(sides, approach, decision.witness or {})
        return replace(decision, method="asymptotic series", detail=detail)
    if decision.verdict is not Verdict.PROVED:
        reason = decision.detail.rpartition("): ")[2] if "order(" in decision.detail or "O(" in decision.detail else ""
        detail = f"The behaviour {approach} was not found: {reason}" if reason else decision.detail
        return replace(decision, detail=detail)
    return replace(decision, method="asymptotic series")


def _without_orders(expr: Expr) -> tuple[Expr, list[Expr]]:
    """The rest, and each O-term with the factors that it stands beside."""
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
