"""A limit on work. Work is counted, not timed, so that a verdict is the same on every machine."""

from __future__ import annotations

from dataclasses import dataclass

from emproof.verify.errors import Unsettled


class Spent(Unsettled):
    """The budget is used up."""


@dataclass
class Budget:
    """The work that is left, in a unit that its maker chooses."""

    left: int
    whole: Budget | None = None  # the budget that this one is a part of

    def spend(self, amount: int) -> None:
        self.left -= amount
        if self.whole:
            self.whole.spend(amount)
        if self.left < 0:
            raise Spent("the budget of work is used up")

    def part(self, amount: int) -> Budget:
        return Budget(amount, self)
