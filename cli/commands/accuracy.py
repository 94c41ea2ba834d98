"""`emproof accuracy`."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emproof.cli.formula_options import LetOption, WhereOption
from emproof.cli.output import Exit, JsonFlag, print_json, progress
from emproof.verify.errors import InputError

if TYPE_CHECKING:
    from emproof.verify.accuracy import Accuracy
    from emproof.verify.accuracy.axes import Number

_CALL_SHARE = 1 / 6  # of the time limit, for one call of the function


def run(
    function: Annotated[str, typer.Argument(metavar="FILE.py:NAME", help="Your function. MODULE:NAME serves too.")],
    expression: Annotated[str, typer.Argument(metavar="EXPRESSION", help='What it computes, as "(1 - cos(x))/x^2".')],
    where: WhereOption = None,
    let: LetOption = None,
    rtol: Annotated[float, typer.Option(metavar="R", help="Relative tolerance.")] = 1e-9,
    atol: Annotated[float, typer.Option(metavar="A", help="Absolute tolerance, added to the relative.")] = 0.0,
    at: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="Try this input alone. Once for each symbol.")
    ] = None,
    points: Annotated[
        int | None, typer.Option(metavar="N", help="About how many inputs to try; else from 1000 to 8000.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed tries other inputs.")] = 0,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds after which the search ends.")] = 60,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the error as .png, .svg or .pdf.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the input where your function is least accurate.

    This imports and runs your code. The function's parameters are named as the symbols, and each needs a --where. The
    exit code is 1 if an input certainly misses the tolerance; a pass is no proof.
    """
    from emproof.render.accuracy import accuracy_json, print_accuracy
    from emproof.verify.accuracy import Options, measure
    from emproof.verify.accuracy.calling import InWorker
    from emproof.verify.inputs import Texts
    from emproof.verify.language.definitions import split_definitions

    texts = Texts(expression.strip(), tuple(where or ()), split_definitions(let or ()))
    options = Options(rtol, atol, points, seed, timeout, _input(at or ()))
    with progress("inputs") as advance:
        found = measure(InWorker(function, timeout * _CALL_SHARE), texts, options, advance)
    again = _command(function, found, let or ())
    if as_json:
        print_json(accuracy_json(found, again))
    else:
        print_accuracy(function, found, again)
    if plot:
        from emproof.render.figures.accuracy import plot_accuracy

        plot_accuracy(plot, found, f"{function.rpartition(':')[2]} against {texts.formula}")
    raise typer.Exit(Exit.OK if found else Exit.FALSE)


def _input(assignments: Iterable[str]) -> dict[str, "Number"]:
    point: dict[str, Number] = {}
    for text in assignments:
        name, _, value = text.replace(" ", "").partition("=")
        try:
            point[name] = complex(value) if "j" in value else float(value)
        except ValueError:
            raise InputError(f"--at {text}: expected a name and a number, as in x=1e-8 or z=-2+1j") from None
    return point


def _command(function: str, found: "Accuracy", let: Sequence[str]) -> str:
    """The command line that tries the worst input alone."""
    from emproof.render.accuracy import number_text

    options = [
        *(("--where", text) for text in found.asked.where),
        *(("--let", text) for text in let),
        ("--rtol", repr(found.rtol)),
        *([("--atol", repr(found.atol))] if found.atol else []),
        *(("--at", f"{name}={number_text(value)}") for name, value in found.worst.at.items()),
    ]
    words = ["emproof", "accuracy", function, found.asked.formula, *(word for pair in options for word in pair)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
