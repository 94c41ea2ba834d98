"""Where a command's independent jobs run: in this process, in local workers, or on a Dask cluster."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

import typer

from emproof.verify.errors import InputError

__all__: list[str] = []

MAX_JOBS = 256
CONNECT_SECONDS = 10.0
_ATTEMPTS = 3  # a job that ends its worker every time is at fault itself

JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", "-j", metavar="N", help="Work in N processes on this machine.", show_default=False),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(
        "--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at this address, as tcp://host:8786."
    ),
]

_T = TypeVar("_T")


@contextmanager
def executor(jobs: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    """The executor that the options ask for, or None for work in this process.

    The job of a killed worker runs again on another; only if that keeps happening does its future fail. Leaving the
    block, by Ctrl-C too, abandons all unfinished jobs at once.
    """
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"--jobs {jobs}: expected a number from 1 up to the limit of {MAX_JOBS}")
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both: a cluster's size is set where its workers start")
    if scheduler is not None:
        with _cluster(scheduler) as cluster:
            yield cluster
    elif jobs is not None and jobs > 1:
        with _Workers(jobs) as workers:
            yield workers
    else:
        yield None


class _Workers(Executor):
    """Local processes. The standard library's pool would fail every pending job as soon as one worker is killed."""

    def __init__(self, count: int) -> None:
        from multiprocessing import get_context

        from pebble import ProcessPool

        # Forking is unsafe here: the pool and the progress bar both run threads.
        self._pool = ProcessPool(count, context=get_context("spawn"))

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        result: Future[_T] = Future()
        self._attempt(lambda: self._pool.schedule(fn, args, kwargs), result, _ATTEMPTS)
        return result

    def _attempt(self, schedule: Callable[[], Future[_T]], result: Future[_T], attempts: int) -> None:
        from pebble import ProcessExpired

        def finish(job: Future[_T]) -> None:
            error = job.exception()
            if isinstance(error, ProcessExpired):
                if attempts > 1 and self._pool.active:
                    return self._attempt(schedule, result, attempts - 1)
                error = BrokenExecutor(f"the same job ended its worker {_ATTEMPTS} times (exit code {error.exitcode})")
            if not result.set_running_or_notify_cancel():
                return None
            return result.set_exception(error) if error else result.set_result(job.result())

        schedule().add_done_callback(finish)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.stop()  # type: ignore[no-untyped-call]
        self._pool.join()


def _has_emproof() -> bool:
    """Only a process that can import emproof can unpickle this function and call it."""
    return True


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'emproof[cluster]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # each failure reaches the user as one message
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({error})") from None
    try:
        _require_workers(client, address)
        yield client.get_executor(pure=False)
    finally:
        client.close()  # the scheduler then drops this client's jobs


def _require_workers(client: Any, address: str) -> None:
    """Jobs for a cluster without workers would wait for ever."""
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
    except TimeoutError:
        raise InputError(f"--scheduler {address}: it has no worker; start one with `dask worker {address}`") from None
    try:
        client.run_on_scheduler(_has_emproof)
        client.run(_has_emproof)
    except ImportError as error:
        raise InputError(f"--scheduler {address}: the scheduler and every worker need emproof ({error})") from None
