"""Matrices as scalar trees that share their parts, so that a product costs time linear in its factors."""

from functools import reduce

from emproof.verify.errors import InputError
from emproof.verify.language.nodes import MATRICES
from emproof.verify.language.tree import ONE, ZERO, Expr, add, multiply, substitute, wrap
from emproof.verify.recheck.symbolic.determinant import with_minors
from emproof.verify.recheck.symbolic.primitives import MAX_ORDER, MAX_POWER, sign_of
from emproof.verify.recheck.symbolic.trees import quoted

MAX_SIZE = 200
Matrix = list[list[Expr]]
Value = Expr | Matrix
_KINDS = frozenset({*MATRICES, "list"})


def _identity(size: int) -> Matrix:
    return [[ONE if row == column else ZERO for column in range(size)] for row in range(size)]


def _scalar_product(left: Expr, right: Expr) -> Expr:
    """A product of two entries. Unlike `*`, it does not flatten them, so they stay shared."""
    return multiply(left, right) if None not in (left.rational, right.rational) else Expr("mul", (left, right))


def _product(left: Value, right: Value) -> Value:
    if isinstance(left, Expr):
        return Expr("mul", (left, right)) if isinstance(right, Expr) else _product(right, left)
    if isinstance(right, Expr):
        return [[_scalar_product(entry, right) for entry in row] for row in left]
    if len(left[0]) != len(right):
        raise InputError(f"a matrix of {len(left[0])} columns cannot multiply one of {len(right)} rows")

    def entry(row: list[Expr], column: tuple[Expr, ...]) -> Expr:
        return add(*(_scalar_product(a, b) for a, b in zip(row, column, strict=True) if ZERO not in (a, b)))

    return _number_if_single([[entry(row, column) for column in zip(*right, strict=True)] for row in left])


def _number_if_single(matrix: Matrix) -> Value:
    return matrix[0][0] if len(matrix) == len(matrix[0]) == 1 else matrix


def _sum(terms: list[Value]) -> Matrix:
    matrices = [term for term in terms if isinstance(term, list)]
    if len({(len(m), len(m[0])) for m in matrices}) > 1 or len(matrices) + terms.count(ZERO) < len(terms):
        raise InputError("only matrices of one shape can be added")
    return [[add(*entries) for entries in zip(*rows, strict=True)] for rows in zip(*matrices, strict=True)]


def _square(value: Value, what: str) -> Matrix:
    matrix = [[value]] if isinstance(value, Expr) else value
    if len(matrix) != len(matrix[0]) or len(matrix) > MAX_SIZE:
        shape = f"{len(matrix)} x {len(matrix[0])}"
        raise InputError(f"{what} needs a square matrix, up to the limit of {MAX_SIZE} rows, and this one is {shape}")
    return matrix


def _determinant(matrix: Matrix) -> Expr:
    if len(matrix) <= 1:
        return matrix[0][0] if matrix else ONE
    node = Expr("determinant", tuple(entry for row in matrix for entry in row))
    if not node.symbols and (node := with_minors(node)).op == "determinant":
        raise InputError("a determinant without the variable is past the limit of 6 x 6 dense entries")
    return node


def _inverse(matrix: Matrix) -> Matrix:
    def cofactor(i: int, j: int) -> Expr:
        return sign_of(i + j) * _determinant([row[:j] + row[j + 1 :] for row in matrix[:i] + matrix[i + 1 :]])

    whole, indices = _determinant(matrix), range(len(matrix))
    return [[Expr("div", (cofactor(j, i), whole)) for j in indices] for i in indices]


def _power(matrix: Matrix, exponent: int) -> Value:
    if exponent < 0:
        return _power(_inverse(matrix), -exponent)
    if exponent <= 1:
        return matrix if exponent else _identity(len(matrix))
    half = _power(matrix, exponent // 2)
    return _product(_product(half, half), matrix) if exponent % 2 else _product(half, half)


def _entry(node: Expr, value: Value) -> Expr:
    matrix = [[value]] if isinstance(value, Expr) else value
    indices = [index.integer or 0 for index in node.args[1:]]
    if len(indices) == 1:  # which names an entry only of a single row or column
        indices = [1, *indices] if len(matrix) == 1 else [*indices, 1 if len(matrix[0]) == 1 else 0]
    row, column = indices
    if not (1 <= row <= len(matrix) and 1 <= column <= len(matrix[0])):
        raise InputError(
            f"a {len(matrix)} x {len(matrix[0])} matrix has no such entry; they count from 1, as in M[1, 2]"
        )
    return matrix[row - 1][column - 1]


def _evaluated(node: Expr, args: list[Value]) -> Value:
    """The value of a node that makes or takes matrices, from those of its operands."""
    match node.op, args:
        case "list", _ if all(isinstance(item, Expr) for item in args) and args:
            return [[item] for item in args if isinstance(item, Expr)]
        case "matrix", _:
            return _number_if_single([[entry for (entry,) in row] for row in args if isinstance(row, list)])
        case "eye", [Expr(integer=int(size))] if 1 <= size <= MAX_SIZE:
            return _number_if_single(_identity(size))
        case "entry", [matrix, *_]:
            return _entry(node, matrix)
        case "det", [matrix]:
            return _determinant(_square(matrix, "det"))
        case "trace", [matrix]:
            return add(*(row[index] for index, row in enumerate(_square(matrix, "trace"))))
        case "transpose", [matrix]:
            return matrix if isinstance(matrix, Expr) else [list(column) for column in zip(*matrix, strict=True)]
        case "add", _:
            return _sum(args)
        case "mul", _:
            return reduce(_product, args)
        case "neg", [matrix]:
            return _product(matrix, -ONE)
        case "div", [matrix, Expr() as bottom]:
            return _product(matrix, Expr("div", (ONE, bottom)))
        case "pow", [matrix, Expr(integer=int(exponent))] if abs(exponent) <= MAX_POWER:
            return _power(_square(matrix, "a power"), exponent)
    raise InputError(f"{quoted(node)}: the root finder cannot apply {node.op} to these operands")


def _unrolled(node: Expr) -> Expr:
    """A finite sum or product with its terms written out, in the order of the index."""
    body, index, low, high = node.args
    if low.integer is None or high.integer is None or not 0 <= high.integer - low.integer < MAX_ORDER:
        raise InputError(f"a {node.op} of matrices needs from 1 term up to the limit of {MAX_ORDER}")
    terms = (substitute(body, {index.name: wrap(k)}) for k in range(low.integer, high.integer + 1))
    return Expr("add" if node.op == "summation" else "mul", tuple(terms))


def without_matrices(expr: Expr) -> Expr:
    """Rewrite an expanded tree whose value is a number, so that it has only scalars and `determinant` nodes."""
    done: dict[Expr, Value] = {}

    def visit(node: Expr) -> Value:
        if node.ops.isdisjoint(_KINDS):
            return node
        if node not in done:
            if node.op in ("summation", "product"):
                done[node] = visit(_unrolled(node))
                return done[node]
            args = [visit(arg) for arg in node.args]
            scalars = [arg for arg in args if isinstance(arg, Expr)]
            plain = node.op not in _KINDS and len(scalars) == len(args)
            done[node] = node.with_args(scalars) if plain else _evaluated(node, args)
        return done[node]

    if isinstance(value := visit(expr), Expr):
        return value
    raise InputError("this is a matrix, but a number is needed, such as det(M) or M[1, 1]")
