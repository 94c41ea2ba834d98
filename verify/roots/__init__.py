"""All zeros and poles of a function in a rectangle, counted and enclosed as `docs/roots-proofs.md` proves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, log2

from flint import arb, ctx

from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.balls.vacuum import SPEED_OF_LIGHT
from emproof.verify.deadline import MAX_SECONDS, OutOfTime, within
from emproof.verify.display import Displayed
from emproof.verify.errors import InputError
from emproof.verify.recheck.certificate import Certificate, Disc, LeftOut, SphereMode
from emproof.verify.roots.boxes import Edge
from emproof.verify.roots.evaluation.models import BUDGET
from emproof.verify.roots.jobs import Sheets, expression_job, sphere_job
from emproof.verify.roots.search import SheetResult
from emproof.verify.threads import one_at_a_time

__all__ = ["Pole", "Root", "Roots", "certify_roots", "frequency", "quality_factor", "sphere_resonances"]

MAX_DIGITS = 1000
_LEAST_SECONDS = 1e-9  # a timeout of 0 is no bad input here, but out of time at once
_SPARE_BITS = 6  # so that the digits asked for can also be printed

Edges = Sequence[Edge]


@dataclass(frozen=True, repr=False)
class Root(Displayed):
    """The rectangle `re` × `im` holds exactly `multiplicity` zeros: a multiple zero, or several that close."""

    re: arb
    im: arb
    multiplicity: int

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im))

    def __float__(self) -> float:
        if not self.im.contains(0):
            raise TypeError("this root is not real; use complex()")
        return float(self.re)


@dataclass(frozen=True)
class Pole:
    """The orders of the poles in the rectangle `re` × `im` add up to `order`. It may reach past the edge of the box."""

    re: arb
    im: arb
    order: int

    def __complex__(self) -> complex:
        return complex(float(self.re), float(self.im))


@dataclass(frozen=True, repr=False)
class Roots(Displayed):
    """`count` zeros with multiplicity, in the disjoint enclosures `roots`, by rising real part.

    They are those of the principal sheet, outside the tiny squares that are `left_out`. `improper` has the result on
    each other sheet that was asked for, by its label.
    """

    count: int
    roots: tuple[Root, ...]
    certificate: Certificate = field(repr=False)
    poles: tuple[Pole, ...] = ()
    left_out: tuple[LeftOut, ...] = ()
    improper: Mapping[str, "Roots"] = field(default_factory=dict, hash=False)


def _bits(digits: int) -> int:
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"the number of digits must be from 1 to the limit of {MAX_DIGITS}, not {digits}")
    return ceil(digits * log2(10)) + _SPARE_BITS


def _binary_ball(value: Fraction) -> arb:
    """A binary fraction, as all numbers of the search's discs are, exactly and at any precision."""
    return arb((value.numerator, 1 - value.denominator.bit_length()))


def _roots(found: SheetResult, improper: Mapping[str, Roots]) -> Roots:
    def parts(disc: Disc) -> tuple[arb, arb, int]:
        zero, radius = found.on_axis.get(disc[:3]), _binary_ball(disc.radius)
        re, im = (arb(0) if name == zero else arb(_binary_ball(getattr(disc, name)), radius) for name in ("re", "im"))
        return re, im, disc.multiplicity

    claim = found.certificate
    inside = claim.discs if claim.box == claim.contour_box else filter(claim.box.holds, claim.discs)
    roots, poles = tuple(Root(*parts(disc)) for disc in inside), tuple(Pole(*parts(disc)) for disc in claim.poles)
    return Roots(claim.count, roots, claim, poles, claim.left_out, improper)


def _run(timeout: float | None, job: Callable[..., Sheets], *args: object) -> Roots:
    """Run a search in a worker, or in this process if it has no time limit."""
    try:
        if timeout is None:
            principal, improper = job(*args)
        else:
            principal, improper = within(min(max(timeout, _LEAST_SECONDS), MAX_SECONDS), job, *args, reuse=True)
    except OutOfTime:
        raise OutOfTime(f"the search has used up its timeout of {timeout:g} s") from None
    with one_at_a_time():
        return _roots(principal, {label: _roots(found, {}) for label, found in improper.items()})


def certify_roots(
    expression: str,
    box: Edges,
    *,
    digits: int = 15,
    budget: int = BUDGET,
    timeout: float | None = None,
    let: Mapping[str, str] | None = None,
    all_sheets: bool = False,
) -> Roots:
    """All zeros and poles in `box` = (re_min, re_max, im_min, im_max) of an expression or equation in one variable.

    `let` names parts and parameters, as `{"k": "2*pi", "u(n)": "k*sqrt(2 - n^2)"}`; the edges may use them too.
    `all_sheets` adds the improper zeros. Each radius is at most 10^-`digits` of max(1, |z|), and of each part that is
    not 0. `budget` limits the Taylor expansions on each sheet, and `timeout` the seconds.

    Raises `InputError` for bad input or a zero on the edge, and `Unsettled` if the budget or the precision does not
    suffice. It never returns a partial answer.
    """
    named = tuple((head, str(formula)) for head, formula in (let or {}).items())
    return _run(timeout, expression_job, expression, named, box, _bits(digits), budget, all_sheets)


def sphere_resonances(
    eps: str, order: int, wave: str, box: Edges, *, digits: int = 15, budget: int = BUDGET, timeout: float | None = None
) -> Roots:
    """All resonances x = k0 R in `box` of a sphere of relative permittivity `eps`, for the `wave` "E" or "H".

    They are the zeros of Kuzikova's Δ, whose pole at x = 0 is no obstacle. The time factor is exp(+jωt), so loss is
    Im eps < 0 and a decaying mode has Im x > 0. Each part that is not zero has `digits` digits of its own, however
    small it is. Raises as `certify_roots` does.
    """
    return _run(timeout, sphere_job, SphereMode(str(eps), order, wave.upper()), box, _bits(digits), budget)


def _working_bits(root: Root) -> int:
    return max((part.rel_accuracy_bits() for part in (root.re, root.im) if part != 0), default=0) + 64


@one_at_a_time()
def quality_factor(resonance: Root) -> arb:
    """Encloses Q = |Re x| / (2 Im x), which is negative for a mode that grows."""
    with ctx.workprec(_working_bits(resonance)):
        return abs(resonance.re) / (2 * resonance.im)


@one_at_a_time()
def frequency(resonance: Root, radius: Fraction) -> arb:
    """Encloses the frequency in hertz, c Re x / (2 pi R), for a sphere in vacuum whose `radius` is in metres."""
    with ctx.workprec(_working_bits(resonance)):
        return SPEED_OF_LIGHT * resonance.re / (2 * arb.pi() * rational_ball(Fraction(radius)))
