"""Expansions of log gamma, its derivatives, and the zeta functions."""

from flint import acb_series

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, by_arb, cited
from emproof.verify.functions.expansions.gammas import STIRLING, STIRLING_LEMMA

_ZETA = "the Dirichlet and Laurent series of zeta (DLMF 25.2(i), 25.2(ii))"
_POLYGAMMA = (
    "(-1)^(m + 1)*gamma(m)/x^m"
    "*(1 + m/(2*x) + series(bernoulli(2*k + 2)*rising(m, 2*k + 2)/rising(1, 2*k + 2), 1/x^2, s*c)/x^2)"
)
EXPANSIONS = {
    "loggamma": Expansions(cited(STIRLING_LEMMA, ("oo", f"log(2*pi)/2 + {STIRLING}")), by_arb(acb_series.lgamma)),
    "digamma": Expansions(
        (
            *cited(STIRLING_LEMMA, ("oo", "log(x) - 1/(2*x) - series(bernoulli(2*k + 2)/(2*k + 2), 1/x^2, s*c)/x^2")),
            LocalForm("whole", "digamma(x - p + 1) - 1/(x - p) - partial_sum(1/(x + k), 1, -p)"),
        )
    ),
    "polygamma": Expansions(
        (
            *cited(STIRLING_LEMMA, ("oo", _POLYGAMMA, "m: natural")),
            LocalForm("0", "polygamma(m, x + 1) - (-1)^m*factorial(m)/x^(m + 1)", "m: natural"),
        )
    ),
    "zeta": Expansions(
        cited(_ZETA, ("oo", "1 + 2^(-x) + 3^(-x) + 5*s*4^(-x)"), ("1", "1/(x - 1) + EulerGamma + 2*s*(x - 1)")),
        by_arb(acb_series.zeta),
    ),
    "zeta(s, x)": Expansions(cited(_ZETA, ("oo", "x^(-s)*(x/(s - 1) + 1/2 + s/(12*x) + O/x^3)"))),
}
