"""`emproof roots`, and the options that `emproof resonances` shares with it."""

from pathlib import Path
from typing import Annotated

import typer

from emproof.cli.output import JsonFlag, print_json

BoxOption = Annotated[
    tuple[str, str, str, str],
    typer.Option(metavar="RE0 RE1 IM0 IM1", help="The rectangle to search, in exact decimals or fractions."),
]
DigitsOption = Annotated[int, typer.Option(help="How many digits must be certain.")]
CertificateOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a proof for `emproof recheck`.")]
PlotOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the phase portrait: .png, .svg or .pdf.")]
BudgetOption = Annotated[int, typer.Option(min=1, help="The most Taylor expansions for one search.")]
TimeoutOption = Annotated[float, typer.Option(min=0, help="Seconds for one search.")]
BUDGET, TIMEOUT = 30_000, 100.0


def run(
    expression: Annotated[str, typer.Argument(metavar="EXPRESSION", help='In one variable, such as "sin(z) - z".')],
    box: BoxOption,
    digits: DigitsOption = 15,
    certificate: CertificateOption = None,
    plot: PlotOption = None,
    budget: BudgetOption = BUDGET,
    timeout: TimeoutOption = TIMEOUT,
    as_json: JsonFlag = False,
) -> None:
    """Certify all zeros of an analytic expression in a box."""
    from emproof.formats.certificate import write_certificate
    from emproof.render.roots import print_roots, roots_json
    from emproof.verify.roots import certify_roots

    expression = expression.strip()
    result = certify_roots(expression, box, digits=digits, budget=budget, timeout=timeout)
    if certificate:
        write_certificate(certificate, result.certificate)
    if plot:
        from emproof.render.figures.roots import draw_portrait

        draw_portrait(plot, result)
    if as_json:
        print_json(roots_json(result, digits))
    else:
        print_roots(result, digits)
