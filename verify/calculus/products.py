"""Closed forms of products of rational functions times exponentials."""

from collections.abc import Iterator

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.field import Field
from emproof.verify.algebra.poles import is_defined
from emproof.verify.algebra.ring import Ratio
from emproof.verify.algebra.zeros import holds_everywhere
from emproof.verify.calculus.forms.cited import Cited
from emproof.verify.calculus.forms.polynomials import any_square_root, coefficients
from emproof.verify.calculus.forms.ranges import CLOSED, Range
from emproof.verify.calculus.forms.splitting import Splitter
from emproof.verify.calculus.resolve import closed_form as resolved
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, ONE, ZERO, Expr, add, call, contains, infinite_sign, multiply, wrap

_EULER = "Euler's product for the gamma function"
_MAX_WRITTEN_FACTORS = 60

Shifts = list[tuple[Expr, int]]  # each a and power of a factor (k - low + a)^power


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
    exponent = Cited(ZERO)
    if term.exponent is not ZERO:
        exponent = resolved(Expr("summation", (term.exponent, bounds.variable, bounds.low, bounds.high)), algebra)
    lead, shifts = _linear_factors(term.algebraic_part, bounds)
    if count is None:
        value = _infinite_product(lead, shifts, term.ratio, algebra)
    else:
        rational = lead**count * multiply(*(call("rf", shift, count) ** power for shift, power in shifts))
        sum_of_indices = count * (bounds.low + bounds.high) / 2
        value = Cited(rational if term.ratio is ONE else rational * term.ratio**sum_of_indices)
    if exponent.expr is not ZERO:
        value = value.times(call("exp", exponent.expr)).citing(exponent.lemmas)
    divisors = (bounds.variable - bounds.low + shift for shift, power in shifts if power < 0)
    if contains(value.expr, BINDERS) or not all(bounds.shows(Algebra.is_nonzero, each, CLOSED) for each in divisors):
        return None
    return value if is_defined(algebra, value.expr) else None


def _infinite_product(lead: Expr, shifts: Shifts, ratio: Expr, algebra: Algebra) -> Cited:
    """Raises Unsettled unless the factors are 1 + O(1/k^2)."""
    degree, moment = sum(power for _, power in shifts), add(*(shift * power for shift, power in shifts))
    if degree or not all(map(algebra.is_zero, (lead - 1, ratio - 1, moment))):
        raise Unsettled("a product is not shown to converge")
    # rf(a, 1 - a) is 1/gamma(a), without its poles.
    gammas = (call("rf", a, 1 - a) ** power if power > 0 else call("gamma", a) ** -power for a, power in shifts)
    return Cited(multiply(*gammas), frozenset({_EULER}))


def _linear_factors(rational: Expr, bounds: Range) -> tuple[Expr, Shifts]:
    """The constant factor and the linear ones of a rational function. Raises Unsettled."""

    def factors(field: Field, value: Ratio) -> Iterator[tuple[Expr, int]]:
        if value.top.is_zero() or not holds_everywhere(field):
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
