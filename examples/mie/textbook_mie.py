"""A small Mie code that stands in for yours. As a script, it prints the table in spheres.csv."""

import numpy as np
from scipy.special import spherical_jn, spherical_yn

SPHERES = [
    (1.5 + 0.01j, 1.0),
    (1.5 + 0.01j, 10.0),
    (1.33, 30.0),
    (0.2 + 3.5j, 2.0),  # gold
    (1.5, 4.493409457909064),  # a zero of psi_1
    (1.5, 51.32048724276662),  # b_70 resonates, but the series below ends at the order 68
]


def _riccati(function, n, z):
    return z * function(n, z), function(n, z) + z * function(n, z, derivative=True)


def qext(m: complex, x: float) -> float:
    """The extinction efficiency, summed as far as Wiscombe's rule says."""
    n = np.arange(1, int(x + 4.05 * x ** (1 / 3) + 2) + 1)
    inside, d_inside = _riccati(spherical_jn, n, m * x)
    psi, d_psi = _riccati(spherical_jn, n, x)
    y, d_y = _riccati(spherical_yn, n, x)
    xi, d_xi = psi + 1j * y, d_psi + 1j * d_y
    a = (m * inside * d_psi - psi * d_inside) / (m * inside * d_xi - xi * d_inside)
    b = (inside * d_psi - m * psi * d_inside) / (inside * d_xi - m * xi * d_inside)
    return float(2 / x**2 * np.sum((2 * n + 1) * (a + b).real))


if __name__ == "__main__":
    print("m,x,qext")
    for m, x in SPHERES:
        print(f"{m:g},{x!r},{qext(m, x):.7f}")
