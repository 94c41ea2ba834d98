"""The value of a tree as it is written: no closed form, no rewriting, and each derivative by differences."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial, reduce
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.functions import function_named
from emproof.numerics.functions.elementary import CONSTANTS, FUNCTIONS
from emproof.numerics.functions.record import Array, Function, is_whole
from emproof.numerics.statements import calculus, space
from emproof.numerics.statements.estimates import CannotSay, Estimate, applied, exact, power, rounded, where
from emproof.numerics.statements.problem import Context, Node
from emproof.numerics.statements.space import ROLES, Place

_LIGHT, _PERMEABILITY = 299_792_458.0, 1.25663706127e-6
_PHYSICAL = {
    "speed_of_light": _LIGHT,
    "vacuum_permeability": _PERMEABILITY,
    "vacuum_permittivity": 1 / (_PERMEABILITY * _LIGHT**2),
    "vacuum_impedance": _PERMEABILITY * _LIGHT,
}
_METHODS = {
    **dict.fromkeys(("diff", *space.NABLA), "differences"),
    "integrate": "quadrature",
    **dict.fromkeys(("limit", "summation", "product"), "extrapolation"),
    **dict.fromkeys(("root", "maximum", "minimum"), "a search on grids"),
}
_OVERHEAD, _MAX_ENTRIES = 400, 1_000_000  # of a node, in additions; of an array
_WITHIN_REACH = (2e-3, 500)
_SPECIAL_COST, _MAX_MATRIX_POWER = 40, 64
_ORDERS: dict[str, tuple[int, ...]] = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


@dataclass(frozen=True)
class Scope:
    """The variables that are bound around a node, and the values of the nodes under them."""

    bound: Mapping[str, Estimate] = field(default_factory=dict)
    shadowing: frozenset[str] = frozenset()
    """Those of them that hide a definition here."""
    place: Place | None = None
    rank: int = 2
    by_value: bool = False
    """Whether it is inside a call, whose arguments no longer move with the place."""
    done: dict[tuple[Node, frozenset[str]], Estimate] = field(default_factory=dict)


@dataclass
class Evaluator:
    context: Context
    free: Callable[[str, tuple[int, int]], Estimate]
    """The value of a free symbol of this shape."""
    budget: float = 2e7
    fine: bool = False
    spent: float = 0
    methods: set[str] = field(default_factory=set)
    """The numerical methods and the physical routes that were used."""
    tentative: bool = False
    """Whether sampling may have missed a feature, so that the values can agree with a proof but not overrule it."""

    def __post_init__(self) -> None:
        systems = self.context.systems.items()
        self.coordinates = {
            name: (kind, role) for kind, names in systems for name, role in zip(names, ROLES[kind], strict=True)
        }

    def value(self, node: Node, scope: Scope) -> Estimate:
        key = node, scope.shadowing
        if (found := scope.done.get(key)) is None:
            found = scope.done[key] = self._fresh(node, scope)
            self._spend(_OVERHEAD + found.value.size)
            if self.fine and scope.rank > 2 and found.value.size == 1 and (size := abs(found.value.item())) < np.inf:
                self.tentative |= size != 0 and not _WITHIN_REACH[0] < size < _WITHIN_REACH[1]
        return found

    def _spend(self, work: float) -> None:
        self.spent += work
        if self.spent > self.budget:
            raise CannotSay("it would take too long")

    def _fresh(self, node: Node, scope: Scope) -> Estimate:
        if node.rational is not None:
            return _rational(node.rational)
        if node.op in _METHODS:
            return self._calculus(node, scope)
        name = str(node.value)
        match node.op:
            case "symbol":
                return self._named(name, scope)
            case "call":
                return self._call(name, node.args, scope)
            case "hat" if node.args[0].op == "symbol" and node.args[0].value in self.coordinates:
                return _place(scope).unit_vector(self.coordinates[str(node.args[0].value)][1])
            case "Piecewise":
                return self._cases(node.args, scope)
            case "I" | "oo":
                return exact(CONSTANTS[node.op])
            case op if op in CONSTANTS or op in _PHYSICAL:
                return rounded(CONSTANTS.get(op) or _PHYSICAL[op])
        return self._operation(node, scope)

    def _operation(self, node: Node, scope: Scope) -> Estimate:
        if node.op not in space.ALGEBRA and any(arg.op == "list" for arg in node.args) and function_named(node.op):
            return self._of_lists(node, scope)
        operands = [self.value(arg, scope) for arg in node.args]
        match node.op, operands:
            case op, _ if op in space.ALGEBRA:
                return space.ALGEBRA[op](*operands)
            case "pow", [base, exponent] if not base.is_number:
                return space.matrix_power(base, _whole(exponent, _MAX_MATRIX_POWER))
            case "pow", [base, exponent]:
                return power(FUNCTIONS["pow"], base, exponent)
            case "hat", [direction]:
                return direction / space.ALGEBRA["norm"](direction)
            case "eye", [size]:
                return exact(np.eye(_whole(size, _MAX_MATRIX_POWER)))
            case "entry", [matrix, *indices]:
                row, column, *_ = (*(_whole(index, max(matrix.value.shape[-2:])) for index in indices), 1)
                return matrix[..., row - 1 : row, column - 1 : column]
            case "quantity", [magnitude]:
                return magnitude * rounded(self.context.scales[str(node.value)])
            case "KroneckerDelta", [first, second]:
                holds, unsure = _related("=", first, second)
                return Estimate(holds + 0.0, unsure + 0.0)
            case "apply", _:
                return self._arbitrary(str(node.value), operands, scope)
        if node.op != "route" and not all(operand.is_number for operand in operands):
            raise CannotSay(f"doubles do not know {node.op} of a vector or a matrix")
        return self._applied(node, operands)

    def _applied(self, node: Node, operands: Sequence[Estimate], compute: Callable[..., Any] | None = None) -> Estimate:
        name = str(node.value) if node.op == "route" else node.op
        function = self.context.routes[name] if node.op == "route" else _function(name)
        if self.fine and function.cost >= _SPECIAL_COST:  # what cancels inside it may leave noise in place of a zero
            function = replace(function, floor=max(function.floor, function.accuracy / 10))
        self.methods.update(filter(None, [function.route]))
        self._spend(function.cost * prod(np.broadcast_shapes(*(operand.value.shape[:-2] for operand in operands))))
        return applied(function, operands, compute)

    def _of_lists(self, node: Node, scope: Scope) -> Estimate:
        def compute(*flat: Array) -> Any:
            items = iter(flat)
            regrouped = ([next(items) for _ in arg.args] if arg.op == "list" else next(items) for arg in node.args)
            return _function(node.op).compute(*regrouped)

        leaves = (leaf for arg in node.args for leaf in (arg.args if arg.op == "list" else (arg,)))
        return self._applied(node, [self.value(leaf, scope) for leaf in leaves], compute)

    def _named(self, name: str, scope: Scope) -> Estimate:
        if name in self.context.definitions and name not in scope.shadowing:
            return self.value(self.context.definitions[name].body, replace(scope, shadowing=frozenset()))
        if name in scope.bound:
            return scope.bound[name]
        if name in self.coordinates:
            return _place(scope)[self.coordinates[name][1]]
        sort = self.context.sorts.get(name)
        if sort is not None and "field" in sort.kind:
            return self._arbitrary(name, [], scope)
        rows, columns = (
            [_whole(self.value(size, scope), _MAX_MATRIX_POWER) for size in sort.shape] or (3, 1) if sort else (1, 1)
        )
        return self.free(name, (rows, columns))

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
        place = scope.place if self.coordinates.keys().isdisjoint(given) else None
        return self.value(definition.body, Scope({**scope.bound, **given}, shadowing, place, scope.rank, by_value=True))

    def _arbitrary(self, name: str, arguments: Sequence[Estimate], scope: Scope) -> Estimate:
        """A seeded sum of two plane waves stands for any smooth function or field.

        Under a hypothesis it is one wave, with a complex wave vector that all share, since that can solve equations.
        """
        sort = self.context.sorts[name]
        position = [_place(scope)[axis] for axis in ROLES["cartesian"]] if "field" in sort.kind else []
        is_shared, total = self.context.arguments is not None, exact(0)
        for wave in range(1 if is_shared else 2):
            phase = exact(0)
            for index, variable in enumerate([*position, *arguments]):
                rate = self.free(f"wave#{index}" if is_shared else f"{name}#{wave}.{index}", (1, 1))
                phase += (rate if is_shared and not sort.real else space.ALGEBRA["re"](rate)) * variable
            amplitude = self.free(f"{name}#{wave}", (3 if "vector" in sort.kind else 1, 1))
            total += amplitude * applied(FUNCTIONS["exp"], [exact(1j) * phase])
        return space.ALGEBRA["re"](total) if sort.real else total

    def _cases(self, operands: Sequence[Node], scope: Scope) -> Estimate:
        result = Estimate(np.full((1, 1), np.nan), np.zeros((1, 1)))
        for value, condition in reversed(list(zip(operands[::2], operands[1::2], strict=True))):
            holds, unsure = self._condition(condition, scope)
            result = where(holds, self.value(value, scope), result) if holds.any() else result
            result = Estimate(result.value, np.where(unsure, np.inf, result.error))
        return result

    def _condition(self, node: Node, scope: Scope) -> tuple[Array, Array]:
        """Where it holds, and where that is unsure."""
        if node.op == "relation":
            return _related(str(node.value), *(self.value(side, scope) for side in node.args))
        parts = [self._condition(part, scope) for part in node.args]
        holds = reduce(
            np.logical_or if node.op == "or" else np.logical_and,
            (part[0] for part in parts),
            np.full((1, 1), node.op != "or"),
        )
        return holds, reduce(np.logical_or, (part[1] for part in parts), np.full((1, 1), False))

    def _body(self, body: Node, name: str, scope: Scope, points: Estimate) -> Estimate:
        if name in self.coordinates and name not in scope.bound and scope.place is not None:
            return self._moved(body, *self.coordinates[name], scope, points)
        shadowing = scope.shadowing | ({name} & self.context.definitions.keys())
        return self._under(body, replace(scope, bound={**scope.bound, name: points}, shadowing=shadowing), points)

    def _moved(self, body: Node, system: str, role: str, scope: Scope, points: Estimate) -> Estimate:
        return self._under(body, replace(scope, place=_place(scope).moved(system, role, points)), points)

    def _under(self, body: Node, scope: Scope, points: Estimate) -> Estimate:
        outer = [value.value.shape[:-2] for value in scope.bound.values()]
        if prod(np.broadcast_shapes(points.value.shape[:-2], *outer)) > _MAX_ENTRIES:
            raise CannotSay("it would take too long")
        # Kept among the variables, so that the size of every enclosing axis counts.
        bound = {**scope.bound, f"#{scope.rank}": points}
        return self.value(body, replace(scope, bound=bound, rank=scope.rank + 1, done={}))

    def _calculus(self, node: Node, scope: Scope) -> Estimate:
        if node.op in space.NABLA:
            return space.NABLA[node.op](list(self._slopes(node, scope)))
        variable, rank, fine = node.args[1], scope.rank, self.fine
        body = partial(self._body, node.args[0], str(variable.value), scope)
        ends = [self.value(end, scope) for end in node.args[2:]]
        if node.op not in ("summation", "product") or any(map(calculus.infinite_side, ends)):
            self.methods.add(_METHODS[node.op])
        match node.op, ends:
            case "diff", [order] if count := _whole(order, 1000):
                return calculus.derivative(body, self.value(variable, scope), count, rank, fine=fine)
            case "diff", _:
                return self.value(node.args[0], scope)
            case "limit", [point]:
                return calculus.limit(body, point, self._sides(node, point), rank, fine=fine)
            case "integrate", [low, high]:
                return calculus.integral(body, low, high, rank, fine=fine)
            case "summation", [low, high]:
                return calculus.summation(body, low, high, rank, fine=fine)
            case "product", [low, high]:
                return calculus.product(body, low, high, rank, fine=fine)
            case "root", [low, high]:
                return calculus.root(body, low, high, rank)
        self.tentative = True  # a grid can miss the highest lobe
        sign = -1 if node.op == "maximum" else 1
        return calculus.narrowed(body, ends[0], ends[1], rank, lambda values: sign * values.real)[1]

    def _slopes(self, node: Node, scope: Scope) -> Iterator[Estimate]:
        """In Cartesian coordinates, whichever system the field is written in."""
        if scope.by_value:
            raise CannotSay(f"{node.op} stands inside a definition with parameters")
        self.methods.add(_METHODS[node.op])
        place, order = _place(scope), 2 if node.op == "laplacian" else 1
        scale = abs(place["r" if self.context.systems.keys() <= {"cartesian"} else "rho"].value)
        for axis in ROLES["cartesian"]:
            body = partial(self._moved, node.args[0], "cartesian", axis, scope)
            yield calculus.derivative(body, place[axis], order, scope.rank, fine=self.fine, scale=scale)

    def _sides(self, node: Node, point: Estimate) -> tuple[int, ...]:
        """At an end of the variable's span, a limit is taken from within."""
        if node.value:
            return (1 if node.value == "+" else -1,)
        span = self.context.spans.get(str(node.args[1].value))
        for end, inwards in ((span.low, 1), (span.high, -1)) if span else ():
            if end is not None and np.allclose(self.value(end, Scope()).value, point.value, 1e-12, 0):
                return (inwards,)
        return (1, -1)


def _rational(number: Fraction) -> Estimate:
    try:
        double = float(number)
    except OverflowError:
        raise CannotSay("a number is past the range of doubles") from None
    return exact(double) if double == number else rounded(double)


def _function(name: str) -> Function:
    if (function := function_named(name)) is None:
        raise CannotSay(f"doubles do not know {name}")
    return function


def _place(scope: Scope) -> Place:
    if scope.place is None:
        raise CannotSay("a parameter has the name of a coordinate")
    return scope.place


def _whole(number: Estimate, largest: int) -> int:
    if number.value.size > 1 or not (number.is_exact and is_whole(number.value) and abs(number.value) <= largest):
        raise CannotSay("an order, a size or an index is not one small whole number")
    return int(number.value.real.item())


def _related(relation: str, left: Estimate, right: Estimate) -> tuple[Array, Array]:
    gap = left - right
    order = np.sign(abs(gap.value) if relation in ("=", "!=") else gap.value.real)
    return np.isin(order, _ORDERS[relation]), ~((gap.error == 0) | (abs(gap.value) > 2 * gap.error))


def plain_values(tree: Node, symbols: Mapping[str, ArrayLike], known: Mapping[Any, complex] | None = None) -> Array:
    """Plain values of a tree of functions alone, with the arrays for its symbols broadcast together.

    `known` gives the values of some nodes. Without estimates of the error, this is several times as fast. Raises
    CannotSay for calculus and definitions.
    """
    done: dict[Node, Array] = {node: np.asarray(value) for node, value in (known or {}).items()}

    def visit(node: Node) -> Array:
        if node not in done:
            if node.rational is not None:
                found: Any = _rational(node.rational).value.item()
            elif node.args:
                found = _function(node.op).compute(*map(visit, node.args))
            else:
                found = symbols[str(node.value)] if node.op == "symbol" else CONSTANTS[node.op]
            done[node] = np.asarray(np.add(found, 0.0))
        return done[node]

    with np.errstate(all="ignore"):
        return visit(tree)
