"""The resonances of Kuzikova's spheres: all zeros of Δ in a box, counted by a winding number and each enclosed."""

from functools import partial

from flint import acb

from emproof.numerics import sphere
from emproof.numerics.roots import find_roots, newton
from emproof.papers.catalogue import ROOT_BOX
from emproof.verify.balls.decimals import rounded_text
from emproof.verify.claims import CrossCheck
from emproof.verify.roots import sphere_resonances
from emproof.verify.verdict import Decision, Verdict

_SHOWN_DIGITS = 10
_TOLERANCE = 1e-12
_REASON = (
    "The zeros of the boundary equations' determinant, by a contour method and Newton's method in doubles, against "
    "the enclosures, relative to the modulus. They are simple and well apart, so rounding moves them by about 1e-15."
)


def _enclosures(eps: int, order: int, wave: str) -> list[acb]:
    roots = sphere_resonances(str(eps), order, wave, ROOT_BOX, digits=20).roots
    return [acb(root.re, root.im) for root in roots for _ in range(root.multiplicity)]


def count_is(count: int, eps: int, order: int, wave: str) -> Decision:
    zeros = _enclosures(eps, order, wave)
    listed = f"The {len(zeros)} zeros are at {', '.join(rounded_text(zero, _SHOWN_DIGITS) for zero in zeros)}."
    if len(zeros) != count:
        return Decision(Verdict.REFUTED, "winding number", listed, witness={})
    lemmas = ("Rouché's theorem", "the argument principle")
    return Decision(Verdict.PROVED, "winding number", listed, rests_on=lemmas)


def in_doubles(eps: int, order: int, wave: str) -> CrossCheck:
    determinant = partial(sphere.determinant, order, eps, wave=wave)
    left, right, bottom, top = map(float, ROOT_BOX)
    found = [newton(determinant, start) for start in find_roots(determinant, (left, right, bottom, top))]
    certified = list(map(complex, _enclosures(eps, order, wave)))
    gaps = [min(abs(root / zero - 1) for root in found) for zero in certified] if len(found) == len(certified) else [1]
    return CrossCheck(max(gaps), _TOLERANCE, _REASON)
