"""Left against right, at seeded points and at a witness. Where rounding leaves it open, doubles cannot say."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from emproof.numerics.statements.calculus import infinite_side
from emproof.numerics.statements.estimates import CannotSay, Estimate
from emproof.numerics.statements.evaluation import Evaluator, Scope
from emproof.numerics.statements.points import Point, at_witness, meets_hypotheses
from emproof.numerics.statements.problem import Context, Node, Relation
from emproof.numerics.statements.space import plus

_AGREEMENT, _MAX_ERROR = 3e-7, 1e-3  # the largest relative gap and error of a point that counts as agreeing
_MARGIN = 1000  # a gap is clear if it is this many times its estimated error
_POINTS, _TRIES, _DRAWS = 4, 8, 150
_ENOUGH_WORK, _MAX_WORK = 6e6, 4e7  # in additions: for the points that count, and for any one point
_LOST = "rounding errors, a pole or slow convergence leave too few digits"


@dataclass(frozen=True)
class Reading:
    """Of one relation at one point. The numbers are relative to the size of the sides."""

    gap: float
    violation: float
    """By how much the relation fails, if it clearly does."""


@dataclass(frozen=True)
class Comparison:
    points: int
    gap: float
    residual: float
    """By how much the relations fail. For an equation, it is the gap."""
    methods: frozenset[str]
    counterexample: Mapping[str, complex] | None
    """A point at which they fail beyond doubt."""


def _size(sides: Sequence[Estimate], relation: Relation, evaluator: Evaluator, scope: Scope) -> float:
    """That of the larger side. Where both vanish it is that of the terms that cancel, or else 1."""

    def largest(values: Sequence[Estimate]) -> float:
        return max(
            (float(np.where(abs(each.value) > 10 * each.error, abs(each.value), 0).max()) for each in values), default=0
        )

    terms = (term for side in (relation.left, relation.right) if side.op == "add" for term in side.args)
    return largest(sides) or largest([evaluator.value(term, scope) for term in terms]) or 1.0


def _read_infinite(sign: str, left: Estimate, right: Estimate) -> Reading | None:
    order = infinite_side(left) - infinite_side(right)
    if sign == "=" and not order:
        return Reading(0, 0)
    finite = right if infinite_side(left) else left
    if not (infinite_side(finite) or finite.error.max() < _MAX_ERROR * max(1, abs(finite.value).max())) or not order:
        return None
    return Reading(1, float(sign != "!=" and sign[0] != (">" if order > 0 else "<")))


def _read(relation: Relation, evaluator: Evaluator, scope: Scope) -> Reading | None:
    if relation.provided and ((given := _read(relation.provided, evaluator, scope)) is None or given.violation):
        return None
    left, right = evaluator.value(relation.left, scope), evaluator.value(relation.right, scope)
    if infinite_side(left) or infinite_side(right):
        evaluator.tentative = True  # growth is only seen, and has no estimate of its error
        return _read_infinite(relation.sign, left, right)
    excess = plus(left, -right)
    if not excess.known.all():
        return None
    size = _size((left, right), relation, evaluator, scope)
    value, error = excess.value / size, excess.error / size
    gap = float(abs(value).max())
    match relation.sign[0]:
        case "!":
            return Reading(gap, 0) if (abs(value) > 10 * error).any() else None
        case "=":
            miss = abs(value)
        case "~":
            assert relation.slack is not None
            miss = (
                np.maximum(abs(value.real), abs(value.imag)) - abs(evaluator.value(relation.slack, scope).value) / size
            )
        case sign:
            miss = np.maximum(value.real if sign == "<" else -value.real, abs(value.imag))
    if (clear := miss > _MARGIN * error).any():
        return Reading(gap, float(np.where(clear, miss, 0).max()))
    return Reading(gap, 0) if miss.max() <= _AGREEMENT and error.max() <= _MAX_ERROR else None


def _seeded(context: Context) -> Iterator[Point]:
    solving = any(relation.sign == "=" for relation in context.hypotheses)
    draws = _DRAWS if not solving else _DRAWS // 3 if context.arguments is None else _POINTS
    points = (Point(context, seed, 1 + max(0, seed - 20) / 30) for seed in range(draws))
    return filter(meets_hypotheses, points)


def _is_confirmed(relation: Relation, point: Point, first: Reading) -> bool:
    """Other steps and more nodes must find the same, and no number may hint at a feature that they could miss."""
    evaluator = Evaluator(point.context, point, 5 * _MAX_WORK, fine=True)
    try:
        second = _read(relation, evaluator, point.scope())
    except CannotSay:
        return False
    return second is not None and not evaluator.tentative and abs(second.violation / first.violation - 1) < 0.01


class _Survey:
    def __init__(self, relations: Sequence[Relation]) -> None:
        self.relations = relations
        self.readings: list[tuple[Point, Relation, Reading]] = []
        self.methods: set[str] = set()
        self.points, self.spent, self.reason = 0, 0.0, "no point was found that meets the hypotheses"

    def add(self, point: Point) -> None:
        evaluator, scope, before = Evaluator(point.context, point, _MAX_WORK), point.scope(), len(self.readings)
        self.reason = _LOST
        for relation in self.relations:
            try:
                if reading := _read(relation, evaluator, scope):
                    self.readings.append((point, relation, reading))
            except CannotSay as error:
                self.reason = str(error)
        self.spent += evaluator.spent
        if len(self.readings) > before:
            self.points, self.methods = self.points + 1, self.methods | evaluator.methods

    @property
    def is_enough(self) -> bool:
        return self.points >= _POINTS or self.spent * self.points > _ENOUGH_WORK or self.spent > _MAX_WORK


def _numbers(point: Point) -> dict[str, complex]:
    values = sorted(point.values.items())
    return {name: value.value.item() for name, value in values if value.is_number and "#" not in name}


def _surveyed(relations: Sequence[Relation], context: Context, witness: Mapping[str, Node] | None) -> _Survey:
    survey, seen = _Survey(relations), set()
    for _, point in zip(
        range(_TRIES), chain([at_witness(context, witness)] if witness else [], _seeded(context)), strict=False
    ):
        before = survey.points, len(survey.readings)
        survey.add(point)
        if (key := tuple(sorted((name, value.value.tobytes()) for name, value in point.values.items()))) in seen:
            survey.points, survey.readings = before[0], survey.readings[: before[1]]  # the same whole numbers again
        seen.add(key)
        if survey.is_enough or not point.values:
            break
    return survey


@np.errstate(all="ignore")
def compare(
    relations: Sequence[Relation],
    context: Context,
    witness: Mapping[str, Node] | None = None,
    *,
    alarm: float | None = None,
) -> Comparison:
    """Raises CannotSay. A failure by more than `alarm` gives a counterexample, if a second look confirms it."""
    survey = _surveyed(relations, context, witness)
    if not survey.points:
        raise CannotSay(survey.reason)
    counterexample = None
    if suspects := [entry for entry in survey.readings if alarm is not None and entry[2].violation > alarm]:
        confirmed = (point for point, relation, reading in suspects if _is_confirmed(relation, point, reading))
        if (point := next(confirmed, None)) is None:
            raise CannotSay("its sides differ at a point, but finer sampling does not settle their values")
        counterexample = _numbers(point)
    readings = [(relation.sign, reading) for _, relation, reading in survey.readings]
    return Comparison(
        survey.points,
        max(reading.gap for _, reading in readings),
        max(reading.gap if sign == "=" else reading.violation for sign, reading in readings),
        frozenset(survey.methods),
        counterexample,
    )
