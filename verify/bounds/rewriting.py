"""Equal forms of an expression that enclose better. Each is defined wherever the original is."""

from collections import Counter
from functools import cache, reduce
from operator import or_

from emproof.verify.algebra.facts import Algebra
from emproof.verify.functions.formulas import basic_form
from emproof.verify.functions.table import NOT_ANALYTIC
from emproof.verify.language.tree import BINDERS, ONE, Expr, I, add, call, multiply, walk


def smoothed(expr: Expr, algebra: Algebra) -> Expr:
    """Without arg, without roots and moduli under even powers, and without a phase that a modulus ignores."""

    @cache
    def visit(node: Expr) -> Expr:
        if not node.symbols or node.op in BINDERS:
            return node
        node = node.with_args(map(visit, node.args))
        match node.op, node.args:
            case "abs", (z,) if not algebra.span(z).real:
                return call("abs", _without_common_phase(z, algebra))
            case "arg", (z,):
                return call("im", call("log", z))
            case op, (_, _) if op in NOT_ANALYTIC and (form := basic_form(node)) is not None:
                return visit(form)
            case "pow", (base, power) if base.op in ("abs", "sqrt") and power.integer and power.integer % 2 == 0:
                return square(base, algebra) ** (power.integer // 2)
        return node

    return visit(expr)


def square(expr: Expr, algebra: Algebra) -> Expr:
    """The square, taken factor by factor so that roots and moduli go."""
    match expr.op, expr.args:
        case "sqrt", (x,):
            return x
        case "abs", (z,):
            return z**2 if algebra.span(z).real else call("re", z * call("conjugate", z))
        case "neg", (x,):
            return square(x, algebra)
        case "mul", factors:
            return multiply(*(square(factor, algebra) for factor in factors))
        case "div", (top, bottom):
            return square(top, algebra) / square(bottom, algebra)
    return expr**2


def _without_common_phase(z: Expr, algebra: Algebra) -> Expr:
    """z over exp(phase), if that has modulus 1 and each term has an exponential to take it up; else z."""
    phase = next((node.args[0] for node in walk(z) if node.op == "exp" and node.symbols), None)

    def turned(node: Expr) -> Expr | None:
        if node.op == "exp" and node.symbols and phase is not None:
            return ONE if node.args[0] is phase else call("exp", node.args[0] - phase)
        if node.op == "add":
            terms = [term for term in map(turned, node.args) if term is not None]
            return add(*terms) if len(terms) == len(node.args) else None
        factors = {"mul": node.args, "neg": node.args, "div": node.args[:1]}.get(node.op, ())
        for index, factor in enumerate(factors):
            if (operand := turned(factor)) is not None:
                return node.with_operand(index, operand)
        return None

    result = turned(z)
    return result if result is not None and phase is not None and algebra.is_real(I * phase) else z


def as_quotient(expr: Expr) -> tuple[Expr, Expr]:
    """A numerator and a denominator, which is not zero where `expr` is defined."""

    @cache
    def visit(node: Expr) -> tuple[Expr, Counter[Expr]]:
        if not node.symbols or node.op not in ("add", "mul", "neg", "div", "pow"):
            return node, Counter()
        tops, bottoms = zip(*map(visit, node.args), strict=True)
        match node.op:
            case "add":
                common = reduce(or_, bottoms)
                return add(*(top * _product(common - own) for top, own in zip(tops, bottoms, strict=True))), common
            case "mul":
                return multiply(*tops), sum(bottoms, Counter())
            case "neg":
                return -tops[0], bottoms[0]
            case "div" if not node.args[1].symbols:
                return tops[0] / tops[1], bottoms[0]
            case "div":
                return tops[0] * _product(bottoms[1]), bottoms[0] + Counter([tops[1]])
        n = node.args[1].integer or 0
        if n < 0:
            return _product(bottoms[0]) ** -n, Counter({tops[0]: -n})
        return (tops[0] ** n, Counter({f: k * n for f, k in bottoms[0].items()})) if n else (node, Counter())

    top, bottom = visit(expr)
    return top, _product(bottom)


def _product(powers: Counter[Expr]) -> Expr:
    return multiply(*(factor**power for factor, power in powers.items()))
