"""The near-field factors of a dipole of any length."""

from functools import cache

import sympy as sp

from emproof.derivations.dipole.field import OFF_THE_AXIS, Z0, E_rho, E_z, H_phi, rho
from emproof.derivations.dipole.radiation import H_p, f, far_field
from emproof.derivations.steps import Derivation, Step, let, result


@cache
def near_field_factors() -> Derivation:
    total, far = sp.symbols("E_tot E_0")
    steps = (
        let(
            "The two components of the electric field add in power. We also write the total as a function of the point",
            {"E_tot": sp.sqrt(sp.Abs(E_z) ** 2 + sp.Abs(E_rho) ** 2), "E_p(rho, z)": total},
        ),
        result(
            r"Far out in the feed plane both fields fall as $E_0/\rho$",
            {"E_0": Z0 * f(0) / (2 * sp.pi)},
            Step("The electric field", sp.Limit(rho * sp.Function("E_p")(rho, 0), rho, sp.oo), far),
            Step("The magnetic field", sp.Limit(rho * Z0 * sp.Abs(H_p(rho, 0)), rho, sp.oo), far),
        ),
        let(
            "The near-field factors compare each field with that law",
            {"N_E": rho * total / far, "N_H": rho * Z0 * sp.Abs(H_phi) / far},
        ),
        let("The near-field impedance is the ratio of the two strengths", {"Z_nf": total / sp.Abs(H_phi)}),
    )
    return Derivation("The near-field factors", OFF_THE_AXIS, steps=steps, builds_on=(far_field,))
