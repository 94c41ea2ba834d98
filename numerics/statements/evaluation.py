"""The value of a tree as it is written: no closed form, no rewriting, and each derivative by differences."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from math import prod
from typing import Any

import numpy as np

from emproof.numerics.functions import function_named
from emproof.numerics.functions.elementary import CONSTANTS
from emproof.numerics.functions.record import Array, Function, is_whole
from emproof.numerics.statements.blind_spots import BlindSpots
from emproof.numerics.statements.calculus import derivatives, integrals, limits, searches, sums
from emproof.numerics.statements.calculus.sampling import OUTERMOST, Effort
from emproof.numerics.statements.estimates import (
    UNKNOWN,
    ZERO,
    CannotSay,
    Estimate,
    TooCostly,
    applied,
    elementary,
    exact,
    from_rational,
    power,
    required_function,
    rounded,
    where,
)
from emproof.numerics.statements.matrices import ALGEBRA, matrix_power
from emproof.numerics.statements.problem import Context, Node
from emproof.numerics.statements.space import NABLA, ROLES, Position
from emproof.numerics.vacuum import SPEED_OF_LIGHT

_PERMEABILITY = 1.25663706127e-6
_PHYSICAL = {
    "speed_of_light": SPEED_OF_LIGHT,
    "vacuum_permeability": _PERMEABILITY,
    "vacuum_permittivity": 1 / (_PERMEABILITY * SPEED_OF_LIGHT**2),
    "vacuum_impedance": _PERMEABILITY * SPEED_OF_LIGHT,
}
_METHODS = {
    **dict.fromkeys(("diff", *NABLA), "differences"),
    "integrate": "quadrature",
    **dict.fromkeys(("limit", "summation", "product"), "extrapolation"),
    **dict.fromkeys(("root", "maximum", "minimum"), "a search on grids"),
}
_NODE_COST = 400  # in additions, beside that of its entries
_MAX_ENTRIES = 1_000_000  # of an array
_SAMPLED_DENSELY, _MAX_DENSE_ENTRIES = ("integrate", "summation", "product"), 40
_SPECIAL_COST = 40  # the least cost of a special function
_MAX_SIZE, _MAX_ORDER = 64, 1000  # of a matrix or its power; of a derivative
_STEP_FUNCTIONS, _STEP_MARGIN = ("sign", "floor", "ceiling"), 100
_SIGNS_OF_GAP: dict[str, tuple[int, ...]] = {
    "=": (0,),
    "!=": (-1, 1),
    "<": (-1,),
    "<=": (-1, 0),
    ">": (1,),
    ">=": (0, 1),
}


@dataclass(frozen=True)
class Scope:
    """The variables that are bound around a node, and the values of the nodes under them."""

    bound: Mapping[str, Estimate] = field(default_factory=dict)
    shadowing: frozenset[str] = frozenset()
    """Those of them that hide a definition here."""
    position: Position | None = None
    rank: int = OUTERMOST
    enclosing: frozenset[str] = frozenset()
    """The kinds of the derivatives, integrals, sums and limits around the node."""
    in_call: bool = False
    """Whether it is inside a call, whose arguments are values that no longer move with the position."""
    cache: dict[tuple[Node, frozenset[str]], Estimate] = field(default_factory=dict)


@dataclass
class Evaluator:
    context: Context
    free_symbol: Callable[[str, tuple[int, int]], Estimate]
    """The value of a free symbol of this shape."""
    budget: float = 2e7
    """The work that it may do, in additions."""
    effort: Effort = Effort.NORMAL
    spent: float = 0
    methods: set[str] = field(default_factory=set)
    """The numerical methods and the physical routes that were used."""
    blind_spots: BlindSpots = field(default_factory=BlindSpots)
    """Looked for only at a higher effort."""

    def value(self, node: Node, scope: Scope) -> Estimate:
        key = node, scope.shadowing
        if (found := scope.cache.get(key)) is None:
            found = scope.cache[key] = self._computed(node, scope)
            self._spend(_NODE_COST + found.value.size)
            if self.effort:
                self.blind_spots.note_value(node, found, scope.enclosing)
        return found

    def _spend(self, work: float) -> None:
        self.spent += work
        if self.spent > self.budget:
            raise TooCostly

    def _computed(self, node: Node, scope: Scope) -> Estimate:
        if node.rational is not None:
            return from_rational(node.rational)
        if node.op in _METHODS:
            return self._calculus(node, scope)
        name = str(node.value)
        match node.op:
            case "symbol":
                return self._named(name, scope)
            case "call":
                return self._call(name, node.args, scope)
            case "hat" if node.args[0].op == "symbol" and node.args[0].value in self.context.coordinates:
                return _position(scope).unit_vector(self.context.coordinates[str(node.args[0].value)][1])
            case "Piecewise":
                return self._cases(node.args, scope)
            case "I" | "oo":
                return exact(CONSTANTS[node.op])
            case op if op in CONSTANTS or op in _PHYSICAL:
                return rounded(CONSTANTS.get(op) or _PHYSICAL[op])
        return self._operation(node, scope)

    def _operation(self, node: Node, scope: Scope) -> Estimate:
        if node.op not in ALGEBRA and any(arg.op == "list" for arg in node.args) and function_named(node.op):
            return self._applied_to_lists(node, scope)
        operands = [self.value(arg, scope) for arg in node.args]
        match node.op, operands:
            case op, _ if op in ALGEBRA:
                return ALGEBRA[op](*operands)
            case "pow", [base, exponent] if not base.is_number:
                return matrix_power(base, _whole(exponent, _MAX_SIZE))
            case "pow", [base, exponent]:
                return power(base, exponent)
            case "hat", [direction]:
                return direction / ALGEBRA["norm"](direction)
            case "eye", [size]:
                return exact(np.eye(_whole(size, _MAX_SIZE)))
            case "entry", [matrix, *indices]:
                row, column, *_ = (*(_whole(index, max(matrix.value.shape[-2:])) for index in indices), 1)
                return matrix[..., row - 1 : row, column - 1 : column]
            case "quantity", [magnitude]:
                return magnitude * rounded(self.context.scales[str(node.value)])
            case "KroneckerDelta", [first, second]:
                holds, unsure = self._related("=", first, second)
                return Estimate(holds + 0.0, unsure + 0.0)
            case "apply", _:
                return self._plane_waves(str(node.value), operands, scope)
        if node.op != "route" and not all(operand.is_number for operand in operands):
            raise CannotSay(f"doubles do not know {node.op} of a vector or a matrix")
        function = self.context.routes[str(node.value)] if node.op == "route" else required_function(node.op)
        if self.effort and operands:
            self.blind_spots.note_operand(node.op, operands[0], scope.enclosing)
        if node.op in _STEP_FUNCTIONS:
            operands = [self._with_margin(operand) for operand in operands]
        return self._applied(function, operands)

    def _with_margin(self, operand: Estimate) -> Estimate:
        """A step function or a condition gives an exact result, so the margin must be on its operand."""
        return Estimate(operand.value, _STEP_MARGIN * operand.error) if self.effort else operand

    def _applied(self, function: Function, operands: Sequence[Estimate]) -> Estimate:
        if self.effort and function.cost >= _SPECIAL_COST:  # what cancels inside it may leave noise in place of a zero
            function = replace(function, absolute_error=max(function.absolute_error, function.relative_error / 10))
        if function.route:
            self.methods.add(function.route)
        self._spend(function.cost * prod(np.broadcast_shapes(*(operand.value.shape[:-2] for operand in operands))))
        return applied(function, operands)

    def _applied_to_lists(self, node: Node, scope: Scope) -> Estimate:
        """The lists are flattened, so that each item is moved by its own error."""
        function = required_function(node.op)

        def compute(*flat: Array) -> Any:
            items = iter(flat)
            regrouped = ([next(items) for _ in arg.args] if arg.op == "list" else next(items) for arg in node.args)
            return function.compute(*regrouped)

        leaves = (leaf for arg in node.args for leaf in (arg.args if arg.op == "list" else (arg,)))
        return self._applied(replace(function, compute=compute), [self.value(leaf, scope) for leaf in leaves])

    def _named(self, name: str, scope: Scope) -> Estimate:
        if name in self.context.definitions and name not in scope.shadowing:
            return self.value(self.context.definitions[name].body, replace(scope, shadowing=frozenset()))
        if name in scope.bound:
            return scope.bound[name]
        if name in self.context.coordinates:
            return _position(scope)[self.context.coordinates[name][1]]
        sort = self.context.sorts.get(name)
        if sort is None:
            return self.free_symbol(name, (1, 1))
        if "field" in sort.kind:
            return self._plane_waves(name, [], scope)
        rows, columns = [_whole(self.value(size, scope), _MAX_SIZE) for size in sort.shape] or (3, 1)
        return self.free_symbol(name, (rows, columns))

    def _call(self, name: str, arguments: Sequence[Node], scope: Scope) -> Estimate:
        definition = self.context.definitions[name]
        given = {
            parameter: self.value(argument, scope)
            for parameter, argument in zip(definition.parameters, arguments, strict=True)
            if argument.op != "symbol" or argument.value != parameter or parameter in self.context.definitions
        }
        shadowing = frozenset(definition.parameters).intersection(self.context.definitions)
        if not given:
            return self.value(definition.body, replace(scope, shadowing=shadowing))
        # A parameter with a coordinate's name leaves it open where the other coordinates are.
        position = scope.position if self.context.coordinates.keys().isdisjoint(given) else None
        inner = Scope({**scope.bound, **given}, shadowing, position, scope.rank, scope.enclosing, in_call=True)
        return self.value(definition.body, inner)

    def _plane_waves(self, name: str, arguments: Sequence[Estimate], scope: Scope) -> Estimate:
        """A seeded sum of two plane waves stands for any smooth function or field.

        Under a hypothesis it is one wave, with a complex wave vector that all share, since that can solve equations.
        """
        sort = self.context.sorts[name]
        position = [_position(scope)[axis] for axis in ROLES["cartesian"]] if "field" in sort.kind else []
        is_shared, total = self.context.arguments is not None, ZERO
        for wave in range(1 if is_shared else 2):
            phase = ZERO
            for index, variable in enumerate([*position, *arguments]):
                rate = self.free_symbol(f"wave#{index}" if is_shared else f"{name}#{wave}.{index}", (1, 1))
                phase += (rate if is_shared and not sort.real else ALGEBRA["re"](rate)) * variable
            amplitude = self.free_symbol(f"{name}#{wave}", (3 if "vector" in sort.kind else 1, 1))
            total += amplitude * elementary("exp", exact(1j) * phase)
        return ALGEBRA["re"](total) if sort.real else total

    def _cases(self, operands: Sequence[Node], scope: Scope) -> Estimate:
        result = UNKNOWN
        for value, condition in reversed(list(zip(operands[::2], operands[1::2], strict=True))):
            holds, unsure = self._condition(condition, scope)
            result = where(holds, self.value(value, scope), result) if holds.any() else result
            result = Estimate(result.value, np.where(unsure, np.inf, result.error))
        return result

    def _condition(self, node: Node, scope: Scope) -> tuple[Array, Array]:
        """Where it holds, and where that is unsure."""
        if node.op == "relation":
            return self._related(str(node.value), *(self.value(side, scope) for side in node.args))
        if not node.args:  # True
            return np.full((1, 1), True), np.full((1, 1), False)
        holds, unsure = zip(*(self._condition(part, scope) for part in node.args), strict=True)
        return reduce(np.logical_or if node.op == "or" else np.logical_and, holds), reduce(np.logical_or, unsure)

    def _related(self, relation: str, left: Estimate, right: Estimate) -> tuple[Array, Array]:
        gap = self._with_margin(left - right)
        order = np.sign(abs(gap.value) if relation in ("=", "!=") else gap.value.real)
        return np.isin(order, _SIGNS_OF_GAP[relation]), ~((gap.error == 0) | (abs(gap.value) > 2 * gap.error))

    def _at_variable(self, body: Node, name: str, scope: Scope, points: Estimate) -> Estimate:
        if name in self.context.coordinates and name not in scope.bound and scope.position is not None:
            return self._at_coordinate(body, *self.context.coordinates[name], scope, points)
        shadowing = scope.shadowing | ({name} & self.context.definitions.keys())
        return self._on_new_axis(body, replace(scope, bound={**scope.bound, name: points}, shadowing=shadowing), points)

    def _at_coordinate(self, body: Node, system: str, role: str, scope: Scope, points: Estimate) -> Estimate:
        return self._on_new_axis(body, replace(scope, position=_position(scope).moved(system, role, points)), points)

    def _on_new_axis(self, body: Node, scope: Scope, points: Estimate) -> Estimate:
        # Kept among the variables, so that the size of every enclosing axis counts.
        inner = replace(scope, bound={**scope.bound, f"#{scope.rank}": points}, rank=scope.rank + 1, cache={})
        if _entries(inner) > _MAX_ENTRIES:
            raise TooCostly
        return self.value(body, inner)

    def _calculus(self, node: Node, scope: Scope) -> Estimate:
        inside = replace(scope, enclosing=scope.enclosing | {"diff" if node.op in NABLA else node.op})
        if node.op in NABLA:
            return NABLA[node.op](list(self._slopes(node, inside)))
        variable, rank, effort = node.args[1], scope.rank, self.effort
        body = partial(self._at_variable, node.args[0], str(variable.value), inside)
        ends = [self.value(end, scope) for end in node.args[2:]]
        if node.op not in ("summation", "product") or any(end.infinite_sign for end in ends):
            self.methods.add(_METHODS[node.op])
            if effort is Effort.DENSE and node.op in _SAMPLED_DENSELY and _entries(scope) > _MAX_DENSE_ENTRIES:
                raise TooCostly  # before the nodes are laid out, which alone could fill the memory
        match node.op, ends:
            case "diff", [order] if count := _whole(order, _MAX_ORDER):
                return derivatives.derivative(body, self.value(variable, scope), count, rank, effort)
            case "diff", _:
                return self.value(node.args[0], scope)
            case "limit", [point]:
                return limits.limit(body, point, self._sides(node, point), rank, effort)
            case "integrate", [low, high]:
                return integrals.integral(body, low, high, rank, effort)
            case "summation", [low, high]:
                return sums.summation(body, low, high, rank, effort)
            case "product", [low, high]:
                return sums.product(body, low, high, rank, effort)
            case "root", [low, high]:
                return searches.root(body, low, high, rank)
        self.blind_spots.certain = True  # a grid can miss the highest lobe
        return searches.extremum(body, ends[0], ends[1], rank, greatest=node.op == "maximum")

    def _slopes(self, node: Node, scope: Scope) -> Iterator[Estimate]:
        """The derivatives along x, y and z, whichever system the field is written in."""
        if scope.in_call:
            raise CannotSay(f"{node.op} stands inside a definition with parameters")
        self.methods.add(_METHODS[node.op])
        position, order = _position(scope), 2 if node.op == "laplacian" else 1
        scale = abs(position["r" if self.context.systems.keys() <= {"cartesian"} else "rho"].value)
        for axis in ROLES["cartesian"]:
            body = partial(self._at_coordinate, node.args[0], "cartesian", axis, scope)
            yield derivatives.derivative(body, position[axis], order, scope.rank, self.effort, scale)

    def _sides(self, node: Node, point: Estimate) -> tuple[int, ...]:
        """At an end of the variable's span, a limit is taken from within."""
        if node.value:
            return (1 if node.value == "+" else -1,)
        span = self.context.spans.get(str(node.args[1].value))
        for end, inwards in ((span.low, 1), (span.high, -1)) if span else ():
            if end is not None and np.allclose(self.value(end, Scope()).value, point.value, 1e-12, 0):
                return (inwards,)
        return (1, -1)


def _entries(scope: Scope) -> int:
    """At how many points a node in this scope is evaluated."""
    return prod(np.broadcast_shapes(*(variable.value.shape[:-2] for variable in scope.bound.values())))


def _position(scope: Scope) -> Position:
    if scope.position is None:
        raise CannotSay("a parameter has the name of a coordinate")
    return scope.position


def _whole(number: Estimate, largest: int) -> int:
    if number.value.size > 1 or not (number.is_exact and is_whole(number.value) and abs(number.value) <= largest):
        raise CannotSay("an order, a size or an index is not one small whole number")
    return int(number.value.real.item())
