"""From a user's expression, assumptions and definitions to the scalar trees that every engine takes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product

from emproof.verify.algebra.constants import constant_floor, constant_is_real, constant_sign
from emproof.verify.errors import InputError
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_scope
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.lowering import needs_lowering
from emproof.verify.language.operators import refuse_operator_calls
from emproof.verify.language.parser import read_expression
from emproof.verify.language.scope import Formulas, Scope
from emproof.verify.language.tree import Expr, add, symbol, wrap


@dataclass(frozen=True)
class Lowered:
    """A number, a vector or a matrix, as expanded scalar trees."""

    written: Expr
    scope: Scope
    entries: tuple[Expr, ...]
    """One for a number, three for a vector, and those of a matrix row by row. They are in SI units."""
    shape: tuple[int, ...] = ()
    basis: tuple[Expr, ...] = ()
    """The unit vectors that go with a vector's entries, where coordinates are declared."""
    unit: str = ""
    """The SI unit of the entries; nothing for pure numbers, or where they have different units. A symbol with a unit
    stands for its number in that unit."""

    @property
    def scalar(self) -> Expr:
        if self.shape:
            kind, part = ("vector", "norm(v)") if len(self.shape) == 1 else ("matrix", "det(M) or M[1, 1]")
            raise InputError(f"{self.written} is a {kind}, but a number is needed here, such as {part}")
        return self.entries[0]

    @property
    def labels(self) -> tuple[str, ...]:
        """A label for each entry: its unit vector, or an index such as `[1, 2]`."""
        if self.basis:
            return tuple(map(str, self.basis))
        indices = product(*(range(1, size + 1) for size in self.shape))
        return tuple(str(list(index)) for index in indices) if self.shape else ("",)

    def assembled(self, entries: Iterable[Expr]) -> Expr:
        """The tree, in the user's language, of the same shape and unit with other entries."""
        parts = tuple(entries)
        if self.basis:
            whole = add(*(part * unit for part, unit in zip(parts, self.basis, strict=True)))
        elif len(self.shape) == 2:
            width = self.shape[1]
            whole = Expr("matrix", tuple(Expr("list", parts[at : at + width]) for at in range(0, len(parts), width)))
        else:
            whole = Expr("list", parts) if self.shape else parts[0]
        return whole * Expr("quantity", (wrap(1),), self.unit) if self.unit else whole


def lower(text: str, where: Iterable[str] = (), let: Formulas | None = None, *, keep_operands: bool = False) -> Lowered:
    """Read an expression, and write out its definitions, derivatives, vectors, matrices, cases and units.

    `keep_operands` is that of `expand`. Raises InputError.
    """
    scope = parse_scope(where, let)
    return lower_tree(read_expression(text, scope.vocabulary), scope, keep_operands=keep_operands)


def lower_tree(written: Expr, scope: Scope, *, keep_operands: bool = False) -> Lowered:
    """As `lower`, for a tree that is read already, such as one side of a statement."""
    refuse_operator_calls([written], scope.definitions, scope.assumptions.declared)
    real = [name for name, span in scope.assumptions.domain.items() if span.real]
    if not scope.assumptions.declared and not needs_lowering([written], scope.definitions, VOCABULARY.take_lists):
        return Lowered(written, scope, (expand(written, scope.definitions, real=real, keep_operands=keep_operands),))
    from emproof.verify.shapes import entries_of  # on demand, so that a scalar expression starts sooner

    value, unit = entries_of(written, scope, checked_spans(scope.assumptions.domain), keep_operands=keep_operands)
    if isinstance(value, Expr):
        return Lowered(written, scope, (value,), unit=unit)
    names = scope.assumptions.declared.systems.get(value.frame or "", ())
    basis = tuple(Expr("hat", (symbol(name),)) for name in names)
    return Lowered(written, scope, value.entries, (3,) if value.frame else value.shape, basis, unit)


def checked_spans(domain: Domain) -> Domain:
    """The domain with expanded ends, whole and closed for whole numbers. Raises InputError if a span is empty."""
    return {name: _checked(name, span) for name, span in domain.items()}


def _checked(name: str, span: Span) -> Span:
    low, high = (None if end is None else expand(end) for end in (span.low, span.high))
    if bad := next((end for end in (low, high) if end is not None and not constant_is_real(end)), None):
        raise InputError(f"in the assumption on {name}: {bad} is not a real number")
    span = replace(span, low=low, high=high)
    if span.integer:
        low, high = _whole_end(low, span.low_open, 1), _whole_end(high, span.high_open, -1)
        span = replace(span, low=low, high=high, low_open=low is None, high_open=high is None)
    if low is not None and high is not None:
        width = constant_sign(high - low)
        if width is None or width < (span.low_open or span.high_open):
            raise InputError(f"the assumption on {name} leaves it no value")
    return span


def _whole_end(end: Expr | None, is_open: bool, inward: int) -> Expr | None:
    if end is None:
        return None
    outside = constant_floor(inward * end)
    if outside is None:
        raise InputError(f"cannot tell which integers lie next to {end}")
    return wrap(inward * (outside + (is_open or constant_sign(inward * end - outside) != 0)))
