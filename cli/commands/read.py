"""`emproof read`."""

from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.audits import TimeoutOption, load_subjects, run_checks
from emproof.cli.executors import JobsOption
from emproof.cli.output import JsonFlag, print_json
from emproof.formats.files import require_writable, write_text
from emproof.verify.errors import InputError, Unsettled


def run(
    document: Annotated[Path, typer.Argument(metavar="FILE", help="A .tex, .md, .rst or .ipynb file.")],
    out: Annotated[
        Path | None, typer.Option(metavar="F", help="Such as paper.claims.toml.  [default: standard output]")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a claim file that differs.")] = False,
    timeout: TimeoutOption = None,
    jobs: JobsOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Write the formulas of a manuscript as a claim file to edit.

    They are checked first, since only that tells a premise from a claim.
    """
    from emproof.formats.documents import SUFFIXES
    from emproof.render.audits import audits_json
    from emproof.render.documents.claim_file import claim_file_text
    from emproof.render.documents.findings import findings_of, tally

    if document.suffix.lower() not in SUFFIXES or document.is_dir():
        raise InputError(f"{document}: a document is a file whose name ends in one of {', '.join(SUFFIXES)}")
    subjects = load_subjects([str(document)])
    if not subjects[0].claims:
        raise InputError(f"{document} has no displayed formula")
    if out:
        require_writable(out)
    (audit,) = run_checks(subjects, jobs, None, timeout)
    if audit.unfinished:
        raise Unsettled("interrupted, so nothing is written")
    text = claim_file_text(audit)
    if out and out.is_file() and not force and out.read_bytes() not in (b"", text.encode()):
        raise InputError(f"{out} exists, and may hold your edits; add --force to replace it")
    if out:
        write_text(out, text)
    if as_json:
        print_json({"file": out and str(out), **audits_json([audit])})
    elif out:
        print(f"Wrote {out}: {tally(findings_of(audit))}.")
    else:
        print(text, end="")
