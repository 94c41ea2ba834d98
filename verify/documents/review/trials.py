"""Quick looks at a statement, for the search for an explanation. None of them is reported as a verdict."""

from flint import acb

from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.claims import Assertion
from emproof.verify.claims.settings import question, scope_of
from emproof.verify.deadline import Crash, within
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower_tree
from emproof.verify.language.tree import Expr
from emproof.verify.prover.decide import decide
from emproof.verify.verdict import Verdict

TRIAL_SECONDS = 15.0
HOLDING = (Verdict.PROVED, Verdict.SUPPORTED)
SAMPLE_BITS = 40
_SAMPLES = 3


def trial_verdict(assertion: Assertion) -> Verdict | None:
    """None if the statement is undefined."""
    try:
        return within(TRIAL_SECONDS, _verdict, assertion)
    except (InputError, Crash):
        return None
    except Unsettled:
        return Verdict.UNDECIDED


def _verdict(assertion: Assertion) -> Verdict:
    return decide(question(assertion)).verdict


def varying_symbols(assertion: Assertion, side: Expr, names: frozenset[str]) -> list[str]:
    """Those of the names with which the side changes at sample points, so not one that cancels. In doubt, all."""
    try:
        return within(TRIAL_SECONDS, _varying, assertion, side, names) if names else []
    except (InputError, Unsettled):
        return sorted(names)


def _varying(assertion: Assertion, side: Expr, names: frozenset[str]) -> list[str]:
    scope = scope_of(assertion.setting)
    entries = lower_tree(side, scope).entries
    first, *others = generic_points(scope.assumptions.domain, _SAMPLES)

    def values(point: Point) -> list[acb]:
        return [ball_at(entry, point, SAMPLE_BITS) for entry in entries]

    def is_same(point: Point) -> bool:
        return all(a.is_finite() and b.is_finite() and a.overlaps(b) for a, b in zip(start, values(point), strict=True))

    if not names.union(*(entry.symbols for entry in entries)) <= first.keys():
        return sorted(names)
    start = values(first)
    return [name for name in sorted(names) if not all(is_same({**first, name: other[name]}) for other in others)]
