"""What the numerical experiments of all papers share."""

from collections.abc import Sequence
from itertools import pairwise

from emproof.verify.verdict import Decision, Verdict

_METHOD = "numerical experiment"


def evidence(agrees: bool, finding: str) -> Decision:
    """Doubles can support a claim, and neither prove nor refute it. Keep rounding noise out of `finding`."""
    if agrees:
        return Decision(Verdict.SUPPORTED, _METHOD, f"In double precision, {finding}.")
    return Decision(Verdict.UNDECIDED, _METHOD, f"The experiment does not show that {finding}.")


def rises(values: Sequence[float]) -> bool:
    return all(first < second for first, second in pairwise(values))
