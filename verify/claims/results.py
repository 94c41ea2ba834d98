"""What checking claims gives: a result for each, and an audit for each paper or file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from emproof.verify.claims.records import Claim, ClaimSet, CrossCheck, Derive
from emproof.verify.display import Displayed
from emproof.verify.verdict import Decision, Verdict


@dataclass(frozen=True, repr=False)
class Result(Displayed):
    """What checking one claim gave."""

    claim: Claim
    decision: Decision
    correction: Decision | None = None
    cross_check: CrossCheck | None = None
    crash: str | None = None
    steps: Mapping[Derive, tuple[Decision, ...]] = field(default_factory=dict, repr=False)
    """The decision on each step of the derivations under the claim, as far as they could be checked."""
    false_step: str | None = None
    """Which of those steps is refuted, or contradicted in double precision."""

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
        if self.false_step:
            return self.false_step
        if self.cross_check and not self.cross_check.agrees:
            return f"double precision disagrees by {self.cross_check.residual:.1e}, past {self.cross_check.tolerance:g}"
        if self.decision.verdict not in (self.claim.expected, *self.claim.tolerated):
            return f"{self.decision.verdict}, but {self.claim.expected} was expected"
        if self.correction is not None and self.correction.verdict is not Verdict.PROVED:
            return f"its correction is {self.correction.verdict}"
        return None

    @property
    def merely_unsettled(self) -> bool:
        """Whether it lacks a proof or a witness, while nothing has crashed or been contradicted."""
        sound = not (self.crash or self.false_step) and (self.cross_check is None or self.cross_check.agrees)
        return sound and self.decision.verdict in (Verdict.SUPPORTED, Verdict.UNDECIDED)


@dataclass(frozen=True, repr=False)
class Audit(Displayed):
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


class Audits(Displayed, list[Audit]):
    """The audits of a run. Unlike a plain list, it is true only if each of them is."""

    def __bool__(self) -> bool:
        return len(self) > 0 and all(self)
