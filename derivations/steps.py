"""A derivation is data: the reports print the very steps that were checked.

A name exists only through the step that brings it in: as a premise, as a definition, or as a result with the checks
that pin it down. So a formula that sympy has found cannot outlive its proof.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

import sympy as sp


@dataclass(frozen=True)
class Step:
    """`left relation right`. Either side may use a name, as a symbol or a function."""

    reason: str
    left: sp.Expr
    right: sp.Expr
    relation: str = "="
    where: tuple[str, ...] = ()
    """Assumptions beside, or in place of, those of the derivation."""
    kind: ClassVar[str] = "statement"


@dataclass(frozen=True)
class Naming:
    """A step that brings in formulas by name, such as "E_z" or "F(s)", for later steps and for claims."""

    kind: Literal["premise", "let", "result"]
    reason: str
    formulas: Mapping[str, sp.Expr]
    checks: tuple[Step, ...] = ()


def premise(reason: str, formulas: Mapping[str, sp.Expr]) -> Naming:
    """Physics that is taken for granted, such as the current on a wire."""
    return Naming("premise", reason, formulas)


def let(reason: str, formulas: Mapping[str, sp.Expr]) -> Naming:
    """A definition or an abbreviation, as it is written: nothing in it has been worked out."""
    return Naming("let", reason, formulas)


def result(reason: str, formulas: Mapping[str, sp.Expr], check: Step, *more: Step) -> Naming:
    """Formulas that were worked out, with the statements that only the right ones meet."""
    return Naming("result", reason, formulas, (check, *more))


@dataclass(frozen=True)
class Derivation:
    title: str
    where: tuple[str, ...]
    steps: tuple[Step | Naming, ...]
    builds_on: tuple[Callable[[], Derivation], ...] = ()
    rests_on: tuple[str, ...] = ()
    """Classical lemmas and physical premises that are cited and not derived."""

    @property
    def formulas(self) -> dict[str, sp.Expr]:
        named = (step.formulas for step in self.steps if isinstance(step, Naming))
        return {head: formula for formulas in named for head, formula in formulas.items()}

    @property
    def checks(self) -> tuple[tuple[Step, ...], ...]:
        """What has to be proved of each step."""
        return tuple(step.checks if isinstance(step, Naming) else (step,) for step in self.steps)
