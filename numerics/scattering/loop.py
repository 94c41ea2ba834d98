"""Kuzikova's experiment: a circular loop in the xy plane, fed at +x, and a sphere on the x axis."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emproof.numerics.arrays import Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.scattering.coupling import TOLERANCE, Coupling, couple_system, truncation_warnings
from emproof.numerics.scattering.sphere import Sphere
from emproof.numerics.vacuum import MU0, SPEED_OF_LIGHT, wavenumber
from emproof.numerics.wires.checks import MAX_SEGMENTS
from emproof.numerics.wires.mesh import build_mesh
from emproof.numerics.wires.model import Antenna, Source, Wires
from emproof.numerics.wires.solution import Solution
from emproof.numerics.wires.system import assemble

_SEGMENTS = 192
_SEGMENTS_PER_WAVELENGTH = 40
_FEWEST_SEGMENTS = 16
_CLOSE_IN_RADII = 3


@dataclass(frozen=True)
class Loop:
    """A perfectly conducting loop, in metres. The radius is the paper's; it prints neither of the other two."""

    radius: float = 0.263
    wire_radius: float = 0.001
    gap: float = 0.02
    """The arc over which the source's field is spread."""

    def __post_init__(self) -> None:
        if not 0 < self.wire_radius < self.radius < math.inf:
            raise ModelError("the wire's radius must be positive, and less than the loop's")
        if not 1e-5 * self.radius <= self.gap <= math.pi * self.radius:
            raise ModelError("the gap must be from 1e-5 of the loop's radius to half of its circumference")

    @property
    def inductance(self) -> float:
        """The closed form μ0 r (ln(8r/a) - 2) for a current on the wire's surface, in henries."""
        return MU0 * self.radius * (math.log(8 * self.radius / self.wire_radius) - 2)

    def antenna(self, segments: int = _SEGMENTS) -> Antenna:
        """The loop as a polygon of the same perimeter, with about `segments` sides and shorter ones at a narrow gap."""
        if not _FEWEST_SEGMENTS // 2 <= segments <= MAX_SEGMENTS:
            raise ModelError(f"the loop needs from {_FEWEST_SEGMENTS // 2} segments to the limit of {MAX_SEGMENTS}")
        angles, in_gap = self._corners(2 * math.pi / segments)
        steps = np.diff(angles)
        sag = (steps**2 + np.roll(steps, 1) ** 2) / 48
        radii = self.radius * (1 + np.append(sag, sag[0]))
        points = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), np.zeros(len(angles))])
        return Antenna(Wires.through(points, self.wire_radius), [Source(0, span=in_gap)])

    def _corners(self, step: float) -> tuple[Reals, int]:
        """Angles once round from the lower edge of the gap, and the number of sides in the gap."""
        edge = self.gap / (2 * self.radius)
        in_gap = max(2, math.ceil(2 * edge / step))
        graded, width = [edge], 2 * edge / in_gap
        while width < step / 2:
            graded.append(graded[-1] + width)
            width *= 2
        count = math.ceil((math.pi - graded[-1]) / step)
        upper = np.concatenate([graded[:-1], np.linspace(graded[-1], math.pi, count + 1)])
        return np.concatenate([np.linspace(-edge, edge, in_gap + 1)[:-1], upper, 2 * math.pi - upper[-2::-1]]), in_gap

    def touches(self, sphere_radius: float, distance: float) -> bool:
        """Whether a sphere whose centre is `distance` from the loop's cuts or touches the wire."""
        return abs(abs(distance) - self.radius) <= (sphere_radius + self.wire_radius) * (1 + 1e-12)


@dataclass(frozen=True, eq=False)
class LoopResult:
    """The loop at one frequency and one distance of the sphere. A numerical result, not a certificate."""

    frequency: float
    distance: float
    coupling: Coupling
    """With the sphere: the solution, and the harmonics that it took."""
    free: Solution
    """Without the sphere, on the same mesh."""
    impedance_change: float
    """|ΔZ|/|Z| from a mesh with half as many segments to this one."""
    effect_change: float
    """The same for the sphere's effect, 1/Z - 1/Z_free."""
    warnings: tuple[str, ...]

    @property
    def impedance(self) -> complex:
        return self.coupling.solution.impedance

    @property
    def impedance_free(self) -> complex:
        return self.free.impedance


def loop_experiment(
    frequencies: Sequence[float] = (190e6,),
    distances: Sequence[float] = (1.578,),
    *,
    loop: Loop | None = None,
    sphere_radius: float = 0.1,
    eps: complex = 5,
    tolerance: float = TOLERANCE,
    order: int | None = None,
    segments: int | None = None,
) -> Iterator[LoopResult]:
    """A result for each distance at each frequency. The defaults are the paper's loop and sphere, a wavelength apart.

    `distances` run between the centres, towards the feed. `tolerance` and `order` are those of `couple`. The loop has
    192 `segments` or 40 to a wavelength, unless they are given. Raises `ModelError` if the sphere cuts the wire.
    """
    loop, sphere = loop or Loop(), Sphere(sphere_radius, eps)
    for distance in distances:
        if loop.touches(sphere_radius, distance):
            reach = sphere_radius + loop.wire_radius
            span = f"from {max(0, loop.radius - reach):g} to {loop.radius + reach:g} m"
            raise ModelError(f"the sphere cuts or touches the wire at the distance {distance:g} m, as at any {span}")
    if segments is not None and segments < _FEWEST_SEGMENTS:
        raise ModelError(f"the loop needs {_FEWEST_SEGMENTS} segments or more, not {segments}")
    for frequency in frequencies:
        wavelengths = wavenumber(frequency) * loop.radius  # round the loop
        count = segments or max(_SEGMENTS, math.ceil(_SEGMENTS_PER_WAVELENGTH * wavelengths))
        fine, coarse = (assemble(build_mesh(loop.antenna(n), frequency), frequency) for n in (count, count // 2))
        free, coarse_free = fine.solve(), coarse.solve()
        for distance in distances:
            placed = replace(sphere, centre=(distance, 0.0, 0.0))
            coupling = couple_system(fine, placed, tolerance, order)
            z, before = coupling.solution.impedance, couple_system(coarse, placed, tolerance, coupling.order).solution
            effect, effect_before = 1 / z - 1 / free.impedance, 1 / before.impedance - 1 / coarse_free.impedance
            # An effect below the rounding of the admittance has no relative change.
            effect_change = abs(effect_before - effect) / max(abs(effect), 1e-9 / abs(z))
            warnings = (*_cautions(loop, frequency, count, placed), *truncation_warnings(coupling, tolerance))
            yield LoopResult(
                frequency, distance, coupling, free, abs(before.impedance / z - 1), effect_change, warnings
            )


def _cautions(loop: Loop, frequency: float, segments: int, sphere: Sphere) -> Iterator[str]:
    wavelength = SPEED_OF_LIGHT / frequency
    if loop.wire_radius > min(wavelength / 100, loop.radius / 10):
        yield "the wire is too thick for the thin-wire method: its radius is over λ/100 or a tenth of the loop's"
    if 2 * math.pi * loop.radius / segments > wavelength / 8:
        yield "the segments are too long: over λ/8"
    if abs(abs(sphere.centre[0]) - loop.radius) - sphere.radius < (1 + _CLOSE_IN_RADII) * loop.wire_radius:
        yield f"the sphere is within {_CLOSE_IN_RADII} wire radii of the wire, where the thin-wire model is rough"
