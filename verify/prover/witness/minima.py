"""Points where an inequality has its lowest margin, found in double precision. They are mere suspects.

Doubles are some thousand times quicker than balls, so they reach failures that are rare, as a beat of two waves is.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emproof.numerics.functions import function_named
from emproof.numerics.statements.estimates import CannotSay
from emproof.numerics.statements.plain import plain_values
from emproof.verify.algebra.points import Point
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr, I, walk, wrap
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.witness import lies_in_domain

Array = NDArray[Any]
Sample = dict[str, Array]

_REACHES = (1e-3, 1.0, 10.0, 1e2, 1e3, 1e4, 1e6)  # from a finite end, or else from zero
_NODE_VALUES, _MAX_SAMPLES = 800_000, 30_000  # for each reach
_KEPT, _STEPS, _TRIES, _SUSPECTS = 6, 24, 12, 2
_DIGITS = (2, 4, 7, 11, 17)


def _double(constant: Expr) -> complex:
    value = complex(ball_at(constant, {}, 64))
    return value if value.imag else value.real


class _Margin:
    """The left side less the right, and infinite where doubles give no value."""

    def __init__(self, expr: Expr) -> None:
        self._expr = expr
        nodes = [node for node in walk(expr) if node.symbols]
        self._constants = {
            arg: _double(arg) for node in nodes for arg in node.args if not arg.symbols and arg.op != "list"
        }
        functions = (function_named(node.op) if node.args else None for node in nodes)
        self.cost = sum(function.cost if function else 1 for function in functions)

    def __call__(self, sample: Sample) -> Array:
        margin = np.real(plain_values(self._expr, sample, self._constants))
        return np.where(np.isfinite(margin), margin, np.inf)


def _ends(span: Span) -> tuple[float, float]:
    low, high = (side * np.inf if end is None else _double(end).real for side, end in ((-1, span.low), (1, span.high)))
    return low, high


def _clipped(span: Span, values: Array) -> Array:
    return np.clip(np.round(values) if span.integer else values, *_ends(span)) if span.real else values


def _noise(span: Span, random: np.random.Generator, shape: tuple[int, ...]) -> Array:
    real, imaginary = random.uniform(-1, 1, (2, *shape))
    noise: Array = real if span.real else real + 1j * imaginary
    return noise


def _scattered(span: Span, reach: float, random: np.random.Generator, count: int) -> Array:
    low, high = _ends(span)
    centre = min(max(0.0, low), high)
    low, high = max(low, centre - reach), min(high, centre + reach)
    return _clipped(span, (low + high) / 2 + (high - low) / 2 * _noise(span, random, (count,)))


def _descended(margin: _Margin, spans: Mapping[str, Span], reach: float, random: np.random.Generator) -> Sample:
    """The lowest of many points, each moved downhill in ever shorter steps; only those that fail."""
    count = max(min(_NODE_VALUES // margin.cost, _MAX_SAMPLES), _KEPT)
    sample = {name: _scattered(span, reach, random, count) for name, span in spans.items()}
    best = np.argsort(margin(sample))[:_KEPT]
    sample = {name: values[best] for name, values in sample.items()}
    for step in min(reach, 1.0) * 0.5 ** np.arange(_STEPS):
        moved = {}
        for name, span in spans.items():
            offsets = _noise(span, random, (_TRIES, _KEPT)) * (1 if span.integer else step)
            moved[name] = np.vstack([sample[name], _clipped(span, sample[name] + offsets)])
        best = np.argmin(margin(moved), axis=0)
        sample = {name: values[best, np.arange(_KEPT)] for name, values in moved.items()}
    margins = margin(sample)
    failing = [index for index in np.argsort(margins)[:_SUSPECTS] if margins[index] < 0]
    return {name: values[failing] for name, values in sample.items()}


def _decimal(value: complex, digits: int) -> Expr:
    real, imaginary = (Fraction(f"{part:.{digits}g}") for part in (value.real, value.imag))
    return wrap(real) + I * imaginary


def lowest_points(goal: Goal) -> Iterator[Point]:
    """Seeded points of the domain at which doubles say that the inequality fails: near ones and short ones first."""
    spans = goal.used_domain
    margin, random = _Margin(goal.difference), np.random.default_rng(0)
    for reach in _REACHES if goal.difference.symbols else ():
        try:
            with np.errstate(all="ignore"):
                sample = _descended(margin, spans, reach, random)
        except (CannotSay, TypeError):  # scipy lacks the function, or lacks it for complex operands
            return
        for values in filter(lambda values: np.isfinite(values).all(), zip(*sample.values(), strict=True)):
            points = ({name: _decimal(x, digits) for name, x in zip(sample, values, strict=True)} for digits in _DIGITS)
            yield from (point for point in points if lies_in_domain(goal, point))
