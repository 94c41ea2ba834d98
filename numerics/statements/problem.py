"""What the double-precision view is asked. The trees come by a protocol, since this layer cannot import the parser."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Protocol

from emproof.numerics.functions.record import Function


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
    """It is passed over where this one does not hold."""


@dataclass(frozen=True)
class Context:
    """What the names in a tree stand for. A symbol that is not listed is complex."""

    spans: Mapping[str, Span] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    hypotheses: Sequence[Relation] = ()
    arguments: frozenset[str] | None = None
    """If a hypothesis holds a function or a field: the symbols in its arguments, for all values of which it holds."""
    sorts: Mapping[str, Sort] = field(default_factory=dict)
    systems: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The names of the coordinates, by "cartesian", "cylindrical" or "spherical"."""
    scales: Mapping[str, float] = field(default_factory=dict)
    """The size in SI of each unit, by its text."""
    units: Mapping[str, str] = field(default_factory=dict)
    """The unit in which the span of a symbol is given."""
    routes: Mapping[str, Function] = field(default_factory=dict)
    """What a node of the kind "route" computes, by its name."""
    preferred: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Ranges in which the routes are accurate. They are used where the spans allow."""
