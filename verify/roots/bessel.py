"""Bessel functions as Taylor series and on wide balls, both from their differential equations.

Arb's own functions overestimate on a wide ball by all the cancellation in their series, which at high orders is
hundreds of bits. The equation bounds the change from the midpoint instead, whatever the order.
"""

from collections.abc import Callable
from functools import lru_cache

from flint import acb, acb_poly, acb_series, arb, ctx

from emproof.verify.balls.functions import FUNCTIONS
from emproof.verify.roots.models import MAX_BITS, disc_ball

Pair = tuple[acb, acb]  # a function and its derivative, or its neighbour in order
_TAME_GROWTH = 64
_SHORT_POLYNOMIAL = 4  # up to this degree it cancels too little to need the equation
_NAN = acb("nan")
_ZERO, _I = acb(0), acb(0, 1)


def guarded(compute: Callable[[], Pair], guard: int = 32) -> tuple[Pair, int]:
    """Add bits until one of two values, which never vanish together, is accurate. Also gives the bits added."""
    prec, last_error = ctx.prec, arb("inf")
    while True:
        with ctx.workprec((prec + guard + 31) // 32 * 32):
            first, second = compute()
        accuracy, error = max(first.rel_accuracy_bits(), second.rel_accuracy_bits()), first.rad()
        inexact_input = last_error.is_finite() and accuracy > 0 and not error < last_error / 2
        if accuracy >= prec - 4 or inexact_input or guard > MAX_BITS // 8:
            return (first, second), guard
        guard, last_error = guard + (prec - accuracy + 24 if accuracy > 8 else prec + guard), error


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


def rescaled(series: list[acb], step: acb) -> list[acb]:
    """The coefficients of y(step t) from those of y(t)."""
    scaled = acb_poly(series)(acb_poly([_ZERO, step])).coeffs()
    return scaled + [_ZERO] * (len(series) - len(scaled))


def _drifted(x: acb, pair: Callable[[acb], Pair], rate: Callable[[arb], arb]) -> Pair:
    """y and y' on the ball x, from `pair` at its midpoint, where y'' = p y' + q y; not finite if x holds 0.

    `rate` bounds |p| + sqrt|q| from the least |x|, so that y changes more slowly than exp(rate t).
    """
    centre, radius = x.mid(), x.rad()
    least = abs(centre) - radius
    if not least > 0:
        return _NAN, _NAN
    fastest = rate(least).upper()
    growth = (fastest * radius).upper()
    (value, slope), _ = guarded(lambda: pair(centre))
    size, gain = abs(value).max(abs(slope) / fastest), growth.expm1()
    return disc_ball(value, abs(slope) * radius + size * (gain - growth)), disc_ball(slope, size * gain * fastest)


def _narrower(ball: acb, direct: Callable[[], acb]) -> acb:
    """Near 0 the equation is singular, and the function's own series gives the better bound."""
    if ball.rad() < abs(ball.mid()) * _TAME_GROWTH:
        return ball
    other = direct()
    return ball if ball.rad() < other.rad() or not other.is_finite() else other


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


def _hyp0f1_drifted(b: acb, w: acb) -> Pair:
    """It solves w y'' + b y' - y = 0."""
    return _drifted(w, lambda at: hyp0f1_pair(b, at), lambda least: abs(b) / least + least.rsqrt())


def hyp0f1_ball(b: acb, w: acb) -> acb:
    if abs(w) < abs(b):  # the series hardly cancels
        return w.hypgeom_0f1(b)
    if (b == 0.5 or b == 1.5) and (w.real > 0 or w.real < 0):  # cos and sinc are tight on wide balls
        return hyp0f1_pair(b, w)[0]
    return _narrower(_hyp0f1_drifted(b, w)[0], lambda: w.hypgeom_0f1(b))


def hyp0f1_series(b: acb, w: acb, terms: int) -> list[acb]:
    if abs(w) > abs(b) + 16:
        series = list(_hyp0f1_drifted(b, w))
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


def _outgoing_drifted(n: int, x: acb) -> Pair:
    """It solves x y'' - 2n y' + x y = 0."""
    return _drifted(x, lambda at: outgoing_pair(n, at), lambda least: 2 * n / least + 1)


def outgoing_ball(order: acb, x: acb) -> acb:
    n = int(float(order.real))
    if n <= _SHORT_POLYNOMIAL:
        return outgoing_pair(n, x)[0]
    return _narrower(_outgoing_drifted(n, x)[0], lambda: outgoing_pair(n, x)[0])


def outgoing_series(order: acb, x: acb, terms: int) -> list[acb]:
    n = int(float(order.real))
    if abs(x) > 1:
        return rescaled(solution_series(_outgoing_drifted(n, x), x, -2 * n, acb(1), 0, terms), 1 / x)
    turned, polynomial = acb_series([x * _I, _I], prec=terms), acb_series([], prec=terms)
    for coefficient in reversed(reverse_bessel(n).coeffs()):
        polynomial = polynomial * turned + coefficient
    product = polynomial * (-turned).exp() * _I
    return [product[k] for k in range(terms)]


def _cylinder_drifted(name: str, order: acb, x: acb) -> Pair:
    def pair(at: acb) -> Pair:
        value, below = (FUNCTIONS[name](nu, at) for nu in (order, order - 1))
        return value, (-below if name == "besselk" else below) - order * value / at

    return _drifted(x, pair, lambda least: 1 / least + (1 + (order / least).abs_upper() ** 2).sqrt())


def cylinder_ball(name: str, order: acb, x: acb) -> acb:
    """Y, K or a Hankel function on a ball that is clear of the cut."""
    return _cylinder_drifted(name, order, x)[0]


def cylinder_series(name: str, order: acb, x: acb, terms: int) -> list[acb]:
    square = acb(-1 if name == "besselk" else 1)
    return rescaled(solution_series(_cylinder_drifted(name, order, x), x, 1, square, order * order, terms), 1 / x)


def cylinder_in_order(name: str, order: acb, x: acb) -> acb:
    """Any of the six on a wide ball of orders, where Arb gives up as soon as the ball holds an integer.

    For Re x = a > 0, Schläfli's and Basset's integrals (DLMF 10.9(i) and 10.32(i)) are at most exp(pi |Im order|)
    times exp|x| plus two integrals of exp(s t - a sinh t) over t > 0, each below exp(a/2) (2/a)^s gamma(s).
    """
    if order.rad() < 2.0**-20 or not x.real > 0:
        return FUNCTIONS[name](order, x)
    a, s = x.real, abs(order.real).max(arb(1)).upper()
    tails = 2 * (a / 2).exp() * (2 / a) ** s * s.gamma()
    return disc_ball(acb(0), (arb.pi() * abs(order.imag)).exp() * (abs(x).exp() + tails))
