"""From a rough place to discs that provably hold zeros: Newton's method, then Rouché's theorem in Pellet's form.

Radii are powers of two, and centres lie on a grid that the radius sets. So a disc does not depend on the rounding of
the estimate that led to it, and a zero at a short binary number is found exactly. Sizes go by their exponents of two,
since they may lie far outside the range of doubles.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.recheck.certificate import Disc
from emproof.verify.roots.evaluation.models import Analytic, Effort, LocalFunction, magnitude, power_of_two, remainder
from emproof.verify.series.taylor import Singular

_MAX_STEPS = 80
_GUARD_BITS = 24
_CLUSTER_TERMS = 8  # beyond the cluster's own degree, to place its members


@dataclass(frozen=True)
class Sizing:
    """How small the discs must be."""

    bits: int  # below the size of the zero, or of the box if that is larger
    part_bits: int = 0  # each part gets `bits` of its own, unless it is more than this many bits below the other
    depth: Callable[[Disc], int] = lambda _: 0  # bits below its size to which this disc must shrink, as at an edge


def _snapped(part: arb, grid: int) -> arb:
    """The nearest multiple of 2^`grid`."""
    mantissa, exponent = part.mid().man_exp()
    dropped = grid - int(exponent)
    if dropped <= 0:
        return part.mid()
    return arb((((mantissa >> (dropped - 1)) + 1) >> 1, grid)) if dropped <= mantissa.bit_length() else arb(0)


def _groups(places: Sequence[complex], reach: float) -> list[list[complex]]:
    """Join the places that are within `reach` of each other, directly or through others."""
    groups: list[list[complex]] = []
    for place in places:
        near = [group for group in groups if any(abs(place - other) < reach for other in group)]
        groups = [group for group in groups if group not in near] + [[place, *(z for group in near for z in group)]]
    return groups


@dataclass(frozen=True)
class Refiner:
    function: Analytic
    effort: Effort
    sizing: Sizing
    size: int  # of the box, as an exponent of two

    def enclose(self, z: acb, count: int, reach: int, bits: int) -> list[Disc]:
        """Discs for the `count` zeros within about 2^`reach` of z. Fewer zeros, or none, if that was a bad guess."""
        try:
            return self._enclose(z, count, reach, bits)
        except Singular:
            return []

    def _enclose(self, z: acb, count: int, reach: int, bits: int) -> list[Disc]:
        start, previous = z, z
        cap = reach - 10  # the largest radius allowed, which falls whenever a disc is too large
        scale = max(magnitude(abs(z)), min(self.size, 0))
        radius = min(cap, scale - self.sizing.bits)
        for _ in range(_MAX_STEPS):
            bits = max(bits, (scale - radius + _GUARD_BITS + 63) // 64 * 64)
            with ctx.workprec(bits):
                local = self.effort.expand(self.function, z, bits)
                series = local.series(acb(1), count + 2)
                if series[count].is_zero():
                    return []
                step = self._step(series, count)
                if not step.is_finite() or magnitude(step.rad()) > max(radius - 12, magnitude(abs(step)) - 12):
                    bits *= 2
                    continue
                if magnitude(abs(z - step - start)) > reach + 1:
                    return []
                before = radius
                following, radius = self._aim(z - step, count, cap, radius)
                if self.sizing.part_bits and radius < before - 16:  # a part is still rounding noise, or was just now
                    bits = max(bits, 2 * (scale - radius))
                if following != z and following != previous:
                    previous, z = z, following
                    continue
                # The centre has settled, so try Pellet's test.
                terms = [coefficient * power_of_two(radius * j) for j, coefficient in enumerate(series)]
                lead = terms[count].abs_lower()
                if sum(term.abs_lower() for term in terms[:count]) * 4 > lead and count > 1:
                    return self._split(local, z, series, count, bits)
                if not sum(term.abs_upper() for term in terms[:count]) * 2 < lead:
                    bits *= 2
                    continue
                if self._rest_is_small(local, terms[-1], count, radius, lead / 64):
                    disc = Disc(exact_fraction(z.real), exact_fraction(z.imag), Fraction(2) ** radius, count)
                    if scale - radius >= (depth := self.sizing.depth(disc)):
                        return [disc]
                    cap = radius = max(min(2 * radius - scale, radius - 16), scale - depth)
                else:
                    cap = radius = min(2 * radius - scale, radius - 16)
        return []

    @staticmethod
    def _step(series: list[acb], count: int) -> acb:
        """Halley's step for derivative `count` - 1, which has a simple zero at the centre of a cluster."""
        newton = series[count - 1] / (series[count] * count)
        bend = newton * series[count + 1] * (count + 1) / (series[count] * 2)
        return newton / (1 - bend) if abs(bend) < 0.5 else newton

    def _aim(self, z: acb, count: int, cap: int, radius: int) -> tuple[acb, int]:
        """The centre nearest to z on the grid of the radius that is wanted there, and the exponent of that radius."""
        parts = {"re": z.real, "im": z.imag}
        sizes = {name: magnitude(part) for name, part in parts.items()}
        for_whole = max(*sizes.values(), min(self.size, 0)) - self.sizing.bits
        wanted, floor = min(cap, for_whole), for_whole - self.sizing.part_bits // count
        fineness = 5 + count.bit_length()
        if self.sizing.part_bits:
            mirror = self.function.mirror
            if mirror and sizes[mirror] < wanted - fineness:
                parts[mirror] = arb(0)
                del sizes[mirror]
            deepest = 3 * radius - 2 * max(*sizes.values(), radius + 16)
            wanted = min(wanted, max(min(sizes.values()) - self.sizing.bits, deepest, floor))
        return acb(*(_snapped(part, wanted - fineness) for part in parts.values())), wanted

    def _rest_is_small(self, local: LocalFunction, following: acb, count: int, radius: int, enough: arb) -> bool:
        """Whether all terms after the leading one stay below `enough` on the circle."""
        enough -= abs(following)
        if self.function.degree < count + 2:
            return bool(enough > 0)
        for ratio in range((self.size - radius) * (count + 1) // (count + 2), 1, -4):
            try:
                if remainder(local, power_of_two(radius), power_of_two(ratio), count + 2) < enough:
                    return True
            except Singular:
                continue
        return False

    def _split(self, local: LocalFunction, centre: acb, series: list[acb], count: int, bits: int) -> list[Disc]:
        """Magnify a cluster until its members are apart, solve its polynomial in doubles, and enclose each group."""
        lead = magnitude(abs(series[count]))
        width = max((magnitude(abs(series[j])) - lead) // (count - j) for j in range(count)) + 1
        magnified = local.series(acb(power_of_two(width)), count + 1 + _CLUSTER_TERMS)
        coefficients = np.array([complex(term / magnified[count]) for term in reversed(magnified)])
        if not np.isfinite(coefficients).all():
            return []
        significant = coefficients[np.argmax(np.abs(coefficients) > 1e-14) :]
        places = sorted(map(complex, np.roots(significant)), key=abs)[:count]
        groups = _groups(places, abs(places[-1]) * min(0.25, 2 / count))
        if len(groups) == 1:
            return []
        starts = [(centre + acb(complex(np.mean(group))) * power_of_two(width)).mid() for group in groups]
        reach = width - count.bit_length()
        return [
            disc
            for start, group in zip(starts, groups, strict=True)
            for disc in self.enclose(start, len(group), reach + 1, bits)
        ]
