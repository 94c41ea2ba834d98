"""From Python's objects to the statement language: sympy's formulas, numbers, and arrays of values for symbols."""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from emproof.verify.errors import InputError

Formula: TypeAlias = Any
"""Text in the statement language, a sympy object, or a number."""
Named: TypeAlias = Mapping[Any, Any]
"""A mapping whose keys are names or sympy symbols."""
Result = TypeVar("Result")

MAX_VALUES = 1_000_000


@dataclass(frozen=True)
class Texts:
    """A formula, its assumptions and its definitions, all as text."""

    formula: str
    where: tuple[str, ...] = ()
    definitions: Mapping[str, str] | None = None

    def at(self, point: Mapping[str, str]) -> "Texts":
        """With the values as definitions, which take the place of the assumptions on those symbols."""
        from emproof.verify.functions.reading import overriding

        if not point:
            return self
        if clash := sorted(set(point).intersection(self.definitions or {})):
            raise InputError(f"{clash[0]} has both a value and a definition")
        placeholders = [f"{name}: complex" for name in point]
        where = tuple(text for text in overriding(self.where, placeholders) if text not in placeholders)
        return replace(self, where=where, definitions={**(self.definitions or {}), **point})


def texts_of(formula: Formula, where: Formula | Iterable[Formula] = (), definitions: Named | None = None) -> Texts:
    """All as text. What sympy's symbols assume, such as `positive=True`, is added to the assumptions."""
    assumptions = [where] if isinstance(where, str) or not isinstance(where, Iterable) else list(where)
    named = {str(head): body for head, body in (definitions or {}).items()}
    texts = Texts(text_of(formula), tuple(map(text_of, assumptions)), {h: text_of(b) for h, b in named.items()})
    if not (objects := [each for each in (formula, *assumptions, *named.values()) if _is_sympy(each)]):
        return texts
    from emproof.verify.sympy_input import assumptions_of

    return replace(texts, where=(*texts.where, *assumptions_of(objects, named, texts.where)))


def _is_sympy(given: object) -> bool:
    return any(kind.__module__.startswith("sympy.") for kind in type(given).__mro__)


def text_of(formula: Formula) -> str:
    if isinstance(formula, str):
        return formula
    if isinstance(formula, bool):
        raise InputError(f"{formula} is no formula: Python has compared the sides already; write sympy.Eq(a, b)")
    if _is_sympy(formula):
        from emproof.verify.sympy_input import sympy_text

        return sympy_text(formula)
    real, imaginary = exact_parts(formula)
    return f"{real} + ({imaginary})*1j" if imaginary else str(real)


def exact_parts(number: object) -> tuple[Fraction, Fraction]:
    """The real and imaginary part. A float is the binary number that it holds, as for the program that made it."""
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator)), Fraction(0)
    if not isinstance(number, numbers.Complex | Decimal):
        raise InputError(f"expected text, a sympy object or a number, not {number!r:.60}")
    return _exact(number.real), _exact(number.imag)


def _exact(part: Any) -> Fraction:
    if not (part.is_finite() if isinstance(part, Decimal) else abs(part) < math.inf):
        raise InputError(f"{part} is no finite number")
    if hasattr(part, "man_exp"):  # mpmath's
        mantissa, exponent = part.man_exp
        return Fraction(-int(mantissa) if part < 0 else int(mantissa)) * Fraction(2) ** int(exponent)
    return Fraction(*part.as_integer_ratio())


@dataclass(frozen=True)
class Grid:
    """The points that values for symbols give, once their arrays are broadcast together."""

    points: Sequence[Mapping[str, str]]
    shape: tuple[int, ...] = ()


def arranged(results: Iterable[Result], shape: tuple[int, ...]) -> Any:
    """The results as an array of this shape; or the only one, if the shape is empty."""
    if not shape:
        return next(iter(results))
    import numpy as np

    array = np.empty(math.prod(shape), dtype=object)
    for index, result in enumerate(results):
        array[index] = result
    return array.reshape(shape)


def grid_of(values: Named | None) -> Grid:
    named = {str(name): value for name, value in (values or {}).items()}
    if not any(map(is_array, named.values())):
        return Grid([{name: _value_text(name, value) for name, value in named.items()}])
    shape, rows = broadcast(named)
    return Grid([{name: _value_text(name, value) for name, value in row.items()} for row in rows], shape)


def is_array(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and not _is_sympy(value)


def broadcast(named: Mapping[str, Any]) -> tuple[tuple[int, ...], Iterator[dict[str, Any]]]:
    """The common shape, and the items by name at each place in it."""
    import numpy as np

    arrays = {name: np.asarray(value, dtype=object) for name, value in named.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes of the values do not fit together: {shapes}") from None
    if not 0 < math.prod(shape) <= MAX_VALUES:
        raise InputError(f"an array must have from 1 value to the limit of {MAX_VALUES}, not {math.prod(shape)}")
    columns = (np.broadcast_to(array, shape).flat for array in arrays.values())
    return shape, (dict(zip(arrays, row, strict=True)) for row in zip(*columns, strict=True))


def _value_text(name: str, value: object) -> str:
    try:
        return text_of(value)
    except InputError as error:
        raise InputError(f"the value of {name}: {error}") from None


def at_each(work: Callable[[Texts], Result], texts: Texts, values: Named | None) -> Any:
    """`work` at each point of `values`: one result, or an array of them."""
    grid = grid_of(values)
    return arranged((work(texts.at(point)) for point in grid.points), grid.shape)


def require_tolerances(rtol: float, atol: float) -> None:
    if not (0 <= rtol < math.inf and 0 <= atol < math.inf):
        raise InputError(f"rtol and atol must be finite and not negative, unlike {rtol} and {atol}")
