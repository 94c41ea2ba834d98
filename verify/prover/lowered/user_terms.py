"""Translates witnesses, and the place of a failure, between the lowered symbols and the user's."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.expressions import lower
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.assumptions import Sort
from emproof.verify.language.lowering import units
from emproof.verify.language.lowering.arrays import CARTESIAN
from emproof.verify.language.lowering.comparison import Part
from emproof.verify.language.lowering.statements import Case
from emproof.verify.language.printer import to_text
from emproof.verify.language.tree import ONE, ZERO, Expr, substitute, symbol
from emproof.verify.verdict import Decision, Verdict

_ARGUMENTS = ("t", "u", "v", "w")


def translated(decision: Decision, case: Case, part: Part) -> Decision:
    detail = decision.detail
    if part.unit and decision.verdict is Verdict.REFUTED and detail.endswith("."):
        detail = f"{detail[:-1]} {part.unit}."
    if part.label and detail:
        detail = f"{part.label[0].upper()}{part.label[1:]}, {detail[0].lower()}{detail[1:]}"
    witness = decision.witness if decision.witness is None else _in_users_terms(decision.witness, case)
    worst = decision.worst and replace(decision.worst, at=_in_users_terms(decision.worst.at, case))
    return replace(decision, detail=detail, witness=witness, worst=worst)


def _in_users_terms(witness: Mapping[str, str], case: Case) -> dict[str, str]:
    context = case.found.context
    texts = {name: text for name, text in witness.items() if name.isidentifier()}
    values = {name: known.body for name, known in context.concrete.items() if not known.parameters}
    for name, text in witness.items():
        with suppress(InputError):  # the witness against a limit may be no number
            values[name] = parse_expression(text)
    trees = {name: value for name, value in values.items() if name.isidentifier()} | _other_coordinates(values, case)
    for name, sort in context.declared.sorts.items():
        if whole := _assembled(name, sort, values, case):
            trees[whole[0]] = whole[1]
    taken = {*context.domain, *context.declared.sorts, *context.definitions}
    for head, tree in trees.items():
        unit = context.declared.units.get(head.partition("(")[0])
        texts[head] = to_text(_in_unit(tree, unit, case) if unit else tree, taken)
    return dict(sorted(texts.items()))


def _other_coordinates(values: Mapping[str, Expr], case: Case) -> dict[str, Expr]:
    context, facts = case.found.context, case.found.facts()
    names = {name for names in context.declared.systems.values() for name in names}.difference(values)
    trees = {name: substitute(case.point.values[context.roles[name]], values) for name in names}
    return {name: facts.simplify(tree) for name, tree in trees.items() if not tree.symbols}


def _assembled(name: str, sort: Sort, values: Mapping[str, Expr], case: Case) -> tuple[str, Expr] | None:
    """The head, such as `f(t)`, and the value of a vector, matrix or function. A component that is not given is 0."""
    context = case.found.context
    leaves = [leaf for leaf in (*values, *context.concrete) if leaf.partition("[")[0] == name]
    if not leaves:
        return None
    count = len(context.concrete[leaves[0]].parameters) if leaves[0] in context.concrete else 0
    position = list(map(symbol, context.position)) if "field" in sort.kind else []
    if position and CARTESIAN not in context.declared.systems:
        position = list(case.point.coordinates(CARTESIAN))
    used = {used for leaf in leaves if leaf in context.concrete for used in context.concrete[leaf].body.symbols}
    names = (*_ARGUMENTS, *(f"t_{n}" for n in range(count)))
    free = [each for each in names if each not in used and each not in context.roles]
    further = list(map(symbol, free[: count - len(position)]))

    def value(leaf: str) -> Expr:
        if known := context.concrete.get(leaf):
            return substitute(known.body, dict(zip(known.parameters, (*position, *further), strict=True)))
        return values.get(leaf, ZERO)

    head = f"{name}({', '.join(map(str, further))})" if further else name
    if sort.kind == "matrix":
        sizes = (substitute(context.tools.expand(size, context.definitions, {}), values) for size in sort.shape)
        rows, columns = (range(1, (size.integer or 0) + 1) for size in sizes)
        entries = (Expr("list", tuple(value(f"{name}[{i}, {j}]") for j in columns)) for i in rows)
        return head, Expr("matrix", tuple(entries))
    if "vector" in sort.kind:
        return head, Expr("list", tuple(value(f"{name}[{i}]") for i in (1, 2, 3)))
    return head, value(name)


def _in_unit(tree: Expr, unit: str, case: Case) -> Expr:
    factor = units.unit(unit).factor
    if tree.symbols or tree.op in ("list", "matrix"):
        return Expr("mul", (tree / factor, Expr("quantity", (ONE,), unit)))
    size = case.found.facts().simplify(tree / factor)
    if size.rational is not None and Decimal(size.rational.numerator) / size.rational.denominator == size.rational:
        number = Expr("quantity", (Expr("number", value=abs(size.rational)),), unit)
        return number if size.rational >= 0 else Expr("neg", (number,))
    return Expr("mul", (size, Expr("quantity", (ONE,), unit)))


def lowered_witness(given: Mapping[str, str], case: Case) -> dict[str, str] | None:
    """The given witness by components and in SI units. Its functions are left out, and so are looked for anew."""
    declared, found = case.found.context.declared, {}
    for name, text in given.items():
        with suppress(InputError, Unsettled):
            value = lower(text)
            factor = units.unit(declared.units[name]).factor if name in declared.units and not value.unit else ONE
            for label, entry in zip(value.labels, value.entries, strict=True):
                if not entry.symbols:
                    found[name + label] = to_text(entry * factor)
    return found or None


def lowered_point(witness: Mapping[str, str], case: Case) -> dict[str, Expr]:
    return {name: parse_expression(text) for name, text in (lowered_witness(witness, case) or {}).items()}
