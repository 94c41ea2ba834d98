"""A time limit that holds inside sympy and flint too, because the work runs in a process that can be killed."""

import gc
import multiprocessing
import signal
import sys
import traceback
import warnings
from collections.abc import Callable
from math import ceil
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.threads import one_at_a_time

Result = TypeVar("Result")

MAX_SECONDS = 86_400
_RECURSION_LIMIT = 20_000  # a tree at the nesting limit takes several frames for each level
_ORPHAN_SECONDS = 5
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


class OutOfTime(Unsettled):
    """The time limit has passed."""


class Crash(RuntimeError):
    """The work failed in a way that nobody planned for."""


def _work(sender: Connection, seconds: float, function: Callable[..., object], args: tuple[object, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # a pool's worker has a handler, which flint would never reach
    if hasattr(signal, "alarm"):  # ends this process even if the parent is killed
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(ceil(seconds) + _ORPHAN_SECONDS)
    sys.setrecursionlimit(_RECURSION_LIMIT)
    gc.freeze()  # a collection would write to each inherited object, and so copy its page
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        sender.send((function(*args), None))
    except (InputError, Unsettled) as error:
        sender.send((None, error))
    except Exception as error:
        crash = Crash(f"{type(error).__name__}: {error}")
        crash.add_note(traceback.format_exc())
        sender.send((None, crash))


def within(seconds: float, function: Callable[..., Result], *args: object) -> Result:
    """`function(*args)`, whose result must be picklable. Raises OutOfTime, Crash, and the function's own refusals."""
    if not 0 < seconds <= MAX_SECONDS:
        raise InputError(f"a time limit must be above 0 s and within the limit of {MAX_SECONDS} s, not {seconds:g}")
    context: Any = multiprocessing.get_context("fork" if hasattr(signal, "alarm") else "spawn")
    with one_at_a_time():  # not while waiting, so that the children of several threads work side by side
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(target=_work, args=(sender, seconds, function, args), daemon=True)
        _start(child)
        sender.close()
    try:
        if not receiver.poll(seconds):
            raise OutOfTime(f"the time limit of {seconds:g} s has passed")
        result: Result
        result, error = receiver.recv()
    except EOFError:
        raise Crash("the computation ended without an answer, perhaps for lack of memory") from None
    finally:
        child.kill()
        child.join()
        receiver.close()
    if error is not None:
        raise error
    return result


def _start(child: multiprocessing.Process) -> None:
    """A cluster's workers are daemons, which may start no process lest it be orphaned; ours ends by itself."""
    parent = multiprocessing.current_process()
    was_daemon, parent.daemon = parent.daemon, False
    try:
        with warnings.catch_warnings():
            # Python 3.12 warns of a fork beside threads; a child that hangs on a lock runs into the time limit.
            warnings.simplefilter("ignore", DeprecationWarning)
            child.start()
    finally:
        parent.daemon = was_daemon
