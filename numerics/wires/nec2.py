"""Where NEC-2 is known to give another answer, so that a user who compares the two learns why they differ."""

import math

import numpy as np

from emproof.numerics.arrays import Flags, Indices
from emproof.numerics.geometry import dot
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.numerics.wires.cautions import gap_effects
from emproof.numerics.wires.contacts import meeting_ends, neighbours, on_ground, side_by_side
from emproof.numerics.wires.solution import Solution

_CARRIES_CURRENT = 0.1  # of the greatest
# NEC-2 is about four times as far from its limit as refining moves the result here.
_SENSITIVE_IMPEDANCE, _SENSITIVE_DB = 0.012, 0.04


def differences(solution: Solution, impedance_change: float, gain_change_db: float) -> dict[str, str]:
    """Each feature of the antenna with which NEC-2 converges slowly or to something else, and a segment that has it."""
    wires = solution.antenna.wires
    found = {name: wires.name(flags.argmax()) for name, flags in _features(solution).items() if flags.any()}
    sensitive = impedance_change > _SENSITIVE_IMPEDANCE or gain_change_db > _SENSITIVE_DB
    return found | ({"a result that is sensitive to the mesh": ""} if sensitive else {})


def _features(solution: Solution) -> dict[str, Flags]:
    antenna, wires = solution.antenna, solution.antenna.wires
    lengths, radii, wavelength = wires.lengths, wires.radii, SPEED_OF_LIGHT / solution.frequency
    tangents = (wires.ends - wires.starts) / lengths[:, None]

    def marked(segments: Indices | list[int]) -> Flags:
        return np.isin(np.arange(len(wires)), segments)

    first, second = neighbours(wires)
    pair, end, other_end = np.nonzero(meeting_ends(wires, first, second))
    one, other = np.concatenate([first[pair], second[pair]]), np.concatenate([second[pair], first[pair]])
    ends = 2 * one + np.concatenate([end, other_end])
    straightness = dot(tangents[one], tangents[other]) * np.tile(np.where(end == other_end, -1, 1), 2)
    branching = np.bincount(ends, minlength=1)[ends] > 1
    uneven = abs(np.log(lengths[one] / lengths[other]))
    fed = marked([segment for port in antenna.ports for segment in port])
    live = abs(solution.currents) > _CARRIES_CURRENT * abs(solution.currents).max()
    grounded = on_ground(wires).any(axis=1) & antenna.ground
    close, beside, spacings = side_by_side(wires, float(np.median(lengths / radii)) / 4)
    staggered = abs(dot(wires.centres[close] - wires.centres[beside], tangents[close])) > 0.05 * lengths[close]
    unlike = staggered | (abs(np.log(radii[close] / radii[beside])) > 0.1)
    features = {
        "a step in radius": marked(one[abs(np.log(radii[one] / radii[other])) > 0.08]) & live,
        "a junction of three or more wires": marked(one[branching]) & live,
        "a source beside a bend": fed & (marked(one[straightness < 0.85]) | grounded & (abs(tangents[:, 2]) < 0.9)),
        "a source between segments of other lengths": marked(one[uneven > math.log(1.3)]) & fed & live,
        "a jump in the length of segments": marked(one[uneven > math.log(3)]) & live & ~fed,
        "close wires whose segments do not match": marked(close[unlike & (spacings < lengths[close] / 2)]) & live,
        "a segment over λ/10": (lengths > wavelength / 10) & live,
        "a segment under four radii": (lengths < 4 * radii) & live,
        "a high voltage across a gap": sum(gap_effects(solution)) > 0.03,
    }
    if antenna.soil and antenna.soil_method(solution.frequency) == "sommerfeld":
        conducts = abs(antenna.soil.eps(solution.frequency)) > 300
        low = wires.centres[:, 2] < wavelength / 10
        features["a low wire over a ground that conducts well"] = low & live & conducts
        spread = math.hypot(*np.ptp(wires.centres[live, :2], axis=0))
        features["wires a wavelength apart over Sommerfeld's ground"] = live & (spread > 0.95 * wavelength)
    return {name: np.asarray(flags) for name, flags in features.items()}
