"""Cylinder and spherical Bessel functions of real order, and the Airy functions."""

from typing import Any

import numpy as np
from scipy import special

from emproof.numerics.functions.record import (
    Array,
    Compute,
    as_complex,
    complex_if_negative,
    continued,
    is_real,
    is_whole,
    real_or_nan,
)


def _of_real_order(function: Compute) -> Compute:
    return lambda order, z: function(real_or_nan(order), z)


def _spherical(cylinder: Compute, mirrored: Compute, sign: int) -> Compute:
    """A whole order has no cut: f_n(z) = sign (-1)^n g_n(-z), which also stays real on the negative axis."""

    def compute(order: Array, z: Array) -> Any:
        left = is_whole(order) & (np.real(z) < 0)
        right = complex_if_negative(np.where(left, -z, z))
        value = cylinder(order + 0.5, right)
        if left.any():
            value = np.where(left, sign * (1 - 2 * (order % 2)) * mirrored(order + 0.5, right), value)
        return np.sqrt(np.pi / 2) / np.sqrt(right) * value

    return _of_real_order(compute)


def jn(order: Array, z: Array) -> Any:
    at_origin = np.where(np.real(order) > 0, 0, np.where(order == 0, 1, np.nan))
    return np.where(z == 0, at_origin, _spherical(special.jv, special.jv, 1)(order, z))


hn1 = _spherical(special.hankel1, special.hankel2, 1)

BESSEL: dict[str, Compute] = {
    "besselj": _of_real_order(continued(special.jv)),
    "bessely": _of_real_order(continued(special.yv)),
    "besseli": _of_real_order(continued(special.iv)),
    "besselk": _of_real_order(continued(special.kv)),
    "hankel1": _of_real_order(lambda order, z: special.hankel1(order, as_complex(z))),
    "hankel2": _of_real_order(lambda order, z: special.hankel2(order, as_complex(z))),
    "jn": jn,
    "yn": _spherical(special.yv, special.yv, -1),
    "hn1": hn1,
    "hn2": _spherical(special.hankel2, special.hankel1, 1),
    "riccati_psi": lambda order, z: z * jn(order, z),
    "riccati_xi": lambda order, z: z * hn1(order, z),
    **{
        name: lambda z, index=index: special.airy(z if is_real(z) else as_complex(z))[index]
        for index, name in enumerate(("airyai", "airyaiprime", "airybi", "airybiprime"))
    },
}
