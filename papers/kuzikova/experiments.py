"""Kuzikova's loop and sphere by the moment method. Each finding must show on two meshes, as a check of convergence."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from math import pi

import numpy as np
from scipy.optimize import brentq

from emproof.numerics.scattering import Loop, Sphere
from emproof.numerics.scattering.coupling import TOLERANCE, Method, couple_system
from emproof.numerics.scattering.harmonics import wave_count
from emproof.numerics.vacuum import SPEED_OF_LIGHT, wavenumber
from emproof.numerics.wires import Solution
from emproof.numerics.wires.mesh import build_mesh
from emproof.numerics.wires.system import System, assemble
from emproof.papers.experiments import evidence, rises
from emproof.verify.claims import CrossCheck
from emproof.verify.verdict import Decision

_LOOP = Loop()
_MESHES = (96, 192)
_FREQUENCY = 190e6
_LOW_FREQUENCIES = (19e6, 9.5e6, 4.75e6)
_WAVELENGTH = SPEED_OF_LIGHT / _FREQUENCY
_ROUTES_TOLERANCE = 1e-9
_ROUTES = (
    "The impedance from the cascade of scattering matrices, against one solve of wire and sphere together. The two are "
    "equal but for rounding, and the tolerance leaves six digits for the condition of the wire's matrix."
)


@cache
def _system(frequency: float, segments: int) -> System:
    return assemble(build_mesh(_LOOP.antenna(segments), frequency), frequency)


@dataclass(frozen=True)
class Case:
    frequency: float
    distance: float
    eps: float
    radius: float = 0.1

    def solve(self, segments: int, order: int | None = None, method: Method = "auto") -> Solution:
        sphere = Sphere(self.radius, self.eps, (self.distance, 0.0, 0.0))
        return couple_system(_system(self.frequency, segments), sphere, TOLERANCE, order, method).solution

    def change(self, segments: int, order: int | None = None) -> complex:
        """What the sphere adds to the impedance."""
        return self.solve(segments, order).impedance - _free_impedance(self.frequency, segments)


_FAR = Case(_FREQUENCY, _WAVELENGTH, 5)
_INSIDE = Case(_FREQUENCY, 0, 10)
_LOW = Case(_FREQUENCY / 10, 2.5 * _WAVELENGTH, 10)


def compare_routes(name: str) -> CrossCheck:
    case = {"far": _FAR, "inside": _INSIDE, "low": _LOW}[name]
    cascaded, direct = (case.solve(_MESHES[0], 4, "cascade"), case.solve(_MESHES[0], 4, "direct"))
    return CrossCheck(abs(cascaded.impedance / direct.impedance - 1), _ROUTES_TOLERANCE, _ROUTES)


@cache
def _free_impedance(frequency: float, segments: int) -> complex:
    return _system(frequency, segments).solve().impedance


def _on_both_meshes(run: Callable[[int], tuple[bool, str]], finding: str) -> Decision:
    """`run` gives whether the claim shows on a mesh, and the figures that go into the `{}` of `finding`."""
    outcomes = [run(segments) for segments in _MESHES]
    figures = f"{outcomes[1][1]} on {_MESHES[1]} segments ({outcomes[0][1]} on {_MESHES[0]})"
    return evidence(all(shows for shows, _ in outcomes), finding.format(figures))


def _listed(values: Sequence[float], form: str, unit: str = "") -> str:
    return f"{', '.join(format(value, form) for value in values)} {unit}".rstrip()


def resonance() -> Decision:
    def run(segments: int) -> tuple[bool, str]:
        frequency = brentq(lambda f: _free_impedance(f, segments).imag, 180e6, 200e6, xtol=1e3)
        size = wavenumber(frequency) * _LOOP.radius
        return abs(size - 1) < 0.1, f"{frequency / 1e6:.1f} MHz and kr = {size:.2f}"

    return _on_both_meshes(run, "the reactance of the free loop is zero at {}")


def far_oscillation() -> Decision:
    def run(segments: int) -> tuple[bool, str]:
        distances = 2 + np.arange(9) / 8
        changes = np.array([replace(_FAR, distance=d * _WAVELENGTH).change(segments) for d in distances])
        turns, sizes = np.angle(changes[1:] / changes[:-1]), np.abs(changes) * distances**2
        slight = np.abs(changes).max() < 1e-3 * abs(_free_impedance(_FREQUENCY, segments))
        circles = np.allclose(turns, -pi / 2, rtol=0.05) and np.allclose(sizes, sizes.mean(), rtol=0.05)
        return bool(slight and circles), f"{sizes.mean():.2f} Ω (λ/R)²"

    return _on_both_meshes(run, "from 2λ to 3λ the change of Z circles zero once in each λ/2, at the radius {}")


def inside_reactance() -> Decision:
    def run(segments: int) -> tuple[bool, str]:
        by_size = [replace(_INSIDE, radius=radius).change(segments).imag for radius in (0.05, 0.1, 0.15, 0.2)]
        by_eps = [replace(_INSIDE, eps=eps).change(segments).imag for eps in (2, 5, 10, 20)]
        strong = by_size[-1] > _free_impedance(_FREQUENCY, segments).real / 2
        return strong and rises([0, *by_size]) and rises([0, *by_eps]), _listed(by_size, ".3g", "Ω")

    return _on_both_meshes(
        run,
        "a centred sphere raises the reactance more with each of ε = 2, 5, 10, 20, and for ε = 10 and Rs = 0.05, 0.1, "
        "0.15, 0.2 m by {}",
    )


def _pattern_error(solution: Solution) -> float:
    """The greatest distance of the far field from a multiple of sin θ φ̂, relative to that multiple."""
    theta, phi = np.arange(0, 181, 15)[:, None], np.arange(0, 360, 30)
    e_theta, e_phi = solution.far_field(theta, phi)
    peak = e_phi[6].mean()
    return float(np.hypot(abs(e_theta), abs(e_phi - peak * np.sin(np.radians(theta)))).max() / abs(peak))


def low_frequency_pattern() -> Decision:
    def run(segments: int) -> tuple[bool, str]:
        errors = [_pattern_error(replace(_LOW, frequency=f).solve(segments)) for f in _LOW_FREQUENCIES]
        halves = all(abs(2 * after / before - 1) < 0.1 for before, after in pairwise(errors))
        return halves, _listed([100 * error for error in errors], ".0f", "%")

    return _on_both_meshes(run, "at 19, 9.5 and 4.75 MHz the field departs from sin θ φ̂ by {}, halving each time")


def low_frequency_reactive() -> Decision:
    def run(segments: int) -> tuple[bool, str]:
        impedances = [replace(_LOW, frequency=f).solve(segments).impedance for f in _LOW_FREQUENCIES]
        ratios = [z.real / z.imag for z in impedances]
        cubic = all(abs(8 * after / before - 1) < 0.2 for before, after in pairwise(ratios))
        return cubic and 0 < ratios[0] < 1e-3, _listed(ratios, ".1e")

    return _on_both_meshes(run, "at 19, 9.5 and 4.75 MHz Re Z/Im Z is {}, which falls as the cube of the frequency")


def inductance() -> Decision:
    def run(segments: int) -> tuple[bool, str]:
        reactances = {f: replace(_LOW, frequency=f).solve(segments).impedance.imag for f in (1e6, 2e6, 19e6)}
        errors = [100 * (x / (2 * pi * f * _LOOP.inductance) - 1) for f, x in reactances.items()]
        return max(map(abs, errors[:2])) < 0.1, _listed(errors, "z.2f", "%")

    return _on_both_meshes(run, "at 1, 2 and 19 MHz X/ω exceeds L by {}, so the claim holds well below fig. 8's 19 MHz")


def _waves_needed(case: Case, segments: int) -> int:
    converged = case.change(segments, 20)
    return wave_count(next(n for n in range(1, 21) if abs(case.change(segments, n) / converged - 1) < 1e-3))


def few_harmonics() -> Decision:
    def run(segments: int) -> tuple[bool, str]:
        counts = [_waves_needed(replace(_INSIDE, distance=d), segments) for d in (_WAVELENGTH, 0.5, 0, 0.12)]
        return max(counts) < 100, _listed(counts, "d", "waves")

    return _on_both_meshes(run, "at R = λ, 0.5, 0 and 0.12 m, the sphere's effect (ε = 10) is right to 0.1 % with {}")
