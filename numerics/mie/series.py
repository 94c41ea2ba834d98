"""Where the Mie series end, and their sums with an estimate of the error."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

EPSILON = float(np.finfo(np.float64).eps)
_ROUNDINGS = 4  # the relative error that the estimate allows each input of a step, in units of the machine epsilon


class Order(NamedTuple):
    """a_n and b_n as two rows, with a column for each sphere."""

    pair: Array
    moduli: Array
    errors: Array  # absolute, if each step has a relative error of 1
    real_errors: Array | None = None  # those of their real parts, if these are known to be smaller


def last_order(x: Array) -> Array:
    """Well above Wiscombe's x + 4 x^(1/3): the resonances left out are far narrower than the spacing of doubles."""
    return np.asarray(np.floor(x + 11 * np.cbrt(x) + 3))


def start_order(z: Array, orders: Array) -> Array:
    """An order from which the downward recurrence has forgotten its start by the time it reaches `orders`."""
    size = abs(z)
    past_turning_point = np.maximum(orders, size + 9 * np.cbrt(size)) + 8
    # With loss or gain, the error also shrinks below |z|: by about exp(-(start^2 - orders^2) |Im z| / |z|^2).
    damped = np.sqrt(orders**2 + 64 * size**2 / np.maximum(abs(z.imag), 1)) + 8
    return np.asarray(np.ceil(np.where(damped < size, damped, past_turning_point)))


def sum_series(orders: Iterable[Order], x: Array, lossless: Array) -> tuple[Array, Array]:
    """Qext, Qsca, Qback and g as four rows, and their relative errors. An order may leave out the first spheres."""
    scattering, squared_errors, real_error = np.zeros((3, x.size))
    extinctions, back = np.zeros((2, x.size)), np.zeros(x.size, complex)
    last, products = np.zeros((2, 2, x.size), complex)
    for n, (pair, moduli, term_errors, real_errors) in enumerate(orders, 1):
        rest, weight = slice(-pair.shape[1], None), 2 * n + 1
        scattering[rest] += weight * (moduli[0] ** 2 + moduli[1] ** 2)
        terms, last = last[:, rest], pair.conj()
        terms *= n - 1 / n
        terms[0] += weight / (n * n + n) * last[1]
        terms *= pair
        products[:, rest] += terms
        pair *= weight
        extinctions[:, rest] += pair.real
        back[rest] += pair[n % 2] - pair[1 - n % 2]
        error = weight * (term_errors[0] + term_errors[1])
        squared_errors[rest] += error * error
        real_error[rest] += error if real_errors is None else weight * (real_errors[0] + real_errors[1])
        if n == 1:  # a_1 dwarfs the rest in a small sphere, but g holds it only in products with them
            dipole, dipole_error = moduli[0], weight * term_errors[0]
            largest, other_error = moduli[1].copy(), weight * term_errors[1]
        else:
            other_error[rest] += error
            np.maximum(largest[rest], np.maximum(moduli[0], moduli[1]), out=largest[rest])

    extinction, asymmetry = extinctions.sum(axis=0), products.real.sum(axis=0)
    peak = np.maximum(dipole, largest)
    scattering_error = 2 * peak * (other_error + dipole_error) / scattering
    asymmetry_error = 2 * (peak * other_error + largest * dipole_error) / abs(asymmetry) + scattering_error
    back_error = 2 * np.sqrt(squared_errors) / abs(back)  # in this alternating sum the errors add as noise does
    # Without loss Qsca is Qext, and keeps its digits however small x is.
    extinction_error = np.where(lossless, scattering_error, real_error / abs(extinction))
    extinction = np.where(lossless, scattering, extinction)
    values = (2 * extinction / x**2, 2 * scattering / x**2, (abs(back) / x) ** 2, 2 * asymmetry / scattering)
    errors = (extinction_error, scattering_error, back_error, asymmetry_error)
    return np.stack(values), EPSILON * (_ROUNDINGS * np.stack(errors) + 1)
