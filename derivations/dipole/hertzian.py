"""The Hertzian dipole of unit moment, by two curls of its vector potential."""

from functools import cache

import sympy as sp

from emproof.derivations.dipole.field import BETA, Z0
from emproof.derivations.dipole.radiation import r, theta
from emproof.derivations.steps import Derivation, Step


def _azimuthal_curl(radial: sp.Expr, polar: sp.Expr) -> sp.Expr:
    return (sp.Derivative(r * polar, r) - sp.Derivative(radial, theta)) / r


@cache
def hertzian_field() -> Derivation:
    potential = sp.exp(-sp.I * BETA * r) / (4 * sp.pi * r)
    h, e_r, e_theta = sp.symbols("H_phi E_r E_theta")
    scale = Z0 / (sp.I * BETA * r)
    curls = {
        "H_phi": _azimuthal_curl(potential * sp.cos(theta), -potential * sp.sin(theta)),
        "E_r": scale * sp.Derivative(sp.sin(theta) * h, theta) / sp.sin(theta),
        "E_theta": -scale * sp.Derivative(r * h, r),
    }
    magnetic = sp.factor(curls["H_phi"].doit())
    steps = (
        Step("H is the curl of the vector potential, which points along z", curls["H_phi"], h),
        Step("Ampère's law, along r", curls["E_r"], e_r),
        Step("Ampère's law, along theta", curls["E_theta"], e_theta),
        Step("Faraday's law holds too", _azimuthal_curl(e_r, e_theta), -sp.I * BETA * Z0 * h),
    )
    return Derivation(
        "The Hertzian dipole",
        ("r, Z0: positive", "theta: (0, pi)"),
        {name: sp.factor(curl.xreplace({h: magnetic}).doit()) for name, curl in curls.items()},
        steps,
        rests_on=("the retarded vector potential of a current",),
    )
