"""Where a wire points in spherical coordinates, and how near a sphere comes to a circular loop."""

from functools import cache

import sympy as sp

from emproof.derivations.steps import Derivation, Step
from emproof.derivations.vectors import CARTESIAN, phi, r, theta, vector


@cache
def local_frame() -> Derivation:
    position = r * sp.Matrix([sp.sin(theta) * sp.cos(phi), sp.sin(theta) * sp.sin(phi), sp.cos(theta)])
    eastward, tangent = position.diff(phi) / (r * sp.sin(theta)), vector("t", CARTESIAN)
    step = Step("The direction in which phi grows has the length 1", sp.Function("along_phi")(*eastward), sp.S.One)
    results = {"along_phi(t_x, t_y, t_z)": tangent.dot(eastward)}
    return Derivation("The azimuthal part of a vector t", ("phi: real",), results, (step,))


@cache
def loop_clearance() -> Derivation:
    """The loop has the radius r, and the sphere's centre lies in its plane, at the distance R from its own."""
    distance, squared = sp.Symbol("R"), sp.Function("distance_squared")
    offset = sp.Matrix([r * sp.cos(phi) - distance, r * sp.sin(phi)])
    return Derivation(
        "From the sphere's centre to the loop",
        ("r: positive", "R: nonnegative", "phi: real"),
        {"distance_squared(phi)": offset.dot(offset), "nearest": sp.sqrt(squared(0))},
        (Step("No point of the loop is nearer than that at phi = 0", squared(phi), squared(0), ">="),),
    )
