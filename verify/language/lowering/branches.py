"""Piecewise and its kin: the branch that the case at hand chooses, or all branches with their indicators."""

from dataclasses import replace
from functools import reduce

from emproof.verify.language.domain import WORDS
from emproof.verify.language.lowering import cases
from emproof.verify.language.lowering.operators import Operators, Value
from emproof.verify.language.lowering.scalars import is_smooth, times
from emproof.verify.language.lowering.walker import Place, Rule, Walker, mapped
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ONE, ZERO, Expr, call, contains, symbol, wrap

_STEPS = frozenset({"sign", "abs", "floor"})
_CONTINUOUS = frozenset({"number", "symbol", "pi", "add", "mul", "neg", "div", "sqrt", "abs"})  # wherever they are real


def _extreme(walker: Walker, node: Expr, place: Place) -> Value:
    operands = [walker.number(arg, place) for arg in node.args]
    if walker.choices is not None and all(operand.symbols.isdisjoint(place.varying) for operand in operands):
        return walker.value(cases.as_piecewise(node), place)
    for operand in operands if not walker.keep_units else ():
        walker.found.require_real(operand, place.varying, f"{node.op} compares real numbers")
    return reduce(lambda first, second: cases.extreme(node.op, first, second), operands)


def _remainder(walker: Walker, node: Expr, place: Place) -> Value:
    top, bottom = (walker.number(arg, place) for arg in node.args)
    for operand in (top, bottom) if not walker.keep_units else ():
        walker.found.require_real(operand, place.varying, "Mod divides real numbers")
    if walker.choices is not None and top.op == "symbol" and (top.symbols | bottom.symbols).isdisjoint(place.varying):
        facts, divisor = walker.found.about(bottom, {})
        if facts.span(top).integer and facts.span(divisor).integer and facts.signs(divisor) == cases.SIGNS[">"]:
            whole = walker.found.fresh("q", WORDS["integer"])
            rest = walker.found.fresh("s", replace(WORDS["natural"], low=ZERO))
            walker.conditions += (Statement("=", top, bottom * whole + rest), Statement("<=", rest, bottom - 1))
            walker.found.written |= {rest: node, whole: call("floor", top / bottom)}
            return rest
    return top - Expr("mul", (bottom, call("floor", Expr("div", (top, bottom)))))


def _piecewise(walker: Walker, node: Expr, place: Place) -> Value:
    node = cases.as_piecewise(node) if node.op == "KroneckerDelta" else node
    operators = Operators(place.point, walker.free)
    left: Expr = ONE  # 1 where no branch so far applies
    terms: list[Value] = []
    for branch, condition in zip(node.args[::2], node.args[1::2], strict=True):
        holds = _indicator(walker, condition, place)
        if (active := left * holds) is ONE:
            return walker.value(branch, place)
        if active is not ZERO:
            terms.append(mapped(walker.value(branch, place), lambda entry: _weighted(walker, entry, active, place)))
        if (left := left * (1 - holds)) is ZERO:
            return reduce(operators.total, terms)
    if not terms and walker.choices is not None:
        raise cases.Uncovered("no branch of a Piecewise applies")
    return operators.quotient(reduce(operators.total, terms or [ZERO]), 1 - left)


def _keeping_name(rule: Rule) -> Rule:
    """Messages then show a number as the user wrote it, and not by its indicators."""

    def lower(walker: Walker, node: Expr, place: Place) -> Value:
        value = rule(walker, node, place)
        is_renamed = any(place.values[name] is not symbol(name) for name in node.symbols & place.values.keys())
        if (
            isinstance(value, Expr)
            and contains(value, _STEPS - node.ops)
            and not is_renamed
            and value.symbols == node.symbols
        ):
            walker.found.written.setdefault(value, node)
        return value

    return lower


def _weighted(walker: Walker, entry: Expr, active: Expr, place: Place) -> Expr:
    """A pole of a branch is none where another applies. Single points do not matter to an integral."""

    def is_safe(node: Expr, operand: Expr) -> bool:
        facts, plain = walker.found.about(operand, place.varying)
        return not operand.symbols.isdisjoint(place.integrated) or (node.op == "div" and facts.is_nonzero(plain))

    return times(active, entry if walker.keep_units else cases.harmless(entry, active, is_safe))


def _indicator(walker: Walker, condition: Expr, place: Place) -> Expr:
    """1 where the condition holds, and 0 where it does not."""
    if condition.op != "relation":
        parts = []
        for part in condition.args:
            parts.append(_indicator(walker, part, place))
            if parts[-1] is (ZERO if condition.op == "and" else ONE):
                break
        return cases.joined(condition.op, parts) if parts else ONE
    left, right = (walker.number(side, place) for side in condition.args)
    if walker.keep_units:
        return cases.indicator(condition.name, Expr("add", (left, -right)))
    for side in (left, right) if condition.name not in ("=", "!=") else ():
        walker.found.require_real(side, place.varying, f"{condition.name} compares real numbers")
    return _of_relation(walker, condition.name, left, right, place)


def _of_relation(walker: Walker, relation: str, left: Expr, right: Expr, place: Place) -> Expr:
    facts, difference = walker.found.about(left - right, place.varying)
    moving = (left - right).symbols.intersection(place.varying)
    wanted, possible = cases.SIGNS[relation], cases.ALL_SIGNS
    is_local = (
        moving <= place.differentiated
        and (is_smooth(difference) or difference.ops <= _CONTINUOUS)
        and facts.span(difference).real
    )
    may_choose = walker.choices is not None and (not moving or is_local) and not contains(left - right, ("partial",))
    if is_smooth(difference) or may_choose or not difference.symbols:
        possible = facts.signs(difference) or (cases.SIGNS["!="] if facts.is_nonzero(difference) else possible)
        walker.tested += [left, right] * (may_choose or not moving)
    if walker.choices is not None and may_choose:
        possible &= walker.choices.get((left, right), possible)
        possible &= {-sign for sign in walker.choices.get((right, left), cases.ALL_SIGNS)}
        if moving and possible == cases.SIGNS["="]:
            raise cases.NoBranch("no rule gives the derivative of a Piecewise")
        wanted_first = possible - {0} if moving and 0 in possible else possible & wanted
        if wanted_first and wanted_first != possible:
            raise cases.Split(
                [{**walker.choices, (left, right): signs} for signs in (wanted_first, possible - wanted_first)]
            )
    if possible <= wanted or possible.isdisjoint(wanted):
        return wrap(int(possible <= wanted))
    return cases.indicator(relation, left - right)


RULES: dict[str, Rule] = {
    **dict.fromkeys(("Min", "Max"), _keeping_name(_extreme)),
    **dict.fromkeys(("Piecewise", "KroneckerDelta"), _keeping_name(_piecewise)),
    "Mod": _keeping_name(_remainder),
}
