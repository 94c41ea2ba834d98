"""Identities that hold for every function: once sympy has differentiated, each derivative is a symbol of its own.

At one point a function and its derivatives can take any values, so a polynomial identity between these symbols holds
for all functions. A differential equation then becomes the definition of one of them.
"""

import sympy as sp
from sympy.core.function import AppliedUndef


def jets(expr: sp.Expr) -> sp.Expr:
    """Differentiate, and write f(x, y) as `f` and its derivatives as `f_x`, `f_xy` and so on."""
    done = expr.doit()
    names = {function: sp.Symbol(function.name) for function in done.atoms(AppliedUndef)}
    for derivative in done.atoms(sp.Derivative):
        variables = "".join(sorted(variable.name for variable in derivative.variables))
        names[derivative] = sp.Symbol(f"{derivative.expr.name}_{variables}")
    return done.xreplace(names)
