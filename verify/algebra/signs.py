"""Sets of signs, and their arithmetic."""

from typing import TypeAlias

Signs: TypeAlias = frozenset[int]  # those of -1, 0 and 1 that a real function may take
ANY_SIGN: Signs = frozenset({-1, 0, 1})
ABOVE_ZERO, AT_LEAST_ZERO, NOT_ZERO = frozenset({1}), frozenset({0, 1}), frozenset({-1, 1})
BELOW_ZERO, AT_MOST_ZERO, JUST_ZERO = frozenset({-1}), frozenset({-1, 0}), frozenset({0})


def multiply_signs(first: Signs, second: Signs) -> Signs:
    return frozenset(a * b for a in first for b in second)


def add_signs(first: Signs, second: Signs) -> Signs:
    if any(a * b < 0 for a in first for b in second):
        return ANY_SIGN
    return frozenset(a or b for a in first for b in second)
