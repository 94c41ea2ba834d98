"""Points where an inequality has its lowest margin, found in double precision. They are mere suspects.

Doubles are some thousand times quicker than balls, so they reach failures that are rare, as a beat of two waves is.
"""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from emproof.verify.algebra.points import Point
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.language.domain import Span
from emproof.verify.language.tree import Expr, I, walk, wrap
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.witness import lies_in_domain

Array = NDArray[Any]
Sample = dict[str, Array]

_REACHES = (1e-3, 1.0, 10.0, 1e2, 1e3, 1e4, 1e6)  # from a finite end, or else from zero
_NODE_VALUES, _MAX_SAMPLES = 400_000, 30_000  # for each reach
_KEPT, _STEPS, _TRIES, _SUSPECTS = 6, 24, 12, 2
_DIGITS = (2, 4, 7, 11, 17)
_SPECIAL_COST = 20
_MAX_ORDER = 200  # scipy's recurrences take time in proportion

_ELEMENTARY: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in "sin cos tan sinh cosh tanh exp abs conjugate sign floor".split()},
    **{name: getattr(np, f"arc{name[1:]}") for name in "asin acos atan asinh acosh atanh atan2".split()},
    "add": lambda *terms: reduce(np.add, terms),
    "mul": lambda *factors: reduce(np.multiply, factors),
    "neg": np.negative,
    "div": np.divide,
    "pow": np.power,
    "sqrt": np.emath.sqrt,
    "log": np.emath.log,
    "re": np.real,
    "im": np.imag,
    "arg": np.angle,
    "cot": lambda x: 1 / np.tan(x),
    "sinc": lambda x: np.sinc(x / np.pi),
}
_SPECIAL: dict[str, Callable[..., Any]] = {
    "erf": special.erf,
    "erfc": special.erfc,
    "gamma": special.gamma,
    "factorial": lambda x: special.gamma(x + 1),
    "binomial": special.binom,
    "Si": lambda x: special.sici(x)[0],
    "Ci": lambda x: special.sici(x)[1],
    "Cin": lambda x: np.euler_gamma + np.log(abs(x)) - special.sici(abs(x))[1],
    "Ei": special.expi,
    "LambertW": special.lambertw,
    "elliptic_k": special.ellipk,
    "elliptic_e": special.ellipe,
}
_OF_AN_ORDER: dict[str, Callable[[Array, Array], Array]] = {
    "besselj": special.jv,
    "bessely": special.yv,
    "besseli": special.iv,
    "besselk": special.kv,
    "hankel1": special.hankel1,
    "hankel2": special.hankel2,
    "jn": lambda n, x: np.sqrt(np.pi / (2 * x)) * special.jv(n + 0.5, x),
    "yn": lambda n, x: np.sqrt(np.pi / (2 * x)) * special.yv(n + 0.5, x),
    "hn1": lambda n, x: np.sqrt(np.pi / (2 * x)) * special.hankel1(n + 0.5, x),
    "hn2": lambda n, x: np.sqrt(np.pi / (2 * x)) * special.hankel2(n + 0.5, x),
    "legendre": special.eval_legendre,
}


def _double(constant: Expr) -> complex:
    value = complex(ball_at(constant, {}, 64))
    return value if value.imag else value.real


class _Margin:
    """The left side less the right, and infinite where doubles give no value."""

    def __init__(self, expr: Expr) -> None:
        self._steps = [node for node in walk(expr) if node.symbols]
        self._constants = {arg: _double(arg) for node in self._steps for arg in node.args if not arg.symbols}
        self.cost = sum(1 if node.op in _ELEMENTARY or not node.args else _SPECIAL_COST for node in self._steps)

    def __call__(self, sample: Sample) -> Array:
        known: dict[Expr, Any] = dict(self._constants)
        for node in self._steps:
            known[node] = _apply(node.op, [known[arg] for arg in node.args]) if node.args else sample[node.name]
        margin = np.real(known[self._steps[-1]])
        return np.where(np.isfinite(margin), margin, np.inf)


def _apply(function: str, operands: list[Array]) -> Array:
    if function in _OF_AN_ORDER:
        order, x = operands
        usable = abs(order) <= _MAX_ORDER
        return np.where(usable, _OF_AN_ORDER[function](np.where(usable, order, 0), x), np.nan)
    return np.asarray((_ELEMENTARY | _SPECIAL)[function](*operands))


def _ends(span: Span) -> tuple[float, float]:
    low, high = (side * np.inf if end is None else _double(end).real for side, end in ((-1, span.low), (1, span.high)))
    return low, high


def _into(span: Span, values: Array) -> Array:
    return np.clip(np.round(values) if span.integer else values, *_ends(span)) if span.real else values


def _noise(span: Span, random: np.random.Generator, shape: tuple[int, ...]) -> Array:
    real, imaginary = random.uniform(-1, 1, (2, *shape))
    noise: Array = real if span.real else real + 1j * imaginary
    return noise


def _scattered(span: Span, reach: float, random: np.random.Generator, count: int) -> Array:
    low, high = _ends(span)
    centre = min(max(0.0, low), high)
    low, high = max(low, centre - reach), min(high, centre + reach)
    return _into(span, (low + high) / 2 + (high - low) / 2 * _noise(span, random, (count,)))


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
            moved[name] = np.vstack([sample[name], _into(span, sample[name] + offsets)])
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
    spans = {name: goal.domain[name] for name in goal.symbols}
    margin, random = _Margin(goal.difference), np.random.default_rng(0)
    for reach in _REACHES if goal.difference.symbols else ():
        try:
            with np.errstate(all="ignore"):
                sample = _descended(margin, spans, reach, random)
        except (KeyError, TypeError):  # scipy lacks the function, or lacks it for complex operands
            return
        for values in filter(lambda values: np.isfinite(values).all(), zip(*sample.values(), strict=True)):
            points = ({name: _decimal(x, digits) for name, x in zip(sample, values, strict=True)} for digits in _DIGITS)
            yield from (point for point in points if lies_in_domain(goal, point))
