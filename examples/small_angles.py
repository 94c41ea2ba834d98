"""Two ways to compute (1 - cos x)/x², for `emproof accuracy`."""

import math


def versine_ratio(x):
    return (1 - math.cos(x)) / x**2


def versine_ratio_stable(x):
    return 2 * (math.sin(x / 2) / x) ** 2
