"""The names of the statement language, and the other spellings that people use for them."""

CONSTANTS = frozenset({"pi", "I", "E", "oo", "EulerGamma"})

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

CALCULUS_FORMS = {
    "diff": "diff(f, x) or diff(f, x, n)",
    "integrate": "integrate(f, (x, a, b))",
    "summation": "summation(f, (k, a, b))",
    "limit": "limit(f, x, a), with '+' or '-' after a for one side",
}
FUNCTIONS = frozenset({*OPERAND_COUNTS, *CALCULUS_FORMS})

# No derivative exists in a complex variable.
NOT_ANALYTIC = frozenset({"abs", "re", "im", "arg", "conjugate", "sign", "floor", "atan2"})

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
    "Derivative": "diff",
    "Integral": "integrate",
    "Sum": "summation",
    "sum": "summation",
    "Limit": "limit",
}
NAME_ALIASES = {"Pi": "pi", "inf": "oo", "∞": "oo", "lamda": "lambda"}

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon "
    "phi chi psi omega"
)
_LOWER_GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _GREEK_NAMES.split(), strict=True))
GREEK = {
    **_LOWER_GREEK,
    **{letter.upper(): name.capitalize() for letter, name in _LOWER_GREEK.items() if name != "pi"},
    "ϑ": "theta",
    "ϕ": "phi",
    "ϵ": "epsilon",
    "µ": "mu",
    "ϱ": "rho",
}

RELATIONS = {
    **{spelling: spelling for spelling in ("=", "<", "<=", ">", ">=", "!=", "~")},
    "==": "=",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "!=",
    "≈": "~",
}
