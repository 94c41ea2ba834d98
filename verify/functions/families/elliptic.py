"""Legendre's elliptic integrals, complete and incomplete, in the parameter m = k²."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial

from flint import acb

from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.record import (
    FALLING,
    NO_POLES,
    RISING,
    Equation,
    Form,
    Function,
    Notation,
    Poles,
    Range,
    Record,
    poles_at,
)
from emproof.verify.language.tree import Expr, I, call

_ELLIPTIC = ("the derivatives and special values of the elliptic integrals",)
_ROOT = "sqrt(1 - m*sin(x)^2)"


# For r = 1 to 4: the m at which K(1 - m) = sqrt(r)*K(m), K there, and the Borweins' alpha(r), which gives E.
_SINGULAR_VALUES = (
    ("1/2", "gamma(1/4)^2/(4*sqrt(pi))", "1/2"),
    ("3 - 2*sqrt(2)", "sqrt(sqrt(2) + 1)*gamma(1/8)*gamma(3/8)/(2^(13/4)*sqrt(pi))", "sqrt(2) - 1"),
    ("(2 - sqrt(3))/4", "3^(1/4)*gamma(1/3)^3/(2^(7/3)*pi)", "(sqrt(3) - 1)/2"),
    ("17 - 12*sqrt(2)", "(sqrt(2) + 1)*gamma(1/4)^2/(2^(7/2)*sqrt(pi))", "6 - 4*sqrt(2)"),
)


def _at_singular_values(formula: str, at_complement: str) -> Iterator[Form]:
    """Forms at each singular value m and at 1 - m, from formulas in K(m), r and alpha."""
    for r, (m, k, alpha) in enumerate(_SINGULAR_VALUES, 1):
        for text, point in ((formula, m), (at_complement, f"1 - ({m})")):
            yield Form(text.format(K=f"({k})", r=r, alpha=f"({alpha})"), f"x = {point}")


# These transformations move a constant into (0, 1). With symbols, the differential equation serves better.


def _from_negative(name: str, power: int, x: Expr) -> Expr | None:
    """The transformation to an imaginary modulus (DLMF 19.7.2)."""
    return None if x.symbols else call(name, x / (x - 1)) * call("sqrt", 1 - x) ** power


def _from_unit_circle(x: Expr) -> Expr | None:
    """K at exp(I*t), from K at cos(t/4)^2 and sin(t/4)^2."""
    cosine, side = call("sqrt", (1 + call("re", x)) / 2), call("sign", call("im", x))
    near, far = (call("elliptic_k", (1 + sign * cosine) / 2) for sign in (1, -1))
    return None if x.symbols else (near + side * I * far) / (2 * x ** Fraction(1, 4))


def _incomplete(
    call: str,
    sign: str,
    ball: Callable[..., acb],
    poles: dict[str, Poles],
    integrand: str,
    complete: str,
    by_m: str,
    *values: Form,
) -> Function:
    """The integral from 0 to x, which is `complete` at pi/2. `by_m` is its derivative in m, if one is known."""
    name = call.partition("(")[0]
    parameters = ("m", "n") if name == "elliptic_pi" else ("m",)
    return Function(
        call=call,
        notation=Notation(sign),
        ball=ball,
        poles=poles,
        cuts={"": "; ".join(f"1 - {p}; 1 - {p}*sin(x)^2" for p in parameters)},
        conjugate=name,
        ranges=(Range(f"{', '.join(parameters)}: (-oo, 1); x: real", "real", RISING),),
        derivatives={"x": integrand} | ({"m": by_m} if by_m else {}),
        values=(Form("0", "x = 0"), *values),
        forms=(Form(f"2*x/pi*{complete}", "2*x/pi: integer", needs="; ".join(f"1 - {p}" for p in parameters)),),
        symmetries={"-x": (Form(f"-{call.replace('x', '-x')}"),)},
        lemmas=_ELLIPTIC,
        cost=300,
    )


RECORDS: tuple[Record, ...] = (
    Function(
        call="elliptic_k(x)",
        notation=Notation("K"),
        ball=acb.elliptic_k,
        poles=poles_at("1 - x"),
        cuts={"": "1 - x"},
        along_cuts="",
        closed_above=True,
        conjugate="elliptic_k",
        ranges=(Range("x: (-oo, 1]", "positive", RISING),),
        derivatives={"x": "(elliptic_e(x) - (1 - x)*elliptic_k(x))/(2*x*(1 - x))"},
        equation=Equation("-1/4; 1 - 2*x; x*(1 - x)"),
        values=(Form("pi/2", "x = 0"),),
        forms=(
            Form(partial(_from_negative, "elliptic_k", -1), "x: negative"),
            *_at_singular_values("{K}", "sqrt({r})*{K}"),
            Form(_from_unit_circle, "im(x)^2: positive; abs(x) = 1"),
        ),
        lemmas=_ELLIPTIC,
        expansions=expansions_of("elliptic_k"),
    ),
    Function(
        call="elliptic_e(x)",
        notation=Notation("E"),
        ball=acb.elliptic_e,
        poles=NO_POLES,
        cuts={"": "1 - x"},
        along_cuts="",
        closed_above=True,
        conjugate="elliptic_e",
        ranges=(Range("x: (-oo, 1]", "[1, oo)", FALLING),),
        derivatives={"x": "(elliptic_e(x) - elliptic_k(x))/(2*x)"},
        equation=Equation("1/4; 1 - x; x*(1 - x)"),
        values=(Form("pi/2", "x = 0"), Form("1", "x = 1")),
        forms=(
            Form(partial(_from_negative, "elliptic_e", 1), "x: negative"),
            *_at_singular_values("pi/(4*sqrt({r})*{K}) + (1 - {alpha}/sqrt({r}))*{K}", "pi/(4*{K}) + {alpha}*{K}"),
        ),
        lemmas=_ELLIPTIC,
        cost=40,
        expansions=expansions_of("elliptic_e"),
    ),
    Function(
        call="elliptic_pi(n, x)",
        notation=Notation("Π"),
        ball=acb.elliptic_pi,
        poles={"": Poles("1 - n; 1 - x")},
        cuts={"": "1 - n; 1 - x"},
        conjugate="elliptic_pi",
        ranges=(Range("n, x: (-oo, 1)", "positive"),),
        derivatives={
            "n": "(elliptic_e(x) + (x - n)*elliptic_k(x)/n + (n^2 - x)*elliptic_pi(n, x)/n)/(2*(x - n)*(n - 1))",
            "x": "(elliptic_e(x)/(x - 1) + elliptic_pi(n, x))/(2*(n - x))",
        },
        values=(
            Form("elliptic_k(x)", "n = 0"),
            Form("pi/(2*sqrt(1 - n))", "x = 0"),
            Form("elliptic_e(x)/(1 - x)", "n - x = 0"),
        ),
        lemmas=_ELLIPTIC,
        cost=300,
    ),
    _incomplete(
        "elliptic_f(x, m)",
        "F",
        acb.elliptic_f,
        {"x: (-pi/2, pi/2); m: (-oo, 1]": Poles(""), "": Poles("1 - m")},
        f"1/{_ROOT}",
        "elliptic_k(m)",
        f"(elliptic_e(x, m) - (1 - m)*elliptic_f(x, m))/(2*m*(1 - m)) - sin(x)*cos(x)/(2*(1 - m)*{_ROOT})",
        Form("x", "m = 0"),
        Form("log((1 + sin(x))/cos(x))", "m = 1; x: (-pi/2, pi/2)"),
    ),
    _incomplete(
        "elliptic_e(x, m)",
        "E",
        acb.elliptic_e_inc,
        NO_POLES,
        _ROOT,
        "elliptic_e(m)",
        "(elliptic_e(x, m) - elliptic_f(x, m))/(2*m)",
        Form("x", "m = 0"),
        Form("sin(x)", "m = 1; x: [-pi/2, pi/2]"),
    ),
    _incomplete(
        "elliptic_pi(n, x, m)",
        "Π",
        acb.elliptic_pi_inc,
        {"": Poles("1 - m; 1 - n; 1 - n*sin(x)^2")},
        f"1/((1 - n*sin(x)^2)*{_ROOT})",
        "elliptic_pi(n, m)",
        "",
        Form("elliptic_f(x, m)", "n = 0"),
    ),
)
