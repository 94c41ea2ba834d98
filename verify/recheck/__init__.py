"""The second proof of a root certificate, in mpmath's interval arithmetic. It imports no flint.

A certificate only says where to look. The function is rebuilt from its text, and every bound is computed here.
"""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from emproof.verify.deadline import within
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.tree import Expr, walk
from emproof.verify.recheck.certificate import ORIGIN, Box, Certificate, Point, SphereMode
from emproof.verify.recheck.intervals import Unbounded, exact, precision
from emproof.verify.recheck.proofs import Invalid, holds_its_zeros, place_text, winding_number
from emproof.verify.recheck.symbolic.exact import is_zero, vanishing_order
from emproof.verify.recheck.symbolic.form import Form, expression_form, factors, permittivity, sphere_form, static_term
from emproof.verify.recheck.taylor import Evaluator, Unsupported
from emproof.verify.threads import one_at_a_time

__all__ = ["Recheck", "recheck"]

DEFAULT_SECONDS = 300.0
_ELEMENTARY = frozenset(
    {"number", "symbol", "pi", "I", "EulerGamma", "add", "mul", "neg", "div", "pow", "exp", "log", "sqrt", "sinc"}
    | {prefix + name + suffix for name in ("sin", "cos", "tan") for prefix in ("", "a") for suffix in ("", "h")}
    | {"cot"}
)


@dataclass(frozen=True)
class Recheck:
    """Whether a certificate proves its claim, and if it does not, the first `reason` why."""

    valid: bool
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise Invalid(complaint)


def _edges(box: Box) -> list[tuple[Point, Point]]:
    left, right, bottom, top = box
    return list(pairwise([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]))


def _check_contour(certificate: Certificate) -> None:
    """The pieces must go forward along each edge in turn, from the lower left corner and back to it."""
    box, outer = certificate.box, certificate.contour_box
    _require(outer.re_min <= box.re_min < box.re_max <= outer.re_max, "the box is empty, or reaches past the contour")
    _require(outer.im_min <= box.im_min < box.im_max <= outer.im_max, "the box is empty, or reaches past the contour")
    pieces = iter(certificate.pieces)
    for here, corner in _edges(outer):
        while here != corner:
            start, end = next(pieces, (None, here))
            forward = all(min(a, b) <= x <= max(a, b) for a, x, b in zip(here, end, corner, strict=True))
            _require(start == here != end and forward, f"the contour breaks at {place_text(*here)}")
            here = end
    _require(next(pieces, None) is None, "the contour goes on after it has closed")


def _check_discs(certificate: Certificate) -> None:
    discs = sorted(certificate.discs, key=lambda disc: disc.re - disc.radius)
    for index, disc in enumerate(discs):
        name = f"the disc at {place_text(disc.re, disc.im)}"
        _require(disc.radius > 0 and disc.multiplicity > 0, f"{name} is empty")
        _require(certificate.contour_box.holds(disc), f"{name} is not within the contour")
        _require(certificate.box.holds(disc) is not None, f"{name} meets the edge of the box")
        for other in discs[index + 1 :]:
            if other.re - other.radius > disc.re + disc.radius:
                break
            _require(not disc.meets(other), f"{name} meets another")
    inside = sum(disc.multiplicity for disc in discs if certificate.box.holds(disc))
    _require(inside == certificate.count, f"the discs in the box hold {inside} zeros, not {certificate.count}")


def _is_nonzero_somewhere(function: Expr, box: Box) -> bool:
    for bits, share in ((64, Fraction(53, 131)), (4096, Fraction(97, 113))):
        with precision(bits):
            re, im = box.re_min + (box.re_max - box.re_min) * share, box.im_min + (box.im_max - box.im_min) * share**2
            try:
                if abs(Evaluator({}).value(function, exact(re, im))) > 0:
                    return True
            except Unbounded:
                continue
    return False


def _check_origin(sphere: SphereMode, box: Box) -> None:
    static = static_term(permittivity(sphere.eps), sphere.order, sphere.wave)
    if box.touches(ORIGIN) and not is_zero(static):
        _require(_is_nonzero_somewhere(static, box), "eps cannot be told from that of the static plasmon")


def _check_analytic(form: Form, certificate: Certificate) -> tuple[Evaluator, Expr]:
    """Every zero of every denominator must be a listed point, at which the numerator vanishes as often.

    Cuts need no test here: they run to infinity, so an operand that meets one in the box meets it on the contour.
    """
    box, cancellations = certificate.contour_box, dict[Expr, list[tuple[Expr, int]]]()
    evaluator = Evaluator(cancellations)
    _require(all(_is_nonzero_somewhere(divisor, box) for divisor in form.divisors), "the function divides by zero")
    points = [point.as_expression() for point in certificate.removable]
    distinct = {(re, im, times_pi and bool(re or im)) for re, im, times_pi in certificate.removable}
    _require(len(distinct) == len(points), "a removable point is listed twice")
    with precision(512):
        for constant in form.constants:
            evaluator.constant(constant)
        low, high = exact(box.re_min, box.im_min), exact(box.re_max, box.im_max)
        for z in map(evaluator.constant, points):
            _require(low.real < z.real < high.real and low.imag < z.imag < high.imag, "a removable point is outside")
    for quotient in form.quotients:
        top, bottom = quotient.args
        for factor in factors(bottom):
            listed = sum(vanishing_order(factor, point) for point in points)
            _require(winding_number(evaluator, factor, _edges(box)) == listed, "a denominator vanishes in the box")
        shared = [(point, order) for point in points if (order := vanishing_order(bottom, point))]
        _require(all(vanishing_order(top, point) >= order for point, order in shared), "a pole lies in the box")
        cancellations[quotient] = shared
    return evaluator, form.counted(cancellations)


def _check_zeros(form: Form, certificate: Certificate) -> None:
    evaluator, function = _check_analytic(form, certificate)
    left, right, bottom, top = certificate.contour_box
    for disc in certificate.discs:
        proved = holds_its_zeros(evaluator, function, disc, max(right - left, top - bottom))
        _require(proved, f"the disc at {place_text(disc.re, disc.im)} fails the test for {disc.multiplicity} zeros")
    turns, total = (
        winding_number(evaluator, function, certificate.pieces),
        sum(d.multiplicity for d in certificate.discs),
    )
    _require(turns == total, f"the contour holds {turns} zeros, and the discs {total}")


def recheck(certificate: Certificate, *, timeout: float | None = DEFAULT_SECONDS) -> Recheck:
    """Prove the certificate's claim afresh: its box holds `count` zeros, and each disc its own.

    Raises `Unsettled`, with its name, for a function that is neither elementary nor a sphere's, and after
    `timeout` seconds. With None there is no limit, and the work runs in this process.
    """
    return _recheck(certificate) if timeout is None else within(timeout, _recheck, certificate, reuse=True)


@one_at_a_time()
def _recheck(certificate: Certificate) -> Recheck:
    stated = certificate.function
    try:
        _check_contour(certificate)
        _check_discs(certificate)
        if isinstance(stated, SphereMode):
            form = sphere_form(permittivity(stated.eps), stated.order, stated.wave)
            _check_origin(stated, certificate.box)
        else:
            form = expression_form(stated)
        _check_zeros(form, certificate)
    except (Invalid, InputError) as failure:
        return Recheck(False, str(failure))
    except Unbounded:
        return Recheck(False, "a constant in the function has no finite value")
    except Unsupported:
        names = ", ".join(sorted({node.op for node in walk(form.source)} - _ELEMENTARY))
        raise Unsettled(f"recheck covers elementary and sphere functions, and this certificate uses {names}") from None
    return Recheck(True)
