"""What a search for a function's worst input found, as text and as JSON."""

import math
from collections.abc import Iterator, Sequence

from rich.text import Text

from emproof.render.decisions import facts_table
from emproof.render.terminal import console
from emproof.verify.accuracy import Accuracy, Trial
from emproof.verify.accuracy.axes import Number
from emproof.verify.accuracy.reference import ULPS
from emproof.verify.wording import counted

_BARS = "▁▂▃▄▅▆▇█"
_COLUMNS = 48
_DIGITS = 16


def number_text(number: Number) -> str:
    """As Python reads it back."""
    return repr(number).strip("()")


def value_text(trial: Trial) -> str:
    if isinstance(trial.value, str):
        return trial.value
    return number_text(trial.value if trial.value.imag else trial.value.real)


def headline(found: Accuracy) -> tuple[str, str]:
    tolerance = f"rtol {found.rtol:g}" + (f" and atol {found.atol:g}" if found.atol else "")
    inputs = counted(len(found.trials), "input")
    if found.failures:
        return "inaccurate", f"misses {tolerance} at {found.failures} of {inputs}"
    return "no failure found", f"within {tolerance} at {inputs}, which is no proof"


def accuracy_facts(found: Accuracy) -> Iterator[tuple[str, str]]:
    worst = found.worst
    yield "worst input", ", ".join(f"{name} = {number_text(value)}" for name, value in worst.at.items())
    yield "function", value_text(worst)
    yield "certified", worst.certified
    if math.isfinite(worst.relative):
        rest = f", or {worst.unexplained:.2e} beyond what {ULPS} units in the inputs' last place explain"
        yield "relative error", f"{worst.relative:.2e}" + (rest if worst.unexplained < 0.99 * worst.relative else "")
    if found.passed_over:
        yield "passed over", f"{found.passed_over} where the formula has no certified value that doubles can hold"
    if not found.complete:
        yield "cut short", "the time ran out before the search did"


def _profile(trials: Sequence[Trial], name: str) -> str:
    """A bar chart in one line: the worst error in equal groups of inputs, sorted by `name`, from 1e-16 up to 1."""

    def place(trial: Trial) -> float:
        return abs(value) if isinstance(value := trial.at[name], complex) else value

    ordered = sorted(trials, key=place)
    groups = [ordered[len(ordered) * n // _COLUMNS : len(ordered) * (n + 1) // _COLUMNS] for n in range(_COLUMNS)]
    errors = (min(max(*(trial.unexplained for trial in group), 10.0**-_DIGITS), 1) for group in groups if group)
    bars = "".join(_BARS[round((1 + math.log10(error) / _DIGITS) * (len(_BARS) - 1))] for error in errors)
    return f"{place(ordered[0]):.3g} {bars} {place(ordered[-1]):.3g}"


def print_accuracy(address: str, found: Accuracy, again: str) -> None:
    word, summary = headline(found)
    facts = list(accuracy_facts(found))
    if len(found.trials) >= _COLUMNS:
        for name, value in found.worst.at.items():
            label = f"error by |{name}|" if isinstance(value, complex) else f"error by {name}"
            facts.append((label, _profile(found.trials, name)))
    screen = console()
    screen.print(
        Text.assemble((word, "bold red" if found.failures else "bold green"), f"  {address}: {summary}"), soft_wrap=True
    )
    screen.print(facts_table(facts))
    screen.print(Text.assemble(("That input alone:\n", "dim"), f"  {again}"), soft_wrap=True)


def _json_number(number: Number) -> object:
    if isinstance(number, complex):
        return {"re": number.real, "im": number.imag}
    return number if math.isfinite(number) else None


def accuracy_json(found: Accuracy, again: str) -> dict[str, object]:
    worst = found.worst
    return {
        "accurate": bool(found),
        "worst": {
            "at": {name: _json_number(value) for name, value in worst.at.items()},
            "relative": _json_number(worst.relative),
            "unexplained": _json_number(worst.unexplained),
            "value": value_text(worst),
            "certified": worst.certified,
            "reproduce": again,
        },
        "rtol": found.rtol,
        "atol": found.atol,
        "inputs": len(found.trials),
        "failures": found.failures,
        "passed_over": found.passed_over,
        "complete": found.complete,
    }
