"""The resonances of a layered sphere, posed as the zeros of a formula with named parts."""

from collections.abc import Sequence
from itertools import pairwise

from emproof.verify.algebra.facts import Algebra
from emproof.verify.errors import InputError
from emproof.verify.expressions import lower
from emproof.verify.functions.mie.formulas import resonance_formula
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.symbolic.sphere import permittivity, require_mode
from emproof.verify.roots import Edges, Roots, certify_roots
from emproof.verify.roots.evaluation.models import BUDGET
from emproof.verify.threads import one_at_a_time

__all__ = ["layered_resonances"]


def layered_resonances(
    eps: Sequence[str],
    radii: Sequence[str],
    order: int,
    wave: str,
    box: Edges,
    *,
    digits: int = 15,
    budget: int = BUDGET,
    timeout: float | None = None,
) -> Roots:
    """As `sphere_resonances`, for layers from the core outwards with these outer `radii`, of which R is the last."""
    formula, parts = _characteristic(list(map(str, eps)), list(map(str, radii)), order, wave.upper())
    found = certify_roots(formula, box, digits=digits, budget=budget, timeout=timeout, let=parts)
    if found.left_out or any(root.re.contains(0) and root.im.contains(0) for root in found.roots):
        raise InputError("this sphere has a static plasmon at x = 0, which is no resonance; take a box without it")
    return found


@one_at_a_time()
def _characteristic(eps: Sequence[str], radii: Sequence[str], order: int, wave: str) -> tuple[str, dict[str, str]]:
    """The expression in x, and its named parts."""
    require_mode(order, wave)
    if not 0 < len(eps) == len(radii):
        raise InputError(f"each layer needs a permittivity and a radius, but there are {len(eps)} and {len(radii)}")
    algebra, values, sizes = Algebra({}), [permittivity(text) for text in eps], [_radius(text) for text in radii]
    for text, value in zip(eps, values, strict=True):
        if not algebra.is_nonzero(value):
            raise InputError(f"eps = {text}: the sphere's determinant is undefined for eps = 0")
    if not all(map(algebra.is_positive, (sizes[0], *(outer - inner for inner, outer in pairwise(sizes))))):
        raise InputError(f"the radii {', '.join(radii)} must be positive, and rise from the core outwards")
    formula, parts = resonance_formula(order, values, [size / sizes[-1] for size in sizes], electric=wave == "E")
    return str(formula), {name: str(part) for name, part in parts.items()}


def _radius(text: str) -> Expr:
    value = lower(text).scalar
    if value.symbols:
        raise InputError(f"the radius {text} is no number")
    return value
