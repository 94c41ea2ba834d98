"""Signs that sampling may have missed a feature, such as a narrow peak, a slow beat or a far threshold.

With one of them, the values can still agree with a proof, but they cannot overrule it.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from emproof.numerics.statements.estimates import Estimate
from emproof.numerics.statements.problem import Node

_MAX_SCALE = 500
_MAX_SCALE_BESIDE_LOG = 20  # in a limit, where log(x) - 400 changes sign beyond the range of doubles
_NEARLY_EQUAL = (1e-12, 1e-3)  # relative differences: above rounding, and below what the samples resolve
_NOTHING = 1e-100  # the error of an integral whose samples all vanish
_PERIODIC = frozenset("sin cos tan cot sec csc exp floor ceiling Mod".split())


@dataclass
class BlindSpots:
    certain: bool = False
    """Set where a method itself can miss something, whatever the numbers."""
    has_log_in_limit: bool = False
    scale: float = 1.0
    """The largest factor by which a constant under a derivative, an integral, a sum or a limit differs from 1."""
    numbers: set[float] = field(default_factory=lambda: {1.0})
    """The moduli of the literals and symbols among those constants."""

    def note_value(self, node: Node, found: Estimate, enclosing: frozenset[str]) -> None:
        if node.op == "integrate":
            # No node met the integrand. Under a limit it may have shrunk or moved out of their sight on the way.
            is_empty = found.error.max((-2, -1)) < _NOTHING
            self.certain |= bool(is_empty.any() if "limit" in enclosing else is_empty.all())
        if not enclosing:
            return
        if found.value.size > 1:
            self.has_log_in_limit |= node.op in ("log", "log10") and "limit" in enclosing
        elif 0 < (size := abs(found.value.item())) < np.inf:
            self.scale = max(self.scale, size, 1 / size)
            if node.rational is not None or not node.args:
                self.numbers.add(size)

    def note_operand(self, op: str, operand: Estimate, enclosing: frozenset[str]) -> None:
        """A large phase hints at a wave that is shorter than the steps of a derivative."""
        if op in _PERIODIC and "diff" in enclosing:
            phase = operand.value.imag if op == "exp" else operand.value.real
            self.certain |= bool(abs(phase).max() > _MAX_SCALE)

    def __bool__(self) -> bool:
        least, most = _NEARLY_EQUAL
        nearly_equal = any(least < high / low - 1 < most for low, high in pairwise(sorted(self.numbers)))
        limit = _MAX_SCALE_BESIDE_LOG if self.has_log_in_limit else _MAX_SCALE
        return self.certain or nearly_equal or self.scale >= limit
