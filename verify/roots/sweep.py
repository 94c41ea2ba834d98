"""The zeros of one equation at many values of a parameter. Each point is a search of its own."""

from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import exact_text
from emproof.verify.recheck.symbolic.reading import read_function, read_number
from emproof.verify.roots import Edges, Roots, certify_roots
from emproof.verify.roots.boxes import Edge, real_bounds
from emproof.verify.threads import one_at_a_time

__all__ = ["SweepPoint", "sweep_roots"]

MAX_STEPS = 100_000


@dataclass(frozen=True)
class SweepPoint:
    """The parameter is exactly the formula `value`, and about `number`. Without `roots`, `reason` says why."""

    value: str
    number: float
    roots: Roots | None
    reason: str | None = None


def _point(
    expression: str, box: Edges, name: str, let: dict[str, str], options: dict[str, Any], at: tuple[str, float]
) -> SweepPoint:
    value, number = at
    try:
        return SweepPoint(value, number, certify_roots(expression, box, let=let | {name: value}, **options))
    except (InputError, Unsettled) as refusal:
        return SweepPoint(value, number, None, str(refusal))


@one_at_a_time()
def _values(start: Edge, stop: Edge, steps: int, let: Mapping[str, str]) -> list[tuple[str, float]]:
    if not 2 <= steps <= MAX_STEPS:
        raise InputError(f"a sweep needs from 2 steps up to the limit of {MAX_STEPS}, not {steps}")
    try:
        (first, above_first), (last, above_last) = (real_bounds(end, let.items()) for end in (start, stop))
    except InputError as error:
        raise InputError(f"in the sweep: {error}") from None
    rational, values = first == above_first and last == above_last, []
    for share in (Fraction(step, steps - 1) for step in range(steps)):
        number = first + (last - first) * share
        values.append((exact_text(number) if rational else f"({start})*{1 - share} + ({stop})*{share}", float(number)))
    return values


def _problem(expression: str, box: Edges, let: dict[str, str]) -> list[Expr]:
    """The trees of the function and the edges. Reading them refuses bad input once, and not at every point."""
    return [read_function(expression, let.items()), *(read_number(str(edge), let.items()) for edge in box)]


def sweep_roots(
    expression: str,
    box: Edges,
    name: str,
    start: Edge,
    stop: Edge,
    steps: int,
    *,
    let: Mapping[str, str] | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Iterator[SweepPoint]:
    """`certify_roots` at `steps` evenly spaced values of the parameter `name`, from `start` to `stop`, in that order.

    The box may depend on the parameter, and `options` are those of `certify_roots`. A point that is refused does not
    stop the others. The results do not depend on `executor`.
    """
    named = {head: str(formula) for head, formula in (let or {}).items() if head != name}
    values = _values(start, stop, steps, named)
    first, last = (_problem(expression, box, named | {name: value}) for value, _ in (values[0], values[-1]))
    if first == last:
        raise InputError(f"nothing changes with {name} from {start} to {stop}, so there is nothing to sweep")
    job = partial(_point, expression, box, name, named, options)
    try:
        yield from executor.map(job, values) if executor else map(job, values)
    except BrokenExecutor as error:
        raise Unsettled(f"the workers failed: {error}") from error
