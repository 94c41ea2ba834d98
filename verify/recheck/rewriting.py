"""Tests, in the checker's own arithmetic, of the exact algebra that it shares with the search.

They evaluate what was rewritten beside what it was rewritten from, at points and to 100 bits. That is no second proof,
but a false step would have to be right to 30 digits at each of those points.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.arithmetic.models import Model, Unbounded, exact, precision
from emproof.verify.recheck.arithmetic.taylor import Evaluator, Patch
from emproof.verify.recheck.certificate import Box, RemovablePoint
from emproof.verify.recheck.proofs import bits_below, require
from emproof.verify.recheck.symbolic.exact import vanishing_order

_AGREEMENT_BITS = 100
_PRECISIONS = (192, 512, 2048, 8192)
_SHARES = [(Fraction(a, 131), Fraction(b, 113)) for a, b in ((23, 97), (102, 19), (41, 31), (117, 71))]
_FALSE_STEP = "the rewriting of the function fails its test, which is a fault in emproof"


def _samples(box: Box, count: int) -> Iterator[tuple[Fraction, Fraction]]:
    for across, up in _SHARES[:count]:
        yield box.re_min + (box.re_max - box.re_min) * across, box.im_min + (box.im_max - box.im_min) * up


def values_in(box: Box, *functions: Expr, count: int = 2) -> Iterator[list[Model]]:
    """Yield the functions' values at sample points of the box at which the first is shown finite and not 0."""
    evaluator = Evaluator()
    for point in _samples(box, count):
        for bits in _PRECISIONS:
            with precision(bits + bits_below(box.re_max - box.re_min, *box), 1), suppress(Unbounded):
                values = evaluator.models(functions, Patch(exact(*point), exact(0)))
                if values[0].dominant(0) and (bits > 512 or all(value.accuracy > _AGREEMENT_BITS for value in values)):
                    break
        else:
            continue
        yield values


def require_equal(first: Model, second: Model) -> None:
    with precision(2 * _AGREEMENT_BITS):
        require(not (first - second).dominant(0), _FALSE_STEP)


def check_equal(written: Expr, rewritten: Expr, box: Box) -> None:
    pairs = list(values_in(box, written, rewritten, count=4 if "log" in written.ops or "sqrt" in written.ops else 2))
    require(pairs, "the function is not shown to be finite and other than 0 anywhere")
    for pair in pairs:
        require_equal(*pair)


def check_proportional(written: Expr, rewritten: Expr, box: Box) -> None:
    pairs = list(values_in(box, written, rewritten))
    require(len(pairs) == 2, "the function is not shown to be finite and other than 0")
    with precision(2 * _AGREEMENT_BITS):
        require_equal(pairs[0][0] * pairs[1][1], pairs[0][1] * pairs[1][0])


def checked_order(evaluator: Evaluator, function: Expr, point: RemovablePoint) -> int:
    """A lower bound for the order of a zero, found by exact algebra and tested on the Taylor coefficients."""
    place = point.as_expression()
    order = vanishing_order(function, place)
    tested = min(order, 16)
    if tested:
        with precision(64 * tested + 4 * _AGREEMENT_BITS, tested + 2), suppress(Unbounded):
            model = evaluator.model(function, Patch(evaluator.constant(place), exact(1).scaled(-64)))
            require(not any(model.coefficient(k).dominant(0) for k in range(tested)), _FALSE_STEP)
    return order
