"""The phase of a certificate's function on a grid, for a picture. Balls keep it right where doubles would overflow."""

from collections.abc import Sequence
from contextlib import suppress
from math import nan

from flint import acb, ctx

from emproof.verify.balls.evaluate import precisions
from emproof.verify.recheck.certificate import Certificate, SphereMode
from emproof.verify.recheck.symbolic.form import expression_form, permittivity
from emproof.verify.roots.contour import Frame
from emproof.verify.roots.expression import Program
from emproof.verify.roots.models import Analytic, Singular
from emproof.verify.roots.sphere import sphere_function


def _phase(function: Analytic, frame: Frame, across: float, up: float) -> float:
    for bits in precisions(64, 1024):
        with ctx.workprec(bits), suppress(Singular):
            value: acb = function.near(frame.point(across, up)).value()
            if value.rel_accuracy_bits() > 8:
                return float(value.mid().arg())
    return nan


def phases(certificate: Certificate, across: Sequence[float], up: Sequence[float]) -> list[list[float]]:
    """Radians, in a row for each of `up`; both are fractions of the box's sides. NaN where there is no phase."""
    stated, frame = certificate.function, Frame(certificate.box)
    if isinstance(stated, SphereMode):
        function = sphere_function(permittivity(stated.eps), stated.order, stated.wave, certificate.box)
    else:
        function = Program(expression_form(stated).function, {})
    return [[_phase(function, frame, x, y) for x in across] for y in up]
