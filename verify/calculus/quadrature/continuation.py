"""A function of a real variable continued off the real line for quadrature, and the points where that fails."""

from collections.abc import Collection
from fractions import Fraction
from functools import cache
from math import pi

from flint import acb, arb

from emproof.verify.balls.evaluate import Binders, Values, evaluate
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, PI, Expr, I, call, infinite_sign, with_other_variable, wrap
from emproof.verify.series.exact import simplest_fraction

_SEARCH_BITS = 64
_MAX_LEVELS, _MAX_INTERVALS = 64, 400
_RESOLUTION = 2.0**-24
_MAX_DENOMINATOR = 10_000


def continued(expr: Expr, name: str, real: Collection[str]) -> Expr:
    """`expr` without abs, conjugate and their kin in `name`. Other symbols are real if they are in `real`.

    Wherever the evaluator finds the result analytic in `name`, it equals `expr` for real values of `name`.
    """

    @cache
    def mirror(node: Expr, real: frozenset[str]) -> Expr:
        """Equal to the conjugate on the real line. A function commutes with it off its cuts, and the evaluator
        checks those only where `name` is involved."""
        if node.rational is not None or node.op == "pi" or infinite_sign(node):
            return node
        if node.op == "symbol" and node.name in real:
            return node
        if name not in node.symbols and node.op not in ("add", "mul", "neg", "div"):
            plainly_real = not node.symbols and evaluate(node, {}, _SEARCH_BITS).imag.is_zero()
            return node if plainly_real else call("conjugate", node)
        if node.op in BINDERS:
            body, variable, *ends = node.args
            return node.with_args((mirror(body, real | variable.symbols), variable, *(mirror(e, real) for e in ends)))
        # Steps of a real function are real. Without a partner, the result is not analytic, and so gives no ball.
        partner = node.op if node.op in ("real_sign", "real_floor") else record_of(node).conjugate
        return Expr(partner, tuple(mirror(arg, real) for arg in node.args)) if partner else call("conjugate", node)

    @cache
    def visit(node: Expr, real: frozenset[str]) -> Expr:
        if name not in node.symbols or not node.args:
            return node
        if node.op in BINDERS:
            body, variable, *ends = with_other_variable(node, real | node.symbols).args
            return node.with_args((visit(body, real | variable.symbols), variable, *(visit(e, real) for e in ends)))
        if node.op == "pow" and node.args[0].op == "abs" and (node.args[1].integer or 1) % 2 == 0:
            u = visit(node.args[0].args[0], real)
            return Expr("mul", (u, mirror(u, real))) ** (node.args[1] / 2)
        node = node.with_args(visit(arg, real) for arg in node.args)
        if node.op in ("abs", "re", "im", "conjugate", "sign", "floor"):
            return _continued_call(node, mirror(node.args[0], real))
        return node

    return visit(expr, frozenset({name, *real}))


def _continued_call(node: Expr, image: Expr) -> Expr:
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


def rough_points(
    expr: Expr, name: str, values: Values, low: float, high: float, binders: Binders | None = None
) -> list[Expr]:
    """Exact guesses, in order, at the points between `low` and `high` where a `continued` tree is not analytic.

    They only say where to split a range, so a wrong or missing one costs an answer and never soundness.
    """

    def is_rough(left: float, right: float) -> bool:
        ball = acb(arb(left).union(arb(right)))
        return not evaluate(expr, {**values, name: ball}, _SEARCH_BITS, analytic=name, binders=binders).is_finite()

    rough = [(low, high)] if is_rough(low, high) else []
    for _ in range(_MAX_LEVELS):
        if not 0 < len(rough) <= _MAX_INTERVALS or rough[0][1] - rough[0][0] < _RESOLUTION * min(1, high - low):
            break
        halves = (half for left, right in rough for half in ((left, (left + right) / 2), ((left + right) / 2, right)))
        rough = [half for half in halves if is_rough(*half)]
    clusters: list[tuple[float, float]] = []
    for left, right in rough:
        clusters.append((clusters.pop()[0] if clusters and clusters[-1][1] == left else left, right))
    guesses = (_simplest_number(left, right) for left, right in clusters if low < left and right < high)
    return [guess for guess in guesses if guess is not None]


def _simplest_number(low: float, high: float) -> Expr | None:
    """A rational, a rational multiple of pi, or the root of a rational."""
    plain, turns, square = (
        simplest_fraction(*sorted(Fraction(form(end)) for end in (low, high)))
        for form in (float, lambda end: end / pi, lambda end: end * end)
    )
    guesses = [(plain, wrap(plain)), (turns, turns * PI), (square, call("sqrt", square) * (1 if low > 0 else -1))]
    fraction, guess = min(guesses, key=lambda pair: pair[0].denominator)
    return guess if fraction.denominator <= _MAX_DENOMINATOR else None
