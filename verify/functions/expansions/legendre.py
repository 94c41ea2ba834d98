"""Expansions of the Legendre functions."""

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, cited

_NEAR_ONE = (
    "(-sqrt(1 - x^2)/2)^m*rising(n - m + 1, 2*m)"
    "*series(rising(m - n, k)*rising(n + m + 1, k)/(rising(1, m + k)*rising(1, k)), (1 - x)/2, O)"
)
_ASSOCIATED = cited(
    "the series of the Legendre functions at 1",
    ("1", _NEAR_ONE, "m = 0"),
    ("1", _NEAR_ONE, "n: integer [0, oo); m: natural"),
    ("-1", "cos(pi*(n + m))*assoc_legendre(n, m, -x)", "n, m: integer [0, oo)"),
)
_PLAIN = (
    *(LocalForm(end, "assoc_legendre(n, 0, x)") for end in ("1", "-1")),
    LocalForm("oo", "s", "n: integer; x: [-1, 1]", "|P_n| <= 1 on [-1, 1] (DLMF 18.14.1)", operand="n"),
)

_GEGENBAUER = LocalForm(  # as in the angular functions of Mie theory
    "oo",
    "s*(n + 1)*(n + 2)/2",
    "n: integer; a = 3/2; x: [-1, 1]",
    "a Gegenbauer polynomial is largest on [-1, 1] at the ends (DLMF 18.14.4)",
    operand="n",
)

EXPANSIONS = {
    "legendre": Expansions(_PLAIN),
    "assoc_legendre": Expansions(_ASSOCIATED),
    "gegenbauer": Expansions((_GEGENBAUER,)),
    "legendre_q": Expansions(
        cited(
            "Legendre's Q at 1 (DLMF 14.8.3)",
            ("1-", "log(2/(1 - x))/2 - EulerGamma - digamma(n + 1) + O*(1 - x)*log(1 - x)", "n: (-1, oo)"),
            ("-1+", "-cos(pi*n)*legendre_q(n, -x)", "n: integer [0, oo)"),
        )
    ),
}
