"""What is valid in a claim file, but may not be meant."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from emproof.formats.claims.tables import File
from emproof.formats.claims.toml_places import escaped_commands
from emproof.verify.claims.records import Setting, name_of
from emproof.verify.claims.settings import scope_of
from emproof.verify.errors import InputError
from emproof.verify.language.definitions import Definitions
from emproof.verify.language.tree import walk

_PROSE_KEYS = "title source conventions note printed corrected section rests_on why introduction".split()


def check_backslashes(file: File) -> Iterator[tuple[int, str]]:
    """Refuses a formula that has lost a backslash. Prose changes no verdict, so it yields a line and a warning."""
    for line, command in dict(escaped_commands(file.text)).items():
        keys = file.keys_at(line)
        cause = (
            f'inside "double quotes" TOML reads the \\{command[0]} of \\{command} as a control character; '
            "inside 'single quotes' a backslash stays as it is"
        )
        if not keys or keys[-1 if keys[0] in ("claim", "derivation", "setting") else 0] not in _PROSE_KEYS:
            raise InputError(f"{file.path}, line {line}: {cause}")
        yield line, cause


def captures(file: File, setting: Setting) -> Iterator[tuple[int, str]]:
    """The line and a warning for each parameter that also replaces a symbol inside another definition."""
    named = scope_of(setting).definitions
    open_symbols = _open_symbols(named)
    for head, _ in setting.let:
        name = name_of(head)
        for used in _used_by(name, named):
            for symbol in sorted(open_symbols[used].intersection(named[name].parameters)):
                yield (
                    file.line(("definitions", head)),
                    f"the parameter {symbol} of {name} captures the {symbol} of {used}; "
                    f"rename the parameter or, if that is meant, make {symbol} a parameter of {used} too",
                )


def _used_by(name: str, named: Definitions) -> list[str]:
    body = named[name].body
    calls = {node.name for node in walk(body) if node.op == "call"}
    return sorted(used for used in calls.union(body.symbols.difference(named[name].parameters)) if used in named)


def _open_symbols(named: Definitions) -> dict[str, frozenset[str]]:
    """For each definition, the symbols that it takes from the place where it is used."""
    uses = {name: _used_by(name, named) for name in named}
    found: dict[str, frozenset[str]] = defaultdict(frozenset)
    with suppress(CycleError):  # refused where a claim uses it
        for name in TopologicalSorter(uses).static_order():
            symbols = named[name].body.symbols.difference(uses[name]).union(*(found[used] for used in uses[name]))
            found[name] = symbols.difference(named[name].parameters)
    return found
