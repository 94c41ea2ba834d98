"""Changes of the variable of an integral. Each yields lists of parts, as `changes.equivalents` does."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

from emproof.verify.algebra.constants import constant_floor
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.calculus.forms.polynomials import linear, padded
from emproof.verify.calculus.forms.ranges import Range
from emproof.verify.calculus.forms.splitting import Splitter
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.formulas import made_of
from emproof.verify.language.tree import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    Expr,
    add,
    call,
    contains,
    infinite_sign,
    rewrite,
)

Part = tuple[Expr, Expr, Range]  # a weight, a body and its range
CIRCULAR, EXPONENTIAL = made_of("sin", "cos"), made_of("exp") - made_of("sin", "cos")
_ARITHMETIC = ("symbol", "add", "mul", "neg", "div")
_MAX_ARCS = 8


def linear_operands(body: Expr, bounds: Range, functions: frozenset[str]) -> list[tuple[Expr, Expr]]:
    """The constant and the slope of each linear operand of these functions."""
    nodes = (node for node in bounds.varying_nodes(body) if node.op in functions)
    return [line for node in nodes if (line := linear(node.args[0], bounds.name, bounds.inside))]


def rescaled(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """x = u/slope, so that the slowest sine or exponential has the operand u, or the range ends at 1."""
    slopes = [
        slope for _, slope in linear_operands(body, bounds, CIRCULAR) or linear_operands(body, bounds, EXPONENTIAL)
    ]
    slopes = [-slope if bounds.algebra.is_positive(-slope) else slope for slope in slopes]
    if bounds.low.rational == 0 and bounds.high.symbols:
        slopes.append(1 / bounds.high)
    if ONE in slopes and not bounds.high.symbols:
        return
    for slope in dict.fromkeys(slopes):
        ends = [
            end if infinite_sign(end) else bounds.algebra.simplify(slope * end) for end in (bounds.low, bounds.high)
        ]
        if bounds.algebra.is_positive(slope) and not any(end.symbols for end in ends):
            yield [(1 / slope, bounds.at(body, bounds.variable / slope), bounds.between(*ends))]
            return


def _nesting(expr: Expr, name: str) -> int:
    """How many functions of the variable lie one inside another."""

    @cache
    def depth(node: Expr) -> int:
        plain = node.op in _ARITHMETIC or (node.op == "pow" and node.args[1].integer is not None)
        return max(map(depth, node.args), default=0) + (not plain) if name in node.symbols else 0

    return depth(expr)


def _substituted(body: Expr, piece: Range, x: Expr, slope: Expr = ONE) -> Expr:
    """The body at `x`, a function of the variable of `piece`, times `slope`, with functions of inverses undone."""

    def rule(node: Expr) -> Expr:
        roots = node.op == "pow" and node.args[1].rational is not None and node.args[1].integer is None
        if (roots or node.op in (*CIRCULAR, *EXPONENTIAL, "log", "sqrt")) and _nesting(node, piece.name):
            simple = piece.inside.simplify(node)
            return simple if _nesting(simple, piece.name) < _nesting(node, piece.name) else node
        return node

    changed = rewrite(piece.at(body, x), rule) * slope
    if not _nesting(simple := piece.inside.simplify(changed), piece.name):
        return simple
    terms = Splitter(piece.name, piece.inside, distribute=False).split(changed)
    return add(*(term.to_expr(piece.variable) for term in terms))


def circular(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """u = cos(t), tan(t) or tan(t/2) on each arc where that is monotone, with t = x minus the start of the arc."""
    if not bounds.is_finite or bounds.low.symbols or bounds.high.symbols or not linear_operands(body, bounds, CIRCULAR):
        return
    u, algebra = bounds.variable, bounds.algebra
    # The width of an arc, u as a function of t, its inverse, and how deep functions may lie in the new body.
    changes = [
        (PI, call("cos", u), call("acos", u), 1),
        (PI / 2, call("tan", u), call("atan", u), 0),
        (PI, call("tan", u / 2), 2 * call("atan", u), 0),
    ]
    for width, forward, inverse, deepest in changes:
        parts: list[Part] = []
        for start, low, high in (arcs := _arcs(bounds, width)):
            is_unbounded = forward.op == "tan" and algebra.is_zero(high - width)
            first = algebra.simplify(bounds.at(forward, low))
            last = INFINITY if is_unbounded else algebra.simplify(bounds.at(forward, high))
            sign, piece = (-1, bounds.between(last, first)) if forward.op == "cos" else (1, bounds.between(first, last))
            moved = sign * bounds.at(body, u + start) / differentiate(forward, bounds.name)
            changed = _substituted(moved, piece, inverse)
            if _nesting(changed, bounds.name) > deepest or contains(changed, ("acos",)):
                break
            parts.append((ONE, changed, piece))
        if parts and len(parts) == len(arcs):
            yield parts


def _arcs(bounds: Range, width: Expr) -> list[tuple[Expr, Expr, Expr]]:
    """The range cut at multiples of `width`: for each arc the multiple below it, and its ends counted from there."""
    first, minus_last = constant_floor(bounds.low / width), constant_floor(-bounds.high / width)
    if first is None or minus_last is None or not 0 < -minus_last - first <= _MAX_ARCS:
        return []
    starts = [k * width for k in range(first, -minus_last)]
    points = [bounds.low, *starts[1:], bounds.high]
    return [(start, low - start, high - start) for start, (low, high) in zip(starts, pairwise(points), strict=True)]


def exponential(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """u = exp(-x) for a function of exponentials, and x = exp(-u) for one of log(x)."""
    u, algebra = bounds.variable, bounds.algebra
    if linear_operands(body, bounds, EXPONENTIAL):
        limits = {1: ZERO, -1: INFINITY}
        ends = [
            limits.get(infinite_sign(end)) or algebra.simplify(call("exp", -end)) for end in (bounds.high, bounds.low)
        ]
        piece = bounds.between(*ends)
        changed = _substituted(body, piece, -call("log", u), 1 / u)
        if _nesting(changed, bounds.name) < 2 and not any(node.op == "log" for node in piece.varying_nodes(changed)):
            yield [(ONE, changed, piece)]
    elif any(node.op == "log" for node in bounds.varying_nodes(body)) and bounds.low.rational == 0:
        if not (infinite_sign(bounds.high) or algebra.is_positive(bounds.high)):
            return
        start = -INFINITY if infinite_sign(bounds.high) else algebra.simplify(-call("log", bounds.high))
        piece = bounds.between(start, INFINITY)
        yield [(ONE, _substituted(body * u, piece, call("exp", -u)), piece)]


def radical(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """Removes the first square root: by u^2 = c + d*x, or by a sine or a sinh for x under the root of c + d*x^2."""
    u, algebra, ends = bounds.variable, bounds.algebra, (bounds.low, bounds.high)
    for node in bounds.varying_nodes(body):
        if not (node.op == "sqrt" or (node.op == "pow" and (node.args[1] - ONE / 2).integer is not None)):
            continue
        constant, slope, curvature = padded(node.args[0], bounds.name, bounds.inside, 2)
        if curvature is ZERO and algebra.is_positive(slope) and infinite_sign(bounds.low) == 0:
            heights = [end if infinite_sign(end) else constant + slope * end for end in ends]
            if all(infinite_sign(height) or algebra.holds(height, AT_LEAST_ZERO) for height in heights):
                piece = bounds.between(*(h if infinite_sign(h) else algebra.simplify(call("sqrt", h)) for h in heights))
                yield [(2 / slope, _substituted(body, piece, (u**2 - constant) / slope, u), piece)]
        elif slope is ZERO and algebra.is_positive(constant) and algebra.is_positive(curvature):
            size = algebra.simplify(call("sqrt", constant / curvature))
            angles = (e if infinite_sign(e) or e.rational == 0 else call("asinh", e / size) for e in ends)
            piece = bounds.between(*angles)
            yield [(size, _substituted(body, piece, size * call("sinh", u), call("cosh", u)), piece)]
        elif slope is ZERO and algebra.is_positive(constant) and algebra.is_positive(-curvature) and bounds.is_finite:
            radius = algebra.simplify(call("sqrt", -constant / curvature))
            shares = [algebra.simplify(end / radius).integer for end in ends]
            if shares in ([0, 1], [-1, 1], [-1, 0]):
                piece = bounds.between(*((share or 0) * PI / 2 for share in shares))
                yield [(radius, _substituted(body, piece, radius * call("sin", u), call("cos", u)), piece)]
        return
