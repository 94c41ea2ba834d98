"""A certified sphere beside plain mpmath, and sweeps beside miepython and scattnlay, all on new inputs."""

import os
from collections.abc import Callable
from functools import partial

import mpmath
import numpy as np
from flint import arb
from timing import median_times

from emproof.numerics.mie import efficiencies, layered_efficiencies
from emproof.verify import enclose

DIGITS = 30
ORDERS = 151  # as many as that takes at x = 100
SWEPT = 10_000
RANDOM = np.random.default_rng(0)


def mpmath_qext(sphere: tuple[str, str]) -> mpmath.mpf:
    """The textbook formula, with each Bessel function computed once."""
    with mpmath.workdps(DIGITS):
        m, x = mpmath.mpc(sphere[0], "0.01"), mpmath.mpf(sphere[1])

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


def certified_qext(sphere: tuple[str, str]) -> arb:
    return enclose("mie_qext({}+0.01*I, {})".format(*sphere), digits=DIGITS, timeout=None).real


def certified_sphere() -> None:
    first, *spheres = ((f"{RANDOM.uniform(1.49, 1.51):.6f}", f"{RANDOM.uniform(99, 101):.6f}") for _ in range(16))
    assert abs(certified_qext(first) - arb(mpmath.nstr(mpmath_qext(first), DIGITS))) < 1e-14
    ours, theirs = median_times(spheres, certified_qext, mpmath_qext)
    print(f"Qext of {len(spheres)} spheres near m = 1.5+0.01j, x = 100, {DIGITS} digits")
    print(f"  emproof, certified {ours * 1e3:.1f} ms; mpmath {theirs * 1e3:.0f} ms")
    print(f"  {theirs / ours:.0f} times as fast (target: at least 60)")


def sweeps(count: int) -> list[np.ndarray]:
    return [np.sort(RANDOM.uniform(0.1, 100, SWEPT)) for _ in range(count)]


def sweep() -> None:
    m, (first, *sizes) = 1.5 + 0.01j, sweeps(16)
    print(f"Four efficiencies of {SWEPT} spheres, m = 1.5+0.01j, x from 0.1 to 100")
    os.environ["MIEPYTHON_USE_JIT"] = "1"
    try:
        import miepython
    except ImportError:
        print(f"  emproof {median_times(sizes, partial(efficiencies, m))[0] * 1e3:.0f} ms; miepython is absent")
        return
    result, peer = efficiencies(m, first), partial(miepython.efficiencies_mx, m.conjugate())
    np.testing.assert_allclose(peer(first)[0], result.qext, rtol=1e-8)
    ours, theirs = median_times(sizes, partial(efficiencies, m), peer)
    print(
        f"  emproof {ours * 1e3:.0f} ms ({result.doubtful.sum()} in doubt); miepython, JIT warm, {theirs * 1e3:.0f} ms"
    )
    print(f"  {ours / theirs:.2f} times its time (target: at most 1.5)")


def layered_sweep() -> None:
    m, (first, *sizes) = np.array([1.5, 1.33 + 0.01j]), (np.outer(x, [0.7, 1]) for x in sweeps(6))
    print(f"Four efficiencies of {SWEPT} coated spheres, m = 1.5 inside 1.33+0.01j, x from 0.1 to 100")
    try:
        from scattnlay import scattnlay
    except ImportError:
        print(f"  emproof {median_times(sizes, partial(layered_efficiencies, m))[0] * 1e3:.0f} ms; scattnlay is absent")
        return
    result, peer = layered_efficiencies(m, first), partial(scattnlay, m=m)
    np.testing.assert_allclose(peer(first)[1], result.qext, rtol=1e-3)
    ours, theirs = median_times(sizes, partial(layered_efficiencies, m), peer)
    print(f"  emproof {ours * 1e3:.0f} ms ({result.doubtful.sum()} in doubt); scattnlay {theirs * 1e3:.0f} ms")
    print(f"  {ours / theirs:.2f} times its time")


if __name__ == "__main__":
    certified_sphere()
    sweep()
    layered_sweep()
