"""Expansions of the gamma function and its kin."""

from flint import acb_series

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, by_arb, cited

STIRLING_LEMMA = "Stirling's series, which envelops log gamma (DLMF 5.11(ii))"
STIRLING = "(x - 1/2)*log(x) - x + series(bernoulli(2*k + 2)/((2*k + 2)*(2*k + 1)), 1/x^2, s*c)/x"
_NEAR_WHOLE = "exp(pi^2/12*(x - p)^2 - EulerGamma*(x - p) + O*(x - p)^3)*rising(x - p + 1, p - 1)"

_GAMMA = (
    *cited(STIRLING_LEMMA, ("oo", f"sqrt(2*pi)*exp({STIRLING})")),
    *cited("the series of log gamma at 1", ("whole", _NEAR_WHOLE)),
    LocalForm("0", "gamma(x + 1)/x"),
)

EXPANSIONS = {
    "gamma": Expansions(_GAMMA, by_arb(acb_series.gamma)),
    "factorial": Expansions((), by_arb(lambda x: (x + 1).gamma())),
    "binomial": Expansions((LocalForm("oo", "s*binomial(abs(x) + k, k)", "k: integer", operand="k"),)),
}
