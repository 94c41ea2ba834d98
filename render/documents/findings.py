"""What there is to say of each formula of a manuscript, and of them all."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

from emproof.render.decisions import decision_facts
from emproof.verify.claims import Audit, Result
from emproof.verify.documents.records import Advice, DisplayClaim, Noted, Place
from emproof.verify.verdict import Verdict
from emproof.verify.wording import counted

POSITIVE = "Symbols are taken as positive, unless the document says otherwise."
ADVICE = "These comments, each before its display, would unlock the most:"
_SHOWN_COMMENTS = 5
_COMMENT = {".tex": "% emproof: {}", ".ltx": "% emproof: {}", ".sty": "% emproof: {}", ".rst": ".. emproof: {}"}


class Comment(NamedTuple):
    """A comment that would help, in the syntax of its file, and the display before which it goes."""

    place: Place
    text: str


@dataclass(frozen=True)
class Finding:
    result: Result
    claim: DisplayClaim
    refuted_beside: tuple[str, ...] = ()
    """The refuted formulas in the displays whose definitions it uses."""

    @property
    def verdict(self) -> Verdict:
        return self.result.decision.verdict

    @property
    def display(self) -> tuple[Place, str, str]:
        """What tells its display from others, also from those on the same line."""
        return self.claim.place, self.claim.printed, self.claim.latex

    @property
    def failure(self) -> str | None:
        """Why it fails the run, if the verdict "refuted" does not say it all."""
        return (
            None
            if self.verdict is Verdict.REFUTED and not (self.result.crash or self.disagrees)
            else self.result.failure
        )

    @property
    def disagrees(self) -> bool:
        """Whether double precision contradicts its verdict."""
        return self.result.cross_check is not None and not self.result.cross_check.agrees

    @property
    def is_unjudged(self) -> bool:
        return self.verdict not in (Verdict.PROVED, Verdict.REFUTED) and not self.claim.defined

    @property
    def reason(self) -> str:
        """Why it is not judged."""
        if not self.claim.statements:
            return "; ".join(caveat.reason for caveat in self.claim.caveats)
        detail = (self.result.crash or self.result.decision.detail).rstrip(".") if self.is_unjudged else ""
        return detail[:1].lower() + detail[1:]

    @property
    def advice(self) -> Comment | None:
        decision = self.result.decision
        given = [caveat.advice for caveat in self.claim.caveats if not self.claim.statements]
        found: Advice | None = decision.advice if isinstance(decision, Noted) else next(filter(None, given), None)
        if found is None:
            return None
        place = found.before or self.claim.place
        syntax = _COMMENT.get(PurePath(place.file).suffix.lower(), "<!-- emproof: {} -->")
        return Comment(place, syntax.format(found.comment))

    @property
    def where(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(line for each in self.claim.statements for line in each.setting.where))

    @property
    def definitions(self) -> tuple[str, ...]:
        lets = (pair for each in self.claim.statements for pair in each.setting.let)
        return tuple(dict.fromkeys(f"{head} = {body}" for head, body in lets))

    def facts(self) -> Iterator[tuple[str, str]]:
        """A label and a text for all that there is to say beside the formula and its verdict."""
        is_judged, advice = not self.is_unjudged, self.advice
        facts = {
            "not judged": "" if is_judged else self.reason,
            "would help": f"{advice.text}   (before {advice.place})" if advice else "",
            "with": "\n".join(self.definitions),
            "for": "; ".join(line for line in self.where if line not in self.claim.assumed),
            "assumed": "; ".join(self.claim.assumed),
            "caveats": "; ".join(caveat.reason for caveat in self.claim.caveats if is_judged and self.claim.statements),
            "builds on": "; ".join(f"a definition beside the refuted {name}" for name in self.refuted_beside),
        }
        yield from ((label, text) for label, text in facts.items() if text)
        if self.verdict is not Verdict.NOTED:
            yield from (fact for fact in decision_facts(self.result.decision) if is_judged or fact[0] != "detail")

    def json(self) -> dict[str, object]:
        place, advice = self.claim.place, self.advice
        return {
            "file": place.file,
            "line": place.line,
            **({"cell": place.cell} if place.cell else {}),
            "printed": self.claim.printed,
            "reading": self.claim.reading,
            "defines": self.claim.defined or None,
            "where": self.where,
            "definitions": self.definitions,
            "reason": self.reason or None,
            "comment": advice and {"text": advice.text, "file": advice.place.file, "line": advice.place.line},
            "caveats": [caveat.reason for caveat in self.claim.caveats if self.claim.statements],
        }


def finding_of(result: Result) -> Finding | None:
    return Finding(result, result.claim) if isinstance(result.claim, DisplayClaim) else None


def findings_of(audit: Audit) -> list[Finding]:
    findings = list(filter(None, map(finding_of, audit.results)))
    displays = {each.claim.id: (each.display, each.claim.id.rpartition(".")[0]) for each in findings}
    refuted = {displays[each.claim.id]: each.claim.id for each in findings if each.verdict is Verdict.REFUTED}

    def refuted_beside(claim: DisplayClaim) -> tuple[str, ...]:
        ids = (refuted.get(displays[name]) for name in claim.builds_on if name in displays)
        return tuple(name for name in ids if name and name != claim.id)

    return [Finding(each.result, each.claim, refuted_beside(each.claim)) for each in findings]


def tally(findings: Iterable[Finding]) -> str:
    counts = Counter(
        "definitions" if each.claim.defined else "open" if each.is_unjudged else each.verdict for each in findings
    )
    judged = f"{counts[Verdict.PROVED]} proved, {counts[Verdict.REFUTED]} refuted, {counts['open']} not judged"
    return f"{judged}; {counted(counts['definitions'], 'definition')}"


def best_comments(findings: Iterable[Finding]) -> list[tuple[Comment, int]]:
    """The comments that would help the most formulas, each at its first place and with the number of those.

    A premise that nothing later needs gains nothing by being given, so it does not count itself.
    """
    places: dict[tuple[str, Place | None], list[Place]] = defaultdict(list)
    for each in findings:
        if each.advice:
            place, text = each.advice
            is_local = " given" in text or " forget " in text
            if place != each.claim.place or " given" not in text:
                places[text, place if is_local else None].append(place)
    ranked = sorted(places.items(), key=lambda entry: -len(entry[1]))[:_SHOWN_COMMENTS]
    return [(Comment(waiting[0], text), len(waiting)) for (text, _), waiting in ranked]
