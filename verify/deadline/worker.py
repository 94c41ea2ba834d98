"""A worker as its parent sees it: started by a fork or as a new interpreter, timed, and killed."""

import os
import pickle
import signal
import stat
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable, Collection
from contextlib import nullcontext, suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any, NoReturn

from emproof.verify.deadline.messages import Crash, Killed, OutOfTime, Reply, encode, receive, send
from emproof.verify.deadline.service import Job, serve, uncounted
from emproof.verify.errors import Unsettled
from emproof.verify.threads import one_at_a_time

_START_UP_SECONDS = 600  # for each stretch with a stopped clock
_POLL_SECONDS = 0.2  # Windows delivers no Ctrl-C during a wait

# multiprocessing would import the user's main script again, and so run one that has no `__main__` guard.
_BOOTSTRAP = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:]; "
    "from emproof.verify.deadline.service import main; main()"
)


class CannotLoad(Crash):
    """The job cannot be pickled here, or not be unpickled in the worker."""


def can_fork() -> bool:
    """On macOS the system's libraries may crash in a fork."""
    wanted = os.environ.get("EMPROOF_START_METHOD") != "spawn"
    return wanted and sys.platform == "linux" and hasattr(os, "fork") and hasattr(signal, "alarm")


class Worker:
    """One process that runs one job at a time. With an `inherited` job it is a fork, which starts on that at once."""

    def __init__(self, inherited: Job | None = None, *, long_lived: bool = True) -> None:
        self.is_fork = inherited is not None
        self._inherited = inherited
        self._modules_sent: set[str] = set()
        self._replies: SimpleQueue[bytes | None] = SimpleQueue()
        self._lock = threading.Lock()
        self.is_working = self._was_cancelled = self._is_closed = False
        with one_at_a_time():
            (requests, self._requests), (replies, their_replies) = os.pipe(), os.pipe()
            self._pipes = [self._requests]
            try:
                if inherited:
                    self._kill, self._wait = self._fork(requests, their_replies, inherited, long_lived)
                else:
                    self._kill, self._wait = _spawn(requests, their_replies)
            except OSError as error:
                for pipe in (*self._pipes, replies):
                    os.close(pipe)
                raise Unsettled(f"no worker process can be started: {error.strerror}") from None
            finally:
                os.close(requests)
                os.close(their_replies)
        self._listener = threading.Thread(target=self._listen, args=(replies,), daemon=True)
        self._listener.start()

    def _fork(
        self, requests: int, replies: int, job: Job, long_lived: bool
    ) -> tuple[Callable[[], object], Callable[[], object]]:
        parent_pipe, held_end = os.pipe()
        self._pipes.append(held_end)
        try:
            with warnings.catch_warnings():
                # Python 3.12 warns of a fork beside threads; a child that hangs on a lock runs into the time limit.
                warnings.simplefilter("ignore", DeprecationWarning)
                pid = os.fork()
            if pid == 0:
                _serve_as_fork(requests, replies, parent_pipe, job, long_lived)
        finally:
            os.close(parent_pipe)
        return lambda: os.kill(pid, signal.SIGKILL), lambda: os.waitpid(pid, 0)

    def _listen(self, pipe: int) -> None:
        """Queue the replies. This is a thread, because Windows cannot wait on a pipe with a timeout."""
        try:
            while reply := receive(pipe):
                self._replies.put(reply)
        finally:
            self._replies.put(None)
            os.close(pipe)

    @property
    def is_alive(self) -> bool:
        return self._listener.is_alive() and not self._was_cancelled

    def run(self, job: Job) -> Any:
        """The job's result. If this raises and leaves `is_working` true, the worker must be closed."""
        self.is_working = True
        if job is not self._inherited:
            with suppress(OSError), uncounted():  # the listener tells of its death
                send(self._requests, self._request(job))
        self._inherited = None
        seconds_left, is_counting = job.seconds, False
        while True:
            since = monotonic()
            with nullcontext() if is_counting else uncounted():  # if this process is a worker too
                reply = self._next_reply(seconds_left if is_counting else _START_UP_SECONDS)
            seconds_left -= monotonic() - since if is_counting else 0
            if reply is None and not is_counting:
                raise Crash(f"the worker did not start within {_START_UP_SECONDS} s")
            if reply is None or seconds_left <= 0:
                raise OutOfTime(f"the time limit of {job.seconds:g} s has passed")
            kind, value = pickle.loads(reply)
            self.is_working = kind in (Reply.START_CLOCK, Reply.STOP_CLOCK)
            if kind is Reply.RETURNED:
                return value
            if kind is Reply.RAISED:
                raise value
            if kind is Reply.CANNOT_LOAD:
                raise CannotLoad(f"the worker cannot load its job: {value}")
            is_counting = kind is Reply.START_CLOCK

    def _request(self, job: Job) -> bytes:
        """The pickled job, with the modules that a new interpreter is to import before the clock starts."""
        try:
            pickled = encode(job)
        except (pickle.PicklingError, AttributeError, TypeError, RecursionError) as error:
            raise CannotLoad(f"the job cannot be sent to a worker: {error}") from None
        if self.is_fork:
            return encode(([], pickled))
        new = [name for name in list(sys.modules) if name.startswith("emproof.verify")]
        new = [name for name in new if name not in self._modules_sent]
        self._modules_sent.update(new)
        return encode((new, pickled))

    def _next_reply(self, seconds: float) -> bytes | None:
        end = monotonic() + seconds
        while (left := end - monotonic()) > 0:
            with suppress(Empty):
                if reply := self._replies.get(timeout=min(left, _POLL_SECONDS)):
                    return reply
                if self._was_cancelled:
                    raise Unsettled("interrupted")
                raise Killed("the computation ended without an answer: it was killed, perhaps for lack of memory")
        return None

    def cancel(self) -> None:
        """Kill the worker, from any thread. The one that waits for the job gets `Unsettled`, and closes the worker."""
        with self._lock, suppress(ProcessLookupError):
            self._was_cancelled = True
            if not self._is_closed:
                self._kill()

    def close(self) -> None:
        self.cancel()
        with self._lock:
            if self._is_closed:
                return
            self._is_closed = True
        for pipe in self._pipes:
            os.close(pipe)
        with suppress(ChildProcessError):  # a program that ignores SIGCHLD has none to wait for
            self._wait()


def _spawn(requests: int, replies: int) -> tuple[Callable[[], object], Callable[[], object]]:
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", _BOOTSTRAP, *map(str, sys.path)],
        stdin=requests,
        stdout=replies,
        start_new_session=os.name == "posix",  # both keep Ctrl-C from an interpreter that is still starting
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    return process.kill, process.wait


def _serve_as_fork(requests: int, replies: int, parent_pipe: int, job: Job, long_lived: bool) -> NoReturn:
    try:
        import fcntl

        _close_inherited_files({0, 1, 2, requests, replies, parent_pipe}, long_lived)
        # When the parent dies its end closes, and the kernel sends SIGIO, which is fatal even inside flint.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(parent_pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(parent_pipe, fcntl.F_SETFL, os.O_ASYNC)
        serve(requests, replies, job)
    finally:
        os._exit(1)


def _close_inherited_files(needed: Collection[int], plain_files_too: bool) -> None:
    """Point them at the null device, or the parent's pipes and sockets could never close.

    The descriptors stay in use, since inherited objects own them.
    """
    nowhere = os.open(os.devnull, os.O_RDWR)
    listing = "/proc/self/fd"
    for descriptor in map(int, os.listdir(listing)) if os.path.isdir(listing) else range(1024):
        with suppress(OSError):
            if descriptor not in (*needed, nowhere) and (
                not stat.S_ISREG(os.fstat(descriptor).st_mode) or plain_files_too
            ):
                os.dup2(nowhere, descriptor, inheritable=False)
