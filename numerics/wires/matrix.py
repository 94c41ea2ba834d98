"""The impedance matrix: Galerkin's method on the mixed-potential equation, so it is symmetric.

Only one triangle is computed, in strips of a few test elements against all source elements from there on.
"""

import math

import numpy as np

from emproof.numerics.arrays import Complexes, Indices, Reals
from emproof.numerics.vacuum import Z0, wavenumber
from emproof.numerics.wires import strips
from emproof.numerics.wires.ground.coupling import add_contacts, soil_coupling
from emproof.numerics.wires.mesh import Mesh
from emproof.numerics.wires.strips import Elements, strip_elements

_PAIRS_AT_ONCE = 12_000  # so that the work stays in the processor's cache
_TINY = 1e-3  # kΔ, below which rounding in the charge term would show in the radiation resistance


def impedance_matrix(mesh: Mesh, frequency: float, ohms_per_metre: Complexes) -> Complexes:
    """Ohms between the basis functions, with the series impedance of each element's metal."""
    k = wavenumber(frequency)
    elements, lengths, soil = strip_elements(mesh, k), mesh.elements.lengths, soil_coupling(mesh, frequency, k)
    images, metal = elements.image(), _metal(mesh, elements, k, ohms_per_metre)
    tiny = bool(k * np.median(lengths) < _TINY)
    halves, signs = mesh.basis
    triangle = np.zeros((len(halves), len(halves)), complex)
    start, at_once = 0, _PAIRS_AT_ONCE // 2 if soil else _PAIRS_AT_ONCE
    while start < len(lengths):
        size = min(max(4, at_once // (len(lengths) - start)), len(lengths) - start)
        tests, own = elements[start : start + size], np.arange(size)
        strip = strips.strip(tests, elements[start:], k, mesh.near[0], start, tiny)
        if soil:
            strip += soil.strip(tests, images[start:], start)
        elif mesh.antenna.ground:
            strip += strips.strip(tests, images[start:], k, mesh.near[1], start, tiny)
        for shape in (0, 1):
            strip[shape, shape, own, own] += metal[shape, start : start + size]
        strip[..., :size] /= 2  # the transpose, which is added at the end, holds this block again
        _add_strip(triangle, strip, halves - 2 * start, signs)
        start += size
    matrix = _plus_transpose(triangle)
    if soil:
        add_contacts(matrix, mesh, k, soil)
    return matrix


def metal_loss(mesh: Mesh, k: float, ohms_per_metre: Complexes, end_currents: Complexes) -> float:
    """Watts that the metal takes, by the rule that the matrix has for it."""
    start, end = end_currents.T
    shapes = abs(np.stack([end + start, end - start])) ** 2
    return float(np.sum(_metal(mesh, strip_elements(mesh, k), k, ohms_per_metre).real * shapes) / 2)


def _metal(mesh: Mesh, elements: Elements, k: float, ohms_per_metre: Complexes) -> Complexes:
    return np.asarray(elements.currents**2 * (16 * math.pi / (Z0 * k)) * ohms_per_metre / mesh.elements.lengths)


def _add_strip(triangle: Complexes, strip: Complexes, halves: Indices, signs: Reals) -> None:
    """Add a strip to the basis functions that its halves are part of; `halves` count from the strip's first."""
    _, _, size, count = strip.shape
    by_half = (strips.TO_SHAPES.T @ strip.view(float).reshape(4, -1)).view(complex).reshape(2, 2, size, count)
    by_half = by_half.transpose(2, 0, 1, 3).reshape(2 * size, 2 * count)
    first = int(np.searchsorted(halves[:, 0], 0))  # a function's first half is the later of its two
    halves, signs = halves[first:], signs[first:] * (halves[first:] >= 0)
    columns = np.maximum(halves, 0) // 2 + halves % 2 * count
    touched = np.flatnonzero(((halves >= 0) & (halves < 2 * size)).any(axis=1))
    mixing = np.sum((halves[touched, :, None] == np.arange(2 * size)) * signs[touched, :, None], axis=1)
    rows = (mixing @ by_half.view(float)).view(complex)
    triangle[first + touched, first:] += (
        rows.take(columns[:, 0], 1) * signs[:, 0] + rows.take(columns[:, 1], 1) * signs[:, 1]
    )


def _plus_transpose(matrix: Complexes, tile: int = 64) -> Complexes:
    """In place, because a second matrix would double the memory."""
    for start in range(0, len(matrix), tile):
        rows, rest = slice(start, start + tile), slice(start, None)
        total = matrix[rest, rows] + matrix[rows, rest].T
        matrix[rest, rows], matrix[rows, rest] = total, total.T
    return matrix
