"""The cylinder functions, with Struve's and Airy's. The connection formulas are DLMF 10.4, 10.11, 10.27 and 10.34."""

from flint import acb

from emproof.verify.functions.enclosing import exact_integer, is_real, power, real_part_if, with_unit_derivative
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
    Wronskian,
    poles_at,
)

BESSEL = ("the recurrences, Wronskians and connection formulas of the Bessel functions",)
_CYLINDER_EQUATION, _MODIFIED_EQUATION = Equation("x^2 - n^2; x; x^2"), Equation("-x^2 - n^2; x; x^2")
_CYLINDER_RECURRENCE = Recurrence("n", "x; -2*n; x", needs="x")
_FIRST_KIND_POLES = {"n: nonnegative": Poles(""), "n: integer": Poles(""), "": Poles("x")}
_FIRST_KIND_CUTS = {"n: integer": "", "": "x"}
_AT_ZERO = (Form("1", "x = 0; n = 0"), Form("0", "x = 0; n: positive"), Form("0", "x = 0; n: integer negative"))
_REAL_FOR_POSITIVE_X = Range("n: real; x: nonnegative", "real")
_I_TO_N, _I_TO_MINUS_N = "exp(I*pi*n/2)", "exp(-I*pi*n/2)"


def _besselj(order: acb, x: acb) -> acb:
    if exact_integer(order) is not None and is_real(x):
        return with_unit_derivative(lambda point: point.bessel_j(order), x)
    return x.bessel_j(order)


def _struveh(order: acb, x: acb) -> acb:
    series = (-x * x / 4).hypgeom([1], [acb(1.5), order + acb(1.5)], regularized=True)
    return power(x / 2, order + 1) * real_part_if(is_real(order) and is_real(x), series)


def _first_kind(name: str, other: str) -> tuple[Form, ...]:
    """J or I on the negative and the imaginary axis, by itself or the `other` on the positive one."""
    return (
        Form(None, "n: integer"),  # the symmetries choose among x, -x and I*x
        Form(f"exp(I*pi*n)*{name}(n, -x)", "x: negative"),
        Form(f"{_I_TO_N}*{other}(n, x/I)", "x/I: positive"),
        Form(f"{_I_TO_MINUS_N}*{other}(n, I*x)", "I*x: positive"),
    )


def _first_kind_symmetries(name: str, other: str, opposite_order: str) -> dict[str, tuple[Form, ...]]:
    sign = "(-1)^n*" if name == "besselj" else ""
    return {
        "-x": (Form(f"(-1)^n*{name}(n, -x)", "n: integer"),),
        "-n": (Form(f"{sign}{name}(-n, x)", "n: integer"), Form(opposite_order, needs="x")),
        "I*x": (Form(f"{_I_TO_N}*{other}(n, x/I)", "n: integer"),),
    }


def _first_kind_majorants(part: str, axis: str) -> tuple[Form, ...]:
    """`part` names the part of x with which the function grows. That part is 0 where `axis` is real."""
    growth = f"exp(abs({part}(x)))"
    return (
        Form(f"abs(x/2)^n*{growth}/gamma(n + 1)", "n: [-1/2, oo)"),
        Form(growth, "n: integer"),
        Form("1", f"n: nonnegative; {axis}: real"),
    )


def _hankel(kind: int) -> Function:
    name, unit = f"hankel{kind}", 1j if kind == 1 else -1j
    return Function(
        call=f"{name}(n, x)",
        notation=Notation("H", low="n", high=str(kind), fenced_high=True),
        ball=lambda n, x: _besselj(n, x) + unit * x.bessel_y(n),
        poles=poles_at("x"),
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate=f"hankel{3 - kind}",
        derivatives={"x": f"({name}(n - 1, x) - {name}(n + 1, x))/2"},
        equation=_CYLINDER_EQUATION,
        recurrence=_CYLINDER_RECURRENCE,
        forms=(Form(f"besselj(n, x) {'+' if kind == 1 else '-'} I*bessely(n, x)"),),
        lemmas=BESSEL,
        cost=300,
        expansions=expansions_of(name),
    )


def _airy(index: int, name: str, sign: str, derivative: str, at_zero: str, positive: str, *forms: Form) -> Function:
    return Function(
        call=f"{name}(x)",
        notation=Notation(sign),
        ball=lambda x: x.airy()[index],
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate=name,
        ranges=(Range("x: real", "real"), Range("x: nonnegative", positive)),
        derivatives={"x": derivative},
        equation=Equation("-x^2; -1; x" if index % 2 else "-x; 0; 1"),
        values=(Form(at_zero, "x = 0"),),
        forms=forms,
        lemmas=("the values at 0 and the Wronskian of the Airy functions",),
        cost=40,
        expansions=expansions_of(name),
    )


RECORDS: tuple[Record, ...] = (
    Function(
        call="besselj(n, x)",
        notation=Notation("J", low="n"),
        ball=_besselj,
        poles=_FIRST_KIND_POLES,
        cuts=_FIRST_KIND_CUTS,
        along_cuts="n: positive",
        closed_above=True,
        conjugate="besselj",
        ranges=(Range("n: integer; x: real", "[-1, 1]"), _REAL_FOR_POSITIVE_X),
        majorants=_first_kind_majorants("im", "x"),
        derivatives={"x": "(besselj(n - 1, x) - besselj(n + 1, x))/2"},
        equation=_CYLINDER_EQUATION,
        recurrence=_CYLINDER_RECURRENCE,
        values=_AT_ZERO,
        forms=(
            Form("sqrt(x)*sqrt(2/pi)*jn(n - 1/2, x)", "n - 1/2: integer", needs="x"),
            *_first_kind("besselj", "besseli"),
        ),
        symmetries=_first_kind_symmetries("besselj", "besseli", "cos(pi*n)*besselj(-n, x) + sin(pi*n)*bessely(-n, x)"),
        lemmas=BESSEL,
        cost=40,
        expansions=expansions_of("besselj"),
    ),
    Function(
        call="bessely(n, x)",
        notation=Notation("Y", low="n"),
        ball=lambda n, x: x.bessel_y(n),
        poles=poles_at("x"),
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate="bessely",
        ranges=(_REAL_FOR_POSITIVE_X, Range("n: nonnegative; x: [0, 2]", "real", RISING)),
        derivatives={"x": "(bessely(n - 1, x) - bessely(n + 1, x))/2"},
        equation=_CYLINDER_EQUATION,
        recurrence=_CYLINDER_RECURRENCE,
        wronskian=Wronskian("besselj", "pi*x/2", -1),
        forms=(
            Form("sqrt(x)*sqrt(2/pi)*yn(n - 1/2, x)", "n - 1/2: integer"),
            Form("exp(-I*pi*n)*bessely(n, -x) + 2*I*cos(pi*n)*besselj(n, -x)", "x: negative"),
            Form(f"I*{_I_TO_N}*besseli(n, x/I) - 2/pi*{_I_TO_MINUS_N}*besselk(n, x/I)", "x/I: positive"),
            Form(f"-I*{_I_TO_MINUS_N}*besseli(n, I*x) - 2/pi*{_I_TO_N}*besselk(n, I*x)", "I*x: positive"),
        ),
        symmetries={"-n": (Form("cos(pi*n)*bessely(-n, x) - sin(pi*n)*besselj(-n, x)"),)},
        lemmas=BESSEL,
        cost=300,
        expansions=expansions_of("bessely"),
    ),
    Function(
        call="besseli(n, x)",
        notation=Notation("I", low="n"),
        ball=lambda n, x: x.bessel_i(n),
        poles=_FIRST_KIND_POLES,
        cuts=_FIRST_KIND_CUTS,
        along_cuts="n: positive",
        closed_above=True,
        conjugate="besseli",
        ranges=(
            Range("n: nonnegative; x: positive", "positive"),
            Range("n: integer; x: real", "real"),
            _REAL_FOR_POSITIVE_X,
        ),
        majorants=_first_kind_majorants("re", "I*x"),
        derivatives={"x": "(besseli(n - 1, x) + besseli(n + 1, x))/2"},
        equation=_MODIFIED_EQUATION,
        recurrence=Recurrence("n", "-x; 2*n; x", needs="x"),
        values=(
            *_AT_ZERO,
            Form("2*cosh(x)/(sqrt(2*pi)*sqrt(x))", "n = -1/2"),
            Form("2*sinh(x)/(sqrt(2*pi)*sqrt(x))", "n = 1/2", needs="x"),
        ),
        forms=_first_kind("besseli", "besselj"),
        symmetries=_first_kind_symmetries("besseli", "besselj", "besseli(-n, x) - 2/pi*sin(pi*n)*besselk(-n, x)"),
        lemmas=BESSEL,
        cost=40,
        expansions=expansions_of("besseli"),
    ),
    Function(
        call="besselk(n, x)",
        notation=Notation("K", low="n"),
        ball=lambda n, x: x.bessel_k(n),
        poles=poles_at("x"),
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate="besselk",
        ranges=(Range("n: real; x: nonnegative", "positive", FALLING),),
        derivatives={"x": "-(besselk(n - 1, x) + besselk(n + 1, x))/2"},
        equation=_MODIFIED_EQUATION,
        recurrence=Recurrence("n", "-x; -2*n; x", needs="x"),
        wronskian=Wronskian("besseli", "x", 1),
        values=tuple(Form("pi*exp(-x)/(sqrt(2*pi)*sqrt(x))", f"n = {order}") for order in ("-1/2", "1/2")),
        forms=(
            Form("exp(-I*pi*n)*besselk(n, -x) - I*pi*besseli(n, -x)", "x: negative"),
            Form(f"-pi/2*{_I_TO_MINUS_N}*(bessely(n, x/I) + I*besselj(n, x/I))", "x/I: positive"),
            Form(f"-pi/2*{_I_TO_N}*(bessely(n, I*x) - I*besselj(n, I*x))", "I*x: positive"),
        ),
        symmetries={"-n": (Form("besselk(-n, x)"),)},
        lemmas=BESSEL,
        cost=300,
        expansions=expansions_of("besselk"),
    ),
    _hankel(1),
    _hankel(2),
    Function(
        call="struveh(n, x)",
        notation=Notation("H", low="n"),
        ball=_struveh,
        poles={"n: [-1, oo)": Poles(""), "": Poles("x")},
        cuts=_FIRST_KIND_CUTS,
        along_cuts="n: (-1, oo)",
        closed_above=True,
        conjugate="struveh",
        ranges=(Range("n: integer; x: real", "real"), _REAL_FOR_POSITIVE_X),
        derivatives={"x": "(struveh(n - 1, x) - struveh(n + 1, x) + (x/2)^n/(sqrt(pi)*gamma(n + 3/2)))/2"},
        equation=Equation("x^2 - n^2; x; x^2", right="4*(x/2)^(n + 1)/(sqrt(pi)*gamma(n + 1/2))"),
        recurrence=Recurrence(
            "n", "x; -2*n; x", right="x*(x/2)^n/(sqrt(pi)*gamma(n + 3/2))", needs="x; gamma(n + 3/2)"
        ),
        values=(
            Form("0", "x = 0; n: (-1, oo)"),
            Form("2/pi", "x = 0; n = -1"),
            Form("sqrt(2/pi)*sin(x)/sqrt(x)", "n = -1/2", needs="x"),
            Form("sqrt(2/pi)*(1 - cos(x))/sqrt(x)", "n = 1/2", needs="x"),
        ),
        symmetries={"-x": (Form("-(-1)^n*struveh(n, -x)", "n: integer"),)},
        lemmas=("the recurrences and special values of Struve's function",),
        cost=40,
        expansions=expansions_of("struveh"),
    ),
    _airy(0, "airyai", "Ai", "airyaiprime(x)", "1/(3^(2/3)*gamma(2/3))", "positive"),
    _airy(1, "airyaiprime", "Ai′", "x*airyai(x)", "-1/(3^(1/3)*gamma(1/3))", "negative"),
    _airy(2, "airybi", "Bi", "airybiprime(x)", "1/(3^(1/6)*gamma(2/3))", "positive"),
    _airy(
        3,
        "airybiprime",
        "Bi′",
        "x*airybi(x)",
        "3^(1/6)/gamma(1/3)",
        "positive",
        Form("(1/pi + airyaiprime(x)*airybi(x))/airyai(x)", needs="airyai(x)"),
    ),
)
