"""A user's sympy objects as text, with what their symbols assume. sympy has evaluated them as it built them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.bridge import from_sympy
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.assumptions import declaring
from emproof.verify.language.parser import read_name
from emproof.verify.language.printer import to_text

__all__: list[str] = []

_SIGNS = ("positive", "negative", "nonnegative", "nonpositive", "real")


def sympy_text(given: Any) -> str:
    """A Float is the decimal that it prints as, since that is what its author wrote."""
    if given is sympy.true or given is sympy.false:
        raise InputError(f"sympy has decided this as {given} already; build it as Eq(a, b, evaluate=False)")
    given = sympy.ImmutableMatrix(given) if isinstance(given, sympy.MatrixBase) else given
    if not isinstance(given, sympy.Basic):
        raise InputError(f"{given} is no formula")
    names = [name for symbol in given.atoms(sympy.Symbol) if (name := _name(symbol))]
    if len(set(names)) < len(names):
        twice = min(name for name in names if names.count(name) > 1)
        raise InputError(f"two different symbols have the name {twice}")
    try:
        return to_text(from_sympy(given, decimals=True), taken=("I", "E"))
    except Unsettled as error:
        raise InputError(str(error)) from None


def _name(symbol: Any) -> str:
    """As the parser will read it. A symbol called pi, or a + b, must not turn into something else on the way."""
    name = from_sympy(symbol).name
    if name in ("I", "E"):
        return name
    try:
        return read_name(name, VOCABULARY)
    except InputError:
        raise InputError(f"{name!r} cannot be the name of a symbol in a statement; choose another") from None


def assumptions_of(objects: Iterable[Any], heads: Iterable[str], where: Sequence[str]) -> Iterator[str]:
    """Of the free symbols and the undefined functions, but for those that `heads` define."""
    defined = {head.partition("(")[0].strip() for head in heads}
    declared = declaring(where, VOCABULARY)
    symbols = {symbol for each in objects for symbol in each.free_symbols if isinstance(symbol, sympy.Symbol)}
    for symbol in sorted(symbols, key=sympy.default_sort_key):
        if (name := _name(symbol)) not in defined:
            said = list(_assumed(name, symbol))
            needs_declaring = name in ("I", "E") and name not in declared.symbols
            yield from said or [f"{name}: complex"] * needs_declaring
    functions = {type(call).__name__ for each in objects for call in each.atoms(AppliedUndef)}
    unknown = functions - defined - declared.undefined - set(VOCABULARY.functions)
    yield from (f"{name}: function" for name in sorted(unknown))


def _assumed(name: str, symbol: Any) -> Iterator[str]:
    """Dropping an assumption could refute a true statement, so one that the language lacks is refused."""
    words = [word for word in ("integer", *_SIGNS) if getattr(symbol, f"is_{word}")][: 1 + bool(symbol.is_integer)]
    facts = dict.fromkeys(words, True) | ({"zero": False} if symbol.is_zero is False else {})
    implied = sympy.Symbol(name, complex=True, **facts).assumptions0
    if lost := sorted(fact for fact, value in symbol.assumptions0.items() if implied.get(fact) != value):
        shown = ", ".join(f"{fact}={symbol.assumptions0[fact]}" for fact in lost)
        raise InputError(f"the symbol {name} assumes {shown}, which no assumption here can say")
    yield from (f"{name}: {word}" for word in words)
    if symbol.is_zero is False and not (symbol.is_positive or symbol.is_negative):
        yield f"{name} != 0"
