"""One decision, as JSON and for a person."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict

from rich.table import Table
from rich.text import Text

from emproof.render.terminal import console
from emproof.verify.verdict import Decision, Repair, Verdict, WorstError
from emproof.verify.wording import counted

COLOURS = {
    Verdict.PROVED: "green",
    Verdict.REFUTED: "red",
    Verdict.SUPPORTED: "cyan",
    Verdict.UNDECIDED: "yellow",
    Verdict.NOTED: "dim",
}
_CONSTANTS = {"I": "the imaginary unit", "E": "Euler's number"}


def decision_json(decision: Decision) -> dict[str, object]:
    fields: dict[str, object] = {
        "verdict": decision.verdict.value,
        "method": decision.method,
        "detail": decision.detail,
        "rests_on": decision.rests_on,
        "poles": decision.poles,
        "assumed_complex": decision.assumed_complex,
        "assumed_real": decision.assumed_real,
        "constants": decision.constants,
        "doubles": decision.doubles and asdict(decision.doubles),
    }
    optional = {
        "doubles_reason": None if decision.doubles else decision.doubles_reason or "no statement was evaluated",
        "witness": decision.witness,
        "suggestion": decision.suggestion,
        "repairs": list(map(asdict, decision.repairs)) or None,
        "proof": list(map(asdict, decision.proof)) or None,
        "worst": decision.worst and asdict(decision.worst),
    }
    return fields | {key: value for key, value in optional.items() if value is not None}


def witness_text(witness: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in witness.items())


def verdict_text(verdict: Verdict) -> Text:
    return Text(verdict.value, style=f"bold {COLOURS[verdict]}")


def decision_facts(decision: Decision) -> Iterator[tuple[str, str]]:
    """A label and a text for all that there is to say beside the verdict."""
    assumed = [f"{name} is complex" for name in decision.assumed_complex]
    assumed += [f"{name} is real" for name in decision.assumed_real]
    facts = {
        "tried" if decision.verdict is Verdict.UNDECIDED else "method": decision.method,
        "witness": witness_text(decision.witness or {}),
        "there" if decision.witness else "detail": decision.detail,
        "worst error": decision.worst and _worst_text(decision.worst),
        "except at": "; ".join(decision.poles),
        "rests on": "; ".join(decision.rests_on),
        "assumed": ", ".join(assumed),
        "read as": ", ".join(f"{name} is {_CONSTANTS[name]}" for name in decision.constants),
        "in doubles": _doubles_text(decision),
    }
    yield from ((label, text) for label, text in facts.items() if text)
    yield from ((step.kind, step.text) for step in decision.proof)
    yield from (("repair", repair_text(repair)) for repair in decision.repairs)


def _doubles_text(decision: Decision) -> str:
    if (doubles := decision.doubles) is None:
        return decision.doubles_reason and f"cannot say: {decision.doubles_reason}"
    points = counted(doubles.points, "point")
    return f"the largest relative gap at {points} is {doubles.gap:.1e}; {doubles.route}"


def repair_text(repair: Repair) -> str:
    return repair.statement + (f", except at {'; '.join(repair.poles)}" if repair.poles else "")


def _worst_text(worst: WorstError) -> str:
    return f"{worst.relative:.4g} ({100 * worst.relative:.4g}%)" + (f" at {witness_text(worst.at)}" if worst.at else "")


def facts_table(facts: Iterable[tuple[str, str]]) -> Table:
    grid = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in facts:
        grid.add_row(Text(label), Text(text))
    return grid


def print_decision(statement: str, decision: Decision, first: Iterable[tuple[str, str]] = ()) -> None:
    screen = console()
    screen.print(Text.assemble(verdict_text(decision.verdict), "  ", statement), soft_wrap=True)
    screen.print(facts_table([*first, *decision_facts(decision)]))
