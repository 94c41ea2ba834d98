"""The one writer of files. A file is written whole or not at all, and never over an input of the same run."""

import errno
import os
import shutil
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import BinaryIO
from uuid import uuid4

from emproof.formats.lock import locked
from emproof.verify.errors import InputError

READER_SECONDS = 10.0  # how long a named pipe may be without a reader
_PLOT_SUFFIXES = (".png", ".svg", ".pdf")
_RETRY_SECONDS = 0.02

_inputs: ContextVar[set[object] | None] = ContextVar("inputs", default=None)


def identity(path: Path) -> object:
    """Equal for all names of one file, links included. None for a device or a pipe, which holds nothing to lose."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return os.path.normcase(os.path.realpath(path))
    if not (stat.S_ISREG(found.st_mode) or stat.S_ISDIR(found.st_mode)):
        return None
    return (found.st_dev, found.st_ino) if found.st_ino else os.path.normcase(os.path.realpath(path))


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """For the run of one command: within the block, nothing that was given to `note_input` can be written."""
    token = _inputs.set(set())
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: Path) -> None:
    if (inputs := _inputs.get()) is not None and os.path.isfile(path):
        inputs.add(identity(path))


def require_writable(path: Path) -> None:
    """Refuse what is bound to fail, so that a command can ask before its long work. Nothing is created."""
    if identity(path) in (_inputs.get() or ()):
        raise InputError(f"{path} is an input of this run, and would be overwritten")
    target = Path(os.path.realpath(path))
    if os.path.isdir(path):
        cause = errno.EISDIR
    elif os.path.exists(path):
        cause = 0 if os.access(path, os.W_OK) else errno.EACCES
    elif os.path.islink(target):
        cause = errno.ELOOP
    else:
        folder = next((parent for parent in target.parents if os.path.exists(parent)), target.parent)
        cause = errno.ENOTDIR if not folder.is_dir() else 0 if os.access(folder, os.W_OK | os.X_OK) else errno.EACCES
    if cause:
        raise InputError(f"cannot write {path}: {os.strerror(cause)}")


def require_plot_suffix(path: Path) -> None:
    if path.suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"{path}: the name of a plot must end in one of {', '.join(_PLOT_SUFFIXES)}")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Give a scratch path, whose content goes to `path` only if the block ends without an error.

    A link stays a link, a file keeps its permissions, and a pipe or a device is written to.
    """
    require_writable(path)
    target, name = Path(os.path.realpath(path)), f".{uuid4().hex}{path.suffix}"
    try:
        in_place = _must_stay_in_place(path, target)
        scratch = Path(tempfile.gettempdir() if in_place else target.parent, name)
        scratch.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            if in_place:
                _copy_into(path, scratch)
            else:
                _replace(target, scratch)
        finally:
            scratch.unlink(missing_ok=True)
    except BrokenPipeError:
        pass  # its reader has seen enough
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 with Unix line ends, whole or not at all."""
    with whole_file(path) as scratch:  # a file name that is no UTF-8 reaches a text as lone surrogates
        scratch.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def _must_stay_in_place(path: Path, target: Path) -> bool:
    """Whether replacing the file would fail, or would miss those who hold it open or know it by a hard link."""
    if not os.path.exists(path):
        return False
    found = os.stat(path)
    is_shared = not stat.S_ISREG(found.st_mode) or found.st_nlink != 1 or _standard_stream(found) is not None
    return is_shared or not os.access(target.parent, os.W_OK)


def _standard_stream(file: os.stat_result) -> int | None:
    for descriptor in (1, 2):
        with suppress(OSError):
            if file.st_ino and os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _replace(target: Path, scratch: Path) -> None:
    with open(scratch, "rb+") as written:
        os.fsync(written.fileno())  # some file systems tell of a full disk only here
    with suppress(OSError):
        shutil.copymode(target, scratch)
    os.replace(scratch, target)


def _copy_into(path: Path, scratch: Path) -> None:
    with open(scratch, "rb") as source, _opened(path) as sink:
        shutil.copyfileobj(source, sink)


def _opened(path: Path) -> BinaryIO:
    found = os.stat(path)
    if (descriptor := _standard_stream(found)) is not None:
        sys.stdout.flush()
        return open(descriptor, "wb", closefd=False)
    if not (stat.S_ISFIFO(found.st_mode) and hasattr(os, "O_NONBLOCK")):
        return open(path, "wb")
    end = time.monotonic() + READER_SECONDS
    while time.monotonic() < end:
        try:
            descriptor = os.open(path, os.O_WRONLY | os.O_NONBLOCK)
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
            time.sleep(_RETRY_SECONDS)
        else:
            os.set_blocking(descriptor, True)
            return open(descriptor, "wb")
    raise InputError(f"cannot write {path}: nothing has read from this pipe for {READER_SECONDS:g} s")


@contextmanager
def updating(path: Path) -> Iterator[None]:
    """For a block that reads a file and writes it back. Other runs that update it wait, so that no change is lost."""
    token = _inputs.set(None)
    try:
        with nullcontext() if identity(path) is None else locked(path):
            yield
    finally:
        _inputs.reset(token)
