"""The options that give a formula its assumptions and definitions."""

from typing import Annotated

import typer

WhereOption = Annotated[
    list[str] | None,
    typer.Option(
        "--where",
        metavar="ASSUMPTION",
        help='Such as "x: positive", "t: [0, pi)" or "b < a". Repeatable.',
    ),
]
LatexFlag = Annotated[
    bool, typer.Option("--latex", help="Read the formula as a paper typesets it. --where and --let stay plain.")
]
LetOption = Annotated[
    list[str] | None,
    typer.Option("--let", metavar="DEFINITION", help='Such as "k = 2*pi/lam" or "g(r) = exp(-I*k*r)/r". Repeatable.'),
]
