"""Taylor arithmetic: each operation on balls, and on power series whose coefficients are balls.

A result contains the true one for every point of the operands. Constant operands arrive as balls in both cases.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import add, mul, neg, truediv
from typing import Any, NamedTuple

from flint import acb, acb_poly, acb_series, ctx

from emproof.verify.balls.functions import is_analytic
from emproof.verify.errors import Unsettled
from emproof.verify.functions.expansions.fields import padded
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import Expr
from emproof.verify.series.coefficients import ball_coefficients, wide_ball
from emproof.verify.series.equations import disc_ball

_ARITHMETIC: dict[str, Any] = {"add": add, "mul": mul, "neg": neg, "div": truediv}
_BY_ARB = ("exp", "log", "sqrt", "sin", "cos")


class Singular(Exception):
    """A ball meets a cut of `node`, or a zero of its denominator. A smaller one may not."""

    def __init__(self, node: Expr) -> None:
        self.node = node


class Operation(NamedTuple):
    on_balls: Callable[..., acb]
    on_series: Callable[..., acb_series]  # to the length ctx.cap


def operation(node: Expr) -> Operation:
    """How to evaluate a node that varies with the one symbol of its tree. Both ways raise `Singular`."""
    if node.op in _ARITHMETIC:
        pairwise = _ARITHMETIC[node.op]
        both = pairwise if len(node.args) == 2 or node.op == "neg" else lambda *operands: reduce(pairwise, operands)
        return Operation(both, both)
    if node.op == "pow" and (n := node.args[1].integer or 0) > 0:
        return Operation(lambda base, _: _ball_power(base, n), lambda base, _: _raised(base, n))
    record = record_of(node)
    place, *others = (index for index, arg in enumerate(node.args) if arg.symbols)
    if others:
        raise Unsettled(f"only one operand of {node} may vary")
    if node.op in _BY_ARB:
        plain = Operation(record.ball, getattr(acb_series, node.op))
        if not any(record.cuts.values()):
            return plain
    else:
        series = composed(lambda count, *balls: ball_coefficients(record, balls, place, count), place)
        plain = Operation(lambda *balls: wide_ball(record, balls, place), series)

    def off_cuts(evaluate: Callable[..., Any], balls: Callable[[Any], Sequence[acb]]) -> Callable[..., Any]:
        def checked(*operands: Any) -> Any:
            if not is_analytic(node.op, balls(operands)):  # across a cut, Arb gives finite values and false series
                raise Singular(node)
            return evaluate(*operands)

        return checked

    return Operation(off_cuts(plain.on_balls, tuple), off_cuts(plain.on_series, partial(_centres, place=place)))


def composed(outer: Callable[..., list[acb]], place: int) -> Callable[..., acb_series]:
    """From `outer(count, *balls)`, the Taylor coefficients of a function in one operand, that function of a series."""

    def on_series(*operands: Any) -> acb_series:
        inner, coefficients = operands[place], outer(ctx.cap, *_centres(operands, place))
        if len(inner) <= 2:
            return acb_series(rescaled(coefficients, inner[1]))
        return acb_series(coefficients)(acb_series([0, *inner.coeffs()[1:]]))

    return on_series


def rescaled(series: list[acb], step: acb) -> list[acb]:
    """The coefficients of y(step t) from those of y(t)."""
    return padded(acb_poly(series)(acb_poly([0, step])).coeffs(), len(series))


def _centres(operands: Sequence[Any], place: int) -> list[acb]:
    """The operands, with the series among them replaced by its constant term."""
    return [*operands[:place], operands[place][0], *operands[place + 1 :]]


def _raised(base: Any, exponent: int) -> Any:
    if exponent == 1:
        return base
    half = _raised(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _ball_power(base: acb, exponent: int) -> acb:
    """Each product of rectangles widens them by up to sqrt(2), so a high power is bounded as a disc."""
    if exponent < 4:
        return acb(_raised(base, exponent))
    centre = base.mid()
    size = centre.abs_upper()
    return disc_ball(centre**exponent, (size + base.rad()) ** exponent - size**exponent)
