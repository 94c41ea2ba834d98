"""Executors for jobs that call `within`: threads on this machine, or a Dask cluster."""

import pickle
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, InvalidStateError, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from time import monotonic, sleep
from typing import Any, TypeVar

from emproof.verify.deadline import cancel_jobs
from emproof.verify.errors import InputError
from emproof.verify.threads import one_at_a_time

LOST_AFTER_SECONDS = 30.0  # with a scheduler that is silent, or has no worker left
_WATCH_SECONDS = 0.5
_CANCEL_SECONDS = 0.02

_T = TypeVar("_T")


class LocalWorkers(ThreadPoolExecutor):
    """Each thread only waits for a worker process. Shutting down abandons every unfinished job of this process."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._unfinished: set[Future[Any]] = set()

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        future = super().submit(fn, *args, **kwargs)
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        super().shutdown(wait=False, cancel_futures=True)
        while self._unfinished:  # a thread may have been about to start a worker
            cancel_jobs()
            sleep(_CANCEL_SECONDS)


class Cluster(Executor):
    """A Dask client as an executor whose futures fail if the cluster is lost. Dask's own would wait for ever."""

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)
        self._pending: dict[Future[Any], None] = {}
        self._lock = threading.Lock()
        self._is_watched = False
        self._failure: str | None = None

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        if self._failure or self._client.status != "running":
            raise BrokenExecutor(self._failure or "the scheduler was lost")
        job = self._executor.submit(_run_pickled, pickle.dumps(partial(fn, *args, **kwargs)))
        result: Future[_T] = Future()
        with self._lock:
            self._pending[result] = None
            if not self._is_watched:
                self._is_watched = True
                threading.Thread(target=self._watch, daemon=True).start()
        result.add_done_callback(partial(self._forget, job))
        job.add_done_callback(partial(_pass_on, result))
        return result

    def _forget(self, job: Future[Any], result: Future[Any]) -> None:
        self._pending.pop(result, None)
        job.cancel()

    def _watch(self) -> None:
        last_worker_seen = monotonic()
        while self._keeps_watching():
            sleep(_WATCH_SECONDS)
            try:
                if self._worker_count():
                    last_worker_seen = monotonic()
                elif monotonic() - last_worker_seen > LOST_AFTER_SECONDS:
                    self._failure = f"the cluster has had no worker for {LOST_AFTER_SECONDS:g} s"
            except Exception:  # Dask has no one class of error for this
                self._failure = "the scheduler was lost"
            for result in list(self._pending) if self._failure else ():
                with suppress(InvalidStateError):
                    result.set_exception(BrokenExecutor(self._failure))

    def _keeps_watching(self) -> bool:
        with self._lock:
            self._is_watched = bool(self._pending)
            return self._is_watched

    def _worker_count(self) -> int:
        if self._client.status != "running":
            raise ConnectionError
        return len(self._client.sync(self._client.scheduler.ncores, callback_timeout=LOST_AFTER_SECONDS))


def _pass_on(result: Future[_T], job: Future[_T]) -> None:
    with suppress(InvalidStateError):  # it was cancelled, or has failed already
        if error := BrokenExecutor("the scheduler was lost") if job.cancelled() else job.exception():
            result.set_exception(error)
        else:
            result.set_result(job.result())


def _run_pickled(job: bytes) -> Any:
    """Unpickling imports modules. Dask would do it in a thread of its own, while another one forks."""
    with one_at_a_time():
        work = pickle.loads(job)
    return work()


def as_executor(given: object) -> Executor | None:
    """A Dask client becomes a `Cluster`."""
    if hasattr(given, "get_executor"):
        return Cluster(given)
    if given is None or hasattr(given, "submit"):
        return given  # type: ignore[return-value]
    raise InputError(f"the executor must be a concurrent.futures.Executor or a Dask client, not {given!r}")
