"""The names of the statement language, and the other spellings that people use for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from emproof.verify.language import nodes

MAX_NUMBER_DIGITS = 2000  # also the largest exponent of ten

# Constants whose name a user may take, as for a current or a field.
MAY_BE_SYMBOLS = frozenset({"I", "E", *nodes.PHYSICAL_CONSTANTS})

# These cannot be redefined. A user's name shadows any other form.
CALCULUS_FORMS = frozenset({"diff", "integrate", "summation", "limit"})

FORM_ALIASES = {
    "Derivative": "diff",
    "Integral": "integrate",
    "Sum": "summation",
    "sum": "summation",
    "Limit": "limit",
    "Product": "product",
    "prod": "product",
    "min": "Min",
    "max": "Max",
    "mod": "Mod",
    "tr": "trace",
    "rot": "curl",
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
    """These cannot be redefined. A user's symbol or definition shadows any other function."""
    no_symbols: frozenset[str]
    """These are refused as the name of a symbol, since the user more likely forgot the brackets."""
    take_lists: frozenset[str]
    """An operand of these may be a list, which is then not read as a vector."""
    defined: Mapping[str, int] = field(default_factory=dict)
    """The number of parameters of each of the user's definitions."""
    symbols: frozenset[str] = frozenset()
    """The names that have an assumption, or are parameters of the definition that is being read."""
    whole: frozenset[str] = frozenset()
    """Those of them that are whole numbers, and so orders in `diff`."""
    parameters: frozenset[str] = frozenset()
    """Those of them that are parameters."""
    undefined: frozenset[str] = frozenset()
    """The names that are declared as `function`."""
    fields: frozenset[str] = frozenset()
    """The names that are declared as `field` or `vector field`."""

    def is_taken(self, name: str) -> bool:
        """Whether the user has declared or defined the name."""
        return name in self.symbols or name in self.defined

    def defining(self, defined: Mapping[str, int] | None) -> "Vocabulary":
        return replace(self, defined=defined) if defined else self
