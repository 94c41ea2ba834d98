"""Physical options: an SI number, or a number with a unit, read as the exact rational that it spells.

Statements get their units from pint, which takes longer to load than most of these commands take to run.
"""

import re
from fractions import Fraction

from emproof.verify.errors import InputError

_PREFIXES = {"": 0, "T": 12, "G": 9, "M": 6, "k": 3, "m": -3, "u": -6, "µ": -6, "μ": -6, "n": -9}
_MAX_EXPONENT = 99
_QUANTITY = re.compile(r"\s*([-+]?(?:\d{1,50}\.?\d{0,50}|\.\d{1,50}))(?:[eE]([-+]?\d{1,9}))?\s*([^\d\s.,+-]*)\s*")


def _prefixed(unit: str, prefixes: str) -> dict[str, Fraction]:
    return {prefix + unit: Fraction(10) ** _PREFIXES[prefix] for prefix in ("", *prefixes)}


UNITS = {
    "Hz": _prefixed("Hz", "kMGT"),
    "m": _prefixed("m", "kmuµμn") | {"cm": Fraction(1, 100), "ft": Fraction("0.3048"), "in": Fraction("0.0254")},
    "W": _prefixed("W", "mkM"),
    "V/m": _prefixed("V/m", "mk"),
    "A/m": _prefixed("A/m", "m"),
    "ohm": _prefixed("ohm", "k") | _prefixed("Ω", "k"),
    "deg": {"deg": Fraction(1), "°": Fraction(1)},
}


def quantity(text: str, unit: str, option: str, *, positive: bool = True) -> Fraction:
    """The value of `option` in `unit`, which is a key of `UNITS`."""
    match = _QUANTITY.fullmatch(text.replace("−", "-"))
    if not match:
        hint = "; write the decimal mark as a point" if "," in text else ""
        raise InputError(f"{option} {text}: expected a number, in {unit} or with a unit{hint}")
    digits, exponent, suffix = match.groups()
    if abs(int(exponent or 0)) > _MAX_EXPONENT:
        raise InputError(f"{option} {text}: the exponent is past the limit of {_MAX_EXPONENT}")
    scales = UNITS[unit]
    # Letter case is forgiven where it cannot be a milli for a mega.
    spellings = [name for name in scales if name == (suffix or unit)] or [
        name for name in scales if name.lower() == suffix.lower() and suffix not in ("mHz", "Mm")
    ]
    if len(spellings) != 1:
        raise InputError(f"{option} {text}: the unit must be one of {', '.join(scales)}, not {suffix}")
    value = Fraction(digits) * Fraction(10) ** int(exponent or 0) * scales[spellings[0]]
    if positive and value <= 0:
        raise InputError(f"{option} {text}: the value must be positive")
    return value


def quantities(text: str, unit: str, option: str, count: int | None = None) -> list[Fraction]:
    """The signed values of an option that takes several words (see `WORDS` in `cli/app.py`)."""
    words = text.split()
    if count is not None and len(words) != count:
        raise InputError(f"{option} {text}: expected {count} values")
    return [quantity(word, unit, option, positive=False) for word in words]
