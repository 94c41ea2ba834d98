"""`emproof show`."""

from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from emproof.cli.audits import TimeoutOption, exit_code, load_subjects, run_checks
from emproof.cli.output import JsonFlag, print_json
from emproof.verify.errors import InputError, Unsettled

if TYPE_CHECKING:
    from emproof.verify.claims import Audit

_LISTED_IDS = 8


def run(
    claim: Annotated[
        list[str], typer.Argument(metavar="ID", help="Such as hess.eq18b, FILE.toml::ID or FILE.tex::LABEL.")
    ],
    timeout: TimeoutOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Check one claim, and show it with its derivation step by step."""
    from emproof.render.show import claim_json, print_claim
    from emproof.verify.documents.records import Manuscript

    subjects = load_subjects(claim)
    if len(subjects) == 1 and isinstance(subjects[0], Manuscript):
        _show_formulas(run_checks(subjects, None, None, timeout)[0], as_json)
    if len(ids := [each.id for subject in subjects for each in subject.claims]) > 1 or len(subjects) > 1:
        listed = ", ".join(ids[:_LISTED_IDS]) + ", ..." * (len(ids) > _LISTED_IDS)
        raise InputError(f"{' '.join(claim)} stands for {len(ids)} claims; name one of them: {listed}")
    (audit,) = run_checks(subjects, None, None, timeout)
    if audit.unfinished:
        raise Unsettled("interrupted")
    if as_json:
        print_json(claim_json(audit.subject, audit.results[0]))
    else:
        print_claim(audit.subject, audit.results[0])
    raise typer.Exit(exit_code([audit]))


def _show_formulas(audit: "Audit", as_json: bool) -> NoReturn:
    """A label may stand for several links, and all are shown."""
    from emproof.render.audits import audits_json, result_json
    from emproof.render.documents.terminal import print_finding

    if audit.unfinished:
        raise Unsettled("interrupted")
    if as_json:
        print_json(
            result_json(audit.subject.name, audit.results[0]) if len(audit.results) == 1 else audits_json([audit])
        )
    else:
        print_finding(audit)
    raise typer.Exit(exit_code([audit]))
