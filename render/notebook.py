"""Results in Python's own surroundings: a few lines for a prompt, and HTML with typeset formulas for Jupyter."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import singledispatch
from html import escape

from flint import acb

from emproof.render.accuracy import accuracy_facts, headline
from emproof.render.decisions import decision_facts
from emproof.render.formulas.formula import of_chain
from emproof.render.formulas.layout import expression_flow
from emproof.render.roots import left_out_text
from emproof.verify.accuracy import Accuracy
from emproof.verify.balls.decimals import ball_text
from emproof.verify.claims import Audit, Audits, Result
from emproof.verify.claims.closed_forms import Derived
from emproof.verify.documents.records import DisplayClaim
from emproof.verify.errors import InputError, Unsettled
from emproof.verify.functions.reading import parse_scope
from emproof.verify.language.parser import read_chain, read_expression
from emproof.verify.roots import Root, Roots
from emproof.verify.values import Enclosure
from emproof.verify.verdict import Decision, Verdict
from emproof.verify.wording import counted, shortened

_MAX_LINES = 12
_MAX_CHARACTERS = 160
_COLOURS = {Verdict.PROVED: "#1b8a5a", Verdict.REFUTED: "#d1383d"}  # legible on white and on black
_CELL = '<td style="text-align: left; padding-right: 1em">{}</td>'


@dataclass(frozen=True)
class Math:
    """Text in the statement language, with the assumptions and the heads of the definitions that it is read with."""

    text: str
    where: Sequence[str] = ()
    heads: Sequence[str] = ()

    def __str__(self) -> str:
        return self.text


Cell = str | Math


@dataclass(frozen=True)
class View:
    """The content of a result, for text and for HTML. If there are `details`, HTML shows them in place of `rows`."""

    title: Sequence[Cell]
    rows: Sequence[Sequence[Cell]] = ()
    details: Sequence[Sequence[Cell]] | None = None


@singledispatch
def view(result: object) -> View:
    raise TypeError(f"no view of {type(result).__name__}")


def brief(result: object) -> str:
    shown = view(result)
    rows = ["  " + ": ".join(str(cell) for cell in row if str(cell)) for row in shown.rows]
    rest = [f"  and {len(rows) - _MAX_LINES} more"] if len(rows) > _MAX_LINES else []
    title = ": ".join(str(cell) for cell in shown.title if str(cell))
    lines = [*map(_one_line, rows[:_MAX_LINES]), *rest]
    return "\n".join([title if isinstance(result, Enclosure) else _one_line(title), *lines])


def _one_line(line: str) -> str:
    return shortened(line.replace("\n", " "), _MAX_CHARACTERS)


def typeset(result: object) -> str:
    shown = view(result)
    rows = shown.rows if shown.details is None else shown.details
    body = "".join(f"<tr>{''.join(_CELL.format(_html(cell)) for cell in row)}</tr>" for row in rows)
    table = f"<table>{body}</table>" if body else ""
    # Jupyter would hand any text between two dollar signs to MathJax.
    title = " &ensp; ".join(map(_html, shown.title))
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{title}</p>{table}</div>'


def _html(cell: Cell) -> str:
    if isinstance(cell, Verdict):
        return f'<strong style="color: {_COLOURS.get(cell, "#b07a00")}">{cell}</strong>'
    if isinstance(cell, Math):
        return _mathml(cell) or f"<code>{escape(cell.text)}</code>"
    return escape(cell)


def _mathml(math: Math) -> str | None:
    try:
        vocabulary = parse_scope(math.where, dict.fromkeys(math.heads, "0")).vocabulary
        try:
            return of_chain(read_chain(math.text, vocabulary)).mathml
        except InputError:
            flow = expression_flow(read_expression(math.text, vocabulary))
            return "<wbr>".join(f"<math>{piece.mathml}</math>" for piece in flow)
    except (InputError, Unsettled):
        return None


@view.register
def _enclosure(ball: Enclosure) -> View:
    return View([ball_text(ball, ball.digits)])


def _facts(decision: Decision, context: Math) -> Iterator[Sequence[Cell]]:
    repairs = {repair.statement for repair in decision.repairs}
    for label, text in decision_facts(decision):
        yield label, Math(text, context.where, context.heads) if text in repairs else text


@view.register
def _decision(decision: Decision) -> View:
    asked = decision.asked
    statement = Math(asked.formula, asked.where, list(asked.definitions or ())) if asked else Math("")
    return View([decision.verdict, statement], list(_facts(decision, statement)))


@view.register
def _derived(derived: Derived) -> View:
    return _decision(derived.decision)


def _statements(result: Result) -> list[Math]:
    return [
        Math(each.text, each.setting.where, [head for head, _ in each.setting.let]) for each in result.claim.statements
    ]


@view.register
def _result(result: Result) -> View:
    statements = _statements(result)
    rows: list[Sequence[Cell]] = [("statement", statement) for statement in statements]
    rows += _facts(result.decision, statements[0] if statements else Math(""))
    if result.failure:
        rows.append(("fails", result.failure))
    return View([result.claim.id, result.decision.verdict], rows)


def _counts(results: Iterable[Result]) -> str:
    counts = Counter(result.decision.verdict for result in results)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])


def _outcome(result: Result) -> tuple[Cell, Cell]:
    """The verdict and the first statement; or for a manuscript's definition, what it defines."""
    if isinstance(result.claim, DisplayClaim) and result.claim.defined:
        return "defines", result.claim.reading
    return result.decision.verdict, next(iter(_statements(result)), "")


def _audit_view(name: str, audits: Sequence[Audit]) -> View:
    results = [result for audit in audits for result in audit.results]
    failures = [(result.claim.id, result.failure) for result in results if result.failure]
    unfinished = sum(audit.unfinished for audit in audits)
    state = f"{len(failures)} not as expected" if failures else "all as expected"
    if unfinished:
        state += f", {unfinished} not checked"
    details: list[Sequence[Cell]] = [(result.claim.id, *_outcome(result), result.failure or "") for result in results]
    return View([name, f"{_counts(results) or 'no claims'}; {state}"], failures, details)


@view.register
def _audit(audit: Audit) -> View:
    return _audit_view(audit.subject.name, [audit])


@view.register
def _audits(audits: Audits) -> View:
    return _audit_view(", ".join(dict.fromkeys(audit.subject.name for audit in audits)), audits)


@view.register
def _accuracy(found: Accuracy) -> View:
    word, summary = headline(found)
    formula = Math(found.asked.formula, found.asked.where, list(found.asked.definitions or ()))
    return View([word, summary], [("formula", formula), *accuracy_facts(found)])


def _root_text(root: Root) -> str:
    text = ball_text(acb(root.re, root.im))
    return f"{text} (multiplicity {root.multiplicity})" if root.multiplicity > 1 else text


@view.register
def _root(root: Root) -> View:
    return View([_root_text(root)])


@view.register
def _roots(roots: Roots) -> View:
    title = f"{counted(roots.count, 'zero')} in the box {roots.certificate.box}"
    rows = [[_root_text(root)] for root in roots.roots]
    rows += [[f"pole of order {pole.order} at {ball_text(acb(pole.re, pole.im))}"] for pole in roots.poles]
    return View([title, *map(left_out_text, roots.left_out)], rows)
