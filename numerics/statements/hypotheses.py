"""Whether a seeded point meets the hypotheses, once Newton's method has moved it onto the equations among them."""

from dataclasses import replace

import numpy as np

from emproof.numerics.functions.record import Array
from emproof.numerics.statements.calculus.sampling import OUTERMOST, on_new_axis
from emproof.numerics.statements.estimates import Estimate, rounded
from emproof.numerics.statements.evaluation import Evaluator, Scope
from emproof.numerics.statements.matrices import plus
from emproof.numerics.statements.points import Point
from emproof.numerics.statements.problem import Relation

_NEWTON_STEPS = 25
_NUDGE = 1e-6  # the step of the differences that give the Jacobian
_RCOND = 1e-5  # singular values below this share of the largest count as zero


def _excess(relation: Relation, evaluator: Evaluator, scope: Scope) -> Estimate:
    return plus(evaluator.value(relation.left, scope), -evaluator.value(relation.right, scope))


def _clearly_holds(relation: Relation, excess: Estimate) -> bool:
    value, margin = excess.value, 10 * excess.error
    if relation.sign == "!=":
        return bool((abs(value) > margin).any())
    signed = value.real if relation.sign[0] == ">" else -value.real
    beyond_margin = signed >= margin if "=" in relation.sign else signed > margin
    return bool((beyond_margin & (abs(value.imag) <= margin)).all())


def meets_hypotheses(point: Point) -> bool:
    """The point is moved to where the equations among them hold."""
    context = point.context
    equations = [relation for relation in context.hypotheses if relation.sign == "="]
    if equations and not _solve(point, equations):
        return False
    evaluator, scope = Evaluator(context, point), point.scope()
    others = (relation for relation in context.hypotheses if relation.sign != "=")
    if not all(_clearly_holds(relation, _excess(relation, evaluator, scope)) for relation in others):
        return False
    if (equations or len(context.systems) > 1) and not point.in_spans():
        return False
    return context.arguments is None or _holds_elsewhere(point, equations)


def _holds_elsewhere(point: Point, equations: list[Relation]) -> bool:
    """An equation on a function was solved at one place, and must hold at all."""
    moving = {*(point.context.arguments or ()), *point.context.coordinates, "#x", "#y", "#z"}
    kept = {name: value for name, value in point.values.items() if name not in moving}
    others = (_residuals(Point(point.context, -seed, values=dict(kept)), equations, 1) for seed in range(2, 6))
    return all((abs(residual) <= np.minimum(10 * noise, 1e-6)).all() for residual, noise in others)


def _residuals(point: Point, equations: list[Relation], count: int) -> tuple[Array, Array]:
    """Real parts and then imaginary ones, and their errors, for `count` points along the first axis."""
    evaluator, scope = Evaluator(point.context, point), point.scope(OUTERMOST + 1)
    found = [_excess(relation, evaluator, scope) for relation in equations]
    rows = [
        part.arranged(lambda array: np.broadcast_to(array, (count, *array.shape[-2:])).reshape(count, -1))
        for part in found
    ]
    value, error = np.hstack([row.value for row in rows]), np.hstack([row.error for row in rows])
    return np.hstack([value.real, value.imag]), np.hstack([error, error])


def _is_free(point: Point, name: str, entry: int) -> bool:
    """Whether Newton's method may move this entry of a value.

    Under a hypothesis on a function only the plane waves move. One amplitude stays, or all would go to zero.
    """
    if point.context.arguments is not None:
        first = next((each for each in point.values if each.endswith("#0") and each != "wave#0"), None)
        return "#" in name[1:] and (name, entry) != (first, 0)
    span = point.context.spans.get(name)
    return not point.values[name].is_exact and not (span and span.low and span.low is span.high)


def _directions(point: Point) -> dict[str, Array]:
    """For each free symbol, how it moves along each real direction of the whole point, after a first row of zeros."""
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
    """Move the point by Gauss-Newton steps of least norm. Solved values get the error that the equations leave."""
    residual, noise = _residuals(point, equations, 1)
    if not (residual.any() or noise.any()):
        return True
    if not (directions := _directions(point)):
        return False
    count = len(next(iter(directions.values())))
    for _ in range(_NEWTON_STEPS):
        nudged = {name: rounded(point.values[name].value + _NUDGE * moves) for name, moves in directions.items()}
        residual, noise = _residuals(replace(point, values=point.values | nudged), equations, count)
        if not np.isfinite(residual + noise).all():
            return False
        jacobian = (residual[1:] - residual[0]).T / _NUDGE
        inverse = np.linalg.pinv(jacobian, rcond=_RCOND)
        solved = bool((abs(residual[0]) <= 2 * noise[0]).all())
        step = np.zeros(count - 1) if solved else -inverse @ residual[0]
        slack = 30 * abs(inverse) @ noise[0] + 1e-14
        for name, moves in directions.items():
            value = point.values[name].value + (on_new_axis(step / max(1, abs(step).max()), OUTERMOST) * moves[1:]).sum(
                0
            )
            point.values[name] = Estimate(value, (on_new_axis(slack, OUTERMOST) * abs(moves[1:])).sum(0))
        if solved:
            # The equations on a field are redundant by nature, and are checked at other places instead.
            point.is_doubtful = point.context.arguments is None and not _are_independent(jacobian, noise[0])
            return True
    return False


def _are_independent(jacobian: Array, noise: Array) -> bool:
    """Whether each inexact equation shows in the Jacobian. In doubles, x + 1e20 = 1e20 + 1 holds at any x."""
    slopes = abs(jacobian).max(axis=1)
    visible = slopes * _NUDGE > 100 * noise
    rows = jacobian * np.where(visible, 1 / slopes, 0)[:, None]
    # Each equation has two rows, for its real and its imaginary part.
    return bool(2 * np.linalg.matrix_rank(rows, tol=_RCOND) >= np.count_nonzero(noise))
