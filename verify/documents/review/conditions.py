"""Signs that a failing formula is a condition, an example or a new definition, and was never meant as an identity."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from emproof.verify.documents.knowledge import plain
from emproof.verify.documents.prose import REQUIRING, SOLVING
from emproof.verify.documents.records import Advice, Caveat, DisplayClaim
from emproof.verify.documents.review.trials import trial_verdict, varying_symbols
from emproof.verify.language.definitions import free_symbols, reachable_nodes
from emproof.verify.language.tree import BINDERS, Expr
from emproof.verify.prover.question import Question
from emproof.verify.verdict import Verdict

_OSCILLATING = ("sin", "cos", "tan", "cot", "tanh", "coth", "besselj", "bessely", "jn", "yn")
_IN_A_LITERAL = {"number", "neg", "quantity", "mul", "div", "pi", "pow"}
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "!=": "="}


@dataclass(frozen=True)
class _Side:
    tree: Expr
    free: frozenset[str]
    own: list[str]
    """The symbols with which it varies, and which the other side lacks."""
    oscillates: bool


def signs_of_no_identity(claim: DisplayClaim, posed: Question) -> Iterator[Caveat]:
    (statement,), (assertion,) = posed.statements, claim.statements
    left, right = (
        _side(claim, posed, statement.left, statement.right),
        _side(claim, posed, statement.right, statement.left),
    )
    own, keyword, name = left.own or right.own, claim.keyword, claim.restates
    advice = Advice(f"forget {name}" if name else "given")
    if statement.relation in _OPPOSITE and own:
        opposite = f"{plain(left.tree)} {_OPPOSITE[statement.relation]} {plain(right.tree)}"
        if trial_verdict(replace(assertion, text=opposite)) is not Verdict.PROVED:
            yield Caveat("it is a condition: it holds for some values and not for others", Advice("given"))
    if statement.relation == "~" and not statement.clause and own:
        yield Caveat(f"it is a value for some {', '.join(own)}", Advice(f"let {own[0]} = ..."))
    if left.own and right.own:
        yield Caveat(f"it ties {', '.join(left.own)} to {', '.join(right.own)}, which nothing before it does", advice)
    is_constant = not (left.free or right.free)
    if name and is_constant and right.tree.ops | posed.definitions[name].body.ops <= _IN_A_LITERAL:
        yield Caveat(f"it gives {name} another value", advice)
    is_required = REQUIRING.fullmatch(keyword) and (own or left.oscillates != right.oscillates or not posed.definitions)
    if not is_constant and (SOLVING.fullmatch(keyword) or is_required) and (own or not name):
        yield Caveat(f"it fails as an identity, but after '{keyword}' it may be an equation to solve", advice)
    for side, other in ((left, right), (right, left)):
        if not side.free and other.own and (keyword or _is_simple(other.tree)):
            yield Caveat(f"it fixes a value of {', '.join(other.own)}", advice)
        if side.tree.op == "symbol" and (new := side.tree.name) in side.own:
            yield Caveat(f"it brings in the name {new}", Advice(f"let {new} = {plain(other.tree)}"))
    if own and claim.regime:
        yield Caveat(f"it fails in general, but the text says '{claim.regime}'", advice)
    if own and keyword and name:
        yield Caveat(f"it fails in general, but after '{keyword}' it may be a special case", advice)
    bodies = reachable_nodes([each.body for each in posed.definitions.values()], {})
    unseen = sorted(set(right.own).difference(node.name for node in bodies if node.op == "symbol"))
    if name and len(unseen) > 1:
        yield Caveat(f"it states {name} by the new symbols {', '.join(unseen)}", advice)


def _side(claim: DisplayClaim, posed: Question, tree: Expr, other: Expr) -> _Side:
    free = free_symbols(tree, posed.definitions)
    own = varying_symbols(claim.statements[0], tree, free - free_symbols(other, posed.definitions))
    return _Side(tree, free, own, any(node.op in _OSCILLATING for node in reachable_nodes([tree], posed.definitions)))


def _is_simple(tree: Expr) -> bool:
    """Whether nothing in it could cancel, so that nobody would take it for a constant."""
    return tree.ops.isdisjoint(("add", "diff", "abs", *BINDERS)) or tree.op in ("re", "im")
