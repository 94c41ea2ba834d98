"""The functions of the statement language in double precision, by name."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from emproof.numerics import dipole, sphere

__all__: list[str] = []

Function = Callable[..., Any]


def _jn(order: float, x: complex) -> Any:
    return _yn(-order - 1, x) * (-1) ** int(order) if order < 0 else special.spherical_jn(int(order), x)


def _yn(order: float, x: complex) -> Any:
    return -_jn(-order - 1, x) * (-1) ** int(order) if order < 0 else special.spherical_yn(int(order), x)


def _cin(x: float) -> Any:
    return np.euler_gamma + np.log(abs(x)) - special.sici(abs(x))[1] if x else 0.0


def _of_sphere(function: Function, wave: str, order: float, eps: complex, x: complex) -> Any:
    return function(int(order), eps, x, wave)


FUNCTIONS: dict[str, Function] = {
    "pi": lambda: math.pi,
    "I": lambda: 1j,
    "EulerGamma": lambda: np.euler_gamma,
    "add": lambda *terms: sum(terms),
    "mul": lambda *factors: math.prod(factors),
    "neg": lambda z: -z,
    "div": lambda top, bottom: top / bottom,
    "pow": pow,
    **{name: getattr(np, name) for name in "sin cos tan sinh cosh tanh exp sign floor conjugate abs".split()},
    **{name: getattr(np.emath, name) for name in ("sqrt", "log")},
    "cot": lambda z: 1 / np.tan(z),
    "sinc": lambda z: np.sinc(z / np.pi),
    "asin": np.emath.arcsin,
    "acos": np.emath.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "re": np.real,
    "im": np.imag,
    "arg": np.angle,
    "gamma": special.gamma,
    "factorial": lambda z: special.gamma(z + 1),
    "Si": lambda x: special.sici(x)[0],
    "Ci": lambda x: special.sici(x)[1],
    "Cin": _cin,
    "besselj": special.jv,
    "bessely": special.yv,
    "jn": _jn,
    "yn": _yn,
    "hn1": lambda order, x: _jn(order, x) + 1j * _yn(order, x),
    "hn2": lambda order, x: _jn(order, x) - 1j * _yn(order, x),
    "legendre": special.eval_legendre,
    "assoc_legendre": lambda degree, order, x: special.lpmv(order, degree, x),
}

# Each by another route than the closed form that the statement language gives it.
PHYSICS: dict[str, Function] = {
    "near_field_e": dipole.near_field_e,
    "near_field_h": dipole.near_field_h,
    "dipole_gain": dipole.gain,
    "radiation_resistance": dipole.radiation_resistance,
    "feed_resistance": dipole.feed_resistance,
    "sphere_reflection_e": partial(_of_sphere, sphere.reflection, "E"),
    "sphere_reflection_h": partial(_of_sphere, sphere.reflection, "H"),
    "sphere_det_e": partial(_of_sphere, sphere.determinant, "E"),
    "sphere_det_h": partial(_of_sphere, sphere.determinant, "H"),
}
