"""Encloses the one zero, the maximum or the minimum of a real function on a closed interval, by bisection."""

from contextlib import suppress
from fractions import Fraction
from heapq import heappop, heappush

from flint import acb, arb, ctx

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.regularity import is_continuous
from emproof.verify.balls.evaluate import Binders, Values, enclose_tree, rational_ball
from emproof.verify.errors import Unsettled
from emproof.verify.functions.derivative import differentiate
from emproof.verify.functions.enclosing import NAN
from emproof.verify.language.domain import COMPLEX, REAL
from emproof.verify.language.tree import Expr, infinite_sign, substitute

EXTREMA = ("root", "maximum", "minimum")
_MAX_PIECES = 4000
_SPLIT = Fraction(257, 512)  # off the middle, where a symmetric function has its zero
_SHORTEST_UNDEFINED = Fraction(1, 2**40)
_SPARE_BITS = 12
_NO_BOUND = arb.neg_inf()

Piece = tuple[Fraction, Fraction]
"""Fractions of the way from the low end to the high one, which need not be exact numbers."""


class _Curve:
    """A continuous function on its interval. A ball that is not finite, or not real, is NaN."""

    def __init__(self, node: Expr, body: Expr, values: Values, binders: Binders) -> None:
        self.node, self.body, self._values, self._binders = node, body, values, binders
        self._name = node.args[1].name
        if any(map(infinite_sign, node.args[2:])):
            raise Unsettled("the interval has no end")
        self.low, self.high = (self._real(end, values) for end in node.args[2:])
        domain = {name: REAL if ball.imag.is_zero() else COMPLEX for name, ball in values.items()}
        if not (self.low < self.high and is_continuous(Algebra(domain | {self._name: REAL}), body)):
            raise Unsettled("the function is not shown to be continuous on an interval")
        self._derivative: Expr | None = None
        with suppress(Unsettled):
            self._derivative = differentiate(body, self._name)

    def _real(self, expr: Expr, values: Values) -> arb:
        ball = enclose_tree(expr, values, frozenset(), self._binders)
        return ball.real if ball.is_finite() and ball.imag.is_zero() else arb("nan")

    def place(self, *shares: Fraction) -> arb:
        """The ball of one point, or of the piece between two."""
        first, last = (self.low + (self.high - self.low) * rational_ball(shares[index]) for index in (0, -1))
        return first.union(last)

    def value(self, x: arb) -> arb:
        return self._real(self.body, {**self._values, self._name: acb(x)})

    def derivative(self, x: arb) -> arb:
        return self._real(self._derivative, {**self._values, self._name: acb(x)}) if self._derivative else arb("nan")

    def on(self, piece: Piece) -> tuple[arb, arb]:
        """Balls of the values and of the derivative on the piece. The mean value theorem narrows the first."""
        x = self.place(*piece)
        values, derivative = self.value(x), self.derivative(x)
        centred = self.value(x.mid()) + derivative * (x - x.mid())
        return values.intersection(centred) if values.is_finite() and centred.is_finite() else values, derivative

    def sign_at(self, share: Fraction) -> int:
        value = self.value(self.place(share))
        if value > 0 or value < 0:
            return 1 if value > 0 else -1
        if share in (0, 1) and not self.node.symbols and value.is_finite():
            end = self.node.args[3] if share else self.node.args[2]
            if Algebra({}).is_zero(substitute(self.body, {self._name: end})):
                return 0
        raise Unsettled("a sign is not known")


def enclose(node: Expr, values: Values, binders: Binders) -> acb:
    """At the current precision. A finite ball also proves that the zero or the extremum exists."""
    body = node.args[0]
    try:
        if node.op == "root":
            return acb(_root(_Curve(node, body, values, binders)))
        if node.op == "minimum":
            return acb(-_maximum(_Curve(node, -body, values, binders)))
        return acb(_maximum(_Curve(node, body, values, binders)))
    except Unsettled:
        return NAN


def _halves(piece: Piece) -> list[Piece]:
    middle = piece[0] + (piece[1] - piece[0]) * _SPLIT
    return [(piece[0], middle), (middle, piece[1])]


def _root(curve: _Curve) -> arb:
    pending, zeros = [(Fraction(0), Fraction(1))], []
    for _ in range(_MAX_PIECES):
        piece = pending.pop()
        values, derivative = curve.on(piece)
        if values.is_finite() and (derivative > 0 or derivative < 0) and values.contains(0):
            if curve.sign_at(piece[0]) != curve.sign_at(piece[1]):
                zeros.append(piece)
        elif not (values > 0 or values < 0):
            pending += _halves(piece)
        if not pending or len(zeros) > 1 or piece[1] - piece[0] < _SHORTEST_UNDEFINED:
            break
    if pending or len(zeros) != 1:
        raise Unsettled("it is not shown that there is just one zero")
    x = curve.place(*zeros[0])
    for _ in range(ctx.prec):  # the interval Newton method
        step = x.mid() - curve.value(x.mid()) / curve.derivative(x)
        if not (step.is_finite() and (narrower := x.intersection(step)).rad() < x.rad() * 0.9):
            break
        x = narrower
    return x


def _maximum(curve: _Curve) -> arb:
    """Branch and bound, with the piece of the highest bound first."""
    reached = curve.value(curve.low).max(curve.value(curve.high)).lower()  # a lower bound on the maximum
    heap = [(_NO_BOUND, (Fraction(0), Fraction(1)))]  # by minus their upper bounds, which are exact
    for _ in range(_MAX_PIECES // 2):
        bound, piece = heap[0]
        if not reached.is_finite() or (not bound.is_finite() and piece[1] - piece[0] < _SHORTEST_UNDEFINED):
            break
        if bound.is_finite():
            gap = -bound - reached
            if piece[0] == piece[1] or not gap > (1 + abs(reached)) * arb(2) ** (_SPARE_BITS - ctx.prec):
                break
        heappop(heap)
        for half in _halves(piece):
            values, derivative = curve.on(half)
            if values.is_finite() and (derivative > 0 or derivative < 0):
                half = (half[1], half[1]) if derivative > 0 else (half[0], half[0])
                values = curve.value(curve.place(*half))
            reached = reached.max(curve.value(curve.place(half[1])).lower()).lower()
            heappush(heap, (-values.upper() if values.is_finite() else _NO_BOUND, half))
    bound = heap[0][0]
    if not (bound.is_finite() and reached.is_finite()):
        raise Unsettled("the function is not shown to be defined")
    return reached.union(-bound)
