"""Expansions of the cylindrical and spherical Bessel functions."""

from collections.abc import Callable

from flint import acb, arb

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, cited, within_one

_SERIES = "the expansions of the Bessel functions at 0 (DLMF 10.2.2, 10.8.1, 10.31.1)"
_HANKEL = "Hankel's expansions, with Olver's bounds (DLMF 10.17(iv), 10.40(iii))"
_MAJORANT = "bounds on the Bessel functions (DLMF 10.14.4, 10.32.10)"
_FALL_OF_K = "K falls with x and grows with the order (DLMF 10.32.9)"
_FALL_OF_H = "J^2 + Y^2 falls with x and grows with the order (Nicholson's integral, DLMF 10.9.30)"


def _hankel(turn: str, variation: str = "1") -> str:
    """Hankel's series in turn/x. `variation` is the extra factor in Olver's bound on its remainder."""
    coefficient = "rising(1/2 - n, k)*rising(1/2 + n, k)/(rising(1, k)*(-2)^k)"
    return f"series({coefficient}, {turn}/x, 2*{variation}*s*c*exp(2*s*abs(n^2 - 1/4)/x))"


def _first_kind(sign: str, shift: str, rest: str = "2*s*c") -> str:
    return f"(x/2)^n/gamma(n + {shift})*series(1/(rising(n + {shift}, k)*rising(1, k)), {sign}x^2/4, {rest})"


def _pole(sign: str) -> str:
    return f"partial_sum(rising(1, n - k - 1)/rising(1, k), {sign}x^2/4, n)/(x/2)^n"


def _logarithmic(sign: str, first_kind: str) -> str:
    divisor = "(rising(1, k)*rising(1, n + k))"
    rest = f"series((H(k) + H(n + k) - 2*EulerGamma)/{divisor}, {sign}x^2/4, 4*s*(n + k + 1)/{divisor})"
    return f"((x/2)^n*{rest} - 2*log(x/2)*{first_kind}(n, x))"


def _high_orders(name: str, part: str, shift: str) -> tuple[LocalForm, ...]:
    above = tuple(
        LocalForm("oo", f"s*{base}^n*exp(abs({part}(x)))/gamma(n + {shift})", lemma=_MAJORANT, operand="n")
        for base in ("abs(x/2)", "(abs(x/2) + 1)")  # the second for an x that may be zero
    )
    return above if name == "jn" else (*above, LocalForm("-oo", f"s*{name}(-n, x)", "n: integer", operand="n"))


def _from_cylinder(name: str) -> LocalForm:
    return LocalForm("oo", f"sqrt(pi/(2*x))*{name}(n + 1/2, x)")


def _is_whole(order: acb) -> bool:
    return bool(order.imag.is_zero() and order.real.is_integer())


def _by_hankel(k: int, low: arb, _: arb, order: acb) -> acb | None:
    """A bound on the k-th derivative, which is a mean of the functions whose orders are at most k away."""
    if not (order.imag.is_zero() and low > 0):
        return None
    highest = abs(order) + k
    return within_one() * abs(acb(low.bessel_j(highest), low.bessel_y(highest)))


def _complex_by_hankel(k: int, low: arb, high: arb, order: acb) -> acb | None:
    bound = _by_hankel(k, low, high, order)
    return None if bound is None else acb(bound.real, bound.real)


def _by_besselk(k: int, low: arb, _: arb, order: acb) -> acb | None:
    return within_one() * low.bessel_k(abs(order) + k) if order.imag.is_zero() and low > 0 else None


def _besselj_bound(k: int, low: arb, high: arb, order: acb) -> acb | None:
    return within_one() if _is_whole(order) else _by_hankel(k, low, high, order)


def _jn_bound(_k: int, _low: arb, _high: arb, order: acb) -> acb | None:
    return within_one() if _is_whole(order) and order.real >= 0 else None


def _by_order_zero(_: int, low: arb, high: arb, order: acb) -> acb | None:
    """No I of a whole order exceeds I_0, which grows with |x|."""
    return within_one() * max(-low, high).bessel_i(0) if _is_whole(order) else None


def _wide_in_order(order: acb, x: acb) -> acb | None:
    """Arb gives up as soon as the ball of orders holds an integer.

    For Re x = a > 0, Schläfli's and Basset's integrals (DLMF 10.9(i) and 10.32(i)) are at most exp(pi |Im order|)
    times exp|x| plus two integrals of exp(s t - a sinh t) over t > 0, each below exp(a/2) (2/a)^s gamma(s).
    """
    if order.rad() < 2.0**-20 or not x.real > 0:
        return None
    a, s = x.real, abs(order.real).max(arb(1)).upper()
    size = (arb.pi() * abs(order.imag)).exp() * (abs(x).exp() + 2 * (a / 2).exp() * (2 / a) ** s * s.gamma())
    return acb(arb(0, size.upper()), arb(0, size.upper()))


_J = (
    LocalForm("oo", "(hankel1(n, x) + hankel2(n, x))/2"),
    LocalForm("0", _first_kind("-", "1"), "n: (-1, oo)", _SERIES),
    LocalForm("0", "cos(pi*n)*besselj(-n, x)", "n: integer negative"),
    LocalForm("0", _first_kind("-", "1", rest="O"), "sin(pi*n)^2: positive", _SERIES),
    *_high_orders("besselj", "im", "1"),
)
_I = (
    LocalForm("oo", f"exp(x)/sqrt(2*pi*x)*{_hankel('-1', '(k + 1)')} + s*exp(pi*abs(n))*besselk(n, x)", lemma=_HANKEL),
    LocalForm("0", _first_kind("", "1"), "n: (-1, oo)", _SERIES),
    LocalForm("0", _first_kind("", "1", rest="O"), "sin(pi*n)^2: positive", _SERIES),
    *_high_orders("besseli", "re", "1"),
)
# The relative error of the leading terms is truly a power of x, which varies with the order.
_Y = (
    LocalForm("oo", "(hankel1(n, x) - hankel2(n, x))/(2*I)"),
    LocalForm("0", f"-({_pole('')} + {_logarithmic('-', 'besselj')})/pi", "n: integer [0, oo)", _SERIES),
    LocalForm("0", "-gamma(n)*(x/2)^(-n)/pi*(1 + O/log(abs(x)))", "n: positive", _SERIES),
    LocalForm("0", "(besselj(n, x)*cos(pi*n) - besselj(-n, x))/sin(pi*n)", "sin(pi*n)^2: positive"),
)
_K = (
    LocalForm("oo", f"exp(-x)*sqrt(pi/(2*x))*{_hankel('1')}", lemma=_HANKEL),
    LocalForm("0", f"({_pole('-')} + (-1)^n*{_logarithmic('', 'besseli')})/2", "n: integer [0, oo)", _SERIES),
    LocalForm("0", "gamma(n)*(x/2)^(-n)/2*(1 + O/log(abs(x)))", "n: positive", _SERIES),
    LocalForm("0+", "s*gamma(abs(n) + 1/16)*(2/x)^(abs(n) + 1/16)", "n: real", _MAJORANT),
)
_JN = (
    _from_cylinder("besselj"),
    LocalForm("0", f"sqrt(pi)/2*{_first_kind('-', '3/2')}", "n: (-3/2, oo)", _SERIES),
    LocalForm("0", f"sqrt(pi)/2*{_first_kind('-', '3/2', rest='O')}", "cos(pi*n)^2: positive", _SERIES),
    *_high_orders("jn", "im", "3/2"),
)
_YN_NEAR_ZERO = "-rising(1/2, n)/2*(2/x)^(n + 1)*series(1/(rising(1/2 - n, k)*rising(1, k)), -x^2/4, 2*s*c)"
_YN = (
    _from_cylinder("bessely"),
    LocalForm("0", _YN_NEAR_ZERO, "n: integer [0, oo)", _SERIES),
    LocalForm("0", "-gamma(n + 1/2)/(2*sqrt(pi))*(2/x)^(n + 1)*(1 + O*x^2)", "n: integer [0, oo)", _SERIES),
    LocalForm("0", "-cos(pi*n)*jn(-n - 1, x)", "n: integer negative"),
)


def _cylinder(name: str, forms: tuple[LocalForm, ...], bound: Callable[..., acb | None], lemma: str) -> Expansions:
    sign = "-" if name == "besselk" else ""
    derivative = f"{sign}{name}(n - 1, x) - n*f/x"
    return Expansions(forms, None, bound, lemma, derivative_from_value=derivative, wide_in_order=_wide_in_order)


def _third_kind(name: str, turn: str) -> Expansions:
    far_out = f"sqrt(2/(pi*x))*exp({turn}*x)*exp(-{turn}*pi*(n/2 + 1/4))*{_hankel(turn)}"
    return _cylinder(name, cited(_HANKEL, ("oo", far_out)), _complex_by_hankel, _FALL_OF_H)


EXPANSIONS = {
    "besselj": _cylinder("besselj", _J, _besselj_bound, _FALL_OF_H),
    "besseli": _cylinder("besseli", _I, _by_order_zero, ""),
    "bessely": _cylinder("bessely", _Y, _by_hankel, _FALL_OF_H),
    "besselk": _cylinder("besselk", _K, _by_besselk, _FALL_OF_K),
    "hankel1": _third_kind("hankel1", "I"),
    "hankel2": _third_kind("hankel2", "(-I)"),
    "jn": Expansions(_JN, derivative_bound=_jn_bound),
    "yn": Expansions(_YN),
    "hn1": Expansions((_from_cylinder("hankel1"),)),
    "hn2": Expansions((_from_cylinder("hankel2"),)),
}
