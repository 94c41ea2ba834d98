"""Expressions of the statement language on numpy arrays, so that a figure shows the very formula that is proved."""

from collections.abc import Callable
from functools import cache
from math import prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import sici

from emproof.numerics.arrays import Reals
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.tree import Expr, walk

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "pi": lambda: np.pi,
    "I": lambda: 1j,
    "add": lambda *terms: sum(terms),
    "mul": lambda *factors: prod(factors),
    "neg": np.negative,
    "div": np.divide,
    "pow": np.power,
    "re": np.real,
    "arg": np.angle,
    "Si": lambda x: sici(x)[0],
    "Cin": lambda x: np.euler_gamma + np.log(x) - sici(x)[1],
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "sin", "cos", "tan", "log10", "log")},
}


@cache
def _tree(expression: str) -> Expr:
    return expand(parse_expression(expression))


def sample(expression: str, **symbols: ArrayLike) -> Reals:
    """The real `expression` in double precision, with the arrays given for its symbols broadcast together."""
    values: dict[Expr, Any] = {}
    for node in walk(_tree(expression)):
        if node.rational is not None:
            values[node] = float(node.rational)
        elif node.op == "symbol":
            values[node] = np.asarray(symbols[node.name], dtype=float)
        else:
            values[node] = _OPERATIONS[node.op](*(values[arg] for arg in node.args))
    return np.asarray(values[_tree(expression)], dtype=float)
