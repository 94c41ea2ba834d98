"""The double-precision route to each quantity that the dipole's derivations name."""

from functools import partial

import numpy as np

from emproof.numerics import dipole
from emproof.numerics.functions.physics import BY_QUADRATURE, of_wire
from emproof.numerics.routes import Method, Route

_PLACE = ("l", "rho", "z")
_METHOD = Method(BY_QUADRATURE)
_SHORT_WIRE = Method("the field of a short wire, by quadrature of its current and extrapolation", 1e-11, 1e-13)


def _component(index: int, l: float, rho: float, z: float, scale: float = 1.0) -> complex:
    return scale * dipole.field(l, rho, z)[index] if rho > dipole.NEAREST else np.nan


def _pattern(l: float, cosine: float) -> float:
    return float(dipole.pattern(l, np.array([cosine]))[0])


def _hertzian(index: int, r: float, theta: float, scale: float = 1.0) -> complex:
    return scale * dipole.hertzian(r, theta)[index]


LINE_CURRENT = (
    Route("E_rho", (*_PLACE, "Z0"), of_wire(partial(_component, 0)), _METHOD),
    Route("E_z", (*_PLACE, "Z0"), of_wire(partial(_component, 1)), _METHOD),
    Route("H_phi", _PLACE, of_wire(partial(_component, 2)), _METHOD),
)
FAR_FIELD = (Route("F", ("l", "cos(theta)"), of_wire(_pattern), _METHOD),)
POWER = (
    Route("G", ("l",), of_wire(dipole.gain), _METHOD),
    Route("R_s", ("l", "Z0"), of_wire(dipole.radiation_resistance), _METHOD),
)
HERTZIAN = (
    Route("E_r", ("r", "theta", "Z0"), partial(_hertzian, 0), _SHORT_WIRE),
    Route("E_theta", ("r", "theta", "Z0"), partial(_hertzian, 1), _SHORT_WIRE),
    Route("H_phi", ("r", "theta"), partial(_hertzian, 2), _SHORT_WIRE),
)
