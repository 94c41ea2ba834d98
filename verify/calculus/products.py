"""Products over whole ranges: their balls, and closed forms for rational functions times exponentials.

A range whose upper end is one below the lower gives 1. An infinite product may have factors that are zero, as long
as the logarithms of all later ones have a sum.
"""

from collections.abc import Iterator

from flint import acb

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.ring import Ratio
from emproof.verify.algebra.zeros import unassumed
from emproof.verify.balls.evaluate import Binders, Values, enclose_tree
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.polynomials import any_square_root, coefficients
from emproof.verify.calculus.forms.products import Splitter
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.resolve import closed_form as resolved
from emproof.verify.errors import Unsettled
from emproof.verify.functions.enclosing import NAN, exact_integer
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, call, contains, infinite_sign, multiply, wrap

_EULER = "Euler's product for the gamma function"
_MAX_FACTORS, _MAX_WRITTEN_FACTORS = 200_000, 60
_TAIL_STARTS = (16, 256)


def enclose(node: Expr, values: Values, analytic: frozenset[str], binders: Binders) -> acb:
    body, variable, low, high = node.args
    first, last = (exact_integer(enclose_tree(end, values, frozenset(), binders)) for end in (low, high))
    if first is None or not analytic.isdisjoint(low.symbols | high.symbols):
        return NAN

    def up_to(last: int) -> acb:
        total = acb(1) if 0 <= last - first + 1 <= _MAX_FACTORS else NAN
        for k in range(first, last + 1):
            if not total.is_finite():
                break
            total *= enclose_tree(body, {**values, variable.name: acb(k)}, analytic, binders)
        return total

    if infinite_sign(high) <= 0:
        return NAN if last is None else up_to(last)
    for start in (abs(first) + more for more in _TAIL_STARTS):
        tail = binders(Expr("summation", (call("log", body), variable, wrap(start), high)), values, analytic)
        if tail.is_finite():
            return up_to(start - 1) * tail.exp()
    return NAN


def closed_form(node: Expr, algebra: Algebra) -> Cited | None:
    body, bounds = Range.of(node, algebra)
    if infinite_sign(bounds.low) or not bounds.is_forward():
        return None
    count = algebra.simplify(bounds.high - bounds.low + 1) if bounds.is_finite else None
    if count is not None and count.integer is not None and count.integer <= _MAX_WRITTEN_FACTORS:
        factors = (bounds.at(body, bounds.low + step) for step in range(count.integer))
        return resolved(Expr("mul", (ONE, *factors)), algebra)  # unfolded, to keep their poles
    if contains(body, BINDERS) or not bounds.defines(body, CLOSED):
        return None
    if not all(is_defined(algebra, part) for part in bounds.constant_parts(body)):
        return None
    terms = Splitter(bounds.name, bounds.inside, distribute=False, whole=True).split(Expr("mul", (ONE, body)))
    if len(terms) != 1:
        return None
    (term,) = terms
    exponent = (
        resolved(Expr("summation", (term.exponent, bounds.variable, bounds.low, bounds.high)), algebra)
        if term.exponent is not ZERO
        else Cited(ZERO)
    )
    lead, shifts = _linear_factors(term.algebraic_part, bounds)
    if count is not None:
        steps = count * (bounds.low + bounds.high) / 2
        rational = lead**count * multiply(*(call("rf", shift, count) ** power for shift, power in shifts))
        value = Cited(rational if term.ratio is ONE else rational * term.ratio**steps)
    elif all(
        map(
            algebra.is_zero,
            (lead - 1, term.ratio - 1, wrap(sum(p for _, p in shifts)), add(*(s * p for s, p in shifts))),
        )
    ):
        # rf(a, 1 - a) is 1/gamma(a), without its poles.
        gammas = (call("rf", s, 1 - s) ** p if p > 0 else call("gamma", s) ** -p for s, p in shifts)
        value = Cited(multiply(*gammas), frozenset({_EULER}))
    else:
        return None
    value = value.times(call("exp", exponent.expr)).citing(exponent.lemmas) if exponent.expr is not ZERO else value
    return value if not contains(value.expr, BINDERS) and _is_defined(value.expr, shifts, bounds) else None


def _is_defined(value: Expr, shifts: list[tuple[Expr, int]], bounds: Range) -> bool:
    """A factor of the denominator is zero nowhere in the range, so neither is its product."""
    algebra = bounds.algebra
    divisors = [bounds.variable - bounds.low + shift for shift, power in shifts if power < 0]
    return all(bounds.shows(Algebra.is_nonzero, divisor, CLOSED) for divisor in divisors) and is_defined(algebra, value)


def _linear_factors(rational: Expr, bounds: Range) -> tuple[Expr, list[tuple[Expr, int]]]:
    """c, and each a with its power, such that the function is c times the product of (k - low + a)^power."""

    def factors(field: Field, value: Ratio) -> Iterator[tuple[Expr, int]]:
        if value.top.is_zero() or not unassumed(field):
            raise Unsettled("a factor is no rational function")
        content, powers = value.factors()
        yield wrap(content), 1
        yield from ((field.to_expr(poly), power) for poly, power in powers)

    lead, shifts = ONE, []
    for factor, power in bounds.inside.in_normal_form(rational, lambda field, value: list(factors(field, value))):
        *lower, top = coefficients(factor, bounds.name, bounds.inside)
        if len(lower) > 2 or (lower and not bounds.algebra.is_nonzero(top)):
            raise Unsettled(f"the roots of {factor} are not known")
        lead *= top**power
        if len(lower) == 2:
            root = any_square_root(lower[1] ** 2 - 4 * lower[0] * top, bounds.algebra)
            roots = [(lower[1] + side * root) / (2 * top) for side in (1, -1)]
        else:
            roots = [constant / top for constant in lower]
        shifts += [(bounds.algebra.simplify(bounds.low + root), power) for root in roots]
    return lead, shifts
