"""The methods of proof, one to a module, in the order in which they are tried.

Each has `NAME` and `attempt(goal, prover) -> Result`, and hands its subgoals to `prover`. A `Proof` says that the goal
holds at every point of its domain where both sides are defined. Points are suspects, which the witness search examines.
"""

from emproof.verify.prover.methods import holonomic
from emproof.verify.prover.methods.calculus import differentiation, extrema, special_values, sum_induction
from emproof.verify.prover.methods.exact import (
    branches,
    cases,
    constancy,
    deduction,
    enclosure,
    floors,
    identity,
    powers,
    principal_values,
    signs,
    square_root,
)
from emproof.verify.prover.methods.inequalities import (
    bisection,
    denominator,
    enumeration,
    foci,
    induction,
    logarithm,
    moduli,
    modulus_bounds,
    monotony,
    periodicity,
    squaring,
    substitution,
)
from emproof.verify.prover.subgoals import MAX_REDUCTIONS, Method

_WORK = 60_000
_ANY_DEPTH = MAX_REDUCTIONS + 1  # for methods without subgoals

METHODS = (
    Method(enclosure, reductions=_ANY_DEPTH),
    Method(identity, reductions=_ANY_DEPTH),
    Method(signs, reductions=_ANY_DEPTH),
    Method(deduction),
    Method(extrema),
    Method(sum_induction),
    Method(special_values),
    Method(differentiation),
    Method(branches),
    Method(powers),
    Method(floors),
    Method(constancy, max_nesting=2),
    Method(square_root),
    Method(principal_values, max_nesting=2),
    Method(modulus_bounds, _WORK, max_nesting=1),
    Method(periodicity, _WORK, MAX_REDUCTIONS),
    Method(enumeration, 100_000, MAX_REDUCTIONS),
    Method(foci, _WORK),
    Method(substitution, _WORK, MAX_REDUCTIONS),
    Method(bisection, 140_000, _ANY_DEPTH),
    Method(squaring, _WORK, MAX_REDUCTIONS),
    Method(logarithm, _WORK, MAX_REDUCTIONS),
    Method(moduli, _WORK, MAX_REDUCTIONS),
    Method(monotony, _WORK, MAX_REDUCTIONS),
    Method(induction, _WORK, MAX_REDUCTIONS),
    Method(denominator, _WORK),
    Method(cases, max_nesting=6),
    Method(holonomic, max_nesting=3),
)
