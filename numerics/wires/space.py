"""The geometry of straight pieces of wire."""

import numpy as np

from emproof.numerics.arrays import Indices, Reals

MIRROR = np.array([1.0, 1.0, -1.0])
_BLOCK = 96


def dot(a: Reals, b: Reals) -> Reals:
    products: Reals = np.einsum("...i,...i->...", a, b)
    return products


def norm(vectors: Reals) -> Reals:
    return np.sqrt(dot(vectors, vectors))


def gauss(count: int) -> tuple[Reals, Reals]:
    """Gauss-Legendre nodes and weights on [0, 1]."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def close_pairs(a: Reals, b: Reals, reach: Reals) -> tuple[Indices, Indices]:
    """The pairs i <= j, sorted by i, with a[i] nearer to b[j] than the greater reach of the two."""
    found = []
    for start in range(0, len(a), _BLOCK):
        block, far = a[start : start + _BLOCK], np.maximum(reach[start : start + _BLOCK].max(), reach[start:])
        # Successive segments lie close together, so a box round them rules most others out.
        others = start + np.flatnonzero(
            norm(b[start:] - np.clip(b[start:], block.min(axis=0), block.max(axis=0))) < far
        )
        squares = sum((mine[:, None] - theirs) ** 2 for mine, theirs in zip(block.T, b[others].T, strict=True))
        i, j = np.nonzero(squares < np.maximum(reach[start : start + _BLOCK, None], reach[others]) ** 2)
        found.append(np.stack([start + i, others[j]]))
    first, second = np.hstack(found)
    return first[first <= second], second[first <= second]


def nearest_fraction(points: Reals, starts: Reals, ends: Reals) -> Reals:
    """How far along each piece, from 0 to 1, it comes nearest to its point."""
    axes = ends - starts
    return np.clip(dot(points - starts, axes) / dot(axes, axes), 0, 1)


def distance_to(points: Reals, starts: Reals, ends: Reals) -> Reals:
    return norm(starts + nearest_fraction(points, starts, ends)[..., None] * (ends - starts) - points)


def crossing_fraction(starts: Reals, ends: Reals, other_starts: Reals, other_ends: Reals) -> Reals:
    """How far along each piece it comes nearest to the line through the other piece; 0 if they are parallel."""
    axes, others = ends - starts, other_ends - other_starts
    normals = np.cross(axes, others)
    area = dot(normals, normals)
    skew = area > 1e-12 * dot(axes, axes) * dot(others, others)
    fraction = dot(np.cross(other_starts - starts, others), normals) / np.where(skew, area, np.inf)
    return np.clip(fraction, 0, 1)


def spherical_frame(theta: Reals, phi: Reals) -> tuple[Reals, Reals, Reals]:
    """The unit vectors along r, θ and φ, for angles in radians."""
    sin_t, cos_t, sin_p, cos_p = np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi)
    return (
        np.stack([sin_t * cos_p, sin_t * sin_p, cos_t], axis=-1),
        np.stack([cos_t * cos_p, cos_t * sin_p, -sin_t], axis=-1),
        np.stack([-sin_p, cos_p, np.zeros_like(phi)], axis=-1),
    )


def spherical_angles(vectors: Reals) -> tuple[Reals, Reals]:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
