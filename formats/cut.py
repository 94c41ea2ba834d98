"""Pattern cuts in the .cut layout of TICRA GRASP. docs/waves.md has the layout."""

from collections.abc import Iterable, Iterator, Sequence
from math import ceil, sqrt
from os import PathLike
from pathlib import Path

import numpy as np

from emproof.formats.files import whole_file
from emproof.numerics.arrays import Complexes, Reals
from emproof.numerics.waves import Z0, Waves, far_field
from emproof.verify.errors import InputError

__all__ = ["write_cut"]

COMPONENT_CODES = {"theta-phi": 1, "circular": 2, "ludwig3": 3}
PLANES = (0.0, 45.0, 90.0, 135.0)
MIN_STEP = 0.005
MAX_PLANES = 720
_POLAR_CUT = 1


def _components(field: Complexes, phi: Reals, components: str) -> Complexes:
    if components == "theta-phi":
        return field
    co = field[0] * np.cos(phi) - field[1] * np.sin(phi)
    cross = field[0] * np.sin(phi) + field[1] * np.cos(phi)
    if components == "ludwig3":
        return np.array([co, cross])
    return np.array([(co + 1j * cross) / sqrt(2), (co - 1j * cross) / sqrt(2)])


def _cut_lines(waves: Waves, planes: Sequence[float], step: float, components: str) -> Iterator[str]:
    reach = int(180 / step + 1e-9)
    theta, phi = step * np.arange(-reach, reach + 1), np.radians(planes)[:, None]
    field = _components(far_field(waves, np.radians(theta), phi) / sqrt(2 * Z0), phi, components)
    for plane, cut in zip(planes, np.ascontiguousarray(field.transpose(1, 2, 0)).view(float), strict=True):
        yield "Field data in cuts, written by emproof" + (f", {waves.frequency:.12g} Hz" if waves.frequency else "")
        codes = f"{COMPONENT_CODES[components]:4d} {_POLAR_CUT:4d} {len(field):4d}"
        yield f" {theta[0]: .12E} {step: .12E} {len(theta):6d} {plane: .12E} {codes}"
        yield from (" {: .12E} {: .12E} {: .12E} {: .12E}".format(*row) for row in cut.tolist())


def write_cut(
    path: str | PathLike[str],
    sets: Iterable[Waves],
    *,
    phi_deg: Sequence[float] = PLANES,
    step_deg: float | None = None,
    components: str = "theta-phi",
) -> None:
    """Write a polar cut, over θ from -180° to 180°, in each plane `phi_deg` of each of `sets`.

    The squared moduli add up to watts per steradian. `components` is "theta-phi", "circular" or "ludwig3". The step
    is 1° unless given, or the fraction of it that puts two samples on the narrowest lobe.
    """
    if components not in COMPONENT_CODES:
        raise InputError(f"the components of a cut are one of {', '.join(COMPONENT_CODES)}, not {components}")
    if step_deg is not None and not MIN_STEP <= step_deg <= 180:
        raise InputError(f"the step of a cut must lie between the limits of {MIN_STEP}° and 180°, and is {step_deg:g}°")
    if not 1 <= len(phi_deg) <= MAX_PLANES:
        raise InputError(f"the number of cuts must lie between 1 and the limit of {MAX_PLANES}")
    sets = list(sets)
    step = step_deg or 1 / ceil(max((waves.degree for waves in sets), default=1) / 90)
    with whole_file(Path(path)) as scratch, open(scratch, "w", encoding="ascii", newline="\n") as file:
        for waves in sets:
            file.writelines(line + "\n" for line in _cut_lines(waves, phi_deg, step, components))
