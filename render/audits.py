"""The results of a run, as JSON and for a person."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import Console
from rich.text import Text

from emproof.formats.baseline import Change
from emproof.papers import NAMES
from emproof.render.decisions import decision_facts, decision_json, facts_table, repair_text, verdict_text, witness_text
from emproof.render.documents.findings import finding_of
from emproof.render.documents.terminal import print_lines, print_tally, printable
from emproof.render.formulas.prose import plain
from emproof.render.terminal import console, table
from emproof.verify.claims import Audit, Result
from emproof.verify.documents.records import Manuscript
from emproof.verify.verdict import Decision, Verdict

_VERDICT_WIDTH = max(map(len, Verdict))
_MAX_ID_WIDTH = 48


def result_json(subject: str, result: Result) -> dict[str, object]:
    fields: dict[str, object] = {
        "id": result.claim.id,
        "subject": subject,
        **decision_json(result.decision),
        "expected": result.claim.expected.value,
        "cross_check": result.cross_check and _json_number(result.cross_check.residual),
        "tolerance": result.cross_check and _json_number(result.cross_check.tolerance),
        "failure": result.failure,
    }
    if result.decision.verdict is Verdict.REFUTED:
        fields |= {"witness": result.decision.witness or {}, "correction": result.corrected}
    return fields | (finding.json() if (finding := finding_of(result)) else {})


def _json_number(number: float) -> float:
    """JSON has no infinity and no NaN."""
    return float(number) if number <= 1e308 else 1e308


def audits_json(audits: Sequence[Audit], changes: Sequence[Change] = ()) -> dict[str, object]:
    return {
        "claims": [result_json(audit.subject.name, result) for audit in audits for result in audit.results],
        "changes": [vars(change) for change in changes],
        "complete": not any(audit.unfinished for audit in audits),
    }


def witness_sentence(decision: Decision) -> str:
    """The point at which a refuted claim fails, and the values there."""
    return ". ".join(filter(None, (witness_text(decision.witness or {}), decision.detail)))


def failure_facts(result: Result) -> list[tuple[str, str]]:
    """What a person needs to see why a claim failed."""
    facts = [("claim", plain(result.claim.printed)), ("source", result.claim.source)]
    if finding := finding_of(result):
        return [
            (label, printable(text)) for label, text in (*facts, ("reading", finding.claim.reading), *finding.facts())
        ]
    facts += decision_facts(result.decision)
    if result.correction is not None and result.correction.verdict is not Verdict.PROVED:
        facts += ((f"correction, {label}", text) for label, text in decision_facts(result.correction))
    return [(label, text) for label, text in facts if text]


def failure_text(result: Result) -> str:
    return "\n".join([result.failure or "", *(f"  {label}: {text}" for label, text in failure_facts(result))])


def print_results(audits: Sequence[Audit]) -> None:
    """One line for each claim."""
    audits, manuscripts = _split_off_manuscripts(audits)
    screen, results = console(), [result for audit in audits for result in audit.results]
    width = min(max((len(result.claim.id) for result in results), default=0), _MAX_ID_WIDTH)
    for result in results:
        verdict = verdict_text(result.decision.verdict)
        verdict.pad_right(_VERDICT_WIDTH - len(verdict))
        method = "" if result.decision.verdict in (Verdict.NOTED, Verdict.UNDECIDED) else result.decision.method
        remark = ("FAILED", "bold red") if result.failure else (method, "dim")
        line = Text.assemble(verdict, "  ", result.claim.id.ljust(width), "  ", remark)
        line.rstrip()
        screen.print(line, soft_wrap=True)
    for manuscript in manuscripts:
        print_lines(manuscript)
    if audits:
        screen.print()


def _split_off_manuscripts(audits: Sequence[Audit]) -> tuple[list[Audit], list[Audit]]:
    """The audits of papers and claim files, and those of manuscripts."""
    manuscripts = [audit for audit in audits if isinstance(audit.subject, Manuscript)]
    return [audit for audit in audits if not isinstance(audit.subject, Manuscript)], manuscripts


def print_summary(audits: Sequence[Audit], changes: Sequence[Change] = ()) -> None:
    """Counts, then each misprint with its correction, then whatever fails the run."""
    screen, unfinished = console(), sum(audit.unfinished for audit in audits)
    total = sum(len(audit.subject.claims) for audit in audits)
    audits, manuscripts = _split_off_manuscripts(audits)
    if audits:
        _print_counts(screen, audits)
    results = [(audit.subject.name, result) for audit in audits for result in audit.results]
    for name, result in results:
        if result.decision.verdict is Verdict.REFUTED and not result.failure:
            verdict = "is false as transcribed" if name in NAMES else "is false, as expected"
            screen.print(Text.assemble("\n", (result.claim.id, "bold"), f" {verdict}"), soft_wrap=True)
            screen.print(facts_table(_misprint_facts(result)))
    failed = [result for _, result in results if result.failure]
    for result in failed:
        _print_failure(screen, result.claim.id, result.failure or "")
        screen.print(facts_table(failure_facts(result)))
    for manuscript in manuscripts:
        print_tally(manuscript)
    for change in changes:
        if change.failure:
            _print_failure(screen, f"{change.id} of {change.subject}", change.failure)
    if lines := list(_conclusion(len(results), len(failed), unfinished, total, changes)):
        screen.print(Text("\n").join([Text(), *lines]), soft_wrap=True)


def _print_counts(screen: Console, audits: Sequence[Audit]) -> None:
    counts: dict[str, Counter[Verdict]] = {}
    for audit in audits:
        counts.setdefault(audit.subject.name, Counter()).update(result.decision.verdict for result in audit.results)
    rows = ([name, *map(str, (row.total(), *(row[verdict] for verdict in Verdict)))] for name, row in counts.items())
    screen.print(table(["", "claims", *Verdict], rows, left=1))


def _misprint_facts(result: Result) -> Iterator[tuple[str, str]]:
    facts = [("printed", result.claim.printed), ("corrected", result.claim.corrected)]
    if not result.claim.corrected:
        facts.append(("witness", witness_sentence(result.decision)))
        facts += (("repair", repair_text(repair)) for repair in result.decision.repairs)
    return ((label, plain(text)) for label, text in facts if text)


def _print_failure(screen: Console, name: str, cause: str) -> None:
    screen.print(Text.assemble("\n", ("FAILED", "bold red"), " ", (name, "bold"), f": {cause}"), soft_wrap=True)


def _conclusion(checked: int, failed: int, unfinished: int, total: int, changes: Sequence[Change]) -> Iterator[Text]:
    differing = sum(1 for change in changes if change.failure)
    if new := len(changes) - differing:
        yield Text(f"New since the baseline: {new}. --update-baseline records them.")
    if unfinished:
        yield Text(f"Interrupted: {unfinished} of {total} claims were not checked.", "bold yellow")
    if differing:
        yield Text(f"Changed or vanished since the baseline: {differing}.", "bold red")
    if failed:
        yield Text(f"Not as expected: {failed} of {checked}.", "bold red")
    if checked and not (unfinished or differing or failed):
        yield Text(f"As expected: {checked} of {checked}.", "bold green")
