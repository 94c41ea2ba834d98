"""The `emproof` command: finds the subcommand, runs it, and turns expected errors into messages."""

import re
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from io import TextIOWrapper
from typing import Annotated

import typer

from emproof.cli.output import Exit
from emproof.numerics.errors import ModelError
from emproof.verify.errors import InputError, Unsettled

__all__ = ["main"]

COMMANDS = (
    "check",
    "show",
    "report",
    "prove",
    "value",
    "compare",
    "roots",
    "resonances",
    "recheck",
    "nearfield",
    "waves",
    "expand",
    "loop",
    "antenna",
)
_TAKE_FORMULAS = ("prove", "value", "roots")
_NEGATIVE_FORMULA = re.compile(r"-(?!-|h$).")
_NUMBER_START = re.compile(r"[-+−]?[.\d]")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"emproof {version('emproof')}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Proofs, certified numbers and cross-checks for antenna and scattering formulas.

    Exit codes: 0 proved or computed, 1 refuted or not as expected, 2 bad input, 3 unsettled.
    """


def _join_words(args: Sequence[str], counts: Mapping[str, int | None]) -> list[str]:
    """Make one word of the numbers after each option in `counts`, since typer cannot repeat an option with several.

    A command module lists such options in `WORDS`; a count of None takes as many numbers as follow.
    """
    joined, rest = [], list(args)
    while rest and rest[0] != "--":
        word = rest.pop(0)
        if word in counts:
            values: list[str] = []
            while rest and len(values) != counts[word] and _NUMBER_START.match(rest[0]):
                values.append(rest.pop(0))
            word = f"{word}={' '.join(values)}" if values else word
        joined.append(word)
    return joined + rest


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv` and return the exit code."""
    args = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, TextIOWrapper):
        # A terminal without Greek letters must not end the run, and a file or a pipe should lose none.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    chosen = args[0] if args and args[0] in COMMANDS else None
    for name in [chosen] if chosen else COMMANDS:
        module = import_module(f"emproof.cli.commands.{name}")
        app.command(name)(module.run)
        if chosen:
            args = _join_words(args, getattr(module, "WORDS", {}))
    if chosen in _TAKE_FORMULAS:
        args = [f" {word}" if _NEGATIVE_FORMULA.match(word) else word for word in args]  # so that it is no option
    try:
        app(args, prog_name="emproof")
    except SystemExit as stop:
        return int(stop.code or 0)
    except (InputError, ModelError) as error:
        print(f"emproof: {error}", file=sys.stderr)
        return Exit.BAD_INPUT
    except Unsettled as error:
        print(f"emproof: unsettled: {error}", file=sys.stderr)
        return Exit.UNSETTLED
    return Exit.OK
