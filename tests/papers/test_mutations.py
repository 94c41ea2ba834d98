"""Every check can fail: a formula with a changed sign, factor or exponent loses its proof wherever it is false."""

import signal
import sys
from contextlib import contextmanager
from dataclasses import replace
from random import Random
from traceback import walk_stack

import pytest

from emproof import papers
from emproof.verify import InputError, Verdict
from emproof.verify.claims import Derivation, settings
from emproof.verify.claims.records import name_of
from emproof.verify.cross_check import cross_checked
from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import BINDERS, Expr, wrap
from emproof.verify.prover.decide import decide

CLAIMS = [claim for name in papers.NAMES for claim in papers.load(name).claims]
DERIVATIONS = [
    each
    for each in settings.with_dependencies(d for claim in CLAIMS for d in claim.derivations)
    if settings.derivation_of(each).steps
]
EDITS = (
    lambda node: Expr("neg", (node,)),
    lambda node: Expr("mul", (wrap(2), node)),
    lambda node: node.with_args((node.args[0], node.args[1] + 1)) if node.op == "pow" else None,
)
OPPOSITE = {"!=": "=", "<": ">", "<=": ">", ">": "<", ">=": "<"}
TRIES = 2
SECONDS = 0.3  # of processor time for a mutant; most are refuted in a tenth of that

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="this platform has no processor timer")


class TooSlow(BaseException):
    """No handler of the prover catches it."""


def causes(error):
    while error := error.__cause__:
        yield error


@contextmanager
def limited(seconds):
    def interrupt(_, frame):
        if not any("importlib" in each.f_code.co_filename for each, _ in walk_stack(frame)):
            raise TooSlow

    # The timer may ring inside a finaliser, which swallows the exception, and rings again. That is no failure.
    hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
    signal.signal(signal.SIGVTALRM, interrupt)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.1)
    try:
        yield
    except SystemError as error:  # how flint passes on an exception from inside an integrand
        if not any(isinstance(cause, TooSlow) for cause in causes(error)):
            raise
        raise TooSlow from None
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        sys.unraisablehook = hook


def name(derive):
    return getattr(derive, "id", None) or derive.__name__


def edited(expr):
    """`expr` with one node edited, for each node but coordinates, orders, and the variables and ends of binders."""
    if expr.op not in ("relation", "true", "and", "or", "order", "list") and expr.rational != 0:
        yield from filter(None, (edit(expr) for edit in EDITS))
    fixed_from = (
        0 if expr.op in ("hat", "eye", "order", "rounded") else 1 if expr.op in ("diff", "entry", *BINDERS) else None
    )
    for index, arg in enumerate(expr.args[:fixed_from]):
        for mutant in edited(arg):
            yield expr.with_args((*expr.args[:index], mutant, *expr.args[index + 1 :]))


def mutants(link):
    """A few in a seeded order, and last one that is false unless the link cannot fail."""
    found = [replace(link, left=left, left_text="") for left in edited(link.left)]
    if link.relation != "~" or link.clause:
        found += [replace(link, right=right, right_text="") for right in edited(link.right)]
    Random(str(link)).shuffle(found)
    if link.relation in OPPOSITE:  # an edit leaves a bound true as often as not, and is then slow to prove
        return [replace(link, relation=OPPOSITE[link.relation])]
    return [*found[:TRIES], replace(link, left=2 * link.left + 1, left_text="")]


def is_proved(posed, *, if_slow=False):
    """A mutant that is still proved must be true in double precision, which knows nothing of the prover."""
    try:
        with limited(SECONDS):
            decision = decide(posed)
    except (InputError, Unsettled):  # the mutant has no meaning
        return False
    except TooSlow:
        return if_slow
    if decision.verdict is Verdict.PROVED:
        assert cross_checked(posed, decision), f"{posed.statements[0]} is false, but proved"
    return decision.verdict is Verdict.PROVED


def require_that_it_can_fail(posed):
    for link in posed.statements:
        assert link.left is not link.right
        *edits, last = (replace(posed, statements=(each,)) for each in mutants(link))
        assert not (all(is_proved(each, if_slow=True) for each in edits) and is_proved(last)), f"{link} cannot fail"


def checks(derive):
    """For each step, what is proved of it."""
    if not isinstance(derive, Derivation):
        return settings.step_questions(derive)
    in_settings = (
        step.setting.given(*(() if step.kind == "solve" else step.where)).says(*step.statements)
        for step in derive.steps
    )
    return [list(map(settings.question, assertions)) for assertions in in_settings]


@pytest.mark.parametrize("claim", [claim for claim in CLAIMS if claim.statements], ids=lambda claim: claim.id)
def test_each_printed_formula_can_fail(claim):
    for assertion in claim.correction or claim.statements:
        require_that_it_can_fail(settings.question(assertion))


@pytest.mark.parametrize("derive", DERIVATIONS, ids=name)
def test_each_step_can_fail_and_each_result_is_pinned_down_by_its_own(derive):
    for step, questions in zip(settings.derivation_of(derive).steps, checks(derive), strict=True):
        if step.kind != "result":
            for posed in questions:
                require_that_it_can_fail(posed)
            continue
        for result in map(name_of, step.names if isinstance(derive, Derivation) else step.formulas):
            known = questions[0].definitions[result]
            wrong = {result: replace(known, body=3 * known.body)}
            assert known.body.rational == 0 or not all(
                is_proved(replace(posed, definitions={**posed.definitions, **wrong})) for posed in questions
            ), f"no check of its step pins {result} down"
