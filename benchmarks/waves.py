"""Vector spherical-wave analysis on an equiangular grid, beside spherepy and ducc0, on one thread.

spherepy builds only with `pip install numpy setuptools wheel six`, then `pip install --no-build-isolation spherepy`.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import resource
import sys
from importlib.util import find_spec
from math import log

import numpy as np
from timing import least_times, median_times

from emproof.numerics.waves import Grid, Samples, expand
from emproof.numerics.waves.coefficients import existing
from emproof.numerics.waves.grid import _gauss
from emproof.numerics.waves.transform import analyse, synthesise


def emproof_analysis(grid, field):
    _gauss.cache_clear()  # nothing is carried over from an earlier call
    return lambda: analyse(grid, field)


def random_field(degree, seed=0):
    """The smallest grid that all three programs accept, random coefficients, and their field."""
    grid = Grid("equiangular", degree + 2, 2 * degree + 2)
    parts = np.random.default_rng([degree, seed]).normal(size=(2, degree + 1, 2 * degree + 1, 2))
    coefficients = parts @ [1, 1j] * existing(degree, degree)
    return grid, coefficients, synthesise(grid, coefficients)


def spherepy_analysis(grid, field):
    import spherepy

    pattern = spherepy.TransversePatternUniform(field[0], field[1])
    return lambda: spherepy.vspht(pattern, grid.degree, grid.degree)


def ducc0_analysis(grid, field):
    from ducc0.sht import analysis_2d

    maps = [np.ascontiguousarray(part) for part in (field.real, field.imag)]  # ducc0 transforms real fields
    return lambda: [analysis_2d(map=part, spin=1, lmax=grid.degree, geometry="CC", nthreads=1) for part in maps]


def measure(degree, repeats):
    grid, coefficients, field = random_field(degree)
    peers = {"spherepy": spherepy_analysis, "ducc0": ducc0_analysis} if degree == 100 else {"ducc0": ducc0_analysis}
    runs = {name: prepare for name, prepare in peers.items() if find_spec(name)}
    fields = (random_field(degree, seed)[2] for seed in range(1, repeats + 1))
    # Each program gets a new field in its own layout, outside the clock.
    prepared = ([prepare(grid, each) for prepare in (emproof_analysis, *runs.values())] for each in fields)
    ours, *others = median_times(prepared, *(lambda calls, k=k: calls[k]() for k in range(1 + len(runs))))
    error = abs(analyse(grid, field) - coefficients).max() / abs(coefficients).max()
    print(f"degree {degree}: emproof {1e3 * ours:.1f} ms, round-trip error {error:.1e}")
    for name, theirs in zip(runs, others, strict=True):
        target = "target: at least 2" if name == "spherepy" else "the limit"
        print(f"  {name} {1e3 * theirs:.1f} ms; emproof is {theirs / ours:.2f} times as fast ({target})")
    for name in peers.keys() - runs.keys():
        print(f"  {name} is absent")
    return ours


def main():
    seconds = {degree: measure(degree, repeats) for degree, repeats in ((100, 30), (250, 5), (500, 3))}
    for low, high in ((100, 250), (250, 500)):
        exponent = log(seconds[high] / seconds[low]) / log(high / low)
        print(f"from degree {low} to {high}, time grows as the power {exponent:.2f} (target: at most 3)")
    grid, _, field = random_field(500)
    samples = Samples(grid, field, field[::-1] / 377)
    (whole,) = least_times(lambda: expand(samples, 25e9, 1, reject_outside=True), repeats=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"expand at degree 500, with E, H and rejection: {whole:.1f} s")
    print(f"peak memory of this whole run: {peak / 1e9:.2f} GB (target: at most 2)")


if __name__ == "__main__":
    main()
