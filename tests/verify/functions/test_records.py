"""Every field of every record, against mpmath, at seeded points that favour cuts, poles and whole numbers."""

from dataclasses import fields
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, islice
from random import Random

import mpmath as mp
import pytest
from flint import acb, arb, ctx

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.balls.functions import is_analytic
from emproof.verify.functions.derivative import differentiate, partial_derivative
from emproof.verify.functions.expand import expand
from emproof.verify.functions.formulas import at, cases, each_at, formula_at, holds, span_of, template, templates
from emproof.verify.functions.record import Function
from emproof.verify.functions.table import ABBREVIATIONS, FUNCTIONS
from emproof.verify.language.tree import PI, I, call, wrap

BITS, DIGITS, STEP, CLOSE = 200, 45, Fraction(1, 2**50), 1e-20


def spherical(cylinder):
    return lambda n, x: mp.sqrt(mp.pi / 2) / mp.sqrt(x) * cylinder(n + 0.5, x)


def polynomial(function):
    return lambda n, *rest: 0 if mp.isint(n) and n < 0 else function(n, *rest, zeroprec=400)


def hypergeometric(p, *operands):
    return mp.hyper(operands[:p], operands[p:-1], operands[-1], zeroprec=400)


def mie(electric, n, m, x):
    def pair(bessel, z):
        return z * spherical(bessel)(n, z), z * spherical(bessel)(n - 1, z) - n * spherical(bessel)(n, z)

    (inner, inner_prime), weight = pair(mp.besselj, m * x), m if electric else 1 / m
    top, bottom = (
        weight * inner * prime - value * inner_prime for value, prime in (pair(mp.besselj, x), pair(mp.hankel1, x))
    )
    return top / bottom


SAME_NAME = (
    "sin cos tan cot sec csc asin acos atan acot sinh cosh tanh coth sech csch asinh acosh atanh acoth sinc exp log "
    "log10 sqrt cbrt re im arg atan2 sign floor gamma loggamma digamma factorial binomial rf beta zeta erf erfc erfi "
    "fresnels fresnelc expint besselj bessely besseli besselk hankel1 hankel2 struveh airyai airybi legendre"
)
REFERENCES = {name: getattr(mp, name) for name in SAME_NAME.split()} | {
    "neg": lambda x: -x,
    "div": lambda a, x: a / x,
    "pow": mp.power,
    "abs": abs,
    "conjugate": mp.conj,
    "ceiling": mp.ceil,
    "Si": mp.si,
    "Ci": mp.ci,
    "Shi": mp.shi,
    "Chi": mp.chi,
    "Ei": mp.ei,
    "Cin": lambda x: mp.euler + mp.log(x) - mp.ci(x),
    "LambertW": lambda x, k=0: mp.lambertw(x, int(k)),
    "factorial2": mp.fac2,
    "polygamma": lambda m, x: mp.psi(int(m), x),
    "harmonic": lambda x, m=1: mp.harmonic(x) if m == 1 else mp.zeta(m) - mp.zeta(m, x + 1),
    "uppergamma": mp.gammainc,
    "lowergamma": lambda a, x: x**a / a * mp.hyp1f1(a, a + 1, -x),
    "airyaiprime": lambda x: mp.airyai(x, 1),
    "airybiprime": lambda x: mp.airybi(x, 1),
    "jn": spherical(mp.besselj),
    "yn": spherical(mp.bessely),
    "hn1": spherical(mp.hankel1),
    "hn2": spherical(mp.hankel2),
    "riccati_psi": lambda n, x: x * spherical(mp.besselj)(n, x),
    "riccati_xi": lambda n, x: x * spherical(mp.hankel1)(n, x),
    "assoc_legendre": partial(mp.legenp, zeroprec=400),
    "legendre_q": lambda n, x: mp.legenq(n, 0, x, zeroprec=400),
    "Ynm": partial(mp.spherharm, zeroprec=400),
    "mie_pi": lambda n, x: mp.diff(partial(mp.legendre, n), x),
    "mie_tau": lambda n, x: (
        x * mp.diff(partial(mp.legendre, n), x) - (1 - x * x) * mp.diff(partial(mp.legendre, n), x, 2)
    ),
    "chebyshevt": partial(mp.chebyt, zeroprec=400),
    "chebyshevu": partial(mp.chebyu, zeroprec=400),
    "hermite": partial(mp.hermite, zeroprec=400),
    "laguerre": lambda n, x: mp.hyp1f1(-n, 1, x, zeroprec=400),
    "assoc_laguerre": polynomial(mp.laguerre),
    "gegenbauer": polynomial(mp.gegenbauer),
    "jacobi": polynomial(mp.jacobi),
    "elliptic_k": mp.ellipk,
    "elliptic_e": mp.ellipe,
    "elliptic_f": mp.ellipf,
    "elliptic_pi": mp.ellippi,
    "mie_a": partial(mie, True),
    "mie_b": partial(mie, False),
    **{f"hyp{p}f{q}": partial(hypergeometric, p) for p in range(5) for q in range(5)},
}
# The efficiencies and the antenna functions have tests and audits of their own.
TESTED_ELSEWHERE = ("mie_q", "mie_g", "near_field", "dipole", "radiation", "feed", "sphere")

WHOLE = [wrap(k) for k in (0, 0, 1, 1, 2, 3, 5, -1, -2, -3, -6)]
REAL = [*map(wrap, (Fraction(k, 4) for k in (1, 2, 2, 3, 6, 9, 27, -1, -2, -3, -7, -13))), wrap(1) / 3, PI / 2, -PI]
COMPLEX = [I, -I, I / 2, -I / 4, 2 * I, -3 * I, 1 + I / 2, -2 + I / 4, I - Fraction(1, 2), -1 - 2 * I, 2 - I]
# mpmath, or Arb, takes seconds or fails outside these.
TAME = {
    "elliptic_pi": {"n": "(-oo, 1]", "m": "(-oo, 1)"},
    "Ynm": {"n": "integer", "m": "integer", "x": "real"},
    **{f"hyp{p}f{q}": {"a1": "integer (-oo, -6]"} for p in range(5) for q in range(p - 1)},
    "mie_pi": {"n": "natural"},
    "mie_tau": {"n": "natural"},
    **{f"hyp{p}f{p - 1}": {"x": "(-4/5, 4/5)"} for p in (3, 4)},
}


def records(table, field=None):
    chosen = [f for f in table.values() if not f.name.startswith(TESTED_ELSEWHERE) and (not field or getattr(f, field))]
    return pytest.mark.parametrize("function", chosen, ids=lambda function: function.call)


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(DIGITS), ctx.workprec(BITS):
        yield


@cache
def number(expr):
    """The value of a constant by its ball; None if that is not finite and narrow."""
    try:
        ball = evaluate(expand(expr), {}, BITS)
    except ValueError:
        return None
    if not (ball.is_finite() and ball.rad() < CLOSE**1.5 * (1 + abs(ball))):
        return None
    real, imaginary = (
        0 if part.contains(0) else mp.mpf(tuple(map(int, part.mid().man_exp()))) for part in (ball.real, ball.imag)
    )
    return mp.mpc(real, imaginary) if imaginary else mp.mpf(real)


@cache
def reference(node):
    try:
        value = REFERENCES[node.op](*map(number, node.args))
    except (ValueError, ZeroDivisionError, TypeError, AttributeError, NotImplementedError, mp.libmp.NoConvergence):
        return None
    return value if mp.isfinite(value) else None


def truth(node):
    """mpmath's value, where the function is defined."""
    return None if number(node) is None else reference(node)


def close(first, second, tolerance=CLOSE):
    return abs(first - second) <= tolerance * (1 + abs(first) + abs(second))


def is_in(value, span):
    if (
        value is None
        or abs(mp.im(value)) > CLOSE * (1 + abs(value))
        or (span.integer and not close(value, mp.nint(value)))
    ):
        return False
    ends = ((span.low, span.low_open, 1), (span.high, span.high_open, -1))
    margins = [(side * (mp.re(value) - number(end)), is_open) for end, is_open, side in ends if end is not None]
    return all(margin > 0 if is_open else margin > -CLOSE for margin, is_open in margins)


def lies_in(expr, span):
    return is_in(number(expr), span)


def calls(function, where="", count=12):
    """Seeded calls that meet a condition."""
    random, tame = Random(function.call + where), TAME.get(function.name, {})
    if function.call == "elliptic_pi(n, x)":
        tame = tame | {"x": "(-oo, 1]"}
    pool = [*WHOLE, *REAL, *COMPLEX]
    pools = {
        name: [v for v in pool if name not in tame or lies_in(v, span_of(tame[name]))] for name in function.operands
    }
    for condition in filter(None, where.split(";")):  # narrowed first, or many operands would seldom fit at once
        for name in function.operands:
            subjects = [template(part) for part in condition.replace("=", ":").split(":")[0].split(",")]
            if all(len(s.symbols) == 1 for s in subjects) and any(name in s.symbols for s in subjects):
                pools[name] = [
                    v for v in pools[name] if holds(call(function.name, *[v] * len(pools)), condition, lies_in)
                ]
    drawn = (call(function.name, *map(random.choice, pools.values())) for _ in range(60 * count))
    return islice((node for node in dict.fromkeys(drawn) if holds(node, where, lies_in)), count)


def moved(function, node, operand, step):
    index = function.operands.index(operand)
    return node.with_args(arg + step if place == index else arg for place, arg in enumerate(node.args))


def are_nonzero(exprs):
    return all((value := number(expr)) is not None and abs(value) > CLOSE for expr in exprs)


def is_off_cuts(node, text):
    return all((z := number(cut)) is not None and (mp.im(z) or mp.re(z) > 0) for cut in each_at(node, text))


def is_regular(function, node):
    return any(is_off_cuts(node, text) for text in islice(cases(node, function.cuts, lies_in), 1))


def agree(checks):
    """Pairs that must be close. A check that found nothing to compare has failed too."""
    pairs = [(label, first, second) for label, first, second in checks if first is not None and second is not None]
    assert pairs
    assert [label for label, first, second in pairs if not close(first, second)] == []


def test_every_field_has_a_check():
    checked = "ball poles cuts real_cuts along_cuts closed_above conjugate zeros ranges derivatives equation recurrence"
    checked += " ladders"
    checked += " wronskian values forms symmetries exponential inverse expansions"
    assert {field.name for field in fields(Function)} - set(checked.split()) == {
        "call",
        "spellings",
        "notation",
        "lemmas",
        "cost",
    }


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
    """But for those at a branch point."""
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
    symmetries = (form for forms in (function.symmetries or {}).values() for form in forms)
    outer = [(form, lambda value: value) for form in (*function.values, *function.forms, *symmetries) if form.formula]
    for form, transform in [*outer, *[(function.exponential, mp.exp)] * bool(function.exponential)]:
        for node in calls(function, form.where, 25):
            expr = formula_at(node, form.formula)
            if expr and number(node) is not None and are_nonzero(each_at(node, form.needs)):
                assert evaluate(expr, {}, BITS).is_finite(), f"{form} is undefined for {node}"
                assert number(expr) is None or close(number(expr), transform(number(node))), f"{form} fails for {node}"


@records(FUNCTIONS, "inverse")
def test_inverse(function):
    nodes = calls(function, function.inverse.where)
    undone = ((n, n.with_args([at(n, template(function.inverse.formula)), *n.args[1:]])) for n in nodes)
    agree((n, number(n.args[0]), truth(other)) for n, other in undone)
