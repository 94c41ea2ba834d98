"""The hypergeometric functions pFq. `hyper([a, b], [c], x)` is `hyp2f1(a, b, c, x)`.

Each is undefined where a lower parameter is 0, -1, -2, ..., even if its series ends before that.
"""

from functools import partial

from flint import acb

from emproof.verify.functions.enclosing import NAN, exact_integer, is_real, real_part_if
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.families.gamma import MAX_WRITTEN_OUT
from emproof.verify.functions.record import (
    NO_CUTS,
    Equation,
    Form,
    Function,
    Ladder,
    Notation,
    Poles,
    Range,
    Record,
    WithLists,
)
from emproof.verify.language.tree import ONE, Expr, call, multiply

_MAX_PARAMETERS = 4
_LEMMAS = ("the series and classical transformations of the hypergeometric functions",)
_VALUES = {
    (2, 1): (
        Form(
            "gamma(b1)*gamma(b1 - a1 - a2)/(gamma(b1 - a1)*gamma(b1 - a2))",
            "x = 1; b1 - a1 - a2: positive",
            needs="gamma(b1 - a1); gamma(b1 - a2)",
        ),
    )
}


def _root_of_square(x: Expr) -> Expr | None:
    """A square root, perhaps not the principal one, of a product of even powers and a positive number."""
    if x.rational is not None:
        return call("sqrt", x) if x.rational > 0 else None
    if x.op == "pow" and (x.args[1].integer or 1) % 2 == 0:
        return x.args[0] ** (x.args[1] / 2)
    roots = [root for root in map(_root_of_square, x.args) if root] if x.op in ("mul", "div") else []
    return x.with_args(roots) if roots and len(roots) == len(x.args) else None


def _as_bessel(b: Expr, x: Expr) -> Expr | None:
    """0F1 at plus or minus a square as a Bessel function. Either root will do, so none is taken that has a cut."""
    name, root = ("besselj", _root_of_square(-x)) if x.op == "neg" else ("besseli", _root_of_square(x))
    return root and call("gamma", b) * root ** (1 - b) * call(name, b - 1, 2 * root)


_FORMS = {
    (0, 0): (Form("exp(x)"),),
    (1, 0): (Form("(1 - x)^(-a1)"),),
    (0, 1): (
        Form(_as_bessel, needs="x"),
        Form("gamma(b1)*x^((1 - b1)/2)*besseli(b1 - 1, 2*sqrt(x))", needs="x"),
    ),
}
_SYMMETRIES = {(1, 1): {"-x": (Form("exp(x)*hyp1f1(b1 - a1, b1, -x)"),)}}


def _name_of(upper: int, lower: int) -> str:
    return f"hyp{upper}f{lower}"


def _ball(p: int, *operands: acb) -> acb:
    upper, lower, x = list(operands[:p]), list(operands[p:-1]), operands[-1]
    if any(b.contains_integer() and not b.real > 0.5 and not b.gamma().is_finite() for b in lower):
        return NAN
    ends = any((n := exact_integer(a)) is not None and n <= 0 for a in upper)
    if p > len(lower) + 1 and not ends:
        return NAN
    real = all(map(is_real, operands)) and (p <= len(lower) or ends or bool(x.real < 1))
    return real_part_if(real, x.hypgeom([*upper], [*lower]))


def _simpler(p: int, *operands: Expr) -> Expr | None:
    """A series that ends, written out; else the function without a pair of equal parameters, or with them in order."""
    upper, lower, x = operands[:p], operands[p:-1], operands[-1]
    if ends := [-a.integer for a in upper if a.integer is not None and -MAX_WRITTEN_OUT // 3 <= a.integer <= 0]:
        total = ONE
        for k in reversed(range(min(ends))):
            total = 1 + total * x * multiply(*(a + k for a in upper)) / multiply(k + 1, *(b + k for b in lower))
        return total
    above, below = sorted(upper, key=str), sorted(lower, key=str)
    if shared := next((a for a in above if a in below), None):
        above.remove(shared)
        below.remove(shared)
    return call(_name_of(len(above), len(below)), *above, *below, x) if (*above, *below, x) != operands else None


def _equation(upper: list[str], lower: list[str]) -> Equation:
    """From (D + b)... f' = (D + a)... f, where D = x d/dx."""

    def operator(shifts: list[str]) -> list[str]:
        """The coefficients of x^k (d/dx)^k in the product of D + shift."""
        found = ["1"]
        for shift in shifts:
            padded = ["0", *found, "0"]
            found = [f"({padded[k]} + ({k} + {shift})*{padded[k + 1]})" for k in range(len(found) + 1)]
        return found

    left, right = operator(lower), operator(upper)
    size = max(len(left) + 1, len(right))
    left, right = ["0", *left, *["0"] * size], [*right, *["0"] * size]
    return Equation("; ".join(f"{left[k]}*x^{max(k - 1, 0)} - {right[k]}*x^{k}" for k in range(size)))


def _poles_and_cuts(upper: list[str], lower: list[str]) -> tuple[dict[str, Poles], dict[str, str]]:
    gammas = "; ".join(f"gamma({b})" for b in lower)
    if len(upper) <= len(lower):
        return {"": Poles(gammas)}, NO_CUTS
    series_ends = [f"{a}: integer nonpositive" for a in upper]
    poles, cuts = dict.fromkeys(series_ends, Poles(gammas)), dict.fromkeys(series_ends, "")
    if len(upper) == len(lower) + 1:
        converges_at_one = f"{' + '.join(['0', *lower])} - {' - '.join(upper)}: positive"
        poles |= {converges_at_one: Poles(gammas), "": Poles(f"1 - x; {gammas}")}
        cuts |= {"": "1 - x"}
    return poles, cuts


def _record(p: int, q: int) -> Function:
    upper, lower = [f"a{k + 1}" for k in range(p)], [f"b{k + 1}" for k in range(q)]
    name, parameters = _name_of(p, q), [*upper, *lower]
    is_gauss = (p, q) == (2, 1)  # the only one whose ball reaches its cut
    poles, cuts = _poles_and_cuts(upper, lower)
    real = "; ".join([*(f"{c}: real" for c in parameters), "x: real" if p <= q else "x: (-oo, 1)"])
    shifted = f"{name}({', '.join([*(f'{c} + 1' for c in parameters), 'x'])})"
    return Function(
        call=f"{name}({', '.join([*parameters, 'x'])})",
        notation=Notation("F", low=f"{p}, {q}"),
        ball=partial(_ball, p),
        poles=poles,
        cuts=cuts,
        along_cuts="x: (-oo, 1)" if is_gauss else None,
        closed_above=is_gauss,
        conjugate=name,
        ranges=(Range(real, "real"),),
        derivatives={"x": f"{'*'.join(['1', *upper])}/({'*'.join(['1', *lower])})*{shifted}"},
        equation=_equation(upper, lower),
        ladders={a: Ladder(1, f"x/{a}") for a in upper} | {b: Ladder(-1, f"x/({b} - 1)") for b in lower},
        values=(Form("1", "x = 0"), *_VALUES.get((p, q), ())),
        forms=(Form(partial(_simpler, p)), *_FORMS.get((p, q), ())),
        symmetries=_SYMMETRIES.get((p, q)),
        lemmas=_LEMMAS,
        cost=300,
        expansions=expansions_of(name),
    )


def _from_lists(*operands: Expr) -> Expr | None:
    match operands:
        case Expr(op="list", args=upper), Expr(op="list", args=lower), x if (
            max(len(upper), len(lower)) <= _MAX_PARAMETERS
        ):
            return call(_name_of(len(upper), len(lower)), *upper, *lower, x)
    return None


RECORDS: tuple[Record, ...] = (
    WithLists(
        "hyper(a, b, x)", _from_lists, f"hyper([a, b], [c], x), with up to {_MAX_PARAMETERS} parameters in each list"
    ),
    *(_record(p, q) for p in range(_MAX_PARAMETERS + 1) for q in range(_MAX_PARAMETERS + 1)),
)
