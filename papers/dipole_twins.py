"""The double-precision route to each quantity that the dipole's derivations name."""

from functools import partial

import numpy as np

from emproof.numerics import dipole
from emproof.verify.claims import Twin

_PLACE = ("l", "rho", "z")


def _component(index: int, l: float, rho: float, z: float, scale: float = 1.0) -> complex:
    return scale * dipole.field(l, rho, z)[index]


def _pattern(l: float, cosine: float) -> float:
    return float(dipole.pattern(l, np.array([cosine]))[0])


def _hertzian(index: int, r: float, theta: float, scale: float = 1.0) -> complex:
    return scale * dipole.hertzian(r, theta)[index]


LINE_CURRENT = (
    Twin("E_rho", (*_PLACE, "Z0"), partial(_component, 0)),
    Twin("E_z", (*_PLACE, "Z0"), partial(_component, 1)),
    Twin("H_phi", _PLACE, partial(_component, 2)),
    Twin("F", ("l", "cos(theta)"), _pattern),
    Twin("G", ("l",), dipole.gain),
    Twin("R_s", ("l", "Z0"), dipole.radiation_resistance),
)
HERTZIAN = (
    Twin("E_r", ("r", "theta", "Z0"), partial(_hertzian, 0)),
    Twin("E_theta", ("r", "theta", "Z0"), partial(_hertzian, 1)),
    Twin("H_phi", ("r", "theta"), partial(_hertzian, 2)),
)
