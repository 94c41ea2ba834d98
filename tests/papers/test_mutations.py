"""Every check can fail: a formula with a changed sign, factor or exponent loses its proof wherever it is false."""

from dataclasses import replace
from random import Random

import pytest
import sympy as sp

from emproof import papers
from emproof.derivations.vectors import phi, theta
from emproof.derivations.waves import products
from emproof.verify import InputError, Verdict
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.claims import settings
from emproof.verify.errors import Unsettled
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, Expr, contains, substitute, wrap
from emproof.verify.prover.decide import decide
from emproof.verify.prover.hypotheses import sample_points
from emproof.verify.prover.witness import at_point, finite_sides

CLAIMS = [claim for name in papers.NAMES for claim in papers.load(name).claims if claim.statements]
DERIVATIONS = settings.lineage(derive for claim in CLAIMS for derive in claim.derivations)
EDITS = (
    lambda node: Expr("neg", (node,)),
    lambda node: Expr("mul", (wrap(2), node)),
    lambda node: node.with_args((node.args[0], node.args[1] + 1)) if node.op == "pow" else None,
)
MUTANTS_PER_LINK = 4


def edited(expr):
    """`expr` with one node edited, for each node but the variables and ends of derivatives and binders."""
    yield from filter(None, (edit(expr) for edit in EDITS))
    for index, arg in enumerate(expr.args[:1] if expr.op in ("diff", *BINDERS) else expr.args):
        for mutant in edited(arg):
            yield expr.with_args((*expr.args[:index], mutant, *expr.args[index + 1 :]))


def mutants(link):
    """In a seeded order, and last those that are false unless the link cannot fail."""
    found = [replace(link, left=left, left_text="") for left in edited(link.left)]
    if link.relation != "~":
        found += [replace(link, right=right) for right in edited(link.right)]
    Random(str(link)).shuffle(found)
    opposite = {"!=": "=", "<": ">", "<=": ">", ">": "<", ">=": "<"}.get(link.relation)
    last = replace(link, relation=opposite) if opposite else replace(link, left=link.left + 1, left_text="")
    return found[:MUTANTS_PER_LINK], last


def is_false(posed, points):
    """By balls alone, at points that the prover did not choose."""
    for goal in posed.goals():
        for point in points:
            left, right = finite_sides(*(at_point(side, point, goal.domain) for side in (goal.left, goal.right)))
            gap = ball_at(left - right, {}, 128)
            if gap.is_finite() and {"=": not gap.contains(0), "!=": gap.is_zero()}.get(goal.relation, gap.real < 0):
                return True
    return False


def is_proved(posed):
    try:
        return decide(posed).verdict is Verdict.PROVED
    except (InputError, Unsettled):  # the mutant is undefined
        return False


def check_link(posed, link):
    def asking(statement):
        return replace(posed, statements=(statement,))

    assert link.left is not link.right
    inner, last = mutants(link)
    if not posed.is_scalar:  # no ball encloses a matrix
        assert any(not is_proved(asking(mutant)) for mutant in inner), f"no edit matters in {link}"
        return
    has_limit = contains(asking(link).goals()[0].difference, ("limit",))  # which is quicker at simple numbers
    points, false = sample_points(asking(link), 1, simple=has_limit), []
    for mutant in inner:
        try:
            false += [mutant] if is_false(asking(mutant), points) else []
        except (InputError, Unsettled):
            continue
    if link.relation == "!=":  # false at one point, which no simple number marks
        (goal,) = asking(link).goals()
        false.append(Statement("!=", goal.difference, substitute(goal.difference, points[0])))
    for mutant in false or [last]:
        assert not is_proved(asking(mutant)), f"{mutant} is false, but proved"


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.id)
def test_every_false_mutant_of_a_claim_loses_its_proof(claim):
    for assertion in claim.correction or claim.statements:
        posed = settings.question(assertion)
        for link in posed.statements:
            check_link(posed, link)


@pytest.mark.parametrize("derive", DERIVATIONS, ids=lambda derive: derive.__name__)
def test_every_false_mutant_of_a_step_loses_its_proof(derive):
    """The steps hold the integrands, as what an antiderivative or a divergence is equal to."""
    for posed in sum(settings.step_questions(derive), ()):
        check_link(posed, posed.statements[0])


@pytest.mark.parametrize("factor", [sp.cos(theta), 1 + sp.cos(theta) ** 2, sp.exp(sp.I * phi)], ids=str)
@pytest.mark.parametrize("claim_id", ["zhao.eq16", "zhao.eq18"])
def test_orthogonality_is_lost_with_another_integrand(claim_id, factor, monkeypatch):
    """A step that defined its right side from its left one would hold for any integrand."""
    (claim,) = (claim for claim in CLAIMS if claim.id == claim_id)
    flux = products._flux
    monkeypatch.setattr(products, "_flux", lambda *kinds: factor * flux(*kinds))

    def mutated():
        return products.wave_products.__wrapped__()

    def with_mutated(assertion):
        derivations = tuple(
            mutated if each is products.wave_products else each for each in assertion.setting.derivations
        )
        return settings.question(replace(assertion, setting=replace(assertion.setting, derivations=derivations)))

    own = [with_mutated(assertion) for assertion in claim.statements]
    assert not all(
        map(is_proved, own if claim_id == "zhao.eq18" else [*own, *sum(settings.step_questions(mutated), ())])
    )
