"""A user's sympy objects as text, with what their symbols assume. sympy has evaluated them as it built them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from emproof.verify.errors import InputError
from emproof.verify.functions.table import VOCABULARY
from emproof.verify.language.assumptions import declaring
from emproof.verify.language.parser import read_name
from emproof.verify.language.vocabulary import MAY_BE_SYMBOLS

_SIGNS = ("positive", "negative", "nonnegative", "nonpositive", "real")
_RELATIONS = {"==": "="}
_BINDERS = {sympy.Integral: "integrate", sympy.Sum: "summation", sympy.Product: "product"}
_CONSTANTS = {
    sympy.I: "1j",  # the names I and E may be taken by symbols
    sympy.E: "exp(1)",
    sympy.pi: "pi",
    sympy.EulerGamma: "EulerGamma",
    sympy.GoldenRatio: "((1 + sqrt(5))/2)",
    sympy.oo: "oo",
    -sympy.oo: "-oo",
    sympy.true: "True",
}
_AS_SYMPY_PRINTS = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Rational, sympy.Function, sympy.Min, sympy.Max, sympy.Tuple)


class _Printer(StrPrinter):  # type: ignore[misc]
    """sympy's own text is nearly the statement language. What is not known to mean the same there is refused."""

    def _print(self, expr: Any, **options: Any) -> str:
        if not isinstance(expr, sympy.Basic):
            return str(super()._print(expr, **options))
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]
        if text := self._special_form(expr):
            return text
        if not isinstance(expr, _AS_SYMPY_PRINTS):
            raise InputError(f"the statement language cannot express {expr}")
        return str(super()._print(expr, **options))

    def _special_form(self, expr: Any) -> str | None:
        match expr:
            case sympy.Symbol():
                return _name(expr)
            case sympy.Float():  # the decimal that its author wrote
                return repr(float(expr)) if expr == sympy.Float(float(expr)) else str(expr)
            case sympy.Rel():
                return f"{self._print(expr.lhs)} {_RELATIONS.get(expr.rel_op, expr.rel_op)} {self._print(expr.rhs)}"
            case sympy.And() | sympy.Or():
                return f" {type(expr).__name__.lower()} ".join(f"({self._print(part)})" for part in expr.args)
            case sympy.ImmutableMatrix():
                return f"[{', '.join(map(self._listed, expr.tolist()))}]"
            case sympy.hyper():
                return f"hyper({self._listed(expr.ap)}, {self._listed(expr.bq)}, {self._print(expr.argument)})"
            case sympy.Limit(args=(body, variable, point, side)):
                one_sided = "" if str(side) == "+-" or point.is_infinite else f", '{side}'"
                return f"limit({self.stringify((body, variable, point), ', ')}{one_sided})"
            case sympy.Derivative() if all(x.is_Symbol and order.is_integer for x, order in expr.variable_count):
                return self._nested("diff", expr.expr, (self.stringify(pair, ", ") for pair in expr.variable_count))
            case _ if type(expr) in _BINDERS and all(len(ends) == 3 for ends in expr.limits):
                return self._nested(_BINDERS[type(expr)], expr.function, map(self._print, expr.limits))
        return None

    def _listed(self, items: Iterable[Any]) -> str:
        return f"[{', '.join(map(self._print, items))}]"

    def _nested(self, name: str, body: Any, operands: Iterable[str]) -> str:
        return reduce(lambda inner, operand: f"{name}({inner}, {operand})", operands, self._print(body))


def sympy_text(given: Any) -> str:
    if given is sympy.true or given is sympy.false:
        raise InputError(f"sympy has decided this as {given} already; build it as Eq(a, b, evaluate=False)")
    given = sympy.ImmutableMatrix(given) if isinstance(given, sympy.MatrixBase) else given
    if not isinstance(given, sympy.Basic):
        raise InputError(f"{given} is no formula")
    return _Printer()._print(given)


def _name(symbol: Any) -> str:
    """As the parser will read it. A symbol called pi, or a + b, must not turn into something else on the way."""
    name: str = f"{symbol.name}_{symbol.dummy_index}" if symbol.is_Dummy else symbol.name
    try:
        return name if name in MAY_BE_SYMBOLS else read_name(name, VOCABULARY)
    except InputError:
        raise InputError(f"{name!r} cannot be the name of a symbol in a statement; choose another") from None


def _require_distinct(objects: Iterable[Any]) -> None:
    """sympy tells x from x with an assumption, and text cannot."""
    by_name: dict[str, Any] = {}
    for symbol in (symbol for each in objects for symbol in _symbols(each)):
        if by_name.setdefault(_name(symbol), symbol) != symbol:
            raise InputError(f"two different symbols have the name {_name(symbol)}")


def _symbols(given: Any) -> set[Any]:
    sides = {limit.args[3] for limit in given.atoms(sympy.Limit)}  # sympy keeps "+" as a symbol
    return set(given.atoms(sympy.Symbol)) - sides


def assumptions_of(objects: Sequence[Any], heads: Iterable[str], where: Sequence[str]) -> Iterator[str]:
    """The assumptions on the objects' free symbols and undefined functions, but for those that `heads` define."""
    _require_distinct(objects)
    defined = {head.partition("(")[0].strip() for head in heads}
    declared = declaring(where, VOCABULARY)
    symbols = {symbol for each in objects for symbol in each.free_symbols if isinstance(symbol, sympy.Symbol)}
    for symbol in sorted(symbols, key=sympy.default_sort_key):
        if (name := _name(symbol)) not in defined:
            said = list(_assumed(name, symbol))
            yield from said
            if not said and name in MAY_BE_SYMBOLS and name not in declared.symbols:  # else I or E is the constant
                yield f"{name}: complex"
    functions = {type(call).__name__ for each in objects for call in each.atoms(AppliedUndef)}
    unknown = functions - defined - declared.undefined - set(VOCABULARY.functions)
    yield from (f"{name}: function" for name in sorted(unknown))


def _assumed(name: str, symbol: Any) -> Iterator[str]:
    """Dropping an assumption could refute a true statement, so one that the language lacks is refused."""
    signs = [word for word in _SIGNS if getattr(symbol, f"is_{word}")]  # the strongest comes first
    words = ["integer", *signs[:1]] if symbol.is_integer else signs[:1]
    facts = dict.fromkeys(words, True) | ({"zero": False} if symbol.is_zero is False else {})
    implied = sympy.Symbol(name, complex=True, **facts).assumptions0
    if lost := sorted(fact for fact, value in symbol.assumptions0.items() if implied.get(fact) != value):
        shown = ", ".join(f"{fact}={symbol.assumptions0[fact]}" for fact in lost)
        raise InputError(f"the symbol {name} assumes {shown}, which no assumption here can say")
    yield from (f"{name}: {word}" for word in words)
    if symbol.is_zero is False and not (symbol.is_positive or symbol.is_negative):
        yield f"{name} != 0"
