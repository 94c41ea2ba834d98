"""Finds proved statements near a refuted one. Balls screen the guesses, and the prover confirms each."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice

from flint import acb

from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.balls.decimals import parse_printed
from emproof.verify.calculus.enclosures import ball_at
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import BINDERS, Expr, contains, infinite_sign, walk
from emproof.verify.prover import witness
from emproof.verify.prover.approximations import is_approximate
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question
from emproof.verify.prover.repairs.digits import right_digits
from emproof.verify.prover.repairs.domains import narrower_domains
from emproof.verify.prover.repairs.edits import KINDS, single_edits
from emproof.verify.prover.repairs.guesses import in_time, text_of, with_side
from emproof.verify.prover.repairs.lowered import first_repair
from emproof.verify.verdict import Decision, Repair, Verdict

_MAX_REPAIRS, _MAX_FAILED_PROOFS = 3, 3
_BITS = 128


def repaired(question: Question, decision: Decision) -> Decision:
    """A refuted `decision` with its repairs, or else with a narrower domain in its detail, if there is one."""
    statement, *more = question.statements
    if more or decision.verdict is not Verdict.REFUTED or is_approximate(question):
        return decision
    if not question.is_scalar:
        repair = first_repair(question, decision)
        return replace(decision, suggestion=repair.statement, repairs=(repair,)) if repair else decision
    point = witness.read_point(decision.witness or {})
    if repairs := tuple(islice(_repairs(question, point), _MAX_REPAIRS)):
        return replace(decision, suggestion=repairs[0].statement, repairs=repairs)
    if statement.relation != "=":
        return decision
    for narrower in islice(narrower_domains(question, point), _MAX_FAILED_PROOFS):
        if (proof := _proof(replace(question, domain={**question.domain, **narrower}))) is not None:
            where = " and ".join(f"{name}: {span}" for name, span in narrower.items())
            where += f", except at {'; '.join(proof.poles)}" if proof.poles else ""
            return replace(decision, detail=f"{decision.detail} It is proved for {where}.".lstrip())
    return decision


def _repairs(question: Question, point: Point) -> Iterator[Repair]:
    """The proved guesses: one of each kind for each side, since more would only be other spellings."""
    found, failures = set(), 0
    for kind, guess in _guesses(question, point):
        edited = replace(question, statements=(guess,))
        if kind in found or not _has_meaning_at(edited, question, point):
            continue
        if (proof := _proof(edited)) is not None:
            found.add(kind)
            yield Repair(text_of(guess, {*question.domain, *question.definitions}), proof.poles)
        elif found or (failures := failures + 1) == _MAX_FAILED_PROOFS:
            return


def _has_meaning_at(edited: Question, original: Question, point: Point) -> bool:
    """An edit must not escape the witness by making it a pole, or by emptying a range."""
    with suppress(InputError, Unsettled):
        ranges = {node.args[2:] for node in walk(original.goals()[0].difference) if node.op in BINDERS}
        for goal in edited.goals():
            samples = witness.Samples()
            if witness.fails_at(goal, point, witness.THOROUGH_BITS[:2], samples) or not samples.defined:
                return False
            changed = (node for node in walk(goal.difference) if node.op in BINDERS and node.args[2:] not in ranges)
            if not all(_is_shown_not_empty(node, point) for node in changed if node.op != "limit"):
                return False
        return True
    return False


def _is_shown_not_empty(binder: Expr, point: Point) -> bool:
    low, high = binder.args[2:]
    if infinite_sign(low) or infinite_sign(high):
        return infinite_sign(low) != infinite_sign(high)
    if not (high - low).symbols <= point.keys():
        return False
    length = ball_at(high - low, point, _BITS)
    return bool(length.real > -1 if binder.op in ("summation", "product") else abs(length) > 0)


def _proof(question: Question) -> Decision | None:
    with suppress(InputError, Unsettled):
        return decide(question) or None
    return None


def _guesses(question: Question, point: Point) -> Iterator[tuple[str, Statement]]:
    """Statements to try, each with the kind of its edit, the smallest edit first."""
    (statement,) = question.statements
    if statement.relation == "=":
        yield from _edited(question, point)
    elif statement.relation in ("<", ">"):
        yield "relation", replace(statement, relation=f"{statement.relation}=")
    elif statement.relation == "~":
        sides = [(statement.left, statement.left_text), (statement.right, statement.right_text)]
        (value, text), (_, number) = sides if parse_printed(statement.right_text) else reversed(sides)
        goal, printed = question.goals()[0], parse_printed(number)
        if printed and (digits := right_digits(witness.at_point(goal.shown[0][1], point, goal.domain), printed)):
            yield "number", Statement("~", value, parse_expression(digits), text, digits)


def _edited(question: Question, point: Point) -> Iterator[tuple[str, Statement]]:
    """The single edits that hold at the witness and at two other points."""
    (statement,), (goal,) = question.statements, question.goals()
    others = 2 if goal.symbols and not question.hypotheses else 0
    points = [*generic_points(goal.used_domain, others), point]
    real = [name for name, span in question.domain.items() if span.real]

    @cache
    def value(side: Expr, index: int) -> acb:
        with suppress(InputError, Unsettled):
            expanded = expand(side, question.definitions, real=real)
            if contains(expanded, BINDERS):
                return ball_at(witness.at_point(expanded, points[index], goal.domain), {}, _BITS)
            return ball_at(expanded, points[index], _BITS)
        return acb("nan")

    def agrees(edited: Statement) -> bool:
        pairs = ((value(edited.left, index), value(edited.right, index)) for index in range(len(points)))
        return (
            value(edited.left, 0).is_finite()
            and value(edited.right, 0).is_finite()
            and all(left.overlaps(right) or not (left - right).is_finite() for left, right in pairs)
        )

    names = (statement.left.symbols | statement.right.symbols).intersection(goal.symbols)
    edits = [(side, edit) for side in ("right", "left") for edit in single_edits(getattr(statement, side), names)]
    bodies = _integrands_and_terms(
        statement.left, statement.right
    )  # another integrand may take seconds to enclose, or diverge
    edits = [(side, edit) for side, edit in edits if _integrands_and_terms(edit.expr) <= bodies]
    edits.sort(key=lambda pair: (contains(pair[1].expr, BINDERS), pair[1].size, KINDS.index(pair[1].kind)))
    agrees(statement)  # so that enclosing an integral does not use up the time for the guesses
    guesses = [(f"{side} {edit.kind}", with_side(statement, side, edit.expr)) for side, edit in edits]
    return ((kind, new) for kind, new in in_time(guesses) if new.left is not new.right and agrees(new))


def _integrands_and_terms(*exprs: Expr) -> set[Expr]:
    return {node.args[0] for node in walk(*exprs) if node.op in ("integrate", "summation")}
