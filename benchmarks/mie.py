"""A certified sphere beside plain mpmath, and a sweep beside miepython (extra `bench`)."""

import os
from collections.abc import Callable

import mpmath
import numpy as np
from flint import arb
from timing import least_times

from emproof.numerics.mie import efficiencies
from emproof.verify import enclose

DIGITS = 30
ORDERS = 151  # as many as that takes at x = 100


def mpmath_qext() -> mpmath.mpf:
    """The textbook formula, with each Bessel function computed once."""
    with mpmath.workdps(DIGITS):
        m, x = mpmath.mpc("1.5", "0.01"), mpmath.mpf(100)

        def riccati(bessel: Callable[..., mpmath.mpc], z: mpmath.mpc) -> list[mpmath.mpc]:
            return [mpmath.sqrt(mpmath.pi * z / 2) * bessel(n + 0.5, z) for n in range(ORDERS + 1)]

        inside, psi = riccati(mpmath.besselj, m * x), riccati(mpmath.besselj, x)
        xi = [regular + 1j * singular for regular, singular in zip(psi, riccati(mpmath.bessely, x), strict=True)]
        total = 0
        for n in range(1, ORDERS + 1):
            slope = inside[n - 1] / inside[n] - n / (m * x)
            for factor in (slope / m + n / x, slope * m + n / x):
                total += (2 * n + 1) * ((factor * psi[n] - psi[n - 1]) / (factor * xi[n] - xi[n - 1])).real
        return 2 * total / x**2


def certified_sphere() -> None:
    def certified() -> arb:
        return enclose("mie_qext(1.5+0.01*I, 100)", digits=DIGITS).real

    assert abs(certified() - arb(mpmath.nstr(mpmath_qext(), DIGITS))) < 1e-14
    ours, theirs = least_times(certified, mpmath_qext, repeats=7)
    print(f"Qext at m = 1.5+0.01j, x = 100, {DIGITS} digits")
    print(f"  emproof, certified {ours * 1e3:.1f} ms; mpmath {theirs * 1e3:.0f} ms")
    print(f"  {theirs / ours:.0f} times as fast (target: at least 50)")


def sweep() -> None:
    m, x = 1.5 + 0.01j, np.linspace(0.1, 100, 10_000)
    print(f"Four efficiencies of {x.size} spheres, m = 1.5+0.01j, x from 0.1 to 100")
    os.environ["MIEPYTHON_USE_JIT"] = "1"
    try:
        import miepython
    except ImportError:
        print(f"  emproof {least_times(lambda: efficiencies(m, x), repeats=15)[0] * 1e3:.0f} ms; miepython is absent")
        return
    result = efficiencies(m, x)
    np.testing.assert_allclose(miepython.efficiencies_mx(m.conjugate(), x)[0], result.qext, rtol=1e-8)
    ours, theirs = least_times(
        lambda: efficiencies(m, x), lambda: miepython.efficiencies_mx(m.conjugate(), x), repeats=15
    )
    print(
        f"  emproof {ours * 1e3:.0f} ms ({result.doubtful.sum()} in doubt); miepython, JIT warm, {theirs * 1e3:.0f} ms"
    )
    print(f"  {ours / theirs:.2f} times its time (target: at most 1.5)")


if __name__ == "__main__":
    certified_sphere()
    sweep()
