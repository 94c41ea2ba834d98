"""Says what the sides are at a witness, and why a goal has no verdict."""

from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.balls.decimals import ball_text, rounded_text
from emproof.verify.calculus.divergence import first_divergence
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.extrema import EXTREMA
from emproof.verify.calculus.limits import limit_value
from emproof.verify.errors import Unsettled
from emproof.verify.language.domain import Domain
from emproof.verify.language.printer import to_text
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, infinite_sign, outermost_binders, walk
from emproof.verify.prover import witness
from emproof.verify.prover.goal import Case, Goal
from emproof.verify.prover.witness.candidates import further_points, plain_points
from emproof.verify.prover.written import unmarked
from emproof.verify.verdict import Decision, Verdict

_MIN_AGREEING_POINTS = 3
_SHOWN_DIGITS = 8


def value_text(expr: Expr, point: Point, domain: Domain) -> str:
    """The value at the point in a few certain digits, or else as a ball."""
    constant = witness.at_point(expr, point, domain)
    if infinite_sign(constant):
        return to_text(constant)
    for bits in witness.THOROUGH_BITS:
        ball = ball_at(constant, {}, bits)
        if ball.is_finite() and ball.rel_accuracy_bits() > 4 * _SHOWN_DIGITS:
            return rounded_text(ball, _SHOWN_DIGITS)
        if ball.is_finite() and ball.contains(0) and Calculus({}).is_zero(constant):
            return "0"
    simple = ball_at(Calculus({}).simplify(constant), {}, bits)  # on a jump, or after much has cancelled
    if simple.is_finite() and simple.rel_accuracy_bits() > 4 * _SHOWN_DIGITS:
        return rounded_text(simple, _SHOWN_DIGITS)
    return ball_text(ball, _SHOWN_DIGITS)


def _with_value_at(goal: Goal, point: Point) -> Goal:
    """Where a rule of differentiation has a pole, the derivative is taken anew with a value in place."""
    if not goal.guard or contains(goal.difference, BINDERS) or ball_at(goal.difference, point, 128).is_finite():
        return goal
    restated = (goal.restated(Case(goal.domain, {name: value})) for name, value in point.items())
    return next((own for own in restated if own.shown and ball_at(own.difference, point, 128).is_finite()), goal)


def refutation(goal: Goal, point: Point) -> Decision:
    shown = {name for _, expr in goal.shown for name in expr.symbols}
    names = sorted(shown.union(goal.symbols, point.keys() & goal.domain.keys()))
    point = generic_points({name: goal.domain[name] for name in names}, 1)[0] | point
    goal = _with_value_at(goal, point)
    sides = (ball_at(witness.at_point(side, point, goal.domain), {}, 128) for side in (goal.left, goal.right))
    is_unreal = goal.is_inequality and any(side.is_finite() and not side.imag.contains(0) for side in sides)
    preface = "an inequality needs real sides, but " if is_unreal else ""
    values = [(label, value_text(expr, point, goal.domain)) for label, expr in goal.shown]
    if len(values) == 2 and values[0][1] == values[1][1]:
        values.append(("the difference", value_text(goal.shown[0][1] - goal.shown[1][1], point, goal.domain)))
    detail = preface + ", ".join(f"{label} is {value}" for label, value in values)
    witnessed = {name: to_text(point[name], goal.domain) for name in names}
    method = "witness" if names else "ball arithmetic"
    return Decision(Verdict.REFUTED, method, f"{detail[0].upper()}{detail[1:]}." if detail else "", witness=witnessed)


def wrong_closed_form(binder: Expr, point: Point) -> Decision:
    place = ", ".join(f"{name} = {point[name]}" for name in sorted(binder.symbols))
    detail = f"The closed form found for {binder} is wrong at {place}. That is a bug in emproof: please report it."
    return Decision(Verdict.UNDECIDED, "ball arithmetic", detail)


def with_written_binders(message: str, goal: Goal) -> str:
    """The message, with each integral, sum or limit of the goal as the user wrote it."""
    for binder in outermost_binders(goal.guard or ZERO, goal.difference):
        if f"{binder.op}(" in message and (expanded := str(binder)) in message:
            message = message.replace(expanded, str(unmarked(goal.as_written([binder])[0])))
    return message


def _unsettled_limit(goal: Goal) -> str:
    for node in walk(goal.difference):
        if node.op == "limit" and node.symbols <= set(goal.symbols):
            try:
                limit_value(node, goal.algebra)
            except Unsettled as error:
                return f"No value was found for {goal.as_written([node])[0]}: {error}."
    return ""


def unsettled(goal: Goal, samples: witness.Samples, obstacle: str, methods: list[str]) -> Decision:
    """Supported if enough samples agree and nothing is known to stand in the way, and otherwise undecided."""
    tried = ", ".join(methods)
    if contains(goal.difference, ("integrate", "summation")):
        points = [*plain_points(goal), *further_points(goal)]
        obstacle = first_divergence(goal.difference, points) or obstacle
    if not samples.defined:
        if binder := next((node for node in walk(goal.difference) if node.op in EXTREMA), None):
            (shown,) = goal.as_written([binder])
            needs = "is real and has just one zero" if binder.op == "root" else "is real and continuous"
            obstacle = obstacle or f"In {shown}, it is not shown that the function {needs} on the interval."
        obstacle = obstacle or _unsettled_limit(goal)
        return Decision(Verdict.UNDECIDED, tried, obstacle or "No point was found where both sides can be enclosed.")
    if not obstacle and samples.agreeing >= (_MIN_AGREEING_POINTS if goal.symbols else 1):
        where = "at each sample that could be enclosed" if goal.symbols else "to every digit computed"
        return Decision(Verdict.SUPPORTED, "samples", f"It agrees {where}, but no method gave a proof.")
    return Decision(Verdict.UNDECIDED, tried, obstacle or "No method gave a proof, and no witness was found.")
