"""`emproof show`."""

from typing import Annotated

import typer

from emproof.cli.audits import DEFAULT_SECONDS, TimeoutOption, exit_code, load_subjects, run_checks
from emproof.cli.output import JsonFlag, print_json
from emproof.verify.errors import InputError, Unsettled

_LISTED_IDS = 8


def run(
    claim: Annotated[list[str], typer.Argument(metavar="ID", help="Such as hess.eq18b, or FILE.toml::ID.")],
    timeout: TimeoutOption = DEFAULT_SECONDS,
    as_json: JsonFlag = False,
) -> None:
    """Check one claim, and show it with its derivation step by step."""
    from emproof.render.show import claim_json, print_claim

    subjects = load_subjects(claim)
    if len(ids := [each.id for subject in subjects for each in subject.claims]) > 1:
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
