"""All zeros of an analytic function in a rectangle, counted and enclosed with proof. `docs/roots.md` has the method."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, log2

from flint import arb, ctx

from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.balls.vacuum import SPEED_OF_LIGHT
from emproof.verify.deadline import MAX_SECONDS, OutOfTime, within
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import wrap
from emproof.verify.recheck.certificate import Box, Certificate, Disc, SphereMode
from emproof.verify.recheck.symbolic.form import Form, expression_form, permittivity
from emproof.verify.roots.counting import vanishes_everywhere
from emproof.verify.roots.expression import constant_ball
from emproof.verify.roots.models import BUDGET, Effort
from emproof.verify.roots.search import search
from emproof.verify.roots.sphere import sphere_function
from emproof.verify.threads import one_at_a_time

__all__ = ["Root", "Roots", "certify_roots", "frequency", "quality_factor", "sphere_resonances"]

MAX_DIGITS = 1000
_MAX_ASPECT = 10**250
_LEAST_SECONDS = 1e-9  # a timeout of 0 is no bad input here, but out of time at once
_SPARE_BITS = 6  # so that the digits asked for can also be printed
_PLAIN_DECIMAL = re.compile(r"-?\d{1,20}(\.\d{1,20})?")  # the full parser would take a tenth of a short search

Edges = Sequence[str | int | float | Fraction]
_Found = tuple[Certificate, str | None]  # with the part whose change of sign maps zeros to zeros


@dataclass(frozen=True)
class Root:
    """The rectangle `re` × `im` holds exactly `multiplicity` zeros: a multiple zero, or several that close."""

    re: arb
    im: arb
    multiplicity: int


@dataclass(frozen=True)
class Roots:
    """`count` zeros with multiplicity, in the disjoint enclosures `roots`, by rising real part."""

    count: int
    roots: tuple[Root, ...]
    certificate: Certificate = field(repr=False)


def _edge(edge: str | int | float | Fraction) -> Fraction:
    if isinstance(edge, Fraction) or _PLAIN_DECIMAL.fullmatch(str(edge)):
        return Fraction(str(edge))
    try:
        value = parse_expression(str(edge)).rational
    except InputError as error:
        raise InputError(f"in the box: {error}") from None
    if value is None:
        raise InputError(f"the edge {edge} of the box must be a decimal or a fraction")
    return value


def _box(edges: Edges) -> Box:
    if isinstance(edges, str) or len(edges) != 4:
        raise InputError("a box is four numbers: the least and greatest real part, then the same of the imaginary part")
    box = Box(*map(_edge, edges))
    width, height = box.re_max - box.re_min, box.im_max - box.im_min
    if width <= 0 or height <= 0:
        raise InputError(f"the box {box} is empty: write RE0 RE1 IM0 IM1 with RE0 < RE1 and IM0 < IM1")
    if max(width / height, height / width) > _MAX_ASPECT:
        raise InputError("the ratio of the sides of the box is past the limit of 1e250")
    return box


def _bits(digits: int) -> int:
    if not 1 <= digits <= MAX_DIGITS:
        raise InputError(f"the number of digits must be from 1 to the limit of {MAX_DIGITS}, not {digits}")
    return ceil(digits * log2(10)) + _SPARE_BITS


def _require_defined(form: Form, box: Box, text: str) -> None:
    for constant in form.constants:
        constant_ball(constant)
    if any(vanishes_everywhere(divisor, box) for divisor in form.divisors):
        raise InputError(f"{text} divides by something that is zero everywhere, as far as can be told")
    if vanishes_everywhere(form.counted({}), box):
        raise InputError(f"{text} is zero everywhere, as far as can be told, so its zeros cannot be counted")


def _binary(value: Fraction) -> arb:
    """Exact at any precision, since the search's discs are binary numbers."""
    return arb((value.numerator, 1 - value.denominator.bit_length()))


def _root(disc: Disc, mirror: str | None) -> Root:
    """A lone zero in a disc that is its own mirror image lies on the mirror."""

    def part(name: str, value: Fraction) -> arb:
        if name == mirror and value == 0 and disc.multiplicity == 1:
            return arb(0)
        return arb(_binary(value), _binary(disc.radius))

    return Root(part("re", disc.re), part("im", disc.im), disc.multiplicity)


def _roots(certificate: Certificate, mirror: str | None) -> Roots:
    box = certificate.box
    inside = certificate.discs if box == certificate.contour_box else filter(box.holds, certificate.discs)
    return Roots(certificate.count, tuple(_root(disc, mirror) for disc in inside), certificate)


def _searched(timeout: float | None, job: Callable[..., _Found], *args: object) -> Roots:
    """Without a limit the search runs in this process."""
    if timeout is None:
        with one_at_a_time():
            return _roots(*job(*args))
    try:
        found = within(min(max(timeout, _LEAST_SECONDS), MAX_SECONDS), job, *args, reuse=True)
    except OutOfTime:
        raise OutOfTime(f"the search has used up its timeout of {timeout:g} s") from None
    with one_at_a_time():
        return _roots(*found)


def certify_roots(
    expression: str, box: Edges, *, digits: int = 15, budget: int = BUDGET, timeout: float | None = None
) -> Roots:
    """All zeros of an analytic `expression` in one variable, in `box` = (re_min, re_max, im_min, im_max).

    Each radius is at most 10^-`digits` of max(1, |z|). `budget` limits the Taylor expansions, and `timeout` the
    seconds.

    Raises `InputError` for bad input, a zero on the edge, or a pole or branch cut in the box, and `Unsettled` if the
    budget or the precision does not suffice. It never returns a partial answer.
    """
    return _searched(timeout, _search_expression, expression, _box(box), _bits(digits), budget)


def _search_expression(expression: str, box: Box, bits: int, budget: int) -> _Found:
    form = expression_form(expression)
    _require_defined(form, box, expression)
    return search(expression, form, box, bits, Effort(budget))


def sphere_resonances(
    eps: str, order: int, wave: str, box: Edges, *, digits: int = 15, budget: int = BUDGET, timeout: float | None = None
) -> Roots:
    """All resonances x = k0 R in `box` of a sphere of relative permittivity `eps`, for the `wave` "E" or "H".

    They are the zeros of Kuzikova's Δ, whose pole at x = 0 is no obstacle. The time factor is exp(+jωt), so loss is
    Im eps < 0 and a decaying mode has Im x > 0. Each part that is not zero has `digits` digits of its own, however
    small it is. Raises as `certify_roots` does.
    """
    return _searched(
        timeout, _search_sphere, SphereMode(str(eps), order, wave.upper()), _box(box), _bits(digits), budget
    )


def _search_sphere(sphere: SphereMode, box: Box, bits: int, budget: int) -> _Found:
    value = wrap(Fraction(sphere.eps)) if _PLAIN_DECIMAL.fullmatch(sphere.eps) else permittivity(sphere.eps)
    function = sphere_function(value, sphere.order, sphere.wave, box)
    if constant_ball(value).contains(0):
        raise InputError(f"eps = {sphere.eps}: the sphere's determinant is undefined for eps = 0")
    return search(sphere, function, box, bits, Effort(budget), each_part=True)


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
