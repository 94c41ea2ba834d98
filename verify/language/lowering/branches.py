"""Piecewise, KroneckerDelta, Min, Max and Mod: the branch of the case at hand, or all with their indicators."""

from dataclasses import replace
from functools import reduce

from emproof.verify.language.domain import WORDS
from emproof.verify.language.lowering import cases
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.scalars import is_smooth, times
from emproof.verify.language.lowering.walker import Place, Rule, Walker, mapped, symbols_of
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ONE, ZERO, Expr, call, contains, symbol, wrap

_STEPS = frozenset({"sign", "abs", "floor"})
_CONTINUOUS = frozenset({"number", "symbol", "pi", "add", "mul", "neg", "div", "sqrt", "abs"})  # wherever they are real


def _extreme(walker: Walker, node: Expr, place: Place) -> Value:
    operands = [walker.number(arg, place) for arg in node.args]
    if walker.choices is not None and all(operand.symbols.isdisjoint(place.varying) for operand in operands):
        return walker.value(cases.as_piecewise(node), place)
    for operand in operands:
        walker.require_real(operand, place, f"{node.op} compares real numbers")
    return reduce(lambda first, second: cases.extreme(node.op, first, second), operands)


def _remainder(walker: Walker, node: Expr, place: Place) -> Value:
    top, bottom = (walker.number(arg, place) for arg in node.args)
    for operand in (top, bottom):
        walker.require_real(operand, place, "Mod divides real numbers")
    if walker.choices is not None and top.op == "symbol" and (top.symbols | bottom.symbols).isdisjoint(place.varying):
        facts, divisor = walker.found.facts_about(bottom, {})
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
    remaining: Expr = ONE  # 1 where no branch so far applies
    terms: list[Value] = []
    for branch, condition in zip(node.args[::2], node.args[1::2], strict=True):
        holds = _indicator(walker, condition, place)
        if (active := remaining * holds) is ONE:
            return walker.value(branch, place)
        if active is not ZERO:
            terms.append(mapped(walker.value(branch, place), lambda entry: _weighted(walker, entry, active, place)))
        if (remaining := remaining * (1 - holds)) is ZERO:
            return reduce(operators.total, terms)
    if not terms and walker.choices is not None:
        raise cases.Uncovered("no branch of a Piecewise applies")
    return operators.quotient(reduce(operators.total, terms or [ZERO]), 1 - remaining)


def _shown_as_written(rule: Rule) -> Rule:
    """The same rule, after which messages show the node as the user wrote it, and not by its indicators."""

    def lower(walker: Walker, node: Expr, place: Place) -> Value:
        value = rule(walker, node, place)
        is_renamed = any(place.values[name] is not symbol(name) for name in node.symbols & place.values.keys())
        has_indicators = isinstance(value, Expr) and contains(value, _STEPS - node.ops)
        if has_indicators and not is_renamed and symbols_of(value) == node.symbols:
            walker.found.written.setdefault(number(value), node)
        return value

    return lower


def _weighted(walker: Walker, entry: Expr, active: Expr, place: Place) -> Expr:
    """A branch times its indicator, without the poles that it has where another branch applies."""

    def is_safe(node: Expr, operand: Expr) -> bool:
        if not operand.symbols.isdisjoint(place.integrated):  # single points do not matter to an integral
            return True
        facts, plain = walker.found.facts_about(operand, place.varying)
        return node.op == "div" and facts.is_nonzero(plain)

    return times(active, entry if walker.keep_units else cases.guarded(entry, active, is_safe))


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
    if condition.name not in ("=", "!="):
        for side in (left, right):
            walker.require_real(side, place, f"a condition with {condition.name} compares real numbers")
    wanted, possible = cases.SIGNS[condition.name], _possible_signs(walker, condition.name, left, right, place)
    if possible <= wanted or possible.isdisjoint(wanted):
        return wrap(int(possible <= wanted))
    return cases.indicator(condition.name, left - right)


def _possible_signs(walker: Walker, relation: str, left: Expr, right: Expr, place: Place) -> cases.Signs:
    """The signs that `left - right` may have in the case at hand. Raises Split if cases can decide the relation."""
    facts, difference = walker.found.facts_about(left - right, place.certain_spans)
    moving = (left - right).symbols.intersection(place.varying)
    # A continuous difference keeps a nonzero sign near the point, which is all that a derivative needs.
    is_continuous = is_smooth(difference) or difference.ops <= _CONTINUOUS
    is_fixed = not moving or (moving <= place.differentiated and is_continuous and facts.span(difference).real)
    choices = walker.choices if is_fixed and "partial" not in (left - right).ops else None
    possible = cases.ALL_SIGNS
    if is_smooth(difference) or choices is not None or not difference.symbols:
        possible = facts.signs(difference) or (cases.SIGNS["!="] if facts.is_nonzero(difference) else possible)
        if choices is not None or not moving:
            walker.tested += (left, right)
    if choices is None:
        return possible
    possible &= choices.get((left, right), possible)
    possible &= {-sign for sign in choices.get((right, left), cases.ALL_SIGNS)}
    if moving and possible == cases.SIGNS["="]:
        raise cases.NoBranch("no rule gives the derivative of a Piecewise")
    first = possible - {0} if moving and 0 in possible else possible & cases.SIGNS[relation]
    if first and first != possible:
        raise cases.Split([{**choices, (left, right): signs} for signs in (first, possible - first)])
    return possible


RULES: dict[str, Rule] = {
    **dict.fromkeys(("Min", "Max"), _shown_as_written(_extreme)),
    **dict.fromkeys(("Piecewise", "KroneckerDelta"), _shown_as_written(_piecewise)),
    "Mod": _shown_as_written(_remainder),
}
