"""Requests to stop, from a CI server, a batch system or a closed terminal, act as Ctrl-C does."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
_REPEAT_SECONDS = 1.0  # `timeout` signals the process and then its group; the second must not cut the saving short


@contextmanager
def stop_signals() -> Iterator[list[int]]:
    """Within the block each of these signals raises KeyboardInterrupt. Yields the list of those received."""
    received: list[int] = []
    first_at = 0.0

    def interrupt(number: int, _frame: object) -> None:
        nonlocal first_at
        is_repeat = bool(received) and monotonic() - first_at < _REPEAT_SECONDS
        received.append(number)
        if not is_repeat:
            first_at = monotonic()
            raise KeyboardInterrupt

    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    # One that is ignored, as under nohup, stays so.
    before = {each: signal.signal(each, interrupt) for each in numbers if signal.getsignal(each) != signal.SIG_IGN}
    try:
        yield received
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
