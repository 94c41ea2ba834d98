"""What names and literals stand for: definitions, coordinates, declared sorts, lists and quantities."""

from collections.abc import Container, Mapping
from dataclasses import replace

from emproof.verify.errors import InputError
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import Sort
from emproof.verify.language.definitions import check_chain, reachable_nodes
from emproof.verify.language.domain import COMPLEX, REAL
from emproof.verify.language.lowering import arrays, units
from emproof.verify.language.lowering.arrays import CARTESIAN, Array
from emproof.verify.language.lowering.coordinates import unit_vector
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.walker import Place, Rule, Walker, mapped
from emproof.verify.language.tree import ONE, ZERO, Expr, substitute, symbol, wrap


def _named(walker: Walker, node: Expr, place: Place) -> Value:
    name = node.name
    if node.op == "symbol" and name in place.values:
        return place.values[name]
    if name in walker.context.definitions:
        return _defined(walker, name, [walker.value(arg, place) for arg in node.args], place)
    if name in walker.context.declared.sorts:
        return _declared(walker, name, walker.context.declared.sorts[name], node.args, place)
    if role := walker.role(node, place):
        return place.point.values[role]
    return walker.context.concrete[name].body if name in walker.context.concrete else node


def _declared(walker: Walker, name: str, sort: Sort, written: tuple[Expr, ...], place: Place) -> Value:
    arguments = [walker.number(arg, place) for arg in written]
    for argument in arguments:
        walker.require_real(argument, place, f"the function {name} takes real arguments")
    if "field" in sort.kind:
        arguments = [*place.point.coordinates(CARTESIAN), *arguments]
    if sort.kind == "matrix":
        rows, columns = (walker.number(size, place) for size in sort.shape)
        if not (rows.integer and columns.integer) or (walker.as_words and (rows, columns) != (ONE, ONE)):
            return walker.free.letter(name, (rows, columns), real=sort.real)
        array = arrays.filled(
            rows.integer, columns.integer, lambda i, j: _leaf(walker, f"{name}[{i + 1}, {j + 1}]", sort, [])
        )
        return array if array.shape != (1, 1) else array.entries[0]
    if "vector" in sort.kind:
        return arrays.vector(_leaf(walker, f"{name}[{index}]", sort, arguments) for index in (1, 2, 3))
    return _leaf(walker, name, sort, arguments)


def _leaf(walker: Walker, name: str, sort: Sort, arguments: list[Expr]) -> Expr:
    """One number of a declared name: the value of a function, a component of a vector or an entry of a matrix."""
    if arguments and walker.found.arities.setdefault(name, len(arguments)) != len(arguments):
        raise InputError("this has another number of arguments elsewhere; write the same ones each time")
    if known := walker.context.concrete.get(name):
        return substitute(known.body, dict(zip(known.parameters, arguments, strict=True)))
    if not arguments:
        walker.found.domain[name] = REAL if sort.real else COMPLEX
        return symbol(name)
    if sort.real:
        walker.found.real_functions.add(name)
    return Expr("partial", (*arguments, *(ZERO for _ in arguments)), name)


def _defined(walker: Walker, name: str, arguments: list[Value], place: Place) -> Value:
    definitions = walker.context.definitions
    check_chain(walker.open_names, name)
    body, given = definitions[name].body, dict(zip(definitions[name].parameters, arguments, strict=True))
    if not definitions.keys().isdisjoint(place.values):  # a local name hides no definition inside another one
        place = _without(place, definitions)
    walker.open_names.append(name)
    value = _called(walker, body, given, place) if given else walker.value(body, place)
    walker.open_names.pop()
    return value


def _without(place: Place, names: Container[str]) -> Place:
    return replace(place, values={name: value for name, value in place.values.items() if name not in names}, known={})


def _called(walker: Walker, body: Expr, given: dict[str, Value], place: Place) -> Value:
    moved = {name: number(given.pop(name)) for name in list(given) if walker.context.moves_with(name, body)}
    # A derivative is taken before the arguments go in, so a new symbol stands for its variable until then.
    later: dict[str, Expr] = {}
    variables = {node.args[1].name for node in reachable_nodes([body], walker.context.definitions) if node.op == "diff"}
    for name in sorted(variables.intersection(given)):
        argument = number(given[name])
        is_real = not walker.keep_units and walker.found.is_real(argument, place.certain_spans)
        given[name] = held = walker.found.fresh(name, REAL if is_real else COMPLEX)
        later[held.name] = walker.found.written[held] = argument
    place = place.within(given, {name: walker.found.domain[name] for name in later})
    value = _at_point(walker, body, moved, place) if moved else walker.value(body, place)
    return mapped(value, lambda tree: walker.found.substituted(tree, later)) if later else value


def _at_point(walker: Walker, body: Expr, moved: Mapping[str, Expr], place: Place) -> Value:
    """The value of `body` where some coordinates of one system have the values in `moved`."""
    systems = walker.context.systems
    system = next((kind for kind in (place.point.system, *systems) if set(moved) <= set(systems[kind])), None)
    if system is None:
        raise InputError(f"the parameters {', '.join(moved)} are coordinates of different systems")
    here = dict(zip(systems[system], place.point.coordinates(system), strict=True))
    moved = {name: value for name, value in moved.items() if value is not here[name]}
    if not moved:
        return walker.value(body, _without(place, here))
    symbols = {name: walker.found.fresh(name) for name in moved}
    value = walker.with_coordinates(body, system, symbols, place)
    values = {symbols[name].name: moved[name] for name in moved}
    return mapped(value, lambda tree: walker.found.substituted(tree, values))


def _hat(walker: Walker, node: Expr, place: Place) -> Value:
    (operand,) = node.args
    given = place.values.get(operand.name) if operand.op == "symbol" else None
    if operand.op == "symbol" and operand.name in walker.context.roles and not isinstance(given, Array):
        system = walker.context.system_of(operand.name, place.point.system)
        return unit_vector(system, walker.context.systems[system].index(operand.name))
    if isinstance(value := walker.value(operand, place), Expr):
        raise InputError(
            f"{operand} is no coordinate; declare it, as in 'x, y, z: cartesian' or 'r, theta, phi: spherical'"
        )
    return Operators(place.point, walker.free).applied("hat", [value])


def _listed(walker: Walker, node: Expr, place: Place) -> Value:
    rows = [row.args for row in node.args] if node.op == "matrix" else [(item,) for item in node.args]
    values = [[walker.value(item, place) for item in row] for row in rows]
    return Operators(place.point, walker.free).listed(values, flat=node.op == "list")


def _quantity(walker: Walker, node: Expr, place: Place) -> Value:
    if node.op in units.CONSTANTS:
        size, text = units.CONSTANTS[node.op]
        return Expr("quantity", (wrap(size),), text) if walker.keep_units else wrap(size)
    factor = units.unit(node.name).factor
    if walker.keep_units:
        return node
    return node.args[0] if factor is ONE else Expr("mul", (node.args[0], factor))


RULES: dict[str, Rule] = {
    **dict.fromkeys(nodes.NAMED, _named),
    **dict.fromkeys(("list", "matrix"), _listed),
    **dict.fromkeys(nodes.UNITS, _quantity),
    "hat": _hat,
}
