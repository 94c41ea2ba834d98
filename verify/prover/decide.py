"""From a question to a verdict. The rules of the verdicts are enforced here, not in the methods."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from emproof.verify.algebra.facts import Algebra
from emproof.verify.algebra.points import Point, generic_points
from emproof.verify.algebra.poles import poles
from emproof.verify.algebra.regularity import is_continuous, singularities
from emproof.verify.algebra.undefined import refuse_if_undefined
from emproof.verify.balls.decimals import ball_text, rounded_text
from emproof.verify.balls.functions import MIE_FUNCTIONS
from emproof.verify.blocks import decide_blocks, declared_blocks
from emproof.verify.calculus.enclosures import Calculus, ball_at
from emproof.verify.calculus.limits import limit_value
from emproof.verify.calculus.resolve import resolve
from emproof.verify.errors import Unsettled
from emproof.verify.functions.expand import expand
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.domain import Domain
from emproof.verify.language.printer import to_text
from emproof.verify.language.tree import BINDERS, ZERO, Expr, contains, infinite_sign, rewrite, symbol, walk
from emproof.verify.language.vocabulary import NOT_ANALYTIC
from emproof.verify.prover import splits, witness
from emproof.verify.prover.goal import Case, Goal, Proof
from emproof.verify.prover.methods import METHODS
from emproof.verify.prover.question import Question
from emproof.verify.prover.subgoals import Prover, Result
from emproof.verify.prover.witness.candidates import further_points, plain_points
from emproof.verify.verdict import Decision, Verdict

_WEAKEST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.SUPPORTED, Verdict.PROVED)
_MIN_AGREEING_POINTS = 3
_SHOWN_DIGITS = 8
_MAX_SPLITS = 2
_JUMPS = ("sign", "floor", "arg", "atan2")


def decide(question: Question, given_witness: Mapping[str, str] | None = None) -> Decision:
    """Without a time limit. A `given_witness` is tried first, and examined like any other point."""
    if declared_blocks(question.definitions):
        return weakest(decide_blocks(statement, question) for statement in question.statements)
    given = {name: expand(parse_expression(value)) for name, value in (given_witness or {}).items()}
    goals = question.goals()
    decision = weakest(_decide_goal(goal, given) for goal in goals)
    undeclared = {name for goal in goals for name in goal.symbols}.difference(question.domain)
    return replace(decision, assumed_complex=tuple(sorted(undeclared)))


def weakest(decisions: Iterable[Decision]) -> Decision:
    """The decision on a conjunction. It stops at the first part that is refuted."""
    parts = []
    for decision in decisions:
        if decision.verdict is Verdict.REFUTED:
            return decision
        parts.append(decision)
    worst = min(parts, key=lambda part: _WEAKEST_FIRST.index(part.verdict))
    alike = [part for part in parts if part.verdict is worst.verdict]
    return replace(
        worst,
        method=", ".join(dict.fromkeys(name for part in alike for name in part.method.split(", "))),
        rests_on=tuple(sorted({lemma for part in parts for lemma in part.rests_on})),
        poles=tuple(dict.fromkeys(pole for part in parts for pole in part.poles)),
    )


def _decide_goal(goal: Goal, given: Point) -> Decision:
    for side in (goal.guard,) if goal.guard else (goal.left, goal.right):
        refuse_if_undefined(side)
    samples, prover = witness.Samples(), Prover.for_one_goal(METHODS)
    if given and witness.lies_in_domain(goal, given) and witness.fails_at(goal, given, witness.THOROUGH_BITS, samples):
        return _refutation(goal, given)
    resolved = _resolved(goal) if goal.symbols else goal
    point = witness.find(resolved, plain_points(resolved), witness.QUICK_BITS, samples)
    if point is not None:
        return _refutation(resolved, point)
    resolved = resolved if goal.symbols or _ball_decides(goal, samples) else _resolved(goal)
    outcome = _run_methods(resolved, samples, prover)
    obstacle = ""
    if isinstance(outcome, Proof):
        try:
            return _proved(resolved, _with_limits(outcome, goal), samples)
        except Unsettled as error:
            outcome, obstacle = None, f"It holds where it has a meaning, but {error}."
    point = outcome[0] if outcome else _search_further(resolved, samples, prover)
    if point is not None:
        return _refutation(resolved, point)
    if samples.unreal is not None:
        return _refutation(resolved, samples.unreal, "an inequality needs real sides, but ")
    return _by_cases(resolved, samples, prover, _MAX_SPLITS) or _unsettled(resolved, samples, obstacle)


def _run_methods(goal: Goal, samples: witness.Samples, prover: Prover) -> Result:
    outcome = prover.run(goal, samples)
    if outcome is None and goal.relation == ">=":  # it may be an identity in disguise
        return prover.establish(replace(goal, relation="="))
    return outcome


def _with_limits(proof: Proof, goal: Goal) -> Proof:
    return (
        replace(proof, method=f"asymptotic series, {proof.method}") if contains(goal.difference, ("limit",)) else proof
    )


def _by_cases(goal: Goal, samples: witness.Samples, prover: Prover, depth: int) -> Decision | None:
    """A proof for a limit, integral or sum whose closed form differs with the value or the sign of a parameter."""
    binders = [node for node in walk(goal.difference) if node.op in BINDERS]
    bound = {node.args[1].name for node in binders}
    free = sorted({name for node in binders for name in node.symbols}.intersection(goal.symbols))
    if not (depth and free and samples.defined) or bound.intersection(goal.symbols):
        return None
    by_signs = (splits.at_points(goal, name, [ZERO]) for name in free)
    decisions = []
    for case in splits.each_value(goal) or next(filter(None, by_signs), []):
        part, decision = _resolved(case.of(goal)), None
        if contains(part.difference, BINDERS) and part.symbols:
            decision = _by_cases(part, samples, prover, depth - 1)
        elif isinstance(proof := prover.run(part), Proof):
            with suppress(Unsettled):
                decision = _proved(part, _with_limits(replace(proof, method="case split"), goal), witness.Samples())
        if decision is None:
            return None
        decisions.append(decision)
    return weakest(decisions) if decisions else None


def _ball_decides(goal: Goal, samples: witness.Samples) -> bool:
    """A constant inequality that one ball has settled needs no closed forms, which may take long to find."""
    return (
        samples.agreeing > 0
        and 0 not in goal.allowed_signs
        and all(
            ball_at(side, {}, witness.QUICK_BITS[0]).imag.is_zero() or goal.rounding for side in (goal.left, goal.right)
        )
    )


def _resolved(goal: Goal) -> Goal:
    if not contains(goal.difference, (*BINDERS, "oo")) and not (goal.guard and contains(goal.guard, BINDERS)):
        return goal

    def both(*sides: Expr) -> tuple[Expr, Expr]:
        return witness.finite_sides(*(resolve(side, goal.algebra) for side in sides))

    left, right = both(goal.left, goal.right)
    resolved = replace(goal, left=left, right=right, guard=goal.guard and Expr("add", both(*goal.guard.args)))
    resolved.algebra.lemmas |= goal.algebra.lemmas
    return resolved


def _search_further(goal: Goal, samples: witness.Samples, prover: Prover) -> Point | None:
    return next((point for point in _further_finds(goal, samples, prover) if point is not None), None)


def _further_finds(goal: Goal, samples: witness.Samples, prover: Prover) -> Iterator[Point | None]:
    slow = contains(goal.difference, BINDERS)
    if goal.symbols:
        bits = witness.QUICK_BITS if slow else witness.THOROUGH_BITS
        yield witness.find(goal, plain_points(goal), bits, samples)
        yield witness.find(goal, further_points(goal), bits[:2], samples)
        if goal.is_inequality and not slow:
            from emproof.verify.prover.witness.scouting import lowest_points  # on demand: scipy is slow to load

            yield witness.find(goal, lowest_points(goal))
    else:
        costly = slow or contains(goal.difference, MIE_FUNCTIONS)
        yield witness.find(goal, [{}], witness.THOROUGH_BITS if costly else witness.CONSTANT_BITS, samples)
    if goal.relation == "=" and not slow:
        # What is left once the large terms have cancelled exactly may be too small for any ball beside them.
        rest = replace(
            goal, left=goal.algebra.simplify(goal.difference), right=ZERO, guard=goal.guard or goal.difference
        )
        yield witness.find(rest, plain_points(rest))
    if samples.tie is not None and not slow:
        tie = Case(goal.domain, samples.tie).of(replace(goal, relation="="))
        yield samples.tie if prover.establish(tie) else None


def _proved(goal: Goal, proof: Proof, samples: witness.Samples) -> Decision:
    """Raises Unsettled unless the statement also has a meaning on its whole domain, poles aside."""
    algebra = goal.algebra
    left_out = poles(algebra, goal.guard) if goal.guard else poles(algebra, goal.left, goal.right)
    if not samples.defined:
        points = generic_points({name: goal.domain[name] for name in goal.symbols}, 3)
        witness.find(goal, points, witness.CONSTANT_BITS[1:4], samples)
    if left_out and not samples.defined:
        raise Unsettled("no point was found where it is defined")
    if goal.is_inequality and not (algebra.is_real(goal.left) and algebra.is_real(goal.right)):
        raise Unsettled("its sides are not shown to be real")
    if goal.guard and left_out:
        _check_poles_of_derivatives(goal, goal.guard, left_out)
    lemmas = tuple(sorted(proof.lemmas | algebra.lemmas))
    named = tuple(dict.fromkeys(f"{pole} = 0" for pole in goal.as_written(left_out)))
    return Decision(Verdict.PROVED, proof.method, rests_on=lemmas, poles=named)


def _check_poles_of_derivatives(goal: Goal, guard: Expr, left_out: list[Expr]) -> None:
    """A rule of differentiation may bring a pole where the derivative exists. Only continuity covers such a point."""
    algebra = goal.algebra
    certain = poles(algebra, *(1 / divisor for divisor in _written_divisors(guard)))
    doubtful = [pole for pole in left_out if pole not in certain]
    if doubtful and 0 not in goal.allowed_signs:
        raise Unsettled(f"the derivative may exist where {doubtful[0]} = 0, and the sides may be equal there")
    if doubtful and any(_may_jump(algebra, node) for node in walk(goal.difference)):
        raise Unsettled(f"the derivative may exist where {doubtful[0]} = 0, and another term may jump there")


def _written_divisors(guard: Expr) -> list[Expr]:
    """The statement is undefined at their zeros, whatever its derivatives are. A guard holds f' + 0*f for each."""

    def undifferentiated(node: Expr) -> Expr:
        kept = node.args[1] if node.op == "add" and len(node.args) == 2 else node
        return kept.args[1] if kept is not node and kept.op == "mul" and kept.args[:-1] == (ZERO,) else node

    written = rewrite(guard, undifferentiated)
    nodes = [node for node in walk(written) if node.op in ("div", "log", "tan", "cot") and node.symbols]
    if contains(written, BINDERS):
        return []
    divisors = [divisor for node in nodes for divisor in singularities(Calculus({}), node)]
    return [d for d in divisors if not any(node.op == "pow" and node.args[1].symbols for node in walk(d))]  # 0^0 is 1


def _may_jump(algebra: Algebra, node: Expr) -> bool:
    if node.op == "pow" and not node.args[0].symbols:
        return bool(node.symbols) and not algebra.is_nonzero(node.args[0])  # 0^x
    # On a cut in the plane of a symbol, the value is the limit from one side. Along a line, it need not be.
    operand = node.args[0 if node.op == "pow" else -1] if node.args and node.op not in BINDERS else ZERO
    is_on_line = contains(operand, NOT_ANALYTIC) or all(algebra.span(symbol(name)).real for name in operand.symbols)
    may_cross_cut = is_on_line and not algebra.span(operand).real and not contains(node, BINDERS)
    return (node.op in _JUMPS or may_cross_cut) and not is_continuous(algebra, node)


def _value_text(expr: Expr, point: Point, domain: Domain) -> str:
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


def _refutation(goal: Goal, point: Point, preface: str = "") -> Decision:
    names = sorted({*goal.symbols, *(name for _, expr in goal.shown for name in expr.symbols)})
    point = generic_points({name: goal.domain[name] for name in names}, 1)[0] | point
    values = [(label, _value_text(expr, point, goal.domain)) for label, expr in goal.shown]
    if len(values) == 2 and values[0][1] == values[1][1]:
        values.append(("the difference", _value_text(goal.shown[0][1] - goal.shown[1][1], point, goal.domain)))
    detail = preface + ", ".join(f"{label} is {value}" for label, value in values)
    witnessed = {name: to_text(point[name]) for name in names}
    method = "witness" if names else "ball arithmetic"
    return Decision(Verdict.REFUTED, method, f"{detail[0].upper()}{detail[1:]}." if detail else "", witness=witnessed)


def _unsettled_limit(goal: Goal) -> str:
    for node in walk(goal.difference):
        if node.op == "limit" and node.symbols <= set(goal.symbols):
            try:
                limit_value(node, goal.algebra)
            except Unsettled as error:
                return f"No value was found for {node}: {error}."
    return ""


def _unsettled(goal: Goal, samples: witness.Samples, obstacle: str) -> Decision:
    tried = ", ".join(method.module.NAME for method in METHODS)
    if contains(goal.difference, ("integrate", "summation")):
        from emproof.verify.calculus.divergence import first_divergence  # on demand, as in resolve

        points = [*plain_points(goal), *further_points(goal)]
        obstacle = first_divergence(goal.difference, points) or obstacle
    if not samples.defined:
        obstacle = obstacle or _unsettled_limit(goal)
        return Decision(Verdict.UNDECIDED, tried, obstacle or "No point was found where both sides can be enclosed.")
    if not obstacle and samples.agreeing >= (_MIN_AGREEING_POINTS if goal.symbols else 1):
        where = "at each sample that could be enclosed" if goal.symbols else "to every digit computed"
        return Decision(Verdict.SUPPORTED, "samples", f"It agrees {where}, but no method gave a proof.")
    return Decision(Verdict.UNDECIDED, tried, obstacle or "No method gave a proof, and no witness was found.")
