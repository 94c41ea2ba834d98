"""Every check can fail: a changed sign, factor or exponent in a proved formula loses the proof."""

from dataclasses import replace
from random import Random

import pytest

from emproof import papers
from emproof.verify import InputError, Verdict
from emproof.verify.claims.settings import question
from emproof.verify.language.tree import BINDERS, Expr, infinite_sign, wrap
from emproof.verify.prover.decide import decide

CLAIMS = [claim for name in papers.NAMES for claim in papers.load(name).claims if claim.statements]
EDITS = {
    "sign": lambda node: Expr("neg", (node,)),
    "factor": lambda node: Expr("mul", (wrap(2), node)),
    "exponent": lambda node: node.with_args((node.args[0], node.args[1] + 1)) if node.op == "pow" else None,
}
MAX_PLACES = 4


def mutants(expr, edit):
    """`expr` with one node edited, for each node but the variables of derivatives and binders."""
    if edited := edit(expr):
        yield edited
    for index, arg in enumerate(expr.args[:1] if expr.op in ("diff", *BINDERS) else expr.args):
        for mutant in mutants(arg, edit):
            yield expr.with_args((*expr.args[:index], mutant, *expr.args[index + 1 :]))


def loses_the_proof(posed, statement):
    try:
        return decide(replace(posed, statements=(statement,))).verdict is not Verdict.PROVED
    except InputError:  # the mutant is undefined
        return True


def candidates(link, last, seed):
    """For each kind of change that applies, mutants of which at least one must fall."""
    if link.relation == "~":
        return {"factor": [replace(link, left=EDITS["factor"](link.left))]}
    if link.relation != "=":
        return {"sign": [replace(link, left=link.right, right=link.left)]} if link.relation != "!=" else {}
    if last.rational == 0 or infinite_sign(last):  # the end of the chain; no sign or factor changes it
        return {"value": [replace(link, right=wrap(1))]}
    kinds = {}
    for kind, edit in EDITS.items():
        whole, *inner = [*mutants(link.right, edit)] or [None]
        Random(seed).shuffle(inner)
        if whole:  # an edit deep inside may be harmless, as a sign under a modulus is
            kinds[kind] = [replace(link, right=right) for right in (*inner[:MAX_PLACES], whole)]
    return kinds


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_a_mutant_of_each_formula_is_not_proved(claim):
    for assertion in claim.correction or claim.statements:
        posed = question(assertion)
        for link in posed.statements:
            assert link.left is not link.right
            for kind, options in candidates(link, posed.statements[-1].right, assertion.text).items():
                assert any(loses_the_proof(posed, mutant) for mutant in options), f"no {kind} matters in {link}"
