"""Every kind of node that is not a function call. Any other `Expr.op` is the name of a function of the vocabulary.

Each table gives a kind's operands, and after a semicolon its `value`, if it has one.
"""

ARITHMETIC = {
    "number": "; a Fraction",
    "symbol": "; its name",
    "add": "any number of terms",
    "mul": "any number of factors, in their written order; 'derivative' in the term 0*f*x that marks diff(f, x)",
    "neg": "operand",
    "div": "top, bottom",
    "pow": "base, exponent",
    "call": "the arguments of a user's definition; its name",
    "diff": "function, variable, order",
    "list": "items. Outside a function that takes lists, the Cartesian components of a vector, or a column",
}
CONSTANTS = frozenset({"pi", "I", "E", "oo", "EulerGamma"})

# The variable is bound in the body, and not in the other operands.
BINDING = {
    "integrate": "body, variable, low, high",
    "summation": "body, variable, low, high",
    "product": "body, variable, low, high",
    "derivative": "expanded from a 'diff' of symbolic order: body, variable, point, order",
    "limit": "body, variable, point; the side: '+', '-' or None for both",
    "root": "body, variable, low, high",
    "maximum": "body, variable, low, high",
    "minimum": "body, variable, low, high",
}

APPROXIMATE = {
    "order": "h of O(h)",
    "rounded": "the printed number; its text, since trailing zeros count",
}

# The kinds below are lowered to those above, so no engine meets them.

NABLA = dict.fromkeys(("grad", "divergence", "curl", "laplacian"), "field")
VECTORS = {
    "hat": "the symbol of a coordinate, or a vector",
    "dot": "vector, vector",
    "cross": "vector, vector",
    "norm": "vector",
    **NABLA,
}
MATRICES = {
    "matrix": "rows, each a list",
    "entry": "matrix, row, column; or vector, index. Both count from 1",
    "eye": "size",
    **dict.fromkeys(("det", "trace", "transpose", "adjoint"), "matrix"),
}
CONDITIONS = {
    "relation": "left, right; one of = != < <= > >=",
    "and": "conditions",
    "or": "conditions",
    "true": "",
}
CASES = {
    "Piecewise": "value, condition, value, condition, ...",
    "KroneckerDelta": "m, n",
    "Min": "two or more reals",
    "Max": "two or more reals",
    "Mod": "dividend, divisor",
}
PHYSICAL_CONSTANTS = frozenset({"speed_of_light", "vacuum_permeability", "vacuum_permittivity", "vacuum_impedance"})
UNITS = {"quantity": "a constant; the text of its unit", **dict.fromkeys(PHYSICAL_CONSTANTS, "")}
UNDEFINED = {
    "apply": "the arguments of an undefined function, or those of a field beside its position; its name",
    "partial": "lowered from 'apply': all the arguments, then the order of the derivative in each; its name",
}

# Each of these is made and read by one package alone.
PRIVATE = {
    "determinant": "in the search for roots and its checker: the entries, row by row",
    "route": "in the cross-check: the arguments of another way to a result; its name",
}

NAMED = ("symbol", "call", "apply")  # their value is a name of the user's
IN_A_MAGNITUDE = frozenset({"number", "add", "mul", "neg", "div", "pow", "sqrt", "pi", "I", "rounded"})  # before a unit
LOWERED = frozenset({*VECTORS, *MATRICES, *CONDITIONS, *CASES, *UNITS, *UNDEFINED})
KINDS = frozenset({*ARITHMETIC, *CONSTANTS, *BINDING, *APPROXIMATE, *LOWERED, *PRIVATE})

# The kinds whose spelling in the language differs from their name. The name "div" belongs to the quotient.
SPELLED = {"divergence": "div", "order": "O", "true": "True"}
