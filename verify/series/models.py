"""Taylor models: on a box, an expression lies within a polynomial with ball coefficients.

The polynomial is in offsets t that run from -1 to 1 across the box. Its terms cancel as those of the expression do,
which plain intervals cannot. Where a node has no series, as at a kink, an interval stands in for it. Every enclosure
holds at those points of the box that lie in the domain and where the expression is defined.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from flint import acb, acb_poly, arb, ctx

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.signs import AT_LEAST_ZERO
from emproof.verify.balls.evaluate import rational_ball
from emproof.verify.balls.functions import apply
from emproof.verify.errors import InputError
from emproof.verify.functions.enclosing import NAN
from emproof.verify.functions.table import record, record_of
from emproof.verify.language.tree import BINDERS, Expr, wrap
from emproof.verify.series import intervals
from emproof.verify.series.coefficients import ball_coefficients, coefficient_bound
from emproof.verify.series.exact import BITS
from emproof.verify.series.intervals import EVERYTHING, INFINITE, ZERO_END, Interval, span_interval

Range = tuple[Fraction, Fraction]
Box = tuple[Range, ...]
FAR = Fraction(2**1000)  # as the end of a range, it stands for infinity

_DEGREES = {1: 8, 2: 4, 3: 2}  # by the number of symbols; more of them get a linear model
_MAX_SYMBOLS_WITH_SERIES = 5
_MAX_MULTIPLIED_POWER = 64
_OFFSETS = acb(arb(0, 1))
_MINUS_ONE, _HALF = acb(-1), acb(0.5)
_BINDER_COST = 4000


@dataclass(slots=True)
class Model:
    poly: acb_poly | None  # None if it is not bounded
    range: Interval | None  # None if it is not shown to be real
    smooth: bool = True  # analytic on the whole box, so defined there too

    @property
    def ball(self) -> acb:
        if self.range is not None:
            return acb(self.range.ball)
        return NAN if self.poly is None else self.poly(_OFFSETS)


def _coefficientwise(function: str, poly: acb_poly) -> acb_poly:
    return acb_poly([apply(function, [coefficient]) for coefficient in poly.coeffs()])


class Enclosure:
    """Encloses the real part of one expression on boxes, which give a range to each of `names`."""

    def __init__(self, expr: Expr, names: Sequence[str], algebra: Algebra) -> None:
        self.expr, self.names, self._algebra = expr, names, algebra
        self._degree = _DEGREES.get(len(names), 1)
        # Kronecker's substitution t_i = t^weight. The leading digit of a power of t is the total degree, and the base
        # has room for a product of two models, so that no two of its terms share a power and cancel by mistake.
        base, count = 2 * self._degree + 1, min(len(names), _MAX_SYMBOLS_WITH_SERIES)
        self._weights = [base ** (count - 1) + (base ** (index - 1) if index else 0) for index in range(count)]
        self._length = (self._degree + 1) * base ** (count - 1)
        self._constants: dict[Expr, Model] = {}
        self._steps: dict[Expr, None] = {}
        self._spans: dict[Expr, Interval | None] = {}
        with ctx.workprec(BITS):
            self._plan(expr)
        self.cost = (5 + sum(map(_cost, self._steps))) * (1 + self._length // 40)
        """The work for one box, in units of roughly 25 microseconds."""
        self.lemmas = {record_of(node).expansions.bound_lemma for node in self._steps} - {""}

    def _plan(self, node: Expr) -> None:
        if not node.symbols:
            self._constants[node] = _constant_model(self._algebra.ball(node, {}, BITS))
        elif node not in self._steps:
            for arg in () if node.op in BINDERS else node.args:
                self._plan(arg)
            self._steps[node] = None

    def __call__(self, box: Box) -> Model:
        with ctx.workprec(BITS):
            known = dict(self._constants)
            variables = {name: self._variable(index, box[index]) for index, name in enumerate(self.names)}
            for node in self._steps:
                if node.op == "symbol":
                    known[node] = variables[node.name]
                elif node.op in BINDERS:
                    known[node] = _binder_model(node, variables, self._algebra)
                else:
                    known[node] = self._step(node, [known[arg] for arg in node.args])
            model = known[self.expr]
            return Model(model.poly, model.range or intervals.around(model.ball.real), model.smooth)

    def bounds(self, box: Box) -> Interval:
        return self(box).range or EVERYTHING

    def at(self, point: Sequence[Fraction]) -> arb:
        values = {name: wrap(x) for name, x in zip(self.names, point, strict=True)}
        return self._algebra.ball(self.expr, values, BITS).real

    def variations(self, model: Model) -> list[arb] | None:
        """How much the model changes along each side of its box; None if its remainder hides that."""
        if model.poly is None or len(self._weights) < len(self.names):
            return None
        poly = model.poly
        powers = range(1, self._degree + 1)
        found = [
            sum((k * abs(poly[k * weight].real.mid()) for k in powers), ZERO_END).mid() for weight in self._weights
        ]
        return found if min(max(found), abs(poly[0].real.mid())) > 2 * poly[0].real.rad() else None

    def _variable(self, index: int, ends: Range) -> Model:
        low, high = (INFINITE if abs(end) == FAR else rational_ball(end) for end in ends)
        span = intervals.between(low, high)
        if not span.is_finite:
            return Model(None, span, smooth=False)
        if index >= len(self._weights):
            return Model(acb_poly([span.ball]), span)
        return Model(acb_poly([(low + high) / 2, *[0] * (self._weights[index] - 1), (high - low) / 2]), span)

    def _step(self, node: Expr, operands: list[Model]) -> Model:
        poly = self._series(node, operands)
        ball = NAN if poly is None else poly(_OFFSETS)
        smooth = ball.is_finite() and all(operand.smooth for operand in operands)
        span = self._interval(node, operands)
        if poly is None or not ball.is_finite():
            poly, span = self._without_series(node, operands, span)
        elif span is not None or ball.imag.is_zero():
            span = intervals.around(ball.real).meet(span or EVERYTHING)
        if span is not None and span.is_finite and (poly is None or poly[0].rad() > span.high - span.low):
            poly = acb_poly([span.ball])
        return Model(poly, span, smooth)

    def _interval(self, node: Expr, operands: list[Model]) -> Interval | None:
        ranges = [operand.range for operand in operands if operand.range is not None]
        if len(ranges) < len(operands):
            return None
        span = intervals.apply(node.op, ranges)
        if span is None and (node.op == "pow" or (len(ranges) == 1 and any(record_of(node).cuts.values()))):
            # The operand's enclosure may spill over an edge that the operand itself only touches.
            ranges[0] = ranges[0].meet(self._span(node.args[0]) or EVERYTHING)
            if ranges[0].low < 0 < ranges[0].high and self._algebra.holds(node.args[0], AT_LEAST_ZERO):
                ranges[0] = Interval(ZERO_END, ranges[0].high)
            span = intervals.apply(node.op, ranges) if ranges[0].low <= ranges[0].high else None
        return span

    def _span(self, node: Expr) -> Interval | None:
        if node not in self._spans:
            self._spans[node] = span_interval(self._algebra, node)
        return self._spans[node]

    def _without_series(
        self, node: Expr, operands: list[Model], span: Interval | None
    ) -> tuple[acb_poly | None, Interval | None]:
        if span is not None and span.is_finite:
            return None, span
        balls = [operand.ball for operand in operands]
        try:
            ball = apply(node.op, balls) if all(map(acb.is_finite, balls)) else NAN
        except InputError:
            ball = NAN
        ball = ball if ball.is_finite() else NAN
        found = [span, self._span(node), intervals.around(ball.real) if ball.imag.is_zero() else None]
        if real := [interval for interval in found if interval is not None]:
            return None, reduce(Interval.meet, real).meet(intervals.around(ball.real))
        return (acb_poly([ball]) if ball.is_finite() else None), None

    def _series(self, node: Expr, operands: list[Model]) -> acb_poly | None:
        polys = [operand.poly for operand in operands if operand.poly is not None]
        if len(polys) < len(operands):
            return None
        match node.op:
            case "add":
                return sum(polys[1:], polys[0])
            case "neg":
                return -polys[0]
            case "mul":
                return reduce(self._times, polys)
            case "div":
                return self._times(polys[0], self._reciprocal(operands[1]))
            case "re" | "im" | "conjugate":
                return _coefficientwise(node.op, polys[0])
            case "abs":
                return self._modulus(polys[0], operands[0].range)
            case "pow" if (n := node.args[1].integer) and abs(n) <= _MAX_MULTIPLIED_POWER:
                return self._whole_power(polys[0] if n > 0 else self._reciprocal(operands[0]), abs(n))
            case "pow" if node.args[1].symbols:
                return self._compose("exp", _model(self._times(polys[1], self._compose("log", operands[0]))))
            case "sqrt":
                return self._compose("pow", operands[0], [_HALF])
        place, *others = (index for index, arg in enumerate(node.args) if arg.symbols)
        fixed = [poly[0] for index, poly in enumerate(polys) if index != place]
        return None if others else self._compose(node.op, operands[place], fixed, place)

    def _reciprocal(self, inner: Model) -> acb_poly:
        is_constant = inner.poly is not None and inner.poly.length() <= 1
        return acb_poly([1 / inner.ball]) if is_constant else self._compose("pow", inner, [_MINUS_ONE])

    def _sweep(self, poly: acb_poly) -> acb_poly:
        """The polynomial cut to the model's degree, with a bound on the higher terms added to its constant."""
        if poly.length() <= self._length:
            return poly
        return poly.truncate(self._length) + poly.right_shift(self._length)(_OFFSETS) * _OFFSETS

    def _times(self, first: acb_poly, second: acb_poly) -> acb_poly:
        return self._sweep(first * second)

    def _whole_power(self, poly: acb_poly, n: int) -> acb_poly:
        if n == 1:
            return poly
        half = self._whole_power(self._times(poly, poly), n // 2)
        return self._times(half, poly) if n % 2 else half

    def _modulus(self, poly: acb_poly, span: Interval | None) -> acb_poly | None:
        if span is not None:
            return poly if span.low > 0 else -poly if span.high < 0 else None
        square = self._times(poly, _coefficientwise("conjugate", poly))
        return self._compose("pow", _model(_coefficientwise("re", square)), [_HALF])

    def _compose(self, name: str, inner: Model, fixed: Sequence[acb] = (), place: int = 0) -> acb_poly:
        """Taylor's formula about the centre, with Lagrange's remainder on all that lies between it and the values."""
        if inner.poly is None or not inner.ball.is_finite():
            return acb_poly([NAN])
        function, order = record(name, len(fixed) + 1), self._degree + 1
        centre = inner.poly[0].mid() if inner.range is None else acb(inner.poly[0].real.mid())
        at_centre = [*fixed[:place], centre, *fixed[place:]]
        if inner.range is not None:
            ends = min(inner.range.low, centre.real), max(inner.range.high, centre.real)
            last = coefficient_bound(function, at_centre, place, ends, order)
        else:
            last = ball_coefficients(function, [*fixed[:place], inner.ball, *fixed[place:]], place, order + 1)[order]
        if not last.is_finite():
            return acb_poly([NAN])
        offset, coefficients = inner.poly - centre, [*ball_coefficients(function, at_centre, place, order), last]
        if offset.length() <= 2:
            return self._sweep(acb_poly(coefficients)(offset))
        return reduce(lambda total, c: self._times(total, offset) + c, coefficients[-2::-1], acb_poly([last]))


def _cost(node: Expr) -> int:
    if node.op in BINDERS:
        return _BINDER_COST
    return record_of(node).cost if node.args else 1


def _model(poly: acb_poly) -> Model:
    ball = poly(_OFFSETS)
    return Model(poly, intervals.around(ball.real) if ball.imag.is_zero() else None)


def _constant_model(ball: acb) -> Model:
    return _model(acb_poly([ball])) if ball.is_finite() else Model(None, None, smooth=False)


def _binder_model(node: Expr, variables: Mapping[str, Model], algebra: Algebra) -> Model:
    balls = {name: variables[name].ball for name in node.symbols}
    is_bounded = all(map(acb.is_finite, balls.values()))
    model = _constant_model(algebra.enclose_binder(node, balls, frozenset()) if is_bounded else NAN)
    return Model(model.poly, model.range, smooth=False)
