"""Expansions of the hypergeometric functions."""

from emproof.verify.functions.expansions.fields import Expansions, cited

_HYPERGEOMETRIC = "the hypergeometric functions at their singular points (DLMF 13.7.1, 15.4(ii), 15.8.2)"
_KUMMER = "gamma(b1)/gamma(a1)*exp(x)*x^(a1 - b1)*series(rising(b1 - a1, k)*rising(1 - a1, k)/rising(1, k), 1/x, O)"
_GAUSS = "gamma(b1)*gamma(b1 - a1 - a2)/(gamma(b1 - a1)*gamma(b1 - a2)) + O/log(1 - x)"
_AT_MINUS_INFINITY = " + ".join(
    f"gamma(b1)*gamma({b} - {a})/(gamma({b})*gamma(b1 - {a}))*(-x)^(-{a})*hyp2f1({a}, {a} - b1 + 1, {a} - {b} + 1, 1/x)"
    for a, b in (("a1", "a2"), ("a2", "a1"))
)
EXPANSIONS = {
    "hyp1f1": Expansions(cited(_HYPERGEOMETRIC, ("oo", _KUMMER, "a1, b1: positive"))),
    "hyp2f1": Expansions(
        cited(
            _HYPERGEOMETRIC,
            ("1-", _GAUSS, "b1, b1 - a1, b1 - a2, b1 - a1 - a2: positive"),
            ("-oo", _AT_MINUS_INFINITY, "b1, sin(pi*(a1 - a2))^2: positive"),
        )
    ),
}
