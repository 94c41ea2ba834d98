"""The formula's certified values, and how far a function's answer is from them."""

import cmath
import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, arb, ctx

from emproof.verify.accuracy.axes import Axis, Number, Point, axis_of
from emproof.verify.balls.decimals import ball_text
from emproof.verify.balls.evaluate import precisions
from emproof.verify.calculus.enclosures import Calculus, evaluate
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import InputError
from emproof.verify.expressions import checked_spans, lower, lower_tree
from emproof.verify.inputs import Texts
from emproof.verify.language.tree import BINDERS, Expr, contains
from emproof.verify.threads import one_at_a_time

ULPS = 4
_FIRST_BITS, _MAX_BITS, _MAX_BINDER_BITS = 96, 6144, 192
_CERTAIN_BITS = 64
_INNER_STEPS = (-1.53, 2.47)  # in units of the last place; uneven, so that no period can match them all
_ERRATIC_MARGIN = 10**6


@dataclass(frozen=True)
class Trial:
    """A function at one input. Errors are relative to the certified value, and rounded."""

    at: Mapping[str, Number]
    value: complex | str
    """What the function returned, or else what happened, such as the exception that it raised."""
    certified: str
    relative: float
    """Infinite for a NaN, an exception, or a true value of zero that is missed."""
    unexplained: float
    """What is left of `relative` after `atol`, and after what moving the inputs by 4 units in the last place does."""
    fails: bool
    """`unexplained` certainly exceeds the tolerance."""


@dataclass(frozen=True)
class Reference:
    """A formula on its domain. Each hypothesis is a relation and the difference of its sides."""

    expr: Expr
    axes: tuple[Axis, ...]
    hypotheses: tuple[tuple[str, Expr], ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(axis.name for axis in self.axes)

    def balls(self, point: Point) -> dict[str, acb]:
        return {name: acb(value) for name, value in zip(self.names, point, strict=True)}

    @one_at_a_time()
    def admits(self, point: Point) -> bool:
        return all(_holds(relation, evaluate(gap, self.balls(point), 256)) for relation, gap in self.hypotheses)

    def value(self, balls: Mapping[str, acb]) -> acb | None:
        """A ball that is tight or smaller than any double. None if there is none, as where the formula is undefined."""
        for bits in precisions(_FIRST_BITS, _MAX_BINDER_BITS if contains(self.expr, BINDERS) else _MAX_BITS):
            try:
                ball = evaluate(self.expr, balls, bits)
            except InputError:
                return None
            if ball.is_finite() and (ball.rel_accuracy_bits() >= _CERTAIN_BITS or abs(ball) < sys.float_info.min):
                return ball
        return None


def _holds(relation: str, gap: acb) -> bool:
    if relation == "!=":
        return gap.is_finite() and not gap.contains(0)
    signs = {"<": gap.real < 0, "<=": gap.real <= 0, ">": gap.real > 0, ">=": gap.real >= 0}
    return gap.imag.contains(0) and bool(signs[relation])


@one_at_a_time()
def read_reference(texts: Texts) -> Reference:
    lowered = lower(texts.formula, texts.where, texts.definitions, keep_operands=True)
    assumptions, expr = lowered.scope.assumptions, lowered.scalar
    domain = checked_spans(assumptions.domain)
    if contains(expr, ("limit",)):
        expr = resolve(expr, Calculus(domain))
    hypotheses = tuple(
        (link.relation, lower_tree(link.left, lowered.scope).scalar - lower_tree(link.right, lowered.scope).scalar)
        for link in assumptions.hypotheses
    )
    if any(relation == "=" for relation, _ in hypotheses):
        raise InputError("doubles seldom meet an equation exactly; give it as a definition, not as an assumption")
    if free := sorted(expr.symbols.union(*(gap.symbols for _, gap in hypotheses)) - domain.keys()):
        raise InputError(f"say where {free[0]} lives, as in '{free[0]}: [0, 10]' or '{free[0]}: complex'")
    if not domain:
        raise InputError(f"{texts.formula} has no symbol to vary; assert_encloses judges one number")
    return Reference(expr, tuple(axis_of(name, span) for name, span in domain.items()), hypotheses)


@dataclass(frozen=True)
class Judge:
    reference: Reference
    rtol: float
    atol: float
    floor: float = 0.0
    """A relative error below this, and within the tolerance, is not worth the work of explaining."""

    @one_at_a_time()
    def __call__(self, answer: tuple[Point, complex | str]) -> Trial | None:
        """None where there is no true value to hold against the function, or none that doubles could hold."""
        point, value = answer
        balls = self.reference.balls(point)
        true = self.reference.value(balls)
        if true is None or not max(abs(true.real), abs(true.imag)) < sys.float_info.max:
            return None
        at, certified = dict(zip(self.reference.names, point, strict=True)), ball_text(true, 17)
        if isinstance(value, str) or cmath.isnan(value):
            return Trial(at, value, certified, math.inf, math.inf, True)
        with ctx.workprec(_FIRST_BITS):
            if cmath.isinf(value):
                is_excused = self._may_be_infinite(point, true)
                return None if is_excused else Trial(at, value, certified, math.inf, math.inf, True)
            size, error = abs(true), abs(acb(value) - true)
            unexplained = error - self.atol - sys.float_info.min  # smaller doubles lose digits
            if unexplained > min(self.floor, self.rtol) * size:
                unexplained -= self._explained(point, true)
            fails = bool(unexplained > self.rtol * size)
            return Trial(at, value, certified, _ratio(error, size), _ratio(unexplained, size), fails)

    def _moves(self, point: Point) -> list[tuple[str, acb]]:
        """One unit in the last place of each input; of a complex one's modulus, along both axes."""
        return [
            (axis.name, acb(math.ulp(max(abs(value.real), abs(value.imag))) * turn))
            for axis, value in zip(self.reference.axes, point, strict=True)
            for turn in {int: (), float: (1,), complex: (1, 1j)}[axis.kind]
        ]

    def _changes(self, point: Point, true: acb, move: tuple[str, acb], steps: Sequence[float]) -> list[acb | None]:
        balls, (name, unit) = self.reference.balls(point), move
        with ctx.workprec(_MAX_BITS):  # so that the moved input is exact
            moved = [balls[name] + step * unit for step in steps]
        values = (self.reference.value(balls | {name: each}) for each in moved)
        return [None if value is None else value - true for value in values]

    def _explained(self, point: Point, true: acb) -> arb:
        """How much the value changes if the inputs move by ULPS units.

        It is sampled at moved inputs: one ball over all of them would excuse the very cancellation that is sought.
        """
        total = arb(0)
        for move in self._moves(point):
            changes = self._changes(point, true, move, (-ULPS, ULPS))
            if _largest(changes) > 1e-4 * abs(true):  # else it is as good as straight between the two
                changes += self._changes(point, true, move, _INNER_STEPS)
            total += _largest(changes) * (_ERRATIC_MARGIN if _is_erratic(changes) else 1)
        return total

    def _may_be_infinite(self, point: Point, true: acb) -> bool:
        """Whether a pole, or the largest double, is within a few units in the last place."""
        if not abs(true) * (1 + 1e-9 + self.rtol) < sys.float_info.max:
            return True
        steps = (-ULPS, ULPS, *_INNER_STEPS)
        for move in self._moves(point):
            changes = self._changes(point, true, move, steps)
            far = [
                abs(true + change) for change in self._changes(point, true, move, (-1000, 1000)) if change is not None
            ]
            if _is_erratic(changes) and all(size < _largest(changes) for size in far):
                return True
        return False


def _largest(changes: Sequence[acb | None]) -> arb:
    return max((abs(change).upper() for change in changes if change is not None), default=arb(0))


def _is_erratic(changes: Sequence[acb | None]) -> bool:
    """Whether the samples fit neither a parabola nor a step, as when a pole or many periods lie between them."""
    known = [change for change in changes if change is not None]
    if len(known) < 4:
        return False
    left, right, inner_left, inner_right = known
    margin = _largest(changes) / 100
    slope, curvature = (right - left) / (2 * ULPS), (right + left) / (2 * ULPS**2)
    misses = (inner - step * slope - step**2 * curvature for step, inner in zip(_INNER_STEPS, known[2:], strict=True))
    is_step = abs(left - inner_left) < margin and abs(right - inner_right) < margin
    return not (is_step or all(abs(miss) < margin for miss in misses))


def _ratio(error: arb, size: arb) -> float:
    if not error > 0:
        return 0.0
    return min(float(error / size), sys.float_info.max) if size > 0 else math.inf
