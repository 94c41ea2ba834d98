"""The second proof of a root certificate, in Python's integers and mpmath. No number in it comes from flint.

A certificate only says where to look. The function is rebuilt from its text, and every bound is computed here.
"""

from dataclasses import dataclass
from functools import partial

from emproof.verify.deadline import within
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.language.tree import Expr, call, symbol
from emproof.verify.recheck.arithmetic.models import Unbounded, precision
from emproof.verify.recheck.arithmetic.taylor import Evaluator, Unsupported, require_known
from emproof.verify.recheck.certificate import ORIGIN, ZERO_OVER_ZERO, Certificate, Disc, LeftOut, SphereMode
from emproof.verify.recheck.clusters import Cluster, clusters, is_left_out, is_resolved
from emproof.verify.recheck.factors import check_contour, check_discs, disc_name, zeros_of
from emproof.verify.recheck.proofs import Invalid, edges_of, place_text, require
from emproof.verify.recheck.rewriting import check_equal, check_proportional, checked_order
from emproof.verify.recheck.symbolic.cuts import cut_operands
from emproof.verify.recheck.symbolic.exact import is_zero
from emproof.verify.recheck.symbolic.form import Form, form_of
from emproof.verify.recheck.symbolic.primitives import to_primitives
from emproof.verify.recheck.symbolic.reading import read_function
from emproof.verify.recheck.symbolic.sphere import permittivity, sphere_form, static_term
from emproof.verify.threads import one_at_a_time

__all__ = ["Recheck", "recheck"]

DEFAULT_SECONDS = 300.0
_MOST_TURNS = 8


@dataclass(frozen=True)
class Recheck:
    """Whether a certificate proves its claim, and if it does not, the first `reason` why."""

    valid: bool
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.valid


def _check_pieces(certificate: Certificate) -> None:
    """The pieces must go forward along each edge in turn, from the lower left corner and back to it."""
    box, outer = certificate.box, certificate.contour_box
    require(outer.contains(box), "the box reaches past the contour")
    pieces = iter(certificate.pieces)
    for here, corner in edges_of(outer):
        while here != corner:
            start, end = next(pieces, (None, here))
            forward = all(min(a, b) <= x <= max(a, b) for a, x, b in zip(here, end, corner, strict=True))
            require(start == here != end and forward, f"the contour breaks at {place_text(*here)}")
            here = end
    require(next(pieces, None) is None, "the contour goes on after it has closed")


def _check_geometry(certificate: Certificate) -> None:
    """Check all that does not depend on the function: the contour, the places of the discs, and the count."""
    box, removable = certificate.box, certificate.removable
    require(box.has_area, "the box is empty")
    if certificate.factors is None:
        _check_pieces(certificate)
        check_discs(certificate.discs, certificate.contour_box)
        require(not (certificate.poles or certificate.left_out), "one contour proves no poles, and leaves nothing out")
    for disc in certificate.discs:
        require(box.holds(disc) is not None, f"{disc_name(disc)} meets the edge of the box")
    inside = sum(disc.multiplicity for disc in certificate.discs if box.holds(disc))
    require(inside == certificate.count, f"the discs in the box hold {inside} zeros, not {certificate.count}")
    distinct = {(re, im, times_pi and bool(re or im)) for re, im, times_pi in removable}
    require(len(distinct) == len(removable), "a removable point is listed twice")


def _checked_sphere(sphere: SphereMode, certificate: Certificate) -> Expr:
    """The entire function of the sphere, once it is tested against the printed determinant."""
    eps, x = permittivity(sphere.eps), symbol("x")
    function, static = sphere_form(eps, sphere.order, sphere.wave), static_term(eps, sphere.order, sphere.wave)
    require(certificate.factors is None and not any(certificate.sheet), "a sphere has one factor and one sheet")
    printed = expand(call(f"sphere_det_{sphere.wave.lower()}", sphere.order, eps, x))
    check_proportional(to_primitives(printed if is_zero(static) else x**2 * printed), function, certificate.box)
    if certificate.box.touches(ORIGIN):
        with precision(4096):
            settled = Evaluator().constant(static).dominant(0) != is_zero(static)
        require(settled, "eps cannot be told from that of the static plasmon")
    return function


def _checked_form(text: str, certificate: Certificate) -> Form:
    """The function on the certificate's sheet, once its rewriting is tested against the written one."""
    written = to_primitives(read_function(text, certificate.let), require_known)
    rewritten = partial(form_of, written, cancel_logarithms=certificate.logarithms_cancelled)
    form, sheet = rewritten(), certificate.sheet
    check_equal(written, form.function, certificate.box)
    if not any(sheet):
        return form
    require(len(sheet) == len(cut_operands(form.function)) and max(map(abs, sheet)) <= _MOST_TURNS, "no such sheet")
    return rewritten(sheet=sheet)


def _is_counted(cluster: Cluster, certificate: Certificate) -> bool:
    """False for a cluster in a square that is left out. Raises `Invalid` if the order of another is not proved."""
    disc, name = cluster.disc, disc_name(cluster.disc)
    if is_left_out(disc.square, certificate.left_out):
        return False
    require(not cluster.at_branch_point, f"{name} holds a branch point, and is not left out")
    unknown = (place for place in certificate.left_out if place.reason != ZERO_OVER_ZERO)
    require(not any(place.square.meets(disc.square) for place in unknown), f"{name} is left out in part")
    if cluster.mixed and LeftOut(*disc[:3], ZERO_OVER_ZERO) not in certificate.left_out:
        order_at = partial(checked_order, Evaluator())
        resolved = any(is_resolved(cluster, point, order_at) for point in certificate.removable)
        require(resolved, f"{name} holds a 0/0 that is not shown to cancel")
    return True


def _check_factors(form: Form, certificate: Certificate) -> None:
    """Check that the listed zeros and poles are exactly those that the tiles of the factors give."""
    tilings = certificate.factors or ()
    require(len(tilings) == len(form.factors), f"the function has {len(form.factors)} factors, not {len(tilings)}")
    tiled = zip(form.factors, tilings, strict=True)
    zeros = [zero for factor, tiles in tiled for zero in zeros_of(factor, tiles, certificate)]
    found = [cluster.disc for cluster in clusters(zeros) if _is_counted(cluster, certificate)]
    for noun, stated, sign in (("zeros", certificate.discs, 1), ("poles", certificate.poles, -1)):
        proved = [Disc(*disc[:3], sign * disc.multiplicity) for disc in found if sign * disc.multiplicity > 0]
        require(sorted(stated) == proved, f"the {noun} that are listed are not those of the factors")


def recheck(certificate: Certificate, *, timeout: float | None = DEFAULT_SECONDS) -> Recheck:
    """Prove the certificate's claim afresh: its box holds `count` zeros and its `poles`, each in its own disc.

    Raises `Unsettled` for a function that the checker does not know, which it names, and after `timeout` seconds. With
    None there is no limit, and the work runs in this process.
    """
    return _recheck(certificate) if timeout is None else within(timeout, _recheck, certificate, reuse=True)


@one_at_a_time()
def _recheck(certificate: Certificate) -> Recheck:
    stated = certificate.function
    contour = (certificate.contour_box, certificate.pieces, certificate.discs, certificate.removable)
    try:
        _check_geometry(certificate)
        if isinstance(stated, SphereMode):
            check_contour(_checked_sphere(stated, certificate), *contour)
        elif certificate.factors is None:
            check_contour(_checked_form(stated, certificate).function, *contour)
        else:
            _check_factors(_checked_form(stated, certificate), certificate)
    except (Invalid, InputError) as failure:
        return Recheck(False, str(failure))
    except Unbounded:
        return Recheck(False, "a constant in the function is not shown to have a finite value")
    except Unsupported as unknown:
        raise Unsettled(f"this certificate uses {unknown.name}, which recheck cannot evaluate") from None
    return Recheck(True)
