"""Reflection of plane waves, and NEC-2's approximation that treats the whole field of an image as one."""

import numpy as np

from emproof.numerics.arrays import Complexes, Reals

_GRAZING = 1e-12  # keeps a soil that is a vacuum from 0/0 at the horizon


def image_factors(eps: complex, cosines: Reals) -> tuple[Complexes, Complexes]:
    """What multiplies a perfect ground's image, for E in the plane of incidence and for E across it."""
    cosines = np.maximum(cosines, _GRAZING)
    root: Complexes = np.sqrt(eps - 1 + cosines**2 + 0j)
    in_plane, across = (eps * cosines - root) / (eps * cosines + root), (root - cosines) / (root + cosines)
    return np.asarray(in_plane, complex), np.asarray(across, complex)


def normal_factor(eps: complex) -> complex:
    """Both of `image_factors` for a wave that comes straight down."""
    return complex(image_factors(eps, np.ones(1))[0][0])


def weigh(fields: Complexes, offsets: Reals, in_plane: Complexes, across: Complexes) -> Complexes:
    """Scale the parts of vectors that lie in and across the vertical plane through `offsets`; xyz is the first axis."""
    x, y, _ = offsets
    # Straight overhead there is no such plane, but the two factors are equal.
    extra = (across - in_plane) * (x * fields[1] - y * fields[0]) / np.maximum(x * x + y * y, 1e-30)
    weighed = fields * in_plane
    weighed[0] -= y * extra
    weighed[1] += x * extra
    return weighed


def oblique_electric(eps: complex, offsets: Reals, moments: Reals | Complexes) -> Complexes:
    """The reflected E of dipoles less that of `normal_factor`, in units of -j Z0 k² exp(-jR)/(4πR).

    `moments` are those of the images, and `offsets` lead from there to the point; xyz is the first axis.
    """
    inverse, directions, in_plane, across = _incidence(eps, offsets)
    near = inverse * (inverse + 1j)
    fields = (1 - near) * moments + (3 * near - 1) * np.sum(directions * moments, axis=0) * directions
    return weigh(fields, offsets, in_plane, across)


def oblique_magnetic(eps: complex, offsets: Reals, moments: Complexes) -> Complexes:
    """As `oblique_electric` for H, in units of k² exp(-jR)/(4πR)."""
    inverse, directions, in_plane, across = _incidence(eps, offsets)
    fields = (inverse + 1j) * np.cross(moments, directions, axis=0)
    return weigh(fields, offsets, across, in_plane)  # H lies across the plane where E lies in it


def _incidence(eps: complex, offsets: Reals) -> tuple[Reals, Reals, Complexes, Complexes]:
    inverse = 1 / np.sqrt(np.sum(offsets**2, axis=0))
    directions, normal = offsets * inverse, normal_factor(eps)
    in_plane, across = image_factors(eps, directions[2])
    return inverse, directions, in_plane - normal, across - normal
