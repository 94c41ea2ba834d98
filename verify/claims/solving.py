"""The "solve" step: sympy proposes a solution, and the prover shows that it is one, and the only one."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

from emproof.verify.claims.records import Assertion, Setting, Step, name_of
from emproof.verify.claims.settings import decide_assertion, question, scope_of
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower_tree
from emproof.verify.language.definitions import free_symbols
from emproof.verify.language.domain import Span
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call, multiply, rewrite, symbol
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import question_in
from emproof.verify.verdict import Decision, Verdict, weakest

_ARITHMETIC = frozenset({"number", "symbol", "add", "mul", "neg", "div", "pow", "I"})
_MAX_CHOICES = 20  # of equations, where there are more than unknowns


def _differences(equations: Sequence[str], setting: Setting) -> list[Expr]:
    links = [link for text in equations for link in question(Assertion(text, setting)).statements]
    if any(link.relation != "=" or link.clause for link in links):
        raise InputError("solve takes equations, each with =")
    return [Expr("add", (link.left, Expr("neg", (link.right,)))) for link in links]


def _entries(equations: Sequence[str], setting: Setting) -> list[Expr]:
    scope = scope_of(setting)
    return [entry for tree in _differences(equations, setting) for entry in lower_tree(tree, scope).entries]


def _solutions_as_written(
    equations: Sequence[str], unknowns: Sequence[str], setting: Setting
) -> Iterator[dict[str, Expr]]:
    """Solves equations that are rational in the unknowns as written. Other subtrees are masked, and keep their form."""
    from emproof.verify.functions.bridge import from_sympy, to_sympy  # most claim files need no sympy

    scope, trees, kept = scope_of(setting), _differences(equations, setting), dict[Expr, Expr]()

    def masked(node: Expr) -> Expr:
        is_rational = node.op in _ARITHMETIC and (node.op != "pow" or node.args[1].integer is not None)
        if is_rational and not (node.op == "symbol" and node.name in scope.definitions):
            return node.with_args(map(masked, node.args))
        if not free_symbols(node, scope.definitions).isdisjoint(unknowns):
            raise Unsettled("it is not rational in the unknowns")
        return kept.setdefault(node, symbol(f"~{len(kept)}"))

    if any(lower_tree(tree, scope).shape for tree in trees):
        return
    system = [to_sympy(masked(tree), {}) for tree in trees]
    names = {mask: node for node, mask in kept.items()}
    for solution in _by_sympy(system, [to_sympy(symbol(name), {}) for name in unknowns]):
        yield {name: rewrite(from_sympy(value), lambda node: names.get(node, node)) for name, value in solution.items()}


def _solutions_expanded(
    equations: Sequence[str], unknowns: Sequence[str], setting: Setting
) -> Iterator[dict[str, Expr]]:
    from emproof.verify.functions.bridge import from_sympy, to_sympy

    domain = scope_of(setting).assumptions.domain
    system = [to_sympy(entry, domain) for entry in _entries(equations, setting)]
    for solution in _by_sympy(system, [to_sympy(symbol(name), domain) for name in unknowns]):
        yield {name: from_sympy(value) for name, value in solution.items()}


def _by_sympy(system: Sequence[Any], unknowns: Sequence[Any]) -> Iterator[dict[str, Any]]:
    import sympy

    with suppress(NotImplementedError):
        for solution in sympy.solve(system, unknowns, dict=True, simplify=False, check=False):
            if len(solution) == len(unknowns):
                yield {unknown.name: sympy.factor(solution[unknown]) for unknown in unknowns}


def proposed_solution(step: Step) -> dict[str, str]:
    """The formula of each unknown, for a step whose setting lacks them; nothing if none is found."""
    unknowns, taken = list(map(name_of, step.names)), scope_of(step.setting).vocabulary.symbols
    solutions: list[dict[str, Expr]] = []
    for solve in (_solutions_as_written, _solutions_expanded):
        with suppress(Unsettled):
            solutions = solutions or list(solve(step.statements, unknowns, step.setting))
    texts = [{head: to_text(tidy(each[name_of(head)]), taken) for head in step.names} for each in solutions]
    if len(texts) == 1:
        return texts[0]
    return next((each for each in texts if _is_solution(step, step.setting.given(**each))), {})


def _is_solution(step: Step, setting: Setting) -> bool:
    equations = (decide(question(each)) for each in setting.says(*step.statements))
    return all(equations) and all(_meets_assumptions(step, setting))


def _unsolved(step: Step, setting: Setting) -> Setting:
    """The setting with the unknowns as symbols again, under the step's assumptions on them."""
    return setting.given(*(f"{name_of(head)}: complex" for head in step.names)).given(*step.where)


def _meets_assumptions(step: Step, setting: Setting) -> Iterator[Decision]:
    """Decides whether the solution lies in the spans of the unknowns."""
    scope, assumed = scope_of(setting), scope_of(_unsolved(step, setting)).assumptions
    # An end that holds a symbol, as in `u: (0, l)`, is read as a hypothesis and is no part of the span.
    conditions = [link for link in assumed.hypotheses if link not in scope.assumptions.hypotheses]
    for name in map(name_of, step.names):
        conditions += membership(name, assumed.domain[name]) if name in assumed.domain else []
    return (decide(question_in(scope, [condition])) for condition in conditions)


def membership(name: str, span: Span) -> list[Statement]:
    """The statements which together say that the value of `name` lies in the span."""
    value, conditions = symbol(name), []
    if span.real:
        conditions.append(Statement("=", call("im", value), ZERO))
    if span.integer:
        conditions.append(Statement("=", call("floor", value), value))
    if span.low is not None:
        conditions.append(Statement("<" if span.low_open else "<=", span.low, value))
    if span.high is not None:
        conditions.append(Statement("<" if span.high_open else "<=", value, span.high))
    return conditions


def _as_fraction(node: Expr, unknowns: frozenset[str]) -> tuple[Expr, Expr]:
    """A numerator and a denominator. Wherever the node is defined and zero, so is the numerator."""
    if node.symbols.isdisjoint(unknowns) or node.op not in ("add", "mul", "neg", "div"):
        return node, ONE
    (top, bottom), *rest = (_as_fraction(arg, unknowns) for arg in node.args)
    for above, below in rest:
        if node.op == "add":
            top, bottom = top * below + above * bottom, bottom * below
        else:
            top, bottom = (top * above, bottom * below) if node.op == "mul" else (top * below, bottom * above)
    return -top if node.op == "neg" else top, bottom


def _coefficient(node: Expr, name: str, unknowns: frozenset[str]) -> Expr:
    """The coefficient of one unknown. Raises Unsettled unless the tree is, as written, linear in all of them."""
    holding = [arg for arg in node.args if not arg.symbols.isdisjoint(unknowns)]
    if node.symbols.isdisjoint(unknowns) or node.op == "symbol":
        return ONE if node is symbol(name) else ZERO
    if node.op in ("add", "neg"):
        total = add(*(_coefficient(arg, name, unknowns) for arg in holding))
        return -total if node.op == "neg" else total
    if node.op == "mul" and len(holding) == 1:
        return multiply(*(_coefficient(arg, name, unknowns) if arg in holding else arg for arg in node.args))
    raise Unsettled("it is not linear")


def _determinant(rows: Sequence[Sequence[Expr]]) -> Expr:
    if not rows:
        return ONE
    terms = (
        (-1) ** column * entry * _determinant([[*row[:column], *row[column + 1 :]] for row in rows[1:]])
        for column, entry in enumerate(rows[0])
        if entry is not ZERO
    )
    return add(*terms)


def _is_unique(step: Step, setting: Setting) -> Decision:
    """Decides uniqueness by a determinant, whose zeros are named as poles, or else with the equations as hypotheses."""
    solution = {name_of(head): text for head, text in setting.let if head in step.names}
    unsolved = _unsolved(step, setting)
    unknowns = frozenset(solution)
    with suppress(Unsettled):
        numerators = [_as_fraction(entry, unknowns)[0] for entry in _entries(step.statements, unsolved)]
        rows = [[_coefficient(top, name, unknowns) for name in solution] for top in numerators]
        for chosen in islice(combinations(rows, len(solution)), _MAX_CHOICES):
            determinant = _determinant(chosen)
            is_defined = Statement("=", Expr("div", (determinant, determinant)), ONE)
            with suppress(InputError):  # the determinant is zero
                if found := decide(question_in(scope_of(setting), [is_defined])):
                    return replace(found, method="a determinant that is not zero")
    assuming = replace(unsolved, where=(*unsolved.where, *step.statements))
    return weakest(decide(question(Assertion(f"{name} = {text}", assuming))) for name, text in solution.items())


def decide_solution(step: Step, setting: Setting) -> Decision:
    """Decides the step in a setting that may be narrower or wider than its own. A bad proposal refutes nothing."""
    if not {head for head, _ in setting.let}.issuperset(step.names):
        return Decision(Verdict.UNDECIDED, "none", f"No solution for {', '.join(step.names)} was found.")
    parts = [*map(decide_assertion, setting.says(*step.statements)), *_meets_assumptions(step, setting)]
    if not (holds := weakest(parts)):
        contradicted = next((part for part in parts if part.doubles and part.doubles.contradicts), None)
        unproved = Decision(Verdict.UNDECIDED, holds.method, "The solution that was found is not proved.")
        return unproved if contradicted is None else contradicted
    if not (unique := _is_unique(step, setting)):
        return Decision(Verdict.UNDECIDED, unique.method, "The solution is not shown to be the only one.")
    return weakest([holds, unique])
