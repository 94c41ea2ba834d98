"""Checks of a spectrum: where its signal ends, and the warnings that it gives about a file or a set of samples.

An `energy` here is a squared modulus for each [n, m], and a level is its mean over the orders of one degree.
"""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from emproof.numerics.arrays import Complexes, Flags, Reals
from emproof.numerics.waves.coefficients import Waves, existing, fold_orders, signed_orders

_SIGNIFICANT_SHARE = 1e-4  # of the power, which is 1 % of the field
_ABSENT = 1e-3  # beside its neighbour, a degree this weak is absent by symmetry
_ROTATIONAL_ORDER = 3  # bodies of revolution have a few low orders and nothing beyond
# These are ratios of energies.
_NEGLIGIBLE_LEVEL = 1e-21
_FLAT = 1.7
_CLEAR_OF_NOISE = 5
_LOUDEST_NOISE = 0.05
_FAR_BETTER = 0.03
_ROUNDING = 1e-18
# These are ratios of rms fields.
_EDGE_ON_THE_SPHERE = 1e-3
_EDGE_IN_THE_FAR_FIELD = 1e-4
_EVIDENT_OUTSIDE = 1e-3
_CERTAINLY_NOT_NOISE = 0.3
_POOR_FIT = 0.03


class Finding(NamedTuple):
    """A doubt about a result. `code` is stable and listed in docs/waves.md; `message` is for a person."""

    code: str
    message: str


def _share_at_the_edge(shares: Reals) -> float:
    """The last share, or the one expected next if symmetry leaves out every other one."""
    # One strong degree alone is a pure multipole, and shows no such pattern.
    if len(shares) > 3 and max(shares[-1], shares[-3]) < _ABSENT * shares[-2] < shares[:-2].sum():
        return float(shares[-2] * shares[-2] / max(shares[-4], shares[-2]))
    return float(shares[-1])


def check_truncation(waves: Waves) -> tuple[Finding, ...]:
    """Findings if the spectrum is still strong at the highest degree or order, so that waves are probably missing."""
    if waves.power == 0:
        return ()
    spectra = {"degree": waves.spectrum}
    if _ROTATIONAL_ORDER < waves.order < waves.degree:
        spectra["order"] = fold_orders(waves.mode_powers.sum(axis=0))
    findings = []
    for name, spectrum in spectra.items():
        shares = np.asarray(spectrum / waves.power)
        if _share_at_the_edge(shares) > _SIGNIFICANT_SHARE:
            last = len(shares) - 1
            strong = last if shares[last] > _SIGNIFICANT_SHARE else last - 1
            message = (
                f"the spectrum may be cut off too early: it ends at {name} {last}, and {name} {strong} still "
                f"carries {100 * shares[strong]:.3g} % of the power; export more waves if the source has them"
            )
            findings.append(Finding("cut-off", message))
    return tuple(findings)


def energy(coefficients: Complexes) -> Reals:
    return np.asarray((np.abs(coefficients) ** 2).reshape(-1, *coefficients.shape[-2:]).sum(axis=0))


def rms_ratio(part: float, reference: float) -> float:
    return sqrt(part / reference) if reference > 0 else inf


def _waves_of(spectrum: Reals) -> Flags:
    return existing(len(spectrum) - 1, spectrum.shape[1] // 2)


def _levels(spectrum: Reals) -> Reals:
    """The level of each degree from 1."""
    return np.asarray(spectrum[1:].sum(axis=1) / _waves_of(spectrum)[1:].sum(axis=1))


def _noise_level(spectrum: Reals) -> float:
    """The level of the flat floor that noise leaves under the top degrees, or 0 if the spectrum reaches none."""
    levels = _levels(spectrum)
    half = 2 * max(1, len(levels) // 16)  # even, as a symmetric source leaves out every other degree
    if len(levels) < 3 * half:
        return 0.0
    lower, upper = levels[-2 * half : -half].mean(), levels[-half:].mean()
    level = float(lower + upper) / 2
    flat = lower < _FLAT * upper and upper < _FLAT**2 * lower
    return level if flat and level * _waves_of(spectrum).sum() < _LOUDEST_NOISE * spectrum.sum() else 0.0


def last_signal(spectrum: Reals) -> int:
    """The degree after the last that stands clear of noise and rounding, so that the spectrum is seen to end."""
    levels = _levels(spectrum)
    floor = max(_CLEAR_OF_NOISE * _noise_level(spectrum), _NEGLIGIBLE_LEVEL * levels.max())
    signal = np.flatnonzero(levels > floor) + 1
    return min(int(signal[-1]) + 1, len(levels)) if len(signal) else len(levels)


class _Edge(NamedTuple):
    """Where the sampling of an angle limits the waves."""

    angle: str
    index_name: str
    limit: int
    last_two: Flags


def _edges(spectrum: Reals) -> list[_Edge]:
    wave, degree, order = _waves_of(spectrum), len(spectrum) - 1, spectrum.shape[1] // 2
    edges = [_Edge("θ", "degree", degree, wave & (np.arange(degree + 1)[:, None] >= degree - 1))]
    if order < degree:
        edges.append(_Edge("φ", "order", order, wave & (abs(signed_orders(order)) >= order - 1)))
    return edges


def check_grid(kr: float, sampled: Reals, inside: float, waves: Waves) -> list[Finding]:
    """A grid is too coarse if the energy `sampled` is still strong at its edge, beside that of the sources `inside`."""
    radiated = np.zeros_like(sampled)
    radiated[: waves.degree + 1, signed_orders(waves.order)] = waves.mode_powers
    enough_for_any_source = round(kr + max(3, 3 * kr ** (1 / 3)))
    findings = []
    for angle, name, limit, edge in _edges(sampled):
        share = rms_ratio(sampled[edge].sum(), inside)
        radiates = rms_ratio(radiated[edge].sum(), waves.power) > _EDGE_IN_THE_FAR_FIELD
        # Below kR, a floor may as well be the aliases of a source near the sphere.
        floor = bool(sampled[edge].mean() < _CLEAR_OF_NOISE * _noise_level(sampled))
        if (share > _EDGE_ON_THE_SPHERE or radiates) and not (floor and limit >= enough_for_any_source):
            or_noise = ", or the samples are noisy" if floor else ""
            message = (
                f"the grid is too coarse in {angle}{or_noise}: it determines waves up to "
                f"{name} {limit}, and the last two {name}s still hold {share:.2g} times the field of the sources "
                f"inside; sample {angle} more finely"
            )
            findings.append(Finding("coarse-grid", message))
    return findings


def check_time_factor(misfit: float, conjugate_misfit: float) -> list[Finding]:
    """The misfits are shares of the energy, left by waves with our time factor and by waves with the other."""
    if misfit < _ROUNDING or conjugate_misfit > _FAR_BETTER * misfit:
        return []
    message = (
        "the samples fit the time factor exp(-iωt) far better than the exp(+jωt) that is assumed; "
        "if that is theirs, negate every imaginary part"
    )
    return [Finding("time-factor", message)]


def check_outside(not_outgoing: Reals, sampled: Reals, ratio: float) -> list[Finding]:
    """Outside sources are evident if more is `not_outgoing` than noise and aliases, seen at the edge, can explain."""
    edge_level = max(sampled[edge.last_two].mean() for edge in _edges(sampled))
    clear = _levels(not_outgoing).max() > _CLEAR_OF_NOISE * edge_level
    if rms_ratio(not_outgoing.sum(), sampled.sum()) < (_EVIDENT_OUTSIDE if clear else _CERTAINLY_NOT_NOISE):
        return []
    message = (
        f"sources outside the sphere are evident, with {ratio:.3g} times the field of those inside, and they spoil "
        "this result; use --reject-outside, or check the frequency, the radius and the units"
    )
    return [Finding("outside-sources", message)]


def check_fit(unexplained: float) -> list[Finding]:
    if unexplained <= _POOR_FIT:
        return []
    message = (
        f"the fit leaves {unexplained:.2g} times the field of the sources inside unexplained; look for noise, a wrong "
        "row, too coarse a grid, too low a degree, or components that do not follow each row's own unit vectors"
    )
    return [Finding("poor-fit", message)]
