"""`emproof value`."""

from typing import Annotated

import typer

from emproof.cli.output import JsonFlag, print_json


def _written(expression: str, digits: int) -> tuple[str, dict[str, dict[str, str]]]:
    from emproof.verify.balls.decimals import ball_text, complex_ball_json
    from emproof.verify.values import enclose

    ball = enclose(expression, digits, timeout=None)
    return ball_text(ball, digits), complex_ball_json(ball, digits)


def run(
    expressions: Annotated[list[str], typer.Argument(metavar="EXPRESSION...", help='Such as "dipole_gain(1/4)".')],
    digits: Annotated[int, typer.Option(help="How many digits must be certain.")] = 15,
    timeout: Annotated[float, typer.Option(help="Seconds for each expression.")] = 100,
    as_json: JsonFlag = False,
) -> None:
    """Evaluate constant expressions to certified digits."""
    import emproof.verify.values  # noqa: F401  (loaded once here, not once in each process below)
    from emproof.verify.deadline import within

    expressions = [expression.strip() for expression in expressions]
    written = [within(timeout, _written, expression, digits, reuse=True) for expression in expressions]
    if as_json:
        print_json({"values": [ball for _, ball in written]})
        return
    width = max(map(len, expressions))
    for expression, (text, _) in zip(expressions, written, strict=True):
        print(f"{expression:{width}} = {text}")
