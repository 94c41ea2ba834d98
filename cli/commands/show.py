"""`emproof show`."""

from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.audits import TimeoutOption, exit_code, load_subjects, run_checks
from emproof.cli.output import JsonFlag, print_json
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.wording import listed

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
    is_manuscript = len(subjects) == 1 and isinstance(subjects[0], Manuscript)
    ids = [each.id for subject in subjects for each in subject.claims]
    if not is_manuscript and (len(ids) > 1 or len(subjects) > 1):
        raise InputError(
            f"{' '.join(claim)} stands for {len(ids)} claims; name one of them: {listed(ids, _LISTED_IDS)}"
        )
    (audit,) = run_checks(subjects, None, None, timeout)
    if audit.unfinished:
        raise Unsettled("interrupted")
    if is_manuscript:
        _show_formulas(audit, as_json)
    elif as_json:
        print_json(claim_json(audit.subject, audit.results[0]))
    else:
        print_claim(audit.subject, audit.results[0])
    raise typer.Exit(exit_code([audit]))


def _show_formulas(audit: "Audit", as_json: bool) -> None:
    """A label may stand for several links, and all are shown."""
    from emproof.render.audits import audits_json, result_json
    from emproof.render.documents.terminal import print_finding

    if as_json:
        print_json(
            result_json(audit.subject.name, audit.results[0]) if len(audit.results) == 1 else audits_json([audit])
        )
    else:
        print_finding(audit)
