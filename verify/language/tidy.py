"""A formula from sympy, arranged as a person would write it. Its value stays; users' formulas are never touched."""

from fractions import Fraction

from emproof.verify.language.tree import PI, Expr, I, multiply, rewrite


def tidy(expr: Expr) -> Expr:
    """`(-1/4*x)/pi + y` becomes `y - x/(4*pi)`."""
    return rewrite(expr, _tidy_node)


def _tidy_node(node: Expr) -> Expr:
    if node.op == "add":
        lead = next((index for index, term in enumerate(node.args) if term.op != "neg"), 0)
        return node.with_args((node.args[lead], *node.args[:lead], *node.args[lead + 1 :]))
    if node.op not in ("mul", "div", "neg") or node.rational is not None:
        return node
    size, above, below = _factors(node)
    for factors in (above, below):  # -(a - b) is b - a
        place = next((index for index, factor in enumerate(factors) if _is_difference(factor)), None)
        if size < 0 and place is not None:
            size, factors[place] = -size, _tidy_node(factors[place].with_args(-term for term in factors[place].args))
    top = multiply(abs(size.numerator), *_constants_first(above))
    quotient = top / multiply(size.denominator, *_constants_first(below))
    return -quotient if size < 0 else quotient


def _is_difference(node: Expr) -> bool:
    return node.op == "add" and len(node.args) == 2 and [term.op for term in node.args].count("neg") == 1


def _factors(node: Expr) -> tuple[Fraction, list[Expr], list[Expr]]:
    """The rational coefficient, and the other factors above and below the bar."""
    if node.rational:
        return node.rational, [], []
    if node.op not in ("mul", "div", "neg"):
        return Fraction(1), [node], []
    size, above, below = Fraction(-1 if node.op == "neg" else 1), list[Expr](), list[Expr]()
    for index, operand in enumerate(node.args):
        part, top, bottom = _factors(operand)
        if node.op == "div" and index:
            part, top, bottom = 1 / part, bottom, top
        size, above, below = size * part, above + top, below + bottom
    return size, above, below


def _constants_first(factors: list[Expr]) -> list[Expr]:
    return sorted(factors, key=lambda factor: (factor.args[0] if factor.op == "pow" else factor) not in (PI, I))
