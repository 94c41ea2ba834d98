"""The "solve" step: sympy proposes a solution, and the prover shows that it is one, and the only one."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

from emproof.verify.claims.records import Assertion, Setting, Step, name_of
from emproof.verify.claims.settings import question, scope_of
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower_tree
from emproof.verify.language.definitions import free_symbols
from emproof.verify.language.printer import to_text
from emproof.verify.language.statement import Statement
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import ONE, ZERO, Expr, add, call, multiply, rewrite, symbol
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import Question, question_in
from emproof.verify.verdict import Decision, Verdict, weakest

_ARITHMETIC = frozenset({"number", "symbol", "add", "mul", "neg", "div", "pow", "I"})
_MAX_CHOICES = 20  # of equations, where there are more than unknowns
Finish = Callable[[Question, Decision], Decision]


def _differences(equations: Sequence[str], setting: Setting) -> list[Expr]:
    links = [link for text in equations for link in question(Assertion(text, setting)).statements]
    if any(link.relation != "=" or link.clause for link in links):
        raise InputError("solve takes equations, each with =")
    return [Expr("add", (link.left, Expr("neg", (link.right,)))) for link in links]


def _entries(equations: Sequence[str], setting: Setting) -> list[Expr]:
    scope = scope_of(setting)
    return [entry for tree in _differences(equations, setting) for entry in lower_tree(tree, scope).entries]


def _in_own_names(equations: Sequence[str], unknowns: Sequence[str], setting: Setting) -> Iterator[dict[str, Expr]]:
    """Of equations that are rational in the unknowns as they stand. All else stays as the user wrote it."""
    from emproof.verify.functions.bridge import from_sympy, to_sympy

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


def _written_out(equations: Sequence[str], unknowns: Sequence[str], setting: Setting) -> Iterator[dict[str, Expr]]:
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
    found: list[dict[str, str]] = []
    for way in (_in_own_names, _written_out):
        with suppress(Unsettled):
            solutions = [] if found else way(step.statements, unknowns, step.setting)
            found += ({head: to_text(tidy(each[name_of(head)]), taken) for head in step.names} for each in solutions)
    fitting = (each for each in found if len(found) == 1 or weakest(_holds(step, step.setting.given(**each))))
    return next(fitting, {})


def _holds(step: Step, setting: Setting, finish: Finish | None = None) -> Iterator[Decision]:
    """That the solution meets the equations, and the assumptions on the unknowns."""
    for text in step.statements:
        posed = question(Assertion(text, setting))
        yield finish(posed, decide(posed)) if finish else decide(posed)
    for name, span in scope_of(Setting(step.where)).assumptions.domain.items():
        unknown = symbol(name)
        conditions = [Statement("=", call("im", unknown), ZERO)] * span.real
        conditions += [Statement("=", call("floor", unknown), unknown)] * span.integer
        conditions += [Statement("<" if span.low_open else "<=", span.low, unknown)] if span.low else []
        conditions += [Statement("<" if span.high_open else "<=", unknown, span.high)] if span.high else []
        yield from [decide(question_in(scope_of(setting), conditions))] if conditions else []


def _as_fraction(node: Expr, unknowns: frozenset[str]) -> tuple[Expr, Expr]:
    """Wherever the node is defined and zero, so is the numerator."""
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
    """Of one unknown. Raises Unsettled unless the tree is linear in all of them by its very form."""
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
    """By a determinant, whose zeros are named as poles; or else with the equations as hypotheses."""
    solution = {name_of(head): text for head, text in setting.let if head in step.names}
    unsolved = setting.given(*(f"{name}: complex" for name in solution)).given(*step.where)
    unknowns = frozenset(solution)
    with suppress(Unsettled):
        numerators = [_as_fraction(entry, unknowns)[0] for entry in _entries(step.statements, unsolved)]
        rows = [[_coefficient(top, name, unknowns) for name in solution] for top in numerators]
        for chosen in islice(combinations(rows, len(solution)), _MAX_CHOICES):
            size = _determinant(chosen)
            with suppress(InputError):  # it is zero
                if found := decide(question_in(scope_of(setting), [Statement("=", Expr("div", (size, size)), ONE)])):
                    return replace(found, method="a determinant that is not zero")
    assuming = replace(unsolved, where=(*unsolved.where, *step.statements))
    return weakest(decide(question(Assertion(f"{name} = {text}", assuming))) for name, text in solution.items())


def decide_solution(step: Step, setting: Setting, finish: Finish) -> Decision:
    """In this setting, which may be narrower or wider than the step's own. A bad proposal refutes nothing."""
    if not {head for head, _ in setting.let}.issuperset(step.names):
        return Decision(Verdict.UNDECIDED, "none", f"No solution for {', '.join(step.names)} was found.")
    parts = list(_holds(step, setting, finish))
    if not (holds := weakest(parts)):
        contradicted = next((part for part in parts if part.doubles and part.doubles.contradicts), None)
        unproved = Decision(Verdict.UNDECIDED, holds.method, "The solution that was found is not proved.")
        return unproved if contradicted is None else contradicted
    if not (unique := _is_unique(step, setting)):
        return Decision(Verdict.UNDECIDED, unique.method, "The solution is not shown to be the only one.")
    return weakest([holds, unique])
