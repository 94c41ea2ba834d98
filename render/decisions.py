"""One decision, as JSON and for a person."""

from collections.abc import Iterator, Mapping

from rich.table import Table
from rich.text import Text

from emproof.render.terminal import console
from emproof.verify.verdict import Decision, Verdict

COLOURS = {
    Verdict.PROVED: "green",
    Verdict.REFUTED: "red",
    Verdict.SUPPORTED: "cyan",
    Verdict.UNDECIDED: "yellow",
    Verdict.NOTED: "dim",
}


def decision_json(decision: Decision) -> dict[str, object]:
    fields: dict[str, object] = {
        "verdict": decision.verdict.value,
        "method": decision.method,
        "detail": decision.detail,
        "rests_on": decision.rests_on,
        "poles": decision.poles,
        "assumed_complex": decision.assumed_complex,
    }
    optional = {"witness": decision.witness, "suggestion": decision.suggestion}
    return fields | {key: value for key, value in optional.items() if value is not None}


def witness_text(witness: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in witness.items())


def verdict_text(verdict: Verdict) -> Text:
    return Text(verdict.value, style=f"bold {COLOURS[verdict]}")


def decision_facts(decision: Decision) -> Iterator[tuple[str, str]]:
    """A label and a text for all that there is to say beside the verdict."""
    facts = {
        "tried" if decision.verdict is Verdict.UNDECIDED else "method": decision.method,
        "witness": witness_text(decision.witness or {}),
        "there" if decision.witness else "detail": decision.detail,
        "except at": "; ".join(decision.poles),
        "rests on": "; ".join(decision.rests_on),
        "assumed": ", ".join(f"{name} is complex" for name in decision.assumed_complex),
        "true is": decision.suggestion,
    }
    return ((label, text) for label, text in facts.items() if text)


def facts_table(facts: Iterator[tuple[str, str]] | list[tuple[str, str]]) -> Table:
    grid = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in facts:
        grid.add_row(Text(label), Text(text))
    return grid


def print_decision(statement: str, decision: Decision) -> None:
    screen = console()
    screen.print(Text.assemble(verdict_text(decision.verdict), "  ", statement), soft_wrap=True)
    screen.print(facts_table(decision_facts(decision)))
