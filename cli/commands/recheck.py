"""`emproof recheck`."""

from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.output import Exit, JsonFlag, print_json, progress
from emproof.verify.errors import Unsettled
from emproof.verify.wording import counted

if TYPE_CHECKING:
    from emproof.verify.recheck.certificate import Certificate


def _claim(certificate: "Certificate") -> str:
    """What a valid certificate proves, in words. Zeros and poles count with their orders."""
    inside = sum(pole.multiplicity for pole in certificate.poles if certificate.box.holds(pole))
    at_edge = sum(pole.multiplicity for pole in certificate.poles) - inside
    text = f"the box holds exactly {counted(certificate.count, 'zero')}"
    if inside:
        text += f" and {counted(inside, 'pole')}"
    if any(certificate.sheet):
        text += " on an improper sheet"
    if at_edge:
        text += f", besides at most {counted(at_edge, 'pole')} at its edge"
    if certificate.left_out:
        radius = max(place.radius for place in certificate.left_out)
        widest = Decimal(radius.numerator) / radius.denominator
        text += f", with {counted(len(certificate.left_out), 'square')} left out, of half side up to {widest:.2g}"
    return text


def run(
    files: Annotated[list[Path], typer.Argument(metavar="CERTIFICATE...", help="Written by --certificate.")],
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds for each certificate.")] = 300,
    as_json: JsonFlag = False,
) -> None:
    """Prove root certificates again, in other arithmetic and without Arb."""
    from emproof.formats.certificate import read_certificate
    from emproof.verify.recheck import recheck

    certificates = [(path, read_certificate(path)) for path in files]
    rows, unsettled = [], []
    with progress("recheck", len(files)) as advance:
        for path, certificate in certificates:
            stated: dict[str, object] = {"file": str(path), "count": certificate.count, "claim": _claim(certificate)}
            try:
                verdict = recheck(certificate, timeout=timeout)
                rows.append(stated | {"valid": verdict.valid, "reason": verdict.reason})
            except Unsettled as error:
                rows.append(stated | {"valid": None, "reason": str(error)})
                unsettled.append(f"{path}: {error}")
            advance()
    if as_json:
        print_json({"valid": all(row["valid"] for row in rows), "certificates": rows})
    else:
        for row in rows:
            if row["valid"]:
                print(f"{row['file']}: valid, {row['claim']}")
            elif row["valid"] is False:
                print(f"{row['file']}: INVALID, {row['reason']}")
    if any(row["valid"] is False for row in rows):
        raise typer.Exit(Exit.FALSE)
    if unsettled:
        raise Unsettled("; ".join(unsettled))
