"""The operations on primitives: those of Taylor arithmetic, and the root finder's own entire functions."""

from flint import acb, acb_series

from emproof.verify.language.tree import Expr
from emproof.verify.roots import bessel, polynomials
from emproof.verify.roots.elimination import DETERMINANT
from emproof.verify.series import taylor
from emproof.verify.series.taylor import Operation, composed

_ENTIRE = {
    "determinant": DETERMINANT,
    "rgamma": Operation(acb.rgamma, acb_series.rgamma),
    "hyp0f1": Operation(bessel.hyp0f1_ball, composed(bessel.hyp0f1_series, 1)),
    "outgoing": Operation(bessel.outgoing_ball, composed(bessel.outgoing_series, 1)),
}


def operation(node: Expr) -> Operation:
    if node.op == "neumann":
        return polynomials.neumann(node)
    return _ENTIRE.get(node.op) or polynomials.of_order(node) or taylor.operation(node)
