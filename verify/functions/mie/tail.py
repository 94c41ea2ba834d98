"""A proved bound on the Mie coefficients of all orders from M on. docs/mie.md has the proof.

With z = m x, R_n = z psi_{n+1}(z) / psi_n(z), U_n = x xi_{n-1}(x) / xi_n(x), and y = n + 1 - R_n for b_n or
(n + 1 - R_n) / eps for a_n, either coefficient is psi_n / xi_n + i x / (xi_n^2 (y + n - U_n)). It is therefore small
unless y + n - U_n is, which is a resonance. Each route below gives a clearance: a lower bound L_n of |y + n - U_n|
for both kinds, such that (2n + 3) L_n does not decrease from n = M on.
"""

from typing import NamedTuple

from flint import acb, arb

__all__: list[str] = []

MAX_ORDERS = 250_000


class Tail(NamedTuple):
    """Upper bounds over all n >= M, for a_n and for b_n alike."""

    largest: arb  # of the modulus
    total: arb  # of the sum of (2n + 1) times the modulus


def tail_bound(first: int, eps: acb, x: arb, chi: arb) -> Tail | None:
    """The bound from order M = `first` on, given |chi| <= |chi_M(x)|, or None if no route applies there."""
    if not (first >= 2 and x < first and abs(chi) > 0):
        return None
    leak = x / (chi * chi)  # at least Im U_M = x / |xi_M|^2, which is positive
    growth = (2 * first + 1) / x - 1  # at most |xi_{n+1} / xi_n|
    ratio = (2 * first + 5) / ((2 * first + 1) * growth * growth)
    routes = (_with_loss_or_gain(first, eps, x, leak), _past_all_resonances(first, eps, x), _in_plasma(first, eps, x))
    clearances = [clearance.lower() for clearance in routes if clearance > 0]
    if not (clearances and ratio < 1):
        return None
    largest = leak * (1 / (2 * first + 1 - 2 * x) + 1 / max(clearances))
    return Tail(largest.upper(), ((2 * first + 1) * largest / (1 - ratio)).upper())


def _with_loss_or_gain(n: int, eps: acb, x: arb, leak: arb) -> arb:
    """Im y has the sign of -Im eps, and is bounded away from zero, however far n is below |z|."""
    modulus = abs(eps)
    spread = 1 + modulus * x * x / (n * n)
    clearance = abs(eps.imag) * ((n + 1) / (modulus * modulus)).min(x * x / ((2 * n + 3) * spread * spread))
    return clearance if eps.imag > 0 else clearance - leak


def _past_all_resonances(n: int, eps: acb, x: arb) -> arb:
    """The triangle inequality, once n has passed |z| and the surface plasmon at eps = -(n + 1) / n."""
    z = abs(eps).sqrt() * x
    here, beyond = abs(n + (n + 1) / eps), abs(n + 1 + (n + 2) / eps)
    if not (z < n and (eps.real > 0 or beyond >= here)):  # convex in n: once it rises it never falls again
        return arb(0)
    return (2 * n + 1 - z - x).min(here - x * x / (2 * n + 3 - z) - x * x / (2 * n - 1 - x))


def _in_plasma(n: int, eps: acb, x: arb) -> arb:
    """For real eps < 0, where -|z| < R_n < 0 at every order."""
    if not (eps.imag.is_zero() and eps.real < 0):
        return arb(0)
    if eps.real >= -1:
        return arb(1)  # y + n <= -1 for a_n, and Re U_n > 0
    z = abs(eps).sqrt() * x
    return n - (n + 1 + z) / abs(eps) - x * x / (2 * n - 1 - x)
