"""What runs inside a worker: one job after another, for as long as its parent lives."""

import faulthandler
import gc
import os
import pickle
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from math import ceil
from queue import SimpleQueue
from time import monotonic
from typing import NamedTuple, NoReturn

from emproof.verify.deadline.messages import Crash, Killed, OutOfTime, Reply, encode, receive, send
from emproof.verify.errors import InputError, Unsettled

_RECURSION_LIMIT = 20_000  # a tree at the nesting limit takes several frames for each level
_STACK_BYTES = 64 << 20  # the main thread of Windows has too little for that many
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_ORPHAN_SECONDS = 5


class Job(NamedTuple):
    seconds: float
    function: Callable[..., object]
    args: tuple[object, ...]


@dataclass
class _Clock:
    """The parent enforces the limit. This clock ends a worker whose parent has died while it is busy inside flint."""

    replies: int
    seconds_left: float
    started: float | None = None

    def start(self) -> None:
        self.started = monotonic()
        _end_after(ceil(max(self.seconds_left, 0)) + _ORPHAN_SECONDS)
        send(self.replies, encode((Reply.START_CLOCK, None)))

    def stop(self) -> None:
        assert self.started is not None
        self.seconds_left -= monotonic() - self.started
        self.started = None
        _end_after(0)
        send(self.replies, encode((Reply.STOP_CLOCK, None)))


_this_thread = threading.local()  # holds `clock` while it runs a job


def _end_after(seconds: int) -> None:
    """End this process after that time; zero cancels. Neither method needs the GIL, which flint holds."""
    if hasattr(signal, "alarm"):
        signal.alarm(seconds)
    elif seconds:
        faulthandler.dump_traceback_later(seconds, exit=True, file=1)  # standard output is the null device
    else:
        faulthandler.cancel_dump_traceback_later()


@contextmanager
def uncounted() -> Iterator[None]:
    """Stop the clock of the running job, for start-up or for work that has a limit of its own."""
    clock: _Clock | None = getattr(_this_thread, "clock", None)
    if clock is None or clock.started is None:
        yield
        return
    clock.stop()
    try:
        yield
    finally:
        clock.start()


def _answer(job: Job) -> bytes:
    try:
        return encode((Reply.RETURNED, job.function(*job.args)))
    except (InputError, Unsettled, Crash) as error:
        return encode((Reply.RAISED, _portable(error)))
    except MemoryError:
        return encode((Reply.RAISED, Unsettled("there is not enough memory")))
    except BaseException as error:
        crash = Crash(f"{type(error).__name__}: {error}")
        crash.add_note(traceback.format_exc())
        return encode((Reply.RAISED, crash))


def _portable(error: Exception) -> Exception:
    """A copy with only the type, message and notes. With Dask loaded, pickle would take the causes too, and fail."""
    kind = next(kind for kind in (Killed, OutOfTime, Crash, InputError, Unsettled) if isinstance(error, kind))
    copy = (type(error) if type(error).__init__ is kind.__init__ else kind)(str(error))
    for note in getattr(error, "__notes__", ()):
        copy.add_note(note)
    return copy


def _loaded(request: bytes) -> Job:
    modules, pickled = pickle.loads(request)
    for name in modules:
        import_module(name)
    job: Job = pickle.loads(pickled)
    return job


def _run_jobs(jobs: SimpleQueue[Job | bytes], replies: int) -> NoReturn:
    try:
        while True:
            request = jobs.get()
            try:
                job = request if isinstance(request, Job) else _loaded(request)
            except Exception as error:
                send(replies, encode((Reply.CANNOT_LOAD, f"{type(error).__name__}: {error}")))
                continue
            _this_thread.clock = _Clock(replies, job.seconds)
            _this_thread.clock.start()
            answer = _answer(job)
            _end_after(0)
            send(replies, answer)
    finally:
        os._exit(1)


def serve(requests: int, replies: int, first: Job | None = None) -> NoReturn:
    """Jobs run in a second thread, so that this one sees at once when the parent's end of the pipe closes."""
    try:
        _detach_from_terminal()
        os.environ.setdefault("OMP_NUM_THREADS", "1")  # workers fill the cores, and idle BLAS threads would spin
        sys.setrecursionlimit(_RECURSION_LIMIT)
        gc.freeze()  # a collection would write to each inherited object, and so copy its page
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        jobs: SimpleQueue[Job | bytes] = SimpleQueue()
        if first:
            jobs.put(first)
        threading.stack_size(_STACK_BYTES)
        threading.Thread(target=_run_jobs, args=(jobs, replies), daemon=True).start()
        while request := receive(requests):
            jobs.put(request)
    finally:
        os._exit(0)


def _detach_from_terminal() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for name in ("SIGTERM", "SIGHUP", "SIGALRM"):  # an inherited handler would never be reached from inside flint
        if hasattr(signal, name) and (name == "SIGALRM" or callable(signal.getsignal(getattr(signal, name)))):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)  # a fork also holds a copy of what the parent has yet to flush
    os.close(nowhere)


def main() -> NoReturn:
    """The entry point of a new interpreter, whose standard input and output are the pipes."""
    serve(os.dup(0), os.dup(1))
