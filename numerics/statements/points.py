"""Seeded points within the spans of the symbols, and the point of a witness."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, floor, inf
from random import Random

import numpy as np

from emproof.numerics.statements.calculus.sampling import OUTERMOST
from emproof.numerics.statements.estimates import Estimate, exact, rounded
from emproof.numerics.statements.evaluation import Evaluator, Scope
from emproof.numerics.statements.plain import plain_values
from emproof.numerics.statements.problem import Context, Node, Span
from emproof.numerics.statements.space import ROLES, Position

_WHOLE_CHOICES = 5  # on either side of the whole number that is nearest 0
_EXACT_WHOLES = 2**53


def _ends(span: Span) -> tuple[float, float]:
    low = -inf if span.low is None else float(plain_values(span.low, {}).real)
    high = inf if span.high is None else float(plain_values(span.high, {}).real)
    return low, high


@dataclass
class Point:
    """Each symbol gets its value when it is first asked for, by the seed and its name alone.

    Names with a # are not the user's: #x is a coordinate, and the others belong to the plane waves of a function.
    """

    context: Context
    seed: int
    spread: float = 1.0
    """How far from 1 the sizes may lie. Hypotheses that are hard to meet need more."""
    values: dict[str, Estimate] = field(default_factory=dict)
    is_doubtful: bool = False
    """Whether it may meet an equation among the hypotheses only because rounding hides the difference."""

    def __call__(self, name: str, shape: tuple[int, int] = (1, 1)) -> Estimate:
        if name not in self.values:
            self.values[name] = self._drawn(name, shape, Random(f"{self.seed} {name}"))
        return self.values[name]

    def _drawn(self, name: str, shape: tuple[int, int], random: Random) -> Estimate:
        span, sort = self.context.spans.get(name), self.context.sorts.get(name)
        if span is None or not span.real:
            parts = np.array([random.uniform(-1.4, 1.4) for _ in range(2 * shape[0] * shape[1])]).reshape(2, *shape)
            entries = parts[0] if sort and sort.real else parts[0] + 1j * parts[1]
            value = rounded(entries / shape[1] * self._size(random) ** 0.5)
        else:
            low, high = _ends(span)
            value = self._whole(name, low, high, random) if span.integer else self._real(low, high, random)
        return value * rounded(self.scale(name)) if name in self.context.units else value

    def scale(self, name: str) -> float:
        return self.context.scales[self.context.units[name]] if name in self.context.units else 1.0

    def _size(self, random: Random) -> float:
        return float(2.6 ** (self.spread * random.uniform(-1, 1)))

    def _whole(self, name: str, low: float, high: float, random: Random) -> Estimate:
        sizes = (size.value for sort in self.context.sorts.values() for size in sort.shape)
        if name in sizes and low <= 2 and high >= 3:  # matrices of size 1 commute
            return exact(random.randint(2, 3))
        nearest, reach = round(min(max(0, low), high)), round(_WHOLE_CHOICES * self.spread)
        whole = random.randint(ceil(max(low, nearest - reach)), floor(min(high, nearest + reach)))
        return exact(whole) if abs(whole) < _EXACT_WHOLES else rounded(float(whole))

    def _real(self, low: float, high: float, random: Random) -> Estimate:
        if high - low < inf:
            return rounded(low + (high - low) * (0.5 + random.uniform(-0.5, 0.5) * (1 - 0.16 / self.spread**3)))
        if low == -high:
            return rounded(random.choice((-1, 1)) * self._size(random))
        end, inwards = (low, 1) if high == inf else (high, -1)
        return rounded(end + inwards * max(1, abs(end)) * self._size(random))

    def scope(self, rank: int = OUTERMOST) -> Scope:
        """One system of coordinates is drawn, or taken from what is given; the others describe the same position."""
        systems = {kind: self.context.systems[kind] for kind in ROLES if kind in self.context.systems}
        if not systems and not any("field" in sort.kind for sort in self.context.sorts.values()):
            return Scope(position=Position("cartesian", [rounded(0.7)] * 3), rank=rank)
        if not systems:
            return Scope(
                position=Position("cartesian", [rounded(self(f"#{axis}").value.real) for axis in "xyz"]), rank=rank
            )
        kind = max(systems, key=lambda kind: len(self.values.keys() & systems[kind]))
        return Scope(position=Position(kind, [self(name) for name in systems[kind]]), rank=rank)

    def in_spans(self) -> bool:
        """Solved values, and the coordinates that follow from others, may have left theirs."""
        position = self.scope().position
        assert position is not None
        values = {name: position[role] for name, (_, role) in self.context.coordinates.items()} | self.values
        for name, value in values.items():
            if (span := self.context.spans.get(name)) is not None and span.real and not span.integer:
                (low, high), number = _ends(span), value.value.real.item() / self.scale(name)
                margin = 10 * value.error.item() / self.scale(name)
                if low < high and not low + margin < number < high - margin:
                    return False
        return True


def at_witness(context: Context, witness: Mapping[str, Node]) -> Point:
    point = Point(context, seed=-1)
    evaluator = Evaluator(replace(context, definitions={}), point)
    for name, tree in witness.items():
        value = evaluator.value(tree, point.scope() if tree.symbols else Scope())
        in_declared_unit = name in context.units and not _has_unit(tree)
        point.values[name] = value * rounded(point.scale(name)) if in_declared_unit else value
    return point


def _has_unit(tree: Node) -> bool:
    return tree.op == "quantity" or any(map(_has_unit, tree.args))
