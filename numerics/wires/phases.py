"""Sines and cosines of many phases, on which the matrix and the far field spend most of their time.

On most processors numpy takes those of doubles one by one. A rational function needs only its vectorised arithmetic.
"""

from math import comb, perm, pi

import numpy as np

from emproof.numerics.arrays import Complexes, Reals

# Padé's approximant of exp(jx) is (Q + jP)/(Q - jP). At this degree it is right to 2e-17 for |x| <= π.
_DEGREE = 11
_TERMS = [(-1) ** (k // 2) * comb(_DEGREE, k) / perm(2 * _DEGREE, k) * (2 * pi) ** k for k in range(_DEGREE + 1)]


def _horner(coefficients: list[float], x: Reals, out: Reals) -> Reals:
    np.multiply(x, coefficients[-1], out=out)
    for coefficient in coefficients[-2:0:-1]:
        out += coefficient
        out *= x
    out += coefficients[0]
    return out


def sine_and_versine(turns: Reals) -> Reals:
    """sin x and 1 - cos x along a new first axis, for x = 2π `turns`. Both keep their digits when x is small."""
    rest = np.rint(turns)
    np.subtract(turns, rest, out=rest)
    square, both = rest * rest, np.empty((2, *turns.shape))
    q, p = _horner(_TERMS[0::2], square, both[0]), _horner(_TERMS[1::2], square, both[1])
    p *= rest
    size = np.multiply(p, p, out=square)
    size += np.multiply(q, q, out=rest)
    scale = np.divide(p, size, out=size)
    scale *= 2
    both *= scale
    return both


def delay(radians: Reals) -> Complexes:
    """exp(-jx)."""
    sines, versines = sine_and_versine(radians / (2 * pi))
    waves = np.empty(radians.shape, complex)
    np.subtract(1, versines, out=waves.real)
    np.negative(sines, out=waves.imag)
    return waves
