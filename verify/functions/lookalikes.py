"""Pairs of functions that are easily written for each other."""

_PAIRS = (
    "sin cos, tan cot, sin sinh, cos cosh, tan tanh, sinh cosh, sin tan, asin acos, asin asinh, acos acosh, "
    "atan atanh, re im, erf erfc, Si Ci, Ci Cin, log log10, floor ceiling, gamma factorial, elliptic_k elliptic_e, "
    "besselj bessely, besselj besseli, besseli besselk, hankel1 hankel2, jn yn, hn1 hn2, jn besselj, yn bessely, "
    "near_field_e near_field_h, radiation_resistance feed_resistance, mie_a mie_b, mie_qext mie_qsca, "
    "sphere_reflection_e sphere_reflection_h, sphere_det_e sphere_det_h, tanh coth, sec csc, fresnels fresnelc, "
    "chebyshevt chebyshevu, airyai airybi, riccati_psi riccati_xi, mie_pi mie_tau, uppergamma lowergamma"
)
_LOOKALIKES = [pair.split() for pair in _PAIRS.split(", ")]


def lookalikes(name: str) -> list[str]:
    return [other for pair in _LOOKALIKES if name in pair for other in pair if other != name]
