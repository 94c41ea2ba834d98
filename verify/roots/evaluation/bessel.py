"""The primitives in which the root finder writes Bessel functions: their series, and their values on wide balls."""

from collections.abc import Callable
from functools import lru_cache

from flint import acb, acb_poly, acb_series, arb, ctx

from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import Expr
from emproof.verify.series.equations import Pair, from_midpoint, guarded, narrower, within_radius
from emproof.verify.series.taylor import Singular, composed, rescaled

_SHORT_POLYNOMIAL = 4  # up to this degree it cancels too little to need the equation
_ZERO, _I = acb(0), acb(0, 1)


@lru_cache(maxsize=64)
def _recurrence(damping: int, terms: int) -> list[tuple[int, acb, acb]]:
    rows = ((k * (k - 1 + damping), (k + 1) * (2 * k + damping), (k + 1) * (k + 2)) for k in range(terms - 2))
    return [(own, acb(ahead), acb(divisor)) for own, ahead, divisor in rows]  # exact, at any precision


def solution_series(start: Pair, centre: acb, damping: int, square: acb, barrier: acb | int, terms: int) -> list[acb]:
    """Coefficients in t of y(centre (1 + t)), where x² y'' + damping x y' + (square x² - barrier) y = 0."""
    weight = square * centre * centre
    now, following = start[0], start[1] * centre
    series, pair, last_pair = [now, following], now, _ZERO  # the pairs are coefficients of (1 + t) y
    for own, ahead, divisor in _recurrence(damping, terms):
        new = (now * (barrier - own) - weight * (pair + last_pair) - following * ahead) / divisor
        series.append(new)
        now, following, pair, last_pair = following, new, following + now, pair
    return series[:terms]


def _on_ball(x: acb, pair: Callable[[acb], Pair], rate: Callable[[arb], arb]) -> Pair:
    """`from_midpoint`, for an equation whose rate is bounded by `rate` of the least |x|."""
    least = abs(x.mid()) - x.rad()
    return from_midpoint(x, pair, rate(least) if least > 0 else arb("inf"))


def hyp0f1_pair(b: acb, w: acb) -> Pair:
    """0F1(b, w) and its derivative. With w = -y²/4, a half-integer b has a closed form, which is fast unless y < b."""
    order = float(b.real) - 1.5
    if not (order.is_integer() and -1 <= order < 10**4 and b == order + 1.5 and abs(w) > max(order, 1) ** 2.3 / 16):
        return w.hypgeom_0f1(b), w.hypgeom_0f1(b + 1) / b
    y, n = 2 * (-w).sqrt() if w.real.mid() < 0 else w.sqrt() * (2 * _I), int(order)
    if n <= 0:
        sin, cos = y.sin_cos()
        return (cos, 2 * sin / y) if n else (sin / y, (cos - sin / y) / (2 * w))
    (forward, forward_slope), (backward, backward_slope) = outgoing_pair(n, y), outgoing_pair(n, -y)
    scale = reverse_bessel(n)[0] * (n + 0.5) / y ** (2 * n + 1)
    value = (forward - backward) * scale
    return value, ((forward_slope + backward_slope) * scale * y - value * (2 * n + 1)) / (2 * w)


def _hyp0f1_on_ball(b: acb, w: acb) -> Pair:
    """0F1 and its derivative on a ball, through w y'' + b y' - y = 0."""
    return _on_ball(w, lambda at: hyp0f1_pair(b, at), lambda least: abs(b) / least + least.rsqrt())


def hyp0f1_ball(b: acb, w: acb) -> acb:
    if abs(w) < abs(b):  # the series hardly cancels
        return w.hypgeom_0f1(b)
    if (b == 0.5 or b == 1.5) and (w.real > 0 or w.real < 0):  # cos and sinc are tight on wide balls
        return hyp0f1_pair(b, w)[0]
    return narrower(_hyp0f1_on_ball(b, w)[0], lambda: w.hypgeom_0f1(b))


def hyp0f1_series(terms: int, b: acb, w: acb) -> list[acb]:
    if abs(w) > abs(b) + 16:
        series = list(_hyp0f1_on_ball(b, w))
        for k in range(terms - 2):
            series.append((series[k] - series[k + 1] * (b + k) * (k + 1)) / (w * ((k + 1) * (k + 2))))
        return series[:terms]
    # Coefficient k is 0F1(b + k) / ((b)_k k!), and going down in k divides by no w.
    values = [hyp0f1_ball(b + terms, w), hyp0f1_ball(b + terms - 1, w)]
    for k in range(terms - 1, 0, -1):
        values.append(values[-1] + w * values[-2] / ((b + k) * (b + (k - 1))))
    series, divisor = [], acb(1)
    for k in range(terms):
        series.append(values[terms - k] / divisor)
        divisor *= (b + k) * (k + 1)
    return series


_by_coefficients = composed(hyp0f1_series, 1)


def hyp0f1_of_series(b: acb, w: acb_series) -> acb_series:
    """0F1(b, w) of a series; from Arb's cos(y) and sin(y)/y with w = -y²/4 where that does not cancel."""
    if not ((b == 0.5 or b == 1.5) and abs(w[0]) * 2 > abs(w[1]) + w[0].rad() * 2**20):
        return _by_coefficients(b, w)
    y = (w * -4).sqrt() if w[0].real.mid() < 0 else (w * 4).sqrt() * _I
    return y.cos() if b == 0.5 else y.sin() / y


@lru_cache(maxsize=16)
def reverse_bessel(n: int) -> acb_poly:
    """The polynomial θ_n, with exact positive coefficients, for which outgoing(n, x) = j exp(-jx) θ_n(jx)."""
    coefficients = [1]
    for k in range(n):
        coefficients.append(coefficients[-1] * (n + k + 1) * (n - k) // (2 * k + 2))
    return acb_poly([acb(coefficient) for coefficient in reversed(coefficients)])


def outgoing_pair(n: int, x: acb) -> Pair:
    """outgoing(n, x) and its derivative, which is x outgoing(n - 1, x)."""
    turned = x * _I
    wave = (-turned).exp()
    return reverse_bessel(n)(turned) * wave * _I, reverse_bessel(n - 1)(turned) * wave * turned if n else wave


def _outgoing_on_ball(n: int, x: acb) -> Pair:
    """outgoing(n, x) and its derivative on a ball, through x y'' - 2n y' + x y = 0."""
    return _on_ball(x, lambda at: outgoing_pair(n, at), lambda least: 2 * n / least + 1)


def outgoing_ball(order: acb, x: acb) -> acb:
    n = int(float(order.real))
    if n <= _SHORT_POLYNOMIAL:
        return outgoing_pair(n, x)[0]
    return narrower(_outgoing_on_ball(n, x)[0], lambda: outgoing_pair(n, x)[0])


def outgoing_series(terms: int, order: acb, x: acb) -> list[acb]:
    n = int(float(order.real))
    if abs(x) > 1:
        return rescaled(solution_series(_outgoing_on_ball(n, x), x, -2 * n, acb(1), 0, terms), 1 / x)
    turned, polynomial = acb_series([x * _I, _I], prec=terms), acb_series([], prec=terms)
    for coefficient in reversed(reverse_bessel(n).coeffs()):
        polynomial = polynomial * turned + coefficient
    product = polynomial * (-turned).exp() * _I
    return [product[k] for k in range(terms)]


class Cylinder:
    """Y, K or a Hankel function of a fixed order, off its cut.

    Its value costs more than all else in an expansion, so the last one is kept, and serves every ball that holds its
    point. That makes a fibre's search up to twice as fast as with the general `taylor.operation`.
    """

    def __init__(self, node: Expr) -> None:
        self._node, self._ball = node, record_of(node).ball
        self._square = acb(-1 if node.op == "besselk" else 1)
        self._known: tuple[acb, int, Pair] | None = None  # a point, the precision, and the pair there

    def _pair(self, order: acb, x: acb) -> Pair:
        value = self._ball(order, x)
        return value, self._ball(order - 1, x) * self._square - order * value / x

    def _pair_on_ball(self, order: acb, x: acb) -> Pair:
        """The value and the derivative on a ball: as `from_midpoint`, but from any known point of the ball."""
        if not (x.real > 0 or x.imag > 0 or x.imag < 0):
            raise Singular(self._node)
        if not (self._known and self._known[1] == ctx.prec and x.contains(self._known[0])):
            self._known = x.mid(), ctx.prec, guarded(lambda: self._pair(order, x.mid()))[0]
        centre, _, start = self._known
        least = x.abs_lower()
        rate = 1 / least + (1 + (order.abs_upper() / least) ** 2).sqrt()
        return within_radius(start, (x - centre).abs_upper(), rate)

    def ball(self, order: acb, x: acb) -> acb:
        return narrower(self._pair_on_ball(order, x)[0], lambda: self._ball(order, x))

    def coefficients(self, terms: int, order: acb, x: acb) -> list[acb]:
        return rescaled(solution_series(self._pair_on_ball(order, x), x, 1, self._square, order * order, terms), 1 / x)
