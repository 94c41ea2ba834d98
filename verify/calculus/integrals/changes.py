"""Other integrals with the same value and the same convergence: by symmetry, by parts, or in another variable."""

from collections.abc import Iterator
from contextlib import suppress

from emproof.verify.algebra.facts import Algebra
from emproof.verify.calculus.forms.polynomials import antiderivative, coefficients, polynomial_at
from emproof.verify.calculus.forms.ranges import CLOSED, OPEN, Range
from emproof.verify.calculus.forms.splitting import Splitter
from emproof.verify.calculus.integrals import substitutions
from emproof.verify.calculus.integrals.substitutions import CIRCULAR, EXPONENTIAL, Part, linear_operands
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate, partial_derivative
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Expr,
    add,
    infinite_sign,
    walk,
    wrap,
)


def equivalents(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """Lists of parts whose sum is the integral, which exists if they all do."""
    for change in (
        substitutions.rescaled,
        _unfolded,
        _folded,
        substitutions.circular,
        substitutions.exponential,
        substitutions.radical,
        _by_parts,
        _term_by_term,
    ):
        with suppress(Unsettled):
            yield from change(body, bounds)


def whole_periods(body: Expr, bounds: Range) -> tuple[Expr, Range] | None:
    """If the range is a symbolic, positive number of the body's periods: that number, and one period from 0."""
    if not (bounds.is_finite and bounds.is_real and (bounds.high - bounds.low).symbols):
        return None
    algebra, line = bounds.algebra, bounds.between(-INFINITY, INFINITY)
    for _, slope in linear_operands(body, bounds, CIRCULAR):
        for period in (PI / slope, 2 * PI / slope) if algebra.is_positive(slope) else ():
            count = algebra.simplify((bounds.high - bounds.low) / period)
            is_count = bool(count.symbols) and algebra.span(count).integer and algebra.is_positive(count)
            shifted = bounds.at(body, bounds.variable + period)
            if is_count and line.defines(body, OPEN) and line.shows(Algebra.is_zero, body - shifted):
                return count, bounds.between(ZERO, period)
    return None


def _is_symmetric(body: Expr, bounds: Range, centre: Expr, sign: int = 1) -> bool:
    """Whether the body at 2*centre - x is `sign` times that at x, for x in the range."""
    return bounds.shows(Algebra.is_zero, body - sign * bounds.at(body, 2 * centre - bounds.variable))


def _unfolded(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """Half the integral over the range and its mirror image, which may make a full period or the whole line."""
    if bounds.is_finite:
        short = bounds.algebra.is_positive(2 * PI - bounds.high + bounds.low)
        if not (short and linear_operands(body, bounds, CIRCULAR)):
            return
    for centre, far in ((bounds.low, bounds.high), (bounds.high, bounds.low)):
        if not infinite_sign(centre) and _is_symmetric(body, bounds, centre):
            image = -far if infinite_sign(far) else bounds.algebra.simplify(2 * centre - far)
            yield [(ONE / 2, body, bounds.between(image, far) if far is bounds.high else bounds.between(far, image))]
            return


def _folded(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """The integral over half the range, if the body is even or odd about the centre, or the range is the whole line."""
    if len(bounds.finite_ends) == 1:
        return
    centre = bounds.algebra.simplify((bounds.low + bounds.high) / 2) if bounds.is_finite else ZERO
    half = bounds.between(centre, bounds.high) if centre.rational == 0 else bounds.between(bounds.low, centre)
    if _is_symmetric(body, half, centre):
        yield [(wrap(2), body, half)]
    elif _is_symmetric(body, half, centre, -1):
        # It is 0, provided that the halves exist.
        yield [] if half.is_finite and half.has_continuous(body, CLOSED) else [(ZERO, body, half)]
    elif not bounds.is_finite:
        yield [(ONE, body, half), (ONE, bounds.at(body, -bounds.variable), half)]
    elif linear_operands(body, bounds, CIRCULAR):  # x*g(x), with g even about the centre
        terms = Splitter(bounds.name, bounds.inside).split(body / bounds.variable)
        g = add(*(term.to_expr(bounds.variable) for term in terms))
        if _is_symmetric(g, half, centre) and bounds.has_continuous(g, CLOSED):
            yield [(centre, g, bounds)]


def _term_by_term(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    if body.op == "add":
        yield [(ONE, term, bounds) for term in body.args]


def _by_parts(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """A polynomial times a function whose derivative is simpler. The values at the ends are the first part."""
    for g in (node for node in bounds.varying_nodes(body) if _has_simpler_derivative(node)):
        if bounds.is_finite and bounds.has_smooth(g, OPEN) and bounds.has_continuous(g, CLOSED):
            factor = coefficients(body / g, bounds.name, bounds.inside)
            primitive = polynomial_at(antiderivative(factor), bounds.variable)
            ends = bounds.at(primitive * g, bounds.high) - bounds.at(primitive * g, bounds.low)
            yield [(ends, ONE, bounds.between(ZERO, ONE)), (-ONE, primitive * differentiate(g, bounds.name), bounds)]


def _has_simpler_derivative(node: Expr) -> bool:
    """Whether its derivative is elementary and free of the function itself, as that of a logarithm is."""
    if len(node.args) != 1 or node.op in CIRCULAR | EXPONENTIAL or not (rule := partial_derivative(node, 0)):
        return False
    return node.op not in rule.ops and all(not record_of(part).lemmas for part in walk(rule) if part not in walk(node))
