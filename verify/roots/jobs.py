"""A search from its text to its certificates, as a job that can run in another process."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod

from flint import ctx

from emproof.verify.errors import InputError, Unsettled
from emproof.verify.language.tree import Expr, wrap
from emproof.verify.recheck.certificate import Box, SphereMode
from emproof.verify.recheck.symbolic.cuts import WITH_CUT, cut_operands
from emproof.verify.recheck.symbolic.form import Form, form_of
from emproof.verify.recheck.symbolic.reading import read_function
from emproof.verify.recheck.symbolic.sphere import permittivity
from emproof.verify.recheck.symbolic.trees import quoted
from emproof.verify.roots.boxes import PLAIN_DECIMAL, Edge, SearchBox, read_box
from emproof.verify.roots.evaluation.expression import Program, constant_ball
from emproof.verify.roots.evaluation.functions import in_primitives
from emproof.verify.roots.evaluation.models import Effort
from emproof.verify.roots.evaluation.sphere import sphere_function
from emproof.verify.roots.refusals import OBSTACLES, Attempt, refusal
from emproof.verify.roots.search import FactorSearch, SheetResult, search_sphere
from emproof.verify.roots.tiles import meets_a_cut
from emproof.verify.roots.zeros.frame import Frame
from emproof.verify.series.taylor import Singular
from emproof.verify.threads import one_at_a_time

MAX_SHEETS = 64
_LONGEST_LABEL = 200
Sheets = tuple[SheetResult, dict[str, SheetResult]]  # the principal one, and the others by their labels


def _searched(attempt: Attempt, target: SearchBox, budget: int) -> SheetResult:
    """Run the attempt, and turn what stops it into a refusal for the user."""
    try:
        return attempt(target, Effort(budget))
    except OBSTACLES as obstacle:
        raise refusal(obstacle, target, attempt) from None


@one_at_a_time()
def sphere_job(sphere: SphereMode, edges: Sequence[Edge], bits: int, budget: int) -> Sheets:
    target = read_box(edges)
    eps = wrap(Fraction(sphere.eps)) if PLAIN_DECIMAL.fullmatch(sphere.eps) else permittivity(sphere.eps)
    function = sphere_function(eps, sphere.order, sphere.wave, target.box)
    if constant_ball(eps).contains(0):
        raise InputError(f"eps = {sphere.eps}: the sphere's determinant is undefined for eps = 0")
    return _searched(lambda box, effort: search_sphere(sphere, function, box, bits, effort), target, budget), {}


def _require_isolated_zeros(written: Expr, box: Box) -> None:
    """Refuse a function that is not shown to be finite and other than 0 at one of two arbitrary points of the box."""
    frame, program = Frame(box), Program(written)
    complaint = "divides by something that is zero everywhere, as far as can be told"
    for bits, (across, up) in product((64, 256, 2048), ((0.40459, 0.61728), (0.81235, 0.28613))):
        with ctx.workprec(bits):
            try:
                if program.enclosure(frame.point(across, up)) != 0:
                    return
                complaint = "is zero everywhere, as far as can be told, so its zeros cannot be counted"
            except Singular as cause:
                if cause.node.op != "div":
                    complaint = f"has no value where {quoted(cause.node)} has none, as at some points of the box"
    raise InputError(f"the function {complaint}")


def _nodes_with_cut(function: Expr) -> list[Expr]:
    return [node for nodes in cut_operands(function).values() for node in nodes]


def _turns(operand: Expr, nodes: list[Expr]) -> dict[int, str]:
    """The turns of an operand round 0 that lead to another sheet, with their labels.

    An operand that holds a square root needs none: the other sign of that root takes it across the cut.
    """
    if all(node.op == "sqrt" for node in nodes):
        return {1: f"-{quoted(nodes[0], _LONGEST_LABEL)}"}
    if any(node.op == "sqrt" for node in _nodes_with_cut(operand)):
        return {}
    angle = f"arg({quoted(operand, _LONGEST_LABEL)})"
    return {1: f"{angle} + 2*pi", -1: f"{angle} - 2*pi"}


def _other_sheets(form: Form) -> dict[str, tuple[int, ...]]:
    """The turns of all operands for each improper sheet, by its label. A root that is a mere factor gives none."""
    searched = {node for factor in form.factors for node in _nodes_with_cut(factor.function)}
    choices = [
        {0: ""} | ({} if searched.isdisjoint(nodes) else _turns(operand, nodes))
        for operand, nodes in cut_operands(form.function).items()
    ]
    if (sheets := prod(map(len, choices))) > MAX_SHEETS:
        raise InputError(f"the function has {sheets} sheets, which is past the limit of {MAX_SHEETS}")
    return {
        ", ".join(choice[turn] for choice, turn in zip(choices, turns, strict=True) if turn): turns
        for turns in product(*choices)
        if any(turns)
    }


@one_at_a_time()
def expression_job(
    text: str, let: tuple[tuple[str, str], ...], edges: Sequence[Edge], bits: int, budget: int, all_sheets: bool
) -> Sheets:
    written = in_primitives(read_function(text, let))
    target = read_box(edges, let)
    _require_isolated_zeros(written, target.region)
    # Written without their logarithms, the functions lose more bits. So that pays only where it may remove a cut.
    cancel = not written.ops.isdisjoint(WITH_CUT - {"sqrt"}) and (all_sheets or meets_a_cut(written, target.region))
    rewritten = partial(form_of, written, cancel_logarithms=cancel)

    def on_sheet(form: Form, sheet: tuple[int, ...] = ()) -> SheetResult:
        found = _searched(lambda box, effort: FactorSearch(form, written, box, bits, effort).run(text), target, budget)
        return found._replace(certificate=replace(found.certificate, let=let, sheet=sheet, logarithms_cancelled=cancel))

    form = rewritten()
    principal, improper = on_sheet(form), {}
    for label, sheet in _other_sheets(form).items() if all_sheets else ():
        try:
            improper[label] = on_sheet(rewritten(sheet=sheet), sheet)
        except (InputError, Unsettled) as error:
            raise type(error)(f"on the sheet with {label}: {error}") from None
    return principal, improper
