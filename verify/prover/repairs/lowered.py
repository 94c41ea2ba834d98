"""Repairs of a statement about vectors, matrices, cases or units: edits of what the user wrote, each decided anew."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from time import process_time

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, walk
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question
from emproof.verify.prover.repairs.edits import KINDS, Edit, single_edits
from emproof.verify.verdict import Decision, Repair

_SECONDS = 0.4  # of processor time


def first_repair(question: Question, decision: Decision) -> Repair | None:
    """It has no exception that an edit could have brought to escape the witness."""
    (statement,), end = question.statements, process_time() + _SECONDS
    taken = {*question.domain, *question.definitions, *question.declared.sorts}
    for guess in _guesses(statement) if statement.relation == "=" else ():
        if process_time() > end:
            break
        with suppress(InputError, Unsettled):
            proof = decide(replace(question, statements=(guess,)), decision.witness)
            if proof and guess.left is not guess.right and (not proof.poles or _keeps_divisors(statement, guess)):
                texts = ((guess.left_text, guess.left), (guess.right_text, guess.right))
                return Repair(" = ".join(text or to_text(side, taken) for text, side in texts), proof.poles)
    return None


def _keeps_divisors(statement: Statement, guess: Statement) -> bool:
    def divisors(link: Statement) -> set[Expr]:
        nodes = walk(link.left, link.right)
        return {
            node.args[node.op == "div"]
            for node in nodes
            if node.op == "div" or (node.op == "pow" and node.args[1].op == "neg")
        }

    return divisors(guess) <= divisors(statement)


def _guesses(statement: Statement) -> Iterator[Statement]:
    edits = [
        (side, Edit("sign", tree, 0)) for side in ("right", "left") for tree in _reordered(getattr(statement, side))
    ]
    edits += [(side, edit) for side in ("right", "left") for edit in single_edits(getattr(statement, side))]
    for side, edit in sorted(edits, key=lambda pair: (pair[0] == "left", KINDS.index(pair[1].kind), pair[1].size)):
        yield (
            replace(statement, right=edit.expr, right_text="")
            if side == "right"
            else replace(statement, left=edit.expr, left_text="")
        )


def _reordered(node: Expr) -> Iterator[Expr]:
    """With the two operands of one cross product, or of one product of inverses or matrices, exchanged."""
    if len(node.args) == 2 and (
        node.op == "cross" or (node.op == "mul" and all(_may_be_matrix(arg) for arg in node.args))
    ):
        yield node.with_args(node.args[::-1])
    for index, arg in enumerate(node.args):
        yield from (node.with_operand(index, new) for new in _reordered(arg))


def _may_be_matrix(node: Expr) -> bool:
    return node.op in ("matrix", "transpose", "adjoint") or (node.op == "pow" and node.args[1].integer == -1)
