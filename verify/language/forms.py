"""Builds the calls that are not functions of numbers: calculus, vector and matrix operators, cases, O-terms."""

from collections.abc import Callable, Sequence

from emproof.verify.language import nodes
from emproof.verify.language.tree import Expr, wrap

MAX_DERIVATIVE_ORDER = 50
TRUE = Expr("true")

Operand = Expr | tuple[Expr, ...] | str
"""An expression, a tuple in round brackets, or the side of a limit."""

USAGE = {
    "diff": f"diff(f, x) or diff(f, x, n), with n from 0 up to the limit of {MAX_DERIVATIVE_ORDER}",
    "integrate": "integrate(f, (x, a, b))",
    "summation": "summation(f, (k, a, b))",
    "product": "product(f, (k, a, b))",
    "limit": "limit(f, x, a), with '+' or '-' after a for one side",
    **{name: f"{name}(f, (x, a, b))" for name in ("root", "maximum", "minimum")},
    "O": "O(h)",
    "rounded": "rounded(503), with a printed decimal",
    "hat": "hat(x), with a coordinate",
    **{name: f"{name}(A, B)" for name in ("dot", "cross")},
    **{name: f"{name}(F)" for name in ("norm", "grad", "div", "curl", "laplacian")},
    **{name: f"{name}(M)" for name in ("det", "trace", "transpose", "adjoint")},
    "eye": "eye(N)",
    "Matrix": "Matrix([[a, b], [c, d]])",
    "Piecewise": "Piecewise((a, x < 0), (b, True))",
    **{name: f"{name}(m, n)" for name in ("KroneckerDelta", "Mod")},
    **{name: f"{name}(a, b, ...)" for name in ("Min", "Max")},
}
_KIND_OF = {spelled: kind for kind, spelled in nodes.SPELLED.items()}
_OF_TWO = frozenset({"dot", "cross", "KroneckerDelta", "Mod"})


def form(name: str, operands: Sequence[Operand], is_order: Callable[[Expr], bool] = lambda _: False) -> Expr | None:
    """The node for a call of a name in `USAGE`, or None if it is malformed.

    `is_order` says whether the symbol n of `diff(f, x, n)` is an order, and not a second variable.
    """
    if name == "Piecewise":
        return _piecewise(operands)
    first, *rest = operands
    if not isinstance(first, Expr):
        return None
    if name == "diff":
        return _derivative(first, rest, is_order)
    if name in nodes.BINDING:
        return _binder(name, first, rest)
    trees = tuple(operand for operand in operands if isinstance(operand, Expr))
    fits = len(trees) > 1 if name in ("Min", "Max") else len(trees) == (2 if name in _OF_TWO else 1)
    if not fits or len(trees) < len(operands):
        return None
    return _matrix(first) if name == "Matrix" else Expr(_KIND_OF.get(name, name), trees)


def _derivative(function: Expr, rest: list[Operand], is_order: Callable[[Expr], bool]) -> Expr | None:
    match rest:
        case [(Expr(op="symbol") as variable, Expr() as order), *more]:
            pass
        case [Expr(op="symbol") as variable, Expr() as order, *more] if order.op != "symbol" or is_order(order):
            pass
        case [Expr(op="symbol") as variable, *more]:
            order = wrap(1)
        case _:
            return None
    if not order.symbols and not (order.integer is not None and 0 <= order.integer <= MAX_DERIVATIVE_ORDER):
        return None
    node = Expr("diff", (function, variable, order if order.integer is None else wrap(order.integer)))
    return _derivative(node, more, is_order) if more else node


def _binder(name: str, body: Expr, rest: list[Operand]) -> Expr | None:
    match rest:
        case [Expr(op="symbol") as variable, Expr() as point] if name == "limit":
            return Expr(name, (body, variable, point))
        case [Expr(op="symbol") as variable, Expr() as point, str() as side] if name == "limit":
            return Expr(name, (body, variable, point), side)
        case [(Expr(op="symbol") as variable, Expr() as low, Expr() as high), *more] if name != "limit":
            node = Expr(name, (body, variable, low, high))
            return _binder(name, node, more) if more else node
    return None


def _matrix(rows: Expr) -> Expr | None:
    if rows.op == "list" and rows.args:  # a column, as in sympy
        return Expr("matrix", tuple(Expr("list", (item,)) for item in rows.args))
    return rows if rows.op == "matrix" else None


def _piecewise(operands: Sequence[Operand]) -> Expr | None:
    args: list[Expr] = []
    for operand in operands:
        match operand:
            case (Expr() as value, Expr(op="symbol", value="True" | "true" | "otherwise")):
                args += (value, TRUE)
            case (Expr() as value, Expr() as condition) if condition.op in nodes.CONDITIONS:
                args += (value, condition)
            case _:
                return None
    return Expr("Piecewise", tuple(args))
