"""Where a command's independent jobs run: in this process, in local workers, or on a Dask cluster."""

import logging
import os
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Annotated, Any, TypeVar

import typer

from emproof.verify.errors import InputError
from emproof.verify.threads import one_at_a_time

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


def _pass_on(job: Future[_T], result: Future[_T], error: BaseException | None) -> None:
    if not result.set_running_or_notify_cancel():
        return
    if error:
        result.set_exception(error)
    else:
        result.set_result(job.result())


def _keep_to_one_thread() -> None:
    """Before numpy loads. The workers fill the cores already, and idle BLAS threads would spin beside them."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")


class _Workers(Executor):
    """Local processes. The standard library's pool would fail every pending job as soon as one worker is killed."""

    def __init__(self, count: int) -> None:
        from multiprocessing import get_context

        from pebble import ProcessPool

        # Forking is unsafe here: the pool and the progress bar both run threads.
        self._pool = ProcessPool(count, initializer=_keep_to_one_thread, context=get_context("spawn"))

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        result: Future[_T] = Future()
        self._attempt(lambda: self._pool.schedule(fn, args, kwargs), result, _ATTEMPTS)
        return result

    def _attempt(self, schedule: Callable[[], Future[_T]], result: Future[_T], attempts: int) -> None:
        from pebble import ProcessExpired

        def finish(job: Future[_T]) -> None:
            error = job.exception()
            if not isinstance(error, ProcessExpired):
                _pass_on(job, result, error)
            elif attempts > 1 and self._pool.active:
                self._attempt(schedule, result, attempts - 1)
            else:
                cause = f"the same job ended its worker {_ATTEMPTS} times (exit code {error.exitcode})"
                _pass_on(job, result, BrokenExecutor(cause))

        schedule().add_done_callback(finish)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.stop()  # type: ignore[no-untyped-call]
        self._pool.join()


class _Cluster(Executor):
    """Dask's executor, whose futures can wait for ever if they are cancelled after the scheduler is lost."""

    def __init__(self, client: Any) -> None:
        self._executor = client.get_executor(pure=False)

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        result: Future[_T] = Future()

        def finish(job: Future[_T]) -> None:
            _pass_on(job, result, BrokenExecutor("the scheduler was lost") if job.cancelled() else job.exception())

        self._executor.submit(_run_pickled, pickle.dumps(partial(fn, *args, **kwargs))).add_done_callback(finish)
        return result


def _run_pickled(job: bytes) -> Any:
    """Unpickling imports modules. Dask would do it in a thread of its own, while another one forks."""
    with one_at_a_time():
        work = pickle.loads(job)
    return work()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'emproof[cluster]'") from None
    with ExitStack() as stack:
        logging.disable()  # Dask logs a traceback for each failure, which is to reach the user as one message
        stack.callback(logging.disable, logging.NOTSET)
        try:
            _require_scheduler(address)
            # Closing the client makes the scheduler drop its jobs.
            client = stack.enter_context(closing(Client(address, timeout=CONNECT_SECONDS, set_as_default=False)))
            _require_workers(client, address)
        except OSError as error:
            cause = str(error) or f"nothing came in {CONNECT_SECONDS:g} s"
            raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({cause})") from None
        yield _Cluster(client)


def _require_scheduler(address: str) -> None:
    """A client hangs on a malformed address, and on a port where something else listens, such as the dashboard."""
    import asyncio

    from distributed.comm.addressing import get_address_host_port
    from distributed.core import rpc
    from distributed.security import Security

    async def role() -> object:
        async with rpc(address, connection_args=Security().get_connection_args("client")) as peer:
            return (await asyncio.wait_for(peer.identity(), CONNECT_SECONDS)).get("type")

    try:
        get_address_host_port(address)
    except (ValueError, NotImplementedError):
        raise InputError(f"--scheduler {address}: expected an address such as tcp://host:8786") from None
    try:
        found = asyncio.run(role())
    except (TypeError, RuntimeError) as error:  # TLS is asked for but not set up, or the other way round
        raise InputError(f"--scheduler {address}: {error}") from None
    if found != "Scheduler":
        raise InputError(f"--scheduler {address}: this is a {found}, not the scheduler")


def _has_emproof() -> bool:
    """Only a process that can import emproof can unpickle this function and call it."""
    return True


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
