"""A sphere of concentric layers, and the ratio T that its interior gives at its surface.

For the radial function u of order n, T = n + 1 - r u' / u. In the core it is that of psi_n.
docs/mie-proofs.md has the method.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from flint import acb

from emproof.verify.functions.mie.ratios import Ball, psi_ratios, real_if_possible, running_product, xi_ratios


class Layer(NamedTuple):
    m: acb
    x: Ball  # the outer radius, as a size parameter

    @property
    def eps(self) -> Ball:
        return real_if_possible(self.m * self.m)


Sphere = Sequence[Layer]  # from the core outwards


class _Shell(NamedTuple):
    """One order of a layer that is not the core: the ratios P of psi_n and Q of xi_n at its two edges."""

    inner_p: Ball
    inner_q: Ball
    outer_p: Ball
    outer_q: Ball
    decay: Ball  # (z1 / z2) (xi_n(z2) / xi_n(z1))^2

    def outwards(self, ratio: Ball) -> Ball:
        """T at the outer edge from T at the inner one. The share of xi_n is 0 where u is psi_n."""
        share = self.decay * (ratio - self.inner_p) / ((self.inner_q - ratio) * (self.inner_q - self.inner_p))
        gap = self.outer_q - self.outer_p
        return self.outer_p + gap * share / (1 / gap + share)


def _shell(inner: Ball, layer: Layer, orders: int) -> Iterator[_Shell]:
    # Either sign of m gives a second solution. With this one it falls outwards, and its upward run is stable.
    m = -layer.m if (layer.m * layer.x).imag.mid() < 0 else layer.m
    outer, eps = layer.x, layer.eps
    below, above = (list(islice(xi_ratios(m * x), orders)) for x in (inner, outer))
    widening = outer / inner
    steps = ((low * widening / high) ** 2 for low, high in zip(below, above, strict=True))
    decays = running_product((2j * m * (outer - inner)).exp() / widening, steps)
    columns = zip(
        psi_ratios(eps * inner * inner, orders),
        below,
        psi_ratios(eps * outer * outer, orders),
        above,
        decays,
        strict=True,
    )
    for n, (inner_p, low, outer_p, high, decay) in enumerate(columns, 1):
        yield _Shell(inner_p, 2 * n + 1 - low, outer_p, 2 * n + 1 - high, decay)


def interior_ratios(sphere: Sphere, first: int, last: int) -> list[tuple[Ball, Ball]]:
    """T just outside the sphere, for a_n and for b_n, with n from `first` to `last`."""
    core = sphere[0]
    ratios = [(ratio, ratio) for ratio in psi_ratios(core.eps * core.x * core.x, last)[first - 1 :]]
    for below, layer in pairwise(sphere):
        shells = islice(_shell(below.x, layer, last), first - 1, None)
        crossed = _across(ratios, first, layer.eps / below.eps)
        ratios = [(shell.outwards(a), shell.outwards(b)) for shell, (a, b) in zip(shells, crossed, strict=True)]
    return _across(ratios, first, 1 / sphere[-1].eps)


def _across(ratios: list[tuple[Ball, Ball]], first: int, contrast: Ball) -> list[tuple[Ball, Ball]]:
    """At an interface u' / u is continuous for b_n, and u' / (eps u) for a_n."""
    return [(k - (k - electric) * contrast, magnetic) for k, (electric, magnetic) in enumerate(ratios, first + 1)]
