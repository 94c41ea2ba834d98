"""What the reader and the writer share: the order of the coefficients, and the power figures."""

from math import pi

import numpy as np

from emproof.numerics.arrays import Indices, Reals
from emproof.numerics.waves import Waves
from emproof.numerics.waves.coefficients import fold_orders

WATTS_PER_FIGURE = 8 * pi


def coefficient_rows(degree: int, order: int) -> tuple[Indices, Indices]:
    """The n and m of each line of coefficients in a block."""
    n = [np.arange(max(1, m), degree + 1).repeat(2 if m else 1) for m in range(order + 1)]
    return np.concatenate(n), np.concatenate([np.resize([-m, m], len(part)) for m, part in enumerate(n)])


def power_figures(waves: Waves) -> Reals:
    """The figure that opens each group, indexed by |m|."""
    return fold_orders(waves.mode_powers.sum(axis=0)) / WATTS_PER_FIGURE
