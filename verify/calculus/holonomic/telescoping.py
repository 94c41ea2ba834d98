"""The equation of one integral or sum in a parameter, by creative telescoping. All that the search gives is checked."""

from dataclasses import dataclass, field, replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import singularities
from emproof.verify.algebra.signs import AT_LEAST_ZERO, Signs
from emproof.verify.calculus.forms.polynomials import linear
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.walks import outer_nodes
from emproof.verify.calculus.holonomic.ansatz import Telescoper, telescoper
from emproof.verify.calculus.holonomic.convergence import check_decay
from emproof.verify.calculus.holonomic.generic import Generic
from emproof.verify.calculus.holonomic.integrability import boundary_terms, check_integrable
from emproof.verify.calculus.holonomic.operators import NoEquation, Operator
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Domain, Span
from emproof.verify.language.tree import BINDERS, INFINITY, ONE, ZERO, Expr, add, contains, infinite_sign, wrap

WEIERSTRASS = "Weierstrass's theorem on series and integrals of analytic functions"
_MARGINS = ((0, 0), (0, 1), (1, 1), (2, 2))  # how many first and last terms of a sum are taken singly
_MAX_RATE = 4


def standard(binder: Expr, algebra: Algebra) -> Expr:
    """The binder rewritten in sums from 0, or in integrals that run forward from a constant to a constant or to oo.

    Raises Unsettled.
    """
    body, bounds = Range.of(binder, algebra)
    t, low, high = bounds.variable, bounds.low, bounds.high
    if any(contains(part, BINDERS) for part in (body, low, high)) or infinite_sign(low) > 0 or infinite_sign(high) < 0:
        raise NoEquation(f"{binder} is nested, or runs backwards")
    if bounds.whole and not bounds.is_forward():
        raise NoEquation(f"{binder} may run backwards")

    def over(new_body: Expr, first: Expr, last: Expr) -> Expr:
        return binder.with_args((new_body, t, first, last))

    if not (bounds.is_finite or bounds.is_real):
        raise NoEquation(f"{binder} leaves the real line")
    if not bounds.finite_ends:
        negative = -t - 1 if bounds.whole else -t
        return over(body, ZERO, INFINITY) + over(bounds.at(body, negative), ZERO, INFINITY)
    if infinite_sign(low):
        return over(bounds.at(body, high - t), ZERO, INFINITY)
    if bounds.whole or (low.symbols and not bounds.is_finite):
        return over(bounds.at(body, t + low), ZERO, algebra.simplify(high - low) if bounds.is_finite else high)
    if low.rational == 0 and high.symbols and body.op == "div" and body.args[1] is t:  # dt/t ignores the scale
        return over(bounds.at(body.args[0], high * t) / t, ZERO, ONE)
    if low.symbols or high.symbols or not bounds.is_real or bounds.order(high, low) != {1}:
        return over(Expr("mul", (high - low, bounds.at(body, low + (high - low) * t))), ZERO, ONE)
    middle = algebra.simplify((low + high) / 2)
    divisors = (divisor for node in bounds.varying_nodes(body) for divisor in singularities(bounds.inside, node))
    # A removable pole in the middle, as at an array factor's main lobe, becomes an end of two ranges.
    if any(algebra.is_zero(bounds.at(divisor, middle)) for divisor in divisors):
        return over(body, low, middle) + over(body, middle, high)
    return over(body, low, high)


class _Between(Algebra):
    """The algebra for the index of a finite sum: a linear function of it lies between its values at the two ends."""

    def __init__(self, domain: Domain, bounds: Range | None = None) -> None:
        super().__init__(domain)
        self._bounds = bounds

    def signs(self, expr: Expr) -> Signs | None:
        found, bounds = super().signs(expr), self._bounds
        if not (found and len(found) > 1 and bounds and bounds.name in expr.symbols and self.span(expr).real):
            return found
        if linear(expr, bounds.name, Algebra(self.domain)) is None:
            return found
        ends = [bounds.algebra.signs(bounds.at(expr, end)) for end in (bounds.low, bounds.high)]
        reached = [sign for signs in ends for sign in signs or (-1, 1)]
        return found & frozenset(range(min(reached), max(reached) + 1)) or found


def _terms(bounds: Range) -> Algebra:
    """The algebra for the terms of a sum whose low end is a number."""
    domain = {**bounds.algebra.domain, bounds.name: Span(integer=True, low=bounds.low, low_open=False)}
    return _Between(domain, bounds if bounds.is_finite else None)


def check_existence(binder: Expr, algebra: Algebra, names: set[str], generic: Generic) -> list[Expr]:
    """Check that a standard binder exists and is analytic in the named symbols. Raises Unsettled.

    Adds to `generic.parts` what makes it continuous in the others. Returns the divisors in its body that may be zero.
    """
    body, bounds = Range.of(binder, algebra)
    if not bounds.whole:
        generic.variables.add(bounds.name)
        check_integrable(body, bounds, names, generic)
        fixed = [node for node in outer_nodes(body) if node.symbols.isdisjoint({bounds.name, *names})]
        generic.parts += [(algebra, node) for node in fixed]
        inside = bounds.inside
    else:
        inside = _terms(bounds)
        for node in outer_nodes(body):
            generic.analytic(node, inside, names)
        generic.parts.append((inside, body))
        if not bounds.is_finite:
            check_decay(body, bounds.name, algebra, generic)
    if not (bounds.whole and bounds.is_finite):
        generic.lemmas.add(WEIERSTRASS)
    divisors = dict.fromkeys(divisor for node in outer_nodes(body) for divisor in singularities(inside, node))
    return [divisor for divisor in divisors if not inside.is_nonzero(divisor)]


@dataclass
class Telescoping:
    """Gives the equations in one parameter. It keeps what the search found, as checks may run on several domains."""

    operator: Operator
    _found: dict[Expr, Telescoper] = field(default_factory=dict)

    def equation(self, binder: Expr, algebra: Algebra, generic: Generic) -> Telescoper:
        """The equation of a standard binder that has passed `check_existence`, with the boundary terms on its right."""
        body, bounds = Range.of(binder, algebra)
        if binder not in self._found:
            inner, domain = Operator(bounds.name, bounds.whole), bounds.inside.domain
            self._found[binder] = telescoper(body, inner, self.operator, Algebra(domain), generic.budget)
        found = self._found[binder]
        if any(bounds.name in coefficient.symbols for coefficient in found.equation.coefficients):
            raise NoEquation(f"the operator that was found depends on {bounds.name}")
        images = self.operator.powers(body, found.equation.order)
        if bounds.whole:
            right = self._summed(found, images, bounds, generic)
        else:
            change = Operator(bounds.name, is_shift=False).powers(found.certificate, 1)[1]
            generic.zero(found.equation.left(images) - change, bounds.inside)
            right = boundary_terms(found.certificate, bounds, generic)
        generic.nonzero(found.equation.coefficients[-1], algebra)
        generic.defined(right, algebra)
        return replace(found, equation=replace(found.equation, right=right))

    def _summed(self, found: Telescoper, images: list[Expr], bounds: Range, generic: Generic) -> Expr:
        """The boundary terms of a sum. A certificate often has a pole at an end, so terms there are added singly."""
        certificate, rate = found.certificate, self._rate(bounds)
        combined = found.equation.left(images)
        identity = combined - Operator(bounds.name, is_shift=True).shifted(certificate, 1) + certificate
        for first, last in _MARGINS:
            inner = bounds.between(wrap(first), bounds.high - last if bounds.is_finite else INFINITY)
            if bounds.is_finite and not bounds.algebra.holds(inner.high + 1 - first, AT_LEAST_ZERO):
                break
            reach = inner.between(inner.low, inner.high + 1) if bounds.is_finite else inner
            if not _is_defined(certificate, reach, generic):
                continue
            generic.defined(certificate, _terms(reach))
            generic.zero(identity, _terms(inner))
            start = add(*(bounds.at(combined, wrap(k)) for k in range(first))) - bounds.at(certificate, inner.low)
            if not bounds.is_finite:
                check_decay(certificate, bounds.name, bounds.algebra, generic)
                return start
            ends = [  # for each shift of the sum, its terms beyond those that telescope
                add(*(bounds.at(image, inner.high + k + 1) for k in range(last + rate * count)))
                for count, image in enumerate(images)
            ]
            return start + bounds.at(certificate, reach.high) + found.equation.left(ends)
        raise Unsettled("the certificate may have a pole among the terms")

    def _rate(self, bounds: Range) -> int:
        """How many terms a step of the parameter adds."""
        if self.operator.name not in bounds.high.symbols:
            return 0
        line = linear(bounds.high, self.operator.name, bounds.algebra)
        rate = line[1].integer if line and self.operator.is_shift else None
        if rate is None or not 0 <= rate <= _MAX_RATE:
            raise NoEquation(f"{bounds.high} does not grow by whole steps")
        return rate


def _is_defined(certificate: Expr, bounds: Range, generic: Generic) -> bool:
    try:
        generic.trial().defined(certificate, _terms(bounds))
    except Unsettled:
        return False
    return True
