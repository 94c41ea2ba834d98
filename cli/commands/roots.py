"""`emproof roots`, and the options that `emproof resonances` shares with it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from emproof.cli.executors import JobsOption, SchedulerOption, executor
from emproof.cli.formula_options import LetOption
from emproof.cli.output import JsonFlag, print_json, progress
from emproof.verify.errors import InputError, Unsettled

if TYPE_CHECKING:
    from emproof.verify.roots import Roots
    from emproof.verify.roots.sweep import SweepPoint

BoxOption = Annotated[
    tuple[str, str, str, str],
    typer.Option(
        metavar="RE0 RE1 IM0 IM1", help="The rectangle to search, such as 0 2*pi -1 1. IM0 = IM1 gives an interval."
    ),
]
DigitsOption = Annotated[int, typer.Option(help="How many digits must be certain.")]
CertificateOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Write a proof for `emproof recheck`.")]
PlotOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the phase portrait: .png, .svg or .pdf.")]
BudgetOption = Annotated[int, typer.Option(min=1, help="The most Taylor expansions for one search.")]
TimeoutOption = Annotated[float, typer.Option(min=0, help="Seconds for one search.")]
SheetsOption = Annotated[
    Literal["principal", "all"],
    typer.Option(case_sensitive=False, help="With all, the improper zeros of the other sheets are listed too."),
]
SweepOption = Annotated[
    tuple[str, str, str, int] | None,
    typer.Option(metavar="NAME FROM TO STEPS", help="Search at STEPS even values of a parameter, and give CSV."),
]
CsvOption = Annotated[Path | None, typer.Option("--csv", metavar="FILE", help="Write the sweep's table here.")]
BUDGET = 30_000  # the library's default, which `--help` would take too long to import
TIMEOUT = 100.0


def tagged(path: Path, tag: str) -> Path:
    """FILE.json as FILE-TAG.json."""
    return path.parent / f"{path.stem}-{tag}{path.suffix}"


def _write_certificates(path: Path, result: "Roots") -> None:
    from emproof.formats.certificate import write_certificate

    write_certificate(path, result.certificate)
    for index, other in enumerate(result.improper.values(), 1):
        write_certificate(tagged(path, f"sheet{index}"), other.certificate)


def _report_sweep(name: str, points: list["SweepPoint"], digits: int, table: Path | None, as_json: bool) -> None:
    """Write or print the table, and raise `Unsettled` if a point was refused."""
    from emproof.formats.files import write_text
    from emproof.render.roots import sweep_csv, sweep_json

    if table:
        write_text(table, sweep_csv(name, points, digits))
    refused = [point for point in points if point.roots is None]
    if as_json:
        print_json(sweep_json(name, points, digits))
    elif table:
        print(f"{table}: {len(points) - len(refused)} of {len(points)} values of {name} certified")
    else:
        print(sweep_csv(name, points, digits), end="")
    if refused:
        first = f"at {name} = {refused[0].number}, {refused[0].reason}"
        raise Unsettled(f"{len(refused)} of {len(points)} points are refused; {first}")


def run(
    expression: Annotated[
        str, typer.Argument(metavar="EXPRESSION", help='In one variable, such as "sin(z) - z" or "tan(u) = 1/u".')
    ],
    box: BoxOption,
    let: LetOption = None,
    sheets: SheetsOption = "principal",
    sweep: SweepOption = None,
    table: CsvOption = None,
    digits: DigitsOption = 15,
    certificate: CertificateOption = None,
    plot: PlotOption = None,
    budget: BudgetOption = BUDGET,
    timeout: TimeoutOption = TIMEOUT,
    jobs: JobsOption = None,
    scheduler: SchedulerOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Certify all zeros and poles of an expression or an equation in a box.

    A sweep plots its dispersion, and writes a certificate for each point: FILE-1.json, FILE-2.json and so on.
    """
    from emproof.render.roots import print_roots, roots_json
    from emproof.verify.language.definitions import split_definitions
    from emproof.verify.roots import certify_roots
    from emproof.verify.roots.sweep import sweep_roots

    if table and not sweep:
        raise InputError("--csv writes the table of a sweep, so it needs --sweep NAME FROM TO STEPS")
    expression, named = expression.strip(), split_definitions(let or ())
    options: dict[str, Any] = {"digits": digits, "budget": budget, "timeout": timeout, "all_sheets": sheets == "all"}
    if sweep:
        points = []
        with executor(jobs, scheduler) as pool, progress("sweep", sweep[3]) as advance:
            for point in sweep_roots(expression, box, *sweep, let=named, executor=pool, **options):
                points.append(point)
                if certificate and point.roots:
                    _write_certificates(tagged(certificate, str(len(points))), point.roots)
                advance()
        if plot:
            from emproof.render.figures.roots import draw_dispersion

            draw_dispersion(plot, sweep[0], points)
        _report_sweep(sweep[0], points, digits, table, as_json)
        return
    result = certify_roots(expression, box, let=named, **options)
    if certificate:
        _write_certificates(certificate, result)
    if plot:
        from emproof.render.figures.roots import draw_portrait

        draw_portrait(plot, result)
    if as_json:
        print_json(roots_json(result, digits))
    else:
        print_roots(result, digits)
