"""The report on a manuscript: each display as it is printed, beside its readings and verdicts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from emproof.render.documents.findings import ADVICE, POSITIVE, Finding, best_comments, findings_of, tally
from emproof.render.documents.terminal import printable
from emproof.render.formulas.formula import of_chain
from emproof.render.formulas.printed import printed_mathml
from emproof.render.report.blocks import (
    Badge,
    Block,
    Code,
    Display,
    Group,
    Heading,
    Link,
    Paragraph,
    Part,
    Printed,
    Report,
    Strong,
)
from emproof.render.report.decisions import residual
from emproof.verify.claims import Audit
from emproof.verify.claims.settings import question
from emproof.verify.errors import InputError
from emproof.verify.verdict import Verdict
from emproof.verify.wording import counted

_WORST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED, Verdict.NOTED)


def manuscript_report(audit: Audit) -> Report:
    findings = findings_of(audit)
    by_display = groupby(findings, key=lambda each: each.display)
    displays = [_display(index, list(group)) for index, (_, group) in enumerate(by_display)]
    counts = Counter(display.verdict for display in displays)
    return Report(
        printable(audit.subject.name),
        list(_front(findings, displays)),
        [Part("displays", ["Displays"], displays)],
        {verdict: counts[verdict] for verdict in _WORST_FIRST if counts[verdict]},
    )


def _front(findings: Sequence[Finding], displays: Sequence[Group]) -> Iterator[Paragraph]:
    scope = " Each verdict is about the reading and the assumptions that stand beside it. "
    yield Paragraph([Strong(f"{tally(findings)}."), scope, POSITIVE])
    for display in displays:
        if display.verdict is Verdict.REFUTED:
            yield Paragraph([Badge(display.verdict), " ", Link(display.heading.anchor, display.heading.content)])
    if comments := best_comments(findings):
        yield Paragraph([ADVICE])
    for comment, count in comments:
        place, text = printable(f"{comment.place}: "), printable(comment.text)
        yield Paragraph([place, Code(text), f" ({counted(count, 'formula')})"])


def _display(index: int, findings: Sequence[Finding]) -> Group:
    claim = findings[0].claim
    place = f"{claim.place}, cell {claim.place.cell}" if claim.place.cell else str(claim.place)
    printed = Printed(printable(claim.printed), printed_mathml(claim.latex))
    return Group(
        "display",
        Heading(3, [printable(place)], f"d{index}"),
        [printed, *(block for finding in findings for block in _finding(finding))],
        min((finding.verdict for finding in findings), key=_WORST_FIRST.index),
    )


def _finding(finding: Finding) -> Iterator[Block]:
    claim = finding.claim
    yield Paragraph([Badge(finding.verdict, "defines" if claim.defined else ""), " ", Strong(claim.id)])
    if finding.failure:
        yield Paragraph([Strong("Not as expected:"), " ", printable(finding.failure)], "failure")
    with suppress(InputError):
        yield from [Display(of_chain(question(each).statements)) for each in claim.statements]
    if claim.reading:
        yield Paragraph([Code(claim.reading)])
    for label, text in finding.facts():
        if label != "in doubles":  # its digits differ from one machine to the next
            yield _fact(label, text)
    if check := finding.result.cross_check:
        yield _fact("in doubles", f"the verdict {'holds' if check.agrees else 'fails'}, {residual(check)}")


def _fact(label: str, text: str) -> Paragraph:
    return Paragraph([Strong(f"{label.capitalize()}:"), " ", printable(text).replace("\n", "; ")], "aside")
