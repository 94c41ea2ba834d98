"""The `emproof` command: finds the subcommand, runs it, and turns expected errors into messages."""

import atexit
import gc
import os
import re
import sys
import traceback
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from emproof.cli.output import Exit
from emproof.cli.paths import check_paths
from emproof.cli.signals import stop_signals
from emproof.cli.streams import guarded_streams
from emproof.formats.files import protecting_inputs
from emproof.numerics.errors import ModelError
from emproof.verify.errors import InputError, Unsettled

__all__ = ["main"]

# A command is the `run` of the module of its name in `commands/`.
GROUPS = {
    "Formulas": ("prove", "derive", "value"),
    "Papers and claim files": ("check", "show", "report", "read"),
    "Your code and its tables": ("accuracy", "compare"),
    "Zeros and resonances": ("roots", "resonances", "recheck"),
    "Antennas and fields": ("antenna", "loop", "nearfield", "waves", "expand"),
}
COMMANDS = tuple(name for names in GROUPS.values() for name in names)
_PARALLEL_COMMANDS = ("check", "report", "compare")
_FORMULA_COMMANDS = ("prove", "derive", "value", "roots", "accuracy")
_OBJECTS_BETWEEN_COLLECTIONS = 200_000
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


def _as_argument(word: str, command: str) -> str:
    """A blank before a formula that starts with a minus keeps it from being read as an option."""
    is_jobs = command == "roots" and re.fullmatch(r"-j\d*", word)
    return f" {word}" if _NEGATIVE_FORMULA.match(word) and not is_jobs else word


class _GroupedCommands(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for title, names in GROUPS.items():
            summaries = ((name, self.commands[name].get_short_help_str(200)) for name in names if name in self.commands)
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), summary) for name, summary in summaries])


def _dispatch(args: list[str]) -> int:
    app = typer.Typer(
        cls=_GroupedCommands,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    chosen = args[0] if args and args[0] in COMMANDS else None
    if chosen in _PARALLEL_COMMANDS:  # before numpy loads, whose idle threads would spin beside the workers
        os.environ.setdefault("OMP_NUM_THREADS", "1")
    for name in [chosen] if chosen else COMMANDS:
        module = import_module(f"emproof.cli.commands.{name}")
        app.command(name, cls=_Command)(module.run)
        if chosen:
            args = _join_words(args, getattr(module, "WORDS", {}))
    if chosen in _FORMULA_COMMANDS:
        args = [_as_argument(word, chosen) for word in args]
    try:
        app(args, prog_name="emproof")
    except SystemExit as stop:
        return int(stop.code or 0)
    return Exit.OK


class _Command(TyperCommand):
    def invoke(self, ctx: Any) -> Any:
        with protecting_inputs():
            check_paths(self.params, ctx.params)
            try:
                return super().invoke(ctx)
            except (EOFError, BrokenPipeError) as error:  # typer would make exit 1 of these
                raise RuntimeError(repr(error)) from error


def _report(error: BaseException) -> Exit:
    """One message for whatever ended a command. Exit 1 is never among them: it means that something was refuted."""
    if os.environ.get("EMPROOF_TRACEBACK"):
        traceback.print_exception(error)
    match error:
        case InputError() | ModelError():
            code, message = Exit.BAD_INPUT, str(error)
        case OSError():
            place = f"{error.filename}: " if error.filename else ""
            code, message = Exit.BAD_INPUT, f"{place}{error.strerror or error}"
        case Unsettled():
            code, message = Exit.UNSETTLED, f"unsettled: {error}"
        case MemoryError():
            code, message = Exit.UNSETTLED, "unsettled: there is not enough memory"
        case _:
            cause = f"{type(error).__name__}: {error}"
            code, message = Exit.UNSETTLED, f"unsettled: a fault in emproof ({cause}); EMPROOF_TRACEBACK=1 shows where"
    print(f"emproof: {message}", file=sys.stderr)
    return code


def _collect_garbage_rarely() -> None:
    """Garbage collections while modules load, and at exit, find nothing and take a tenth of a short run."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv` and return the exit code."""
    if argv is None:
        _collect_garbage_rarely()
    with guarded_streams() as output, stop_signals() as received:
        try:
            code = _dispatch(list(sys.argv[1:] if argv is None else argv))
        except KeyboardInterrupt:
            code = Exit.INTERRUPTED
        except Exception as error:
            # Ctrl-C inside a callback of flint comes out as a SystemError.
            code = Exit.INTERRUPTED if received and not isinstance(error, Unsettled) else _report(error)
        output.flush()
        if output.error and not output.reader_has_left:
            print(f"emproof: cannot write the output: {output.error.strerror}", file=sys.stderr)
            return int(Exit.BAD_INPUT)
        return int(code)
