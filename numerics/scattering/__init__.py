"""Generalized scattering matrices, and wire antennas beside a dielectric sphere. SI units, exp(+jωt)."""

from emproof.numerics.scattering.analysis import Analysis, analyse
from emproof.numerics.scattering.coupling import Coupling, couple
from emproof.numerics.scattering.harmonics import wave_labels
from emproof.numerics.scattering.loop import Loop, LoopResult, loop_experiment
from emproof.numerics.scattering.matrices import Cascade, ScatteringMatrix, antenna_matrix, cascade
from emproof.numerics.scattering.sphere import Sphere, sphere_matrix

__all__ = [
    "Analysis",
    "Cascade",
    "Coupling",
    "Loop",
    "LoopResult",
    "ScatteringMatrix",
    "Sphere",
    "analyse",
    "antenna_matrix",
    "cascade",
    "couple",
    "loop_experiment",
    "sphere_matrix",
    "wave_labels",
]
