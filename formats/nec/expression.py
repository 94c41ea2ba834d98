"""The value of a field or an SY expression. Angles are in degrees, and names ignore case."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from emproof.verify.errors import did_you_mean

if TYPE_CHECKING:
    from lark import Lark

MAX_CHARACTERS = 400
UNITS = {
    "m": 1.0,
    "cm": 1e-2,
    "mm": 1e-3,
    "in": 0.0254,
    "ft": 0.3048,
    "pf": 1e-12,
    "nf": 1e-9,
    "uf": 1e-6,
    "μf": 1e-6,
    "nh": 1e-9,
    "uh": 1e-6,
    "μh": 1e-6,
    "mh": 1e-3,
}
# An undefined m is far more likely a forgotten symbol than a metre.
_CONSTANTS = {"pi": math.pi} | {name: value for name, value in UNITS.items() if name != "m"}
_PLAIN_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?")
_OPERATORS: dict[str, Callable[..., float]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
    "power": math.pow,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "tan": lambda x: math.tan(math.radians(x)),
    "atn": lambda x: math.degrees(math.atan(x)),
    "sqr": math.sqrt,
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": lambda x: math.log(x),
    "log10": math.log10,
    "abs": abs,
    "sgn": lambda x: (x > 0) - (x < 0),
    "int": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "fix": math.trunc,
    "mod": math.fmod,
    "min": min,
    "max": max,
}


class ExpressionError(ValueError):
    """The cause alone; the card adds the place."""


@dataclass
class Symbols:
    values: dict[str, float] = field(default_factory=lambda: dict(_CONSTANTS))
    rounded_up: bool = False
    """Whether int() has given another value than it does in languages where it truncates."""

    def is_unit(self, word: str) -> bool:
        """Whether a word is a unit's name that the deck has not taken for a symbol of its own."""
        name = word.casefold()
        return name in UNITS and self.values.get(name) == _CONSTANTS.get(name)

    def evaluate(self, text: str) -> float:
        if len(text) > MAX_CHARACTERS:
            raise ExpressionError(f"an expression is past the limit of {MAX_CHARACTERS} characters")
        folded = text.strip().casefold()
        try:
            value = float(folded) if _PLAIN_NUMBER.fullmatch(folded) else self._value(_parse(folded))
        except ExpressionError:
            raise
        except ZeroDivisionError:
            raise ExpressionError(f"{text!r} divides by zero") from None
        except RecursionError:
            raise ExpressionError(f"{text!r} is nested past the limit") from None
        except (ValueError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            raise ExpressionError(f"{text!r} has no finite real value")
        return value

    def _value(self, tree: Any) -> float:
        match tree.data, tree.children:
            case "number", [digits]:
                return float(digits.replace("d", "e"))
            case "gauge", [gauge]:
                return 0.127e-3 / 2 * math.pow(92, (36 - float(gauge[1:])) / 39)  # the radius of an American gauge
            case "symbol", [name]:
                if name not in self.values:
                    raise ExpressionError(f"the symbol {name} is not defined{did_you_mean(name, self.values)}")
                return self.values[name]
            case "unit", [quantity, name]:
                if name not in UNITS:
                    raise ExpressionError(f"{name} is not a unit ({', '.join(UNITS)}); is an operator missing?")
                return self._value(quantity) * self.values.get(name, UNITS[name])
            case "call", [name, *arguments]:
                return self._call(name, [self._value(argument) for argument in arguments])
        return _OPERATORS[tree.data](*map(self._value, tree.children))

    def _call(self, name: str, arguments: list[float]) -> float:
        if name not in _FUNCTIONS:
            raise ExpressionError(f"the function {name} is unknown{did_you_mean(name, _FUNCTIONS)}")
        try:
            value = float(_FUNCTIONS[name](*arguments))
        except TypeError:
            raise ExpressionError(f"{name} does not take {len(arguments)} arguments") from None
        self.rounded_up |= name == "int" and value != math.trunc(arguments[0])
        return value


@cache
def _parser() -> "Lark":
    from lark import Lark

    return Lark.open_from_package("emproof.formats.nec", "expression.lark", parser="lalr")


def _parse(text: str) -> Any:
    from lark import LarkError  # most decks hold plain numbers only, and are spared the import

    try:
        return _parser().parse(text)
    except LarkError:
        hint = "; write a chain of powers with brackets" if text.count("^") > 1 else ""
        raise ExpressionError(f"{text!r} is not a number or an expression{hint}") from None
