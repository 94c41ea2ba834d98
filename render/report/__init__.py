"""Reports: for each paper, claim file or manuscript a page in Markdown, HTML or LaTeX, and a baseline."""

from collections.abc import Iterable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from emproof.formats.baseline import Baseline, baseline_text, read_baseline, updated
from emproof.formats.files import updating, whole_file
from emproof.render.report.document import document_of
from emproof.render.report.figures import pictures
from emproof.render.report.layout import report_of
from emproof.render.report.manuscript import manuscript_report
from emproof.render.report.markdown import MARK
from emproof.render.report.pages import FORMATS, pages
from emproof.verify.claims import Audit
from emproof.verify.documents.records import Manuscript
from emproof.verify.errors import InputError, did_you_mean

__all__ = ["ReportFile", "write_reports"]

BASELINE = "baseline.json"


@dataclass(frozen=True)
class ReportFile:
    path: Path
    stale: bool
    """It was missing, or differed from what the audits give, or was a page that they no longer have."""


def write_reports(
    audits: Sequence[Audit], out: str | PathLike[str], formats: Iterable[str] = ("md",), *, dry_run: bool = False
) -> list[ReportFile]:
    """Write a report on each audit into the folder `out`, in each of `formats`: "md", "html" or "tex".

    A file that is current is left untouched, and with `dry_run` all are.
    """
    out, suffixes = Path(out), checked_formats(formats)
    contents, earlier = dict[Path, bytes](), list[Path]()
    for audit in _one_per_subject(audits):
        is_selection = len(audit.results) < len(audit.subject.ids)
        stem = audit.subject.name.replace("/", "-") + ("-selection" if is_selection else "")
        if isinstance(audit.subject, Manuscript):
            report, folder = manuscript_report(audit), f"{stem}-pages"  # `stem` may be the manuscript itself
        else:
            figures = [] if is_selection else pictures(audit.subject.name, out, draw=not dry_run)
            report, folder = report_of(document_of(audit), figures), stem
        for suffix in suffixes:
            contents |= {out / path: text.encode() for path, text in pages(report, stem, folder, suffix).items()}
        contents |= {out / figure.path: figure.png for figure in report.pictures}
        if "md" in suffixes:
            earlier += _pages_in(out / folder)
    files = _store(contents, dry_run)
    for path in (path for path in earlier if path not in contents):
        files.append(ReportFile(path, stale=True))
        if not dry_run:
            path.unlink()
    with nullcontext() if dry_run else updating(out / BASELINE):
        baseline = baseline_text(updated(_earlier_baseline(out), audits))
        return files + _store({out / BASELINE: baseline.encode()}, dry_run)


def _pages_in(folder: Path) -> list[Path]:
    """The pages that an earlier run wrote there. A section may be gone since."""
    paths = (path for path in sorted(folder.glob("*.md")) if path.is_file())
    return [path for path in paths if path.read_bytes().startswith(MARK.encode())]


def _store(contents: dict[Path, bytes], dry_run: bool) -> list[ReportFile]:
    files = [ReportFile(path, not _holds(path, content)) for path, content in contents.items()]
    for file in files:
        if file.stale and not dry_run:
            with whole_file(file.path) as scratch:
                scratch.write_bytes(contents[file.path])
    return files


def checked_formats(formats: Iterable[str]) -> list[str]:
    words = [formats] if isinstance(formats, str) else list(formats)
    for word in words:
        if word not in FORMATS:
            raise InputError(f"the format {word!r} is none of {', '.join(FORMATS)}{did_you_mean(word, FORMATS)}")
    return words


def _one_per_subject(audits: Sequence[Audit]) -> Iterable[Audit]:
    merged: dict[str, Audit] = {}
    for audit in audits:
        first = merged.setdefault(audit.subject.name, replace(audit, results=()))
        if first.subject.ids != audit.subject.ids:
            raise InputError(f"two claim files have the name {audit.subject.name}, which their reports would share")
        merged[audit.subject.name] = replace(first, results=first.results + audit.results)
    return merged.values()


def _earlier_baseline(out: Path) -> Baseline:
    """The verdicts of the other reports in the folder. A broken baseline is stale like any other file."""
    with suppress(InputError):
        return read_baseline(out / BASELINE)
    return {}


def _holds(path: Path, content: bytes) -> bool:
    """Whether the file is current. Git may have given a text file the line ends of Windows."""
    try:
        stored = path.read_bytes()
    except OSError:
        return False
    return bool(content) and content in (stored, stored.replace(b"\r\n", b"\n"))
