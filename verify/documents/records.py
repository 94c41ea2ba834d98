"""What the readers of documents find, and the claims that it becomes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from emproof.verify.claims import Assertion, Claim, ClaimSet, Setting
from emproof.verify.language.statement import Statement
from emproof.verify.verdict import Decision


@dataclass(frozen=True)
class Place:
    file: str
    line: int
    cell: int | None = None
    """In a notebook, counted from 1."""

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Display:
    place: Place
    printed: str
    latex: str
    """With the document's macros written out."""
    label: str = ""
    """A label that stands outside the formula."""
    fault: str = ""
    """Why it cannot be read at all."""


@dataclass(frozen=True)
class Comment:
    """What follows `emproof:`."""

    place: Place
    text: str


@dataclass(frozen=True)
class Prose:
    text: str
    inline: tuple[str, ...] = ()
    """The formulas in it, with their macros written out."""


Item = Display | Comment | Prose


@dataclass(frozen=True)
class Advice:
    """A comment that would help, and the display before which it belongs, if that is not the formula's own."""

    comment: str
    before: Place | None = None


@dataclass(frozen=True)
class Caveat:
    """A reason not to call a failing formula a misprint."""

    reason: str
    advice: Advice | None = None


@dataclass(frozen=True)
class Variant:
    """Another statement or setting. If it holds where the formula fails, the caveat is reported and no misprint."""

    assertion: Assertion
    caveat: Caveat
    relies_on: Assertion | None = None
    """The earlier formula that it takes for true. If that does hold, the variant says nothing new."""
    is_premise: bool = False
    """It adds an earlier premise, so that a refutation must meet that too."""


@dataclass(frozen=True)
class Link:
    """An equation of a display, on which later ones may build."""

    id: str
    place: Place
    statement: Statement
    assertion: Assertion
    is_balanced: bool
    """Its sides have the same free symbols."""


@dataclass(frozen=True, kw_only=True)
class DisplayClaim(Claim):
    place: Place
    latex: str = field(default="", repr=False)
    """Its display, with the macros written out."""
    reading: str = ""
    """In the plain language. Empty if it could not be read."""
    defined: str = ""
    """The name that it defines, if it is a definition."""
    caveats: tuple[Caveat, ...] = ()
    """For one without statements, why it is noted. Otherwise what stands against calling it refuted."""
    premise: Caveat | None = None
    """If set, it is noted as a premise unless it is proved or supported."""
    assumed: tuple[str, ...] = ()
    """The assumptions that nothing in the document states."""
    builds_on: tuple[str, ...] = ()
    """The ids of the definitions that it uses."""
    earlier: tuple[Link, ...] = field(default=(), repr=False)
    """The links that may be the cause if it fails."""
    first_uses: Mapping[str, tuple["DisplayClaim", ...]] = field(default_factory=dict, repr=False)
    """For each definition that it uses, the first claims that used it too."""
    in_prose: tuple[tuple[Statement, Setting], ...] = field(default=(), repr=False)
    """The relations that the prose states about its symbols, each with its setting."""
    variants: tuple[Variant, ...] = field(default=(), repr=False)
    """Looser readings of its numbers."""
    restates: str = ""
    """The defined name that is its left side."""
    regime: str = ""
    """A limit on its symbols that the prose before it names."""
    keyword: str = ""
    """A word in the sentence before it, such as "if", that may mark a condition or a special case."""


@dataclass(frozen=True, repr=False)
class Noted(Decision):
    """The decision on a formula that is not judged, with the comment that would help."""

    advice: Advice | None = None


@dataclass(frozen=True)
class Manuscript(ClaimSet):
    """A claim set whose claims are all `DisplayClaim`s."""
