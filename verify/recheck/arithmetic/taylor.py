"""The Taylor model of a function of primitives, on a disc."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from math import factorial, isqrt
from operator import add, mul

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.arithmetic import bessel, elementary, intervals
from emproof.verify.recheck.arithmetic.models import WORKING, Model, Unbounded, exact, polynomial, precision
from emproof.verify.recheck.arithmetic.orders import of_order
from emproof.verify.recheck.symbolic.cuts import WITH_CUT
from emproof.verify.recheck.symbolic.form import Cancellations
from emproof.verify.recheck.symbolic.primitives import CYLINDER, MAX_ORDER, definition, sign_of, varying_nodes
from emproof.verify.recheck.symbolic.symmetry import phase

_ELEMENTARY = {name: getattr(elementary, name) for name in ("exp", "sin", "cos", "log", "sqrt", "rgamma")}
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


@dataclass(frozen=True)
class Place:
    """The disc of all centre + step t, with |t| <= 1. What a model must be there depends on `cuts`:

    - "avoided": the function itself;
    - "crossed": the function where t is real, and its continuation elsewhere;
    - "enclosed": a ball with all its values, on either side of the cuts of square roots.
    """

    centre: Model
    step: Model
    cuts: str = "avoided"

    def variable(self) -> Model:
        return self.centre.widened(self.step) if WORKING.terms == 1 else polynomial([self.centre, self.step])

    def doubled(self) -> "Place":
        return Place(self.centre, self.step * 2, self.cuts)


def _determinant(entries: list[Model]) -> Model:
    """By elimination, which needs pivots without a zero. The last two rows need none."""
    size, product = isqrt(len(entries)), exact(1)
    matrix = [entries[start : start + size] for start in range(0, len(entries), size)]
    while len(matrix) > 2:
        steady = [
            (entry.sizes[0].bit_length() + entry.exponent + min(entry.sizes[0] // (entry.spread() + 1), 16), i, j)
            for i, row in enumerate(matrix)
            for j, entry in enumerate(row)
            if entry.dominant(0)
        ]
        if not steady:
            return product * _without_division(matrix)
        _, i, j = max(steady)
        pivots = matrix.pop(i)
        pivot = pivots.pop(j)
        product, inverse = product * pivot * (-1) ** (i + j), elementary.inverse(pivot)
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
    """By t - `zero`, where the function vanishes, within 3/4 of 0. The error of that is largest on the rim."""
    quotient, carried = [], exact(0)
    for re, im in zip(model.re[:0:-1], model.im[:0:-1], strict=True):
        quotient.append(carried := carried * zero + Model([re], [im], 0, model.exponent))
    return polynomial(quotient[::-1] or [carried]).widened(Model([0], [0], 8 * model.error, model.exponent))


class Evaluator:
    """`cancellations` must have been proved: they are the common zeros of each quotient's two parts."""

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
        if node.op == "rgamma" and 0 < (node.args[0].integer or 0) <= MAX_ORDER:
            return exact(1) / factorial((node.args[0].integer or 0) - 1)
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
        """A constant may lie on the cut if it is shown to be real. It then takes the value from above."""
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
                return _ELEMENTARY[name](x)  # type: ignore[no-any-return]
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
        raise Unsupported(node.op)

    def model(self, function: Expr, place: Place) -> Model:
        """Unless this raises `Unbounded`, what it stands for is analytic on the disc."""
        return self.models((function,), place)[0]

    def models(self, functions: tuple[Expr, ...], place: Place) -> list[Model]:
        done: dict[Expr, Model] = {}
        for node in _steps(functions):
            args = [done[arg] if arg.symbols else self.constant(arg) for arg in node.args]
            if node.op == "symbol":
                done[node] = place.variable()
            elif node.op == "derivative":
                done[node] = self._derivative(node, place)
            elif node.op == "div" and self._cancellations.get(node):
                done[node] = self._cancelled(node, place, *args)
            elif node.op in WITH_CUT and node.args[-1].symbols and _meets_cut(args[-1], place):
                if place.cuts != "enclosed" or node.op != "sqrt":
                    raise Unbounded
                done[node] = exact(0).widened(intervals.sqrt(exact(0).widened(args[0]).radius()))
            else:
                done[node] = self._applied(node, args)
        return [done[function] if function.symbols else self.constant(function) for function in functions]

    def _derivative(self, node: Expr, place: Place) -> Model:
        """If derivative j of p/q is p_j/q^(j+1), then p_(j+1) is q p_j' - (j + 1) q' p_j.

        The models are made on twice the disc, since each derivative of the error needs room.
        """
        order, terms = node.args[2].integer or 0, WORKING.terms
        wide = place.doubled() if place.step.norm else Place(place.centre, exact(Fraction(1, 2**24)))
        with precision(WORKING.bits + order * max(8, -wide.step.magnitude) + 8 * order, 2 * terms + 2 * order + 8):
            top, bottom = (self.model(part, wide) for part in node.args[:2])
            slope, scale = bottom.derivative(2 * order), wide.step.reciprocal()
            for j in range(order):
                top = (top.derivative(2 * order) * bottom - top * slope * (j + 1)) * scale
        return top.shrunk() if place.step.norm else top.coefficient(0)

    def _cancelled(self, node: Expr, place: Place, top: Model, bottom: Model) -> Model:
        """Divide out the common zeros that are near, on twice the disc so that none is close to the rim."""
        if place.step.norm and WORKING.terms > 1:
            scale = (place.step * 2).reciprocal()
            zeros = [((self.constant(point) - place.centre) * scale, k) for point, k in self._cancellations[node]]
            if near := [zero for zero, k in zeros if zero.magnitude < 2 and zero.upper() < 0.75 for _ in range(k)]:
                with precision(WORKING.bits + len(near) * max(4, -place.step.magnitude), WORKING.terms + len(near)):
                    parts = (self.model(part, place.doubled()) for part in node.args)
                    top, bottom = (reduce(_divided, near, part).shrunk() for part in parts)
        return top * elementary.inverse(bottom)


def _meets_cut(operand: Model, place: Place) -> bool:
    re, im = operand.signs(on_segment=place.cuts == "crossed")
    return re <= 0 and not im
