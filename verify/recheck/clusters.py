"""From the zeros of a function's factors to its zeros and poles, in exact arithmetic."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from mpmath.libmp import pi_fixed

from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import ZERO_OVER_ZERO, Box, Disc, LeftOut, RemovablePoint


class FactorZero(NamedTuple):
    """A disc with zeros of `function`, which is a factor to the power `exponent`, or its continuation there."""

    disc: Disc
    function: Expr
    exponent: int


class Cluster(NamedTuple):
    """Zeros of factors whose discs meet, and a disc round them all whose multiplicity is the zeros less the poles."""

    disc: Disc
    members: tuple[FactorZero, ...]

    @property
    def mixed(self) -> bool:
        """Whether it has zeros of both a numerator and a denominator."""
        return {member.exponent > 0 for member in self.members} == {True, False}

    @property
    def at_branch_point(self) -> bool:
        return any(member.exponent == 0 for member in self.members)


def _merged(members: tuple[FactorZero, ...]) -> Cluster:
    order = sum(member.exponent * member.disc.multiplicity for member in members)
    discs = [member.disc for member in members]
    widest = max(discs, key=lambda disc: disc.radius)
    radius = max(max(abs(disc.re - widest.re), abs(disc.im - widest.im)) + disc.radius for disc in discs)
    return Cluster(Disc(widest.re, widest.im, radius, order), members)


def clusters(zeros: Iterable[FactorZero]) -> list[Cluster]:
    """Merge the zeros whose discs meet. The clusters are disjoint, and sorted by real part."""
    found = [Cluster(z.disc._replace(multiplicity=z.exponent * z.disc.multiplicity), (z,)) for z in zeros]
    while pair := meeting_pair([cluster.disc for cluster in found]):
        merged = _merged(found[pair[0]].members + found[pair[1]].members)
        found = [merged, *(cluster for index, cluster in enumerate(found) if index not in pair)]
    return sorted(found, key=lambda cluster: cluster.disc)


def meeting_pair(discs: Sequence[Disc]) -> tuple[int, int] | None:
    """The indices of two discs that meet, or None if all are disjoint."""
    order = sorted((disc.re - disc.radius, index) for index, disc in enumerate(discs))
    for position, (_, index) in enumerate(order):
        right = discs[index].re + discs[index].radius
        for later in range(position + 1, len(order)):
            left, other = order[later]
            if left > right:
                break
            if discs[index].meets(discs[other]):
                return index, other
    return None


def _lies_in(point: RemovablePoint, disc: Disc) -> bool:
    """True proves that the point is in the square round the disc."""
    if not point.times_pi:
        return disc.square.touches((point.re, point.im))
    bits = (int((abs(point.re) + abs(point.im) + 1) / disc.radius)).bit_length() + 32
    ends = (Fraction(int(pi_fixed(bits)) + slack, 1 << bits) for slack in (-4, 4))
    return all(disc.square.touches((point.re * pi, point.im * pi)) for pi in ends)


def is_resolved(cluster: Cluster, point: RemovablePoint, order_at: Callable[[Expr, RemovablePoint], int]) -> bool:
    """Whether all zeros of the numerator, or all of the denominator, lie at the point and cancel there.

    `order_at` gives a lower bound for the order of a zero.
    """
    total, shown = {True: 0, False: 0}, {True: 0, False: 0}
    for disc, function, exponent in cluster.members:
        total[exponent > 0] += abs(exponent) * disc.multiplicity
        if _lies_in(point, disc):
            shown[exponent > 0] += abs(exponent) * order_at(function, point)
    return min(shown.values()) >= min(total.values())


def is_left_out(box: Box, left_out: Iterable[LeftOut]) -> bool:
    """Whether the box lies in a square about which nothing is claimed."""
    return any(place.reason != ZERO_OVER_ZERO and place.square.contains(box) for place in left_out)
