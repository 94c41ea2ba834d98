"""Judge each row of a table against certified values, as a stream and on any executor."""

from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count, islice

from emproof.verify.compare.rows import Comparison, RowVerdict
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.threads import one_at_a_time

__all__ = ["Comparison", "RowVerdict", "Summary", "compare"]

_CHUNKS_IN_FLIGHT = 128
_MAX_CHUNK_ROWS = 64

_Row = tuple[int, Mapping[str, str]]


@dataclass
class Summary:
    """What remains to be said after the rows have streamed past. Give each one to `add`."""

    counts: Counter[str] = field(default_factory=Counter)  # by verdict
    worst_relative: RowVerdict | None = None
    worst_absolute: RowVerdict | None = None

    def add(self, row: RowVerdict) -> None:
        self.counts[row.verdict] += 1
        relative = self.worst_relative.relative_error if self.worst_relative else None
        absolute = self.worst_absolute.absolute_error if self.worst_absolute else None
        if _exceeds(row.relative_error, relative):
            self.worst_relative = row
        if _exceeds(row.absolute_error, absolute):
            self.worst_absolute = row


def _exceeds(error: float | None, worst: float | None) -> bool:
    return error is not None and (worst is None or error > worst)


def compare(
    rows: Iterable[tuple[int, Mapping[str, str]]], comparison: Comparison, executor: Executor | None = None
) -> Generator[RowVerdict, None, None]:
    """Yield a verdict for each row, in order and in constant memory. The verdicts do not depend on `executor`.

    A row is its line number and its cells by column name, as `emproof.formats.table.read_table` gives them: text
    such as "1.50e-3", "1.5+0.01j" or "nan".

    On Ctrl-C, or if the executor fails (which raises `Unsettled`), all finished verdicts are yielded first, so there
    may be gaps between the last of them.
    """
    if executor is None:
        for row in rows:
            yield from _judge_chunk(comparison, [row])
        return
    pending: deque[Future[deque[RowVerdict]]] = deque()
    try:
        for chunk in _chunks(iter(rows)):
            with _executor_failures():
                pending.append(executor.submit(_judge_chunk, comparison, chunk))
            while pending and (len(pending) >= _CHUNKS_IN_FLIGHT or pending[0].done()):
                yield from _take_oldest(pending)
        while pending:
            yield from _take_oldest(pending)
    except (Exception, KeyboardInterrupt):
        for future in pending:
            if future.done() and not future.cancelled() and not future.exception():
                yield from future.result()
        raise
    finally:
        for future in pending:
            future.cancel()


def _chunks(rows: Iterator[_Row]) -> Iterator[list[_Row]]:
    """Single rows at first, so that a short table of slow rows is spread over the workers too."""
    for index in count():
        chunk = list(islice(rows, min(1 + index // 16, _MAX_CHUNK_ROWS)))
        if not chunk:
            return
        yield chunk


@one_at_a_time()
def _judge_chunk(comparison: Comparison, rows: list[_Row]) -> deque[RowVerdict]:
    return deque(comparison.judge(line, cells) for line, cells in rows)


def _take_oldest(pending: deque[Future[deque[RowVerdict]]]) -> Iterator[RowVerdict]:
    """Each verdict leaves its future as it is yielded, so after an interruption just the rest is still there."""
    with _executor_failures():
        verdicts = pending[0].result()
    while verdicts:
        yield verdicts.popleft()
    pending.popleft()


@contextmanager
def _executor_failures() -> Iterator[None]:
    """Executors share no class of error for a lost worker or connection."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise Unsettled(f"the workers failed: {type(error).__name__} {error}") from error
