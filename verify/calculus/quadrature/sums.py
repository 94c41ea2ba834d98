"""Sums over whole ranges. An upper end one below the lower gives 0; one further below gives no ball."""

from dataclasses import replace

from flint import acb, arb, ctx

from emproof.verify.calculus.quadrature.ends import Body, end_part, typical_size
from emproof.verify.errors import Unsettled
from emproof.verify.functions.enclosing import NAN, exact_integer
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, Expr, contains, infinite_sign, wrap

_MAX_TERMS, _MAX_NESTED_TERMS = 200_000, 3000
_STARTS = (32, 128, 256, 1024, 8192)
_GUARD_BITS = 20
_BLOCK_SHARE = 128  # of a rough sum: a block is this many times shorter than its distance from 0
_MAX_ROUGH_BITS = 200  # more bits would not make it narrower
_MAX_ROUGH_END = 10**60


def enclose(body: Body, low: Expr, high: Expr, analytic: frozenset[str]) -> acb:
    """Raises Unsettled, or gives a ball that is not finite, where it fails."""
    body = replace(body, prec=body.prec + _GUARD_BITS, bits=body.prec - _GUARD_BITS)
    first, last = (_whole_end(end, side, body, analytic) for end, side in ((low, -1), (high, 1)))
    if first is not None and last is not None:
        return _finite_sum(body, first, last, analytic - {body.name})
    if analytic:
        return NAN
    span = Span(integer=True)
    span = replace(span, low=wrap(first), low_open=False) if first is not None else span
    span = replace(span, high=wrap(last), high_open=False) if last is not None else span
    anchor = first or last or 0
    size = typical_size(body, (acb(anchor + (step if last is None else -step)) for step in range(4)))
    starts = [abs(anchor) + start for start in _STARTS]
    total = acb(0)
    if first is None:
        cut, part = end_part(body, low, 1, starts, size)
        first, total = int(cut.rational or 0) + 1, total + part
    if last is None:
        cut, part = end_part(body, high, -1, starts, size)
        last, total = int(cut.rational or 0) - 1, total + part
    return body.without_imaginary_part(total + _finite_sum(body, first, last, frozenset()), span)


def _whole_end(end: Expr, side: int, body: Body, analytic: frozenset[str]) -> int | None:
    """The end as an integer, or None if it is infinite towards `side`. Raises Unsettled."""
    if infinite_sign(end) == side:
        return None
    with ctx.workprec(body.prec):
        whole = exact_integer(body.ball(end))
    if whole is None or not analytic.isdisjoint(end.symbols):
        raise Unsettled(f"{end} is not shown to be an integer")
    return whole


def _finite_sum(body: Body, first: int, last: int, analytic: frozenset[str]) -> acb:
    nested = contains(body.expr, BINDERS)
    if last - first >= _MAX_TERMS and not nested and not analytic and body.prec <= _MAX_ROUGH_BITS:
        return _rough_sum(body, first, last)
    if not 0 <= last - first + 1 <= (_MAX_NESTED_TERMS if nested else _MAX_TERMS):
        return NAN
    total = acb(0)
    for k in range(first, last + 1):
        total += body.ball(body.expr, acb(k), analytic)
        if not total.is_finite():
            return NAN
    return total


def _rough_sum(body: Body, first: int, last: int) -> acb:
    """The sum of too many terms to add, to about a percent. A block is its length times a ball that holds each term."""
    total = acb(0) if max(-first, last) <= _MAX_ROUGH_END else NAN
    while first <= last and total.is_finite():
        end = min(last, first + abs(first) // _BLOCK_SHARE)
        block = acb(arb(first).union(arb(end)) if end > first else first)
        total += (end - first + 1) * body.ball(body.expr, block)
        first = end + 1
    return total
