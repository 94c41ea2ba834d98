"""How statements and assumptions are typeset."""

import re
from collections.abc import Sequence

from emproof.render.formulas import boxes
from emproof.render.formulas.boxes import COMMA, GAP, Box, infix, mark, row, scripts, word
from emproof.render.formulas.flows import RELATIONS, Flow, between, decimal_flow, glued, name_box
from emproof.render.formulas.layout import expression_flow, flat_box
from emproof.render.formulas.sorts import with_unit
from emproof.verify.language.assumptions import Declarations, Sort
from emproof.verify.language.domain import Span
from emproof.verify.language.statement import Clause, MuchLess, Statement, Tends
from emproof.verify.language.tree import Expr


def chain_flow(links: Sequence[Statement]) -> Flow:
    """`A < B <= C`. A printed number keeps its digits, trailing zeros included."""

    def side(index: int) -> Flow:
        after, before = links[index : index + 1], links[index - 1 : index] if index else ()
        expr, text = (after[0].left, after[0].left_text) if after else (before[0].right, before[0].right_text)
        is_printed = any(link.relation == "~" for link in (*before, *after))
        return (_printed_side(expr, text) if is_printed else None) or expression_flow(expr)

    flow = side(0)
    for index, link in enumerate(links, 1):
        flow += glued(infix(RELATIONS.get(link.relation, link.relation)), side(index))
    clause = next((link.clause for link in links if link.clause), None)
    return [*flow, row(boxes.WIDE_GAP, _clause(clause))] if clause else flow


def _printed_side(expr: Expr, text: str) -> Flow | None:
    quantity = expr.args[0] if expr.op == "neg" else expr
    if quantity.op != "quantity":
        return decimal_flow(text)
    magnitude = decimal_flow(re.split(r"[\[°]", text)[0])
    return magnitude and with_unit(magnitude, quantity.name)


def _clause(clause: Clause) -> Box:
    match clause:
        case Tends():
            side = mark(clause.side.replace("-", "−")) if clause.side else None
            point = scripts(flat_box(clause.point), high=side)
            return row(word("as"), boxes.SPACE, flat_box(clause.variable), infix("→"), point)
        case MuchLess():
            small, large = flat_box(clause.small), flat_box(clause.large)
            relation = row(large, infix("≫"), small) if clause.mirrored else row(small, infix("≪"), large)
            return row(word("when"), boxes.SPACE, relation)
    bound = row(word("within"), boxes.SPACE, flat_box(clause.bound))
    return row(bound, GAP, boxes.PERCENT) if clause.percent else bound


def assumption_flow(names: Sequence[str], span: Span) -> Flow:
    """`x, y > 0`, `0 < t ≤ π`, or `n ∈ ℤ, n ≥ 1`."""
    symbols = row(*between(COMMA, [name_box(name) for name in names]))
    kind = boxes.INTEGERS if span.integer else boxes.REALS if span.real else boxes.COMPLEXES
    member = row(symbols, infix("∈"), kind)
    if span.low is None and span.high is None:
        return [member]
    if span.low is span.high:
        assert span.low is not None
        return [row(symbols, infix("="), flat_box(span.low))]
    if span.high is None:
        assert span.low is not None
        bounds = row(symbols, infix(">" if span.low_open else "≥"), flat_box(span.low))
    else:
        start = () if span.low is None else (flat_box(span.low), infix("<" if span.low_open else "≤"))
        bounds = row(*start, symbols, infix("<" if span.high_open else "≤"), flat_box(span.high))
    return [row(member, COMMA, GAP), bounds] if span.integer else [bounds]


def declaration_flows(declared: Declarations) -> list[tuple[str, Flow]]:
    """Each declaration as text and typeset. Names that are declared alike stand together."""
    kinds: dict[str, tuple[Box, list[str]]] = {
        kind: (_words(f"{kind} coordinates"), list(names)) for kind, names in declared.systems.items()
    }
    for name, sort in declared.sorts.items():
        kinds.setdefault(str(sort), (_sort(sort), []))[1].append(name)
    for name, unit in declared.units.items():
        kinds.setdefault(f"in {unit}", (row(*with_unit([row(word("in"), GAP)], unit)), []))[1].append(name)

    def named(name: str) -> Box:
        is_vector = name in declared.sorts and "vector" in declared.sorts[name].kind
        return name_box(f"{name}_vec" if is_vector else name)

    return [
        (f"{', '.join(names)}: {text}", [row(*between(COMMA, list(map(named, names))), mark(":"), boxes.SPACE, box)])
        for text, (box, names) in kinds.items()
    ]


def _words(text: str) -> Box:
    return row(*between(boxes.SPACE, list(map(word, text.split()))))


def _sort(sort: Sort) -> Box:
    parts = [word("real")] if sort.real else []
    if sort.shape:
        parts.append(row(*between(infix("×"), list(map(flat_box, sort.shape)))))
    return row(*between(boxes.SPACE, [*parts, _words(sort.kind)]))
