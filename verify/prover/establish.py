"""The list of methods, and the way for one of them to prove a lemma of its own."""

from collections.abc import Iterator
from importlib import import_module
from types import ModuleType

from emproof.verify.algebra.points import Point
from emproof.verify.errors import Unsettled
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Goal, Proof
from emproof.verify.prover.witness.candidates import plain_points

# Modules of `methods/`, the cheap ones first. They load on demand, since some call `establish` in turn.
METHODS = (
    "exact.enclosure",
    "exact.identity",
    "exact.signs",
    "calculus.sum_induction",
    "calculus.exceptions",
    "calculus.differentiation",
    "exact.branches",
    "exact.powers",
    "exact.floors",
    "exact.recurrence",
    "exact.constancy",
    "exact.square_root",
    "inequalities.periodicity",
    "inequalities.enumeration",
    "inequalities.foci",
    "inequalities.substitution",
    "inequalities.bisection",
    "inequalities.squaring",
    "inequalities.logarithm",
    "inequalities.moduli",
    "inequalities.monotony",
    "inequalities.induction",
    "inequalities.denominator",
    "exact.cases",
)


def methods() -> Iterator[ModuleType]:
    return (import_module(f"emproof.verify.prover.methods.{name}") for name in METHODS)


def run_methods(goal: Goal, survey: witness.Survey) -> Proof | Point | None:
    """A proof, or a confirmed witness among the points that a method suspects."""
    for method in methods():
        try:
            outcome: Proof | list[Point] | None = method.attempt(goal)
        except Unsettled:
            continue
        if isinstance(outcome, Proof):
            return Proof(outcome.method, outcome.lemmas | goal.algebra.lemmas)
        suspects = (point for point in outcome or () if witness.lies_in_domain(goal, point))
        if (point := witness.find(goal, suspects, witness.THOROUGH_BITS, survey)) is not None:
            return point
    return None


def establish(goal: Goal) -> Proof | None:
    """A proof that `goal` holds wherever its sides are defined; for an inequality, that their real parts obey it."""
    survey = witness.Survey()
    if witness.find(goal, plain_points(goal), witness.QUICK_BITS, survey) is not None:
        return None
    outcome = run_methods(goal, survey)
    return outcome if isinstance(outcome, Proof) else None
