"""A certified value as Python users get it."""

import pickle
from typing import Any

from flint import acb

from emproof.verify.deadline.messages import encode
from emproof.verify.display import Displayed


class Enclosure(Displayed, acb):
    """python-flint's complex ball, which also converts to `float` and `complex` and prints its certain digits."""

    digits: int = 15

    def __float__(self) -> float:
        if not self.imag.contains(0):
            raise TypeError(f"{self!r} is not real: use complex()")
        return float(self.real)

    def __str__(self) -> str:
        return acb.__str__(self)

    def __format__(self, spec: str) -> str:
        return format(float(self) if self.imag.contains(0) else complex(self), spec) if spec else str(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (encode(acb(self)), self.digits)


def enclosure_of(ball: acb, digits: int) -> Enclosure:
    result = Enclosure(ball)
    result.digits = digits
    return result


def _unpickled(ball: bytes, digits: int) -> Enclosure:
    return enclosure_of(pickle.loads(ball), digits)
