"""Left against right, at seeded points and at a witness. Where rounding leaves it open, doubles cannot say."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from emproof.numerics.statements.calculus.sampling import Effort
from emproof.numerics.statements.estimates import CannotSay, Estimate, TooCostly
from emproof.numerics.statements.evaluation import Evaluator, Scope
from emproof.numerics.statements.hypotheses import meets_hypotheses
from emproof.numerics.statements.matrices import plus
from emproof.numerics.statements.points import Point, at_witness
from emproof.numerics.statements.problem import Context, Node, Relation

_AGREEMENT, _MAX_ERROR = 3e-7, 1e-3  # the largest relative gap and error of a point that counts as agreeing
_MARGIN = 1000  # a gap is clear if it is this many times its estimated error
_POINTS, _TRIES, _DRAWS = 4, 8, 150  # how many points should count, may be evaluated, and may be drawn
_ENOUGH_WORK = 6e6  # in additions, for the points that count
_MAX_WORK = {Effort.NORMAL: 4e7, Effort.FINE: 2e8, Effort.DENSE: 4e7}  # for one point


@dataclass(frozen=True)
class Mismatch:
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


@dataclass(frozen=True)
class _Sample:
    point: Point
    relation: Relation
    mismatch: Mismatch


def _largest(values: Sequence[Estimate]) -> float:
    """The largest modulus that stands clear of its error, or 0."""
    clear = (np.where(abs(each.value) > 10 * each.error, abs(each.value), 0) for each in values)
    return max((float(moduli.max()) for moduli in clear), default=0)


def _size(sides: Sequence[Estimate], relation: Relation, evaluator: Evaluator, scope: Scope) -> float:
    """The size of the larger side. Where both vanish it is that of the terms that cancel, or else 1."""
    terms = (term for side in (relation.left, relation.right) if side.op == "add" for term in side.args)
    return _largest(sides) or _largest([evaluator.value(term, scope) for term in terms]) or 1.0


def _mismatch_at_infinity(sign: str, left: Estimate, right: Estimate) -> Mismatch | None:
    order = left.infinite_sign - right.infinite_sign
    if not order:
        return Mismatch(0, 0) if sign == "=" else None
    other = right if left.infinite_sign else left
    if not (other.infinite_sign or other.error.max() < _MAX_ERROR * max(1, abs(other.value).max())):
        return None
    return Mismatch(1, float(sign != "!=" and sign[0] != (">" if order > 0 else "<")))


def _mismatch(relation: Relation, evaluator: Evaluator, scope: Scope) -> Mismatch | None:
    """None where the point does not count: the relation neither clearly holds nor clearly fails."""
    if relation.provided and ((given := _mismatch(relation.provided, evaluator, scope)) is None or given.violation):
        return None
    left, right = evaluator.value(relation.left, scope), evaluator.value(relation.right, scope)
    if left.infinite_sign or right.infinite_sign:
        evaluator.blind_spots.certain = True  # growth is only seen, and has no estimate of its error
        return _mismatch_at_infinity(relation.sign, left, right)
    excess = plus(left, -right)
    if not excess.known.all():
        return None
    size = _size((left, right), relation, evaluator, scope)
    value, error = excess.value / size, excess.error / size
    gap = float(abs(value).max())
    match relation.sign[0]:
        case "!":
            return Mismatch(gap, 0) if (abs(value) > 10 * error).any() else None
        case "=":
            miss = abs(value)
        case "~":
            assert relation.slack is not None
            slack = abs(evaluator.value(relation.slack, scope).value) / size
            miss = np.maximum(abs(value.real), abs(value.imag)) - slack
        case sign:
            miss = np.maximum(value.real if sign == "<" else -value.real, abs(value.imag))
    if (clear := miss > _MARGIN * error).any():
        return Mismatch(gap, float(np.where(clear, miss, 0).max()))
    return Mismatch(gap, 0) if miss.max() <= _AGREEMENT and error.max() <= _MAX_ERROR else None


def _seeded_points(context: Context) -> Iterator[Point]:
    draws = _DRAWS
    if any(relation.sign == "=" for relation in context.hypotheses):  # each draw then costs Newton's method
        draws = _DRAWS // 3 if context.arguments is None else _POINTS
    points = (Point(context, seed, spread=1 + max(0, seed - 20) / 30) for seed in range(draws))
    return filter(meets_hypotheses, points)


class _Survey:
    """The relations at a few points."""

    def __init__(self, relations: Sequence[Relation]) -> None:
        self.relations = relations
        self.samples: list[_Sample] = []
        self.methods: set[str] = set()
        self.points, self.spent = 0, 0.0
        self.reason = "no point was found that meets the hypotheses"
        """Why no point counts, if none does."""
        self._seen: set[frozenset[tuple[str, bytes]]] = set()

    def add(self, point: Point) -> None:
        evaluator, scope, samples = Evaluator(point.context, point, _MAX_WORK[Effort.NORMAL]), point.scope(), []
        self.reason = "rounding errors, a pole or slow convergence leave too few digits"
        for relation in self.relations:
            try:
                if mismatch := _mismatch(relation, evaluator, scope):
                    samples.append(_Sample(point, relation, mismatch))
            except CannotSay as error:
                self.reason = str(error)
        self.spent += evaluator.spent
        values = frozenset((name, value.value.tobytes()) for name, value in point.values.items())
        if samples and values not in self._seen:  # whole numbers may be drawn twice
            self.points += 1
            self.samples += samples
            self.methods |= evaluator.methods
        self._seen.add(values)

    @property
    def is_enough(self) -> bool:
        too_costly = self.spent * self.points > _ENOUGH_WORK or self.spent > _MAX_WORK[Effort.NORMAL]
        return self.points >= _POINTS or too_costly


def _is_confirmed(sample: _Sample) -> bool:
    """Other steps and more nodes must find the same violation, and nothing may hint at a feature that they miss."""
    point = sample.point
    if point.is_doubtful:
        return False
    for effort in (Effort.FINE, Effort.DENSE):
        evaluator = Evaluator(point.context, point, _MAX_WORK[effort], effort)
        try:
            again = _mismatch(sample.relation, evaluator, point.scope())
        except TooCostly:
            return effort is Effort.DENSE  # or a wrong proof of a multiple integral would always stand
        except CannotSay:
            return False
        if again is None or evaluator.blind_spots or not abs(again.violation / sample.mismatch.violation - 1) < 0.01:
            return False
    return True


def _counterexample(samples: Sequence[_Sample], alarm: float) -> dict[str, complex] | None:
    if not (suspects := [sample for sample in samples if sample.mismatch.violation > alarm]):
        return None
    if (confirmed := next(filter(_is_confirmed, suspects), None)) is None:
        raise CannotSay("its sides differ at a point, but finer sampling does not settle their values")
    values = sorted(confirmed.point.values.items())
    return {name: value.value.item() for name, value in values if value.is_number and "#" not in name}


@np.errstate(all="ignore")
def compare(
    relations: Sequence[Relation],
    context: Context,
    witness: Mapping[str, Node] | None = None,
    *,
    alarm: float | None = None,
) -> Comparison:
    """Raises CannotSay. A failure by more than `alarm` gives a counterexample, if a second look confirms it."""
    survey = _Survey(relations)
    for point in islice(chain([at_witness(context, witness)] if witness else [], _seeded_points(context)), _TRIES):
        survey.add(point)
        if survey.is_enough or not point.values:
            break
    if not (samples := survey.samples):
        raise CannotSay(survey.reason)
    return Comparison(
        survey.points,
        max(sample.mismatch.gap for sample in samples),
        max(sample.mismatch.gap if sample.relation.sign == "=" else sample.mismatch.violation for sample in samples),
        frozenset(survey.methods),
        None if alarm is None else _counterexample(samples, alarm),
    )
