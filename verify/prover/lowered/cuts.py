"""Finds the branch cuts that the derivative of an expression in undefined functions runs into."""

from collections.abc import Iterable

from emproof.verify.algebra.regularity import certain_poles, cuts
from emproof.verify.calculus.forms.punctured import Punctured, factors
from emproof.verify.functions.expand import expand
from emproof.verify.language.definitions import reachable_nodes
from emproof.verify.language.domain import COMPLEX
from emproof.verify.language.lowering.laws import Laws
from emproof.verify.language.lowering.statements import Case
from emproof.verify.language.tree import Expr, walk
from emproof.verify.prover.written import marked_derivative, unmarked
from emproof.verify.prover.written.jumps import crossing_operands

_WITHOUT_CUTS = frozenset("number symbol pi I E add mul neg div exp sin cos partial diff call".split())


def exceptions(case: Case, laws: Laws) -> list[str]:
    """Equations of the points that a proof with a symbol for each value of a function leaves out.

    The statement's `diff(log(f(x)), x)` does not exist where arg(f(x)) = pi. A hypothesis on `diff(abs(f(x)), x)` may
    hold where f(x) = 0, but the rule of differentiation, which the proof has used, is undefined there.
    """
    stated = _differentiated((tree for part in case.parts for tree in part.statement.trees), laws)
    nodes_of = {link: _differentiated(link.trees, laws) for link in (*case.hypotheses, *case.laws)}
    assumed = [node for nodes in nodes_of.values() for node in nodes]
    if not stated and not assumed:
        return []
    strict = (link for link in case.hypotheses if link.relation in ("<", ">", "!=") and not nodes_of[link])
    nonzero = tuple(laws.opaque(case.found.expanded(link.left - link.right)) for link in strict)
    undeclared = {name: COMPLEX for node in (*stated, *assumed) for name in node.symbols}
    algebra = Punctured(undeclared | case.found.domain, nonzero)
    branch_points = (z for node in assumed for z in cuts(algebra, node) or () if z not in certain_poles(algebra, node))
    named = [f"{part} = 0" for z in branch_points for part in factors(algebra, z) if not algebra.is_nonzero(part)]
    return named + [f"arg({z}) = pi" for node in stated for z in crossing_operands(algebra, node)]


def _differentiated(trees: Iterable[Expr], laws: Laws) -> list[Expr]:
    """The operations under a derivative that take an undefined function, with a symbol for each of its values."""
    found, trees = laws.found, list(trees)
    if all(node.op in _WITHOUT_CUTS for node in reachable_nodes(trees, found.definitions)):
        return []
    real = [name for name, span in found.domain.items() if span.real]
    guards = (expand(tree, found.definitions, real=real, keep_operands=True) for tree in trees)
    nodes = (node for each in filter(None, map(marked_derivative, walk(*guards))) for node in each.varying_nodes)
    outer = (node for node in nodes if "partial" in node.ops and node.op not in _WITHOUT_CUTS)
    return [laws.opaque(unmarked(node)) for node in dict.fromkeys(outer)]
