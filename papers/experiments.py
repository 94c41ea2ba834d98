"""The verdict of a numerical experiment."""

from emproof.verify.verdict import Decision, Verdict

METHOD = "numerical experiment"


def evidence(agrees: bool, finding: str) -> Decision:
    """Doubles can support a claim, and neither prove nor refute it. Keep rounding noise out of `finding`."""
    if agrees:
        return Decision(Verdict.SUPPORTED, METHOD, f"In double precision, {finding}.")
    return Decision(Verdict.UNDECIDED, METHOD, f"The experiment does not show that {finding}.")
