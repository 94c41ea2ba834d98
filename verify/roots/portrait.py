"""The phase of a certificate's function on a grid, for a picture. Balls keep it right where doubles would overflow."""

from collections.abc import Sequence
from contextlib import suppress
from math import nan

from flint import acb, ctx

from emproof.verify.balls.evaluate import precisions
from emproof.verify.recheck.certificate import Box, Certificate, SphereMode
from emproof.verify.recheck.symbolic.cuts import cut_operands
from emproof.verify.recheck.symbolic.form import form_of
from emproof.verify.recheck.symbolic.primitives import varying_nodes
from emproof.verify.recheck.symbolic.source import read_function
from emproof.verify.recheck.symbolic.sphere import permittivity
from emproof.verify.roots.evaluation.expression import Program
from emproof.verify.roots.evaluation.functions import in_primitives
from emproof.verify.roots.evaluation.models import Analytic, Singular
from emproof.verify.roots.evaluation.sphere import sphere_function
from emproof.verify.roots.zeros.contour import Frame

Grid = list[list[float]]
_SPECIAL_COST = 20  # of a function with a parameter, beside 1 for each operand of any other


class Portrait:
    """In the rectangle `view`. `cost` is about the operations that one point takes."""

    def __init__(self, certificate: Certificate, view: Box) -> None:
        stated, self._frame = certificate.function, Frame(view)
        self._functions: list[Analytic]
        if isinstance(stated, SphereMode):
            self._functions = [sphere_function(permittivity(stated.eps), stated.order, stated.wave, certificate.box)]
            self.cost = stated.order
            return
        written = in_primitives(read_function(stated, certificate.let))
        function = form_of(
            written, cancel_logarithms=certificate.logarithms_cancelled, sheet=certificate.sheet
        ).function
        self._functions = [Program(part) for part in (function, *cut_operands(function))]
        arithmetic = ("add", "mul", "div", "pow", "determinant")
        nodes = varying_nodes(function)
        self.cost = (
            1 + sum(_SPECIAL_COST if len(n.args) > 1 and n.op not in arithmetic else len(n.args) for n in nodes) // 2
        )

    def _phase(self, function: Analytic, across: float, up: float) -> float:
        for bits in precisions(64, 1024):
            with ctx.workprec(bits), suppress(Singular):
                value: acb = function.near(self._frame.point(across, up)).value()
                if value.rel_accuracy_bits() > 8:
                    return float(value.mid().arg())
        return nan

    def phases(self, across: Sequence[float], up: Sequence[float]) -> list[Grid]:
        """Of the function, and then of each operand with a cut: radians, or NaN, in a row for each of `up`.

        `across` and `up` are fractions of the view's sides.
        """
        return [[[self._phase(function, x, y) for x in across] for y in up] for function in self._functions]
