"""A derivation is data: the reports print the very steps that were checked."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import sympy as sp


@dataclass(frozen=True)
class Step:
    """`left relation right`. Either side may use the name of a result as a symbol or a function."""

    reason: str
    left: sp.Expr
    right: sp.Expr
    relation: str = "="
    where: tuple[str, ...] = ()
    """Assumptions beside, or in place of, those of the derivation."""


@dataclass(frozen=True)
class Derivation:
    title: str
    where: tuple[str, ...]
    results: Mapping[str, sp.Expr] = field(default_factory=dict)
    """Formulas by name, such as "E_z" or "F(s)", for the steps and for claims to use."""
    steps: tuple[Step, ...] = ()
    builds_on: tuple[Callable[[], Derivation], ...] = ()
    rests_on: tuple[str, ...] = ()
    """Classical lemmas and physical premises that are cited and not derived."""
