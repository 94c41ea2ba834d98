"""The input at which a user's function is worst against certified values. `docs/accuracy.md` has the method."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from random import Random

from emproof.verify.accuracy.axes import Number, Point
from emproof.verify.accuracy.calling import InThisProcess, InWorker, Subject, arguments_text
from emproof.verify.accuracy.reference import Judge, Reference, Trial, read_reference
from emproof.verify.accuracy.search import Search, badness, default_points
from emproof.verify.deadline import require_limit, within
from emproof.verify.display import Displayed
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.inputs import Formula, Named, Texts, require_tolerances, texts_of

__all__ = ["Accuracy", "Trial", "assert_accurate"]

DEFAULT_RTOL = 1e-9
DEFAULT_SECONDS = 60.0
MAX_POINTS = 1_000_000


@dataclass(frozen=True, repr=False)
class Accuracy(Displayed):
    """What a search found. It is true if no input misses the tolerance, which is no proof that none does."""

    asked: Texts
    rtol: float
    atol: float
    trials: tuple[Trial, ...]
    """Every input that has a certified value."""
    passed_over: int
    """Inputs where the formula has no value that doubles can hold, or none was certified in time."""
    complete: bool
    """False if the time ran out before the search did."""

    @property
    def worst(self) -> Trial:
        """The input with the largest unexplained error; if all errors are explained, the largest within `rtol`."""
        return max(self.trials, key=lambda trial: (badness(trial), trial.relative <= self.rtol, trial.relative))

    @property
    def failures(self) -> int:
        return sum(trial.fails for trial in self.trials)

    def __bool__(self) -> bool:
        return not self.failures


@dataclass(frozen=True)
class Options:
    rtol: float = DEFAULT_RTOL
    atol: float = 0.0
    points: int | None = None
    seed: int = 0
    seconds: float = DEFAULT_SECONDS
    at: Mapping[str, Number] | None = None  # the only input to try


def measure(subject: Subject, texts: Texts, options: Options, advance: Callable[[], None] = lambda: None) -> Accuracy:
    require_tolerances(options.rtol, options.atol)
    require_limit(options.seconds)
    if options.points is not None and not 1 <= options.points <= MAX_POINTS:
        raise InputError(f"the number of points must be from 1 to the limit of {MAX_POINTS}, not {options.points}")
    reference = within(max(options.seconds, DEFAULT_SECONDS), read_reference, texts, reuse=True)
    if isinstance(subject, InWorker):
        subject.require_loadable(reference.names)
    judge, points = Judge(reference, options.rtol, options.atol), options.points or default_points(reference)
    search = Search(subject, judge, points, options.seconds, Random(options.seed), advance)
    if options.at:
        search.try_all([_point(reference, options.at)], math.inf)
    else:
        search.run()
    if not search.trials:
        raise Unsettled(f"{texts.formula} has no certified value at any of the {len(search.tried)} inputs tried")
    passed_over = len(search.tried) - len(search.trials)
    return Accuracy(texts, options.rtol, options.atol, tuple(search.trials), passed_over, search.is_complete)


def _point(reference: Reference, at: Mapping[str, Number]) -> Point:
    if set(at) != set(reference.names):
        raise InputError(f"one input needs a value for each of {', '.join(reference.names)}, and for nothing else")
    point = []
    for axis in reference.axes:
        if (value := axis.admitted(at[axis.name])) is None or value != at[axis.name]:
            raise InputError(f"{axis.name} = {at[axis.name]} is outside the assumption on {axis.name}")
        point.append(value)
    return tuple(point)


def assert_accurate(
    function: Callable[..., object],
    expression: Formula,
    where: Iterable[Formula] = (),
    *,
    rtol: float = DEFAULT_RTOL,
    atol: float = 0.0,
    definitions: Named | None = None,
    points: int | None = None,
    seed: int = 0,
    timeout: float = DEFAULT_SECONDS,
) -> Accuracy:
    """Search the domain for the input where `function` is worst, and raise AssertionError if it misses the tolerance.

    The function's parameters are named as the symbols, each of which needs an assumption in `where`. An error that
    moving the inputs by 4 units in the last place would explain is not held against it; a NaN or an exception is.
    A pass is no proof.

    The same `seed` gives the same inputs: about `points` of them, by default from 1000 to 8000 as the formula's cost
    allows. After `timeout` seconds the search ends with what it has. Your function runs in this process. A call of it
    that takes so long is interrupted and fails, except on Windows, in a second thread and inside compiled code.
    """
    __tracebackhide__ = True
    options = Options(rtol, atol, points, seed, timeout)
    try:
        found = measure(InThisProcess(function, timeout), texts_of(expression, where, definitions), options)
    except Unsettled as error:
        raise AssertionError(f"undecided: {error}") from None
    if not found:
        raise AssertionError(f"{found!r}\n  again: {_reproduction(function, found)}")
    return found


def _reproduction(function: Callable[..., object], found: Accuracy) -> str:
    """A line for a test of its own."""
    name, at = getattr(function, "__name__", ""), dict(found.worst.at)
    call = f"{name if name.isidentifier() else 'function'}({arguments_text(function, at)})"
    optional = {"atol": found.atol, "definitions": found.asked.definitions}
    rest = "".join(f", {key}={value!r}" for key, value in optional.items() if value)
    return f"assert_encloses({found.asked.formula!r}, {call}, rtol={found.rtol!r}, values={at!r}{rest})"
