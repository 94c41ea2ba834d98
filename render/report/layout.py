"""A document as blocks: the front page with the errata, and then each section from its premises to its claims."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Literal

from emproof.papers import NAMES
from emproof.render.formulas.prose import plain, prose
from emproof.render.report import decisions
from emproof.render.report.blocks import (
    Badge,
    Block,
    Display,
    Group,
    Heading,
    Inline,
    Line,
    Link,
    Paragraph,
    Part,
    Report,
    Strong,
    Table,
    joined,
)
from emproof.render.report.derivations import StepEntry
from emproof.render.report.document import Chapter, ClaimEntry, DerivationEntry, Document, counts
from emproof.render.report.figures import Picture
from emproof.render.report.glossary import Numbered, Passage
from emproof.verify.verdict import Verdict

_MEANINGS = {
    Verdict.PROVED: "holds on its whole domain, poles aside, by exact algebra or ball arithmetic",
    Verdict.REFUTED: "fails at an exact point, the witness",
    Verdict.SUPPORTED: "agrees with samples or an experiment, which is no proof",
    Verdict.UNDECIDED: "is neither proved nor refuted",
    Verdict.NOTED: "is a definition or a remark, with nothing to compute",
}
_NOTATION = (
    r"Each formula is typeset from the statement that was checked. An upright $\mathrm{i}$ is the imaginary unit, an "
    r"asterisk conjugates, vectors are bold, and branches are principal. $A \approx 1.23$ says that $A$ rounds to "
    "these digits."
)
_MAX_KEY_CHARACTERS = 40


def report_of(document: Document, pictures: Sequence[Picture] = ()) -> Report:
    subject = document.subject
    parts = [*map(_chapter, document.chapters), *_appendices(document, pictures)]
    parts = [replace(part, key=key) for part, key in zip(parts, _distinct(part.key for part in parts), strict=True)]
    front = [
        *_paragraphs(subject.source, style="aside"),
        *_paragraphs(subject.note),
        *_summary(document),
        *(_contents(document, parts) if len(document.chapters) > 1 else ()),
        *_errata(document),
        Heading(2, ["Conventions"], "front:conventions"),
        *(
            Paragraph([*_strong(topic), ": ", *prose(meaning)])
            for topic, meaning in (*subject.conventions, ("Notation", _NOTATION))
        ),
    ]
    return Report(plain(subject.title), front, parts, counts(document.claims), is_paged=bool(subject.sections))


def _strong(text: str) -> Line:
    return prose(text) if "$" in text else [Strong(text)]


def _distinct(keys: Iterable[str]) -> list[str]:
    """The keys, made unique and fit for file names and anchors."""
    taken = ["front"]
    for key in keys:
        stem = "-".join(re.findall("[a-z0-9]+", key.lower()))[:_MAX_KEY_CHARACTERS] or "section"
        names = (stem, *(f"{stem}-{number}" for number in range(2, len(taken) + 3)))
        taken.append(next(name for name in names if name not in taken))
    return taken[1:]


def _paragraphs(text: str, style: Literal["", "aside"] = "") -> Iterator[Paragraph]:
    return (Paragraph(prose(words), style) for words in re.split(r"\n\s*\n", text) if words.strip())


def _aside(sentences: Iterable[Line]) -> list[Paragraph]:
    return [Paragraph(line, "aside")] if (line := joined(sentences, " ")) else []


def _sentence(start: str, items: Iterable[Line | Inline], separator: str = ", ") -> Line:
    return [f"{start} ", *listed, "."] if (listed := joined(items, separator)) else []


def _links(letter: str, numbers: Iterable[int]) -> list[Inline]:
    return [Link(f"{letter}:{number}", [f"{letter}{number}"]) for number in numbers]


def _link(claim: ClaimEntry) -> Link:
    return Link(claim.anchor, [claim.result.claim.id])


def _citation(entry: Numbered) -> Line:
    return [entry.name, "\N{NO-BREAK SPACE}", Link(f"eq:{entry.number}", [f"({entry.number})"])]


def _summary(document: Document) -> Iterator[Block]:
    rows = [
        ([Badge(verdict)], [str(count)], [_MEANINGS[verdict]]) for verdict, count in counts(document.claims).items()
    ]
    yield Table(("Verdict", "Claims", "Such a claim"), rows)
    if failed := [_link(claim) for claim in document.claims if claim.result.failure]:
        yield Paragraph([Strong("Not as expected:"), " ", *joined(failed, ", "), "."], "failure")


def _contents(document: Document, parts: Sequence[Part]) -> Iterator[Block]:
    yield Heading(2, ["Contents"], "front:contents")
    tallies = [
        ", ".join(f"{count} {verdict}" for verdict, count in counts(each.claims).items()) for each in document.chapters
    ]
    for part, tally in zip(parts, tallies, strict=False):
        yield Paragraph([Link(part.heading.anchor, part.title), f": {tally}."])
    if appendices := [Link(part.heading.anchor, part.title) for part in parts[len(tallies) :]]:
        yield Paragraph(joined(appendices, " · "))


def _errata(document: Document) -> Iterator[Block]:
    yield Heading(2, ["Errata"], "front:errata")
    if not (refuted := [claim for claim in document.claims if claim.verdict is Verdict.REFUTED]):
        yield Paragraph(["No claim is refuted."])
    elif document.subject.name in NAMES:
        yield Paragraph(
            ["These claims are false as transcribed. A slip may be the transcription's and not the author's."]
        )
    for claim in refuted:
        again = replace(claim, statements=_recalled(claim.statements), correction=_recalled(claim.correction))
        heading = Heading(3, [_link(claim), *_source(claim)], "")
        yield Group("erratum", heading, list(_finding(again)), Verdict.REFUTED)


def _recalled(passages: Iterable[Passage]) -> tuple[Passage, ...]:
    """The passages for the errata, where they cite the definitions that they introduce in their own section."""
    return tuple(replace(each, introduced=(), cited=(*each.cited, *each.introduced)) for each in passages)


def _source(claim: ClaimEntry) -> Line:
    return [" (", *prose(source), ")"] if (source := claim.result.claim.source) else []


def _chapter(chapter: Chapter) -> Part:
    section = chapter.section
    entries = (_claim(entry) if isinstance(entry, ClaimEntry) else _derivation(entry) for entry in chapter.entries)
    return Part(section.key or section.title, prose(section.title), [*_paragraphs(section.note), *entries])


def _passage(passage: Passage, *, cites: bool = True) -> Iterator[Block]:
    """The statements come first, since they are what the words before them lead to."""
    yield from map(Display, passage.formulas)
    if passage.formulas and passage.introduced:
        yield Paragraph(["where"])
    yield from (Display(entry.formula, entry.number) for entry in passage.introduced)
    cited = map(_citation, passage.cited if cites else ())
    yield from _aside(
        [_sentence("For", passage.where, "; "), _sentence("With", passage.local, "; "), _sentence("See", cited)]
    )


def _passages(passages: Iterable[Passage]) -> Iterator[Block]:
    return (block for passage in passages for block in _passage(passage))


def _derivation(derivation: DerivationEntry) -> Group:
    number = derivation.number
    opening = [_sentence("For", derivation.where, "; "), _sentence("It builds on", _links("D", derivation.builds_on))]
    blocks: list[Block] = [*_aside(opening)]
    blocks += (block for at, step in enumerate(derivation.steps, 1) for block in _step(at, step))
    blocks += _premises(derivation.premises)
    blocks += _aside([_sentence("The proofs use", _links("L", derivation.lemmas))])
    return Group("derivation", Heading(3, [f"Derivation D{number}. ", *prose(derivation.title)], f"D:{number}"), blocks)


def _premises(texts: Iterable[str]) -> list[Paragraph]:
    cited = _sentence("", map(prose, texts), "; ")
    return [Paragraph([Strong("Cited and not derived:"), *cited])] if cited else []


def _leading(reason: str) -> Line:
    """The reason of a step, as words that lead to a formula."""
    return prose(reason) if reason.rstrip()[-1:] in ".:?!" else [*prose(reason), ":"]


def _step(number: int, step: StepEntry) -> Iterator[Block]:
    """A derivation is read in order, so it cites no names."""
    label = f"{number}. Premise." if step.kind == "premise" else f"{number}."
    yield Paragraph([Strong(label), " ", *_leading(step.reason)])
    if step.named and step.kind != "solve":
        yield from _passage(step.named, cites=False)
    for at, (reason, passage) in enumerate(step.checks):
        lead: list[Inline] = [Strong("Check."), " "] if step.kind == "result" and at == 0 else []
        if lead or reason:
            yield Paragraph([*lead, *(_leading(reason) if reason else ["It satisfies"])])
        yield from _passage(passage, cites=False)
    if step.named and step.kind == "solve":
        yield Paragraph(["The only solution is" if step.decision else "The proposed solution is"])
        yield from _passage(step.named, cites=False)
    witness: list[Line] = [] if step.decision else [decisions.witness(step.decision, [step.scope])]
    yield from _aside([decisions.outcome(step.decision, [step.scope]), *witness])


def _finding(claim: ClaimEntry) -> Iterator[Block]:
    """What is claimed and, if that is false, where it fails and what is true."""
    result = claim.result
    yield from _paragraphs(claim.printed)
    yield from _passages(claim.statements)
    if claim.verdict is Verdict.REFUTED and (witness := decisions.witness(result.decision, claim.scopes)):
        yield Paragraph([Strong("Witness:"), " ", *witness])
    if claim.corrected or claim.correction:
        verdict = "" if result.correction is None else f" ({result.correction.verdict})"
        yield Paragraph([Strong(f"Corrected{verdict}:"), " ", *prose(claim.corrected)])
        yield from _passages(claim.correction)
    for repair in result.decision.repairs:
        lead: Line = [Strong("Repair"), " (proved, but perhaps not what was meant): "]
        yield Paragraph([*lead, *decisions.repair(repair, claim.scopes)])
    yield from _paragraphs(result.claim.note)


def _claim(claim: ClaimEntry) -> Group:
    result = claim.result
    failure = [Paragraph([Strong("Not as expected:"), f" {result.failure}"], "failure")] if result.failure else []
    blocks = [*failure, *_finding(claim), *_premises(result.claim.rests_on), *_aside(_grounds(claim))]
    heading = Heading(3, [_link(claim), *_source(claim), " ", Badge(claim.verdict)], claim.anchor)
    return Group("claim", heading, blocks, claim.verdict)


def _grounds(claim: ClaimEntry) -> Iterator[Line]:
    result = claim.result
    yield decisions.outcome(result.decision, claim.scopes)
    yield from decisions.remarks(result.decision, claim.scopes)
    if result.correction is not None and result.correction.poles:
        yield _sentence("The correction holds except where", [decisions.poles(result.correction.poles, claim.scopes)])
    yield _sentence("It uses", [*_links("D", claim.derivations), *_links("L", claim.lemmas)])
    if result.cross_check and claim.cross_check:
        agreement = f"Double precision {'agrees' if result.cross_check.agrees else 'disagrees'}"
        bound = decisions.with_numbers(f"{agreement} {decisions.residual(result.cross_check)} (")
        yield [*bound, *_links("C", [claim.cross_check]), ")."]


def _appendices(document: Document, pictures: Sequence[Picture]) -> Iterator[Part]:
    if pictures:
        yield Part("figures", ["Figures"], pictures)
    lists = (
        ("lemmas", "Lemmas that the prover cites", "L", document.lemmas),
        ("cross-checks", "Cross-checks in double precision", "C", document.cross_checks),
    )
    for key, title, letter, texts in lists:
        if texts:
            yield Part(key, [title], [_list_item(letter, number, text) for number, text in enumerate(texts, 1)])
    if document.derivations and document.index:
        letters: dict[str, list[Line]] = {}
        for entry in document.index:
            letters.setdefault(entry.name.text[0].lower(), []).append(_citation(entry))
        yield Part("names", ["Index of names"], [Paragraph(joined(line, ", ")) for line in letters.values()])


def _list_item(letter: str, number: int, text: str) -> Paragraph:
    sentence = decisions.with_numbers(f"{text[:1].upper()}{text[1:].removesuffix('.')}.")
    return Paragraph([Strong(f"{letter}{number}."), " ", *sentence], anchor=f"{letter}:{number}")
