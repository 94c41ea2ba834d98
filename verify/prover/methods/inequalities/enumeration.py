"""An inequality in a whole symbol with a short range, value by value."""

from emproof.verify.language.tree import wrap
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.reduction import Lemmas, Result, applies, share, substituted

NAME = "each value"
_MAX_VALUES = 64
_WORK = 100_000


def attempt(goal: Goal) -> Result:
    return reduce(goal, Lemmas(share(_WORK)))


def reduce(goal: Goal, lemmas: Lemmas) -> Result:
    for name in sorted(goal.difference.symbols) if applies(goal) else ():
        span = goal.domain[name]
        low, high = (None if end is None else end.integer for end in (span.low, span.high))
        if span.integer and low is not None and high is not None and high - low < _MAX_VALUES:
            return _each_value(goal, name, range(low, high + 1), lemmas)
    return None


def _each_value(goal: Goal, name: str, values: range, lemmas: Lemmas) -> Result:
    used: frozenset[str] = frozenset()
    for value in map(wrap, values):
        result = lemmas.settle(substituted(goal, {name: value}))
        if not isinstance(result, Proof):
            return [point | {name: value} for point in result or ()]
        used |= result.lemmas
    return Proof(NAME, used)
