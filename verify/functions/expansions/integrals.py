"""Expansions of the error function and of the exponential, sine, cosine and elliptic integrals."""

from collections.abc import Callable

from flint import acb, acb_series, arb

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, by_arb, cited, within_one

ERF_LEMMA = "the asymptotic series of the error function (DLMF 7.12(i))"
EI_LEMMA = "the series of the sine, cosine and exponential integrals (DLMF 6.6, 6.12)"
_ELLIPTIC_LEMMA = "the expansions of the elliptic integrals at 0 and 1 (DLMF 19.5, 19.12)"
_EI_ON_THE_AXIS = "exp(I*x)/(I*x)*series(rising(1, k), -I/x, s*c)"
_EI = cited(
    EI_LEMMA,
    ("oo", "exp(x)/x*series(rising(1, k), 1/x, O)"),
    ("-oo", "exp(x)/x*series(rising(1, k), 1/x, s*c)"),
    ("0", "EulerGamma + (log(x) - log(1/x))/2 + x*series(1/((k + 1)*rising(2, k)), x, 2*s*c)"),  # real on the cut
)
_E_NEAR_ONE = "rising(1/2, k)*rising(3/2, k)/(rising(2, k)*rising(1, k))"
_SHIFT = "2*log(2) - 2*H(2*k) + 2*H(k)"


def _logarithmic(coefficient: str, shift: str) -> str:
    """The coefficient is at most 1, and the shift at most 2."""
    return f"(series({coefficient}*({shift}), 1 - x, 4*s) - log(1 - x)*series({coefficient}, 1 - x, 2*s)/2)"


def _elliptic_taylor(a: float) -> Callable[[int, acb], list[acb] | None]:
    """Of pi/2 2F1(a, 1/2; 1; x), whose rule of differentiation divides by x."""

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
    "erf": Expansions((LocalForm("oo", "1 - erfc(x)"),), by_arb(acb_series.erf)),
    "erfc": Expansions(
        cited(ERF_LEMMA, ("oo", "exp(-x^2)/(x*sqrt(pi))*series(rising(1/2, k), -1/x^2, s*c)")),
        by_arb(acb_series.erfc),
    ),
    "Si": Expansions(
        cited(EI_LEMMA, ("oo", f"pi/2 + im({_EI_ON_THE_AXIS})")),
        by_arb(lambda x: (x.sin() / x).integral(), divides=True),
        within_one,
    ),
    "Ci": Expansions(cited(EI_LEMMA, ("oo", f"re({_EI_ON_THE_AXIS})")), by_arb(acb_series.ci)),
    "Cin": Expansions(
        (LocalForm("oo", "EulerGamma + log(x) - Ci(x)"),),
        by_arb(lambda x: ((1 - x.cos()) / x).integral(), divides=True),
        within_one,
    ),
    "Ei": Expansions(_EI, by_arb(acb_series.ei)),
    "elliptic_k": _elliptic(0.5, _logarithmic("rising(1/2, k)^2/rising(1, k)^2", _SHIFT)),
    "elliptic_e": _elliptic(-0.5, f"1 + (1 - x)/2*{_logarithmic(_E_NEAR_ONE, _SHIFT + ' - 1/((2*k + 1)*(2*k + 2))')}"),
}
