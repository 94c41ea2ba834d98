"""Judge each row of a table against certified values, as a stream and on any executor."""

from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import count, islice
from typing import TYPE_CHECKING

from emproof.verify.compare.rows import Comparison, RowVerdict
from emproof.verify.deadline import require_limit
from emproof.verify.deadline.batches import each_within
from emproof.verify.deadline.executors import as_executor
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.verdict import Verdict

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["Comparison", "RowVerdict", "Summary", "compare"]

DEFAULT_SECONDS = 100.0
_CHUNKS_IN_FLIGHT = 128
_MAX_CHUNK_ROWS = 64

_Row = tuple[int, Mapping[str, str]]


@dataclass
class Summary:
    """The counts and the worst errors of a stream of verdicts. Give each verdict to `add`."""

    counts: Counter[str] = field(default_factory=Counter)  # by verdict
    worst_relative: RowVerdict | None = None
    worst_absolute: RowVerdict | None = None

    def __bool__(self) -> bool:
        """True only if there are rows, and all are proved."""
        return 0 < self.counts[Verdict.PROVED] == self.counts.total()

    def add(self, row: RowVerdict) -> None:
        self.counts[row.verdict] += 1
        relative = self.worst_relative.relative_error if self.worst_relative is not None else None
        absolute = self.worst_absolute.absolute_error if self.worst_absolute is not None else None
        if _exceeds(row.relative_error, relative):
            self.worst_relative = row
        if _exceeds(row.absolute_error, absolute):
            self.worst_absolute = row


def _exceeds(error: float | None, worst: float | None) -> bool:
    return error is not None and (worst is None or error > worst)


def compare(
    rows: Iterable[tuple[int, Mapping[str, str]]],
    comparison: Comparison,
    executor: "Executor | Client | None" = None,
    *,
    timeout: float = DEFAULT_SECONDS,
) -> Generator[RowVerdict, None, None]:
    """Yield a verdict for each row, in order and in constant memory. The verdicts do not depend on `executor`.

    A row is its line number and its cells by column name, as `emproof.formats.table.read_table` gives them: text
    such as "1.50e-3", "1.5+0.01j" or "nan". After `timeout` seconds a row is undecided.

    On Ctrl-C, or if the executor fails (which raises `Unsettled`), all finished verdicts are yielded first, so there
    may be gaps between the last of them.
    """
    require_limit(timeout)
    pool = as_executor(executor)
    if pool is None:
        for chunk in _chunks(iter(rows)):
            yield from _judged(comparison, chunk, timeout)
        return
    pending: deque[Future[deque[RowVerdict]]] = deque()
    try:
        for chunk in _chunks(iter(rows)):
            with _executor_failures():
                pending.append(pool.submit(_judge_chunk, comparison, chunk, timeout))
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
        chunk: list[_Row] = []
        try:
            for line, cells in islice(rows, min(1 + index // 16, _MAX_CHUNK_ROWS)):
                chunk.append((line, dict(cells)))
        except InputError:
            yield chunk  # the rows above a broken line
            raise
        if not chunk:
            return
        yield chunk


def _judge_chunk(comparison: Comparison, rows: list[_Row], seconds: float) -> deque[RowVerdict]:
    return deque(_judged(comparison, rows, seconds))


def _judged(comparison: Comparison, rows: list[_Row], seconds: float) -> Iterator[RowVerdict]:
    for (line, _), outcome in zip(rows, each_within(seconds, partial(_judge, comparison), rows), strict=True):
        yield RowVerdict(line, Verdict.UNDECIDED, reason=str(outcome)) if isinstance(outcome, Exception) else outcome


def _judge(comparison: Comparison, row: _Row) -> RowVerdict:
    return comparison.judge(*row)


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
        raise Unsettled(f"the workers failed: {str(error) or type(error).__name__}") from error
