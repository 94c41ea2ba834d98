"""Taylor models of the cylinder functions and of their entire parts.

At a point they come from power series, with as many more bits as those lose. Round it they come from one equation:
with w = x²/4 or -x²/4, both 0F1(b, w) and (x/2)^(1 - b) times a cylinder function solve w y'' + b y' = y.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import factorial, sqrt

from emproof.verify.recheck.arithmetic import elementary
from emproof.verify.recheck.arithmetic.elementary import entire, solution
from emproof.verify.recheck.arithmetic.intervals import J, euler_gamma, pi
from emproof.verify.recheck.arithmetic.models import WORKING, Model, Unbounded, exact, precision
from emproof.verify.recheck.symbolic.primitives import neumann_coefficient, sign_of

Pair = tuple[Model, Model]  # a value and a slope
Parameter = Fraction | Callable[[], Model]  # one that is not rational can be had at any precision
_MAX_GUARD_BITS = 2**15
_LARGEST = 1e9  # of w
_NEAR_ORIGIN = 400


def _ball(parameter: Parameter) -> Model:
    return exact(parameter) if isinstance(parameter, Fraction) else parameter()


def _less_one(parameter: Parameter) -> Parameter:
    return parameter - 1 if isinstance(parameter, Fraction) else lambda: parameter() - 1


def _accurately(compute: Callable[[], Pair], guard: int) -> Pair:
    """Add bits until one of two values, which never vanish together, is accurate."""
    while True:
        with precision((WORKING.bits + guard + 47) // 32 * 32):
            pair = compute()
        if max(part.accuracy for part in pair) >= WORKING.bits or guard > _MAX_GUARD_BITS:
            return pair
        guard = 2 * guard + 32


def _loss(w: Model) -> int:
    """The bits that a power series may lose to cancellation."""
    if w.upper() > _LARGEST:
        raise Unbounded
    return int(3 * sqrt(w.upper()))


@lru_cache(maxsize=4096)
def _neumann_ball(n: int, k: int, bits: int) -> Model:
    return exact(neumann_coefficient(n, k))


def summed(terms: Iterator[tuple[Model, bool]]) -> Pair:
    """The sums of t_k and of k t_k. Each t_k comes with a flag: whether from there on the terms fall fourfold."""
    value = weighted = exact(0)
    largest = value.magnitude
    for k, (term, falling) in enumerate(terms):
        largest = max(largest, term.magnitude)
        if falling and k and (term.magnitude + k.bit_length() < largest - WORKING.bits or not term.norm + term.error):
            return value.widened(term * 2), weighted.widened(term * (2 * k))
        value, weighted = value + term, weighted + term * k
    raise AssertionError


def _hyp0f1_terms(b: Parameter, w: Model) -> Iterator[tuple[Model, bool]]:
    """The terms of 0F1(b, w), for `summed`."""
    term, size, ball = exact(1), w.upper(), _ball(b)
    below = 0 if ball.signs()[0] > 0 else ball.upper()  # so that |b + k| >= k - below
    for k in count():
        if isinstance(b, Fraction):
            yield term, b + k > 0 and 4 * size < (b + k) * (k + 1)
            term = term * w * b.denominator / ((b.numerator + k * b.denominator) * (k + 1))
        else:
            yield term, 4 * size < (k - below) * (k + 1)
            term = term * w * elementary.inverse((ball + k) * (k + 1))


def _neumann_terms(n: int, w: Model) -> Iterator[tuple[Model, bool]]:
    """The terms of `neumann`. From k = n + 1 on, the harmonic numbers at most double from one to the next."""
    power, size = exact(1), w.upper()
    for k in count():
        yield power * _neumann_ball(n, k, WORKING.bits), k > n and 8 * size < (k + 1) * (k + 1 - n)
        power *= w


def _with_slope(w: Model, terms: Iterator[tuple[Model, bool]]) -> Pair:
    value, weighted = summed(terms)
    return value, weighted * w.reciprocal()


def _hyp0f1_closed(n: int, w: Model) -> Pair:
    """0F1(n + 1/2, w), upward in n from cos(y) and sin(y)/y, where w = -y²/4."""
    y = elementary.sqrt(-w) * 2
    value, above, reciprocal = elementary.cos(y), elementary.sin(y) * y.reciprocal(), (w * 4).reciprocal()
    for k in range(1, n + 1):
        value, above = above, (value - above) * reciprocal * (4 * k * k - 1)
    return value, above * 2 / (2 * n + 1)


def _hyp0f1_at(b: Parameter, w: Model) -> Pair:
    if isinstance(b, Fraction) and b > 0 and b.denominator == 2 and w.upper() > 4 + b * b / 16:
        return _accurately(lambda: _hyp0f1_closed(int(b), w), 3 * int(b) // 2)
    return _accurately(lambda: _with_slope(w, _hyp0f1_terms(b, w)), _loss(w))


def _near_origin(w: Model, order: float) -> bool:
    """Whether the equation, which is singular at 0, would serve worse than the power series."""
    if w.upper() > 2 and _is_clear_of_origin(w, order):
        return False
    if w.upper() > _NEAR_ORIGIN * (1 + order):
        raise Unbounded
    return True


def _is_clear_of_origin(w: Model, order: float) -> bool:
    return w.sizes[0] * 8 > w.spread() * int(16 * max(1, (WORKING.terms + order) / (WORKING.terms + 2)))


def hyp0f1(b: Parameter, w: Model) -> Model:
    if isinstance(b, Fraction) and b <= 0 and b.denominator == 1:
        raise Unbounded
    if _near_origin(w, _ball(b).upper()):
        with precision(WORKING.bits + _loss(w)):
            return entire(w, lambda line: summed(_hyp0f1_terms(b, line))[0])
    return solution(w, *_hyp0f1_at(b, w.centre()), _ball(b), 1)


def neumann(n: int, w: Model) -> Model:
    """The primitive `neumann(n, w)`. Less a logarithm times w^n 0F1(n + 1, w), it solves the equation for b = 1 - n."""
    if _near_origin(w, n):
        with precision(WORKING.bits + _loss(w)):
            return entire(w, lambda line: summed(_neumann_terms(n, line))[0])
    centre, weight = w.centre(), exact(Fraction((-1) ** (n + 1), factorial(n)))
    value, slope = _accurately(lambda: _with_slope(centre, _neumann_terms(n, centre)), _loss(centre))
    regular, regular_slope = _hyp0f1_at(Fraction(n + 1), centre)
    whole = solution(w, value, slope + weight * centre**n * regular * centre.reciprocal(), exact(1 - n), 1)
    logarithm = solution(w, exact(0), centre.reciprocal(), exact(1), 0)
    return whole - weight * logarithm * w**n * solution(w, regular, regular_slope, exact(n + 1), 1)


def _outgoing_closed(n: int, x: Model) -> Model:
    """j exp(-jx) times the sum of (n + k)! (jx)^(n - k) / (2^k k! (n - k)!)."""
    turned, total, coefficient = J * x, exact(1), 1
    for k in range(n):
        coefficient = coefficient * (n + k + 1) * (n - k) // (2 * k + 2)
        total = total * turned + coefficient
    return total * elementary.exp(-turned) * J


def outgoing(n: int, x: Model) -> Model:
    """x^(n+1) hn2(n, x). Its slope in w = -x²/4 is -2 times the function of order n - 1."""
    w = _quarter_square(x, -1)
    if n < 4 or not _is_clear_of_origin(w, n):
        with precision(WORKING.bits + 2 * n):
            return entire(x, lambda line: _outgoing_closed(n, line))
    centre = x.centre()
    value, below = _accurately(lambda: (_outgoing_closed(n, centre), _outgoing_closed(n - 1, centre)), 3 * n // 2)
    return solution(w, value, below * -2, exact(Fraction(1, 2) - n), 1)


def _quarter_square(x: Model, sign: int) -> Model:
    """`sign` x²/4, whose centre is exactly that of x squared."""
    with precision(2 * max(WORKING.bits, (x.norm + x.error).bit_length()) + 8):
        return (x * x).scaled(-2) * sign


@lru_cache(maxsize=2048)
def _rgamma_at(ball: Model, bits: int) -> Model:
    return elementary.rgamma(ball)


@lru_cache(maxsize=2048)
def _first_kind(order: Fraction | Model, sign: int, x: Model, bits: int) -> Model:
    """J for a sign of -1, and I for +1, of an order that is no negative whole number."""
    ball = exact(order) if isinstance(order, Fraction) else order
    if ball.im[0] < 0 and x == x.conjugate() and x.signs()[0] > 0 and len(ball.re) == 1:
        return _first_kind(ball.conjugate(), sign, x, bits).conjugate()
    b = order + 1 if isinstance(order, Fraction) else lambda: ball + 1
    power = elementary.exp(ball * elementary.log(x.scaled(-1)))
    return power * _rgamma_at(ball + 1, bits) * summed(_hyp0f1_terms(b, _quarter_square(x, sign)))[0]


@lru_cache(maxsize=64)
def _of_whole_order(n: int, sign: int, x: Model, bits: int) -> Pair:
    """J and Y for a sign of -1, and I and K for +1 (DLMF 10.8.1 and 10.31.1)."""
    w, power = _quarter_square(x, sign), x.scaled(-1) ** n
    regular = power * summed(_hyp0f1_terms(Fraction(n + 1), w))[0] / factorial(n)
    rest = summed(_neumann_terms(n, w))[0] * power.reciprocal()
    singular = (elementary.log(x.scaled(-1)) + euler_gamma()) * regular
    if sign > 0:
        return regular, rest.scaled(-1) - singular * sign_of(n)
    return regular, (singular * 2 - rest) * pi().reciprocal()


def cylinder_at(name: str, order: Parameter, x: Model) -> Model:
    """A cylinder function by its power series, for a ball x and an order that varies little. It loses bits."""
    sign, bits = 1 if name in ("besseli", "besselk") else -1, WORKING.bits
    nu = order if isinstance(order, Fraction) else order()
    if isinstance(nu, Fraction) and nu.denominator == 1:
        n = abs(int(nu))
        first, second = (part * (sign**n if nu < 0 else 1) for part in _of_whole_order(n, sign, x, bits))
    else:
        first = second = _first_kind(nu, sign, x, bits)
        if name not in ("besselj", "besseli"):
            mirrored, angle = _first_kind(-nu, sign, x, bits), pi() * _ball(order)
            second = (mirrored - first) * pi().scaled(-1) if sign > 0 else first * elementary.cos(angle) - mirrored
            second *= elementary.inverse(elementary.sin(angle))
    if name.startswith("hankel"):
        return first + J * second * (1 if name == "hankel1" else -1)
    return first if name in ("besselj", "besseli") else second


def cylinder(name: str, order: Parameter, x: Model) -> Model:
    """Y, K or a Hankel function. The slope of (x/2)^order C_order in w is -(x/2)^(order - 1) C_(order - 1)."""
    centre, w = x.centre(), _quarter_square(x, 1 if name == "besselk" else -1)
    if not w.dominant(0):
        raise Unbounded
    value, below = _accurately(
        lambda: (cylinder_at(name, order, centre), cylinder_at(name, _less_one(order), centre)),
        _loss(w) * (1 + (name != "bessely")),
    )
    if not x.spread():
        return value
    reciprocal, nu = centre.reciprocal(), _ball(order)
    scaled = solution(w, value, below * reciprocal * -2, -nu + 1, 1)  # divided by (centre/2)^order
    return scaled * solution(x, exact(1), -nu * reciprocal, nu + 1, 0) if order != 0 else scaled
