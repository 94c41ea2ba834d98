"""An identity whose difference solves a linear differential equation or recurrence, from initial values of zero."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from emproof.verify.budget import Spent
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, contains, walk
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.subgoals import Prover

NAME = "holonomic equation"
_WORK = 200_000  # about 10 s
_OTHER_BINDERS = BINDERS - {"integrate", "summation", "derivative"}


def attempt(goal: Goal, prover: Prover) -> Proof | None:
    # Other methods would drop the exceptions that this one names.
    is_outermost = all(caller.module.NAME == NAME for caller in prover.callers)
    if goal.relation != "=" or not is_outermost or contains(goal.difference, _OTHER_BINDERS):
        return None
    prover = replace(prover, budget=prover.budget.part(_WORK if len(prover.callers) == 1 else prover.budget.left))
    for strategy in _strategies(goal):
        try:
            return strategy(prover)
        except Spent:
            return None
        except (Unsettled, ZeroDivisionError):
            continue
    return None


def _strategies(goal: Goal) -> Iterator[Callable[[Prover], Proof]]:
    """One for each symbol: first those that the most binders hold, and among them those that count terms or orders."""
    from emproof.verify.prover.methods.holonomic import differential, recurrences  # on demand: few goals come this far

    binders = [node for node in walk(goal.difference) if node.op in BINDERS]

    def rank(name: str) -> tuple[int, bool, bool, str]:
        is_whole = goal.domain[name].integer
        counts = is_whole and any(name in node.args[3].symbols for node in binders)
        return -sum(name in node.symbols for node in binders), not counts, is_whole, name

    for name in sorted(goal.difference.symbols, key=rank):
        if not binders or any(name in node.symbols for node in binders):
            yield partial((recurrences if goal.domain[name].integer else differential).prove, goal, name)
    ends = frozenset[str]().union(*(end.symbols for node in binders for end in node.args[2:]))
    whole = {name for name in goal.difference.symbols if goal.domain[name].integer}
    if whole & ends and whole - ends:  # at whole values a term may be zero, which spoils the ratio of two
        loose = {name: replace(goal.domain[name], integer=False) for name in whole - ends}
        yield partial(recurrences.prove, replace(goal, domain={**goal.domain, **loose}), min(whole & ends))
