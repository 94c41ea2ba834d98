"""The search for the worst input: across the scales, near the special points, and then near the worst so far."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import cycle, islice, zip_longest
from random import Random
from time import monotonic

from emproof.verify.accuracy.axes import Number, Point
from emproof.verify.accuracy.calling import Answer, Subject
from emproof.verify.accuracy.reference import Judge, Reference, Trial
from emproof.verify.accuracy.special_points import ZeroSearch, critical_expressions, zero_from
from emproof.verify.deadline import Crash
from emproof.verify.deadline.batches import each_within
from emproof.verify.functions.table import record_of
from emproof.verify.language.tree import BINDERS, Expr, walk

VALUE_SECONDS = 2.0  # for the certified values at one input, which is passed over if they take longer
_WORK = 600_000  # in additions of balls, for all inputs together
_FEWEST_POINTS, _MOST_POINTS = 1000, 8000
_BINDER_COST = 1000
_LOCAL_SEARCHES, _ROUNDS = 6, 10
_BATCH = 32
_ALL_DIGITS_LOST = 0.99
_EXTREME = 1e30

# The shares of the inputs, and of the time, that have been spent when each stage ends.
_AFTER_SCALES, _AFTER_ZEROS, _AFTER_SPECIAL_POINTS = 0.5, 0.6, 0.85


def _cost(expr: Expr) -> int:
    return sum(_BINDER_COST if node.op in BINDERS else record_of(node).cost for node in walk(expr) if node.args) + 1


def default_points(reference: Reference) -> int:
    """From the formula and not from a clock, so that every machine tries the same inputs."""
    return min(max(_WORK // _cost(reference.expr), _FEWEST_POINTS), _MOST_POINTS)


def badness(trial: Trial) -> tuple[object, ...]:
    """The sort key of trials. Once no digit is right, an input of ordinary size ranks above a still larger error."""
    is_ordinary = all(not value or 1 / _EXTREME < abs(value) < _EXTREME for value in trial.at.values())
    return trial.fails, min(trial.unexplained, _ALL_DIGITS_LOST), is_ordinary, trial.unexplained


@dataclass
class Search:
    subject: Subject
    judge: Judge
    points: int
    seconds: float
    rng: Random
    advance: Callable[[], None]
    trials: list[Trial] = field(default_factory=list)
    tried: set[Point] = field(default_factory=set)
    is_complete: bool = True
    _started: float = field(default_factory=monotonic)

    @property
    def _reference(self) -> Reference:
        return self.judge.reference

    def run(self) -> None:
        self.try_all(self._across_scales(round(self.points * _AFTER_SCALES)), _AFTER_SCALES)
        near = self._near_special_points(round(self.points * (_AFTER_SPECIAL_POINTS - _AFTER_SCALES)))
        self.try_all(near, _AFTER_SPECIAL_POINTS)
        self._search_locally(round(self.points * (1 - _AFTER_SPECIAL_POINTS)))

    def _has_time(self, share: float) -> bool:
        has_time = monotonic() - self._started < self.seconds * share
        self.is_complete &= has_time
        return has_time

    def try_all(self, points: Sequence[Point], share: float = 1.0) -> list[Trial]:
        """The trials of those points that are new and in the domain, as far as this share of the time reaches."""
        fresh = [point for point in dict.fromkeys(points) if point not in self.tried and self._reference.admits(point)]
        first = len(self.trials)
        for start in range(0, len(fresh), _BATCH):
            if not self._has_time(share):
                break
            self._judge(self._answers(fresh[start : start + _BATCH], share), share)
        return self.trials[first:]

    def _answers(self, points: Sequence[Point], share: float) -> list[tuple[Point, Answer]]:
        answers = []
        for answered in zip(points, self.subject.answers(self._reference.names, points), strict=True):
            answers.append(answered)
            if not self._has_time(share):
                break
        return answers

    def _judge(self, answers: Sequence[tuple[Point, Answer]], share: float) -> None:
        """Record a trial for each answer. Answers that are already there are judged, even a little past the limit."""
        late = monotonic() + VALUE_SECONDS
        for (point, _), trial in zip(answers, each_within(VALUE_SECONDS, self.judge, answers), strict=True):
            if isinstance(trial, Crash):
                raise trial
            self.tried.add(point)
            self.advance()
            if isinstance(trial, Trial):
                self.trials.append(trial)
                if trial.unexplained / 4 > self.judge.floor:
                    self.judge = replace(self.judge, floor=trial.unexplained / 4)
            if monotonic() > late and not self._has_time(share):
                break

    def _across_scales(self, count: int) -> list[Point]:
        axes = self._reference.axes
        points = [self._point_with(index, value) for index, axis in enumerate(axes) for value in axis.notable_values()]
        corners = [tuple(self.rng.choice([*axis.ends, 0, 1]) for axis in axes) for _ in range(8 * len(axes) ** 2)]
        points += self._admitted(corners)
        points = self.rng.sample(points, min(len(points), count // 4))
        points += zip(*(axis.spread(count - len(points), self.rng) for axis in axes), strict=True)
        self.rng.shuffle(points)  # a search that runs out of time has then seen some of everything
        return points

    def _admitted(self, points: Iterable[Point]) -> Iterator[Point]:
        for point in points:
            values = [axis.admitted(value) for axis, value in zip(self._reference.axes, point, strict=True)]
            if len(inside := [value for value in values if value is not None]) == len(values):
                yield tuple(inside)

    def _ordinary(self) -> Point:
        return tuple(axis.ordinary(self.rng) for axis in self._reference.axes)

    def _point_with(self, index: int, value: Number, others: Point | None = None) -> Point:
        others = others or self._ordinary()
        return (*others[:index], value, *others[index + 1 :])

    def _near_special_points(self, count: int) -> list[Point]:
        """Each kind of point gets its turn, so that the many zeros of one factor crowd out no pole of another."""
        kinds = [list(self._ends()), *self._zeros()]
        centres = [centre for row in zip_longest(*kinds) for centre in row if centre]
        axes = self._reference.axes
        groups = [
            [self._point_with(index, near, at) for near in axes[index].around(at[index])] for index, at in centres
        ]
        return list(islice(dict.fromkeys(point for group in groups for point in group), count))

    def _ends(self) -> Iterator[tuple[int, Point]]:
        for _ in self._reference.axes:
            for index, axis in enumerate(self._reference.axes):
                ends = (end for end in map(axis.admitted, (*axis.ends, 0)) if end is not None)
                yield from ((index, self._point_with(index, end)) for end in ends)

    def _zeros(self) -> Iterator[list[tuple[int, Point]]]:
        axes, exprs = self._reference.axes, critical_expressions(self._reference)
        for expr in exprs:
            along = [index for index, axis in enumerate(axes) if axis.name in expr.symbols and axis.kind is not int]
            count = min(max(self.points * 10 // (len(exprs) * _cost(expr)), 2), 24)
            searches = [ZeroSearch(expr, index, self._ordinary()) for index in islice(cycle(along), count)]
            found: dict[tuple[int, Point], None] = {}
            zeros = each_within(VALUE_SECONDS, partial(zero_from, self._reference), searches)
            for search, zero in zip(searches, zeros, strict=True):
                if isinstance(zero, float | complex):
                    found[search.axis, self._point_with(search.axis, zero, search.start)] = None
                if not self._has_time(_AFTER_ZEROS):
                    yield list(found)
                    return
            yield list(found)

    def _search_locally(self, count: int) -> None:
        worst = self._distinct_worst()
        for _ in range(_ROUNDS):
            for index, trial in enumerate(worst):
                steps = [self._nudged(trial) for _ in range(math.ceil(count / (_ROUNDS * _LOCAL_SEARCHES)))]
                worst[index] = max([trial, *self.try_all(steps)], key=badness)

    def _distinct_worst(self) -> list[Trial]:
        """The worst trials, no two of which agree to one figure, so that several local maxima are found."""
        apart: dict[tuple[str, ...], Trial] = {}
        for trial in sorted(self.trials, key=badness, reverse=True):
            apart.setdefault(tuple(f"{value:.0e}" for value in trial.at.values()), trial)
        return list(apart.values())[:_LOCAL_SEARCHES]

    def _nudged(self, trial: Trial) -> Point:
        axes = self._reference.axes
        moved = self.rng.sample(axes, self.rng.randint(1, len(axes)))
        return tuple(
            axis.nudged(trial.at[axis.name], self.rng) if axis in moved else trial.at[axis.name] for axis in axes
        )
