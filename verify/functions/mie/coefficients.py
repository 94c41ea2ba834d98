"""The Mie coefficients from the ratios, one order or as many as the tail bound asks for."""

from itertools import islice
from typing import NamedTuple

from flint import acb, arb

from emproof.verify.functions.mie.ratios import Ball, chi_ratios, first_chi, psi_ratios
from emproof.verify.functions.mie.tail import MAX_ORDERS, Tail, tail_bound

__all__: list[str] = []

_I = acb(0, 1)


class Series(NamedTuple):
    pairs: list[tuple[acb, acb]]  # a_n and b_n for n = 1, 2, ...
    tail: Tail  # of all later orders


def _pair(n: int, eps: Ball, leak: Ball, inside: Ball, regular: Ball, singular: Ball) -> tuple[acb, acb]:
    """a_n and b_n from x / chi_n(x)^2 and the ratios of psi_n(m x), psi_n(x) and chi_n(x).

    The textbook numerator of b_n cancels by a factor x^2 for a small sphere; the difference of two ratios does not.
    """
    psi_over_chi = leak / (singular - regular)  # by the Wronskian
    electric = n + 1 - (n + 1 - inside) / eps
    a, b = psi_over_chi * (regular - electric), psi_over_chi * (regular - inside)
    return a / (a - _I * (singular - electric)), b / (b - _I * (singular - inside))


def coefficient_pair(n: int, eps: Ball, x: Ball) -> tuple[acb, acb]:
    """a_n and b_n, for any x but zero."""
    *below, singular = islice(chi_ratios(x), n)
    chi = _product([first_chi(x), *(ratio / x for ratio in below)])
    return _pair(n, eps, x / (chi * chi), psi_ratios(eps * x * x, n)[-1], psi_ratios(x * x, n)[-1], singular)


def _product(factors: list[Ball]) -> Ball:
    """Multiplied as a balanced tree, since every multiplication in a chain may widen a complex box."""
    half = len(factors) // 2
    return _product(factors[:half]) * _product(factors[half:]) if half else factors[0]


def series(eps: Ball, x: arb, tolerance: arb) -> Series | None:
    """Enough orders for a tail of at most `tolerance`, or None if that takes more than `MAX_ORDERS`."""
    if tail_bound(MAX_ORDERS + 1, acb(eps), x, arb(2) ** MAX_ORDERS) is None:
        return None  # even with all orders and a huge chi_n no route applies, so there is no point in starting
    chi, leaks, singulars, next_try = first_chi(x), [], [], 1
    for n, singular in enumerate(islice(chi_ratios(x), MAX_ORDERS), 1):
        leaks.append(x / (chi * chi))
        singulars.append(singular)
        chi = chi * singular / x
        if not chi.is_finite():
            return None
        if n >= next_try and abs(leaks[-1]) < tolerance:
            tail = tail_bound(n + 1, acb(eps), x, chi.abs_lower())
            if tail and tail.total <= tolerance:
                orders = zip(leaks, psi_ratios(eps * x * x, n), psi_ratios(x * x, n), singulars, strict=True)
                return Series([_pair(k, eps, *order) for k, order in enumerate(orders, 1)], tail)
            next_try = min(n + 1 + n // 64, MAX_ORDERS)
    return None
