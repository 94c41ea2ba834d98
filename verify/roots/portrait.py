"""The phase of a certificate's function on a grid, for a picture. Balls keep it right where doubles would overflow."""

from collections.abc import Sequence
from contextlib import suppress
from math import nan

from flint import acb, ctx

from emproof.verify.balls.evaluate import precisions
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import Box, Certificate, SphereMode
from emproof.verify.recheck.symbolic.cuts import cut_operands
from emproof.verify.recheck.symbolic.form import form_of
from emproof.verify.recheck.symbolic.primitives import ARITHMETIC
from emproof.verify.recheck.symbolic.reading import read_function
from emproof.verify.recheck.symbolic.sphere import permittivity
from emproof.verify.recheck.symbolic.trees import varying_nodes
from emproof.verify.roots.evaluation.expression import Program
from emproof.verify.roots.evaluation.functions import in_primitives
from emproof.verify.roots.evaluation.models import Analytic
from emproof.verify.roots.evaluation.sphere import sphere_function
from emproof.verify.roots.zeros.frame import Frame
from emproof.verify.series.taylor import Singular

Grid = list[list[float]]
_SPECIAL_COST = 20  # of a function with a parameter, beside 1 for each operand of any other


def _cost(node: Expr) -> int:
    return _SPECIAL_COST if len(node.args) > 1 and node.op not in ARITHMETIC else len(node.args)


class Portrait:
    """The phases of a certificate's function in the rectangle `view`. `cost` is about the operations for a point."""

    def __init__(self, certificate: Certificate, view: Box) -> None:
        stated, self._frame = certificate.function, Frame(view)
        self._functions: list[Analytic]
        if isinstance(stated, SphereMode):
            self._functions = [sphere_function(permittivity(stated.eps), stated.order, stated.wave, certificate.box)]
            self.cost = stated.order
            return
        written = in_primitives(read_function(stated, certificate.let))
        form = form_of(written, cancel_logarithms=certificate.logarithms_cancelled, sheet=certificate.sheet)
        self._functions = [Program(part) for part in (form.function, *cut_operands(form.function))]
        self.cost = 1 + sum(map(_cost, varying_nodes(form.function))) // 2

    def _phase(self, function: Analytic, across: float, up: float) -> float:
        for bits in precisions(64, 1024):
            with ctx.workprec(bits), suppress(Singular):
                value: acb = function.near(self._frame.point(across, up)).value()
                if value.rel_accuracy_bits() > 8:
                    return float(value.mid().arg())
        return nan

    def phases(self, across: Sequence[float], up: Sequence[float]) -> list[Grid]:
        """A grid for the function, then one for each operand with a cut: radians or NaN, a row for each of `up`.

        `across` and `up` are fractions of the view's sides.
        """
        return [[[self._phase(function, x, y) for x in across] for y in up] for function in self._functions]
