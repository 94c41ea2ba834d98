"""One pass over a written tree, which gives each node its value: a scalar tree, an array of them, or words."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language import nodes
from emproof.verify.language.assumptions import ROLES, Sort
from emproof.verify.language.definitions import check_chain, reached
from emproof.verify.language.domain import COMPLEX, REAL, WORDS, Domain
from emproof.verify.language.lowering import arrays, cases, units
from emproof.verify.language.lowering.arrays import CARTESIAN, Array
from emproof.verify.language.lowering.context import Findings
from emproof.verify.language.lowering.coordinates import Point, turns_with, unit_vector
from emproof.verify.language.lowering.operators import Operators, Value, number
from emproof.verify.language.lowering.scalars import derivative, is_smooth, times
from emproof.verify.language.lowering.words import FreeAlgebra, Words
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, call, contains, substitute, symbol, wrap

_MAX_UNROLLED = 200
_NEED_NUMBERS = frozenset({"entry", "matrix", "apply", "Piecewise", "KroneckerDelta"})  # as an index, or do better so
_TAKE_ARRAYS = frozenset({*nodes.VECTORS, *nodes.MATRICES})
_TOLD_AS_WRITTEN = frozenset({"symbol", "call", "det", "dot", "norm", "trace", "entry", "divergence", "laplacian"})
_QUOTED_CHARACTERS = 100


class _Placed(InputError):
    """It names its place already."""


@dataclass(frozen=True)
class Place:
    """What the names mean at one node."""

    point: Point
    values: Mapping[str, Value] = field(default_factory=dict)
    """Of parameters and bound variables. They reach into the definitions that are used here."""
    varying: Domain = field(default_factory=dict)
    """The lowered symbols that are not fixed here, so that no case can be chosen by them."""
    in_integral: bool = False
    known: dict[Expr, Value] = field(default_factory=dict)

    def within(self, values: Mapping[str, Value], varying: Domain | None = None) -> "Place":
        return replace(self, values={**self.values, **values}, varying={**self.varying, **(varying or {})}, known={})


@dataclass
class Walker:
    found: Findings
    free: FreeAlgebra
    choices: cases.Choices | None = None
    """Without them, conditions are written with `sign`."""
    as_words: bool = False
    """Even a declared matrix whose size is a number is not written out."""
    keep_units: bool = False
    conditions: list[Statement] = field(default_factory=list)
    """What new symbols must meet."""
    tested: list[Expr] = field(default_factory=list)
    """The sides of the conditions that chose a case."""
    inverted: list[Expr] = field(default_factory=list)
    """The matrices of any size that are inverted, as written."""
    _open: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.context = self.found.context

    def value(self, node: Expr, place: Place) -> Value:
        if node.rational is not None:
            return node
        if node not in place.known:
            try:
                place.known[node] = value = self._value(node, place)
            except _Placed:
                raise
            except InputError as error:
                text = str(node)
                raise _Placed(
                    f"in {text[:_QUOTED_CHARACTERS]}{'...' * bool(text[_QUOTED_CHARACTERS:])}: {error}"
                ) from None
            if node.op in _TOLD_AS_WRITTEN and isinstance(value, Expr) and value.args and not place.values:
                self.found.written.setdefault(value, node)
        return place.known[node]

    def number(self, node: Expr, place: Place) -> Expr:
        return number(self.value(node, place))

    def _value(self, node: Expr, place: Place) -> Value:
        operators = Operators(place.point, self.free)
        if special := _SPECIAL.get(node.op):
            return special(self, node, place)
        if node.op in self.context.tools.take_lists:
            return node.with_args(self._list_or_number(arg, place) for arg in node.args)
        if node.op in ("cos", "sin") and (role := self._role(node.args[0], place)) in ("theta", "phi"):
            return place.point.values[f"{node.op} {role}"]
        operands = [self.value(arg, place) for arg in node.args]
        if node.op not in _TAKE_ARRAYS and all(isinstance(operand, Expr) for operand in operands):
            return node.with_args(map(number, operands))
        match node.op, operands:
            case "add", _:
                return reduce(operators.total, operands)
            case "mul", _:
                return reduce(operators.product, operands)
            case "div", [top, bottom]:
                self._note_inverse(node.args[1], bottom)
                return operators.quotient(top, bottom)
            case "pow", [Array() | Words() as base, Expr() as exponent]:
                if (exponent.rational or 0) < 0:
                    self._note_inverse(node.args[0], base)
                return operators.power(base, exponent)
            case "eye", [Expr() as size]:
                return self._identity(size)
            case "entry", [base, *indices]:
                return operators.entry(base, list(map(number, indices)))
        return operators.applied(node.op, operands)

    def _list_or_number(self, node: Expr, place: Place) -> Expr:
        if node.op == "list":
            return node.with_args(self.number(item, place) for item in node.args)
        value = self.value(node, place)
        return Expr("list", value.entries) if isinstance(value, Array) and 1 in value.shape else number(value)

    def _note_inverse(self, node: Expr, value: Value) -> None:
        if isinstance(value, Words):
            self.inverted.append(node)
        elif isinstance(value, Array) and value.shape[0] == value.shape[1]:
            self.found.written.setdefault(arrays.determinant(value), Expr("det", (node,)))

    def _identity(self, size: Expr) -> Value:
        if size.op != "symbol" and (size.integer or 0) < 1:
            raise InputError("the size is a symbol, or a whole number from 1")
        if size.integer and (size.integer == 1 or not self.as_words):
            return arrays.identity(size.integer) if size.integer > 1 else ONE
        return Words((size, size), {(): ONE})

    def _listed(self, node: Expr, place: Place) -> Value:
        rows = [row.args for row in node.args] if node.op == "matrix" else [(item,) for item in node.args]
        values = [[self.value(item, place) for item in row] for row in rows]
        return Operators(place.point, self.free).listed(values, flat=node.op == "list")

    def _quantity(self, node: Expr, place: Place) -> Value:
        if node.op in units.CONSTANTS:
            size, text = units.CONSTANTS[node.op]
            return Expr("quantity", (wrap(size),), text) if self.keep_units else wrap(size)
        factor = units.unit(node.name).factor
        return node if self.keep_units else Expr("mul", (node.args[0], factor)) if factor is not ONE else node.args[0]

    # Names

    def _role(self, node: Expr, place: Place) -> str | None:
        return self.context.roles.get(node.name) if node.op == "symbol" and node.name not in place.values else None

    def _named(self, node: Expr, place: Place) -> Value:
        name = node.name
        if node.op == "symbol" and name in place.values:
            return place.values[name]
        if name in self.context.definitions:
            return self._defined(name, [self.value(arg, place) for arg in node.args], place)
        if name in self.context.declared.sorts:
            return self._declared(name, self.context.declared.sorts[name], node.args, place)
        if role := self._role(node, place):
            return place.point.values[role]
        return self.context.concrete[name].body if name in self.context.concrete else node

    def _declared(self, name: str, sort: Sort, written: tuple[Expr, ...], place: Place) -> Value:
        arguments = [self.number(arg, place) for arg in written]
        for argument in arguments if not self.keep_units else ():
            self.found.require_real(argument, place.varying, f"{name} takes real arguments")
        if "field" in sort.kind:
            arguments = [*place.point.coordinates(CARTESIAN), *arguments]
        if sort.kind == "matrix":
            rows, columns = (self.number(size, place) for size in sort.shape)
            if not (rows.integer and columns.integer) or (self.as_words and (rows, columns) != (ONE, ONE)):
                return self.free.letter(name, (rows, columns), real=sort.real)
            array = arrays.filled(
                rows.integer, columns.integer, lambda i, j: self._leaf(f"{name}[{i + 1}, {j + 1}]", sort, [])
            )
            return array if array.shape != (1, 1) else array.entries[0]
        if "vector" in sort.kind:
            return arrays.vector(self._leaf(f"{name}[{index}]", sort, arguments) for index in (1, 2, 3))
        return self._leaf(name, sort, arguments)

    def _leaf(self, name: str, sort: Sort, arguments: list[Expr]) -> Expr:
        if arguments and self.found.arities.setdefault(name, len(arguments)) != len(arguments):
            raise InputError("this has another number of arguments elsewhere; write the same ones each time")
        if known := self.context.concrete.get(name):
            return substitute(known.body, dict(zip(known.parameters, arguments, strict=True)))
        if not arguments:
            self.found.domain[name] = REAL if sort.real else COMPLEX
            return symbol(name)
        if sort.real:
            self.found.real_functions.add(name)
        return Expr("partial", (*arguments, *(ZERO for _ in arguments)), name)

    def _defined(self, name: str, arguments: list[Value], place: Place) -> Value:
        check_chain(self._open, name)
        definition = self.context.definitions[name]
        given = dict(zip(definition.parameters, arguments, strict=True))
        if not self.context.definitions.keys().isdisjoint(place.values):
            place = replace(
                place,
                values={key: v for key, v in place.values.items() if key not in self.context.definitions},
                known={},
            )
        self._open.append(name)
        value = self._called(definition.body, given, place) if given else self.value(definition.body, place)
        self._open.pop()
        return value

    def _called(self, body: Expr, given: dict[str, Value], place: Place) -> Value:
        moved = {name: number(given.pop(name)) for name in list(given) if self.context.moves_with(name, body)}
        later: dict[str, Expr] = {}
        # A derivative is taken before the arguments go in.
        variables = {node.args[1].name for node in reached([body], self.context.definitions) if node.op == "diff"}
        for name in sorted(variables.intersection(given)):
            argument = number(given[name])
            is_real = not self.keep_units and self.found.is_real(argument, place.varying)
            given[name] = held = self.found.fresh(name, REAL if is_real else COMPLEX)
            later[held.name] = argument
        place = place.within(given, {name: self.found.domain[name] for name in later})
        value = self._at_point(body, moved, place) if moved else self.value(body, place)
        return self._mapped(value, lambda tree: self.found.at(tree, later)) if later else value

    def _at_point(self, body: Expr, moved: Mapping[str, Expr], place: Place) -> Value:
        """The value where some coordinates of one system are others."""
        kinds = (
            kind
            for kind in (place.point.system, *self.context.systems)
            if set(moved) <= set(self.context.systems[kind])
        )
        if (system := next(kinds, None)) is None:
            raise InputError(f"the parameters {', '.join(moved)} are coordinates of different systems")
        names, here = self.context.systems[system], place.point.coordinates(system)
        moved = {name: value for name, value in moved.items() if value is not here[names.index(name)]}
        if not moved:
            return self.value(
                body, replace(place, values={k: v for k, v in place.values.items() if k not in names}, known={})
            )
        symbols = {name: self.found.fresh(name) for name in moved}
        value = self._elsewhere(body, system, symbols, place)
        return self._mapped(
            value, lambda tree: self.found.at(tree, {symbols[name].name: moved[name] for name in moved})
        )

    def _elsewhere(self, body: Expr, system: str, varied: Mapping[str, Expr], place: Place) -> Value:
        """The value with symbols for some coordinates, while the others of their system stay as they are here.

        A vector comes in a frame that does not turn with them.
        """
        names, here = self.context.systems[system], place.point.coordinates(system)
        is_own = system == place.point.system
        symbols = [
            varied.get(name) or (now if is_own else self.found.fresh(name))
            for name, now in zip(names, here, strict=True)
        ]
        held = {
            each.name: now
            for name, each, now in zip(names, symbols, here, strict=True)
            if name not in varied and not is_own
        }
        values = {key: value for key, value in place.values.items() if key not in varied}
        varying = {
            **place.varying,
            **{each.name: REAL for each in varied.values()},
            **{name: self.found.domain[name] for name in held},
        }
        inner = Place(Point(system, tuple(symbols)), values, varying, place.in_integral)
        value = self.value(body, inner)
        if isinstance(value, Array) and any(turns_with(value.frame, self.context.roles[name]) for name in varied):
            value = inner.point.cartesian(value)
        return self._mapped(value, lambda tree: self.found.at(tree, held))

    def _mapped(self, value: Value, change: Callable[[Expr], Expr]) -> Value:
        if isinstance(value, Words):
            raise Unsettled("no rule takes calculus or a condition through a matrix of any size")
        return change(value) if isinstance(value, Expr) else value.mapped(change)

    def _hat(self, node: Expr, place: Place) -> Value:
        (operand,) = node.args
        given = place.values.get(operand.name) if operand.op == "symbol" else None
        if operand.op == "symbol" and operand.name in self.context.roles and not isinstance(given, Array):
            system = self.context.home(operand.name, place.point.system)
            return unit_vector(system, self.context.systems[system].index(operand.name))
        if isinstance(value := self.value(operand, place), Expr):
            raise InputError(
                f"{operand} is no coordinate; declare it, as in 'x, y, z: cartesian' or 'r, theta, phi: spherical'"
            )
        return Operators(place.point, self.free).applied("hat", [value])

    # Calculus

    def _binder(self, node: Expr, place: Place) -> Value:
        body, written, *_ = node.args
        ends = [self.number(end, place) for end in node.args[2:]]
        if written.name in self.context.declared.sorts:
            raise InputError(f"{written} is a {self.context.declared.sorts[written.name]}, and cannot be a variable")
        if (unrolled := self._unrolled(node, ends, place)) is not None:
            return unrolled
        is_coordinate = written.name in self.context.roles
        taken = {name for value in place.values.values() for name in _symbols_of(value)} | set(place.varying)
        variable = self.found.fresh(written.name) if written.name in taken else written
        inside = replace(
            place, in_integral=node.op == "integrate" or (place.in_integral and node.op != "limit"), known={}
        )
        if is_coordinate:
            value = self._elsewhere(
                body, self.context.home(written.name, place.point.system), {written.name: variable}, inside
            )
        else:
            span = WORDS["integer"] if node.op in ("summation", "product") else REAL
            value = self.value(body, inside.within({written.name: variable}, {variable.name: span}))
        if node.op not in ("integrate", "summation", "limit") or isinstance(value, Expr):
            return node.with_args((number(value), variable, *ends))
        return self._mapped(value, lambda entry: entry if entry is ZERO else node.with_args((entry, variable, *ends)))

    def _unrolled(self, node: Expr, ends: list[Expr], place: Place) -> Value | None:
        low, high = ends[0].integer, ends[-1].integer
        if (
            node.op not in ("summation", "product")
            or low is None
            or high is None
            or not 0 <= high - low < _MAX_UNROLLED
        ):
            return None
        body, variable = node.args[:2]
        found = reached([body], self.context.definitions)
        if variable.name in self.context.roles or not any(
            part.op in _NEED_NUMBERS or part.value in self.context.declared.sorts for part in found
        ):
            return None
        operators = Operators(place.point, self.free)
        terms = [self.value(body, place.within({variable.name: wrap(index)})) for index in range(low, high + 1)]
        if node.op == "summation" and all(isinstance(term, Expr) for term in terms):
            return Expr("add", tuple(map(number, terms)))
        return reduce(operators.total if node.op == "summation" else operators.product, terms)

    def _derivative(self, node: Expr, place: Place) -> Value:
        body, written, order = node.args[0], node.args[1], self.number(node.args[2], place)
        if self._role(written, place):
            return self._in_coordinate(body, written.name, order, place)
        variable = self.number(written, place)
        if variable.op != "symbol" or written.name in self.context.definitions.keys() - place.values.keys():
            raise InputError(f"cannot differentiate in {written}, which is defined as {variable}")
        value = self.value(
            body, place.within({}, {variable.name: self.found.domain.get(variable.name, COMPLEX), **place.varying})
        )
        if variable.name not in _symbols_of(value):
            fields = (
                name
                for name in sorted(self.context.names_in([body]))
                if "field" in str(self.context.declared.sorts.get(name))
            )
            if name := next(fields, None):
                raise InputError(
                    f"{name} does not depend on {written}; write {name}({written}), or declare {written} a coordinate"
                )
        return self._mapped(value, lambda entry: derivative(entry, variable, order))

    def _in_coordinate(self, body: Expr, name: str, order: Expr, place: Place) -> Value:
        point, role = place.point, self.context.roles[name]
        system = self.context.home(name, point.system)
        index = ROLES[system].index(role)
        is_curved = self.context.plainest_system(self.context.names_in([body])) != CARTESIAN or place.values
        if system != point.system and (order.integer is None or not is_curved):
            return self._at_own_system(body, system, name, order, place)
        value = self.value(body, place.within({}, {each.name: REAL for each in point.symbols}))
        if isinstance(value, Array) and turns_with(value.frame, role):
            value = point.cartesian(value)
        if system == point.system:
            return self._mapped(value, lambda entry: derivative(entry, point.symbols[index], order))
        for _ in range(order.integer or 0):
            value = self._mapped(value, lambda entry: point.along(entry, system, index))
        return value

    def _at_own_system(self, body: Expr, system: str, name: str, order: Expr, place: Place) -> Value:
        variable = self.found.fresh(name)
        value = self._elsewhere(body, system, {name: variable}, place)
        here = {variable.name: place.point.values[self.context.roles[name]]}
        return self._mapped(value, lambda entry: self.found.at(derivative(entry, variable, order), here))

    def _nabla(self, node: Expr, place: Place) -> Value:
        value = self.value(node.args[0], place.within({}, {each.name: REAL for each in place.point.symbols}))
        if isinstance(value, Expr) and node.op in ("divergence", "curl") and value.rational == 0:
            return value
        return Operators(place.point, self.free).applied(node.op, [value])

    # Cases

    def _extreme(self, node: Expr, place: Place) -> Value:
        operands = [self.number(arg, place) for arg in node.args]
        if self.choices is not None and all(operand.symbols.isdisjoint(place.varying) for operand in operands):
            return self.value(cases.as_piecewise(node), place)
        for operand in operands if not self.keep_units else ():
            self.found.require_real(operand, place.varying, f"{node.op} compares real numbers")
        return reduce(lambda first, second: cases.extreme(node.op, first, second), operands)

    def _remainder(self, node: Expr, place: Place) -> Value:
        top, bottom = (self.number(arg, place) for arg in node.args)
        for operand in (top, bottom) if not self.keep_units else ():
            self.found.require_real(operand, place.varying, "Mod divides real numbers")
        if self.choices is not None and top.symbols and (top.symbols | bottom.symbols).isdisjoint(place.varying):
            facts, (m, n) = self.found.facts(), map(self.found.expanded, (top, bottom))
            if top.op == "symbol" and facts.span(m).integer and facts.span(n).integer and facts.signs(n) == {1}:
                whole, rest = (
                    self.found.fresh("q", WORDS["integer"]),
                    self.found.fresh("s", replace(WORDS["natural"], low=ZERO)),
                )
                self.conditions += (Statement("=", top, bottom * whole + rest), Statement("<=", rest, bottom - 1))
                return rest
        return top - Expr("mul", (bottom, call("floor", Expr("div", (top, bottom)))))

    def _piecewise(self, node: Expr, place: Place) -> Value:
        node = cases.as_piecewise(node) if node.op == "KroneckerDelta" else node
        operators = Operators(place.point, self.free)
        left: Expr = ONE  # 1 where no branch so far applies
        terms: list[Value] = []
        for branch, condition in zip(node.args[::2], node.args[1::2], strict=True):
            holds = self._indicator(condition, place)
            if (active := left * holds) is ONE:
                return self.value(branch, place)
            if active is not ZERO:
                terms.append(
                    self._mapped(self.value(branch, place), lambda entry: self._weighted(entry, active, place))
                )
            if (left := left * (1 - holds)) is ZERO:
                return reduce(operators.total, terms)
        if not terms and self.choices is not None:
            raise cases.Uncovered
        return operators.quotient(reduce(operators.total, terms, ZERO), 1 - left)

    def _weighted(self, entry: Expr, active: Expr, place: Place) -> Expr:
        """A pole of a branch is none where another applies. Single points do not matter to an integral."""
        return times(active, entry if place.in_integral or self.keep_units else cases.harmless(entry, active))

    def _indicator(self, condition: Expr, place: Place) -> Expr:
        """1 where the condition holds, and 0 where it does not."""
        if condition.op != "relation":
            parts = []
            for part in condition.args:
                parts.append(self._indicator(part, place))
                if parts[-1] is (ZERO if condition.op == "and" else ONE):
                    break
            return cases.joined(condition.op, parts) if parts else ONE
        left, right = (self.number(side, place) for side in condition.args)
        if self.keep_units:
            return cases.indicator(condition.name, Expr("add", (left, -right)))
        for side in (left, right) if condition.name not in ("=", "!=") else ():
            self.found.require_real(side, place.varying, f"{condition.name} compares real numbers")
        facts, difference = self.found.about(left - right, place.varying)
        is_fixed = difference.symbols.isdisjoint(place.varying) and (left - right).symbols.isdisjoint(place.varying)
        wanted, possible = cases.SIGNS[condition.name], cases.ALL_SIGNS
        if is_smooth(difference) or (is_fixed and (self.choices is not None or not difference.symbols)):
            possible = facts.signs(difference) or (cases.SIGNS["!="] if facts.is_nonzero(difference) else possible)
            self.tested += [left, right] * is_fixed
        if self.choices is not None and is_fixed:
            possible &= self.choices.get((left, right), possible) & {
                -sign for sign in self.choices.get((right, left), cases.ALL_SIGNS)
            }
        if possible <= wanted or possible.isdisjoint(wanted):
            return wrap(int(possible <= wanted))
        if self.choices is None or not is_fixed or contains(left - right, ("partial",)):
            return cases.indicator(condition.name, left - right)
        raise cases.Split([{**self.choices, (left, right): signs} for signs in (possible & wanted, possible - wanted)])


def _symbols_of(value: Value) -> frozenset[str]:
    trees = (value,) if isinstance(value, Expr) else value.entries if isinstance(value, Array) else value.terms.values()
    return frozenset().union(*(tree.symbols for tree in trees))


_SPECIAL: dict[str, Callable[[Walker, Expr, Place], Value]] = {
    **dict.fromkeys(("symbol", "call", "apply"), Walker._named),
    **dict.fromkeys(("list", "matrix"), Walker._listed),
    **dict.fromkeys(nodes.UNITS, Walker._quantity),
    **dict.fromkeys(BINDERS, Walker._binder),
    **dict.fromkeys(nodes.NABLA, Walker._nabla),
    **dict.fromkeys(("Min", "Max"), Walker._extreme),
    **dict.fromkeys(("Piecewise", "KroneckerDelta"), Walker._piecewise),
    "Mod": Walker._remainder,
    "diff": Walker._derivative,
    "hat": Walker._hat,
}
