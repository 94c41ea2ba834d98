"""Elementary functions and 1/gamma of Taylor models.

Each is continued analytically from the model's centre, so a root or a logarithm may be taken across its cut.
"""

from collections.abc import Callable
from fractions import Fraction

from mpmath import bernfrac

from emproof.verify.recheck.arithmetic import intervals
from emproof.verify.recheck.arithmetic.models import WORKING, Model, Unbounded, exact, polynomial, precision

_SLOWEST_DECAY = 0.95
_LARGEST_GAMMA = 1e5
_LEAST_TERMS = 6  # for a ball, whose model needs none but the first


def _series(first: Model, second: Model, weight: Model, damping: tuple[Model, Model] | None) -> Model:
    """The A_k with (k + 1)(k + 2) A_(k+2) = weight A_k - (k + 1)(k + b) ratio A_(k+1), where `damping` is (ratio, b).

    Once each is at most q times the larger of the two before, the rest adds up to at most 2/(1 - q) times that.
    """
    terms, count = [first, second], max(WORKING.terms, _LEAST_TERMS)
    weight_size = weight.upper()
    ratio_size, b_size = (damping[0].upper(), damping[1].upper()) if damping else (0, 0)

    def decay(k: int) -> float:
        return weight_size / ((k + 1) * (k + 2)) + ratio_size * max(1, (k + b_size) / (k + 2))

    if decay(count) > _SLOWEST_DECAY:
        raise Unbounded
    negligible, k = max(first.magnitude, second.magnitude) - WORKING.bits, 0
    while k < count and not (k and max(terms[-1].magnitude, terms[-2].magnitude) < negligible and decay(k) < 0.5):
        following = terms[k] * weight / (k + 1) if weight.norm or weight.error else weight
        if damping:
            following -= terms[k + 1] * damping[0] * (damping[1] + k)
        terms.append(following / (k + 2))
        k += 1
    last = exact(0).widened(terms[k]).widened(terms[k + 1])
    return polynomial(terms[:k]).widened(last * (int(2 / (1 - decay(k))) + 1))


def solution(x: Model, value: Model, slope: Model, b: Model, sign: int) -> Model:
    """The solution of x y'' + b y' = `sign` y with this value and slope at the centre of x. Only 0 is singular."""
    if not x.spread():
        return value
    radius = x.radius()
    ratio = radius * x.centre().reciprocal()
    return x.composed_with(_series(value, slope * radius, ratio * radius * sign, (ratio, b)))


def _of_constant_equation(x: Model, value: Model, slope: Model, sign: int) -> Model:
    """The solution of y'' = `sign` y with this value and slope at the centre of x."""
    radius = x.radius()
    return x.composed_with(_series(value, slope * radius, radius * radius * sign, None)) if x.spread() else value


def exp(x: Model) -> Model:
    value = intervals.exp(x.centre())
    return _of_constant_equation(x, value, value, 1)


def _sin_cos(x: Model) -> tuple[Model, Model]:
    """The sine and cosine at the centre, with enough bits for a small sine."""
    centre = x.centre()
    with precision(WORKING.bits + min(max(0, -centre.magnitude), WORKING.bits)):
        up = intervals.exp(centre * intervals.J)
        down = up.reciprocal()
        return ((down - up) * intervals.J).scaled(-1), (up + down).scaled(-1)


def sin(x: Model) -> Model:
    return _of_constant_equation(x, *_sin_cos(x), -1)


def cos(x: Model) -> Model:
    sine, cosine = _sin_cos(x)
    return _of_constant_equation(x, cosine, -sine, -1)


def inverse(x: Model) -> Model:
    if len(x.re) == 1:
        return x.reciprocal()
    value = x.centre().reciprocal()
    return solution(x, value, -value * value, exact(2), 0)


def log(x: Model) -> Model:
    return solution(x, intervals.log(x.centre()), x.centre().reciprocal(), exact(1), 0)


def sqrt(x: Model) -> Model:
    value = intervals.sqrt(x.centre())
    return solution(x, value, value.reciprocal().scaled(-1), exact(Fraction(1, 2)), 0) if x.spread() else value


def entire(x: Model, on_line: Callable[[Model], Model]) -> Model:
    """An entire function of x. `on_line` computes it for a model of two terms, on which products are cheaper."""
    return x.composed_with(on_line(polynomial([x.centre(), x.radius()]))) if len(x.re) > 2 else on_line(x)


def _rgamma(x: Model) -> Model:
    """Stirling's series, far enough to the right. There its error is at most 2^k times term k (DLMF 5.11(ii))."""
    if x.upper() > _LARGEST_GAMMA:
        raise Unbounded
    product, least = exact(1), WORKING.bits // 2 + 8
    while (x - least).signs()[0] <= 0:
        product, x = product * x, x + 1
    power = inverse(x)
    square, logarithm = power * power, (x - exact(Fraction(1, 2))) * log(x) - x + log(intervals.pi() * 2).scaled(-1)
    for k in range(1, WORKING.bits):
        term = power * exact(Fraction(*map(int, bernfrac(2 * k))) / (2 * k * (2 * k - 1)))
        if term.magnitude + k < -WORKING.bits:
            break
        logarithm, power = logarithm + term, power * square
    return product * exp(-logarithm.widened(term.scaled(k)))


def rgamma(x: Model) -> Model:
    with precision(WORKING.bits + 24):
        return entire(x, _rgamma)
