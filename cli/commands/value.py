"""`emproof value`."""

from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.formula_options import LatexFlag, LetOption, WhereOption
from emproof.cli.output import JsonFlag, print_json, warn

if TYPE_CHECKING:
    from emproof.verify.inputs import Texts
    from emproof.verify.values import Evaluation


def run(
    expressions: Annotated[list[str], typer.Argument(metavar="EXPRESSION...", help='Such as "dipole_gain(1/4)".')],
    digits: Annotated[int, typer.Option(metavar="N", help="How many digits must be certain.")] = 15,
    let: LetOption = None,
    where: WhereOption = None,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds for each expression.")] = 100,
    latex: LatexFlag = False,
    as_json: JsonFlag = False,
) -> None:
    """Evaluate constant expressions to certified digits.

    A vector or a matrix gives its entries, and a quantity is in SI units.
    """
    from emproof.verify.balls.decimals import ball_text, complex_ball_json
    from emproof.verify.inputs import Texts
    from emproof.verify.language.definitions import split_definitions
    from emproof.verify.values import evaluations

    texts = [Texts(text.strip(), tuple(where or ()), split_definitions(let or ())) for text in expressions]
    if latex:
        texts = list(map(_from_latex, texts))
    found = [(each.formula, next(evaluations(each, [{}], digits, timeout))) for each in texts]
    rows = [
        (name, ball, value.unit)
        for formula, value in found
        for name, ball in zip(_names(formula, value), value.balls, strict=True)
    ]
    if as_json:
        balls = [complex_ball_json(ball, digits) for _, ball, _ in rows]
        reading = {"reading": "; ".join(each.formula for each in texts)} if latex else {}
        print_json(
            {**reading, "values": balls, "names": [name for name, _, _ in rows], "units": [unit for _, _, unit in rows]}
        )
        return
    width = max(len(name) for name, _, _ in rows)
    for name, ball, unit in rows:
        print(f"{name:{width}} = {ball_text(ball, digits)} {unit}".rstrip())


def _from_latex(texts: "Texts") -> "Texts":
    from emproof.verify.functions.typeset import read_latex_value
    from emproof.verify.inputs import Texts

    reading = read_latex_value(texts.formula, texts.where, texts.definitions)
    for doubt in reading.doubts:
        warn(doubt)
    return Texts(reading.text, (*texts.where, *reading.where), {**(texts.definitions or {}), **dict(reading.let)})


def _names(formula: str, value: "Evaluation") -> list[str]:
    return [f"{formula} {label}".rstrip() for label in value.labels]
