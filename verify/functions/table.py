"""All functions by name."""

from emproof.verify.language.vocabulary import CALCULUS_FORMS, Vocabulary

_BY_OPERAND_COUNT = {
    (1,): "sin cos tan cot sec csc asin acos atan sinh cosh tanh coth asinh acosh atanh sinc exp sqrt log10 "
    "abs re im arg conjugate sign floor ceiling factorial gamma erf erfc Si Ci Cin Ei elliptic_k elliptic_e "
    "dipole_gain",
    (1, 2): "log LambertW",
    (2,): "atan2 binomial besselj bessely besseli besselk hankel1 hankel2 jn yn hn1 hn2 legendre riccati_psi "
    "radiation_resistance feed_resistance mie_qext mie_qsca mie_qback mie_g",
    (3,): "assoc_legendre near_field_e near_field_h mie_a mie_b "
    "sphere_reflection_e sphere_reflection_h sphere_det_e sphere_det_h",
}
OPERAND_COUNTS = {name: counts for counts, names in _BY_OPERAND_COUNT.items() for name in names.split()}

FUNCTION_ALIASES = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
    **{f"ar{name}": f"a{name}" for name in ("sinh", "cosh", "tanh")},
    "ln": "log",
    "Abs": "abs",
    "Re": "re",
    "Im": "im",
    "conj": "conjugate",
    "sgn": "sign",
    "ceil": "ceiling",
    "Gamma": "gamma",
    "lambertw": "LambertW",
}
_RESERVED = frozenset({*OPERAND_COUNTS, *CALCULUS_FORMS})
VOCABULARY = Vocabulary(OPERAND_COUNTS, FUNCTION_ALIASES, _RESERVED, _RESERVED - {"gamma"} | {"ln"}, frozenset())
