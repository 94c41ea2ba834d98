"""The experiments that a claim file may name. Each is loaded when it runs, since most need scipy."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from emproof.verify.claims.records import Experiments

# The claimed number of zeros of the sphere's determinant for n = 1, 2, 3, by permittivity and wave.
_ROOT_COUNTS = {(5, "E"): (6, 5, 6), (5, "H"): (5, 6, 5), (10, "E"): (8, 8, 8), (10, "H"): (8, 8, 8)}
ROOT_BOX = ("0.2", "8", "-0.5", "3")
_SPHERES = {
    f"roots.eps{eps}-{wave.lower()}{order}": (count, eps, order, wave)
    for (eps, wave), counts in _ROOT_COUNTS.items()
    for order, count in enumerate(counts, 1)
}
_EVIDENCE = {
    "hess": "side_lobes nulls_fill phase_along_circle shortening",
    "kuzikova": "resonance far_oscillation inside_reactance low_frequency_pattern low_frequency_reactive inductance "
    "few_harmonics",
    "zhao": "series",
}
_RESIDUALS = (
    "power orthogonality lossless_theorem lossy_theorem from_current across_shell dark_origin sheets interferer "
    "scatterer"
)
_LOOP_CASES = ("far", "inside", "low")


def _member(module: str, name: str) -> Any:
    return getattr(import_module(f"emproof.papers.{module}"), name)


def _run(module: str, name: str, *operands: object) -> Any:
    return _member(module, name)(*operands)


def _residual(name: str) -> Any:
    return _run("zhao.experiments", "cross_check", _member("zhao.experiments", name))


_COMPUTATIONS: dict[str, Callable[[], Any]] = {
    **{
        f"{paper}.{name}": partial(_run, f"{paper}.experiments", name)
        for paper, names in _EVIDENCE.items()
        for name in names.split()
    },
    **{name: partial(_run, "foundations.roots", "count_is", *sphere) for name, sphere in _SPHERES.items()},
}
_CROSS_CHECKS: dict[str, Callable[[], Any]] = {
    **{f"zhao.{name}": partial(_residual, name) for name in _RESIDUALS.split()},
    **{f"kuzikova.{case}": partial(_run, "kuzikova.experiments", "compare_routes", case) for case in _LOOP_CASES},
    **{name: partial(_run, "foundations.roots", "in_doubles", *sphere[1:]) for name, sphere in _SPHERES.items()},
}
_SENTENCES = {
    name: rf"For $\varepsilon = {eps}$ and $n = {order}$, $\Delta_{wave}$ has {count} zeros in "
    + r"${} < \operatorname{{Re}} x < {}$, ${} < \operatorname{{Im}} x < {}$.".format(*ROOT_BOX)
    for name, (count, eps, order, wave) in _SPHERES.items()
}
EXPERIMENTS = Experiments(_COMPUTATIONS, _CROSS_CHECKS, _SENTENCES)
