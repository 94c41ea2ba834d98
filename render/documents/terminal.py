"""A manuscript's results for a person. Each line starts with `file:line:`, which editors and CI logs link."""

from collections.abc import Iterable

from rich.console import Console
from rich.text import Text

from emproof.render.decisions import facts_table, verdict_text
from emproof.render.documents.findings import ADVICE, POSITIVE, Finding, best_comments, findings_of, tally
from emproof.render.terminal import console
from emproof.verify.claims import Audit
from emproof.verify.verdict import Verdict
from emproof.verify.wording import counted, shortened

_LINE_CHARACTERS = 160
_ONLY_IN_SHOW = ("method", "in doubles", "rests on")


def printable(text: str) -> str:
    """A document's control characters must not reach the terminal."""
    return "".join(char if char.isprintable() or char == "\n" else " " if char.isspace() else "?" for char in text)


def _heading(finding: Finding) -> Text:
    word = Text("defines", "dim") if finding.claim.defined else verdict_text(finding.verdict)
    cell = f" (cell {finding.claim.place.cell})" if finding.claim.place.cell else ""
    return Text.assemble(printable(f"{finding.claim.place}: "), word, " ", (finding.claim.id, "bold"), cell)


def print_lines(audit: Audit) -> None:
    """A line for each claim. What was assumed beyond the document follows them."""
    screen, findings = console(), findings_of(audit)
    for finding in findings:
        text = " ".join(printable(finding.reason if finding.is_unjudged else finding.claim.reading).split())
        summary = Text(shortened(text, _LINE_CHARACTERS), "dim" if finding.is_unjudged else "")
        screen.print(Text.assemble(_heading(finding), "  ", summary), soft_wrap=True)
    if any(finding.claim.assumed and not finding.is_unjudged for finding in findings):
        screen.print(Text(POSITIVE, "dim"))


def _print_finding(screen: Console, finding: Finding, hidden: Iterable[str] = ()) -> None:
    screen.print(_heading(finding), soft_wrap=True)
    facts = [("FAILED", finding.failure or ""), ("printed", " ".join(finding.claim.printed.split()))]
    facts += [("reading", finding.claim.reading), *finding.facts()]
    screen.print(facts_table([(label, printable(text)) for label, text in facts if text and label not in hidden]))


def print_finding(audit: Audit) -> None:
    screen = console()
    for index, finding in enumerate(findings_of(audit)):
        if index:
            screen.print()
        _print_finding(screen, finding)


def print_tally(audit: Audit) -> None:
    """Each misprint with its reading and assumptions, the counts, and the comments that would unlock the most."""
    screen, findings = console(), findings_of(audit)
    for finding in findings:
        if finding.result.failure or finding.verdict is Verdict.REFUTED:
            screen.print()
            _print_finding(screen, finding, () if finding.disagrees else _ONLY_IN_SHOW)
    known = sum(each.verdict is each.claim.expected is Verdict.REFUTED for each in findings)
    style = "bold red" if any(finding.result.failure for finding in findings) else "bold"
    line = f"\n{audit.subject.name}: {tally(findings)}."
    if known:
        line += f" Marked as known misprints: {known}."
    screen.print(Text(printable(line), style), soft_wrap=True)
    if comments := best_comments(findings):
        screen.print(ADVICE)
    for (place, text), count in comments:
        screen.print(Text(printable(f"{place}: {text}   ({counted(count, 'formula')})")), soft_wrap=True)
