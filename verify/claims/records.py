"""A claim is one declarative record: what was printed, what that says, and what verdict is expected."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Literal, TypeAlias

from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.functions.reading import overriding
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.parser import read_name
from emproof.verify.language.tree import Expr
from emproof.verify.verdict import Decision, Verdict

if TYPE_CHECKING:
    from emproof.derivations import steps as in_python

# Every callable in these records is a module-level function or a `partial` of one, so that claims can be pickled.
Derive: TypeAlias = "Callable[[], in_python.Derivation] | Derivation"
"""A derivation from a claim file, or the function that builds one in Python."""
StepKind: TypeAlias = Literal["premise", "let", "result", "statement", "derive", "solve"]


@cache
def name_of(head: str) -> str:
    """The name that a head such as `ψ(x)` defines, with a Greek letter spelled out."""
    name = head.partition("(")[0].strip()
    return read_name(name, replace(VOCABULARY, symbols=frozenset({name})))


@lru_cache(maxsize=1024)
def _overriding(shared: tuple[str, ...], own: tuple[str, ...]) -> tuple[str, ...]:
    return overriding(shared, own) if own else shared


def declared_names(where: Iterable[str]) -> set[str]:
    return {name_of(name) for line in where if ":" in line for name in line.partition(":")[0].split(",")}


@dataclass(frozen=True)
class Setting:
    """What statements take for granted: assumptions, named formulas, and the derivations under them."""

    where: tuple[str, ...] = ()
    let: tuple[tuple[str, str], ...] = ()
    derivations: tuple[Derive, ...] = ()

    @property
    def names(self) -> set[str]:
        """The names that it declares or defines."""
        return declared_names(self.where).union(name_of(head) for head, _ in self.let)

    def given(self, /, *where: str, **let: str) -> Setting:
        """This setting with more assumptions and definitions, which replace earlier ones on the same names.

        Defining a symbol changes variables: `given("u: real", x="sinh(u)")` puts sinh(u) for x in every formula.
        """
        defined = {name_of(head) for head in let}
        # To drop what is assumed of the defined names, override it with placeholders and cut those off the end.
        placeholders = tuple(f"{name}: complex" for name in sorted(defined & declared_names(self.where)))
        without_defined = _overriding(self.where, placeholders)[: -len(placeholders) or None]
        replaced = defined | declared_names(where)
        kept_let = (pair for pair in self.let if name_of(pair[0]) not in replaced)
        return replace(self, where=_overriding(without_defined, where), let=(*kept_let, *let.items()))

    def using(self, *derivations: Derive) -> Setting:
        return replace(self, derivations=tuple(dict.fromkeys((*self.derivations, *derivations))))

    def says(self, *statements: str) -> tuple[Assertion, ...]:
        return tuple(Assertion(text, self) for text in statements)


@dataclass(frozen=True)
class Assertion:
    """A statement, or a chain of them, in its setting."""

    text: str
    setting: Setting


@dataclass(frozen=True)
class Step:
    """One step of a derivation in a claim file."""

    kind: StepKind
    reason: str
    setting: Setting
    """The setting after the step, which includes what the step defines."""
    statements: tuple[str, ...] = ()
    """What a "statement" says, the checks of a "result", or the equations of a "solve"."""
    names: tuple[str, ...] = ()
    """The heads that it defines. A "solve" for which no solution was found has them, but its setting does not."""
    where: tuple[str, ...] = ()
    """The assumptions of a "statement" alone, or those that the solution of a "solve" must meet."""


@dataclass(frozen=True)
class Derivation:
    """A derivation from a claim file. Without steps it is a named setting."""

    id: str
    digest: str = field(repr=False)
    """A hash of its content and its dependencies. Equality compares only this and the id, since the records nest."""
    title: str = field(compare=False, repr=False)
    where: tuple[str, ...] = field(compare=False, repr=False)
    """The assumptions in its own table. `let` has the definitions there, without those of its steps."""
    let: tuple[tuple[str, str], ...] = field(compare=False, repr=False)
    steps: tuple[Step, ...] = field(compare=False, repr=False)
    builds_on: tuple[Derive, ...] = field(compare=False, repr=False)
    rests_on: tuple[str, ...] = field(compare=False, repr=False)


@dataclass(frozen=True)
class ClosedFormDecision(Decision):
    """The decision on a "derive" step, with the closed form that it proved."""

    closed_form: Expr | None = None


@dataclass(frozen=True)
class CrossCheck:
    """How far the double-precision view lies from the certified one. Past the tolerance, the run fails."""

    residual: float
    tolerance: float
    reason: str  # what is compared, and why the tolerance is fair

    @property
    def agrees(self) -> bool:
        return self.residual <= self.tolerance


@dataclass(frozen=True)
class Claim:
    id: str
    printed: str = ""
    """The claim for a reader: a formula as the source has it, or prose in our own words."""
    statements: tuple[Assertion, ...] = ()
    """The claim for the prover; all must hold. With none, and no `computation`, the claim is only noted."""
    expected: Verdict = Verdict.PROVED
    source: str = ""
    note: str = ""
    witness: Mapping[str, str] = field(default_factory=dict)
    """A point to try first. It is examined like any other."""
    corrected: str = ""
    """The correction of a misprint, for a reader."""
    correction: tuple[Assertion, ...] = ()
    """The same for the prover, which must prove it."""
    rests_on: tuple[str, ...] = ()
    computation: Callable[[], Decision] | None = None
    """What no statement can say, such as a count of roots or a numerical experiment. It joins the statements."""
    cross_check: Callable[[], CrossCheck] | None = None
    """An experiment in doubles, beside the cross-check that every statement gets."""
    uses: tuple[Derive, ...] = ()
    """Derivations under it beside those of its statements. With no statements, it claims that their steps hold."""
    section: str = ""
    judge: Callable[[Claim], Decision] | None = None
    """Decides the statements in place of the plain rules, as for a formula of a document."""
    tolerated: frozenset[Verdict] = frozenset()
    """The verdicts beside the expected one that do not fail the run."""
    defines: tuple[Assertion, ...] = ()
    """For a claim that is only noted: the names that it defines, each in the setting that has its formula."""

    @property
    def derivations(self) -> tuple[Derive, ...]:
        assertions = (*self.statements, *self.correction, *self.defines)
        under_statements = (derive for assertion in assertions for derive in assertion.setting.derivations)
        return tuple(dict.fromkeys((*self.uses, *under_statements)))


@dataclass(frozen=True)
class Experiments:
    """The functions that the claims of a file may name, as their `experiment` and as their `cross_check`."""

    computations: Mapping[str, Callable[[], Decision]] = field(default_factory=dict)
    cross_checks: Mapping[str, Callable[[], CrossCheck]] = field(default_factory=dict)
    sentences: Mapping[str, str] = field(default_factory=dict)
    """The default `printed` of a claim, by its experiment. It is built from the arguments that the experiment gets."""


@dataclass(frozen=True)
class Section:
    """The claims of an included file."""

    key: str
    """The name of that file."""
    title: str
    note: str = ""


@dataclass(frozen=True)
class ClaimSet:
    """The claims of one paper or one claim file."""

    name: str
    title: str
    claims: tuple[Claim, ...]
    source: str = ""
    conventions: tuple[tuple[str, str], ...] = ()  # a symbol or a topic, and what it means here
    left_out: frozenset[str] = frozenset()  # the ids that a selection has dropped
    sections: tuple[Section, ...] = ()
    note: str = ""

    def select(self, *ids: str) -> ClaimSet:
        """Only these claims, in this order. The start of an id, as `hess.text` or `hess.eq1`, stands for its group."""
        chosen = {claim.id: claim for wanted in ids for claim in self._matching(wanted)}
        return replace(self, claims=tuple(chosen.values()), left_out=self.ids - set(chosen))

    @property
    def ids(self) -> frozenset[str]:
        """The ids of all its claims, selected or not."""
        return self.left_out.union(claim.id for claim in self.claims)

    def _matching(self, wanted: str) -> list[Claim]:
        """The claim with this id; else those whose ids continue it; else those of the section with this key."""
        group = re.compile(rf"{re.escape(wanted)}(?:[.-]|(?<=\d)[a-z]|(?<=\.))")
        exact = [claim for claim in self.claims if claim.id == wanted]
        if found := exact or [claim for claim in self.claims if group.match(claim.id)]:
            return found
        titles = [section.title for section in self.sections if wanted in (section.key, f"{self.name}.{section.key}")]
        if found := [claim for claim in self.claims if claim.section in titles]:
            return found
        raise InputError(f"{self.name} has no claim {wanted}{did_you_mean(wanted, sorted(self.ids))}")
