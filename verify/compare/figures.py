"""Agreement to a number of significant figures."""

from flint import acb, arb

from emproof.verify.calculus.enclosures import Calculus
from emproof.verify.language.tree import Expr, call


def agrees_to_figures(value: acb, reference: acb, figures: int, exact: Expr | None = None) -> bool | None:
    """Whether the real and the imaginary part agree; None if the balls are too wide to say, as at a tie.

    Only zero agrees with zero. Where the balls cannot show a part of the reference to be zero, its `exact` form may.
    """
    answers = set()
    for name, given, true in (("re", value.real, reference.real), ("im", value.imag, reference.imag)):
        if exact is not None and true.contains(0) and Calculus({}).is_zero(call(name, exact)):
            true = arb(0)
        answers.add(_agrees(given, true, figures))
    if False in answers:
        return False
    return None if None in answers else True


def _agrees(value: arb, reference: arb, figures: int) -> bool | None:
    error = abs(value - reference)
    if error.is_zero():
        return True
    if reference.contains(0):  # half a unit of any figure is less than the number itself
        return False if error > abs(reference).upper() else None
    # The reference's decade counts, not the cell's: 9.96 is not 10.0 to three figures.
    decade = abs(reference).log() / arb(10).log()
    least, most = (arb(10) ** (end.floor() + 1 - figures) / 2 for end in (decade.lower(), decade.upper()))
    return True if error < least else False if error > most else None
