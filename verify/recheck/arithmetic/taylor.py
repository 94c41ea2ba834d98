"""The Taylor model of a function of primitives, on a disc."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, reduce
from math import factorial
from operator import add, mul
from typing import Literal

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.arithmetic import bessel, elementary, intervals, special
from emproof.verify.recheck.arithmetic.models import WORKING, Model, Unbounded, exact, polynomial, precision
from emproof.verify.recheck.arithmetic.orders import of_order
from emproof.verify.recheck.symbolic.cuts import WITH_CUT
from emproof.verify.recheck.symbolic.determinant import rows_of
from emproof.verify.recheck.symbolic.form import Cancellations
from emproof.verify.recheck.symbolic.primitives import CYLINDER, MAX_ORDER, definition, sign_of
from emproof.verify.recheck.symbolic.symmetry import phase
from emproof.verify.recheck.symbolic.trees import varying_nodes

_ELEMENTARY: dict[str, Callable[[Model], Model]] = {
    name: getattr(elementary, name) for name in ("exp", "sin", "cos", "log", "sqrt", "rgamma")
}
_ONLY_OF_CONSTANTS: dict[str, Callable[..., Model]] = {
    "pi": intervals.pi,
    "I": lambda: intervals.J,
    "EulerGamma": intervals.euler_gamma,
    "abs": lambda z: elementary.sqrt(z * z.conjugate()),
    "re": lambda z: (z + z.conjugate()).scaled(-1),
    "im": lambda z: ((z.conjugate() - z) * intervals.J).scaled(-1),
    "conjugate": Model.conjugate,
}


@lru_cache(maxsize=64)
def _steps(functions: tuple[Expr, ...]) -> tuple[Expr, ...]:
    return varying_nodes(Expr("list", functions))[:-1]


class Unsupported(Exception):
    """The checker does not know the function `name`."""

    def __init__(self, name: str) -> None:
        self.name = name


def _is_polynomial(node: Expr) -> bool:
    return node.op in special.POLYNOMIALS and node.args[0].integer in range(MAX_ORDER + 1)


def require_known(node: Expr) -> None:
    """Raise `Unsupported` unless the checker can evaluate this function, which is no primitive."""
    if node.op not in special.ENTIRE and not _is_polynomial(node):
        raise Unsupported(node.op)


@dataclass(frozen=True)
class Patch:
    """The disc of all centre + step t, with |t| <= 1. What a model must be there depends on `cuts`:

    - "avoided": the function itself;
    - "crossed": the function where t is real, and its continuation elsewhere;
    - "enclosed": a ball with all its values, on either side of the cuts of square roots.
    """

    centre: Model
    step: Model
    cuts: Literal["avoided", "crossed", "enclosed"] = "avoided"

    def variable(self) -> Model:
        return self.centre.widened(self.step) if WORKING.terms == 1 else polynomial([self.centre, self.step])

    def doubled(self) -> "Patch":
        return Patch(self.centre, self.step * 2, self.cuts)


def _pivot_merit(entry: Model) -> int:
    """Higher for an entry that is larger, and for one that varies less on the disc."""
    return entry.sizes[0].bit_length() + entry.exponent + min(entry.sizes[0] // (entry.spread() + 1), 16)


def _determinant(entries: list[Model]) -> Model:
    """The determinant by elimination while a pivot has no zero, and without division for the last rows."""
    matrix, product = rows_of(entries), exact(1)
    while len(matrix) > 2:
        candidates = [
            (_pivot_merit(entry), i, j)
            for i, row in enumerate(matrix)
            for j, entry in enumerate(row)
            if entry.dominant(0)
        ]
        if not candidates:
            break
        _, i, j = max(candidates)
        pivots = matrix.pop(i)
        pivot = pivots.pop(j)
        product, inverse = product * pivot * sign_of(i + j), elementary.inverse(pivot)
        for index, row in enumerate(matrix):
            ratio = -row.pop(j) * inverse
            matrix[index] = [entry + ratio * above for entry, above in zip(row, pivots, strict=True)]
    return product * _without_division(matrix)


def _without_division(matrix: list[list[Model]]) -> Model:
    """Berkowitz's algorithm: the characteristic polynomials of the leading minors, in turn."""
    coefficients = [exact(1)]
    for size, row in enumerate(matrix):
        column, factors = [line[size] for line in matrix[:size]], [exact(1), -row[size]]
        for _ in range(size):
            factors.append(-reduce(add, map(mul, row, column)))
            column = [reduce(add, map(mul, line, column)) for line in matrix[:size]]
        coefficients = [reduce(add, map(mul, coefficients, factors[k::-1])) for k in range(size + 2)]
    return coefficients[-1] * sign_of(len(matrix))


def _divided(model: Model, zero: Model) -> Model:
    """The model divided by t - `zero`, a zero of its function within 3/4 of 0. The error is largest on the rim."""
    quotient, carried = [], exact(0)
    for re, im in zip(model.re[:0:-1], model.im[:0:-1], strict=True):
        quotient.append(carried := carried * zero + Model([re], [im], 0, model.exponent))
    return polynomial(quotient[::-1] or [carried]).widened(Model([0], [0], 8 * model.error, model.exponent))


class Evaluator:
    """Computes Taylor models. `cancellations` lists the common zeros of each quotient's parts, and must be proved."""

    def __init__(self, cancellations: Cancellations | None = None) -> None:
        self._cancellations = {} if cancellations is None else cancellations
        self._constants: dict[tuple[Expr, int], Model] = {}

    def constant(self, node: Expr) -> Model:
        if (node, WORKING.bits) not in self._constants:
            with precision(WORKING.bits, 1):
                self._constants[node, WORKING.bits] = self._constant(node)
        return self._constants[node, WORKING.bits]

    def _constant(self, node: Expr) -> Model:
        if node.rational is not None:
            return exact(node.rational)
        if node.op == "rgamma" and 0 < (n := node.args[0].integer or 0) <= MAX_ORDER:
            return exact(1) / factorial(n - 1)
        if node.op == "arg":
            return self.constant(Expr("im", (Expr("log", node.args),)))
        if (simpler := definition(node)) is not None:
            return self.constant(simpler)
        if any(arg.symbols for arg in node.args):
            raise Unsupported(node.op)
        args = [self.constant(arg) for arg in node.args]
        if node.op in _ONLY_OF_CONSTANTS:
            return _ONLY_OF_CONSTANTS[node.op](*args)
        if node.op in WITH_CUT and (args[-1].norm or args[-1].error):
            args[-1] = self._beside_cut(node.args[-1])
        return self._applied(node, args)

    def _beside_cut(self, operand: Expr) -> Model:
        """The ball of a constant operand. It may lie on the cut if it is shown to be real, and then counts as above."""
        ball = self.constant(operand)
        re, im = ball.signs()
        if re > 0 or im:
            return ball
        if re == 0 or (found := phase(operand)) is None or found.quarters % 2:
            raise Unbounded
        return Model(ball.re, [0], ball.error, ball.exponent)

    def _parameter(self, node: Expr) -> bessel.Parameter:
        return node.rational if node.rational is not None else lambda: self.constant(node)

    def _applied(self, node: Expr, args: list[Model]) -> Model:
        """The model of a node from those of its operands."""
        match node.op, args:
            case "add", _:
                return reduce(add, args)
            case "mul", _:
                return reduce(mul, args)
            case "neg", [operand]:
                return -operand
            case "div", [top, bottom]:
                return top * elementary.inverse(bottom)
            case "pow", [base, _] if (exponent := node.args[1].integer or 0) > 0:
                return base**exponent
            case name, [x] if name in _ELEMENTARY:
                return _ELEMENTARY[name](x)
            case "determinant", _:
                return _determinant(args)
            case "hyp0f1", [_, w]:
                return bessel.hyp0f1(self._parameter(node.args[0]), w)
            case "neumann" | "outgoing", [_, x]:
                return (bessel.neumann if node.op == "neumann" else bessel.outgoing)(node.args[0].integer or 0, x)
            case name, [order, _] if name in CYLINDER and node.args[0].symbols:
                return of_order(name, order, lambda: self._beside_cut(node.args[1]))
            case name, [_, x] if name in WITH_CUT:
                return bessel.cylinder(name, self._parameter(node.args[0]), x)
            case name, [x] if name in special.ENTIRE:
                return special.ENTIRE[name](x)
            case name, [_, *operands] if _is_polynomial(node):
                return special.POLYNOMIALS[name](node.args[0].integer, *operands)
        raise Unsupported(node.op)

    def model(self, function: Expr, patch: Patch) -> Model:
        """The function's model on a patch. Raises `Unbounded` unless the function is what the patch's `cuts` asks."""
        return self.models((function,), patch)[0]

    def models(self, functions: tuple[Expr, ...], patch: Patch) -> list[Model]:
        done: dict[Expr, Model] = {}
        for node in _steps(functions):
            args = [done[arg] if arg.symbols else self.constant(arg) for arg in node.args]
            if node.op == "symbol":
                done[node] = patch.variable()
            elif node.op == "div" and self._cancellations.get(node):
                done[node] = self._cancelled(node, patch, *args)
            elif node.op in WITH_CUT and node.args[-1].symbols and _meets_cut(args[-1], patch):
                if patch.cuts != "enclosed" or node.op != "sqrt":
                    raise Unbounded
                done[node] = exact(0).widened(intervals.sqrt(exact(0).widened(args[0]).radius()))
            else:
                done[node] = self._applied(node, args)
        return [done[function] if function.symbols else self.constant(function) for function in functions]

    def _cancelled(self, node: Expr, patch: Patch, top: Model, bottom: Model) -> Model:
        """A quotient, with the nearby common zeros divided out. That is done on twice the disc, clear of the rim."""
        if patch.step.norm and WORKING.terms > 1:
            scale = (patch.step * 2).reciprocal()
            zeros = [((self.constant(point) - patch.centre) * scale, k) for point, k in self._cancellations[node]]
            near = [zero for zero, order in zeros if zero.magnitude < 2 and zero.upper() < 0.75 for _ in range(order)]
            if near:
                with precision(WORKING.bits + len(near) * max(4, -patch.step.magnitude), WORKING.terms + len(near)):
                    parts = (self.model(part, patch.doubled()) for part in node.args)
                    top, bottom = (reduce(_divided, near, part).shrunk() for part in parts)
        return top * elementary.inverse(bottom)


def _meets_cut(operand: Model, patch: Patch) -> bool:
    re, im = operand.signs(on_segment=patch.cuts == "crossed")
    return re <= 0 and not im
