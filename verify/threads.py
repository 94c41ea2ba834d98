"""One thread at a time computes in a process. An executor may run threads, and a Dask worker does by default.

flint's and mpmath's precision and flint's length of a series are settings of the whole process. And a fork beside a
thread that is half-way through an import leaves the child a module that is never finished.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

_lock = RLock()


def _forget_other_threads() -> None:
    global _lock
    _lock = RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """For a `with` block or as a decorator. It may be nested."""
    with _lock:
        yield
