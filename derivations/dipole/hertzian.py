"""The Hertzian dipole of unit moment, by two curls of its vector potential."""

from functools import cache

import sympy as sp

from emproof.derivations.dipole.field import POTENTIAL, WAVE_NUMBER, Z0, H_phi, beta
from emproof.derivations.dipole.radiation import r, theta
from emproof.derivations.steps import Derivation, Step, premise, result


def _azimuthal_curl(radial: sp.Expr, polar: sp.Expr) -> sp.Expr:
    return (sp.Derivative(r * polar, r) - sp.Derivative(radial, theta)) / r


@cache
def hertzian_field() -> Derivation:
    a_z, e_r, e_theta = sp.symbols("A_z E_r E_theta")
    potential, scale = sp.exp(-sp.I * beta * r) / (4 * sp.pi * r), Z0 / (sp.I * beta * r)
    curl = _azimuthal_curl(a_z * sp.cos(theta), -a_z * sp.sin(theta))
    magnetic = sp.factor(curl.xreplace({a_z: potential}).doit())
    ampere = {
        e_r: scale * sp.Derivative(sp.sin(theta) * H_phi, theta) / sp.sin(theta),
        e_theta: -scale * sp.Derivative(r * H_phi, r),
    }
    steps = (
        WAVE_NUMBER,
        premise("A current element of unit moment has a retarded vector potential along $z$", {"A_z": potential}),
        result("The magnetic field is its curl", {"H_phi": magnetic}, Step("Around the axis", H_phi, curl)),
        result(
            "Ampère's law gives the electric field",
            {str(name): sp.factor(law.xreplace({H_phi: magnetic}).doit()) for name, law in ampere.items()},
            Step("Along the radius", e_r, ampere[e_r]),
            Step("Along the meridian", e_theta, ampere[e_theta]),
        ),
        Step("Faraday's law holds too", _azimuthal_curl(e_r, e_theta), -sp.I * beta * Z0 * H_phi),
    )
    return Derivation("The Hertzian dipole", ("r, Z0: positive", "theta: (0, pi)"), steps=steps, rests_on=(POTENTIAL,))
