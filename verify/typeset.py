"""Deciding a formula as a paper typesets it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from time import monotonic

from emproof.verify.functions.typeset import read_latex
from emproof.verify.language.latex.formula import Reading
from emproof.verify.statements import DEFAULT_SECONDS, prove
from emproof.verify.verdict import Decision, conjunction

_LEAST_SECONDS = 0.1


def prove_latex(
    latex: str,
    where: Iterable[str] = (),
    definitions: Mapping[str, str] | None = None,
    *,
    timeout: float = DEFAULT_SECONDS,
    doubles: bool = True,
) -> tuple[tuple[Reading, ...], Decision]:
    """The readings of the formula, and the decision on their conjunction. They share the time limit."""
    where, end = list(where), monotonic() + timeout
    readings = read_latex(latex, where, definitions)

    def decided(reading: Reading) -> Decision:
        seconds = timeout if reading is readings[0] else max(_LEAST_SECONDS, end - monotonic())
        formulas = {**(definitions or {}), **dict(reading.let)}
        found = prove(reading.text, [*where, *reading.where], definitions=formulas, timeout=seconds, doubles=doubles)
        if len(readings) > 1 and not found and found.detail:
            found = replace(found, detail=f"In {reading.text}: {found.detail}")
        return replace(found, constants=())

    return readings, conjunction(map(decided, readings))
