"""`emproof prove`."""

from typing import Annotated

import typer

from emproof.cli.output import Exit, JsonFlag, print_json


def run(
    statement: Annotated[
        str, typer.Argument(metavar="STATEMENT", help='Such as "sin(x) <= x", or "Si(pi) ~ 1.852" for printed digits.')
    ],
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ASSUMPTION", help='An assumption, such as "x: positive", "t: [0, pi)" or "b < a". Repeatable.'
        ),
    ] = None,
    let: Annotated[
        list[str] | None,
        typer.Option(
            metavar="DEFINITION", help='A name, such as "k = 2*pi/lam" or "g(r) = exp(-I*k*r)/r". Repeatable.'
        ),
    ] = None,
    timeout: Annotated[float, typer.Option(help="Seconds after which the verdict is undecided.")] = 30,
    doubles: Annotated[
        bool, typer.Option(" /--no-doubles", help="Skip the comparison in double precision.", show_default=False)
    ] = True,
    as_json: JsonFlag = False,
) -> None:
    """Prove or refute an identity, an inequality, an approximation or a printed value."""
    from emproof.render.decisions import decision_json, print_decision
    from emproof.verify.language.definitions import split_definitions
    from emproof.verify.statements import prove
    from emproof.verify.verdict import Verdict

    statement = statement.strip()
    decision = prove(statement, where or (), definitions=split_definitions(let or ()), timeout=timeout, doubles=doubles)
    if as_json:
        print_json(decision_json(decision))
    else:
        print_decision(statement, decision)
    if decision.doubles and decision.doubles.contradicts:
        raise typer.Exit(Exit.FALSE)
    raise typer.Exit({Verdict.PROVED: Exit.OK, Verdict.REFUTED: Exit.FALSE}.get(decision.verdict, Exit.UNSETTLED))
