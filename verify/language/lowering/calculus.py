"""Sums, integrals, limits and derivatives, through vectors and in the coordinates of any system."""

from collections.abc import Container, Iterable
from dataclasses import replace
from functools import reduce

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import ROLES
from emproof.verify.language.definitions import free_symbols, reachable_nodes
from emproof.verify.language.domain import COMPLEX, REAL, WORDS
from emproof.verify.language.lowering.arrays import CARTESIAN, Array
from emproof.verify.language.lowering.coordinates import turns_with
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.scalars import derivative, is_smooth_in, times
from emproof.verify.language.lowering.walker import Place, Rule, Walker, mapped, symbols_of
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, infinite_sign, wrap

_MAX_UNROLLED = 200
_DISCRETE = ("summation", "product")
_BETTER_UNROLLED = frozenset({"entry", "matrix", "apply", "Piecewise", "KroneckerDelta"})


def _binder(walker: Walker, node: Expr, place: Place) -> Value:
    body, written, *_ = node.args
    ends = [walker.number(end, place) for end in node.args[2:]]
    if written.name in walker.context.declared.sorts:
        raise InputError(f"{written} is a {walker.context.declared.sorts[written.name]}, and cannot be a variable")
    if node.op in _DISCRETE and written.name not in walker.context.roles:
        for special in (_unrolled, _sifted, _first_and_rest):
            if (value := special(walker, node, ends, place)) is not None:
                return value
    taken = {name for value in place.values.values() for name in symbols_of(value)} | set(place.varying)
    variable = walker.found.fresh(written.name) if written.name in taken else written
    integrated = place.integrated | variable.symbols if node.op == "integrate" else frozenset()
    inside = replace(place, integrated=integrated, known={})
    if _may_be_complex(walker, node, ends, place):
        inside = replace(inside, maybe_complex=place.maybe_complex | variable.symbols)
    if written.name in walker.context.roles:
        system = walker.context.system_of(written.name, place.point.system)
        value = walker.with_coordinates(body, system, {written.name: variable}, inside)
    else:
        span = WORDS["integer"] if node.op in _DISCRETE else REAL
        value = walker.value(body, inside.within({written.name: variable}, {variable.name: span}))
    if node.op not in ("integrate", "summation", "limit") or isinstance(value, Expr):
        return node.with_args((number(value), variable, *ends))
    return mapped(value, lambda entry: entry if entry is ZERO else node.with_args((entry, variable, *ends)))


def _has_any(walker: Walker, tree: Expr, ops: Container[str]) -> bool:
    return any(node.op in ops for node in reachable_nodes([tree], walker.context.definitions))


def _may_be_complex(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> bool:
    """Whether the variable may leave the real axis, in a body where a condition or a derivative could depend on it."""
    if walker.keep_units or node.op in _DISCRETE or not _has_any(walker, node.args[0], (*nodes.CASES, "diff")):
        return False
    finite = [end for end in ends if not infinite_sign(end)]
    is_declared_complex = not walker.found.domain.get(node.args[1].name, REAL).real
    if node.op == "limit" and finite and not node.value and is_declared_complex:
        return True
    return not all(walker.found.is_real(end, place.certain_spans) for end in finite)


def _unrolled(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> Value | None:
    """A short sum or product term by term, if its terms need a number for the index."""
    low, high = (end.integer for end in ends)
    if low is None or high is None or not 0 <= high - low < _MAX_UNROLLED:
        return None
    body, variable = node.args[:2]
    parts = reachable_nodes([body], walker.context.definitions)
    if not any(part.op in _BETTER_UNROLLED or part.value in walker.context.declared.sorts for part in parts):
        return None
    operators = Operators(place.point, walker.free)
    terms = [walker.value(body, place.within({variable.name: wrap(index)})) for index in range(low, high + 1)]
    if node.op == "summation" and all(isinstance(term, Expr) for term in terms):
        return Expr("add", tuple(map(number, terms)))
    return reduce(operators.total if node.op == "summation" else operators.product, terms)


def _first_and_rest(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> Value | None:
    """A sum with its first term apart, if its terms hold a condition, such as that of Neumann's factor."""
    (body, index), (low, high) = node.args[:2], ends
    if node.op != "summation" or low.integer is None or walker.keep_units:
        return None
    if not (_has_any(walker, body, nodes.CASES) and _is_whole_range(walker, ZERO, [low + 1, high], place)):
        return None
    later, variable = replace(WORDS["natural"], low=low + 1), walker.found.fresh(index.name, WORDS["integer"])
    first = walker.value(body, place.within({index.name: low}))
    term = walker.value(body, place.within({index.name: variable}, {variable.name: later}))
    rest = mapped(term, lambda entry: entry if entry is ZERO else node.with_args((entry, variable, low + 1, high)))
    return Operators(place.point, walker.free).total(first, rest)


def _sifted(walker: Walker, node: Expr, ends: list[Expr], place: Place) -> Value | None:
    """A sum with a factor KroneckerDelta(k, m) is its term at k = m, if m is in the range."""
    body, index = node.args[:2]
    factors = body.args if body.op == "mul" else (body,)
    delta = next((each for each in factors if each.op == "KroneckerDelta" and index in each.args), None)
    if node.op != "summation" or delta is None or walker.keep_units:
        return None
    other = delta.args[1] if delta.args[0] is index else delta.args[0]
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
    return times(share, walker.found.substituted(general, {held.name: at}))


def _is_whole_range(walker: Walker, at: Expr, ends: list[Expr], place: Place) -> bool:
    """Whether `at` and the finite ends are whole, and the range does not run backwards."""
    finite = [end for end in ends if not infinite_sign(end)]
    facts, expanded = walker.found.facts_about(Expr("add", (at, *finite)), place.varying)
    if not all(facts.span(each).integer for each in expanded.args):
        return False
    if len(finite) < 2:
        return infinite_sign(ends[0]) <= 0 <= infinite_sign(ends[1])
    return -1 not in (facts.signs(expanded.args[2] - expanded.args[1] + 1) or {-1})


def _derivative(walker: Walker, node: Expr, place: Place) -> Value:
    body, written, order = node.args[0], node.args[1], walker.number(node.args[2], place)
    variable = walker.number(written, place)
    _refuse_captured_arguments(walker, node, variable, place)
    if walker.role(written, place):
        return _in_coordinate(walker, body, written.name, order, place)
    if written.name in walker.context.definitions.keys() - place.values.keys():
        definition = walker.context.definitions[written.name].body
        raise InputError(f"cannot differentiate in {written}, which is defined as {definition}")
    if variable.op != "symbol":
        raise InputError(f"cannot differentiate in {written}, which is {walker.found.as_written(variable)} here")
    value = walker.value(body, _moving(walker, place, [variable]))
    if variable.name not in symbols_of(value):
        _refuse_fields(walker, body, written)
    return mapped(value, lambda entry: derivative(entry, variable, order))


def _refuse_captured_arguments(walker: Walker, node: Expr, variable: Expr, place: Place) -> None:
    """With `D(u) = diff(u, x)`, `expand` makes D(x^2) zero, but this pass would make it 2*x."""
    if variable.op != "symbol" or not place.values:
        return
    for name in sorted(free_symbols(node.args[0], walker.context.definitions) - node.args[1].symbols):
        argument = place.values.get(name)
        if isinstance(argument, Expr) and variable.name in argument.symbols and "partial" not in argument.ops:
            raise Unsettled(
                f"the parameter {name} is {walker.found.as_written(argument)} in {node}, and it is not clear whether "
                f"the derivative acts on it; make {node.args[1]} a parameter too, or write the derivative out"
            )


def _moving(walker: Walker, place: Place, variables: Iterable[Expr]) -> Place:
    """The place inside a derivative. A closed span is widened, since a derivative at its end looks beyond it."""
    spans = {}
    for variable in variables:
        span = place.varying.get(variable.name) or walker.found.domain.get(variable.name, COMPLEX)
        spans[variable.name] = span if span.low_open and span.high_open and not span.integer else REAL
    return replace(place.within({}, spans), differentiated=place.differentiated | (spans.keys() - place.varying.keys()))


def _refuse_fields(walker: Walker, body: Expr, variable: Expr) -> None:
    """Refuse the derivative of a field in a symbol that it lacks. That would be zero, which is seldom meant."""
    sorts = walker.context.declared.sorts
    for name in sorted(walker.context.names_in([body]).intersection(sorts)):
        if "field" in sorts[name].kind:
            hint = f"write {name}({variable}), or declare {variable} a coordinate"
            raise InputError(f"{name} does not depend on {variable}; {hint}")


def _in_coordinate(walker: Walker, body: Expr, name: str, order: Expr, place: Place) -> Value:
    point, role = place.point, walker.context.roles[name]
    system = walker.context.system_of(name, point.system)
    index = ROLES[system].index(role)
    is_curved = walker.context.simplest_system(walker.context.names_in([body])) != CARTESIAN or place.values
    if system != point.system and (order.integer is None or not is_curved):
        return _in_own_system(walker, body, system, name, order, place)
    value = walker.value(body, _moving(walker, place, point.symbols))
    if isinstance(value, Array) and turns_with(value.frame, role):
        value = point.cartesian(value)
    if system == point.system:
        return mapped(value, lambda entry: derivative(entry, point.symbols[index], order))
    for _ in range(order.integer or 0):
        value = mapped(value, lambda entry: point.along(entry, system, index))
    return value


def _in_own_system(walker: Walker, body: Expr, system: str, name: str, order: Expr, place: Place) -> Value:
    variable = walker.found.fresh(name)
    value = walker.with_coordinates(body, system, {name: variable}, place)
    here = {variable.name: place.point.values[walker.context.roles[name]]}
    return mapped(value, lambda entry: walker.found.substituted(derivative(entry, variable, order), here))


def _nabla(walker: Walker, node: Expr, place: Place) -> Value:
    value = walker.value(node.args[0], _moving(walker, place, place.point.symbols))
    if isinstance(value, Expr) and node.op in ("divergence", "curl") and value.rational == 0:
        return value
    return Operators(place.point, walker.free).applied(node.op, [value])


RULES: dict[str, Rule] = {
    **dict.fromkeys(BINDERS, _binder),
    **dict.fromkeys(nodes.NABLA, _nabla),
    "diff": _derivative,
}
