"""A lock between processes, as a file that only one can create. That works on every system and on network drives."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

STALE_SECONDS = 20.0  # a lock is held for milliseconds, so an older one is that of a killed run
_RETRY_SECONDS = 0.02


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the lock of `path` for the block. Where no lock can be made, the block runs without."""
    target = Path(os.path.realpath(path))
    lock = target.with_name(f".{target.name}.lock")
    is_held = False
    with suppress(OSError):  # the write that follows names the cause, if it fails too
        target.parent.mkdir(parents=True, exist_ok=True)
        _acquire(lock)
        is_held = True
    try:
        yield
    finally:
        if is_held:
            lock.unlink(missing_ok=True)


def _acquire(lock: Path) -> None:
    holder, since = None, time.monotonic()
    while True:
        with suppress(FileExistsError):
            lock.touch(exist_ok=False)
            return
        with suppress(FileNotFoundError):
            if (created := lock.lstat().st_mtime_ns) != holder:  # a file server's clock may differ from ours
                holder, since = created, time.monotonic()
            elif time.monotonic() - since > STALE_SECONDS:
                lock.unlink()
        time.sleep(_RETRY_SECONDS)
