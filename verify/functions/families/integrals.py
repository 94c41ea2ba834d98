"""The error functions, Fresnel's integrals, and the sine, cosine and exponential integrals."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from flint import acb, arb

from emproof.verify.functions.enclosing import is_real
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.record import (
    FALLING,
    NO_CUTS,
    NO_POLES,
    RISING,
    Equation,
    Form,
    Function,
    Notation,
    Poles,
    Range,
    Record,
    Recurrence,
    poles_at,
)

_SERIES_RADIUS = 8  # below it the power series of Cin cancels less than its closed form
_EXPONENTIAL = ("the relations between the exponential, sine and cosine integrals",)


def _cin(x: acb) -> acb:
    if abs(x) > _SERIES_RADIUS / 2 and not abs(x) < _SERIES_RADIUS:
        right = -x if x.real.mid() < 0 else x
        return arb.const_euler() + right.log() - right.ci()
    return x * x / 4 * (-x * x / 4).hypgeom([1, 1], [2, 2, acb(1.5)])


def _from_midpoint(function: Callable[[acb], acb], x: acb) -> acb:
    """Enclose a function with |f'| <= 1 on the real line from its midpoint, where Arb loses nothing to width."""
    return acb(function(acb(x.real.mid())).real + arb(0, x.real.rad())) if is_real(x) and x.is_finite() else function(x)


def _odd(
    name: str,
    ball: Callable[[acb], acb],
    derivative: str,
    equation: str,
    *ranges: Range,
    form: str | None = None,
    sign: str | None = None,
    cost: int = 4,
) -> Function:
    """An odd entire function."""
    return Function(
        call=f"{name}(x)",
        notation=Notation(sign or name),
        ball=ball,
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate=name,
        ranges=ranges,
        derivatives={"x": derivative},
        equation=Equation(equation),
        values=(Form("0", "x = 0"),),
        forms=(Form(form),) if form else (),
        symmetries={"-x": (Form(f"-{name}(-x)"),)},
        cost=cost,
        expansions=expansions_of(name),
    )


def _with_sign_of_x(bound: str) -> tuple[Range, ...]:
    return (
        Range("x: real", f"(-{bound}, {bound})"),
        Range("x: positive", "positive"),
        Range("x: negative", "negative"),
        Range("x: nonnegative", "nonnegative"),
        Range("x: nonpositive", "nonpositive"),
    )


def _fresnel(name: str, ball: Callable[[acb], acb], integrand: str, side: str) -> Function:
    along, across = (f"erf((1 {sign} I)*sqrt(pi)*x/2)" for sign in "+-")
    return _odd(
        name,
        partial(_from_midpoint, ball),
        f"{integrand}(pi*x^2/2)",
        "0; pi^2*x^3; -1; x",
        *_with_sign_of_x("1"),
        form=f"(1 - {side})*({along} + {side}*{across})/4",
        sign=name[-1].upper(),
        cost=20,
    )


_ONTO_THE_LINE = Range("x: real", "real", RISING)

RECORDS: tuple[Record, ...] = (
    _odd("erf", acb.erf, "2*exp(-x^2)/sqrt(pi)", "0; 2*x; 1", Range("x: real", "(-1, 1)", RISING)),
    _odd("erfi", acb.erfi, "2*exp(x^2)/sqrt(pi)", "0; -2*x; 1", _ONTO_THE_LINE, form="-I*erf(I*x)"),
    Function(
        call="erfc(x)",
        ball=acb.erfc,
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate="erfc",
        ranges=(Range("x: real", "(0, 2)", FALLING),),
        derivatives={"x": "-2*exp(-x^2)/sqrt(pi)"},
        equation=Equation("0; 2*x; 1"),
        forms=(Form("1 - erf(x)"),),
        symmetries={"-x": (Form("2 - erfc(-x)"),)},
        expansions=expansions_of("erfc"),
    ),
    _fresnel("fresnels", acb.fresnel_s, "sin", "(-I)"),
    _fresnel("fresnelc", acb.fresnel_c, "cos", "I"),
    _odd("Si", partial(_from_midpoint, acb.si), "sinc(x)", "0; x; 2; x", *_with_sign_of_x("2")),
    replace(
        _odd("Shi", acb.shi, "sinc(I*x)", "0; -x; 2; x", _ONTO_THE_LINE, cost=20),
        forms=(Form("(Ei(x) - Ei(-x))/2", "x: real", needs="x"), Form("-I*Si(I*x)")),
    ),
    Function(
        call="Cin(x)",
        ball=partial(_from_midpoint, _cin),  # |Cin'| = |1 - cos x|/|x| < 1
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate="Cin",
        ranges=(Range("x: real", "nonnegative"), Range("x: positive", "positive"), Range("x: negative", "positive")),
        derivatives={"x": "sin(x/2)*sinc(x/2)"},
        equation=Equation("0; x; 2; x", right="1"),
        values=(Form("0", "x = 0"),),
        symmetries={"-x": (Form("Cin(-x)"),)},
        expansions=expansions_of("Cin"),
    ),
    Function(
        call="Ci(x)",
        ball=acb.ci,
        poles=poles_at("x"),
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate="Ci",
        ranges=(Range("x: nonnegative", "real"),),
        derivatives={"x": "cos(x)/x"},
        equation=Equation("0; x; 2; x"),
        forms=(Form("EulerGamma + log(x) - Cin(x)"),),
        cost=20,
        expansions=expansions_of("Ci"),
    ),
    Function(
        call="Chi(x)",
        ball=acb.chi,
        poles=poles_at("x"),
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate="Chi",
        ranges=(Range("x: nonnegative", "real", RISING),),
        derivatives={"x": "cosh(x)/x"},
        equation=Equation("0; -x; 2; x"),
        forms=(
            Form("(Ei(x) + Ei(-x))/2", "x: positive"),
            Form("EulerGamma + log(x) - Cin(I*x)"),
        ),
        cost=20,
        expansions=expansions_of("Chi"),
    ),
    Function(
        call="Ei(x)",
        ball=acb.ei,
        poles=poles_at("x"),
        cuts={"": "x"},
        along_cuts="",
        conjugate="Ei",
        ranges=(
            Range("x: real", "real"),
            Range("x: nonpositive", "negative", FALLING),
            Range("x: nonnegative", "real", RISING),
        ),
        derivatives={"x": "exp(x)/x"},
        equation=Equation("0; 1 - x; x"),
        forms=(
            Form("Ci(x/I) + I*(Si(x/I) + pi/2)", "x/I: positive"),
            Form("Ci(I*x) - I*(Si(I*x) + pi/2)", "I*x: positive"),
        ),
        lemmas=_EXPONENTIAL,
        cost=20,
        expansions=expansions_of("Ei"),
    ),
    Function(
        call="expint(n, x)",
        notation=Notation("E", low="n"),
        ball=lambda n, x: 1 / (n - 1) if x.is_zero() and n.real > 1 else x.expint(n),
        poles={"n: (1, oo)": Poles(""), "": Poles("x")},
        cuts={"n: integer nonpositive": "", "": "x"},
        along_cuts="n: (1, oo)",
        closed_above=True,
        conjugate="expint",
        ranges=(Range("n: real; x: nonnegative", "positive", FALLING),),
        derivatives={"x": "-expint(n - 1, x)"},
        equation=Equation("1 - n; x - n + 2; x"),
        recurrence=Recurrence("n", "x; n", right="exp(-x)"),
        values=(Form("1/(n - 1)", "x = 0; n: (1, oo)"),),
        forms=(Form("x^(n - 1)*uppergamma(1 - n, x)", needs="x"),),
        lemmas=_EXPONENTIAL,
        cost=40,
        expansions=expansions_of("expint"),
    ),
)
