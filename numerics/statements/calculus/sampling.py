"""What the methods share: a body's values at many points, and how many points to take."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from emproof.numerics.functions.record import Array
from emproof.numerics.statements.estimates import Estimate

Body = Callable[[Estimate], Estimate]

OUTERMOST = 2  # the rank where no derivative, integral, sum or limit encloses a node
GOOD_ERROR = 1e-9  # a relative error that needs no second method


class Effort(IntEnum):
    """The higher ones serve only to confirm that a proved statement fails."""

    NORMAL = 0
    FINE = 1
    """Other points, and more of them."""
    DENSE = 2
    """So many that an integral or a sum meets a narrow peak."""


def on_new_axis(values: Array, rank: int) -> Array:
    """`values` along a first axis, before `rank` axes of length 1."""
    return values.reshape(-1, *[1] * rank)


def sampled(body: Body, points: Estimate, rank: int) -> Estimate:
    """The body's values with all their axes, also where it does not depend on its variable."""
    found = body(points)
    shape = np.broadcast_shapes((len(points.value), *[1] * rank), found.value.shape, found.error.shape)
    return found.arranged(lambda array: np.broadcast_to(array, shape))


def is_accurate(estimate: Estimate) -> bool:
    return bool((estimate.error <= GOOD_ERROR * abs(estimate.value).max()).all())
