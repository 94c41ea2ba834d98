"""Where a command's independent jobs run: one at a time, side by side on this machine, or on a Dask cluster."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager, suppress
from typing import Annotated, Any

import typer

from emproof.verify.errors import InputError

MAX_JOBS = 256
CONNECT_SECONDS = 10.0
_CLOSE_SECONDS = 2.0  # with a scheduler that has stopped answering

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


@contextmanager
def executor(jobs: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    """The executor that the options ask for, or None for one job at a time.

    Leaving the block, by Ctrl-C too, abandons all unfinished jobs at once.
    """
    from emproof.verify.deadline.executors import Cluster, LocalWorkers

    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"--jobs {jobs}: expected a number from 1 up to the limit of {MAX_JOBS}")
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both: a cluster's size is set where its workers start")
    if scheduler is not None:
        with _client(scheduler) as client:
            yield Cluster(client)
    elif jobs is not None and jobs > 1:
        with LocalWorkers(jobs) as workers:
            yield workers
    else:
        yield None


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'emproof[cluster]'") from None
    with ExitStack() as stack:
        logging.disable()  # Dask logs a traceback for each failure, which is to reach the user as one message
        stack.callback(logging.disable, logging.NOTSET)
        try:
            _require_scheduler(address)
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            stack.callback(_close, client)
            _require_workers(client, address)
        except OSError as error:
            cause = str(error) or f"nothing came in {CONNECT_SECONDS:g} s"
            raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({cause})") from None
        yield client


def _close(client: Any) -> None:
    """This makes the scheduler drop the client's jobs."""
    with suppress(OSError):
        client.close(timeout=_CLOSE_SECONDS)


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
