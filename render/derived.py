"""A closed form, as JSON, as LaTeX and for a person."""

from rich.text import Text

from emproof.render.decisions import decision_facts, decision_json, facts_table, print_decision
from emproof.render.formulas.formula import Formula
from emproof.render.formulas.layout import expression_flow
from emproof.render.terminal import console
from emproof.verify.claims.closed_forms import Derived


def latex_of(derived: Derived) -> str | None:
    return None if derived.tree is None else Formula("", tuple(expression_flow(derived.tree))).tex


def derived_json(derived: Derived) -> dict[str, object]:
    return {"result": derived.result, "latex": latex_of(derived), **decision_json(derived.decision)}


def print_derived(expression: str, derived: Derived) -> None:
    if derived.result is None:
        print_decision(expression, derived.decision)
        return
    screen = console()
    screen.print(Text(derived.result, "bold"), soft_wrap=True)
    screen.print(facts_table([("proved", str(derived.statement)), *decision_facts(derived.decision)]))
