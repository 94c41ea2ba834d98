"""Certain divergence of an integral or a sum, which explains why a statement has no verdict."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations, pairwise

from emproof.verify.algebra.points import Point
from emproof.verify.algebra.poles import is_defined
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.forms.binders import outermost
from emproof.verify.calculus.forms.polynomials import linear
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.splitting import Splitter
from emproof.verify.calculus.integrals.steps import singular_breaks
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import BINDERS, PI, ZERO, Expr, call, infinite_sign, rewrite, substitute

_BITS = 128  # as in the search for a witness, whose balls are remembered
_MAX_TRIES = 12


def first_divergence(expr: Expr, points: Iterable[Point]) -> str:
    """A sentence on an integral or a sum of `expr` that diverges at one of the points, poles aside; or no text."""
    around = rewrite(expr, lambda node: PI if node.op in BINDERS else node)  # any nonzero number would show the poles
    tries = 0
    for point in points:
        if not ball_at(around, point, _BITS).is_finite():
            continue
        for binder in outermost(expr):
            constant = substitute(binder, point)
            if ball_at(constant, {}, _BITS).is_finite():
                continue
            if diverges(constant):
                return _sentence(binder, point)
            if (tries := tries + 1) == _MAX_TRIES:
                return ""
    return ""


def _sentence(binder: Expr, point: Point) -> str:
    kind = "sum" if binder.op == "summation" else "integral"
    values = ", ".join(f"{name} = {point[name]}" for name in sorted(binder.symbols))
    return f"The {kind} {binder} diverges at {values}." if values else f"The {kind} {binder} diverges."


def diverges(binder: Expr) -> bool:
    """Whether an integral or a sum without free symbols is shown to diverge."""
    with suppress(Unsettled):
        body, bounds = Range.of(binder, Calculus({}))
        if not bounds.is_real or (bounds.whole and not bounds.is_forward()):
            return False
        if not bounds.whole and bounds.order(bounds.high, bounds.low) == {-1}:
            bounds = bounds.between(bounds.high, bounds.low)
        return any(_diverges_at(end, side, body, bounds) for end, side in _improper_ends(body, bounds))
    return False


def _improper_ends(body: Expr, bounds: Range) -> Iterator[tuple[Expr, str]]:
    """The points at which it may diverge, each with the side on which the range lies."""
    if bounds.whole:
        yield from ((end, "") for end in (bounds.low, bounds.high) if infinite_sign(end))
        return
    for low, high in pairwise(singular_breaks(body, bounds)):
        if bounds.order(high, low) == {1}:
            yield from ((low, "+"), (high, "-"))


def _diverges_at(end: Expr, side: str, body: Expr, bounds: Range) -> bool:
    """By comparison with 1/(x*log(x)), or since the terms or the oscillations do not tend to 0."""
    far = infinite_sign(end)
    algebra = bounds.algebra.with_symbol(bounds.name, Span(integer=bounds.whole))

    def stays_off_zero(expr: Expr) -> bool:
        value = resolve(Expr("limit", (expr, bounds.variable, end), None if far else side), algebra)
        return bool(infinite_sign(value)) or (is_defined(algebra, value) and algebra.is_nonzero(value))

    distance = call("abs", bounds.variable if far else bounds.variable - end)
    if any(stays_off_zero(distance * call("log", distance) * call(part, body)) for part in ("re", "im")):
        return True
    if bounds.whole:
        return stays_off_zero(body * call("conjugate", body))
    return bool(far) and _oscillates(body, bounds)


def _oscillates(body: Expr, bounds: Range) -> bool:
    """Whether it is a sum of powers of x times exp(I*w*x), whose highest terms neither decay nor cancel."""
    algebra = bounds.algebra
    terms = []
    for term in Splitter(bounds.name, bounds.inside, exponentials=True).split(body):
        powers, line = term.powers, linear(term.exponent, bounds.name, bounds.inside)
        power = powers.pop(bounds.variable, ZERO).rational
        if powers or power is None or line is None or not algebra.is_zero(call("re", line[1])):
            return False
        terms.append((power, line[1], term.coefficient))
    highest = max((power for power, _, _ in terms), default=-1)
    leading = [(rate, weight) for power, rate, weight in terms if power == highest]
    distinct = all(algebra.is_nonzero(first - second) for (first, _), (second, _) in combinations(leading, 2))
    return highest >= 0 and distinct and any(algebra.is_nonzero(weight) for _, weight in leading)
