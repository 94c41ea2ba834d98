"""What the double-precision view is asked. The trees come by a protocol, since this layer cannot import the parser."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Protocol

from emproof.numerics.functions.record import Function
from emproof.numerics.statements.space import ROLES


class Node(Protocol):
    @property
    def op(self) -> str: ...
    @property
    def args(self) -> Sequence[Node]: ...
    @property
    def value(self) -> Fraction | str | None: ...
    @property
    def rational(self) -> Fraction | None: ...
    @property
    def symbols(self) -> frozenset[str]: ...


class Definition(Protocol):
    @property
    def parameters(self) -> Sequence[str]: ...
    @property
    def body(self) -> Node: ...


class Span(Protocol):
    @property
    def real(self) -> bool: ...
    @property
    def integer(self) -> bool: ...
    @property
    def low(self) -> Node | None: ...
    @property
    def high(self) -> Node | None: ...


class Sort(Protocol):
    @property
    def kind(self) -> str: ...
    @property
    def real(self) -> bool: ...
    @property
    def shape(self) -> Sequence[Node]: ...


@dataclass(frozen=True)
class Relation:
    """`left sign right`, where the sign is one of = != < <= > >=, or ~ for sides that are at most `slack` apart."""

    sign: str
    left: Node
    right: Node
    slack: Node | None = None
    provided: Relation | None = None
    """A condition: points at which it fails are skipped."""


@dataclass(frozen=True)
class Context:
    """What the names in a tree stand for. A symbol that is not listed is complex."""

    spans: Mapping[str, Span] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    hypotheses: Sequence[Relation] = ()
    arguments: frozenset[str] | None = None
    """None unless a hypothesis contains a function or a field. Then the symbols in their arguments, for all values of
    which the hypothesis must hold."""
    sorts: Mapping[str, Sort] = field(default_factory=dict)
    systems: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The names of the coordinates, by "cartesian", "cylindrical" or "spherical"."""
    scales: Mapping[str, float] = field(default_factory=dict)
    """The size in SI of each unit, by its text."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit in which the span of a symbol is given."""
    routes: Mapping[str, Function] = field(default_factory=dict)
    """What a node of the kind "route" computes, by its name."""

    @cached_property
    def coordinates(self) -> dict[str, tuple[str, str]]:
        """The system and the role of each coordinate, by its name."""
        systems = self.systems.items()
        return {name: (kind, role) for kind, names in systems for name, role in zip(names, ROLES[kind], strict=True)}
