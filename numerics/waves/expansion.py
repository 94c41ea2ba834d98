"""From tangential fields on a sphere to outgoing waves, with or without sources outside it.

Each wave has two numbers on the sphere: a value on the harmonic C and a slope on B, one from E and one from ηH/j.
They are proportional to (h_n, Dh_n) for a source inside and to (j_n, Dj_n) for one outside, with Dz = (xz)'/x.
Zhao's eq. 34 is the combination of the two that cancels the second kind.
"""

from dataclasses import dataclass

import numpy as np

from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.vacuum import Z0
from emproof.numerics.waves.coefficients import Waves, truncated
from emproof.numerics.waves.findings import (
    Finding,
    check_fit,
    check_grid,
    check_outside,
    check_time_factor,
    check_truncation,
    energy,
    last_signal,
    rms_ratio,
)
from emproof.numerics.waves.grid import Samples, mean_square
from emproof.numerics.waves.near import electrical_radius, field_scale, radial_functions
from emproof.numerics.waves.transform import analyse, synthesise

_LARGEST_RADIAL = 1e140  # its square must not overflow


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


def _fields(samples: Samples) -> Complexes:
    """E, and ηH/j if there is H."""
    return np.array([samples.e] if samples.h is None else [samples.e, -1j * Z0 * samples.h])


def _normalised_fields(samples: Samples) -> tuple[Complexes, float]:
    """The fields over their largest modulus, and that modulus."""
    fields = _fields(samples)
    largest = float(abs(fields).max())
    if not 1e-100 < largest < 1e100:
        raise ModelError(f"the largest field, {largest:g} V/m, is too {'small' if largest < 1 else 'large'} to expand")
    return fields / largest, largest


def _pairs(surface: Complexes) -> Complexes:
    """From [E or H, C or B] to [value or slope, TE or TM]."""
    return np.array([[surface[0, 0], surface[1, 0]], [surface[1, 1], surface[0, 1]]])


def _surface(te_and_tm: Complexes, radial: Complexes) -> Complexes:
    """The fields on the sphere of waves with the radial functions `radial`, as [E or H, C or B, n, m]."""
    (te, tm), (z, slope) = te_and_tm, radial[:, : te_and_tm.shape[1]]
    return np.array([[te * z, tm * slope], [tm * z, te * slope]])


def _orthogonal_part(surface: Complexes, radial: Complexes) -> Complexes:
    """The part [TE or TM, n, m] that is orthogonal to all waves with the radial functions `radial`."""
    (value, slope), unit = _pairs(surface), radial / np.linalg.norm(radial, axis=0)
    return np.asarray(unit[0] * slope - unit[1] * value)


def _radial_pairs(degree: int, kr: float) -> tuple[Complexes, Complexes]:
    """The outgoing and the regular [value or slope, n, 1], up to the last degree that double precision can hold."""
    outgoing, regular = (np.array(radial_functions(degree, kr, kind))[:, :, None] for kind in ("outgoing", "regular"))
    held = int(np.cumprod((abs(outgoing) < _LARGEST_RADIAL).all(axis=(0, 2))).sum())
    if held < 2:
        raise ModelError(f"the sphere is too small for double precision: kR = {kr:.3g}")
    return outgoing[:, :held], regular[:, :held]


def _best_outgoing(surface: Complexes, outgoing: Complexes) -> tuple[Complexes, Reals]:
    """The least-squares coefficients if every source is inside, and their energy on the sphere.

    Eq. 30 gives the same for exact data, but it multiplies by h_n where this divides, and so magnifies every error.
    """
    if len(surface) == 1:
        return surface[0] / outgoing, energy(surface)
    size = np.linalg.norm(outgoing, axis=0)
    projection = ((outgoing / size).conj()[:, None] * _pairs(surface)).sum(axis=0)
    return projection / size, energy(projection)


def _without_outside(surface: Complexes, regular: Complexes, kr: float) -> tuple[Complexes, Reals]:
    """The coefficients by eq. 34, and their energy on a scale on which noise is flat."""
    left = _orthogonal_part(surface, regular)
    return 1j * kr**2 * np.linalg.norm(regular, axis=0) * left, energy(left)


def _without_outgoing(surface: Complexes, regular: Complexes, *, above: int) -> Complexes:
    """The projection of `surface` that has only regular waves above a degree."""
    dropped, unit = _orthogonal_part(surface, regular), regular / np.linalg.norm(regular, axis=0)
    dropped[:, : above + 1] = 0
    return surface - _surface(dropped, np.array([-unit[1], unit[0]]))


def _outside_ratio(surface: Complexes, inside: Complexes, outgoing: Complexes, degree: int) -> float:
    """The rms tangential E up to `degree` that `inside` does not account for, over the part that it does."""
    own = _surface(truncated(inside, degree), outgoing)[0]
    return rms_ratio(energy(truncated(surface[0], degree) - own).sum(), energy(own).sum())


def _check_conjugation(surface: Complexes, outgoing: Complexes, regular: Complexes) -> list[Finding]:
    """Conjugating E and H conjugates the radial functions and, through the j in ηH/j, negates the slope."""
    ours = [outgoing, regular]
    conjugates = [np.array([z.conj(), -slope.conj()]) for z, slope in ours]
    misfits = (min(energy(_orthogonal_part(surface, radial)).sum() for radial in kinds) for kinds in (ours, conjugates))
    return check_time_factor(*(misfit / energy(surface).sum() for misfit in misfits))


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
    fields, largest = _normalised_fields(samples)
    whole = analyse(grid, fields)
    outgoing, regular = _radial_pairs(grid.degree, kr)
    surface = truncated(whole, outgoing.shape[1] - 1)
    if degree is not None and not 1 <= degree < outgoing.shape[1]:
        raise ModelError(f"on this grid and sphere the degree must lie between 1 and {outgoing.shape[1] - 1}")

    found, strength = _without_outside(surface, regular, kr) if reject_outside else _best_outgoing(surface, outgoing)
    kept = truncated(found, degree or last_signal(strength))
    te, tm = kept * (largest / field_scale(kr / radius))
    waves = Waves(te, tm, frequency)
    if waves.power == 0:
        raise ModelError("the samples hold no outgoing wave")
    fit = own = _surface(kept, outgoing)[: len(fields)]
    inside = float(energy(own).sum())

    outside, findings = None, []
    if samples.h is not None:
        not_outgoing = energy(_orthogonal_part(surface, outgoing))
        reach = max(waves.degree, last_signal(not_outgoing))
        separated = found if reject_outside else _without_outside(surface, regular, kr)[0]
        outside = _outside_ratio(surface, separated, outgoing, reach)
        findings += _check_conjugation(surface, outgoing, regular)
        if not (findings or reject_outside):
            findings += check_outside(not_outgoing, energy(whole), outside)
        if reject_outside:
            fit = truncated(_without_outgoing(surface, regular, above=waves.degree), reach)
    misfit = mean_square(grid, fields - synthesise(grid, fit))
    findings += check_grid(kr, energy(whole), inside, waves)
    findings += check_truncation(waves) if degree else ()
    findings = findings or check_fit(rms_ratio(misfit, inside))
    return Expansion(waves, rms_ratio(misfit, mean_square(grid, fields)), outside, reject_outside, tuple(findings))


def inner_products(samples: Samples, frequency: float, radius: float, *, degree: int) -> Waves:
    """The coefficients by Zhao's eq. 30, to show what an interferer does to it. `expand` is the one to use."""
    kr = electrical_radius(frequency, radius)
    value, slope = _pairs(analyse(samples.grid, _fields(samples), degree))
    z, z_slope = np.conj(radial_functions(degree, kr, "outgoing"))[:, :, None]
    te, tm = 0.5j * kr**2 * (z * slope - z_slope * value) / field_scale(kr / radius)
    return Waves(te, tm, frequency)
