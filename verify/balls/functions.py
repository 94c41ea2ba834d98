"""Each function of the expanded language on balls, and whether it is analytic there."""

from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter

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
    n = exact_integer(ball)
    if n is None:
        return False
    margins = (
        (side * (n - (end.integer or 0)), is_open)
        for end, is_open, side in ((span.low, span.low_open, 1), (span.high, span.high_open, -1))
        if end
    )
    return all(margin >= is_open for margin, is_open in margins)


@cache
def _cuts(name: str, count: int) -> list[tuple[list[tuple[Compiled, Span]], list[Compiled]]]:
    function = record(name, count)
    return [
        (
            [(compiled(function, expr), span) for expr, span in conditions(where)],
            [compiled(function, cut) for cut in templates(text)],
        )
        for where, text in function.cuts.items()
    ]


def _is_off_cut(z: acb) -> bool:
    return bool(z.real > 0 or z.imag > 0 or z.imag < 0)


def is_analytic(name: str, operands: Sequence[acb]) -> bool:
    """Whether a function is certainly analytic on these balls, poles aside: a pole shows as a value not finite."""
    for required, cuts in _cuts(name, len(operands)):
        if not required or all(_is_whole_in(subject(operands), span) for subject, span in required):
            return not cuts or all(_is_off_cut(cut(operands)) for cut in cuts)
    return False
