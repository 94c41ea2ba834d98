"""The Legendre functions on the cut (Ferrers's), with the Condon-Shortley sign, and the angular functions."""

from fractions import Fraction
from math import prod

from flint import acb, fmpq_poly

from emproof.verify.functions.enclosing import exact_integer, is_real, real_part_if
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.families.gamma import MAX_WRITTEN_OUT, factorial, rising_product
from emproof.verify.functions.record import (
    Abbreviation,
    Equation,
    Form,
    Function,
    Notation,
    Poles,
    Range,
    Record,
    Recurrence,
    Wronskian,
)
from emproof.verify.language.tree import PI, Expr, add, call, wrap

_LEGENDRE = ("the recurrences, special values and bounds of the Legendre functions",)
_MAX_ORDER_STEPS = 6  # each one doubles the work
_ON_THE_SEGMENT = "1 - x^2: nonnegative"  # off it conventions differ, so no recurrence is taken for granted
_WHOLE = "n, m: integer [0, oo)"
_EQUATION, _RECURRENCE = Equation("n*(n + 1); -2*x; 1 - x^2"), Recurrence("n", "n; -(2*n + 1)*x; n + 1")


def _legendre(degree: acb, x: acb) -> acb:
    n = exact_integer(degree)
    if n is None:
        return x.legendre_p(degree)
    return real_part_if(is_real(x), x.legendre_p(max(n, -n - 1)))


def _assoc_legendre(degree: acb, order: acb, x: acb) -> acb:
    """Whole degrees and orders go through a polynomial, which is finite at x = ±1."""
    n, m = exact_integer(degree), exact_integer(order)
    if n is not None and n < 0:
        return _assoc_legendre(acb(-n - 1), order, x)
    if n is None or m is None or m < -n:
        return x.legendre_p(degree, order)
    if m > n:
        return 0 * x
    sign = -1 if m % 2 else 1
    if m < 0:
        return sign * factorial(acb(n + m)) / factorial(acb(n - m)) * _assoc_legendre(degree, acb(-m), x)
    double_factorial = factorial(acb(2 * m)) / factorial(acb(m)) / acb(2) ** m
    polynomial = real_part_if(is_real(x), x.gegenbauer_c(n - m, acb(m) + acb(0.5)))
    return sign * double_factorial * (1 - x * x).sqrt() ** m * polynomial


def _derivative(degree: Expr, x: Expr) -> Expr:
    """For a numerical degree, a rule without poles at x = ±1."""
    if (n := degree.integer) is not None and n >= 0:
        return add(*((2 * k + 1) * call("legendre", k, x) for k in range(n - 1, -1, -2)))
    return degree * (x * call("legendre", degree, x) - call("legendre", degree - 1, x)) / (x**2 - 1)


def _written_out(degree: Expr, order: Expr, x: Expr) -> Expr | None:
    n, m = degree.integer, order.integer
    if n is None or m is None or not 0 <= n <= MAX_WRITTEN_OUT or m < -n:
        return None
    polynomial = fmpq_poly.legendre_p(n)
    for _ in range(min(abs(m), n + 1)):
        polynomial = polynomial.derivative()
    scale = (-1) ** m if m >= 0 else Fraction(1, prod(range(n + m + 1, n - m + 1)))
    terms = (Fraction(int(c.p), int(c.q)) * x**k for k, c in enumerate(polynomial.coeffs()))
    return scale * add(*terms) * (1 - x**2) ** Fraction(abs(m), 2)


def _of_opposite_order(degree: Expr, order: Expr, x: Expr) -> Expr | None:
    if order.integer is None or (divisor := rising_product(degree + order + 1, -2 * order)) is None:
        return None
    return (-1 if order.integer % 2 else 1) * call("assoc_legendre", degree, -order, x) / divisor


def _split_off_constant(expr: Expr) -> tuple[Expr, Fraction]:
    *rest, last = expr.args if expr.op == "add" else (expr,)
    return (expr, Fraction(0)) if last.rational is None else (add(*rest), last.rational)


def _near_the_diagonal(degree: Expr, order: Expr, x: Expr) -> Expr | None:
    """For a symbolic order that differs from the degree by a constant."""
    (n, above), (m, below) = _split_off_constant(degree), _split_off_constant(order)
    if n is not m or not m.symbols:
        return None
    half = Fraction(1, 2)
    start = wrap(-2) ** order * (1 - x**2) ** (order / 2) * call("gamma", order + half) / call("sqrt", PI)
    return start * call("gegenbauer", above - below, order + half, x) if above >= below else wrap(0)


def _from_lower_order(degree: Expr, order: Expr, x: Expr) -> Expr | None:
    if not 1 <= _split_off_constant(order)[1] <= _MAX_ORDER_STEPS:
        return None
    same, below = (call("assoc_legendre", n, order - 1, x) for n in (degree, degree - 1))
    return ((degree - order + 1) * x * same - (degree + order - 1) * below) / call("sqrt", 1 - x**2)


RECORDS: tuple[Record, ...] = (
    Function(
        call="legendre(n, x)",
        notation=Notation("P", low="n"),
        ball=_legendre,
        poles={"n: integer": Poles(""), "": Poles("1 + x")},
        cuts={"n: integer": "", "": "1 + x"},
        along_cuts="x: (-1, oo)",
        conjugate="legendre",
        ranges=(
            Range("n: integer; x: [-1, 1]", "[-1, 1]"),
            Range("n: integer; x: real", "real"),
            Range("n: real; x: [-1, oo)", "real"),
        ),
        derivatives={"x": _derivative},
        equation=_EQUATION,
        recurrence=_RECURRENCE,
        values=(Form("1", "x = 1"),),
        forms=(Form(lambda n, x: _written_out(n, wrap(0), x)), Form("legendre(-n - 1, x)", "n: integer negative")),
        symmetries={
            "-x": (Form("(-1)^n*legendre(n, -x)", "n: integer [0, oo)"),),
            "-n": (Form("legendre(-n - 1, x)"),),
        },
        lemmas=_LEGENDRE,
        cost=20,
        expansions=expansions_of("legendre"),
    ),
    Function(
        call="assoc_legendre(n, m, x)",
        notation=Notation("P", low="n", high="m"),
        ball=_assoc_legendre,
        poles={"n: integer; m: integer [0, oo)": Poles(""), "": Poles("1 - x^2")},
        cuts={"n: integer; m/2: integer [0, oo)": "", "": "1 - x; 1 + x"},
        along_cuts="x: (-1, 1)",
        conjugate="assoc_legendre",
        ranges=(Range("n, m: real; x: [-1, 1]", "real"),),
        derivatives={"x": "(n*x*assoc_legendre(n, m, x) - (n + m)*assoc_legendre(n - 1, m, x))/(x^2 - 1)"},
        equation=Equation("n*(n + 1)*(1 - x^2) - m^2; -2*x*(1 - x^2); (1 - x^2)^2"),
        recurrence=Recurrence("n", "n + m; -(2*n + 1)*x; n - m + 1", where=_ON_THE_SEGMENT, needs="1 - x^2"),
        values=(Form("legendre(n, x)", "m = 0"), Form("0", "x = 1; n: integer [0, oo); m: natural")),
        forms=(
            Form(_written_out),
            Form(
                _of_opposite_order,
                f"m: integer [-{_MAX_ORDER_STEPS}, -1]; {_ON_THE_SEGMENT}",
                needs="rf(n + m + 1, -2*m); 1 - x^2",
            ),
            Form(_near_the_diagonal, _WHOLE, needs="1 - x^2"),
            Form(_from_lower_order, _ON_THE_SEGMENT, needs="1 - x^2"),
        ),
        symmetries={"-x": (Form("(-1)^(n + m)*assoc_legendre(n, m, -x)", _WHOLE),)},
        lemmas=_LEGENDRE,
        cost=40,
        expansions=expansions_of("assoc_legendre"),
    ),
    Function(
        call="legendre_q(n, x)",
        notation=Notation("Q", low="n"),
        ball=lambda n, x: real_part_if(is_real(n) and is_real(x) and bool(abs(x) < 1), x.legendre_q(n)),
        poles={"": Poles("1 - x^2; gamma(n + 1)")},
        cuts={"": "1 - x; 1 + x"},
        conjugate="legendre_q",
        ranges=(Range("n: real; x: [-1, 1]", "real"),),
        derivatives={"x": "(n + 1)*(x*legendre_q(n, x) - legendre_q(n + 1, x))/(1 - x^2)"},
        equation=_EQUATION,
        recurrence=_RECURRENCE,
        wronskian=Wronskian("legendre", "n", -1),
        values=(Form("atanh(x)", "n = 0"), Form("x*atanh(x) - 1", "n = 1")),
        symmetries={"-x": (Form("-(-1)^n*legendre_q(n, -x)", "n: integer [0, oo)"),)},
        lemmas=_LEGENDRE,
        cost=300,
        expansions=expansions_of("legendre_q"),
    ),
    Abbreviation(
        "Ynm(n, m, x, phi)",
        "sqrt((2*n + 1)/(4*pi)*factorial(n - m)/factorial(n + m))*exp(I*m*phi)*assoc_legendre(n, m, cos(x))",
        Notation("Y", low="n", high="m"),
    ),
    Abbreviation("mie_pi(n, x)", "gegenbauer(n - 1, 3/2, x)", Notation("π", low="n")),
    Abbreviation("mie_tau(n, x)", "n*x*mie_pi(n, x) - (n + 1)*mie_pi(n - 1, x)", Notation("τ", low="n")),
)
