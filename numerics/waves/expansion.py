"""From tangential fields on a sphere to outgoing waves, with or without sources outside it.

Each wave leaves two numbers on the sphere: a value on the harmonic C and a slope on B, one from E and one from ηH/j.
They are proportional to (h_n, Dh_n) for a source inside and to (j_n, Dj_n) for one outside, with Dz = (xz)'/x.
Zhao's eq. 34 is the combination of the two that cancels the second kind.
"""

from dataclasses import dataclass
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from emproof.numerics.errors import ModelError
from emproof.numerics.waves.coefficients import IMPEDANCE, Complex, Real, Waves, existing, signed_orders, truncated
from emproof.numerics.waves.findings import Finding, check_truncation
from emproof.numerics.waves.grid import Grid, mean_square
from emproof.numerics.waves.near import Samples, electrical_radius, field_scale, radial_functions
from emproof.numerics.waves.transform import analyse, synthesise

__all__: list[str] = []

_LARGEST_RADIAL = 1e140  # its square must not overflow
_NEGLIGIBLE_LEVEL = 1e-21  # of the strongest degree, in energy
_CLEAR_OF_NOISE = 10  # in energy
# These are rms values, as shares of the field of the sources inside.
_EDGE_ON_THE_SPHERE = 1e-3
_EDGE_IN_THE_FAR_FIELD = 1e-4
_EVIDENT_OUTSIDE = 1e-3
_CERTAINLY_NOT_NOISE = 0.3
_POOR_FIT = 0.03


@dataclass(frozen=True, eq=False)
class Expansion:
    """The outgoing waves found in samples, and how far they can be trusted.

    `residual` is the rms of the samples less the fit over the rms of the samples, E and ηH alike; after rejection the
    fit includes the rejected field. `outside` is the rms tangential E of the sources outside the sphere over that of
    the sources inside, rejected or not, and None without H.
    """

    waves: Waves
    residual: float
    outside: float | None
    rejected: bool
    findings: tuple[Finding, ...]


class _Noise(NamedTuple):
    last_signal: int  # the highest degree worth keeping
    level: float  # the energy per [n, m] of the floor above it, or 0 if the spectrum reaches no floor


def _fields(samples: Samples) -> Complex:
    return np.array([samples.e] if samples.h is None else [samples.e, -1j * IMPEDANCE * samples.h])


def _energy(coefficients: Complex) -> Real:
    return np.asarray((np.abs(coefficients) ** 2).reshape(-1, *coefficients.shape[-2:]).sum(axis=0))


def _count(energy: Real) -> Real:
    """The number of orders in each degree."""
    return np.asarray(existing(len(energy) - 1, energy.shape[1] // 2).sum(axis=1), float)


def _noise(energy: Real) -> _Noise:
    """Find the floor, which is flat for noise that is independent from sample to sample."""
    top = len(energy) - 1
    levels = energy.sum(axis=1)[1:] / _count(energy)[1:]
    pairs = np.maximum(levels[1:], levels[:-1])  # a symmetric source leaves out every other degree
    floor = max(pairs.min(initial=levels.max()), _NEGLIGIBLE_LEVEL * levels.max())
    signal = np.flatnonzero(levels > _CLEAR_OF_NOISE * floor) + 1
    if len(signal) == 0 or top - signal[-1] < max(4, top // 10):
        return _Noise(top, 0.0)
    return _Noise(int(signal[-1]) + 1, float(floor))  # one more, so that the spectrum is seen to end


def _pairs(surface: Complex) -> Complex:
    """From [E or H, C or B] to [value or slope, TE or TM]."""
    return np.array([[surface[0, 0], surface[1, 0]], [surface[1, 1], surface[0, 1]]])


def _surface(te_and_tm: Complex, radial: Complex) -> Complex:
    """What waves with the radial functions `radial` leave on the sphere, as [E or H, C or B, n, m]."""
    (te, tm), (z, slope) = te_and_tm, radial[:, : te_and_tm.shape[1]]
    return np.array([[te * z, tm * slope], [tm * z, te * slope]])


def _cancel(surface: Complex, radial: Complex) -> Complex:
    """What is left, as [TE or TM, n, m], after removing every wave with the radial functions `radial`."""
    (value, slope), unit = _pairs(surface), radial / np.linalg.norm(radial, axis=0)
    return np.asarray(unit[0] * slope - unit[1] * value)


def _radial_pairs(degree: int, kr: float) -> tuple[Complex, Complex]:
    """The outgoing and the regular [value or slope, n, 1], up to the last degree that double precision can hold."""
    outgoing, regular = (np.array(radial_functions(degree, kr, kind))[:, :, None] for kind in ("outgoing", "regular"))
    held = int(np.cumprod((abs(outgoing) < _LARGEST_RADIAL).all(axis=(0, 2))).sum())
    if held < 2:
        raise ModelError(f"the sphere is too small for double precision: kR = {kr:.3g}")
    return outgoing[:, :held], regular[:, :held]


def _best_outgoing(surface: Complex, outgoing: Complex) -> tuple[Complex, Real]:
    """The least-squares coefficients if every source is inside, and their energy on the sphere.

    Eq. 30 gives the same for exact data, but it multiplies by h_n where this divides, and so magnifies every error.
    """
    if len(surface) == 1:
        return surface[0] / outgoing, _energy(surface)
    size = np.linalg.norm(outgoing, axis=0)
    projection = ((outgoing / size).conj()[:, None] * _pairs(surface)).sum(axis=0)
    return projection / size, _energy(projection)


def _without_outside(surface: Complex, regular: Complex, kr: float) -> tuple[Complex, Real]:
    """The coefficients by eq. 34, and their energy on a scale on which noise is flat."""
    left = _cancel(surface, regular)
    return 1j * kr**2 * np.linalg.norm(regular, axis=0) * left, _energy(left)


def _without_outgoing(surface: Complex, regular: Complex, *, above: int) -> Complex:
    """The nearest thing to `surface` that has only regular waves above a degree."""
    dropped, unit = _cancel(surface, regular), regular / np.linalg.norm(regular, axis=0)
    dropped[:, : above + 1] = 0
    return surface - _surface(dropped, np.array([-unit[1], unit[0]]))


def _outside_ratio(surface: Complex, inside: Complex, outgoing: Complex, degree: int) -> float:
    """The rms tangential E up to `degree` that `inside` does not account for, over the part that it does."""
    own = _surface(truncated(inside, degree), outgoing)[0]
    return _rms_ratio(_energy(truncated(surface[0], degree) - own).sum(), _energy(own).sum())


def _rms_ratio(energy: float, reference: float) -> float:
    return sqrt(energy / reference) if reference > 0 else inf


def _check_grid(grid: Grid, kr: float, energy: Real, inside: float, waves: Waves) -> list[Finding]:
    """A grid is too coarse if the field is still strong at the highest degrees or orders that it determines."""
    noise, n, m = _noise(energy), np.arange(len(energy))[:, None], abs(signed_orders(grid.order))
    wave = existing(grid.degree, grid.order)
    edges = {"θ": ("degree", grid.degree, wave & (n >= grid.degree - 1))}
    if grid.order < grid.degree:
        edges["φ"] = ("order", grid.order, wave & (m >= grid.order - 1))
    radiated = np.zeros_like(energy)
    radiated[: waves.degree + 1, signed_orders(waves.order)] = waves.mode_powers
    enough_for_any_source = round(kr + max(3, 3 * kr ** (1 / 3)))
    findings = []
    for angle, (name, limit, edge) in edges.items():
        share = _rms_ratio(energy[edge].sum(), inside)
        radiates = _rms_ratio(radiated[edge].sum(), waves.power) > _EDGE_IN_THE_FAR_FIELD
        # Below kR, a floor may as well be the aliases of a source near the sphere.
        floor = energy[edge].mean() < _CLEAR_OF_NOISE * noise.level
        if (share > _EDGE_ON_THE_SPHERE or radiates) and not (floor and limit >= enough_for_any_source):
            message = (
                f"the grid is too coarse in {angle}{', or the samples are noisy' * bool(floor)}: it determines waves "
                f"up to {name} {limit}, and the last two {name}s still hold {share:.2g} times the field of the sources "
                f"inside; sample {angle} more finely"
            )
            findings.append(Finding("coarse-grid", message))
    return findings


def _check_outside(surface: Complex, outgoing: Complex, ratio: float, *, rejected: bool) -> list[Finding]:
    foreign, total = _energy(_cancel(surface, outgoing)), _energy(surface).sum()
    if _energy(_cancel(surface, outgoing.conj())).sum() < _POOR_FIT * foreign.sum():
        message = (
            "the waves travel inwards, as if the samples had the time factor exp(-iωt); "
            "if so, negate every imaginary part to get exp(+jωt)"
        )
        return [Finding("incoming", message)]
    levels = foreign.sum(axis=1)[1:] / _count(foreign)[1:]
    above_noise = levels.max() > _CLEAR_OF_NOISE * np.median(levels)
    share = _rms_ratio(foreign.sum(), total)
    if rejected or share < (_EVIDENT_OUTSIDE if above_noise else _CERTAINLY_NOT_NOISE):
        return []
    message = (
        f"sources outside the sphere are evident, with {ratio:.3g} times the field of those inside, and they spoil "
        "this result; use --reject-outside, or check the frequency, the radius and the units"
    )
    return [Finding("outside-sources", message)]


def _check_fit(unexplained: float) -> list[Finding]:
    if unexplained <= _POOR_FIT:
        return []
    message = (
        f"the fit leaves {unexplained:.2g} times the field of the sources inside unexplained; look for noise, a wrong "
        "row, too low a degree, or components that do not follow each row's own unit vectors"
    )
    return [Finding("poor-fit", message)]


def expand(
    samples: Samples, frequency: float, radius: float, *, reject_outside: bool = False, degree: int | None = None
) -> Expansion:
    """Expand `samples` taken at `frequency` Hz on a sphere of `radius` metres in vacuum.

    With `reject_outside`, Zhao's eq. 34 removes the field of sources outside the sphere, which needs H. Otherwise
    there are assumed to be none. Without a `degree`, the waves end where their spectrum sinks into the noise.
    """
    grid, kr = samples.grid, electrical_radius(frequency, radius)
    if samples.h is None and reject_outside:
        raise ModelError("rejecting outside sources needs H as well as E, and these samples have E alone")
    fields = _fields(samples)
    largest = float(abs(fields).max())
    if not 1e-100 < largest < 1e100:
        raise ModelError(
            f"the largest field, {largest:g} V/m, is {'too small' if largest < 1 else 'too large'} to expand"
        )
    fields /= largest
    whole = analyse(grid, fields)
    outgoing, regular = _radial_pairs(grid.degree, kr)
    surface = truncated(whole, outgoing.shape[1] - 1)
    if degree is not None and not 1 <= degree < outgoing.shape[1]:
        raise ModelError(f"on this grid and sphere the degree must lie between 1 and {outgoing.shape[1] - 1}")

    found, energy = _without_outside(surface, regular, kr) if reject_outside else _best_outgoing(surface, outgoing)
    kept = truncated(found, degree or _noise(energy).last_signal)
    te, tm = kept * (largest / field_scale(kr / radius))
    waves = Waves(te, tm, frequency)
    if waves.power == 0:
        raise ModelError("the samples hold no outgoing wave")
    fit = own = _surface(kept, outgoing)[: len(fields)]
    inside = float(_energy(own).sum())

    outside, findings = None, []
    if samples.h is not None:
        reach = max(waves.degree, _noise(_energy(_cancel(surface, outgoing))).last_signal)
        separated = found if reject_outside else _without_outside(surface, regular, kr)[0]
        outside = _outside_ratio(surface, separated, outgoing, reach)
        findings += _check_outside(surface, outgoing, outside, rejected=reject_outside)
        if reject_outside:
            fit = truncated(_without_outgoing(surface, regular, above=waves.degree), reach)
    misfit = mean_square(grid, fields - synthesise(grid, fit))
    findings += _check_grid(grid, kr, _energy(whole), inside, waves)
    findings += check_truncation(waves) if degree else ()
    findings = findings or _check_fit(_rms_ratio(misfit, inside))
    return Expansion(waves, _rms_ratio(misfit, mean_square(grid, fields)), outside, reject_outside, tuple(findings))


def inner_products(samples: Samples, frequency: float, radius: float, *, degree: int) -> Waves:
    """The coefficients by Zhao's eq. 30, to show what an interferer does to it. `expand` is the one to use."""
    kr = electrical_radius(frequency, radius)
    value, slope = _pairs(analyse(samples.grid, _fields(samples), degree))
    z, z_slope = np.conj(radial_functions(degree, kr, "outgoing"))[:, :, None]
    te, tm = 0.5j * kr**2 * (z * slope - z_slope * value) / field_scale(kr / radius)
    return Waves(te, tm, frequency)
