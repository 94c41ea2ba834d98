"""Expansions of the error functions, Fresnel's integrals, and the sine, cosine and exponential integrals."""

from flint import acb_series

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, by_arb, cited, within_one
from emproof.verify.functions.expansions.gamma import INCOMPLETE_LEMMA

_ERF_LEMMA = "the asymptotic series of the error function (DLMF 7.12(i))"
_EI_LEMMA = "the series of the sine, cosine and exponential integrals (DLMF 6.6, 6.12)"
_EI_ON_THE_AXIS = "exp(I*x)/(I*x)*series(rising(1, k), -I/x, s*c)"
_EI = cited(
    _EI_LEMMA,
    ("oo", "exp(x)/x*series(rising(1, k), 1/x, O)"),
    ("-oo", "exp(x)/x*series(rising(1, k), 1/x, s*c)"),
    ("0", "EulerGamma + (log(x) - log(1/x))/2 + x*series(1/((k + 1)*rising(2, k)), x, 2*s*c)"),  # real on the cut
)
_EXPINT_AT_ZERO = (
    "(-x)^(n - 1)/rising(1, n - 1)*(H(n - 1) - EulerGamma - log(x))"
    " - partial_sum(1/(rising(1, k)*(k + 1 - n)), -x, n - 1)"
    " - (-x)^n*series(1/(rising(1, n + k)*(k + 1)), -x, 2*s*c)"
)


def _fresnel(part: str) -> Expansions:
    both = "I*exp(I*pi*x^2/2)/(pi*x)*series(rising(1/2, k), 2/(I*pi*x^2), s*c)"
    return Expansions(cited(_ERF_LEMMA, ("oo", f"1/2 - {part}({both})")))


EXPANSIONS = {
    "erf": Expansions((LocalForm("oo", "1 - erfc(x)"),), by_arb(acb_series.erf)),
    "erfc": Expansions(
        cited(_ERF_LEMMA, ("oo", "exp(-x^2)/(x*sqrt(pi))*series(rising(1/2, k), -1/x^2, s*c)")),
        by_arb(acb_series.erfc),
    ),
    "Si": Expansions(
        cited(_EI_LEMMA, ("oo", f"pi/2 + im({_EI_ON_THE_AXIS})")),
        by_arb(lambda x: (x.sin() / x).integral(), divides=True),
        within_one,
    ),
    "Ci": Expansions(cited(_EI_LEMMA, ("oo", f"re({_EI_ON_THE_AXIS})")), by_arb(acb_series.ci)),
    "Cin": Expansions(
        (LocalForm("oo", "EulerGamma + log(x) - Ci(x)"),),
        by_arb(lambda x: ((1 - x.cos()) / x).integral(), divides=True),
        within_one,
    ),
    "Ei": Expansions(_EI, by_arb(acb_series.ei)),
    "fresnelc": _fresnel("re"),
    "fresnels": _fresnel("im"),
    "erfi": Expansions(cited(_ERF_LEMMA, ("oo", "exp(x^2)/(x*sqrt(pi))*series(rising(1/2, k), 1/x^2, O)"))),
    "Chi": Expansions(
        cited(_EI_LEMMA, ("0", "EulerGamma + log(x) + x^2*series(1/((2*k + 2)*rising(1, 2*k + 2)), x^2, 2*s*c)"))
    ),
    "expint": Expansions(cited(INCOMPLETE_LEMMA, ("0", _EXPINT_AT_ZERO, "n: natural"))),
}
