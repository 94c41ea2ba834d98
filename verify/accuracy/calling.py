"""Calling a user's function. Nothing else in emproof imports or runs a user's code."""

import importlib
import inspect
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache, partial, reduce
from inspect import Parameter
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

from emproof.verify.accuracy.axes import Number, Point
from emproof.verify.deadline import Crash, OutOfTime, close_idle_forks, uncounted, within
from emproof.verify.deadline.batches import each_within
from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language.vocabulary import GREEK, NAME_ALIASES

Answer = complex | str
"""A value, or what happened in its place."""

_IMPORT_SECONDS = 120.0


class Subject(Protocol):
    def answers(self, names: Sequence[str], points: Sequence[Point]) -> Iterator[Answer]: ...


@dataclass(frozen=True)
class InThisProcess:
    """For a user's own test, whose function may be a closure or use a fixture."""

    function: Callable[..., object]
    seconds: float

    def answers(self, names: Sequence[str], points: Sequence[Point]) -> Iterator[Answer]:
        call = _bound(self.function, names)
        for point in points:
            try:
                with _alarm(self.seconds):
                    answer = _answer(call, point)
            except _CallTimedOut:
                answer = f"no answer in {self.seconds:g} s"
            yield answer


class _CallTimedOut(BaseException):
    """No `except Exception` in the user's function can swallow it."""


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Interrupt the block after that time, if the alarm signal exists and is free. A test runner may be using it."""

    def ring(*_: object) -> None:
        raise _CallTimedOut

    is_possible = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    if not is_possible or signal.getsignal(signal.SIGALRM) is not signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        try:
            signal.setitimer(signal.ITIMER_REAL, 0)
        finally:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)


@dataclass(frozen=True)
class InWorker:
    """`FILE.py:NAME` or `MODULE:NAME`, where neither a hang nor a crash of the interpreter can end the search."""

    address: str
    seconds: float

    def answers(self, names: Sequence[str], points: Sequence[Point]) -> Iterator[Answer]:
        for outcome in each_within(self.seconds, partial(_answer_at, self.address, tuple(names)), points):
            if isinstance(outcome, OutOfTime):
                yield f"no answer in {self.seconds:g} s"
            else:
                yield "the interpreter crashed" if isinstance(outcome, Crash) else outcome

    def require_loadable(self, names: Sequence[str]) -> None:
        """Import it once under a time limit. Later imports, by new workers, count against none."""
        close_idle_forks()
        try:
            within(_IMPORT_SECONDS, _try_loading, self.address, tuple(names), reuse=True)
        except (OutOfTime, Crash) as error:
            raise InputError(f"{self.address} cannot be imported: {error}") from None


def _try_loading(address: str, names: tuple[str, ...]) -> None:
    _loaded.cache_clear()
    _loaded(address, names)


def _answer_at(address: str, names: tuple[str, ...], point: Point) -> Answer:
    with nullcontext() if _loaded.cache_info().currsize else uncounted():
        call = _loaded(address, names)
    return _answer(call, point)


@cache
def _loaded(address: str, names: tuple[str, ...]) -> Callable[[Point], object]:
    source, _, name = address.replace("::", ":").rpartition(":")
    if not (source and all(part.isidentifier() for part in name.split("."))):
        raise InputError(f"{address}: name the function as FILE.py:NAME or MODULE:NAME")
    module = _imported(source)
    try:
        function = reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"{source} has no {name}{did_you_mean(name, vars(module))}") from None
    return _bound(function, names)


def _imported(source: str) -> Any:
    is_file = source.lower().endswith(".py") or os.path.isfile(source)
    if is_file and not os.path.isfile(source):
        raise InputError(f"cannot read {source}: there is no such file")
    sys.path.insert(0, str(Path(source).resolve().parent if is_file else Path.cwd()))  # for the modules beside it
    try:
        with warnings.catch_warnings(action="ignore"):
            return _run_file(Path(source).resolve()) if is_file else importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise InputError(f"{source} cannot be imported: {type(error).__name__}: {error}") from None


def _run_file(path: Path) -> Any:
    """Import a file: within its package if it has one, so that relative imports work, and never as `__main__`."""
    packages = list(takewhile(lambda folder: (folder / "__init__.py").is_file(), path.parents))
    name = ".".join([*(folder.name for folder in reversed(packages)), path.stem])
    if packages:
        sys.path.insert(0, str(packages[-1].parent))
        return importlib.import_module(name.removesuffix(".__init__"))
    module = ModuleType(f"{name}_" if name in sys.modules else name)
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))  # and no __pycache__ is left
    return module


def _keywords(function: Any, names: Sequence[str]) -> list[str] | None:
    """The parameter for each symbol. A function without named ones, such as a ufunc, gets them in their order."""
    if not callable(function):
        raise InputError(f"{function!r:.60} is no function")
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    first = next(iter(signature.parameters.values()), None)
    if first and first.kind in (Parameter.POSITIONAL_ONLY, Parameter.VAR_POSITIONAL):
        return None
    spelled = {_as_symbol(name): name for name in signature.parameters}
    keywords = [name if name in signature.parameters else spelled.get(name, name) for name in names]
    try:
        signature.bind(**dict.fromkeys(keywords))
    except TypeError:
        theirs, ours = ", ".join(signature.parameters), ", ".join(names)
        raise InputError(f"the function's parameters ({theirs}) must be named as the symbols ({ours})") from None
    return keywords


def _bound(function: Any, names: Sequence[str]) -> Callable[[Point], object]:
    if (keywords := _keywords(function, names)) is None:
        return lambda point: function(*point)
    return lambda point: function(**dict(zip(keywords, point, strict=True)))


def arguments_text(function: Any, at: Mapping[str, Number]) -> str:
    """The arguments of the call at this input, as Python source."""
    prefixes = [f"{keyword}=" for keyword in _keywords(function, list(at)) or ()] or [""] * len(at)
    return ", ".join(f"{prefix}{value!r}" for prefix, value in zip(prefixes, at.values(), strict=True))


def _as_symbol(parameter: str) -> str:
    """Python has no parameter `lambda`, so people write `lambda_` or `lamda`."""
    name = parameter.removesuffix("_")
    return GREEK.get(name) or NAME_ALIASES.get(name, name)


def _answer(call: Callable[[Point], Any], point: Point) -> Answer:
    try:
        with warnings.catch_warnings(action="ignore"):
            value = call(point)
    except (Exception, SystemExit) as error:
        return f"raised {type(error).__name__}: {error}"
    if value is None:
        return "returned None"
    try:
        if not isinstance(value, str):
            return complex(value.item() if getattr(value, "size", None) == 1 else value)
    except OverflowError:
        return complex("inf")
    except (TypeError, ValueError):
        pass
    raise InputError(f"the function must return one number, not {value!r:.80}")
