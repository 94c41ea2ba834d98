"""Closed forms of definite integrals. A value also proves that the integral exists, as `quadrature` defines that.

Each method returns a value, or None or raises Unsettled if it does not apply. It may take the body to be defined but at
isolated points, and the range to run forward unless both ends are finite.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.poles import is_defined, poles
from emproof.verify.calculus.forms.binders import closed_form_by
from emproof.verify.calculus.forms.cited import Cited, total
from emproof.verify.calculus.forms.polynomials import coefficients
from emproof.verify.calculus.forms.ranges import CLOSED, OPEN, Range, has_no_singularity
from emproof.verify.calculus.integrals import antiderivatives, changes, exponentials, gaussians, steps, table
from emproof.verify.calculus.integrals.substitutions import Part
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import ONE, ZERO, Expr

Method = Callable[[Expr, Range], Cited | None]
Key = tuple[Expr, Expr, Expr]  # a body and its ends
_DIRECT: tuple[Method, ...] = (exponentials.integral, gaussians.integral, table.integral, antiderivatives.by_chain_rule)
_MAX_CHANGES = 3
_MAX_ATTEMPTS = 40


def closed_form(node: Expr, algebra: Algebra) -> Cited | None:
    """The integral at every point of the domain; undefined only where a constant factor of its body is."""
    return closed_form_by(_integral, node, algebra)


def _integral(body: Expr, bounds: Range) -> Cited | None:
    if not bounds.is_real and not bounds.has_smooth(body, CLOSED):
        return None
    if not bounds.is_real and not bounds.is_finite:  # an entire body, parallel to the real axis
        (start,), t = bounds.finite_ends, bounds.variable
        ends = (ZERO if end is start else end for end in (bounds.low, bounds.high))
        return _integral(bounds.at(body, t + start), bounds.between(*ends))
    direction = bounds.order(bounds.high, bounds.low)
    if direction == {0}:
        return Cited(ZERO) if bounds.is_finite and bounds.has_continuous(body, CLOSED) else None
    if direction == {-1} and bounds.is_real:
        backward = _integral(body, bounds.between(bounds.high, bounds.low))
        return backward and backward.times(-ONE)
    if not _is_mostly_defined(body, bounds):
        return None
    if periods := changes.whole_periods(body, bounds):
        count, period = periods
        if (value := _integral(body, period)) is not None:
            return value.times(count)
    body = steps.without_steps(body, bounds)
    if (value := _Changes().value(body, bounds)) is not None:
        return value
    points = steps.breaks(body, bounds)
    values = []
    for piece in (bounds.between(low, high) for low, high in pairwise(points)):
        plain = steps.without_steps(body, piece)
        value = _Changes().value(plain, piece) if len(points) > 2 else None
        if (value := value or _tried(antiderivatives.by_proposal, plain, piece)) is None:
            return None
        values.append(value)
    return total(values)


def _is_mostly_defined(body: Expr, bounds: Range) -> bool:
    """Whether, at each point of the domain, the body is undefined at isolated values of the variable at most."""

    def has_isolated_zeros(divisor: Expr) -> bool:
        if divisor.symbols == {bounds.name}:  # poles() has shown it analytic and not zero
            return True
        return any(map(bounds.algebra.is_nonzero, coefficients(divisor, bounds.name, bounds.inside)))

    if all(bounds.shows(has_no_singularity, node, OPEN) for node in bounds.varying_nodes(body)):
        return True
    try:
        return all(map(has_isolated_zeros, poles(bounds.inside, body)))
    except Unsettled:
        return False


def _tried(method: Method, body: Expr, bounds: Range) -> Cited | None:
    try:
        value = method(body, bounds)
    except Unsettled:
        return None
    return value if value is not None and is_defined(bounds.algebra, value.expr) else None


@dataclass
class _Changes:
    """The direct methods, on the integral as it is and after ever more changes of its variable or range."""

    values: dict[Key, Cited | None] = field(default_factory=dict)
    equivalents: dict[Key, list[list[Part]]] = field(default_factory=dict)

    def value(self, body: Expr, bounds: Range) -> Cited | None:
        for depth in range(_MAX_CHANGES + 1):
            if value := self._within(depth, body, bounds):
                return value
            if depth == 1 and not bounds.seems_to_converge(body):  # deeper searches are costly
                break
        return None

    def _within(self, depth: int, body: Expr, bounds: Range) -> Cited | None:
        """The value after at most `depth` changes."""
        key = (body, bounds.low, bounds.high)
        if key not in self.values:
            if len(self.values) >= _MAX_ATTEMPTS:
                return None
            usable = _is_mostly_defined(body, bounds) and not steps.has_steps(body, bounds)
            direct = (_tried(method, body, bounds) for method in _DIRECT)
            self.values[key] = next(filter(None, direct), None) if usable else None
            if not (usable and bounds.is_real):
                self.equivalents[key] = []
        if self.values[key] is None and depth:
            if key not in self.equivalents:
                self.equivalents[key] = list(changes.equivalents(body, bounds))
            totals = (self._total(depth - 1, parts) for parts in self.equivalents[key])
            self.values[key] = next(filter(None, totals), None)
        return self.values[key]

    def _total(self, depth: int, parts: list[Part]) -> Cited | None:
        values = []
        for weight, body, piece in parts:
            if (value := self._within(depth, body, piece)) is None:
                return None
            values.append(value.times(weight))
        return total(values)
