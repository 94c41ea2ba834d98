"""The operations that take vectors and matrices, on operands that are lowered already."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.lowering import arrays
from emproof.verify.language.lowering.arrays import Array
from emproof.verify.language.lowering.coordinates import Point
from emproof.verify.language.lowering.scalars import times, with_poles_of
from emproof.verify.language.lowering.words import FreeAlgebra, Words
from emproof.verify.language.tree import ONE, ZERO, Expr, call, wrap

Value = Expr | Array | Words

_MAX_POWER_OF_WORDS = 16


def _kind(value: Value) -> str:
    return "number" if isinstance(value, Expr) else str(value)


def number(value: Value) -> Expr:
    if isinstance(value, Expr):
        return value
    hint = "norm(v) or dot(v, hat(x))" if isinstance(value, Array) and value.frame else "det(M) or M[1, 1]"
    raise InputError(f"a number is needed here, such as {hint}, and not a {value}")


def _unwrapped(array: Array) -> Value:
    """A 1 × 1 matrix is a number."""
    return array.entries[0] if array.shape == (1, 1) else array


def _fits_any_shape(value: Value) -> bool:
    """Whether it is zero or an O-term."""
    if not isinstance(value, Expr):
        return False
    return value.rational == 0 or value.op == "order" or (value.op == "neg" and _fits_any_shape(value.args[0]))


@dataclass(frozen=True)
class Operators:
    point: Point
    free: FreeAlgebra

    def alike(self, first: Value, second: Value) -> tuple[Value, Value]:
        """The two values in one shape and one frame, to be added or compared."""
        if isinstance(first, Expr) and isinstance(second, Expr):
            return first, second
        if _fits_any_shape(first) and not isinstance(second, Expr):
            return self.alike(second, first)[::-1]
        match first, second:
            case Array(), Expr() if _fits_any_shape(second):
                return first, first.mapped(lambda _: second)
            case Words(), Expr(rational=0):
                return first, Words(first.shape, {})
            case Array(), Array() if first.shape == second.shape:
                return self.point.in_one_frame(first, second)
            case Words(), Words() if first.shape == second.shape:
                return first, second
            case (Words(), Array()) | (Array(), Words()):
                raise Unsettled("a matrix of any size meets one that is written out")
        shapes = [value.shape for value in (first, second) if not isinstance(value, Expr)]
        rows, columns = shapes[0]
        hint = f"; the identity is eye({rows})" if len(shapes) == 1 and rows == columns else ""
        raise InputError(f"a {_kind(first)} cannot be added to a {_kind(second)}, or compared with it{hint}")

    def total(self, first: Value, second: Value) -> Value:
        match self.alike(first, second):
            case Array() as one, Array() as other:
                return arrays.total(one, other)
            case Words() as one, Words() as other:
                return self.free.total(one, other)
        return Expr("add", (number(first), number(second)))

    def product(self, first: Value, second: Value) -> Value:
        match first, second:
            case Expr(), Expr():
                return Expr("mul", (first, second))
            case Expr(), Array():
                return arrays.scaled(second, lambda entry: times(first, entry))
            case Expr(), Words():
                return self.free.scaled(second, first)
            case _, Expr():
                return self.product(second, first)
            case Array(), Array():
                return _unwrapped(arrays.product(self.point.cartesian(first), self.point.cartesian(second)))
            case Words(), Words():
                return self.free.product(first, second)
        raise Unsettled("a matrix of any size meets one that is written out")

    def quotient(self, top: Value, bottom: Value) -> Value:
        if isinstance(top, Array) and isinstance(bottom, Expr):
            return arrays.scaled(top, lambda entry: arrays.quotient(entry, bottom))
        return self.product(top, Expr("div", (ONE, bottom)) if isinstance(bottom, Expr) else self.inverse(bottom))

    def inverse(self, value: Array | Words) -> Array | Words:
        return arrays.inverse(value) if isinstance(value, Array) else self.free.inverse(value)

    def power(self, base: Array | Words, exponent: Expr) -> Value:
        if (count := exponent.integer) is None:
            raise InputError(f"a {base} has only whole powers")
        base = self.inverse(base) if count < 0 else base
        if isinstance(base, Array):
            return arrays.power(base, abs(count))
        if base.shape[0] is not base.shape[1] and count != 1:
            raise InputError(f"a {base} has no power")
        if abs(count) > _MAX_POWER_OF_WORDS:
            raise Unsettled(f"a power of a matrix of any size is multiplied out only up to {_MAX_POWER_OF_WORDS}")
        start: Value = Words((base.shape[0], base.shape[0]), {(): ONE})
        return reduce(self.product, [base] * abs(count), start)

    def applied(self, op: str, operands: Sequence[Value]) -> Value:
        """Apply an operator of vectors or matrices, or a function that has one among its operands."""
        match op, operands:
            case "neg", [value]:
                return self.product(-ONE, value)
            case "transpose" | "trace" | "det", [Expr() as value]:
                return value
            case "adjoint" | "norm", [Expr() as value]:
                return call("conjugate" if op == "adjoint" else "abs", value)
            case "grad" | "laplacian", [Expr() as value]:
                return self.point.gradient(value) if op == "grad" else self.point.laplacian(value)
            case _, [Words() as value]:
                return self._of_words(op, value)
            case "dot", [Words() as first, Words() as second] if first.shape[1] is ONE:
                return self.product(self._of_words("transpose", first), second)
            case "dot" | "cross", [first, second]:
                return self._of_two(op, first, second)
            case _, [Array() as value]:
                return self._of_array(op, value)
        wrong = next((value for value in operands if not isinstance(value, Expr)), operands[0])
        raise InputError(f"this cannot take a {_kind(wrong)}")

    def _of_two(self, op: str, first: Value, second: Value) -> Value:
        if not all(isinstance(value, Array) or _fits_any_shape(value) for value in (first, second)):
            raise InputError(f"{op} takes two vectors, and not a {_kind(first)} and a {_kind(second)}")
        one, other = self.alike(first, second)
        if not (isinstance(one, Array) and isinstance(other, Array)):
            return ZERO
        if one.shape[1] != 1 or (op == "cross" and one.shape[0] != 3):
            raise InputError(f"{op} takes two vectors, and not a {one}")
        return arrays.cross(one, other) if op == "cross" else arrays.dot(one.entries, other.entries)

    def _of_array(self, op: str, value: Array) -> Value:
        is_field = value.shape == (3, 1)
        match op:
            case "conjugate" | "re" | "im":
                return value.mapped(lambda entry: entry if entry is ZERO else call(op, entry))
            case "transpose":
                return arrays.transposed(self.point.cartesian(value))
            case "adjoint":
                return self.applied("conjugate", [self._of_array("transpose", value)])
            case "det" | "trace":
                return arrays.determinant(value) if op == "det" else arrays.trace(value)
            case "norm" | "abs" if 1 in value.shape:
                return arrays.norm(value)
            case "hat" if value.shape[1] == 1:
                return self.quotient(value, arrays.norm(value))
            case "divergence" if is_field:
                return self.point.divergence(value)
            case "curl" if is_field:
                return self.point.curl(value)
            case "laplacian" if is_field:
                return self.point.vector_laplacian(value)
        raise InputError(f"this cannot take a {value}")

    def _of_words(self, op: str, value: Words) -> Value:
        match op:
            case "transpose" | "conjugate" | "adjoint":
                return self.free.flipped(value, transpose=op != "conjugate", conjugate=op != "transpose")
            case "re" | "im":
                mirror = self.product(ONE if op == "re" else -ONE, self._of_words("conjugate", value))
                return self.quotient(self.total(value, mirror), wrap(2) if op == "re" else 2 * Expr("I"))
            case "det" | "trace" if value.shape[0] is value.shape[1]:
                return self.free.determinant(value) if op == "det" else self.free.trace(value)
            case "norm" if ONE in value.shape:
                pair = [self._of_words("adjoint", value), value]
                return call("sqrt", number(self.product(*(pair if value.shape[1] is ONE else pair[::-1]))))
        raise InputError(f"this cannot take a {value}")

    def entry(self, base: Value, indices: Sequence[Expr]) -> Expr:
        if isinstance(base, Expr):
            if all(index.integer == 1 for index in indices):
                return base
            raise InputError("a number has no entries; a unit follows a number, as in x*1[mm]")
        if any(index.symbols for index in indices):
            raise Unsettled("an entry is known only where its indices are numbers")
        places = [index.integer or 0 for index in indices]
        if len(places) == 1 and (base.shape[1] in (1, ONE) or base.shape[0] in (1, ONE)):
            places = [*places, 1] if base.shape[1] in (1, ONE) else [1, *places]
        sizes = [size if isinstance(size, int) else size.integer for size in base.shape]
        if len(places) != 2 or any(
            not 1 <= place <= (size or place) for place, size in zip(places, sizes, strict=True)
        ):
            raise InputError(f"a {base} has no such entry; they count from 1, as in M[1, 2]")
        if isinstance(base, Words):
            return self.free.entry(base, places[0], places[1])
        array = self.point.cartesian(base)
        return with_poles_of(array.rows[places[0] - 1][places[1] - 1], array.entries)

    def listed(self, rows: Sequence[Sequence[Value]], *, flat: bool) -> Value:
        """A matrix of numbers or of blocks. A `flat` list of three numbers is a vector."""
        blocks: list[list[Array]] = []
        for row in rows:
            if any(isinstance(item, Words) for item in row):
                raise Unsettled("the blocks of a matrix are known only where their sizes are numbers")
            blocks.append([self.point.cartesian(v) if isinstance(v, Array) else Array(((number(v),),)) for v in row])
        if not blocks:
            raise InputError("an empty list is no vector or matrix")
        array = arrays.of_blocks(blocks)
        return arrays.vector(array.entries) if flat and array.shape == (3, 1) else _unwrapped(array)
