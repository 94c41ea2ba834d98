"""`emproof recheck`."""

from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.output import Exit, JsonFlag, print_json, progress
from emproof.verify.errors import Unsettled


def run(
    files: Annotated[list[Path], typer.Argument(metavar="CERTIFICATE...", help="Written by --certificate.")],
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds for each certificate.")] = 300,
    as_json: JsonFlag = False,
) -> None:
    """Prove root certificates again, in mpmath and without Arb."""
    from emproof.formats.certificate import read_certificate
    from emproof.verify.recheck import recheck

    certificates = [(path, read_certificate(path)) for path in files]
    rows, unsettled = [], []
    with progress("recheck", len(files)) as advance:
        for path, certificate in certificates:
            try:
                verdict = recheck(certificate, timeout=timeout)
                rows.append(
                    {"file": str(path), "valid": verdict.valid, "count": certificate.count, "reason": verdict.reason}
                )
            except Unsettled as error:
                rows.append({"file": str(path), "valid": None, "count": certificate.count, "reason": str(error)})
                unsettled.append(f"{path}: {error}")
            advance()
    if as_json:
        print_json({"valid": all(row["valid"] for row in rows), "certificates": rows})
    else:
        for row in rows:
            if row["valid"]:
                print(f"{row['file']}: valid, the box holds exactly {row['count']} zero{'s' * (row['count'] != 1)}")
            elif row["valid"] is False:
                print(f"{row['file']}: INVALID, {row['reason']}")
    if any(row["valid"] is False for row in rows):
        raise typer.Exit(Exit.FALSE)
    if unsettled:
        raise Unsettled("; ".join(unsettled))
