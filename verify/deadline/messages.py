"""What passes through the two pipes between a process and its worker."""

import copyreg
import io
import os
import pickle
import sys
from enum import Enum, auto
from typing import Any

from emproof.verify.errors import Unsettled

_LENGTH_BYTES = 8
_READ_BYTES = 1 << 20


class OutOfTime(Unsettled):
    """The time limit has passed."""


class Crash(RuntimeError):
    """The work failed in a way that nobody planned for."""


class Killed(Crash, Unsettled):
    """The worker ended without an answer, as when the system is short of memory."""


class Reply(Enum):
    """A worker sends pairs of one of these and a value."""

    START_CLOCK = auto()
    STOP_CLOCK = auto()
    RETURNED = auto()
    RAISED = auto()
    CANNOT_LOAD = auto()


def _real_ball(midpoint: tuple[int, int], radius: tuple[int, int]) -> object:
    from flint import arb

    return arb(midpoint, radius) if radius[0] else arb(midpoint)


def _reduce_real_ball(ball: Any) -> Any:
    if not ball.is_finite():
        return type(ball), ("nan",)  # the ball that contains everything
    return _real_ball, tuple(tuple(map(int, part.man_exp())) for part in (ball.mid(), ball.rad()))


def _reduce_complex_ball(ball: Any) -> Any:
    return type(ball), (ball.real, ball.imag)


def encode(message: object) -> bytes:
    """A pickle, of balls too, which python-flint cannot pickle. A radius may grow by its last bit."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer, pickle.HIGHEST_PROTOCOL)
    if flint := sys.modules.get("flint"):
        balls = {flint.arb: _reduce_real_ball, flint.acb: _reduce_complex_ball}
        pickler.dispatch_table = {**copyreg.dispatch_table, **balls}
    pickler.dump(message)
    return buffer.getvalue()


def send(pipe: int, message: bytes) -> None:
    rest = memoryview(len(message).to_bytes(_LENGTH_BYTES) + message)
    while rest:
        rest = rest[os.write(pipe, rest) :]


def receive(pipe: int) -> bytes | None:
    """The next message, or None once the other process has ended."""
    length = _read(pipe, _LENGTH_BYTES)
    return length and _read(pipe, int.from_bytes(length))


def _read(pipe: int, count: int) -> bytes | None:
    parts = []
    while count:
        if not (part := os.read(pipe, min(count, _READ_BYTES))):
            return None
        parts.append(part)
        count -= len(part)
    return b"".join(parts)
