"""Segments cut into elements, and the basis functions on them.

Element e carries two half functions: number 2e is 1 at its start and number 2e + 1 at its end. Each falls along a
sine to 0 at the other end. A basis function is two halves that carry a current through a node, or one into the ground.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emproof.numerics.arrays import Complexes, Flags, Indices, Reals
from emproof.numerics.errors import ModelError
from emproof.numerics.geometry import gauss
from emproof.numerics.vacuum import SPEED_OF_LIGHT
from emproof.numerics.wires.checks import check_antenna, check_frequency
from emproof.numerics.wires.contacts import meeting_ends, neighbours, on_ground
from emproof.numerics.wires.kernel import NearPairs, near_pairs
from emproof.numerics.wires.model import Antenna, Load, Wires

MAX_ELEMENTS = 6000
_ELEMENTS_PER_WAVELENGTH = 9
_TIP_FRACTION = 1 / 6  # of the last element, cut off for the charge that gathers at a free end
_LUMPED_SEGMENTS = 8  # a load on more segments than this is spread out, and makes no kink in the current
_GROUND_NODE = -1


@dataclass(frozen=True, eq=False)
class Mesh:
    antenna: Antenna
    elements: Wires
    segments: Indices
    """The segment that each element is part of."""
    nodes: Indices
    """The nodes at the start and the end of each element."""

    @cached_property
    def basis(self) -> tuple[Indices, Reals]:
        """The two halves of each basis function, and their signs."""
        nodes = self.nodes.ravel()
        _, firsts, node_index = np.unique(nodes, return_index=True, return_inverse=True)
        half, partner, grounded = np.arange(len(nodes)), firsts[node_index], nodes == _GROUND_NODE
        inward = 2.0 * (half % 2) - 1
        kept = (half != partner) | grounded
        signs = np.stack([inward, np.where(grounded, 0, -inward[partner])], axis=1)
        return np.stack([half, partner], axis=1)[kept], signs[kept]

    @cached_property
    def near(self) -> list[NearPairs]:
        """The integrals that need care: among the elements, then with their images if there is a ground."""
        images = (False, True) if self.antenna.ground else (False,)
        return [near_pairs(self.elements, image) for image in images]

    @property
    def free_ends(self) -> Flags:
        _, index, count = np.unique(self.nodes, return_inverse=True, return_counts=True)
        free: Flags = (count[index].reshape(-1, 2) == 1) & ~self.grounded
        return free

    @property
    def grounded(self) -> Flags:
        """For both ends of each element, whether it is connected to the ground."""
        connected: Flags = self.nodes == _GROUND_NODE
        return connected

    def to_basis(self, by_half: Complexes) -> Complexes:
        """Turn rows that belong to the halves into rows that belong to the basis functions."""
        halves, signs = self.basis
        return signs[:, :1] * by_half[halves[:, 0]] + signs[:, 1:] * by_half[halves[:, 1]]

    def end_currents(self, amplitudes: Complexes) -> Complexes:
        """The current at both ends of each element, from the amplitudes of the basis functions."""
        halves, signs = self.basis
        currents = np.zeros(self.nodes.size, complex)
        np.add.at(currents, halves, signs * amplitudes[:, None])
        return currents.reshape(-1, 2)

    def quadrature(self, k: float, count: int) -> tuple[Reals, Reals]:
        """Points [element, point, xyz] and weights [element, half, point] that integrate a half times a field."""
        fractions, weights = gauss(count)
        wires = self.elements
        lengths = wires.lengths[:, None, None]
        shapes = np.sin(k * lengths * np.stack([1 - fractions, fractions])) / np.sin(k * lengths)
        points = wires.starts[:, None] + fractions[:, None] * (wires.ends - wires.starts)[:, None]
        return points, shapes * weights * lengths

    @property
    def tangents(self) -> Reals:
        return (self.elements.ends - self.elements.starts) / self.elements.lengths[:, None]

    def split(self, pieces: Indices) -> "Mesh":
        """Cut each element into its number of equal `pieces`."""
        check_size(int(pieces.sum()))
        parents, place = parents_and_places(pieces)
        return self._cut(parents, place.astype(float) / pieces[parents])

    def trim(self, end: int) -> "Mesh":
        """Cut a short element off each element whose start (0) or end (1) is free."""
        parents, place = parents_and_places(1 + self.free_ends[:, end])
        return self._cut(parents, place.astype(float) * (1 - _TIP_FRACTION if end else _TIP_FRACTION))

    def _cut(self, parents: Indices, begins: Reals) -> "Mesh":
        """Elements that begin at the given fractions of their parents."""
        old, last = self.elements, np.append(begins[1:] == 0, True)
        starts = old.starts[parents] + begins[:, None] * (old.ends - old.starts)[parents]
        ends = np.where(last[:, None], old.ends[parents], np.roll(starts, -1, axis=0))
        fresh = self.nodes.max() + 1 + np.arange(len(parents))
        start_nodes = np.where(begins == 0, self.nodes[parents, 0], fresh)
        nodes = np.stack([start_nodes, np.where(last, self.nodes[parents, 1], fresh + 1)], axis=1)
        return Mesh(self.antenna, Wires(starts, ends, old.radii[parents]), self.segments[parents], nodes)


def build_mesh(antenna: Antenna, frequency: float, density: int = 1, longest: Reals | None = None) -> Mesh:
    """A mesh that serves up to `frequency`, `density` times as fine as the default.

    `longest` bounds the elements of each segment further.
    """
    check_antenna(antenna)
    check_frequency(antenna.wires, frequency)
    if not 1 <= density <= MAX_ELEMENTS:
        raise ModelError(f"the mesh density must be from 1 to the limit of {MAX_ELEMENTS}, not {density}")
    wires = antenna.wires
    mesh = Mesh(antenna, wires, np.arange(len(wires)), _nodes(antenna))
    step = np.minimum(SPEED_OF_LIGHT / frequency / _ELEMENTS_PER_WAVELENGTH, np.inf if longest is None else longest)
    pieces = np.ceil(np.minimum(wires.lengths / step, MAX_ELEMENTS + 1)).astype(np.intp)
    lumps = [load.segments for load in antenna.loads if isinstance(load, Load)]
    gaps = [group for group in (*antenna.ports, *lumps) if len(group) <= _LUMPED_SEGMENTS]
    kinked = [segment for group in gaps for segment in group]
    pieces[kinked] = np.maximum(pieces[kinked], 2)
    mesh = mesh.split(pieces).trim(0).trim(1)
    return mesh.split(np.full(len(mesh.elements), density))


def check_size(elements: int) -> None:
    if elements > MAX_ELEMENTS:
        raise ModelError(f"the mesh is past the limit of {MAX_ELEMENTS} elements: too many segments or wavelengths")


def parents_and_places(pieces: Indices) -> tuple[Indices, Indices]:
    """For each piece, its element and its place in that element."""
    parents = np.repeat(np.arange(len(pieces)), pieces)
    return parents, np.arange(len(parents)) - (np.cumsum(pieces) - pieces)[parents]


def _nodes(antenna: Antenna) -> Indices:
    """The node at both ends of each segment. Ends that meet take the least of their numbers."""
    wires = antenna.wires
    first, second = neighbours(wires)
    pair, end, other_end = np.nonzero(meeting_ends(wires, first, second))
    one, other = 2 * first[pair] + end, 2 * second[pair] + other_end
    nodes = np.arange(2 * len(wires))
    if antenna.ground and antenna.ground_contact:
        nodes[on_ground(wires).ravel()] = _GROUND_NODE
    while (nodes[one] != nodes[other]).any():
        np.minimum.at(nodes, one, nodes[other])
        np.minimum.at(nodes, other, nodes[one])
    return nodes.reshape(-1, 2)
