"""Taylor models of the entire functions that the rewriting leaves as they are: integrals, Airy's, and polynomials."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import count
from math import prod

from emproof.verify.recheck.arithmetic import elementary
from emproof.verify.recheck.arithmetic.bessel import hyp0f1, summed
from emproof.verify.recheck.arithmetic.intervals import J, pi
from emproof.verify.recheck.arithmetic.models import WORKING, Model, Unbounded, exact, precision

_HALF, _THIRD = Fraction(1, 2), Fraction(1, 3)
_LARGEST = 1e6  # of the operand of a power series


def _series(a: Fraction, b: Fraction, others: tuple[Fraction, ...], w: Model) -> Model:
    """The hypergeometric function 1Fq(a; b, others; w), whose parameters are positive, with a <= b."""

    def terms(line: Model) -> Iterator[tuple[Model, bool]]:
        term, size = exact(1), line.upper()
        for k in count():
            divisor = prod((other + k for other in others), start=Fraction(k + 1))
            yield term, 4 * size < divisor
            ratio = (a + k) / (b + k) / divisor
            term = term * line * ratio.numerator / ratio.denominator

    if w.upper() > _LARGEST:
        raise Unbounded
    cancelled_bits = int(3 * w.upper() ** (1 / (1 + len(others))))
    with precision(WORKING.bits + cancelled_bits):
        return elementary.entire(w, lambda line: summed(terms(line))[0])


def _erf(x: Model) -> Model:
    """DLMF 7.6.1."""
    return x * _series(_HALF, 3 * _HALF, (), -x * x) * elementary.sqrt(pi()).reciprocal() * 2


def _sine_integral(x: Model) -> Model:
    """DLMF 6.6.5."""
    return x * _series(_HALF, 3 * _HALF, (3 * _HALF,), -(x * x).scaled(-2))


def _fresnel(x: Model, *, sine: bool) -> Model:
    """DLMF 7.6.4 and 7.6.6."""
    angle = (pi() * x * x).scaled(-1)
    a, w = Fraction(1 + 2 * sine, 4), -(angle * angle).scaled(-2)
    return (x * angle / 3 if sine else x) * _series(a, a + 1, (2 * a,), w)


@lru_cache(maxsize=32)
def _airy_weight(thirds: int, bits: int) -> Model:
    """Ai(0) for 2 thirds, and -Ai'(0) for 1 (DLMF 9.2.3 and 9.2.4)."""
    return elementary.exp(elementary.log(exact(3)) * -thirds / 3) * elementary.rgamma(exact(thirds * _THIRD))


def _airy(x: Model, *, second_kind: bool, derivative: bool) -> Model:
    """From the two solutions that start as 1 and as x (DLMF 9.4)."""
    w = x**3 / 9
    if derivative:
        first, second = (x * x).scaled(-1) * hyp0f1(5 * _THIRD, w), hyp0f1(_THIRD, w)
    else:
        first, second = hyp0f1(2 * _THIRD, w), x * hyp0f1(4 * _THIRD, w)
    first, second = first * _airy_weight(2, WORKING.bits), second * _airy_weight(1, WORKING.bits)
    return (first + second) * elementary.sqrt(exact(3)) if second_kind else first - second


def _by_recurrence(degree: int, following: Callable[[int, Model, Model], Model]) -> Model:
    """p_degree, where p_0 = 1 and p_(k+1) is `following` of k, p_k and p_(k-1), with p_(-1) = 0 (DLMF 18.9)."""
    before, now = exact(0), exact(1)
    with precision(WORKING.bits + 2 * degree):
        for k in range(degree):
            before, now = now, following(k, now, before)
    return now


def _laguerre(n: int, a: Model, x: Model) -> Model:
    return _by_recurrence(n, lambda k, p, q: ((a - x + (2 * k + 1)) * p - (a + k) * q) / (k + 1))


def _gegenbauer(n: int, a: Model, x: Model) -> Model:
    return _by_recurrence(n, lambda k, p, q: ((a + k) * x * p * 2 - (a * 2 + (k - 1)) * q) / (k + 1))


def _jacobi(n: int, a: Model, b: Model, x: Model) -> Model:
    """By Horner's scheme on DLMF 18.5.7, which unlike the recurrence divides by no parameter."""
    total, weight, shifted = exact(1), exact(1), (x - 1).scaled(-1)
    with precision(WORKING.bits + 3 * n):
        for k in reversed(range(n)):
            weight = weight * (a + (k + 1)) / (n - k)
            total = weight + total * shifted * (a + b + (n + k + 1)) / (k + 1)
    return total


ENTIRE: dict[str, Callable[[Model], Model]] = {
    "erf": _erf,
    "erfc": lambda x: -_erf(x) + 1,
    "erfi": lambda x: -J * _erf(J * x),
    "Si": _sine_integral,
    "Shi": lambda x: -J * _sine_integral(J * x),
    "fresnels": partial(_fresnel, sine=True),
    "fresnelc": partial(_fresnel, sine=False),
    "airyai": partial(_airy, second_kind=False, derivative=False),
    "airybi": partial(_airy, second_kind=True, derivative=False),
    "airyaiprime": partial(_airy, second_kind=False, derivative=True),
    "airybiprime": partial(_airy, second_kind=True, derivative=True),
}
POLYNOMIALS: dict[str, Callable[..., Model]] = {  # of a whole degree n >= 0, and of models for the other operands
    "chebyshevt": lambda n, x: _by_recurrence(n, lambda k, p, q: x * p * (2 if k else 1) - q),
    "chebyshevu": lambda n, x: _gegenbauer(n, exact(1), x),
    "hermite": lambda n, x: _by_recurrence(n, lambda k, p, q: (x * p - q * k) * 2),
    "laguerre": lambda n, x: _laguerre(n, exact(0), x),
    "assoc_laguerre": _laguerre,
    "gegenbauer": _gegenbauer,
    "jacobi": _jacobi,
}
