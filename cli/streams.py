"""Standard output and error that never raise, so that a closed pipe costs neither a file nor the exit code."""

import errno
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import StringIO, TextIOWrapper
from typing import Any, TextIO


class GuardedStream:
    """A stream that keeps its first `error` in place of raising it, and drops all later output."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream or StringIO()  # a program that was started with the stream closed has none
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., object], *args: object) -> None:
        try:
            if not self.error:
                action(*args)
        except OSError as error:
            self.error = error
            # Python flushes again as it exits, and would then set the exit code to 120.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())

    @property
    def reader_has_left(self) -> bool:
        """Whether the reader has closed the pipe, as `head` does. Windows reports it as an invalid argument."""
        return self.error is not None and self.error.errno in (errno.EPIPE, errno.ECONNRESET, errno.EINVAL)


@contextmanager
def guarded_streams() -> Iterator[GuardedStream]:
    """Guard both for the block, and give standard output."""
    before = sys.stdout, sys.stderr
    if isinstance(sys.stdout, TextIOWrapper):
        # A terminal without Greek letters must not end the run, and a file or a pipe should lose none.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    guarded: Any = [GuardedStream(stream) for stream in before]
    sys.stdout, sys.stderr = guarded
    try:
        yield guarded[0]
    finally:
        sys.stdout, sys.stderr = before


def output_is_lost() -> bool:
    return getattr(sys.stdout, "error", None) is not None
