"""Finds the points of a range where an integrand is not analytic, so that quadrature can split it there."""

from fractions import Fraction
from itertools import pairwise
from math import pi

from flint import acb, arb

from emproof.verify.balls.evaluate import Binders, Values, evaluate
from emproof.verify.language.tree import PI, Expr, call, wrap
from emproof.verify.series.exact import simplest_fraction

_SEARCH_BITS = 64
_MAX_LEVELS, _MAX_INTERVALS = 64, 400
_RESOLUTION = 2.0**-24
_MAX_DENOMINATOR = 10_000


def singular_points(
    expr: Expr, name: str, values: Values, low: float, high: float, binders: Binders | None = None
) -> list[Expr]:
    """Exact guesses, in order, at the points between `low` and `high` where a `continued` tree is not analytic.

    They only say where to split a range, so a wrong or missing one costs an answer and never soundness.
    """

    def is_singular(left: float, right: float) -> bool:
        ball = acb(arb(left).union(arb(right)))
        return not evaluate(expr, {**values, name: ball}, _SEARCH_BITS, analytic=name, binders=binders).is_finite()

    singular = [(low, high)] if is_singular(low, high) else []
    finest = _RESOLUTION * min(1, high - low)
    for _ in range(_MAX_LEVELS):
        if not 0 < len(singular) <= _MAX_INTERVALS or singular[0][1] - singular[0][0] < finest:
            break
        halves = (half for left, right in singular for half in pairwise((left, (left + right) / 2, right)))
        singular = [half for half in halves if is_singular(*half)]
    clusters: list[tuple[float, float]] = []
    for left, right in singular:
        joins_the_last = clusters and clusters[-1][1] == left
        clusters.append((clusters.pop()[0] if joins_the_last else left, right))
    guesses = (_simplest_number(left, right) for left, right in clusters if low < left and right < high)
    return [guess for guess in guesses if guess is not None]


def _simplest_number(low: float, high: float) -> Expr | None:
    """The rational, rational multiple of pi or root of a rational in the interval with the least denominator."""
    plain, turns, square = (
        simplest_fraction(*sorted(Fraction(form(end)) for end in (low, high)))
        for form in (float, lambda end: end / pi, lambda end: end * end)
    )
    guesses = [(plain, wrap(plain)), (turns, turns * PI), (square, call("sqrt", square) * (1 if low > 0 else -1))]
    fraction, guess = min(guesses, key=lambda pair: pair[0].denominator)
    return guess if fraction.denominator <= _MAX_DENOMINATOR else None
