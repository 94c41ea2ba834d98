"""Expansions of the gamma function, its logarithm and derivatives, the incomplete gamma functions and zeta."""

from flint import acb_series

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, by_arb, cited

_STIRLING_LEMMA = "Stirling's series, which envelops log gamma (DLMF 5.11(ii))"
_STIRLING = "(x - 1/2)*log(x) - x + series(bernoulli(2*k + 2)/((2*k + 2)*(2*k + 1)), 1/x^2, s*c)/x"
INCOMPLETE_LEMMA = "the series of the incomplete gamma functions (DLMF 8.7.1, 8.11(i), 8.19.8)"
_NEAR_WHOLE = "exp(pi^2/12*(x - p)^2 - EulerGamma*(x - p) + O*(x - p)^3)*rising(x - p + 1, p - 1)"

_GAMMA = (
    *cited(_STIRLING_LEMMA, ("oo", f"sqrt(2*pi)*exp({_STIRLING})")),
    *cited("the series of log gamma at 1", ("whole", _NEAR_WHOLE)),
    LocalForm("0", "gamma(x + 1)/x"),
)
_ZETA = "the Dirichlet and Laurent series of zeta (DLMF 25.2(i), 25.2(ii))"
_POLYGAMMA = (
    "(-1)^(m + 1)*gamma(m)/x^m"
    "*(1 + m/(2*x) + series(bernoulli(2*k + 2)*rising(m, 2*k + 2)/rising(1, 2*k + 2), 1/x^2, s*c)/x^2)"
)
_UPPER = cited(
    INCOMPLETE_LEMMA,
    ("oo", "x^(a - 1)*exp(-x)*series(rising(1 - a, k), -1/x, s*c)", "a: (-oo, 2]"),
    ("oo", "x^(a - 1)*exp(-x)*series(rising(1 - a, k), -1/x, s*c/(1 - s*abs(k + 1 - a)/x))"),
    ("0", "gamma(a) - lowergamma(a, x)", "a: positive"),
    ("0", "x^a*expint(1 - a, x)", "a: integer nonpositive"),
)

EXPANSIONS = {
    "gamma": Expansions(_GAMMA, by_arb(acb_series.gamma)),
    "factorial": Expansions((), by_arb(lambda x: (x + 1).gamma())),
    "binomial": Expansions((LocalForm("oo", "s*binomial(abs(x) + k, k)", "k: integer", operand="k"),)),
    "loggamma": Expansions(cited(_STIRLING_LEMMA, ("oo", f"log(2*pi)/2 + {_STIRLING}")), by_arb(acb_series.lgamma)),
    "digamma": Expansions(
        (
            *cited(_STIRLING_LEMMA, ("oo", "log(x) - 1/(2*x) - series(bernoulli(2*k + 2)/(2*k + 2), 1/x^2, s*c)/x^2")),
            LocalForm("whole", "digamma(x - p + 1) - 1/(x - p) - partial_sum(1/(x + k), 1, -p)"),
        )
    ),
    "polygamma": Expansions(
        (
            *cited(_STIRLING_LEMMA, ("oo", _POLYGAMMA, "m: natural")),
            LocalForm("0", "polygamma(m, x + 1) - (-1)^m*factorial(m)/x^(m + 1)", "m: natural"),
        )
    ),
    "zeta": Expansions(
        cited(_ZETA, ("oo", "1 + 2^(-x) + 3^(-x) + 5*s*4^(-x)"), ("1", "1/(x - 1) + EulerGamma + 2*s*(x - 1)")),
        by_arb(acb_series.zeta),
    ),
    "zeta(s, x)": Expansions(cited(_ZETA, ("oo", "x^(-s)*(x/(s - 1) + 1/2 + s/(12*x) + O/x^3)"))),
    "uppergamma": Expansions(_UPPER),
    "lowergamma": Expansions(
        cited(INCOMPLETE_LEMMA, ("0", "x^a*series(1/(rising(1, k)*(a + k)), -x, 2*s*c)", "a: positive"))
    ),
}
