"""A decision in sentences, with typeset witnesses, poles and repairs."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from emproof.render.formulas.flows import decimal_flow
from emproof.render.formulas.formula import Formula, of_chain, of_name
from emproof.render.formulas.prose import prose
from emproof.render.formulas.vectors import vector_names
from emproof.render.report.blocks import Inline, Line, joined
from emproof.verify.claims import CrossCheck
from emproof.verify.errors import InputError
from emproof.verify.functions.reading import parse_scope
from emproof.verify.language.parser import read_chain
from emproof.verify.language.scope import Scope
from emproof.verify.language.tidy import tidy
from emproof.verify.language.tree import ONE, ZERO, Expr, multiply, rewrite
from emproof.verify.verdict import Decision, Repair, Verdict

_MAX_POLE_CHARACTERS = 160
_MAX_LISTED_SYMBOLS = 4
_OF_A_LINK = re.compile(r"In (.*)(, the left side is .*)")
_DECIMAL = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
_COMPLEX_OR_SCALED = re.compile(rf"(?<![\w.])(-?(?:(?:{_DECIMAL} [-+] )?{_DECIMAL}j|\d+(?:\.\d+)?e[-+]?\d+))(?!\w)")


def typeset(text: str, scopes: Sequence[Scope], *, needs_tidying: bool = True) -> Formula | str:
    """A statement in the terms of one of these scopes. A computation may use words of its own, which stay text."""
    for each in scopes or [parse_scope()]:
        with suppress(InputError):
            links = read_chain(text, each.vocabulary)
            return of_chain(
                [link.mapped(_tidied) for link in links] if needs_tidying else links,
                vector_names(each.assumptions.declared, each.definitions),
            )
    return text


def _tidied(tree: Expr) -> Expr:
    """A pole of a definition that is taken at 0 comes with factors such as exp(0)."""

    def folded(node: Expr) -> Expr:
        if node.op == "mul" and (ZERO in node.args or ONE in node.args):
            return multiply(*node.args)
        return ONE if node.op == "exp" and node.args[0].rational == 0 else node

    return tidy(rewrite(tree, folded))


def with_numbers(text: str) -> Iterator[Inline]:
    """Prose whose complex numbers and powers of ten are set as the formulas set them."""
    for part in prose(text):
        if not isinstance(part, str):
            yield part
            continue
        for at, piece in enumerate(_COMPLEX_OR_SCALED.split(part)):
            flow = decimal_flow(piece) if at % 2 else None  # the numbers are at the odd places
            yield Formula(piece, tuple(flow)) if flow else piece


def witness(decision: Decision, scopes: Sequence[Scope]) -> Line:
    values = [typeset(f"{name} = {value}", scopes) for name, value in (decision.witness or {}).items()]
    link = _OF_A_LINK.fullmatch(decision.detail)
    opening: Line = ["In ", typeset(link[1], scopes, needs_tidying=False)] if link else []
    detail = with_numbers(link[2] if link else decision.detail)
    point = [*joined(values, ", "), ". "] if values else []
    return [*point, *opening, *detail]


def poles(equations: Sequence[str], scopes: Sequence[Scope]) -> Line:
    """The rest of a sentence that starts with "except where"."""
    short = list(dict.fromkeys(typeset(each, scopes) for each in equations if len(each) <= _MAX_POLE_CHARACTERS))
    long = sum(len(each) > _MAX_POLE_CHARACTERS for each in set(equations))
    unwritten = f"{'a denominator' if long == 1 else f'one of {long} denominators'} that “emproof show” writes out is 0"
    return joined([*short, unwritten] if long else short, " or ")


def repair(found: Repair, scopes: Sequence[Scope]) -> Line:
    exceptions = [", except where ", *poles(found.poles, scopes)] if found.poles else []
    return [typeset(found.statement, scopes, needs_tidying=False), *exceptions, "."]


def outcome(decision: Decision, scopes: Sequence[Scope]) -> Line:
    """Such as "Proved (normal form), except where x = 0."."""
    if decision.verdict is Verdict.NOTED:
        return []
    method = "" if decision.method in ("none", "witness") else decision.method
    if method and decision.verdict is Verdict.UNDECIDED:
        method = f"tried: {method}"
    how = f" ({method})" if method else ""
    exceptions = [", except where ", *poles(decision.poles, scopes)] if decision.poles else []
    return [f"{decision.verdict.capitalize()}{how}", *exceptions, "."]


def remarks(decision: Decision, scopes: Sequence[Scope]) -> Iterator[Line]:
    """The sentences on the rest of a decision, but for its witness, its repairs and what it cites."""
    if decision.detail and decision.verdict is not Verdict.REFUTED:
        yield list(with_numbers(decision.detail))
    for step in decision.proof:
        yield [f"{step.kind.capitalize()}: ", typeset(step.text, scopes, needs_tidying=False), "."]
    if worst := decision.worst:
        place = joined((typeset(f"{name} = {value}", scopes) for name, value in worst.at.items()), ", ")
        error = list(with_numbers(f"The worst error found is {100 * worst.relative:.3g} %"))
        yield [*joined([error, place], ", at "), "."]
    if len(decision.assumed_complex) > _MAX_LISTED_SYMBOLS:
        yield ["Every symbol without an assumption is complex."]
        decision = replace(decision, assumed_complex=())
    for kind, names in (("complex", decision.assumed_complex), ("real", decision.assumed_real)):
        if names:
            yield [*joined(map(of_name, names), ", "), f" {'is' if len(names) == 1 else 'are'} taken as {kind}."]


def residual(check: CrossCheck) -> str:
    """Its digits differ from one machine to the next, so only its bound is shown."""
    tolerance = re.sub(r"e([-+])0", r"e\1", f"{check.tolerance:.3g}")
    return f"{'within' if check.agrees else 'past'} {tolerance}"
