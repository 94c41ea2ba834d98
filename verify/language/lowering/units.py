"""Units as exact factors and dimensions. pint reads them, and is loaded only when one appears."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from emproof.verify.errors import InputError, did_you_mean
from emproof.verify.language.tree import PI, Expr, wrap

Dimension = tuple[Fraction, ...]
"""The powers of `_BASES`."""

_BASES = ("kg", "m", "s", "A", "K", "mol", "cd")
PURE: Dimension = (Fraction(0),) * len(_BASES)

_PREFIXES = (
    "quecto q -30; ronto r -27; yocto y -24; zepto z -21; atto a -18; femto f -15; pico p -12; nano n -9; "
    "micro u -6; milli m -3; centi c -2; deci d -1; deca da 1; hecto h 2; kilo k 3; mega M 6; giga G 9; tera T 12; "
    "peta P 15; exa E 18; zetta Z 21; yotta Y 24; ronna R 27; quetta Q 30"
)
# pint's own list rounds pi, takes the mil for an angle and the decibel for 1, and is slow to load.
_UNITS = (
    "gram = [kg] = g; metre = [m] = m = meter; second = [s] = s; ampere = [A] = A; kelvin = [K] = K; "
    "mole = [mol] = mol; candela = [cd] = cd; half_turn = [pi]; radian = [] = rad; "
    "degree = half_turn/180 = deg; arcminute = degree/60 = arcmin; arcsecond = degree/3600 = arcsec; "
    "steradian = radian**2 = sr; neper = radian = Np; percent = radian/100; hertz = 1/s = Hz; "
    "newton = kg*m/s**2 = N; pascal = N/m**2 = Pa; joule = N*m = J; watt = J/s = W; coulomb = A*s = C; "
    "volt = W/A = V; farad = C/V = F; ohm = V/A = _ = Ohm; siemens = A/V = S = mho; weber = V*s = Wb; "
    "tesla = Wb/m**2 = T; henry = Wb/A = H; electronvolt = 1.602176634e-19*J = eV; jansky = 1e-26*W/m**2/Hz = Jy; "
    "minute = 60*s = min; hour = 3600*s = h; inch = 0.0254*m = in; mil = inch/1000; foot = 12*inch = ft = feet; "
    "mile = 5280*foot = mi; nauticalmile = 1852*m = nmi; angstrom = 1e-10*m"
)
_SPELLINGS = str.maketrans(
    {"Ω": "ohm", "\u2126": "ohm", "µ": "u", "μ": "u", "°": "deg", "%": "percent", "·": "*", "⋅": "*", "−": "-"}
)
_POWER = r"(?:\s*\^\s*(?:-?\d{1,2}|\(-?\d{1,2}(?:/[1-9])?\))|⁻?[¹²³⁴])?"
_FACTOR = rf"\(*(?:[A-Za-z]+|1){_POWER}(?:\){_POWER})?\)*"
_WELL_FORMED = re.compile(rf"{_FACTOR}(?:(?:\s*[*/]\s*|\s+){_FACTOR}){{0,12}}")
_NAMED = "m s Hz kg A K V ohm S F H W J C T Wb N".split()

# The permeability is CODATA 2022's, taken as exact.
_LIGHT, _PERMEABILITY = Fraction(299_792_458), Fraction("1.25663706127e-6")
CONSTANTS = {
    "speed_of_light": (_LIGHT, "m/s"),
    "vacuum_permeability": (_PERMEABILITY, "H/m"),
    "vacuum_permittivity": (1 / (_PERMEABILITY * _LIGHT**2), "F/m"),
    "vacuum_impedance": (_PERMEABILITY * _LIGHT, "ohm"),
}


@dataclass(frozen=True)
class Unit:
    factor: Expr
    """Its size in SI units."""
    dimension: Dimension


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None, non_int_type=Fraction)
    for name, letter, power in map(str.split, _PREFIXES.split(";")):
        registry.define(f"{name}- = 1e{power} = {letter}-")
    for definition in _UNITS.split("; "):
        registry.define(definition)
    return registry


@cache
def unit(text: str) -> Unit:
    """Raises InputError if it is unknown or can be read in two ways."""
    plain = text.translate(_SPELLINGS).strip().replace("**", "^")
    if "dB" in plain or re.search(r"deg\s*[CF]\b", plain):
        instead = "10*log10(P/1[mW]) or the like, beside a plain number" if "dB" in plain else "kelvins"
        raise InputError(f"the unit [{text}] is no multiple of an SI unit; write {instead}")
    if not _WELL_FORMED.fullmatch(plain) or plain.count("(") != plain.count(")"):
        raise InputError(f"[{text}] is no unit; write it as in [mm], [MS/m] or [W/m^2]")
    if re.search(r"/\s*[^\s*/()]+(\s*\*|\s+[A-Za-z(])", plain):
        raise InputError(f"the unit [{text}] is ambiguous: write brackets after the slash, as in [W/(m*K)]")
    registry = _registry()
    for name in re.findall("[A-Za-z]+", plain):
        if re.search("(Pa|eV|Wb|Hz|Jy|Np)s$", name):  # pint would take the s for a plural
            raise InputError(f"the unit [{text}] is ambiguous: write {name[:-1]} or {name[:-1]}*s")
        if re.fullmatch("[fpnum]h", name):  # pint would take it for a part of an hour
            raise InputError(f"unknown unit {name} in [{text}]; did you mean {name[0]}H?")
        if not registry.parse_unit_name(name):
            known = [prefix + base for prefix in ("", *"GMkcmunp") for base in (*_NAMED, "deg", "rad")]
            raise InputError(f"unknown unit {name} in [{text}]; write SI names and prefixes{did_you_mean(name, known)}")
    parsed = registry.parse_units(plain)
    powers = {name.strip("[]"): Fraction(power) for name, power in parsed.dimensionality.items()}
    factor = wrap(1)
    for name, power in registry.Quantity(1, parsed).unit_items():  # one by one, since pint would round a root
        size, _ = registry.get_root_units(name)
        grams = registry.get_dimensionality(name).get("[kg]", 0)
        factor *= wrap(Fraction(size) / Fraction(1000) ** int(grams)) ** Fraction(power)
    return Unit(factor * PI ** powers.get("pi", Fraction(0)), tuple(powers.get(base, Fraction(0)) for base in _BASES))


def si_unit(dimension: Dimension) -> str:
    """The usual name of the coherent unit, or nothing for a pure number."""
    if dimension == PURE:
        return ""
    compound = (name + per for per in ("/m", "/m^2", "*m") for name in _NAMED[4:])
    for text in (*_NAMED, "m^2", "m^3", "1/m", "1/m^2", "m/s", *compound):
        if unit(text).dimension == dimension:
            return text
    return "*".join(_power_text(base, power) for base, power in zip(_BASES, dimension, strict=True) if power)


def _power_text(base: str, power: Fraction) -> str:
    if power == 1:
        return base
    return f"{base}^{power}" if power.denominator == 1 else f"{base}^({power})"
