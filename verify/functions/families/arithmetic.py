"""The operators, powers, exponentials and logarithms."""

from functools import cache
from math import prod

from flint import acb

from emproof.verify.functions.enclosing import NAN, exact_integer, power
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.record import (
    NO_CUTS,
    NO_POLES,
    RISING,
    Abbreviation,
    Equation,
    Form,
    Function,
    Notation,
    Poles,
    Range,
    Record,
    poles_at,
)


@cache
def sum_or_product(name: str, count: int) -> Function:
    return Function(
        call=f"{name}({', '.join(['x', *(f'x{index}' for index in range(1, count))])})",
        ball=(lambda first, *rest: sum(rest, first)) if name == "add" else (lambda x, *rest: prod(rest, start=x)),
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate=name,
        cost=1 if name == "add" else 4,
    )


OPERATORS: tuple[Function, ...] = (
    Function(call="neg(x)", ball=acb.__neg__, poles=NO_POLES, cuts=NO_CUTS, conjugate="neg", zeros="x", cost=1),
    Function(call="div(a, x)", ball=acb.__truediv__, poles=poles_at("x"), cuts=NO_CUTS, conjugate="div", zeros="a"),
    Function(
        call="pow(x, a)",
        ball=power,
        poles={"a: nonnegative": Poles(""), "a: negative": Poles("x", exact=True), "": Poles("x")},
        cuts={"a: integer": "", "": "x"},
        along_cuts="a: positive",  # 0^0 is a jump
        closed_above=True,
        conjugate="pow",
        zeros="x",
        expansions=expansions_of("pow"),
    ),
)

RECORDS: tuple[Record, ...] = (
    Function(
        call="exp(x)",
        ball=acb.exp,
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate="exp",
        zeros="1",
        ranges=(Range("x: real", "positive", RISING),),
        derivatives={"x": "exp(x)"},
        equation=Equation("-1; 1"),
        expansions=expansions_of("exp"),
    ),
    Function(
        call="log(x)",
        spellings=("ln",),
        notation=Notation("ln"),
        ball=acb.log,
        poles=poles_at("x"),
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate="log",
        ranges=(Range("x: nonnegative", "real", RISING), Range("", "(-pi, pi]", part="im")),
        derivatives={"x": "1/x"},
        equation=Equation("0; x", right="1"),
        expansions=expansions_of("log"),
    ),
    Function(
        call="sqrt(x)",
        ball=acb.sqrt,
        poles=NO_POLES,
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate="sqrt",
        zeros="x",
        ranges=(Range("x: nonnegative", "nonnegative", RISING), Range("", "nonnegative", part="re")),
        derivatives={"x": "1/(2*sqrt(x))"},
        equation=Equation("-1; 2*x"),
        forms=(Form("x^(1/2)"),),
    ),
    Abbreviation("log(x, b)", "log(x)/log(b)", Notation("log", low="b")),
    Abbreviation("log10(x)", "log(x)/log(10)", Notation("log", low="10")),
    Abbreviation("cbrt(x)", "x^(1/3)"),
    Function(
        call="LambertW(x)",
        spellings=("lambertw",),
        ball=acb.lambertw,
        poles=NO_POLES,
        cuts={"": "x + exp(-1)"},
        along_cuts="",
        conjugate="LambertW",
        zeros="x",
        ranges=(Range("x: nonnegative", "nonnegative", RISING),),
        derivatives={"x": "exp(-LambertW(x))/(1 + LambertW(x))"},
        values=(Form("0", "x = 0"),),
        exponential=Form("x/LambertW(x)", needs="x"),
        inverse=Form("x*exp(x)", "x: [-1, oo)"),
        cost=20,
        expansions=expansions_of("LambertW"),
    ),
    Function(
        call="LambertW(x, k)",
        ball=lambda x, k: NAN if (branch := exact_integer(k)) is None else x.lambertw(branch),
        poles={"k = 0": Poles(""), "k: integer": Poles("x")},
        cuts={"k = 0": "x + exp(-1)", "k: integer": "x"},
        derivatives={"x": "LambertW(x, k)/(x*(1 + LambertW(x, k)))"},
        values=(Form("LambertW(x)", "k = 0"),),
        exponential=Form("x/LambertW(x, k)", needs="x"),
        inverse=Form("x*exp(x)", "k = -1; x: (-oo, -1]"),
        cost=20,
    ),
)
