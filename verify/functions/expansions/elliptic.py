"""Expansions of the complete elliptic integrals."""

from collections.abc import Callable

from flint import acb, acb_series, arb

from emproof.verify.functions.expansions.fields import Expansions, by_arb, cited

_ELLIPTIC_LEMMA = "the expansions of the elliptic integrals at 0 and 1 (DLMF 19.5, 19.12)"
_E_NEAR_ONE = "rising(1/2, k)*rising(3/2, k)/(rising(2, k)*rising(1, k))"
_SHIFT = "2*log(2) - 2*H(2*k) + 2*H(k)"


def _logarithmic(coefficient: str, shift: str) -> str:
    """The sum of coefficient*(shift - log(1 - x)/2)*(1 - x)^k, for a coefficient up to 1 and a shift up to 2."""
    return f"(series({coefficient}*({shift}), 1 - x, 4*s) - log(1 - x)*series({coefficient}, 1 - x, 2*s)/2)"


def _elliptic_taylor(a: float) -> Callable[[int, acb], list[acb] | None]:
    """The Taylor coefficients of pi/2 2F1(a, 1/2; 1; x), whose rule of differentiation divides by x."""

    def taylor(count: int, x: acb) -> list[acb] | None:
        if not abs(x) < 0.5:
            return by_arb(acb_series.elliptic_k)(count, x) if a > 0 else None
        factors = (arb.pi() / 2 * arb(a).rising(k) * arb(0.5).rising(k) / arb.fac_ui(k) ** 2 for k in range(count))
        return [factor * x.hypgeom_2f1(a + k, k + 0.5, k + 1) for k, factor in enumerate(factors)]

    return taylor


def _elliptic(a: float, near_one: str) -> Expansions:
    near_zero = f"pi/2*series(rising({a}, k)*rising(1/2, k)/rising(1, k)^2, x, 2*s*c)"
    forms = cited(_ELLIPTIC_LEMMA, ("0", near_zero), ("1-", near_one))
    return Expansions(forms, _elliptic_taylor(a), monotone_derivatives=lambda _, high: high < 1)


EXPANSIONS = {
    "elliptic_k": _elliptic(0.5, _logarithmic("rising(1/2, k)^2/rising(1, k)^2", _SHIFT)),
    "elliptic_e": _elliptic(-0.5, f"1 + (1 - x)/2*{_logarithmic(_E_NEAR_ONE, _SHIFT + ' - 1/((2*k + 1)*(2*k + 2))')}"),
}
