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
_TAME_GROWTH = 4  # up to exp(4), the bound from the equation is not worth a second opinion
_MINUS_I = acb(0, -1)


def guarded(compute: Callable[[], Pair], guard: int = 32) -> tuple[Pair, int]:
    """Add bits until one of two values, which never vanish together, is accurate. Also gives the bits added."""
    prec, last_error = ctx.prec, arb("inf")
    while True:
        with ctx.workprec(prec + guard):
            first, second = compute()
        accuracy, error = max(first.rel_accuracy_bits(), second.rel_accuracy_bits()), first.rad()
        inexact_input = last_error.is_finite() and accuracy > 0 and not error < last_error / 2
        if accuracy >= prec - 4 or inexact_input or guard > MAX_BITS // 8:
            return (first, second), guard
        guard, last_error = guard + (prec - accuracy + 24 if accuracy > 8 else prec + guard), error


def solution_series(start: Pair, centre: acb, damping: int, square: acb, barrier: acb | int, terms: int) -> list[acb]:
    """Coefficients in t of y(centre (1 + t)), where x² y'' + damping x y' + (square x² - barrier) y = 0."""
    weight = square * centre * centre
    gap = barrier - weight
    older = old = acb(0)
    now, following = start[0], start[1] * centre
    series = [now, following]
    for k in range(terms - 2):
        force = (gap - k * (k - 1 + damping)) * now - weight * (old + old + older)
        older, old, now = old, now, following
        following = (force - now * ((k + 1) * (2 * k + damping))) / ((k + 1) * (k + 2))
        series.append(following)
    return series[:terms]


def rescaled(series: list[acb], step: acb) -> list[acb]:
    """The coefficients of y(step t) from those of y(t)."""
    power = acb(1)
    return [series[0], *(coefficient * (power := power * step) for coefficient in series[1:])]


def _enclosure(x: acb, pair: Callable[[acb], Pair], rate: Callable[[arb], arb], direct: Callable[[], acb]) -> acb:
    """A solution of y'' = p y' + q y on the ball x, by comparison with exp(rate t).

    `pair` gives y and y' at a point, and `rate` bounds |p| + sqrt|q| from the least |x|.
    """
    centre, radius = x.mid(), x.rad()
    least = abs(centre) - radius
    if not least > 0:
        return direct()
    fastest = rate(least).upper()
    growth = (fastest * radius).upper()
    (value, slope), _ = guarded(lambda: pair(centre))
    size = abs(value).max(abs(slope) / fastest)
    ball = disc_ball(value, abs(slope) * radius + size * (growth.expm1() - growth))
    if growth < _TAME_GROWTH:
        return ball
    other = direct()
    return other if other.is_finite() and other.rad() < ball.rad() else ball


def hyp0f1_ball(b: acb, w: acb) -> acb:
    """It solves w y'' + b y' - y = 0."""
    if abs(w) < abs(b):  # the series hardly cancels
        return w.hypgeom_0f1(b)
    return _enclosure(
        w,
        lambda at: (at.hypgeom_0f1(b), at.hypgeom_0f1(b + 1) / b),
        lambda least: abs(b) / least + least.rsqrt(),
        lambda: w.hypgeom_0f1(b),
    )


def hyp0f1_series(b: acb, w: acb, terms: int) -> list[acb]:
    """Coefficient k is 0F1(b + k) / ((b)_k k!). Going down in k divides by no w, so w = 0 is no special case."""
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
    turned = x * _MINUS_I
    wave = turned.exp()
    slope = reverse_bessel(n - 1)(-turned) * wave * -turned if n else wave
    return reverse_bessel(n)(-turned) * wave * -_MINUS_I, slope


def outgoing_ball(order: acb, x: acb) -> acb:
    """It solves x y'' - 2n y' + x y = 0."""
    n = int(float(order.real))
    return _enclosure(
        x, lambda at: outgoing_pair(n, at), lambda least: 2 * n / least + 1, lambda: outgoing_pair(n, x)[0]
    )


def outgoing_series(order: acb, x: acb, terms: int) -> list[acb]:
    n = int(float(order.real))
    if abs(x) > 1:
        return rescaled(solution_series(outgoing_pair(n, x), x, -2 * n, acb(1), 0, terms), 1 / x)
    turned, polynomial = acb_series([-x * _MINUS_I, -_MINUS_I], prec=terms), acb_series([], prec=terms)
    for coefficient in reversed(reverse_bessel(n).coeffs()):
        polynomial = polynomial * turned + coefficient
    product = polynomial * (-turned).exp() * -_MINUS_I
    return [product[k] for k in range(terms)]


def _cylinder_pair(name: str, order: acb, x: acb) -> Pair:
    value, below = (FUNCTIONS[name](nu, x) for nu in (order, order - 1))
    return value, (-below if name == "besselk" else below) - order * value / x


def cylinder_ball(name: str, order: acb, x: acb) -> acb:
    """Y, K or a Hankel function on a ball that is clear of the cut."""
    return _enclosure(
        x,
        lambda at: _cylinder_pair(name, order, at),
        lambda least: 1 / least + (1 + (abs(order) / least) ** 2).sqrt(),
        lambda: acb("nan"),
    )


def cylinder_series(name: str, order: acb, x: acb, terms: int) -> list[acb]:
    square = acb(-1 if name == "besselk" else 1)
    return rescaled(solution_series(_cylinder_pair(name, order, x), x, 1, square, order * order, terms), 1 / x)
