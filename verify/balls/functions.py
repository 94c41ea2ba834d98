"""Each function of the expanded language on balls, and whether it is analytic there."""

from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from flint import acb, arb, fmpq

from emproof.verify.functions.enclosing import NAN, exact_integer
from emproof.verify.functions.formulas import conditions, templates
from emproof.verify.functions.record import Function
from emproof.verify.functions.table import record
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr

Compiled = Callable[[Sequence[acb]], acb]

_CONSTANTS: dict[str, Callable[[], acb]] = {
    "pi": acb.pi,
    "I": lambda: acb(0, 1),
    "EulerGamma": lambda: acb(arb.const_euler()),
}


def apply(name: str, operands: Sequence[acb]) -> acb:
    """A function or a constant at the current precision."""
    if not operands:
        return _CONSTANTS[name]() if name in _CONSTANTS else NAN
    return record(name, len(operands)).ball(*operands)


def compiled(function: Function, formula: Expr) -> Compiled:
    """A formula of a record, as a function of the balls of its operands."""
    if (value := formula.rational) is not None:
        return lambda _: acb(fmpq(value.numerator, value.denominator))
    if formula.op == "symbol":
        return itemgetter(function.operands.index(formula.name))
    parts = [compiled(function, arg) for arg in formula.args]
    return lambda operands: apply(formula.op, [part(operands) for part in parts])


def _is_whole_in(ball: acb, span: Span) -> bool:
    """Whether the ball is exactly one integer of a span, whose ends are whole."""
    n = exact_integer(ball)
    if n is None:
        return False
    low, high = (None if end is None else end.integer for end in (span.low, span.high))
    return (low is None or n - low >= span.low_open) and (high is None or high - n >= span.high_open)


class _Case(NamedTuple):
    """One entry of a record's `cuts`."""

    conditions: list[tuple[Compiled, Span]]
    parameters: frozenset[int]  # the indices of the operands in the conditions
    cuts: list[Compiled]


@cache
def _cases(name: str, count: int) -> list[_Case]:
    function = record(name, count)
    return [
        _Case(
            [(compiled(function, expr), span) for expr, span in conditions(where)],
            frozenset(function.operands.index(operand) for expr, _ in conditions(where) for operand in expr.symbols),
            [compiled(function, cut) for cut in templates(text)],
        )
        for where, text in function.cuts.items()
    ]


def _is_off_cut(z: acb) -> bool:
    return bool(z.real > 0 or z.imag > 0 or z.imag < 0)


def is_analytic(name: str, operands: Sequence[acb], varies: Callable[[int], bool] = lambda _: False) -> bool:
    """Whether a function is certainly analytic on these balls, poles aside: a pole shows as a value not finite.

    An operand that `varies`, by its index, does not count as whole even if its ball is one integer.
    """
    for required, parameters, cuts in _cases(name, len(operands)):
        if not required or (
            all(_is_whole_in(subject(operands), span) for subject, span in required)
            and not any(map(varies, parameters))
        ):
            return not cuts or all(_is_off_cut(cut(operands)) for cut in cuts)
    return False
