"""`emproof derive`."""

from typing import Annotated

import typer

from emproof.cli.formula_options import LetOption, WhereOption
from emproof.cli.output import Exit, JsonFlag, print_json


def run(
    expression: Annotated[
        str, typer.Argument(metavar="EXPRESSION", help='Such as "integrate(exp(I*q*x), (x, -a, a))".')
    ],
    where: WhereOption = None,
    let: LetOption = None,
    series: Annotated[
        tuple[str, str, int] | None,
        typer.Option(
            metavar="X POINT ORDER", help="The terms before O((X - POINT)^ORDER), or before O(X^-ORDER) at oo."
        ),
    ] = None,
    tex: Annotated[bool, typer.Option("--tex", help="Print only the result, as LaTeX.")] = False,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds after which it gives up.")] = 60,
    as_json: JsonFlag = False,
) -> None:
    """Find a closed form or a series, and prove it."""
    from emproof.render.derived import derived_json, latex_of, print_derived
    from emproof.verify.claims.closed_forms import derive
    from emproof.verify.language.definitions import split_definitions

    expression = expression.strip()
    derived = derive(expression, where or (), definitions=split_definitions(let or ()), series=series, timeout=timeout)
    if as_json:
        print_json(derived_json(derived))
    elif tex and derived:
        print(latex_of(derived))
    else:
        print_derived(expression, derived)
    if derived.decision.doubles and derived.decision.doubles.contradicts:
        raise typer.Exit(Exit.FALSE)
    raise typer.Exit(Exit.OK if derived else Exit.UNSETTLED)
