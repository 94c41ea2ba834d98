"""The verdicts on a table's rows, as they come and in sum."""

import json
from collections.abc import Mapping
from decimal import Decimal

from rich.text import Text

from emproof.verify.compare import Comparison, RowVerdict, Summary
from emproof.verify.wording import counted

_STYLES = {"proved": "green", "refuted": "bold red", "undecided": "yellow"}


def heading(comparison: Comparison, units: Mapping[str, str]) -> Text:
    tolerances = {"rtol": comparison.rtol, "atol": comparison.atol}
    given = ", ".join(
        f"{name} {Decimal(value.numerator) / value.denominator:g}" for name, value in tolerances.items() if value
    )
    given = f"{comparison.figures} significant figures" if comparison.figures else given
    text = Text.assemble((comparison.statement, "bold"), f"  ({given})" if given else "")
    listed = ", ".join(f"{name} in {unit}" for name, unit in units.items())
    return text.append(f"\nunits, not converted: {listed}") if units else text


def row_text(row: RowVerdict) -> Text:
    facts = [f"{row.value} against {row.reference}"] if row.value else []
    if row.relative_error:
        facts.append(f"relative error {row.relative_error:.2e}")
    elif row.absolute_error:
        facts.append(f"absolute error {row.absolute_error:.2e}")
    facts += [row.reason] if row.reason else []
    return Text.assemble(f"line {row.row}: ", (row.verdict, _STYLES[row.verdict]), ": ", ", ".join(facts))


def summary_text(summary: Summary) -> Text:
    total = summary.counts.total()
    counts = [Text(f"{summary.counts[name]} {name}", style) for name, style in _STYLES.items() if summary.counts[name]]
    text = Text.assemble(counted(total, "row"), ": " if total else "", Text(", ").join(counts))
    worst = [f"{error:.2e} {kind} (line {line})" for kind, (line, error) in _worst(summary).items()]
    return text.append("\nworst error: " + ", ".join(worst)) if worst else text


def _worst(summary: Summary) -> dict[str, tuple[int, float | None]]:
    worst = {}
    if (row := summary.worst_relative) is not None:
        worst["relative"] = row.row, row.relative_error
    if (row := summary.worst_absolute) is not None:
        worst["absolute"] = row.row, row.absolute_error
    return worst


# The JSON object is written in pieces, because its rows need not fit in memory.


def json_start(comparison: Comparison, units: Mapping[str, str]) -> str:
    fields = {"format": 1, "statement": comparison.statement, "units": dict(units)}
    return "{" + _members(fields) + ',\n "rows": ['


def json_row(row: RowVerdict, *, first: bool) -> str:
    return ("\n  " if first else ",\n  ") + json.dumps(vars(row), allow_nan=False)


def json_end(summary: Summary, skipped: int, *, complete: bool) -> str:
    worst = {kind: {"row": line, "error": error} for kind, (line, error) in _worst(summary).items()}
    counts = {name: summary.counts[name] for name in _STYLES}
    return "\n ],\n " + _members({"counts": counts, "worst": worst, "skipped": skipped, "complete": complete}) + "}\n"


def _members(fields: Mapping[str, object]) -> str:
    return json.dumps(fields, allow_nan=False)[1:-1]
