"""Refuses, before any work, a command line whose outputs would fail or would overwrite something of value."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from emproof.formats.files import identity, note_input, require_plot_suffix, require_writable
from emproof.verify.errors import InputError

_PLOT_OPTIONS = ("--plot", "--map")
# --baseline is an input unless it is updated, so `check` tests it itself.
_OUTPUT_OPTIONS = (
    *_PLOT_OPTIONS,
    *("--certificate", "--csv", "--currents", "--junit", "--near", "--out", "--pattern", "--touchstone"),
)
# As in `--junit *.claims.toml`, where the name of the output was forgotten. Only --out writes such files.
_SOURCE_SUFFIXES = (".toml", ".nec", ".py", ".tex", ".md", ".sph", ".ipynb", ".xlsx")
_PART_OF_A_FILE = re.compile(r"::.*|:[\w.]+$")  # FILE.toml::ID and FILE.py:NAME


def check_paths(parameters: Sequence[Any], values: Mapping[str, object]) -> None:
    """`parameters` are typer's, and `values` what the command line gives them. An argument's file is an input."""
    named: list[tuple[str, Path]] = []
    for parameter in parameters:
        for word in _words(values.get(parameter.name)):
            if parameter.param_type_name == "argument":
                note_input(Path(word))
                note_input(Path(_PART_OF_A_FILE.sub("", word)))
            elif parameter.type.name == "path":
                named.append((parameter.opts[0], Path(word)))
    for index, (option, path) in enumerate(named):
        if option in _OUTPUT_OPTIONS:
            _check_output(option, path, named[:index] + named[index + 1 :])


def _words(value: object) -> Iterator[str]:
    for each in value if isinstance(value, list | tuple) else [value]:
        if isinstance(each, str | Path):
            yield str(each)


def _check_output(option: str, path: Path, others: Sequence[tuple[str, Path]]) -> None:
    for other_option, other in others:
        if identity(path) is not None and identity(path) == identity(other):
            raise InputError(f"{path} is named twice, by {option} and {other_option}, and would be overwritten")
    if option == "--out" and not os.path.isfile(path):
        return  # it may be a folder, or one that is only read
    require_writable(path)
    if option in _PLOT_OPTIONS:
        require_plot_suffix(path)
    if option != "--out" and path.suffix.lower() in _SOURCE_SUFFIXES and os.path.isfile(path):
        raise InputError(f"{option} {path}: this looks like an input, and would be overwritten")
