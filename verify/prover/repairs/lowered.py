"""Repairs of a statement about vectors, matrices, cases or units: edits of what the user wrote, each decided anew."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, walk
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question
from emproof.verify.prover.repairs.edits import KINDS, Edit, single_edits
from emproof.verify.prover.repairs.guesses import in_time, text_of, with_side
from emproof.verify.verdict import Decision, Repair


def first_repair(question: Question, decision: Decision) -> Repair | None:
    """The first edit that is proved, unless it may have escaped the witness by a new pole."""
    (statement,) = question.statements
    taken = {*question.domain, *question.definitions, *question.declared.sorts}
    for guess in in_time(_guesses(statement)) if statement.relation == "=" else ():
        with suppress(InputError, Unsettled):
            proof = decide(replace(question, statements=(guess,)), decision.witness)
            if proof and guess.left is not guess.right and (not proof.poles or _keeps_divisors(statement, guess)):
                return Repair(text_of(guess, taken), proof.poles)
    return None


def _keeps_divisors(statement: Statement, guess: Statement) -> bool:
    def divisors(link: Statement) -> set[Expr]:
        nodes = list(walk(link.left, link.right))
        bases = {node.args[0] for node in nodes if node.op == "pow" and node.args[1].op == "neg"}
        return bases | {node.args[1] for node in nodes if node.op == "div"}

    return divisors(guess) <= divisors(statement)


def _guesses(statement: Statement) -> Iterator[Statement]:
    sides = {"right": statement.right, "left": statement.left}
    edits = [(side, Edit("sign", tree)) for side, expr in sides.items() for tree in _reordered(expr)]
    edits += [(side, edit) for side, expr in sides.items() for edit in single_edits(expr)]
    for side, edit in sorted(edits, key=lambda pair: (pair[0] == "left", KINDS.index(pair[1].kind), pair[1].size)):
        yield with_side(statement, side, edit.expr)


def _reordered(node: Expr) -> Iterator[Expr]:
    """With the two operands of one cross product, or of one product of inverses or matrices, exchanged."""
    is_ordered = node.op == "cross" or (node.op == "mul" and all(map(_may_be_matrix, node.args)))
    if is_ordered and len(node.args) == 2:
        yield node.with_args(node.args[::-1])
    for index, arg in enumerate(node.args):
        yield from (node.with_operand(index, new) for new in _reordered(arg))


def _may_be_matrix(node: Expr) -> bool:
    return node.op in ("matrix", "transpose", "adjoint") or (node.op == "pow" and node.args[1].integer == -1)
