"""The clock that the benchmarks share."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from statistics import median
from typing import TypeVar

Input = TypeVar("Input")

EMPROOF = str(Path(sys.executable).with_name("emproof"))


def _processor_seconds() -> float:
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def least_times(*runs: Callable[[], object], repeats: int) -> list[float]:
    """The least processor seconds of each run, its child processes included.

    The runs take turns, so that all meet the same load on the machine.
    """
    times: list[list[float]] = [[] for _ in runs]
    for _ in range(repeats):
        for run, own in zip(runs, times, strict=True):
            start = _processor_seconds()
            run()
            own.append(_processor_seconds() - start)
    return list(map(min, times))


def median_times(inputs: Iterable[Input], *runs: Callable[[Input], object]) -> list[float]:
    """The median processor seconds of each run. Each meets every input once, so that no cache can answer for it."""
    times = [least_times(*(partial(run, each) for run in runs), repeats=1) for each in inputs]
    return [median(own) for own in zip(*times, strict=True)]


def command(*words: str, folder: str | None = None) -> Callable[[], bytes]:
    """A run of a whole program, which gives its output."""
    return lambda: subprocess.run(words, check=True, capture_output=True, cwd=folder).stdout
