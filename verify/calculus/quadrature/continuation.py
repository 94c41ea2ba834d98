"""A function of a real variable continued off the real line for quadrature."""

from collections.abc import Collection
from functools import cache

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, Expr, I, call, infinite_sign, with_other_variable

_BITS = 64


def continued(expr: Expr, name: str, real: Collection[str]) -> Expr:
    """`expr` without abs, conjugate and the like of `name`. Other symbols are real if they are in `real`.

    Wherever the evaluator finds the result analytic in `name`, it equals `expr` for real values of `name`.
    """

    @cache
    def reflected(node: Expr, real: frozenset[str]) -> Expr:
        """Schwarz's reflection of the node, which equals its conjugate on the real line.

        A function commutes with conjugation off its cuts, which the evaluator checks only where `name` is involved.
        """
        if node.rational is not None or node.op == "pi" or infinite_sign(node):
            return node
        if node.op == "symbol" and node.name in real:
            return node
        if name not in node.symbols and node.op not in ("add", "mul", "neg", "div"):
            plainly_real = not node.symbols and evaluate(node, {}, _BITS).imag.is_zero()
            return node if plainly_real else call("conjugate", node)
        if node.op in BINDERS:
            body, variable, *ends = node.args
            return node.with_args(
                (reflected(body, real | variable.symbols), variable, *(reflected(e, real) for e in ends))
            )
        # Steps of a real function are real. Without a partner, the result is not analytic, and so gives no ball.
        partner = node.op if node.op in ("real_sign", "real_floor") else record_of(node).conjugate
        return Expr(partner, tuple(reflected(arg, real) for arg in node.args)) if partner else call("conjugate", node)

    @cache
    def visit(node: Expr, real: frozenset[str]) -> Expr:
        if name not in node.symbols or not node.args:
            return node
        if node.op in BINDERS:
            body, variable, *ends = with_other_variable(node, real | node.symbols).args
            return node.with_args((visit(body, real | variable.symbols), variable, *(visit(e, real) for e in ends)))
        if node.op == "pow" and node.args[0].op == "abs" and (node.args[1].integer or 1) % 2 == 0:
            u = visit(node.args[0].args[0], real)
            return Expr("mul", (u, reflected(u, real))) ** (node.args[1] / 2)
        node = node.with_args(visit(arg, real) for arg in node.args)
        if node.op in ("abs", "re", "im", "conjugate", "sign", "floor"):
            return _continued_call(node, reflected(node.args[0], real))
        return node

    return visit(expr, frozenset({name, *real}))


def _continued_call(node: Expr, image: Expr) -> Expr:
    """The call in its operand and that operand's reflection, `image`."""
    (u,) = node.args
    match node.op:
        case "abs":
            return Expr("mul", (u, call("real_sign", u))) if image is u else call("sqrt", Expr("mul", (u, image)))
        case "sign" | "floor":
            return call(f"real_{node.op}", u) if image is u else node
        case "re":
            return (u + image) / 2
        case "im":
            return (u - image) / (2 * I)
    return image
