"""Expansions of Airy's and Struve's functions."""

from emproof.verify.functions.expansions.fields import Expansions, cited

_AIRY = "the Airy functions as Bessel functions (DLMF 9.6(i))"
_STRUVE = "the series of Struve's function (DLMF 11.2.1, 11.6.1)"


def _airy(above: str, below: str) -> Expansions:
    """From the formulas for x > 0 and x < 0, in which # stands for 2/3*|x|^(3/2)."""
    texts = above.replace("#", "2/3*x^(3/2)"), below.replace("#", "2/3*(-x)^(3/2)")
    return Expansions(cited(_AIRY, *zip(("oo", "-oo"), texts, strict=True)))


def _struve_by_bessely(rest: str) -> str:
    terms = f"series(rising(1/2, k)*rising(1/2 - n, k), -4/x^2, {rest})"
    return f"bessely(n, x) + (x/2)^(n - 1)/(sqrt(pi)*gamma(n + 1/2))*{terms}"


_STRUVE_AT_ZERO = (
    "(x/2)^(n + 1)*2/(sqrt(pi)*gamma(n + 3/2))*series(1/(rising(3/2, k)*rising(n + 3/2, k)), -x^2/4, 2*s*c)"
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
    "struveh": Expansions(
        cited(
            _STRUVE,
            ("oo", _struve_by_bessely("s*c"), "n: (-1/2, 3/2]"),
            ("oo", _struve_by_bessely("O"), "n: (-1/2, oo)"),
            ("0", _STRUVE_AT_ZERO, "n: [-1, oo)"),
        )
    ),
}
