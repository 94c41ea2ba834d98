"""Vectors, spherical coordinates, distances between line segments, and the Gauss rule. xyz is the last axis."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Indices, Reals

MIRROR = np.array([1.0, 1.0, -1.0])
_BLOCK = 96


def dot(a: Reals, b: Reals) -> Reals:
    products: Reals = np.einsum("...i,...i->...", a, b)
    return products


def norm(vectors: Reals) -> Reals:
    return np.sqrt(dot(vectors, vectors))


@cache
def gauss(count: int) -> tuple[Reals, Reals]:
    """Gauss-Legendre nodes and weights on [0, 1]. The arrays are shared, so do not change them."""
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
    """How far along each segment, from 0 to 1, it comes nearest to its point."""
    axes = ends - starts
    return np.clip(dot(points - starts, axes) / dot(axes, axes), 0, 1)


def distance_to(points: Reals, starts: Reals, ends: Reals) -> Reals:
    return norm(starts + nearest_fraction(points, starts, ends)[..., None] * (ends - starts) - points)


def crossing_fraction(starts: Reals, ends: Reals, other_starts: Reals, other_ends: Reals) -> Reals:
    """How far along each segment it comes nearest to the line through the other segment; 0 if they are parallel."""
    axes, others = ends - starts, other_ends - other_starts
    normals = np.cross(axes, others)
    area = dot(normals, normals)
    skew = area > 1e-12 * dot(axes, axes) * dot(others, others)
    fraction = dot(np.cross(other_starts - starts, others), normals) / np.where(skew, area, np.inf)
    return np.clip(fraction, 0, 1)


def spherical_frame(theta: ArrayLike, phi: ArrayLike) -> Reals:
    """The unit vectors [r̂ θ̂ or φ̂, ..., xyz], for angles in radians that broadcast together."""
    sin_t, cos_t, sin_p, cos_p = np.broadcast_arrays(np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi))
    frame = np.zeros((3, *sin_t.shape, 3))
    frame[0, ..., 0], frame[0, ..., 1], frame[0, ..., 2] = sin_t * cos_p, sin_t * sin_p, cos_t
    frame[1, ..., 0], frame[1, ..., 1], frame[1, ..., 2] = cos_t * cos_p, cos_t * sin_p, -sin_t
    frame[2, ..., 0], frame[2, ..., 1] = -sin_p, cos_p
    return frame


def spherical_angles(vectors: Reals) -> tuple[Reals, Reals]:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)
