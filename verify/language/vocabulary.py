"""The names of the statement language, and the other spellings that people use for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

CONSTANTS = frozenset({"pi", "I", "E", "oo", "EulerGamma"})

CALCULUS_FORMS = {
    "diff": "diff(f, x) or diff(f, x, n)",
    "integrate": "integrate(f, (x, a, b))",
    "summation": "summation(f, (k, a, b))",
    "limit": "limit(f, x, a), with '+' or '-' after a for one side",
}

# No derivative exists in a complex variable.
NOT_ANALYTIC = frozenset({"abs", "re", "im", "arg", "conjugate", "sign", "floor", "atan2"})

CALCULUS_ALIASES = {
    "Derivative": "diff",
    "Integral": "integrate",
    "Sum": "summation",
    "sum": "summation",
    "Limit": "limit",
}
NAME_ALIASES = {"Pi": "pi", "inf": "oo", "∞": "oo", "lamda": "lambda"}

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon "
    "phi chi psi omega"
)
_LOWER_GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
GREEK = {
    **_LOWER_GREEK,
    **{letter.upper(): name.capitalize() for letter, name in _LOWER_GREEK.items() if name != "pi"},
    "ϑ": "theta",
    "ϕ": "phi",
    "ϵ": "epsilon",
    "µ": "mu",
    "ϱ": "rho",
}

RELATIONS = {
    **{spelling: spelling for spelling in ("=", "<", "<=", ">", ">=", "!=", "~")},
    "==": "=",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "!=",
    "≈": "~",
}


@dataclass(frozen=True)
class Vocabulary:
    """The functions that a text may call. The parser knows none by itself."""

    functions: Mapping[str, tuple[int, ...]]
    """The numbers of operands that each takes."""
    aliases: Mapping[str, str]
    reserved: frozenset[str]
    """These cannot be defined anew. A user's symbol or definition shadows any other function."""
    no_symbols: frozenset[str]
    """These are refused as the name of a symbol, since the brackets were likelier forgotten."""
    take_lists: frozenset[str]
    """An operand of these may be a list, which is then no vector or matrix."""
    defined: Mapping[str, int] = field(default_factory=dict)
    """The number of parameters of each of the user's definitions."""

    def defining(self, defined: Mapping[str, int] | None) -> "Vocabulary":
        return replace(self, defined=defined) if defined else self
