"""The report on a manuscript: each display as it is printed, beside its readings and verdicts."""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby

from jinja2 import ChoiceLoader, PackageLoader

from emproof.render.documents.findings import Finding, best_comments, findings_of, tally
from emproof.render.documents.terminal import printable
from emproof.render.formulas.formula import of_chain
from emproof.render.formulas.printed import printed_mathml
from emproof.render.report.pages import environment
from emproof.verify.claims import Audit
from emproof.verify.claims.settings import question
from emproof.verify.documents.records import Place
from emproof.verify.errors import InputError
from emproof.verify.verdict import Verdict

_WORST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED, Verdict.NOTED)


@dataclass(frozen=True)
class Entry:
    id: str
    verdict: Verdict
    word: str
    reading: str
    mathml: str
    facts: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Card:
    place: Place
    source: str
    mathml: str
    entries: tuple[Entry, ...]

    @property
    def verdict(self) -> Verdict:
        return min((entry.verdict for entry in self.entries), key=_WORST_FIRST.index)


def _entry(finding: Finding) -> Entry:
    try:
        typeset = "<br>".join(of_chain(question(each).statements).mathml for each in finding.claim.statements)
    except InputError:
        typeset = ""
    facts = tuple((label, printable(text)) for label, text in finding.facts())
    word = "defines" if finding.claim.defined else finding.verdict
    return Entry(finding.claim.id, finding.verdict, word, finding.claim.reading, typeset, facts)


def manuscript_page(audit: Audit, suffix: str) -> str:
    findings, shared = findings_of(audit), environment(suffix)
    displays = groupby(findings, key=lambda each: (each.claim.place, each.claim.printed, each.claim.latex))
    cards = [
        Card(place, printable(source), printed_mathml(latex), tuple(map(_entry, group)))
        for (place, source, latex), group in displays
    ]
    counts = Counter(card.verdict for card in cards)
    assert shared.loader
    own = shared.overlay(loader=ChoiceLoader([PackageLoader("emproof.render.documents", "."), shared.loader]))
    report = {"title": audit.subject.name, "counts": {each: counts[each] for each in _WORST_FIRST if counts[each]}}
    template = own.get_template(f"manuscript.{suffix}.jinja")
    return template.render(report=report, cards=cards, tally=tally(findings), comments=best_comments(findings))
