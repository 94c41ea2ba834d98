"""Spherical waves in double precision: analysis, synthesis, near and far field. docs/waves.md has the convention."""

from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.waves.coefficients import Waves, from_kuzikova, from_sph, to_kuzikova, to_sph
from emproof.numerics.waves.dipoles import Dipole, dipole_field, dipole_samples, dipole_waves
from emproof.numerics.waves.expansion import Expansion, expand
from emproof.numerics.waves.far import Peak, directivity, far_field, peak_directivity
from emproof.numerics.waves.findings import Finding, check_truncation
from emproof.numerics.waves.grid import Grid, Samples
from emproof.numerics.waves.near import near_field, on_sphere, vector_waves

__all__ = [
    "Z0",
    "Dipole",
    "Expansion",
    "Finding",
    "Grid",
    "Peak",
    "Samples",
    "Waves",
    "check_truncation",
    "dipole_field",
    "dipole_samples",
    "dipole_waves",
    "directivity",
    "expand",
    "far_field",
    "from_kuzikova",
    "from_sph",
    "near_field",
    "on_sphere",
    "peak_directivity",
    "to_kuzikova",
    "to_sph",
    "vector_waves",
    "wavenumber",
]
