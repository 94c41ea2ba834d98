"""Expansions of the incomplete gamma functions and their kin, Fresnel's integrals among them."""

from emproof.verify.functions.expansions.fields import Expansions, cited
from emproof.verify.functions.expansions.integrals import EI_LEMMA, ERF_LEMMA

_INCOMPLETE = "the series of the incomplete gamma functions (DLMF 8.7.1, 8.11(i), 8.19.8)"


def _fresnel(part: str) -> Expansions:
    both = "I*exp(I*pi*x^2/2)/(pi*x)*series(rising(1/2, k), 2/(I*pi*x^2), s*c)"
    return Expansions(cited(ERF_LEMMA, ("oo", f"1/2 - {part}({both})")))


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
EXPANSIONS = {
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
}
