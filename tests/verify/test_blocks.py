"""Identities between matrices: what holds for numbers alone must fail."""

import json

import numpy as np
import pytest

from emproof.verify import InputError, Verdict, prove
from emproof.verify.functions.reading import parse_expression
from emproof.verify.language.definitions import Definition
from emproof.verify.language.tree import Expr
from emproof.verify.prover.decide import decide
from emproof.verify.prover.question import pose

SHAPES = {"A": "N N", "B": "N N", "C": "K N", "G": "N 1", "H": "N 1", "R": "1 N", "S": "1 N"}
BLOCKS = {
    name: Definition((), Expr("call", tuple(map(parse_expression, shape.split())), "matrix"))
    for name, shape in SHAPES.items()
}


def decided(statement, *where):
    return decide(pose(statement, where, BLOCKS))


@pytest.mark.parametrize(
    "statement",
    [
        "(A + B)^2 = A^2 + A*B + B*A + B^2",
        "(1 - A*B)^(-1) = 1 + A*B*(1 - A*B)^(-1) = 1 + (1 - A*B)^(-1)*A*B",
        "(2 - 3*A)/(2 - 3*A) = 1",
        "A^(-2)*A^3 = A",
        "(R*G)*(S*H) = (S*H)*(R*G)",
        "G*R*H = (R*H)*G",
        "(1 + G*R)*(1 - G*R/(1 + R*G)) = 1",
        "C*(u*A + B)*G = u*C*A*G + C*B*G",
        "A*G - A*G = 0",
    ],
)
def test_proves(statement):
    assert decided(statement).verdict is Verdict.PROVED


@pytest.mark.parametrize(
    "statement",
    [
        "A*B = B*A",
        "(A + B)^2 = A^2 + 2*A*B + B^2",
        "(1 - A*B)^(-1) = 1 + B*A*(1 - A*B)^(-1)",
        "(1 - A*B)^(-1)*G = (1 - B*A)^(-1)*G",
        "(A*B)^(-1) = A^(-1)*B^(-1)",
        "R*A*B*G = R*B*A*G",
        "R*G*S*H = R*H*S*G",
        "G*R = R*G",
    ],
)
def test_a_wrong_order_of_factors_is_refuted(statement):
    assert decided(statement).verdict is Verdict.REFUTED


def test_the_witness_is_one():
    a, b = (np.array(json.loads(decided("A*B = B*A").witness[name])) for name in "AB")
    assert (a @ b != b @ a).any()


def test_names_each_pole_once():
    assert decided("(1 - A)^(-1)*G/(1 + R*G) = 1/(R*G + 2 - 1)*(1/(-A + 1))*G").poles == (
        "det(1 - A) = 0",
        "1 + R*G = 0",
    )


@pytest.mark.parametrize(
    ("statement", "where"),
    [
        ("(A*B)^(-1) = B^(-1)*A^(-1)", ()),  # true, but past the rules
        ("exp(A) = exp(A)", ()),
        ("A != B", ()),
        ("1/(R*G - R*G) = 1/(R*G - R*G)", ()),
        ("(G*R)^(-1)*G*R = 1", ()),  # it has no inverse, but at the size 1
        ("u*A = A", ("u: [1, 1]",)),
    ],
)
def test_leaves_undecided(statement, where):
    assert decided(statement, *where).verdict is Verdict.UNDECIDED


@pytest.mark.parametrize("statement", ["G = R", "A*R = R", "G + 1 = G", "A*C = C"])
def test_refuses_shapes_that_do_not_fit(statement):
    with pytest.raises(InputError, match="cannot"):
        decided(statement)


def test_a_users_function_named_matrix_declares_nothing():
    definitions = {"matrix(a, b)": "a + b", "A": "matrix(x, 1)", "B": "matrix(y, 1)"}
    assert prove("A*B = B*A", definitions=definitions).verdict is Verdict.PROVED
