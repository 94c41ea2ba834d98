"""Other integrals with the same value and the same convergence: by symmetry, or in another variable."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import pairwise

from emproof.verify.algebra.constants import constant_floor
from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.ring import AT_LEAST_ZERO
from emproof.verify.calculus.forms.polynomials import coefficients, linear, padded, polynomial_at
from emproof.verify.calculus.forms.products import Splitter
from emproof.verify.calculus.forms.ranges import CLOSED, OPEN, Range
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate, partial_derivative
from emproof.verify.functions.formulas import made_of
from emproof.verify.functions.table import record_of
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
    walk,
    wrap,
)

Part = tuple[Expr, Expr, Range]  # a weight, a body and its range
_CIRCULAR, _EXPONENTIAL = made_of("sin", "cos"), made_of("exp") - made_of("sin", "cos")
_ARITHMETIC = ("symbol", "add", "mul", "neg", "div")
_MAX_ARCS = 8


def equivalents(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """Each is a list of parts whose sum is the integral, which exists if they all do."""
    for change in (_rescaled, _unfolded, _folded, _circular, _exponential, _radical, _by_parts, _term_by_term):
        with suppress(Unsettled):
            yield from change(body, bounds)


def whole_periods(body: Expr, bounds: Range) -> tuple[Expr, Range] | None:
    """If the range is a symbolic, positive number of the body's periods: that number, and one period from 0."""
    if not (bounds.is_finite and bounds.is_real and (bounds.high - bounds.low).symbols):
        return None
    algebra, line = bounds.algebra, bounds.between(-INFINITY, INFINITY)
    for _, slope in _operands(body, bounds, _CIRCULAR):
        for period in (PI / slope, 2 * PI / slope) if algebra.is_positive(slope) else ():
            count = algebra.simplify((bounds.high - bounds.low) / period)
            is_count = bool(count.symbols) and algebra.span(count).integer and algebra.is_positive(count)
            shifted = bounds.at(body, bounds.variable + period)
            if is_count and line.defines(body, OPEN) and line.shows(Algebra.is_zero, body - shifted):
                return count, bounds.between(ZERO, period)
    return None


def _has_mirror(body: Expr, bounds: Range, centre: Expr, sign: int = 1) -> bool:
    """Whether the body at 2*centre - x is `sign` times that at x, for x in the range."""
    return bounds.shows(Algebra.is_zero, body - sign * bounds.at(body, 2 * centre - bounds.variable))


def _unfolded(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """Half the integral over the range and its mirror image, which may make a full period or the whole line."""
    if bounds.is_finite:
        short = bounds.algebra.is_positive(2 * PI - bounds.high + bounds.low)
        if not (short and _operands(body, bounds, _CIRCULAR)):
            return
    for centre, far in ((bounds.low, bounds.high), (bounds.high, bounds.low)):
        if not infinite_sign(centre) and _has_mirror(body, bounds, centre):
            image = -far if infinite_sign(far) else bounds.algebra.simplify(2 * centre - far)
            yield [(ONE / 2, body, bounds.between(*((image, far) if far is bounds.high else (far, image))))]
            return


def _folded(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    if len(bounds.finite_ends) == 1:
        return
    centre = bounds.algebra.simplify((bounds.low + bounds.high) / 2) if bounds.is_finite else ZERO
    half = bounds.between(centre, bounds.high) if centre.rational == 0 else bounds.between(bounds.low, centre)
    if _has_mirror(body, half, centre):
        yield [(wrap(2), body, half)]
    elif _has_mirror(body, half, centre, -1):
        yield [] if half.is_finite and half.has_continuous(body, CLOSED) else [(ZERO, body, half)]
    elif not bounds.is_finite:
        yield [(ONE, body, half), (ONE, bounds.at(body, -bounds.variable), half)]
    elif _operands(body, bounds, _CIRCULAR):  # x*g(x), where g has the mirror
        g = add(
            *(t.to_expr(bounds.variable) for t in Splitter(bounds.name, bounds.inside).split(body / bounds.variable))
        )
        if _has_mirror(g, half, centre) and bounds.has_continuous(g, CLOSED):
            yield [(centre, g, bounds)]


def _term_by_term(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    if body.op == "add":
        yield [(ONE, term, bounds) for term in body.args]


def _by_parts(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """A polynomial times a function whose derivative is simpler. The values at the ends are the first part."""
    for g in (node for node in bounds.varying_nodes(body) if _has_simpler_derivative(node)):
        if bounds.is_finite and bounds.has_smooth(g, OPEN) and bounds.has_continuous(g, CLOSED):
            factor = coefficients(body / g, bounds.name, bounds.inside)
            primitive = polynomial_at([ZERO, *(c / (k + 1) for k, c in enumerate(factor))], bounds.variable)
            ends = bounds.at(primitive * g, bounds.high) - bounds.at(primitive * g, bounds.low)
            yield [(ends, ONE, bounds.between(ZERO, ONE)), (-ONE, primitive * differentiate(g, bounds.name), bounds)]


def _has_simpler_derivative(node: Expr) -> bool:
    """As a logarithm has, or an integral of elementary functions: it pays to integrate by parts."""
    if len(node.args) != 1 or node.op in _CIRCULAR | _EXPONENTIAL or not (rule := partial_derivative(node, 0)):
        return False
    return node.op not in rule.ops and all(not record_of(part).lemmas for part in walk(rule) if part not in walk(node))


def _operands(body: Expr, bounds: Range, functions: frozenset[str]) -> list[tuple[Expr, Expr]]:
    """The constant and the slope of each linear operand of these functions."""
    nodes = (node for node in bounds.varying_nodes(body) if node.op in functions)
    return [line for node in nodes if (line := linear(node.args[0], bounds.name, bounds.inside))]


def _rescaled(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """x = u/slope, so that the slowest sine or exponential has the operand u, or the range ends at 1."""
    slopes = [slope for _, slope in _operands(body, bounds, _CIRCULAR) or _operands(body, bounds, _EXPONENTIAL)]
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
        if (roots or node.op in (*_CIRCULAR, *_EXPONENTIAL, "log", "sqrt")) and _nesting(node, piece.name):
            simple = piece.inside.simplify(node)
            return simple if _nesting(simple, piece.name) < _nesting(node, piece.name) else node
        return node

    changed = rewrite(piece.at(body, x), rule) * slope
    if not _nesting(simple := piece.inside.simplify(changed), piece.name):
        return simple
    terms = Splitter(piece.name, piece.inside, distribute=False).split(changed)
    return add(*(term.to_expr(piece.variable) for term in terms))


def _circular(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """u = cos(t), tan(t) or tan(t/2) on each arc where that is monotone, with t = x minus the start of the arc."""
    if not bounds.is_finite or bounds.low.symbols or bounds.high.symbols or not _operands(body, bounds, _CIRCULAR):
        return
    u = bounds.variable
    # The width of an arc, u as a function of t, its inverse, and how deep functions may lie in the new body.
    changes = [
        (PI, call("cos", u), call("acos", u), 1),
        (PI / 2, call("tan", u), call("atan", u), 0),
        (PI, call("tan", u / 2), 2 * call("atan", u), 0),
    ]
    for width, forward, inverse, deepest in changes:
        parts: list[Part] = []
        for start, low, high in (arcs := _arcs(bounds, width)):
            unbounded = forward.op == "tan" and bounds.algebra.is_zero(high - width)
            ends = [bounds.algebra.simplify(bounds.at(forward, end)) for end in (low, high)[: 2 - unbounded]]
            sign = -1 if forward.op == "cos" else 1
            piece = bounds.between(*[*ends, *[INFINITY] * unbounded][::sign])
            moved = sign * bounds.at(body, u + start) / differentiate(forward, bounds.name)
            changed = _substituted(moved, piece, inverse)
            if _nesting(changed, bounds.name) > deepest or contains(changed, ("acos",)):
                break
            parts.append((ONE, changed, piece))
        if parts and len(parts) == len(arcs):
            yield parts


def _arcs(bounds: Range, width: Expr) -> list[tuple[Expr, Expr, Expr]]:
    """The multiple of `width` at which each starts, and its ends counted from there."""
    first, last = constant_floor(bounds.low / width), constant_floor(-bounds.high / width)
    if first is None or last is None or not 0 < -last - first <= _MAX_ARCS:
        return []
    points = [bounds.low, *(k * width for k in range(first + 1, -last)), bounds.high]
    starts = (k * width for k in range(first, -last))
    return [(start, low - start, high - start) for start, (low, high) in zip(starts, pairwise(points), strict=True)]


def _exponential(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """u = exp(-x) for a function of exponentials, and x = exp(-u) for one of log(x)."""
    u, algebra = bounds.variable, bounds.algebra
    if _operands(body, bounds, _EXPONENTIAL):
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


def _radical(body: Expr, bounds: Range) -> Iterator[list[Part]]:
    """A square under the square root of a linear function, and a sine or a sinh under that of c + d*x^2."""
    u, algebra = bounds.variable, bounds.algebra
    for node in bounds.varying_nodes(body):
        if not (node.op == "sqrt" or (node.op == "pow" and (node.args[1] - ONE / 2).integer is not None)):
            continue
        constant, slope, curvature = padded(node.args[0], bounds.name, bounds.inside, 2)
        if curvature is ZERO and algebra.is_positive(slope) and infinite_sign(bounds.low) == 0:
            heights = [end if infinite_sign(end) else constant + slope * end for end in (bounds.low, bounds.high)]
            if all(infinite_sign(height) or algebra.holds(height, AT_LEAST_ZERO) for height in heights):
                piece = bounds.between(*(h if infinite_sign(h) else algebra.simplify(call("sqrt", h)) for h in heights))
                yield [(2 / slope, _substituted(body, piece, (u**2 - constant) / slope, u), piece)]
        elif slope is ZERO and algebra.is_positive(constant) and algebra.is_positive(curvature):
            size = algebra.simplify(call("sqrt", constant / curvature))
            piece = bounds.between(
                *(
                    e if infinite_sign(e) or e.rational == 0 else call("asinh", e / size)
                    for e in (bounds.low, bounds.high)
                )
            )
            yield [(size, _substituted(body, piece, size * call("sinh", u), call("cosh", u)), piece)]
        elif slope is ZERO and algebra.is_positive(constant) and algebra.is_positive(-curvature) and bounds.is_finite:
            radius = algebra.simplify(call("sqrt", -constant / curvature))
            shares = [algebra.simplify(end / radius).integer for end in (bounds.low, bounds.high)]
            if shares in ([0, 1], [-1, 1], [-1, 0]):
                piece = bounds.between(*((share or 0) * PI / 2 for share in shares))
                yield [(radius, _substituted(body, piece, radius * call("sin", u), call("cos", u)), piece)]
        return
