"""Time limits that hold inside sympy and flint too, because the work runs in a worker process that can be killed.

This is the only place that starts processes. Work in parallel is several threads, each waiting for a worker. A worker
is a fork on Linux, and a new interpreter elsewhere or with EMPROOF_START_METHOD=spawn. Its start counts against no
limit, and it ends with its parent.
"""

import atexit
import os
from collections.abc import Callable
from contextlib import suppress
from numbers import Real
from typing import Any, TypeVar

from emproof.verify.deadline.messages import Crash as Crash
from emproof.verify.deadline.messages import Killed as Killed
from emproof.verify.deadline.messages import OutOfTime as OutOfTime
from emproof.verify.deadline.service import Job
from emproof.verify.deadline.service import uncounted as uncounted
from emproof.verify.deadline.worker import CannotLoad, Worker, can_fork
from emproof.verify.errors import InputError

__all__: list[str] = []

Result = TypeVar("Result")

MAX_SECONDS = 86_400
_ATTEMPTS = 3  # a job that ends its worker every time is at fault itself

# Threads share these without a lock: each change is one atomic call.
_idle: list[Worker] = []
_busy: set[Worker] = set()


def require_limit(seconds: float) -> None:
    if not isinstance(seconds, Real):
        raise InputError(f"a time limit must be a number of seconds, not {seconds!r}")
    if not 0 < seconds <= MAX_SECONDS:
        raise InputError(f"a time limit must be above 0 s and within the limit of {MAX_SECONDS} s, not {seconds:g}")


def within(seconds: float, function: Callable[..., Result], *args: object, reuse: bool = False) -> Result:
    """`function(*args)` in a worker. Raises OutOfTime, Killed, Crash, and the function's own refusals.

    The function, its arguments and its result must be picklable; balls are. A fork serves one call, and sees this
    process as it is now. With `reuse`, and wherever there is no fork, a worker stays for later calls with its caches
    warm, so the result must depend on the arguments alone.
    """
    require_limit(seconds)
    job = Job(seconds, function, args)
    worker = _idle_worker() if reuse or not can_fork() else None
    worker = worker or Worker(job if can_fork() else None, long_lived=reuse)
    result: Result
    try:
        result = _run(worker, job, keep=reuse or not worker.is_fork)
    except CannotLoad:
        if not can_fork():
            raise
        result = _run(Worker(job, long_lived=False), job, keep=False)  # a new fork needs no pickle
    return result


def within_batch(seconds: float, function: Callable[..., Result], *args: object) -> Result:
    """`within` for one of many jobs: workers are reused, and the job of a killed one runs again on another."""
    for _ in range(_ATTEMPTS - 1):
        with suppress(Killed):
            return within(seconds, function, *args, reuse=True)
    return within(seconds, function, *args, reuse=True)


def _idle_worker() -> Worker | None:
    with suppress(IndexError):
        while not (worker := _idle.pop()).is_alive or worker.is_fork != can_fork():
            worker.close()
        return worker
    return None


def _run(worker: Worker, job: Job, keep: bool) -> Any:
    try:
        _busy.add(worker)
        return worker.run(job)
    except Crash:
        keep = False  # it may have left a cache half written
        raise
    finally:
        _busy.discard(worker)
        if keep and not worker.is_working:
            _idle.append(worker)
        else:
            worker.close()


def close_idle_forks() -> None:
    """A new fork is cheap, and an old one knows nothing of what this process has loaded or changed since."""
    for worker in [worker for worker in _idle if worker.is_fork]:
        with suppress(ValueError):  # another thread has just taken it
            _idle.remove(worker)
            worker.close()


def cancel_jobs() -> None:
    """Every call of `within` that is waiting, in any thread, raises `Unsettled`."""
    for worker in list(_busy):
        worker.cancel()


@atexit.register
def _close_all() -> None:
    cancel_jobs()
    while _idle:
        _idle.pop().close()


def _forget_inherited_workers() -> None:
    _idle.clear()
    _busy.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_inherited_workers)
