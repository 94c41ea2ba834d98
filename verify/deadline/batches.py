"""Many small jobs, each with a time limit of its own, for little more than the cost of one message."""

from collections.abc import Callable, Iterator, Sequence
from time import monotonic
from typing import TypeVar

from emproof.verify.deadline import Crash, OutOfTime, within_batch
from emproof.verify.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_BATCH = 64
_SECONDS_BETWEEN_ANSWERS = 0.2
_SHARE_OF_LIMIT = 0.1


def each_within(
    seconds: float, function: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result | OutOfTime | Crash]:
    """`function(item)` for each item in turn, or else how it failed. The function's own refusals are raised.

    A worker gets many items at once. If it fails, they go one by one, so a slow item may take its limit twice.
    """
    done = singly_until = 0
    while done < len(items):
        batch = items[done : done + (1 if done < singly_until else _BATCH)]
        results: Sequence[Result | OutOfTime | Crash]
        try:
            results = within_batch(seconds, _first_results, function, batch, seconds * _SHARE_OF_LIMIT)
        except (OutOfTime, Crash, InputError) as error:
            if len(batch) > 1:
                singly_until = done + len(batch)
                continue
            if isinstance(error, InputError):
                raise
            results = [error]
        yield from results
        done += len(results)


def _first_results(function: Callable[[Item], Result], items: Sequence[Item], seconds: float) -> list[Result]:
    """The results that are ready after `seconds`, and at least one.

    Answering soon keeps the progress visible, and leaves each item most of its limit.
    """
    results, end = [], monotonic() + min(seconds, _SECONDS_BETWEEN_ANSWERS)
    for item in items:
        results.append(function(item))
        if monotonic() > end:
            break
    return results
