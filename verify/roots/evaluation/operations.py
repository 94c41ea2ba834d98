"""The operations on primitives: those of Taylor arithmetic, and the root finder's own entire functions."""

from flint import acb, acb_series

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.symbolic.cuts import WITH_CUT
from emproof.verify.recheck.symbolic.primitives import CYLINDER
from emproof.verify.roots.evaluation import bessel, polynomials
from emproof.verify.roots.evaluation.elimination import DETERMINANT
from emproof.verify.series import taylor
from emproof.verify.series.taylor import Operation, composed

_ENTIRE = {
    "determinant": DETERMINANT,
    "rgamma": Operation(acb.rgamma, acb_series.rgamma),
    "hyp0f1": Operation(bessel.hyp0f1_ball, bessel.hyp0f1_of_series),
    "outgoing": Operation(bessel.outgoing_ball, composed(bessel.outgoing_series, 1)),
}


def operation(node: Expr) -> Operation:
    if node.op == "neumann":
        return polynomials.neumann(node)
    if node.op in CYLINDER and node.op in WITH_CUT and not node.args[0].symbols:
        cylinder = bessel.Cylinder(node)
        return Operation(cylinder.ball, composed(cylinder.coefficients, 1))
    return _ENTIRE.get(node.op) or polynomials.of_order(node) or taylor.operation(node)
