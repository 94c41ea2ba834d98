"""Reads off a series whether its function stays bounded or tends to 0, and its leading term."""

from emproof.verify.algebra.points import generic_points, is_nonzero_at
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import REAL
from emproof.verify.language.tree import Expr, call, multiply
from emproof.verify.series.asymptotic.scales import UNIT, Key, Scale
from emproof.verify.series.asymptotic.series import Arithmetic, Series, oscillates


def is_of_order(ring: Arithmetic, series: Series, *, little_o: bool, continuous: bool) -> bool:
    """Whether the function is O(1), or o(1) if `little_o`. Either answer is proved; else raises Unsettled.

    `continuous` says that the function has no steps and its variable takes all real values near the limit.
    """
    allowed = (-1,) if little_o else (-1, 0)
    large_terms = (value for scale, value in series.terms.items() if ring.compare(scale, UNIT) not in allowed)
    if all(ring.compare(scale, UNIT) in allowed for scale in series.errors) and all(map(ring.is_zero, large_terms)):
        return True
    scale, coefficient, _ = ring.leading(series)
    is_large = ring.compare(scale, UNIT) not in (None, *allowed)
    if is_large and (ring.keeps_off_zero(coefficient) or (continuous and _returns_to_nonzero(ring, coefficient))):
        return False
    raise Unsettled("its largest term is not shown to be small enough, nor too large")


def _returns_to_nonzero(ring: Arithmetic, coefficient: Expr) -> bool:
    """Whether the coefficient is almost periodic in one real phase and not always 0, so that it cannot tend to 0."""
    domain = {name: ring.domain[name] for name in coefficient.symbols}
    if not oscillates(coefficient) or list(domain.values()) != [REAL]:
        return False
    return any(is_nonzero_at(coefficient, point) for point in generic_points(domain, 2))


def largest_term(ring: Arithmetic, series: Series, large: Expr) -> Expr:
    """The leading term, written in the quantity `large`, which tends to oo. Raises Unsettled."""
    scale, coefficient, _ = ring.leading(series)
    if oscillates(coefficient):
        raise Unsettled("it oscillates")
    return coefficient * _size(scale, large)


def _size(scale: Scale, large: Expr) -> Expr:
    def power(key: Key, rate: Expr) -> Expr:
        if not isinstance(key, int):
            return call("exp", rate * _size(key, large))
        if key == 0:
            return call("exp", rate * large)
        if key == 1 and large.op == "div":
            return large.args[1] ** -rate
        base = large
        for _ in range(key - 1):
            base = call("log", base)
        return base**rate

    return multiply(*sorted((power(key, rate) for key, rate in scale), key=str))
