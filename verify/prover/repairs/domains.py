"""Guesses at a narrower domain on which a refuted statement holds."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from emproof.verify.algebra import spans
from emproof.verify.algebra.points import Point
from emproof.verify.errors import InputError
from emproof.verify.language.domain import Domain, Span
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.question import Question, checked_domain
from emproof.verify.prover.repairs.guesses import in_time
from emproof.verify.prover.witness.candidates import plain_points

_NARROWER = (
    "real; nonnegative; positive; nonpositive; negative; [-1, oo); (-1, oo); [1, oo); (1, oo); (-pi, pi]; (-pi, pi); "
    "[0, 2*pi]; [0, pi]; [-pi/2, pi/2]; (-pi/2, pi/2); [-1, 1]; (-1, 1); integer; natural; integer [2, oo)"
).split("; ")


def narrower_domains(question: Question, point: Point) -> Iterator[Domain]:
    """Spans for one symbol or for all, wide ones first, that hold neither the witness nor a plain new one."""
    (goal,) = question.goals()
    bounds = [checked_domain([f"x: {text}"])["x"] for text in _NARROWER]
    groups = [*([name] for name in goal.symbols), goal.symbols]
    guesses = (
        {name: span for name in group if (span := _narrowed(goal.domain[name], bound))}
        for bound in bounds
        for group in groups
    )
    distinct = list({str(guess): guess for guess in guesses if guess}.values())
    for guess in in_time(distinct):
        narrower = replace(goal, domain={**goal.domain, **guess})
        if not witness.lies_in_domain(narrower, point) and _survives(narrower):
            yield guess


def _narrowed(span: Span, bound: Span) -> Span | None:
    """The intersection, if that is smaller and yet more than a point or a few integers."""
    common = replace(spans.clip(span, bound), integer=span.integer or bound.integer)
    least_width = 3 if common.integer else 0
    if common.low and common.high and spans.compare(common.low + least_width, common.high) >= 0:
        return None
    with suppress(InputError):
        common = checked_domain([f"x: {common}"])["x"]
        return None if common == span else common
    return None


def _survives(goal: Goal) -> bool:
    samples = witness.Samples()
    return witness.find(goal, plain_points(goal), witness.QUICK_BITS, samples) is None and samples.agreeing > 0
