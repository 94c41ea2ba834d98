"""Sums, integrals, limits and derivatives, through vectors and in the coordinates of any system."""

from collections.abc import Iterable
from dataclasses import replace
from functools import reduce

from emproof.verify.errors import InputError
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.definitions import reached
from emproof.verify.language.domain import COMPLEX, REAL, WORDS
from emproof.verify.language.lowering.arrays import CARTESIAN, Array
from emproof.verify.language.lowering.coordinates import turns_with
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.scalars import derivative, is_smooth_in, times
from emproof.verify.language.lowering.walker import Place, Rule, Walker, mapped, symbols_of
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, infinite_sign, wrap

_MAX_UNROLLED = 200
_NEED_NUMBERS = frozenset({"entry", "matrix", "apply", "Piecewise", "KroneckerDelta"})  # as an index, or do better so


def _binder(walker: Walker, node: Expr, place: Place) -> Value:
    body, written, *_ = node.args
    ends = [walker.number(end, place) for end in node.args[2:]]
    if written.name in walker.context.declared.sorts:
        raise InputError(f"{written} is a {walker.context.declared.sorts[written.name]}, and cannot be a variable")
    if (unrolled := _unrolled(walker, node, ends, place)) is not None:
        return unrolled
    if (sifted := _sifted(walker, node, ends, place)) is not None:
        return sifted
    if _starts_with_a_case(walker, node, ends, place):
        return _first_and_rest(walker, node, ends, place)
    is_coordinate = written.name in walker.context.roles
    taken = {name for value in place.values.values() for name in symbols_of(value)} | set(place.varying)
    variable = walker.found.fresh(written.name) if written.name in taken else written
    inside = replace(
        place, integrated=place.integrated | variable.symbols if node.op == "integrate" else frozenset(), known={}
    )
    if is_coordinate:
        value = walker.elsewhere(
            body, walker.context.home(written.name, place.point.system), {written.name: variable}, inside
        )
    else:
        span = WORDS["integer"] if node.op in ("summation", "product") else REAL
        value = walker.value(body, inside.within({written.name: variable}, {variable.name: span}))
    if node.op not in ("integrate", "summation", "limit") or isinstance(value, Expr):
        return node.with_args((number(value), variable, *ends))
    return mapped(value, lambda entry: entry if entry is ZERO else node.with_args((entry, variable, *ends)))


def _unrolled(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> Value | None:
    low, high = ends[0].integer, ends[-1].integer
    if node.op not in ("summation", "product") or low is None or high is None or not 0 <= high - low < _MAX_UNROLLED:
        return None
    body, variable = node.args[:2]
    found = reached([body], walker.context.definitions)
    if variable.name in walker.context.roles or not any(
        part.op in _NEED_NUMBERS or part.value in walker.context.declared.sorts for part in found
    ):
        return None
    operators = Operators(place.point, walker.free)
    terms = [walker.value(body, place.within({variable.name: wrap(index)})) for index in range(low, high + 1)]
    if node.op == "summation" and all(isinstance(term, Expr) for term in terms):
        return Expr("add", tuple(map(number, terms)))
    return reduce(operators.total if node.op == "summation" else operators.product, terms)


def _starts_with_a_case(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> bool:
    """Whether this is a sum with a condition in its terms, such as Neumann's factor, that has a first term."""
    if (
        node.op != "summation"
        or ends[0].integer is None
        or node.args[1].name in walker.context.roles
        or walker.keep_units
    ):
        return False
    has_cases = any(part.op in nodes.CASES for part in reached(node.args[:1], walker.context.definitions))
    return has_cases and _is_whole_range(walker, ZERO, [ends[0] + 1, ends[1]], place)


def _first_and_rest(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> Value:
    (body, index), (low, high) = node.args[:2], ends
    later, variable = replace(WORDS["natural"], low=low + 1), walker.found.fresh(index.name, WORDS["integer"])
    first = walker.value(body, place.within({index.name: low}))
    term = walker.value(body, place.within({index.name: variable}, {variable.name: later}))
    rest = mapped(term, lambda entry: entry if entry is ZERO else node.with_args((entry, variable, low + 1, high)))
    return Operators(place.point, walker.free).total(first, rest)


def _derivative(walker: Walker, node: Expr, place: Place) -> Value:
    body, written, order = node.args[0], node.args[1], walker.number(node.args[2], place)
    if walker.role(written, place):
        return _in_coordinate(walker, body, written.name, order, place)
    variable = walker.number(written, place)
    if variable.op != "symbol" or written.name in walker.context.definitions.keys() - place.values.keys():
        raise InputError(f"cannot differentiate in {written}, which is defined as {variable}")
    value = walker.value(body, _moving(walker, place, [variable]))
    if variable.name not in symbols_of(value):
        _refuse_fields(walker, body, written)
    return mapped(value, lambda entry: derivative(entry, variable, order))


def _moving(walker: Walker, place: Place, variables: Iterable[Expr]) -> Place:
    """A derivative at a closed end of a span depends on what lies beyond it."""
    spans = {}
    for variable in variables:
        span = place.varying.get(variable.name) or walker.found.domain.get(variable.name, COMPLEX)
        spans[variable.name] = span if span.low_open and span.high_open and not span.integer else REAL
    return replace(place.within({}, spans), differentiated=place.differentiated | (spans.keys() - place.varying.keys()))


def _refuse_fields(walker: Walker, body: Expr, variable: Expr) -> None:
    """The derivative would be zero, which is seldom meant."""
    sorts = walker.context.declared.sorts
    for name in sorted(walker.context.names_in([body]).intersection(sorts)):
        if "field" in sorts[name].kind:
            hint = f"write {name}({variable}), or declare {variable} a coordinate"
            raise InputError(f"{name} does not depend on {variable}; {hint}")


def _in_coordinate(walker: Walker, body: Expr, name: str, order: Expr, place: Place) -> Value:
    point, role = place.point, walker.context.roles[name]
    system = walker.context.home(name, point.system)
    index = ROLES[system].index(role)
    is_curved = walker.context.plainest_system(walker.context.names_in([body])) != CARTESIAN or place.values
    if system != point.system and (order.integer is None or not is_curved):
        return _at_own_system(walker, body, system, name, order, place)
    value = walker.value(body, _moving(walker, place, point.symbols))
    if isinstance(value, Array) and turns_with(value.frame, role):
        value = point.cartesian(value)
    if system == point.system:
        return mapped(value, lambda entry: derivative(entry, point.symbols[index], order))
    for _ in range(order.integer or 0):
        value = mapped(value, lambda entry: point.along(entry, system, index))
    return value


def _at_own_system(walker: Walker, body: Expr, system: str, name: str, order: Expr, place: Place) -> Value:
    variable = walker.found.fresh(name)
    value = walker.elsewhere(body, system, {name: variable}, place)
    here = {variable.name: place.point.values[walker.context.roles[name]]}
    return mapped(value, lambda entry: walker.found.at(derivative(entry, variable, order), here))


def _nabla(walker: Walker, node: Expr, place: Place) -> Value:
    value = walker.value(node.args[0], _moving(walker, place, place.point.symbols))
    if isinstance(value, Expr) and node.op in ("divergence", "curl") and value.rational == 0:
        return value
    return Operators(place.point, walker.free).applied(node.op, [value])


def _sifted(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> Value | None:
    """A sum with a factor KroneckerDelta(k, m) is its term at k = m, if m is in the range."""
    body, index = node.args[:2]
    factors = body.args if body.op == "mul" else (body,)
    delta = next((each for each in factors if each.op == "KroneckerDelta" and index in each.args), None)
    if node.op != "summation" or delta is None or walker.keep_units or index.name in walker.context.roles:
        return None
    other = delta.args[delta.args[0] is index]
    if index.name in walker.context.names_in([other]):
        return None
    rest = Expr("mul", (ONE, *(each for each in factors if each is not delta)))
    held = walker.found.fresh(index.name, WORDS["integer"])
    general = walker.value(rest, place.within({index.name: held}, {held.name: WORDS["integer"]}))
    at = walker.number(other, place)
    if not (
        isinstance(general, Expr) and is_smooth_in(general, held.name) and _is_whole_range(walker, at, ends, place)
    ):
        return None
    sides = ((node.args[2], other), (other, node.args[3]))
    inside = [Expr("relation", pair, "<=") for pair, end in zip(sides, ends, strict=True) if not infinite_sign(end)]
    share = walker.number(Expr("Piecewise", (ONE, Expr("and", tuple(inside)), ZERO, Expr("true"))), place)
    return times(share, walker.found.at(general, {held.name: at}))


def _is_whole_range(walker: Walker, at: Expr, ends: list[Expr], place: Place) -> bool:
    """Whether `at` and the finite ends are whole, and the range does not run backwards."""
    finite = [end for end in ends if not infinite_sign(end)]
    facts, expanded = walker.found.about(Expr("add", (at, *finite)), place.varying)
    if not all(facts.span(each).integer for each in expanded.args):
        return False
    if len(finite) < 2:
        return infinite_sign(ends[0]) <= 0 <= infinite_sign(ends[1])
    return -1 not in (facts.signs(expanded.args[2] - expanded.args[1] + 1) or {-1})


RULES: dict[str, Rule] = {
    **dict.fromkeys(BINDERS, _binder),
    **dict.fromkeys(nodes.NABLA, _nabla),
    "diff": _derivative,
}
