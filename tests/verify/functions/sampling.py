"""Seeded calls of a function that favour cuts, poles and whole numbers, and their values as mpmath numbers."""

from fractions import Fraction
from functools import cache
from itertools import islice
from random import Random

import mpmath as mp

from emproof.verify.balls.evaluate import evaluate
from emproof.verify.functions.expand import expand
from emproof.verify.functions.formulas import cases, conditions, each_at, holds
from emproof.verify.language.tree import PI, I, call, substitute, wrap

from .references import REFERENCES

BITS, DIGITS, CLOSE = 200, 45, 1e-20
WHOLE = [wrap(k) for k in (0, 0, 1, 1, 2, 3, 5, -1, -2, -3, -6)]
REAL = [*map(wrap, (Fraction(k, 4) for k in (1, 2, 2, 3, 6, 9, 27, -1, -2, -3, -7, -13))), wrap(1) / 3, PI / 2, -PI]
COMPLEX = [I, -I, I / 2, -I / 4, 2 * I, -3 * I, 1 + I / 2, -2 + I / 4, I - Fraction(1, 2), -1 - 2 * I, 2 - I]
# mpmath, or Arb, takes seconds or fails outside these.
TAME = {
    "elliptic_pi(n, x)": {"n": "(-oo, 1]", "x": "(-oo, 1]"},
    "elliptic_pi": {"n": "(-oo, 1]", "m": "(-oo, 1)"},
    "Ynm": {"n": "integer", "m": "integer", "x": "real"},
    **{f"hyp{p}f{q}": {"a1": "integer (-oo, -6]"} for p in range(5) for q in range(p - 1)},
    "mie_pi": {"n": "natural"},
    "mie_tau": {"n": "natural"},
    **{f"hyp{p}f{p - 1}": {"x": "(-4/5, 4/5)"} for p in (3, 4)},
}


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
    if value is None or abs(mp.im(value)) > CLOSE * (1 + abs(value)):
        return False
    if span.integer and not close(value, mp.nint(value)):
        return False
    ends = ((span.low, span.low_open, 1), (span.high, span.high_open, -1))
    margins = [(side * (mp.re(value) - number(end)), is_open) for end, is_open, side in ends if end is not None]
    return all(margin > 0 if is_open else margin > -CLOSE for margin, is_open in margins)


def lies_in(expr, span):
    return is_in(number(expr), span)


@cache
def operand_pools(function, where):
    """For each operand, the values that meet the conditions on it alone. Else many would seldom fit at once."""
    limits = TAME.get(function.call) or TAME.get(function.name, {})
    required = [*conditions(where), *conditions("; ".join(f"{name}: {span}" for name, span in limits.items()))]

    def fits(name, value):
        own = ((subject, span) for subject, span in required if subject.symbols == {name})
        return all(lies_in(substitute(subject, {name: value}), span) for subject, span in own)

    return [[value for value in (*WHOLE, *REAL, *COMPLEX) if fits(name, value)] for name in function.operands]


def calls(function, where="", count=12):
    """Up to `count` different seeded calls that meet a condition."""
    random, pools, seen = Random(function.call + where), operand_pools(function, where), set()

    def drawn():
        for _ in range(60 * count if all(pools) else 0):
            if (operands := tuple(map(random.choice, pools))) not in seen:
                seen.add(operands)
                yield call(function.name, *operands)

    return islice((node for node in drawn() if holds(node, where, lies_in)), count)


def is_off_cuts(node, text):
    return all((z := number(cut)) is not None and (mp.im(z) or mp.re(z) > 0) for cut in each_at(node, text))


def is_regular(function, node):
    return any(is_off_cuts(node, text) for text in islice(cases(node, function.cuts, lies_in), 1))
