"""The parts of a page, whatever its format. A `str` is always text: the writers escape it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from emproof.render.formulas.formula import Formula
from emproof.render.report.figures import Picture
from emproof.verify.verdict import Verdict


@dataclass(frozen=True)
class Link:
    anchor: str
    content: Line


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Badge:
    verdict: Verdict
    label: str = ""
    """A word in place of the verdict's own."""


Inline: TypeAlias = str | Formula | Link | Strong | Code | Badge
Line: TypeAlias = Sequence[Inline]


@dataclass(frozen=True)
class Heading:
    level: Literal[2, 3]
    content: Line
    anchor: str


@dataclass(frozen=True)
class Paragraph:
    content: Line
    style: Literal["", "aside", "failure"] = ""
    anchor: str = ""


@dataclass(frozen=True)
class Display:
    formula: Formula
    number: int | None = None
    """If it has a number, its anchor is `eq:NUMBER`."""


@dataclass(frozen=True)
class Printed:
    """A display of a manuscript. Only HTML typesets it, since Markdown and LaTeX would run its commands."""

    source: str
    mathml: str
    """Empty if it cannot be typeset."""


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[Line]]


@dataclass(frozen=True)
class Group:
    """Blocks under a heading. A reader of the HTML can filter the claims and the displays by their verdict."""

    kind: Literal["claim", "erratum", "derivation", "display"]
    heading: Heading
    blocks: Sequence[Block]
    verdict: Verdict | None = None


Block: TypeAlias = Heading | Paragraph | Display | Printed | Table | Picture | Group


@dataclass(frozen=True)
class Part:
    """A section. In Markdown it may get a page of its own, which is named after its key."""

    key: str
    title: Line
    blocks: Sequence[Block]

    @property
    def heading(self) -> Heading:
        return Heading(2, self.title, f"part:{self.key}")


@dataclass(frozen=True)
class Report:
    title: str
    front: Sequence[Block]
    parts: Sequence[Part]
    counts: Mapping[Verdict, int]
    is_paged: bool = False
    """Whether Markdown gives each part a page, even if all would fit on one."""

    @property
    def pictures(self) -> list[Picture]:
        return [block for part in self.parts for block in part.blocks if isinstance(block, Picture)]


def joined(lines: Iterable[Line | Inline], separator: str) -> list[Inline]:
    """The lines that are not empty, with the separator between them."""
    runs = (line if isinstance(line, list | tuple) else [line] for line in lines)
    return [inline for run in runs if run for inline in (separator, *run)][1:]
