"""`emproof prove`."""

from typing import Annotated

import typer

from emproof.cli.formula_options import LatexFlag, LetOption, WhereOption
from emproof.cli.output import Exit, JsonFlag, print_json


def run(
    statement: Annotated[
        str, typer.Argument(metavar="STATEMENT", help='Such as "sin(x) <= x", or "Si(pi) ~ 1.852" for printed digits.')
    ],
    where: WhereOption = None,
    let: LetOption = None,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds after which the verdict is undecided.")] = 30,
    doubles: Annotated[
        bool, typer.Option(" /--no-doubles", help="Skip the comparison in double precision.", show_default=False)
    ] = True,
    latex: LatexFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Prove or refute an identity, an inequality, an approximation or a printed value."""
    from emproof.render.decisions import decision_json, print_decision
    from emproof.verify.language.definitions import split_definitions
    from emproof.verify.statements import prove
    from emproof.verify.verdict import Verdict

    statement, definitions = statement.strip(), split_definitions(let or ())
    read: dict[str, str] = {}
    if latex:
        from emproof.verify.typeset import prove_latex

        readings, decision = prove_latex(statement, where or (), definitions, timeout=timeout, doubles=doubles)
        doubts = "; ".join(dict.fromkeys(doubt for reading in readings for doubt in reading.doubts))
        read = {"reading": "; ".join(map(str, readings))} | ({"caveats": doubts} if doubts else {})
    else:
        decision = prove(statement, where or (), definitions=definitions, timeout=timeout, doubles=doubles)
    if as_json:
        print_json({**decision_json(decision), **read})
    else:
        print_decision(statement, decision, read.items())
    if decision.doubles and decision.doubles.contradicts:
        raise typer.Exit(Exit.FALSE)
    raise typer.Exit({Verdict.PROVED: Exit.OK, Verdict.REFUTED: Exit.FALSE}.get(decision.verdict, Exit.UNSETTLED))
