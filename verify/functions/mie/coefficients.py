"""The Mie coefficients from the ratios, one order or as many as the tail bound asks for."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, islice
from operator import mul
from typing import NamedTuple

from flint import acb, arb, ctx

from emproof.verify.functions.mie.ratios import Ball, chi_ratios, first_chi, psi_ratios
from emproof.verify.functions.mie.sphere import Sphere, interior_ratios
from emproof.verify.functions.mie.tail import Tail, max_orders, tail_bound

_I = acb(0, 1)
_BLOCK = 64


class Series(NamedTuple):
    pairs: list[tuple[acb, acb]]  # a_n and b_n for n = 1, 2, ...
    tail: Tail  # of all later orders


def _pair(weight: Ball, singular: Ball, regular: Ball, interior: tuple[Ball, Ball]) -> tuple[acb, acb]:
    """a_n and b_n from the weight x / chi_n(x)^2, the ratios of chi_n(x) and psi_n(x), and those of the interior.

    The textbook numerator of b_n cancels by a factor x^2 for a small sphere; the difference of two ratios does not.
    """
    psi_over_chi = weight / (singular - regular)  # by the Wronskian
    electric, magnetic = interior
    a, b = psi_over_chi * (regular - electric), psi_over_chi * (regular - magnetic)
    return a / (a - _I * (singular - electric)), b / (b - _I * (singular - magnetic))


def coefficient_pair(n: int, sphere: Sphere) -> tuple[acb, acb]:
    """a_n and b_n, for any radii but zero."""
    # One high order costs nearly as much as it does with its neighbours, which a series will ask for next.
    count = _BLOCK if n >= _BLOCK and isinstance(sphere[-1].x, arb) else 1
    return _block(n - n % count, count, _Key(sphere))[n % count]


class _Key:
    """A sphere at the current precision, equal to another only if all their balls are the same."""

    def __init__(self, sphere: Sphere) -> None:
        parts = (part for layer in sphere for ball in layer for part in (ball.real, ball.imag))
        self.sphere = sphere
        self.bits = ctx.prec, *((part.mid().man_exp(), part.rad().man_exp()) for part in parts)

    def __hash__(self) -> int:
        return hash(self.bits)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self.bits == other.bits


@lru_cache(maxsize=8)
def _block(first: int, count: int, key: _Key) -> list[tuple[acb, acb]]:
    x, last = key.sphere[-1].x, first + count - 1
    singulars = list(islice(chi_ratios(x), last))
    chi = _product([first_chi(x), *(ratio / x for ratio in singulars[: first - 1])])
    chis = accumulate((ratio / x for ratio in singulars[first - 1 : -1]), mul, initial=chi)
    weights, regulars = (x / (each * each) for each in chis), psi_ratios(x * x, last)[first - 1 :]
    return list(map(_pair, weights, singulars[first - 1 :], regulars, interior_ratios(key.sphere, first, last)))


def _product(factors: list[Ball]) -> Ball:
    """Multiplied as a balanced tree, since every multiplication in a chain may widen a complex box."""
    half = len(factors) // 2
    return _product(factors[:half]) * _product(factors[half:]) if half else factors[0]


def _has_tail(sphere: Sphere) -> bool:
    """False if no tail bound applies even past all orders and with a huge chi_n, so that a series is hopeless."""
    return tail_bound(max_orders(sphere) + 1, sphere, arb(2) ** max_orders(sphere)) is not None


def _outside(x: arb) -> Iterator[tuple[Ball, Ball, Ball]]:
    """x / chi_n^2, the ratio of chi_n, and chi_{n+1} for n = 1, 2, ..., as long as they are finite."""
    chi = first_chi(x)
    for singular in chi_ratios(x):
        weight, chi = x / (chi * chi), chi * singular / x
        if not chi.is_finite():
            return
        yield weight, singular, chi


def series(sphere: Sphere, tolerance: arb) -> Series | None:
    """Enough orders for a tail of at most `tolerance`, or None if that takes more than the limit."""
    if not _has_tail(sphere):
        return None
    x, limit, next_try = sphere[-1].x.real, max_orders(sphere), 1
    weights, singulars = [], []
    for n, (weight, singular, chi) in enumerate(islice(_outside(x), limit), 1):
        weights.append(weight)
        singulars.append(singular)
        if n >= next_try and abs(weight) < tolerance:
            tail = tail_bound(n + 1, sphere, chi.abs_lower())
            if tail and tail.total <= tolerance:
                pairs = map(_pair, weights, singulars, psi_ratios(x * x, n), interior_ratios(sphere, 1, n))
                return Series(list(pairs), tail)
            next_try = min(n + 1 + n // 64, limit)
    return None
