"""The three waves in a form that does not cancel, on coordinates in which every height is a finite point.

A point is p = ρ/l and the angle θ of the confocal hyperboloid through it: θ = π/2 is the feed plane, and θ = 0 is
z = ∞. The strength F is ρ|E|/K or ρ Z0 |H|/K, with K = Z0 I/(4π). docs/nearfield-proofs.md derives all this.
"""

from operator import methodcaller
from types import SimpleNamespace
from typing import Any, Literal

from flint import arb

from emproof.verify.nearfield.duals import Dual

Field = Literal["E", "H"]

_BY_METHOD = {name: methodcaller(name) for name in ("sqrt", "sin", "cos")}
ON_BALLS = SimpleNamespace(square=lambda x: x * x, reciprocal=lambda x: 1 / x, arctan=arb.atan, **_BY_METHOD)
ON_DUALS = SimpleNamespace(square=Dual.square, reciprocal=Dual.reciprocal, arctan=Dual.arctan, **_BY_METHOD)


def strength_squared(field: Field, kappa: Any, b: Any, one_minus_b: Any, p: Any, theta: Any, on: Any) -> Any:
    """F² for p > 0, where kappa = βl, b = cos κ and one_minus_b = 1 - b.

    `on` holds the functions for the type of `p` and `theta`: ON_BALLS, ON_DUALS or numpy.
    """
    sigma, v = on.sin(theta), on.cos(theta)
    sigma2, p2, sigma_v = on.square(sigma), on.square(p), sigma * v
    sigma_s = on.sqrt(p2 + on.square(sigma_v))
    u_minus_s = sigma2 * sigma / (on.sqrt(p2 + sigma2) + sigma_s)
    phase, along = u_minus_s * kappa, v * kappa
    versine = on.square(on.sin(u_minus_s * (kappa / 2))) * (2 * b)  # b (1 - cos φ)
    real = versine - on.square(on.sin(v * (kappa / 2))) * 2 + one_minus_b
    imaginary = on.sin(phase) * b
    if field == "H":
        return (on.square(real) + on.square(imaginary)) * 4
    minus_b_cos = versine - b
    excess = u_minus_s * sigma / sigma_s  # u/s - 1
    v_over_s = on.sin(on.arctan(sigma_v / p))  # as a quotient, its ball would be far too wide next to the wire
    across = on.square(real + excess * minus_b_cos) + on.square(imaginary * (excess + 1))
    radial = on.square(on.sin(along) + v_over_s * imaginary) + on.square(v_over_s * minus_b_cos)
    w = on.reciprocal(on.square(sigma2 / p) + 1)
    return (across * w - radial * (w - 1)) * 4


def strength_bound(field: Field, kappa: arb, p: arb) -> arb:
    """An upper bound of F at every height, at `p` and beyond."""
    short = kappa * kappa + (kappa / p if field == "H" else 3 * (kappa + 1 / p) / p)
    return short.min(2 + 2 * abs(kappa.cos()))


def height(p: arb, theta: arb) -> arb:
    """z/l."""
    sigma, v = theta.sin_cos()
    return v * (p * p + sigma * sigma).sqrt() / sigma
