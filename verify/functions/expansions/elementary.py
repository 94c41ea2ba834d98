"""Expansions of the elementary functions, and of Lambert's W."""

from flint import acb, acb_series, arb

from emproof.verify.functions.expansions.fields import Expansions, LocalForm, by_arb, cited, within_one

_W = cited(
    "the asymptotic series of Lambert's W",
    ("oo", "log(x) - log(log(x)) + log(log(x))/log(x) + O*(log(log(x))/log(x))^2"),
    ("oo", "(3 + s)*log(1 + x)/4"),
)


def _is_real_power(low: arb, high: arb, exponent: acb) -> bool:
    return bool((low > 0 and exponent.imag.is_zero()) or (high < 0 and exponent == -1))


EXPANSIONS = {
    "pow": Expansions((), monotone_derivatives=_is_real_power),
    "exp": Expansions((), by_arb(acb_series.exp), monotone_derivatives=lambda *_: True),
    "log": Expansions((), by_arb(acb_series.log), monotone_derivatives=lambda low, _: low > 0),
    "sin": Expansions((), by_arb(acb_series.sin), within_one),
    "cos": Expansions((), by_arb(acb_series.cos), within_one),
    "tan": Expansions((), by_arb(acb_series.tan)),
    "sinh": Expansions((), by_arb(lambda x: (x.exp() - (-x).exp()) / 2)),
    "cosh": Expansions((), by_arb(lambda x: (x.exp() + (-x).exp()) / 2)),
    "sinc": Expansions((), by_arb(lambda x: x.sin() / x, divides=True), within_one),
    "atan": Expansions((LocalForm("oo", "pi/2 - atan(1/x)"),), by_arb(acb_series.atan)),
    "floor": Expansions(cited("", *((end, "x - (1 + s)/2") for end in ("oo", "-oo")))),
    "LambertW": Expansions(_W),
}
