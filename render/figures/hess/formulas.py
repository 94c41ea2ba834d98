"""Expressions of the statement language on numpy arrays, so that a figure shows the very formula that is proved."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from emproof.numerics.arrays import Reals
from emproof.numerics.statements.plain import plain_values
from emproof.verify.expressions import lower
from emproof.verify.language.tree import Expr


@cache
def _tree(expression: str) -> Expr:
    return lower(expression).scalar


def sample(expression: str, **symbols: ArrayLike) -> Reals:
    """The real `expression` in double precision, with the arrays given for its symbols broadcast together."""
    return np.asarray(plain_values(_tree(expression), symbols).real, dtype=float)
