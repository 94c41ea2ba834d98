"""What can be said against a set of waves from the set alone."""

from typing import NamedTuple

import numpy as np

from emproof.numerics.waves.coefficients import Real, Waves, fold_orders

__all__: list[str] = []

_SIGNIFICANT_SHARE = 1e-4  # of the power, which is 1 % of the field
_ABSENT = 1e-3  # beside its neighbour, a degree this weak is absent by symmetry
_ROTATIONAL_ORDER = 3  # bodies of revolution have a few low orders and nothing beyond


class Finding(NamedTuple):
    """A doubt about a result. `code` is stable and listed in docs/waves.md; `message` is for a person."""

    code: str
    message: str


def _share_at_the_edge(shares: Real) -> float:
    """The last share, or the one expected next if symmetry leaves out every other one."""
    if len(shares) > 3 and max(shares[-1], shares[-3]) < _ABSENT * shares[-2]:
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
