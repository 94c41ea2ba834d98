"""Every field of every record, against mpmath, at seeded points that favour cuts, poles and whole numbers."""

from dataclasses import fields
from fractions import Fraction
from itertools import combinations, islice
from random import Random

import mpmath as mp
import pytest
from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.balls.functions import is_analytic
from emproof.verify.functions.derivative import differentiate, partial_derivative
from emproof.verify.functions.formulas import at, cases, each_at, formula_at, span_of, template, templates
from emproof.verify.functions.record import Function
from emproof.verify.functions.table import ABBREVIATIONS, FUNCTIONS
from emproof.verify.language.tree import I, call, wrap

from .references import TESTED_ELSEWHERE
from .sampling import (
    BITS,
    CLOSE,
    DIGITS,
    calls,
    close,
    is_in,
    is_off_cuts,
    is_regular,
    lies_in,
    number,
    reference,
    truth,
)

STEP = Fraction(1, 2**50)


def records(table, field=None):
    chosen = [f for f in table.values() if not f.name.startswith(TESTED_ELSEWHERE) and (not field or getattr(f, field))]
    return pytest.mark.parametrize("function", chosen, ids=lambda function: function.call)


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(DIGITS), ctx.workprec(BITS):
        yield


def moved(function, node, operand, step):
    index = function.operands.index(operand)
    return node.with_operand(index, node.args[index] + step)


def are_nonzero(exprs):
    return all((value := number(expr)) is not None and abs(value) > CLOSE for expr in exprs)


def agree(checks):
    """Pairs that must be close. A check that found nothing to compare has failed too."""
    pairs = [(label, first, second) for label, first, second in checks if first is not None and second is not None]
    assert pairs
    assert [label for label, first, second in pairs if not close(first, second)] == []


def test_every_field_has_a_check():
    checked = "ball poles cuts real_cuts along_cuts closed_above conjugate zeros ranges derivatives equation recurrence"
    checked += " ladders wronskian values forms symmetries exponential inverse expansions majorants minorants"
    not_mathematics = "call spellings notation lemmas cost"
    assert {field.name for field in fields(Function)} == {*checked.split(), *not_mathematics.split()}


@records(FUNCTIONS | ABBREVIATIONS)
def test_value(function):
    agree((node, number(node), truth(node)) for node in calls(function, count=30))


@records(FUNCTIONS)
def test_a_wide_ball_at_few_bits_holds_the_value(function):
    random = Random(function.call)
    for node in calls(function):
        if (value := truth(node)) is not None:
            radius, balls = 2.0 ** -random.randint(3, 40), [evaluate(arg, {}, BITS) for arg in node.args]
            x = balls[function.argument]
            balls[function.argument] = x + acb(arb(radius, radius), 0 if x.imag.is_zero() else arb(-radius, radius))
            with ctx.workprec(random.randint(8, 100)):
                wide = function.ball(*balls)
            error = arb(0, CLOSE * (1 + float(abs(value))))
            assert wide.overlaps(acb(arb(str(mp.re(value))) + error, arb(str(mp.im(value))) + error)), node


@records(FUNCTIONS)
def test_poles(function):
    for where, poles in function.poles.items():
        for node in calls(function, where, 40):
            is_first = next(cases(node, function.poles, lies_in)) is poles
            if is_first and are_nonzero(each_at(node, poles.formulas)):
                assert number(node) is not None or reference(node) is not None, f"{node} has an unlisted pole"
            elif poles.exact and not are_nonzero(each_at(node, poles.formulas)):
                assert number(node) is None, f"{node} is no pole"


@records(FUNCTIONS)
def test_it_is_continuous_off_its_cuts_and_as_stated_on_them(function):
    for node in calls(function, count=25):
        regular, value = is_regular(function, node), number(node)
        if value is None:
            continue
        assert is_analytic(node.op, [evaluate(arg, {}, BITS) for arg in node.args]) == regular
        text = next(cases(node, function.cuts, lies_in), function.real_cuts)
        for step in (STEP, -STEP, I * STEP, -I * STEP) if text is not None else ():
            near = moved(function, node, "x", step)
            heights = [mp.im(number(cut) or 0) for cut in each_at(near, text) if mp.re(number(cut) or 0) < 0]
            along = function.along_cuts is not None and all(
                h == 0 or (h > 0 and function.closed_above) for h in heights
            )
            if (is_off_cuts(node, text) or along) and (other := number(near)) is not None:
                assert close(value, other, 0.02), f"{node} jumps towards {step}"


@records(FUNCTIONS, "conjugate")
def test_conjugate(function):
    nodes = (node for node in calls(function, count=40) if is_regular(function, node))
    images = ((node, call(function.conjugate, *(call("conjugate", arg) for arg in node.args))) for node in nodes)
    agree((node, truth(node), number(call("conjugate", image))) for node, image in images)


@records(FUNCTIONS, "zeros")
def test_zeros(function):
    assert [n for n in calls(function, count=40) if truth(n) == 0 and are_nonzero(each_at(n, function.zeros))] == []


@records(FUNCTIONS, "ranges")
def test_ranges(function):
    for fact in function.ranges:
        part = {"re": mp.re, "im": mp.im, "": mp.mpmathify}[fact.part]
        nodes = [node for node in calls(function, fact.where) if truth(node) is not None]
        assert nodes or function.name.startswith("hyp"), fact
        assert [node for node in nodes if not is_in(part(number(node)), span_of(fact.values))] == [], fact
        for first, other in combinations(nodes if fact.trend else (), 2):
            rise = other.args[function.argument] - first.args[function.argument]
            if (there := number(moved(function, first, "x", rise))) is not None and number(rise):
                assert fact.trend * mp.re(there - number(first)) * number(rise) > 0, fact
        if fact.trend and len(function.operands) == 1:
            check_limits(function, fact)


@pytest.mark.parametrize(("field", "side"), [("majorants", 1), ("minorants", -1)])
def test_bounds_on_the_modulus(field, side):
    for function, form in ((f, form) for f in FUNCTIONS.values() for form in getattr(f, field)):
        nodes = [node for node in calls(function, form.where, 30) if truth(node) is not None]
        assert nodes, form
        for node in (node for node in nodes if are_nonzero(each_at(node, form.needs))):
            bound, size = number(formula_at(node, form.formula)), abs(truth(node))
            assert bound >= 0, node
            assert side * (bound - size) > 0 or close(bound, size), node


def check_limits(function, fact):
    where, values = span_of(fact.where.partition(":")[2]), span_of(fact.values)
    for end, limit, inward in zip(
        (where.low, where.high), (values.low, values.high)[:: fact.trend], (1, -1), strict=True
    ):
        near = wrap(-inward * 2**40) if end is None else end + inward * STEP
        value = evaluate(call(function.name, near), {}, BITS).real
        assert abs(value) > 10 if limit is None else abs(value - evaluate(limit, {}, BITS).real) < 1e-4, fact


def difference_quotient(function, node, operand):
    """Along the real direction, from the balls that `test_value` has checked; None beside a jump or a pole."""
    below, centre, above = values = [number(moved(function, node, operand, k * STEP)) for k in (-1, 0, 1)]
    if None in values or not close(below + above, 2 * centre):
        return None
    return (above - below) * STEP.denominator / 2


def defined_calls(function, count):
    """Calls that have a value and are at no branch point."""
    where = "" if "" in function.poles else next(iter(function.poles), "")
    defined = (node for node in calls(function, where, 4 * count) if number(node) is not None)
    cuts = ((node, next(cases(node, function.cuts, lies_in), "")) for node in defined)
    return islice((node for node, text in cuts if are_nonzero(each_at(node, text))), count)


@records(FUNCTIONS, "derivatives")
def test_derivatives(function):
    for operand in function.derivatives:
        index, nodes = function.operands.index(operand), defined_calls(function, 12)
        agree(
            (node, difference_quotient(function, node, operand), number(partial_derivative(node, index)))
            for node in nodes
        )


@records({key: f for key, f in FUNCTIONS.items() if any(f.cuts.values())}, "derivatives")
def test_a_rule_is_undefined_at_a_branch_point_without_a_derivative(function):
    for node in (node for x in (0, 1, -1) for node in calls(function, f"x = {x}", 4)):
        if not are_nonzero(each_at(node, next(cases(node, function.cuts, lies_in), ""))):
            value, rule = number(node), number(partial_derivative(node, function.argument))
            for side in (1, -1):
                if None not in (value, rule, near := number(moved(function, node, "x", side * STEP))):
                    assert close(side * (near - value) * STEP.denominator, rule, 0.02), node


@records(FUNCTIONS, "equation")
def test_equation(function):
    """On the derivatives that the rules give, which the test above has checked."""
    coefficients, terms = templates(function.equation.coefficients), [template(function.call)]
    for _ in coefficients[1:]:
        terms.append(differentiate(terms[-1], "x"))
    left, right = sum(c * term for c, term in zip(coefficients, terms, strict=True)), template(function.equation.right)
    agree((node, number(at(node, left)), number(at(node, right))) for node in defined_calls(function, 12))


@records(FUNCTIONS, "recurrence")
def test_recurrence(function):
    rule, checks = function.recurrence, []
    for node in calls(function, rule.where, 25):
        coefficients = each_at(node, rule.coefficients)
        values = [number(moved(function, node, rule.operand, k)) for k in (-1, 0, 1)[-len(coefficients) :]]
        if None not in values and are_nonzero(each_at(node, rule.needs)):
            right = number(at(node, template(rule.right)))
            assert right is not None, node
            checks.append((node, sum(number(c) * value for c, value in zip(coefficients, values, strict=True)), right))
    agree(checks)


@records(FUNCTIONS, "ladders")
def test_ladders(function):
    checks = []
    for node in calls(function):
        for operand, ladder in function.ladders.items():
            parts = (node, at(node, template(ladder.weight)), partial_derivative(node, function.argument))
            value, weight, derivative = map(number, parts)
            if None not in (value, weight, derivative):
                checks.append((node, number(moved(function, node, operand, ladder.step)), value + weight * derivative))
    agree(checks)


@records(FUNCTIONS, "wronskian")
def test_wronskian(function):
    partner, sign = function.wronskian.partner, function.wronskian.sign
    text = f"({function.wronskian.scale})*({partner}(n, x)*{function.name}(n - 1, x)"
    text += f" + {sign}*{partner}(n - 1, x)*{function.call})"
    agree((node, number(at(node, template(text))), 1) for node in calls(function, count=25))


@records(FUNCTIONS)
def test_values_forms_and_symmetries(function):
    """A form must be defined wherever it claims to hold."""
    symmetries = (form for group in (function.symmetries or {}).values() for form in group)
    forms = [(form, lambda value: value) for form in (*function.values, *function.forms, *symmetries) if form.formula]
    if function.exponential:
        forms.append((function.exponential, mp.exp))
    for form, transform in forms:
        for node in calls(function, form.where, 25):
            expr = formula_at(node, form.formula)
            if expr and number(node) is not None and are_nonzero(each_at(node, form.needs)):
                assert evaluate(expr, {}, BITS).is_finite(), f"{form} is undefined for {node}"
                assert number(expr) is None or close(number(expr), transform(number(node))), f"{form} fails for {node}"


@pytest.mark.parametrize("name", ["elliptic_k", "elliptic_e"])
def test_forms_at_single_points_that_no_sample_meets(name):
    (function,) = (f for f in FUNCTIONS.values() if f.call == f"{name}(x)")
    points = [(form, template(form.where[4:])) for form in function.forms if form.where.startswith("x = ")]
    nodes = [(form, call(name, point)) for form, point in points]
    agree((node, truth(node), number(formula_at(node, form.formula))) for form, node in nodes)


@records(FUNCTIONS, "inverse")
def test_inverse(function):
    nodes = calls(function, function.inverse.where)
    undone = ((n, n.with_args([at(n, template(function.inverse.formula)), *n.args[1:]])) for n in nodes)
    agree((n, number(n.args[0]), truth(other)) for n, other in undone)
