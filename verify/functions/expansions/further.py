"""Expansions of the functions of Airy, Fresnel and Struve, and of the kin of gamma, zeta and Ei."""

from flint import acb_series

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, by_arb, cited
from emproof.verify.functions.expansions.gammas import STIRLING, STIRLING_LEMMA
from emproof.verify.functions.expansions.integrals import EI_LEMMA, ERF_LEMMA

_AIRY = "the Airy functions as Bessel functions (DLMF 9.6(i))"
_INCOMPLETE = "the series of the incomplete gamma functions (DLMF 8.7.1, 8.11(i), 8.19.8)"
_STRUVE = "the series of Struve's function (DLMF 11.2.1, 11.6.1)"
_ZETA = "the Dirichlet and Laurent series of zeta (DLMF 25.2(i), 25.2(ii))"
_HYPERGEOMETRIC = "the hypergeometric functions at their singular points (DLMF 13.7.1, 15.4(ii), 15.8.2)"


def _airy(above: str, below: str) -> Expansions:
    texts = above.replace("#", "2/3*x^(3/2)"), below.replace("#", "2/3*(-x)^(3/2)")
    return Expansions(cited(_AIRY, *zip(("oo", "-oo"), texts, strict=True)))


def _fresnel(part: str) -> Expansions:
    both = "I*exp(I*pi*x^2/2)/(pi*x)*series(rising(1/2, k), 2/(I*pi*x^2), s*c)"
    return Expansions(cited(ERF_LEMMA, ("oo", f"1/2 - {part}({both})")))


def _struve_less_y(rest: str) -> str:
    terms = f"series(rising(1/2, k)*rising(1/2 - n, k), -4/x^2, {rest})"
    return f"bessely(n, x) + (x/2)^(n - 1)/(sqrt(pi)*gamma(n + 1/2))*{terms}"


_UPPER = cited(
    _INCOMPLETE,
    ("oo", "x^(a - 1)*exp(-x)*series(rising(1 - a, k), -1/x, s*c)", "a: (-oo, 2]"),
    ("oo", "x^(a - 1)*exp(-x)*series(rising(1 - a, k), -1/x, s*c/(1 - s*abs(k + 1 - a)/x))"),
    ("0", "gamma(a) - lowergamma(a, x)", "a: positive"),
    ("0", "x^a*expint(1 - a, x)", "a: integer nonpositive"),
)
_EXPINT_AT_ZERO = (
    "(-x)^(n - 1)/rising(1, n - 1)*(H(n - 1) - EulerGamma - log(x))"
    " - partial_sum(1/(rising(1, k)*(k + 1 - n)), -x, n - 1)"
    " - (-x)^n*series(1/(rising(1, n + k)*(k + 1)), -x, 2*s*c)"
)
_POLYGAMMA = (
    "(-1)^(m + 1)*gamma(m)/x^m"
    "*(1 + m/(2*x) + series(bernoulli(2*k + 2)*rising(m, 2*k + 2)/rising(1, 2*k + 2), 1/x^2, s*c)/x^2)"
)
_STRUVE_AT_ZERO = (
    "(x/2)^(n + 1)*2/(sqrt(pi)*gamma(n + 3/2))*series(1/(rising(3/2, k)*rising(n + 3/2, k)), -x^2/4, 2*s*c)"
)
_KUMMER = "gamma(b1)/gamma(a1)*exp(x)*x^(a1 - b1)*series(rising(b1 - a1, k)*rising(1 - a1, k)/rising(1, k), 1/x, O)"
_GAUSS = "gamma(b1)*gamma(b1 - a1 - a2)/(gamma(b1 - a1)*gamma(b1 - a2)) + O/log(1 - x)"
_AT_MINUS_INFINITY = " + ".join(
    f"gamma(b1)*gamma({b} - {a})/(gamma({b})*gamma(b1 - {a}))*(-x)^(-{a})*hyp2f1({a}, {a} - b1 + 1, {a} - {b} + 1, 1/x)"
    for a, b in (("a1", "a2"), ("a2", "a1"))
)

EXPANSIONS = {
    "airyai": _airy("sqrt(x/3)/pi*besselk(1/3, #)", "sqrt(-x)/3*(besselj(1/3, #) + besselj(-1/3, #))"),
    "airyaiprime": _airy("-x/(pi*sqrt(3))*besselk(2/3, #)", "-x/3*(besselj(2/3, #) - besselj(-2/3, #))"),
    "airybi": _airy(
        "sqrt(x/3)*(besseli(1/3, #) + besseli(-1/3, #))", "sqrt(-x/3)*(besselj(-1/3, #) - besselj(1/3, #))"
    ),
    "airybiprime": _airy(
        "x/sqrt(3)*(besseli(2/3, #) + besseli(-2/3, #))", "-x/sqrt(3)*(besselj(2/3, #) + besselj(-2/3, #))"
    ),
    "fresnelc": _fresnel("re"),
    "fresnels": _fresnel("im"),
    "erfi": Expansions(cited(ERF_LEMMA, ("oo", "exp(x^2)/(x*sqrt(pi))*series(rising(1/2, k), 1/x^2, O)"))),
    "Chi": Expansions(
        cited(EI_LEMMA, ("0", "EulerGamma + log(x) + x^2*series(1/((2*k + 2)*rising(1, 2*k + 2)), x^2, 2*s*c)"))
    ),
    "expint": Expansions(cited(_INCOMPLETE, ("0", _EXPINT_AT_ZERO, "n: natural"))),
    "uppergamma": Expansions(_UPPER),
    "lowergamma": Expansions(
        cited(_INCOMPLETE, ("0", "x^a*series(1/(rising(1, k)*(a + k)), -x, 2*s*c)", "a: positive"))
    ),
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
    "struveh": Expansions(
        cited(
            _STRUVE,
            ("oo", _struve_less_y("s*c"), "n: (-1/2, 3/2]"),
            ("oo", _struve_less_y("O"), "n: (-1/2, oo)"),
            ("0", _STRUVE_AT_ZERO, "n: [-1, oo)"),
        )
    ),
    "legendre_q": Expansions(
        cited(
            "Legendre's Q at 1 (DLMF 14.8.3)",
            ("1-", "log(2/(1 - x))/2 - EulerGamma - digamma(n + 1) + O*(1 - x)*log(1 - x)", "n: (-1, oo)"),
            ("-1+", "-cos(pi*n)*legendre_q(n, -x)", "n: integer [0, oo)"),
        )
    ),
    "hyp1f1": Expansions(cited(_HYPERGEOMETRIC, ("oo", _KUMMER, "a1, b1: positive"))),
    "hyp2f1": Expansions(
        cited(
            _HYPERGEOMETRIC,
            ("1-", _GAUSS, "b1, b1 - a1, b1 - a2, b1 - a1 - a2: positive"),
            ("-oo", _AT_MINUS_INFINITY, "b1, sin(pi*(a1 - a2))^2: positive"),
        )
    ),
}
