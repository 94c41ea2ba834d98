"""Every function of the expanded language on balls, and where each is analytic."""

from collections.abc import Callable, Sequence
from importlib import import_module
from math import prod

from flint import acb, arb

from emproof.verify.functions import special
from emproof.verify.functions.special import NAN, exact_integer, is_real

MIE_FUNCTIONS = frozenset({"mie_a", "mie_b", "mie_qext", "mie_qsca", "mie_qback", "mie_g"})


def _power(base: acb, exponent: acb) -> acb:
    whole = exact_integer(exponent)
    if whole is not None and abs(whole) < 2**62:
        return base**whole
    if base.contains(0) and exponent.real > 0 and is_real(exponent) and abs(base) < 1:
        size = abs(base).upper() ** exponent.real if not base.is_zero() else arb(0)
        return acb(arb(0, size.upper()), 0 if is_real(base) and base.real >= 0 else arb(0, size.upper()))
    return base**exponent


def _argument(z: acb) -> acb:
    return NAN if z.contains(0) else acb(z.arg())


def _mie(name: str) -> Callable[..., acb]:
    def on_demand(*args: acb) -> acb:
        result: acb = getattr(import_module("emproof.verify.functions.mie"), name)(*args)
        return result

    return on_demand


_ARB_METHODS = (
    "sin cos tan cot asin acos atan sinh cosh tanh asinh acosh atanh sinc exp log sqrt conjugate gamma erf erfc "
    "elliptic_k elliptic_e"
)
FUNCTIONS: dict[str, Callable[..., acb]] = {
    "pi": acb.pi,
    "I": lambda: acb(0, 1),
    "oo": lambda: NAN,
    "EulerGamma": lambda: acb(arb.const_euler()),
    "add": lambda first, *rest: sum(rest, first),
    "mul": lambda first, *rest: prod(rest, start=first),
    "neg": lambda z: -z,
    "div": lambda top, bottom: top / bottom,
    "pow": _power,
    **{name: getattr(acb, name) for name in _ARB_METHODS.split()},
    "abs": lambda z: acb(abs(z)),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "arg": _argument,
    "atan2": lambda y, x: _argument(acb(x.real, y.real)) if is_real(x) and is_real(y) else NAN,
    "sign": lambda z: acb(z.real.sgn()) if is_real(z) else z.sgn(),
    "floor": lambda z: acb(z.real.floor(), z.imag.floor()),
    "Si": special.si,
    "Ci": acb.ci,
    "Cin": special.cin,
    "Ei": acb.ei,
    "LambertW": special.lambert_w,
    "bessely": lambda order, x: x.bessel_y(order),
    "besseli": lambda order, x: x.bessel_i(order),
    "besselk": lambda order, x: x.bessel_k(order),
    "besselj": special.besselj,
    "hankel1": special.hankel1,
    "hankel2": special.hankel2,
    "jn": special.jn,
    "yn": special.yn,
    "hn1": special.hn1,
    "hn2": special.hn2,
    "legendre": special.legendre,
    "assoc_legendre": special.assoc_legendre,
    "factorial": special.factorial,
    "binomial": special.binomial,
    **{name: _mie(name) for name in MIE_FUNCTIONS},
}


def _off_cut(z: acb) -> bool:
    """The ball keeps clear of (-oo, 0]."""
    return bool(z.real > 0 or z.imag > 0 or z.imag < 0)


def _inside_unit_cuts(z: acb) -> bool:
    return _off_cut(1 - z) and _off_cut(1 + z)


def _whole_or_off_cut(order: acb, z: acb) -> bool:
    return exact_integer(order) is not None or _off_cut(z)


def _legendre_off_cut(degree: acb, order: acb, z: acb) -> bool:
    m = exact_integer(order)
    return (exact_integer(degree) is not None and m is not None and m >= 0 and m % 2 == 0) or _inside_unit_cuts(z)


_WITHOUT_CUT = (
    "add mul neg div sin cos tan cot sinh cosh tanh sinc exp gamma factorial binomial erf erfc Si Cin mie_a mie_b"
)
_CLEAR_OF_CUTS: dict[str, Callable[..., bool]] = {
    **dict.fromkeys(_WITHOUT_CUT.split(), lambda *_: True),
    **dict.fromkeys(("log", "sqrt", "Ci", "Ei"), _off_cut),
    **dict.fromkeys(("asin", "acos", "atanh"), _inside_unit_cuts),
    **dict.fromkeys(("atan", "asinh"), lambda z: _inside_unit_cuts(z * 1j)),
    **dict.fromkeys(("elliptic_k", "elliptic_e"), lambda z: _off_cut(1 - z)),
    **dict.fromkeys(("besselj", "besseli", "jn", "yn", "hn1", "hn2"), _whole_or_off_cut),
    **dict.fromkeys(("bessely", "besselk", "hankel1", "hankel2"), lambda _, z: _off_cut(z)),
    "acosh": lambda z: _off_cut(z - 1),
    "pow": lambda base, exponent: _whole_or_off_cut(exponent, base),
    "LambertW": lambda z, branch=None: _off_cut(z + arb(-1).exp() if branch is None else z),
    "legendre": lambda degree, z: _whole_or_off_cut(degree, z + 1),
    "assoc_legendre": _legendre_off_cut,
}


def is_analytic(function: str, args: Sequence[acb]) -> bool:
    """Whether `function` is certainly analytic on these balls, poles aside: a pole shows as a value not finite."""
    return function in _CLEAR_OF_CUTS and _CLEAR_OF_CUTS[function](*args)
