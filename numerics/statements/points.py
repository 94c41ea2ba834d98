"""Seeded points that lie in the spans and meet the hypotheses."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import ceil, floor, inf
from random import Random

import numpy as np

from emproof.numerics.functions.record import Array
from emproof.numerics.statements.calculus import ahead
from emproof.numerics.statements.estimates import Estimate, exact, rounded
from emproof.numerics.statements.evaluation import Evaluator, Scope, plain_values
from emproof.numerics.statements.problem import Context, Node, Relation, Span
from emproof.numerics.statements.space import ROLES, Place, plus

_WHOLE_CHOICES = 5
_NEWTON_STEPS, _NUDGE = 25, 1e-6


def _ends(span: Span) -> tuple[float, float]:
    low, high = (
        far if end is None else float(plain_values(end, {}).real) for end, far in ((span.low, -inf), (span.high, inf))
    )
    return low, high


@dataclass
class Point:
    """Each symbol gets its value when it is first asked for, by the seed and its name alone."""

    context: Context
    seed: int
    spread: float = 1.0
    """How far from 1 the sizes may lie. Hypotheses that are hard to meet need more."""
    values: dict[str, Estimate] = field(default_factory=dict)

    def __call__(self, name: str, shape: tuple[int, int] = (1, 1)) -> Estimate:
        if name not in self.values:
            self.values[name] = self._drawn(name, shape, Random(f"{self.seed} {name}"))
        return self.values[name]

    def _drawn(self, name: str, shape: tuple[int, int], random: Random) -> Estimate:
        span, sort = self.context.spans.get(name), self.context.sorts.get(name)
        if span is None or not span.real:
            parts = np.array([random.uniform(-1.4, 1.4) for _ in range(2 * shape[0] * shape[1])]).reshape(2, *shape)
            value = rounded(
                (parts[0] if sort and sort.real else parts[0] + 1j * parts[1]) / shape[1] * self._size(random) ** 0.5
            )
        else:
            low, high = _ends(span)
            wanted = self.context.preferred.get(name, (low, high))
            low, high = wanted if low <= wanted[0] and wanted[1] <= high else (low, high)
            value = exact(self._whole(name, low, high, random)) if span.integer else self._real(low, high, random)
        return value * rounded(self.scale(name)) if name in self.context.units else value

    def scale(self, name: str) -> float:
        return self.context.scales[self.context.units[name]] if name in self.context.units else 1.0

    def _size(self, random: Random) -> float:
        return float(2.6 ** (self.spread * random.uniform(-1, 1)))

    def _whole(self, name: str, low: float, high: float, random: Random) -> int:
        sizes = (size.value for sort in self.context.sorts.values() for size in sort.shape)
        if name in sizes and low <= 2 and high >= 3:  # matrices of size 1 commute
            return random.randint(2, 3)
        nearest, reach = round(min(max(0, low), high)), round(_WHOLE_CHOICES * self.spread)
        return random.randint(ceil(max(low, nearest - reach)), floor(min(high, nearest + reach)))

    def _real(self, low: float, high: float, random: Random) -> Estimate:
        if high - low < inf:
            return rounded(low + (high - low) * (0.5 + random.uniform(-0.5, 0.5) * (1 - 0.16 / self.spread**3)))
        if low == -high:
            return rounded(random.choice((-1, 1)) * self._size(random))
        end, inwards = (low, 1) if high == inf else (high, -1)
        return rounded(end + inwards * max(1, abs(end)) * self._size(random))

    def scope(self, rank: int = 2) -> Scope:
        """One system of coordinates is drawn, or taken from what is given; the others describe the same place."""
        systems = {kind: self.context.systems[kind] for kind in ROLES if kind in self.context.systems}
        if not systems and not any("field" in sort.kind for sort in self.context.sorts.values()):
            return Scope(place=Place("cartesian", [rounded(0.7)] * 3), rank=rank)
        if not systems:
            return Scope(place=Place("cartesian", [rounded(self(f"#{axis}").value.real) for axis in "xyz"]), rank=rank)
        kind = max(systems, key=lambda kind: len(self.values.keys() & systems[kind]))
        return Scope(place=Place(kind, [self(name) for name in systems[kind]]), rank=rank)

    def in_spans(self) -> bool:
        """Solved values, and the coordinates that follow from others, may have left theirs."""
        evaluator, scope = Evaluator(self.context, self), self.scope()
        values = {name: _named(evaluator, scope, name) for name in evaluator.coordinates} | self.values
        for name, value in values.items():
            if (span := self.context.spans.get(name)) is not None and span.real and not span.integer:
                (low, high), number = _ends(span), value.value.real.item() / self.scale(name)
                margin = 10 * value.error.item() / self.scale(name)
                if low < high and not low + margin < number < high - margin:
                    return False
        return True


def _named(evaluator: Evaluator, scope: Scope, name: str) -> Estimate:
    assert scope.place is not None
    return scope.place[evaluator.coordinates[name][1]]


def at_witness(context: Context, witness: Mapping[str, Node]) -> Point:
    point = Point(context, seed=-1)
    evaluator = Evaluator(replace(context, definitions={}), point)
    for name, tree in witness.items():
        value = evaluator.value(tree, point.scope() if tree.symbols else Scope())
        point.values[name] = (
            value * rounded(point.scale(name)) if name in context.units and not _has_unit(tree) else value
        )
    return point


def _has_unit(tree: Node) -> bool:
    return tree.op == "quantity" or any(map(_has_unit, tree.args))


def _excess(relation: Relation, evaluator: Evaluator, scope: Scope) -> Estimate:
    return plus(evaluator.value(relation.left, scope), -evaluator.value(relation.right, scope))


def _clearly_holds(relation: Relation, excess: Estimate) -> bool:
    value, margin = excess.value, 10 * excess.error
    if relation.sign == "!=":
        return bool((abs(value) > margin).any())
    signed = value.real if relation.sign[0] == ">" else -value.real
    return bool(
        ((abs(value.imag) <= margin) & ((signed > margin) | ((signed == margin) & ("=" in relation.sign)))).all()
    )


def meets_hypotheses(point: Point) -> bool:
    """The point is moved to where the equations among them hold."""
    context = point.context
    equations = [relation for relation in context.hypotheses if relation.sign == "="]
    if equations and not _solve(point, equations):
        return False
    evaluator, scope = Evaluator(context, point), point.scope()
    others = (relation for relation in context.hypotheses if relation.sign != "=")
    holds = all(_clearly_holds(relation, _excess(relation, evaluator, scope)) for relation in others)
    if not (holds and ((not equations and len(context.systems) < 2) or point.in_spans())):
        return False
    return context.arguments is None or _holds_elsewhere(point, equations)


def _holds_elsewhere(point: Point, equations: list[Relation]) -> bool:
    """An equation on a function was solved at one place, and must hold at all."""
    moving = {*(point.context.arguments or ()), *Evaluator(point.context, point).coordinates, "#x", "#y", "#z"}
    kept = {name: value for name, value in point.values.items() if name not in moving}
    others = (_residuals(Point(point.context, -seed, values=dict(kept)), equations, 1) for seed in range(2, 6))
    return all((abs(residual) <= np.minimum(10 * noise, 1e-6)).all() for residual, noise in others)


def _residuals(point: Point, equations: list[Relation], count: int) -> tuple[Array, Array]:
    """Real parts and then imaginary ones, and their errors, for `count` points along the first axis."""
    evaluator, scope = Evaluator(point.context, point), point.scope(rank=3)
    found = [_excess(relation, evaluator, scope) for relation in equations]
    rows = [
        part.arranged(lambda array: np.broadcast_to(array, (count, *array.shape[-2:])).reshape(count, -1))
        for part in found
    ]
    value, error = np.hstack([row.value for row in rows]), np.hstack([row.error for row in rows])
    return np.hstack([value.real, value.imag]), np.hstack([error, error])


def _is_free(point: Point, name: str, entry: int) -> bool:
    """With fields only their waves move, and one amplitude stays, or else the shortest way would lead to no field."""
    if point.context.arguments is not None:
        first = next((each for each in point.values if each.endswith("#0") and each != "wave#0"), None)
        return "#" in name[1:] and (name, entry) != (first, 0)
    span = point.context.spans.get(name)
    return not point.values[name].is_exact and not (span and span.low and span.low is span.high)


def _directions(point: Point) -> dict[str, Array]:
    """For each symbol, how it moves along each real direction of the whole point; the first one stands still."""
    moves = [
        (name, unit * np.eye(value.value.size)[entry].reshape(value.value.shape))
        for name, value in point.values.items()
        for unit in ((1, 1j) if np.iscomplexobj(value.value) else (1,))
        for entry in range(value.value.size)
        if _is_free(point, name, entry)
    ]
    return {
        name: np.array([0 * own, *(move * point.scale(name) if other == name else 0 * own for other, move in moves)])
        for name, own in dict(moves).items()
    }


def _solve(point: Point, equations: list[Relation]) -> bool:
    """By the shortest steps of Gauss and Newton. Each solved value gets the error that the equations leave it."""
    residual, noise = _residuals(point, equations, 1)
    if not (residual.any() or noise.any()) or not (directions := _directions(point)):
        return not (residual.any() or noise.any())
    count = len(next(iter(directions.values())))
    for _ in range(_NEWTON_STEPS):
        nudged = {name: rounded(point.values[name].value + _NUDGE * moves) for name, moves in directions.items()}
        residual, noise = _residuals(replace(point, values=point.values | nudged), equations, count)
        if not np.isfinite(residual + noise).all():
            return False
        inverse = np.linalg.pinv((residual[1:] - residual[0]).T / _NUDGE, rcond=1e-5)
        solved = bool((abs(residual[0]) <= 2 * noise[0]).all())
        step = np.zeros(count - 1) if solved else -inverse @ residual[0]
        slack = 30 * abs(inverse) @ noise[0] + 1e-14
        for name, moves in directions.items():
            value = point.values[name].value + (ahead(step / max(1, abs(step).max()), 2) * moves[1:]).sum(0)
            point.values[name] = Estimate(value, (ahead(slack, 2) * abs(moves[1:])).sum(0))
        if solved:
            return True
    return False
