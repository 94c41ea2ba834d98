"""`A ~ B within t`: the bound |B/A - 1| <= t, and a search for the worst error."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, islice

from emproof.verify.algebra.points import Point, contains_value
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.domain import Span
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import ONE, Expr, call, wrap
from emproof.verify.prover import witness
from emproof.verify.prover.closed_forms import resolved
from emproof.verify.prover.exact import decide_exact
from emproof.verify.prover.explanations import value_text
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.hypotheses.conditions import conditions_of
from emproof.verify.prover.hypotheses.feasibility import sample_points
from emproof.verify.prover.question import Question
from emproof.verify.prover.witness.candidates import further_points, is_slow, plain_points
from emproof.verify.verdict import Decision, Verdict, WorstError

_SAMPLES, _SLOW_SAMPLES, _GRID = 150, 8, 32
_PLACE_DIGITS, _MAX_MOVES = 5, 60
_GAIN = 1 + 1e-9  # less is rounding, and no reason to leave an exact point


def decide_within(question: Question, tolerance: Expr) -> Decision:
    (statement,) = question.statements
    error = call("abs", Expr("add", (Expr("div", (statement.right, statement.left)), -ONE)))
    bounded = replace(question, statements=(Statement(">=", tolerance, error),))
    (goal,) = bounded.goals()
    conditions, domain = conditions_of(question)
    goal = resolved(replace(goal, domain={**domain, **goal.domain}, hypotheses=conditions)).goal
    worst = _worst(goal, sample_points(bounded, _SLOW_SAMPLES) if conditions else [])
    decision = decide_exact(bounded, worst[1] if worst else {})
    if decision.verdict is Verdict.REFUTED and decision.detail.startswith("The left"):
        point = witness.read_point(decision.witness or {})
        sides = question.goal_of(Statement("=", statement.left, statement.right))
        left, right, size = (value_text(side, point, goal.domain) for side in (sides.left, sides.right, goal.right))
        decision = replace(
            decision, detail=f"The left side is {left}, the right side is {right}, the relative error is {size}."
        )
        worst = max(worst or (0, point), (_error(goal, point), point), key=lambda pair: pair[0])
    if worst is None:
        return decision
    return replace(decision, worst=WorstError(worst[0], {name: _place_text(x, goal) for name, x in worst[1].items()}))


def _place_text(value: Expr, goal: Goal) -> str:
    is_decimal = value.rational is not None and Fraction(short := f"{float(value.rational):.7g}") == value.rational
    return short if is_decimal else to_text(value, goal.domain)


def _error(goal: Goal, point: Point) -> float:
    """The relative error at the point, or -1 where it is not known."""
    for bits in witness.THOROUGH_BITS[:2] if witness.meets_hypotheses(goal, point) else ():
        ball = ball_at(witness.at_point(goal.right, point, goal.domain), {}, bits).real
        if ball.is_finite() and ball < 1e300 and (ball.rel_accuracy_bits() > 40 or ball < 1e-30):
            return float(ball)
    return -1


def _worst(goal: Goal, starts: list[Point]) -> tuple[float, Point] | None:
    """The largest error that samples and a local search find, and its place."""
    error = partial(_error, goal)
    count = _SLOW_SAMPLES if is_slow(goal.difference) else _SAMPLES
    best, size = None, -1.0
    for point in chain(starts, islice(chain(plain_points(goal), further_points(goal)), count)):
        if (found := error(point)) >= 0 and found > size * _GAIN:
            best, size = point, found
    if best is None:
        return None
    rounds = 2 if len(goal.symbols) > 1 else 1
    for name in goal.symbols * rounds:
        span = goal.domain[name]
        if span.real:
            best = _climbed(best, name, span, error, _GRID if count == _SAMPLES else _SLOW_SAMPLES)
    return error(best), {name: best[name] for name in goal.symbols}


def _climbed(point: Point, name: str, span: Span, error: Callable[[Point], float], cells: int) -> Point:
    """The best of a grid in one symbol, moved uphill in ever shorter steps."""
    size = error(point)

    def improves(values: Iterable[float]) -> bool:
        nonlocal point, size
        before = point
        for value in values:
            exact = wrap(round(value) if span.integer else Fraction(f"{value:.{_PLACE_DIGITS}g}"))
            if contains_value(span, exact) and (found := error(point | {name: exact})) > size * _GAIN:
                point, size = point | {name: exact}, found
        return point is not before

    def place() -> float:
        return float(ball_at(point[name], {}, 64).real)

    if not abs(place()) < 1e100:
        return point
    reach = max(2 * abs(place()), 8)
    low, high = (
        float(ball_at(end, {}, 64).real) if end else place() + way * reach
        for way, end in ((-1, span.low), (1, span.high))
    )
    step = (high - low) / cells
    improves(low + step * k for k in range(1, cells))
    for _ in range(_MAX_MOVES * cells // _GRID):
        if not improves([place() - step, place() + step]):
            step /= 2
        if step <= abs(place()) * 10**-_PLACE_DIGITS:
            break
    return point
