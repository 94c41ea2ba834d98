"""`A = rounded(503)*B`: one constant that rounds to the printed digits makes it an identity."""

from dataclasses import replace

from emproof.verify.algebra.points import Point
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.resolve import resolve
from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tree import Expr, fresh_symbol, rewrite, substitute, symbol, walk
from emproof.verify.prover.exact import decide_exact
from emproof.verify.prover.explanations import value_text
from emproof.verify.prover.goal import Goal
from emproof.verify.prover.hypotheses.feasibility import sample_points
from emproof.verify.prover.polynomials import coefficients_by_atom, factored
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Decision, Verdict, undecided, weakest

_BITS, _POINTS = 128, 60


def decide_rounded(question: Question) -> Decision:
    trees = list(reachable_nodes(question.trees, question.definitions))
    printed, *more = (node for node in walk(*trees) if node.op == "rounded")
    if more:
        return undecided("only one rounded(...) can be found from one equation")
    unknown = fresh_symbol("constant", *trees, *map(symbol, (*question.domain, *question.definitions)))
    (goal,) = _with_constant(question, printed, unknown).goals()
    for point in sample_points(_with_constant(question, printed, printed.args[0]), _POINTS, simple=True):
        if (constant := _solution(goal, unknown, point)) is not None:
            return _judged(question, printed, constant, point)
    if (as_printed := decide_exact(_with_constant(question, printed, printed.args[0]))).verdict is Verdict.PROVED:
        return as_printed
    return undecided(f"no point was found at which the equation can be solved for {printed}")


def _with_constant(question: Question, printed: Expr, value: Expr) -> Question:
    def changed(tree: Expr) -> Expr:
        return rewrite(tree, lambda node: value if node is printed else node)

    definitions = {name: replace(each, body=changed(each.body)) for name, each in question.definitions.items()}
    statements = tuple(statement.mapped(changed) for statement in question.statements)
    return replace(question, statements=statements, definitions=definitions)


def _solution(goal: Goal, unknown: Expr, point: Point) -> Expr | None:
    """The one constant that makes the sides equal at the point, if the equation is linear in it there."""
    algebra = Calculus({**goal.domain, unknown.name: COMPLEX})
    _, powers = factored(resolve(substitute(goal.difference, point), algebra))
    above = [base for base, power in powers if power > 0]
    varying = [base for base in above if unknown.name in base.symbols]
    if len(varying) != 1 or not all(_is_nonzero(base) for base in above if base not in varying):
        return None
    parts = coefficients_by_atom(varying[0]).get(unknown, [])
    if len(parts) != 2 or any(part.symbols for part in parts) or not _is_nonzero(parts[1]):
        return None
    constant = -parts[0] / parts[1]
    if not ball_at(substitute(goal.guard or goal.difference, point | {unknown.name: constant}), {}, _BITS).is_finite():
        return None
    return min(algebra.simplify(constant), constant, key=lambda each: len(str(each)))


def _is_nonzero(constant: Expr) -> bool:
    return bool(abs(ball_at(constant, {}, _BITS)) > 0)


def _judged(question: Question, printed: Expr, constant: Expr, point: Point) -> Decision:
    """No other constant fits at the point, so this one must round to the digits and make an identity."""
    digits = decide_exact(Question((Statement("~", constant, printed.args[0], "", printed.name),), {}, {}))
    identity = decide_exact(_with_constant(question, printed, constant))
    value, texts = value_text(constant, {}, {}), {name: to_text(x, question.domain) for name, x in point.items()}
    place = ", ".join(f"{name} = {text}" for name, text in texts.items())
    if digits.verdict is Verdict.REFUTED:
        where = "" if identity.verdict is Verdict.PROVED or not point else " there"
        detail = f"The constant must be {value}{where}, which does not round to {printed.name}."
        return replace(
            identity, verdict=Verdict.REFUTED, method="witness", detail=detail, witness=texts, poles=(), rests_on=()
        )
    if identity.verdict is Verdict.REFUTED:
        return replace(
            identity,
            detail=f"At {place} the constant must be {value}, and no other will do here. With it: {identity.detail}",
        )
    decision = replace(weakest([identity, digits]), assumed_complex=identity.assumed_complex)
    return replace(decision, detail=f"The constant is {value}.") if decision else decision
