"""A proved bound on the Mie coefficients of all orders from M on. docs/mie-proofs.md has the proof.

With T as in `sphere`, y = n + 1 - T and U_n = x xi_{n-1}(x) / xi_n(x), either coefficient is
psi_n / xi_n + i x / (xi_n^2 (y + n - U_n)). It is therefore small unless y + n - U_n is, which is a resonance. Each
route below gives a clearance: a lower bound of |y + n - U_n| for all n >= M, or a ball that is not positive.
"""

from collections.abc import Iterable
from typing import NamedTuple

from flint import acb, arb

from emproof.verify.functions.mie.sphere import Sphere

_MAX_ORDERS = 250_000
_MAX_ORDERS_TIMES_LAYERS = 1_000_000

_NO_CLEARANCE = arb(0)


class Tail(NamedTuple):
    """|a_n| and |b_n| are at most `largest * ratio^(n - first)` for every n >= `first`. Both numbers are exact."""

    first: int
    largest: arb
    ratio: arb

    @property
    def total(self) -> arb:
        """A bound on the sum of (2n + 1) |a_n| from `first` on, and on that of b_n; not finite if there is none."""
        weight = 2 * self.first + 1
        margin = 1 - self.ratio * (weight + 2) / weight
        return (weight * self.largest / margin).upper() if margin > 0 else arb.pos_inf()


def max_orders(sphere: Sphere) -> int:
    return min(_MAX_ORDERS, _MAX_ORDERS_TIMES_LAYERS // len(sphere))


def tail_bound(first: int, sphere: Sphere, chi: arb) -> Tail | None:
    """The bound from order M = `first` on, given |chi| <= |xi_M(x)|, or None if no route applies there.

    The radii are real and rise.
    """
    x = sphere[-1].x.real
    if not (first >= 2 and x < first and abs(chi) > 0):
        return None
    imag_bound = x / (chi * chi)  # at least Im U_n = x / |xi_n|^2, which is positive
    layers, degree = [(acb(layer.eps), layer.x.real) for layer in sphere], first * (first + 1)
    magnetic = _by_energy(first, x, imag_bound, ((degree / (r * r) - eps.real, eps.imag) for eps, r in layers))
    inverses = [(1 / eps, r) for eps, r in layers]
    routes = (
        _by_energy(first, x, imag_bound, ((inverse.real - r * r / degree, -inverse.imag) for inverse, r in inverses)),
        _past_all_plasmons(first, layers),
        _in_plasma(first, *layers[0]) if len(layers) == 1 else _NO_CLEARANCE,
    )
    electric = [clearance.lower() for clearance in routes if clearance > 0]
    if not (electric and magnetic > 0):
        return None
    largest = imag_bound * (1 / (2 * first + 1 - 2 * x) + 1 / min(max(electric), magnetic.lower()))
    growth = (2 * first + 1) / x - 1  # at most |xi_{n+1} / xi_n|
    return Tail(first, largest.upper(), (1 / (growth * growth)).upper())


def _by_energy(n: int, x: arb, imag_bound: arb, conditions: Iterable[tuple[arb, arb]]) -> arb:
    """Re((1 + it) y) >= 0 if a t gives a + t b >= 0 for the (a, b) of every layer, as loss does far below |m x|."""
    conditions = list(conditions)
    needed = [(a.abs_upper() / b.abs_lower() * (2 if b > 0 else -2)).mid() for a, b in conditions if not a >= 0]
    t = max(needed, key=abs, default=arb(0))
    if not all(a + t * b >= 0 for a, b in conditions):
        return _NO_CLEARANCE
    return (n - x + t.min(arb(0)) * imag_bound) / (1 + t * t).sqrt()


def _past_all_plasmons(n: int, layers: list[tuple[acb, arb]]) -> arb:
    """For a_n, once n has passed |m x| and the plasmon of each interface, and neighbouring interfaces decouple.

    At the order k >= n, w = T / (2k + 1 - T) is at most `entering * k / n` in modulus where it enters a layer, and at
    most `leaving * (n / k)^2` where it leaves it.
    """
    entering, inner, slope = arb(0), None, 1 + arb(1) / n
    for (eps, x), beyond in zip(layers, [*(eps for eps, _ in layers[1:]), acb(1)], strict=True):
        source = abs(eps) * x * x / (4 * n * n)
        rate = 1 - source * (2 + entering.max(arb(1)))
        damping = arb(3) if inner is None else 2 * n * rate * (x / inner).log()
        if not (rate > source and damping >= 3):
            return _NO_CLEARANCE
        leaving, contrast = source / rate + entering * (-damping).exp(), beyond / eps
        here = abs(n + (n + 1) * contrast)  # convex in n: once it rises it never falls again
        distance = here / n - leaving * abs(1 - contrast)
        if not (distance > 0 and (contrast.real > 0 or abs(n + 1 + (n + 2) * contrast) >= here)):
            return _NO_CLEARANCE
        entering, inner = ((slope * abs(1 - contrast) + leaving * (slope + abs(contrast))) / distance).upper(), x
    return n * distance / (1 + leaving) - x * x / (2 * n - 1 - x)


def _in_plasma(n: int, eps: acb, x: arb) -> arb:
    """For a_n of a homogeneous sphere with real eps < 0, where the ratio of psi_n lies between -|m x| and 0."""
    if not (eps.imag.is_zero() and eps.real < 0):
        return _NO_CLEARANCE
    if eps.real >= -1:
        return arb(1)  # y + n <= -1, and Re U_n > 0
    z = abs(eps).sqrt() * x
    return n - (n + 1 + z) / abs(eps) - x * x / (2 * n - 1 - x)
