"""A claim is one declarative record: what was printed, what that says, and what verdict is expected."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.verdict import Decision, Verdict

if TYPE_CHECKING:
    from emproof.derivations.steps import Derivation

__all__: list[str] = []

# Every callable in these records is a module-level function or a `partial` of one, so that claims can be pickled.
Derive = Callable[[], "Derivation"]


@dataclass(frozen=True)
class Twin:
    """The double-precision route to a named quantity, for the cross-check."""

    name: str  # as it is defined: "E_z" or "F(s)"
    arguments: tuple[str, ...]  # expressions, whose values `function` takes
    function: Callable[..., complex]


def _assumed_names(assumption: str) -> set[str]:
    return {name.strip() for name in assumption.partition(":")[0].split(",")}


@dataclass(frozen=True)
class Setting:
    """What statements take for granted: assumptions, named formulas, and the results of derivations."""

    where: tuple[str, ...] = ()
    let: tuple[tuple[str, str], ...] = ()
    derivations: tuple[Derive, ...] = ()
    twins: tuple[Twin, ...] = ()

    def given(self, *where: str, **let: str) -> Setting:
        """This setting with more assumptions and definitions, which replace earlier ones on the same names.

        Defining a symbol changes variables: `given("u: real", x="sinh(u)")` puts sinh(u) for x in every formula.
        """
        replaced = set(let).union(*map(_assumed_names, where))
        kept = (
            f"{name}:{assumption.partition(':')[2]}"
            for assumption in self.where
            for name in sorted(_assumed_names(assumption) - replaced)
        )
        kept_let = (pair for pair in self.let if pair[0] not in replaced)
        return replace(self, where=(*kept, *where), let=(*kept_let, *let.items()))

    def using(self, *derivations: Derive, twins: tuple[Twin, ...] = ()) -> Setting:
        return replace(self, derivations=(*self.derivations, *derivations), twins=(*self.twins, *twins))

    def says(self, *statements: str) -> tuple[Assertion, ...]:
        return tuple(Assertion(text, self) for text in statements)


@dataclass(frozen=True)
class Assertion:
    """A statement, or a chain of them, in its setting."""

    text: str
    setting: Setting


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
    cross_check: Callable[[Claim], CrossCheck | None] | None = None

    @property
    def derivations(self) -> tuple[Derive, ...]:
        assertions = (*self.statements, *self.correction)
        return tuple(dict.fromkeys(derive for assertion in assertions for derive in assertion.setting.derivations))


def remark(claim_id: str, printed: str, note: str, source: str = "") -> Claim:
    """A definition, an editorial slip, or prose with nothing to compute."""
    return Claim(claim_id, printed, expected=Verdict.NOTED, source=source, note=note)


@dataclass(frozen=True)
class ClaimSet:
    """The claims of one paper or one claim file."""

    name: str
    title: str
    claims: tuple[Claim, ...]
    source: str = ""
    conventions: tuple[tuple[str, str], ...] = ()  # a symbol or a topic, and what it means here
    left_out: frozenset[str] = frozenset()  # the ids that a selection has dropped

    def select(self, *ids: str) -> ClaimSet:
        """Only these claims, in this order. The start of an id, as `hess.text` or `hess.eq1`, stands for its group."""
        chosen = {claim.id: claim for wanted in ids for claim in self._matching(wanted)}
        return replace(self, claims=tuple(chosen.values()), left_out=self.ids - set(chosen))

    @property
    def ids(self) -> frozenset[str]:
        """Of all its claims, selected or not."""
        return self.left_out.union(claim.id for claim in self.claims)

    def _matching(self, wanted: str) -> list[Claim]:
        group = re.compile(rf"{re.escape(wanted)}(?:[.-]|(?<=\d)[a-z]|(?<=\.))")
        exact = [claim for claim in self.claims if claim.id == wanted]
        if found := exact or [claim for claim in self.claims if group.match(claim.id)]:
            return found
        raise InputError(f"{self.name} has no claim {wanted}{did_you_mean(wanted, sorted(self.ids))}")


@dataclass(frozen=True)
class Result:
    """What checking one claim gave."""

    claim: Claim
    decision: Decision
    correction: Decision | None = None
    cross_check: CrossCheck | None = None
    crash: str | None = None
    steps: Mapping[Derive, tuple[Decision, ...]] = field(default_factory=dict, repr=False)
    """The decision on each step of the derivations under the claim, as far as they could be checked."""

    def __bool__(self) -> bool:
        """True only if the claim is proved and nothing fails."""
        return bool(self.decision) and not self.failure

    @property
    def corrected(self) -> str | None:
        """What is true in place of a refuted claim: the correction that it brings, or else a repair that was found."""
        return (self.claim.corrected or self.decision.suggestion) if self.decision.verdict is Verdict.REFUTED else None

    @property
    def failure(self) -> str | None:
        """Why this result fails the run, if it does."""
        if self.crash:
            return f"crashed: {self.crash}"
        if self.decision.verdict is not self.claim.expected:
            return f"{self.decision.verdict}, but {self.claim.expected} was expected"
        if self.correction is not None and self.correction.verdict is not Verdict.PROVED:
            return f"its correction is {self.correction.verdict}"
        if self.cross_check and not self.cross_check.agrees:
            return f"double precision disagrees by {self.cross_check.residual:.1e}, past {self.cross_check.tolerance:g}"
        return None

    @property
    def merely_unsettled(self) -> bool:
        """It lacks a proof or a witness, but nothing has gone wrong."""
        sound = not self.crash and (self.cross_check is None or self.cross_check.agrees)
        return sound and self.decision.verdict in (Verdict.SUPPORTED, Verdict.UNDECIDED)


@dataclass(frozen=True)
class Audit:
    """The results of one paper or claim file, in the order of its claims."""

    subject: ClaimSet
    results: tuple[Result, ...]

    def __bool__(self) -> bool:
        """True only if every claim was checked, and came out as expected."""
        return not self.unfinished and not any(result.failure for result in self.results)

    @property
    def unfinished(self) -> int:
        """How many claims an interrupted run did not get to."""
        return len(self.subject.claims) - len(self.results)


class Audits(list[Audit]):
    """The audits of a run. Unlike a plain list, it is true only if each of them is."""

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)
