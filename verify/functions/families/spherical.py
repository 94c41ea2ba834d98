"""The spherical Bessel functions, which have no cut at a whole order, and the Riccati-Bessel functions."""

from flint import acb, arb

from emproof.verify.functions.enclosing import exact_integer, is_real, real_part_if, with_unit_derivative
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.families.bessel import BESSEL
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
    poles_at,
)

_EQUATION = Equation("x^2 - n*(n + 1); 2*x; x^2")
_RECURRENCE = Recurrence("n", "x; -2*n - 1; x", needs="x")
_CUTS = {"n: integer": "", "": "x"}
_SINGULAR = {"n: nonnegative": Poles("x", exact=True), "": Poles("x")}
_REAL = (Range("n: integer; x: real", "real"), Range("n: real; x: nonnegative", "real"))


def jn(order: acb, x: acb) -> acb:
    """x^n times an entire function, so that no square root brings a cut for whole n."""
    n = exact_integer(order)

    def series(point: acb) -> acb:
        scale = arb.pi().sqrt() / 2 * (point / 2) ** (order if n is None else n)
        return scale * (-point * point / 4).hypgeom_0f1(order + acb(1.5), regularized=True)

    if n is not None and n >= 0 and is_real(x):
        return with_unit_derivative(series, x)
    return real_part_if(n is not None and is_real(x), series(x))


def yn(order: acb, x: acb) -> acb:
    n = exact_integer(order)
    if n is None:
        return (arb.pi() / 2).sqrt() / x.sqrt() * x.bessel_y(order + acb(0.5))
    return (1 if n % 2 else -1) * jn(acb(-n - 1), x)


def _derivative(name: str) -> dict[str, str]:
    """The rule that has no pole at x = 0."""
    return {"x": f"(n*{name}(n - 1, x) - (n + 1)*{name}(n + 1, x))/(2*n + 1)"}


def _by_cylinder(name: str) -> tuple[Form, ...]:
    return Form(None, "n: integer"), Form(f"sqrt(pi/2)*{name}(n + 1/2, x)/sqrt(x)", needs="x")


def _hankel(kind: int) -> Function:
    name, unit = f"hn{kind}", 1j if kind == 1 else -1j
    return Function(
        call=f"{name}(n, x)",
        notation=Notation("h", low="n", high=str(kind), fenced_high=True),
        ball=lambda n, x: jn(n, x) + unit * yn(n, x),
        poles=poles_at("x"),
        cuts=_CUTS,
        along_cuts="",
        closed_above=True,
        conjugate=f"hn{3 - kind}",
        derivatives=_derivative(name),
        equation=_EQUATION,
        recurrence=_RECURRENCE,
        forms=(Form(f"jn(n, x) {'+' if kind == 1 else '-'} I*yn(n, x)"),),
        lemmas=BESSEL,
        cost=40,
        expansions=expansions_of(name),
    )


RECORDS: tuple[Record, ...] = (
    Function(
        call="jn(n, x)",
        notation=Notation("j", low="n"),
        ball=jn,
        poles={"n: nonnegative": Poles(""), "": Poles("x")},
        cuts=_CUTS,
        along_cuts="n: positive",
        closed_above=True,
        conjugate="jn",
        ranges=(Range("n: integer [0, oo); x: real", "[-1, 1]"), *_REAL),
        derivatives=_derivative("jn"),
        equation=_EQUATION,
        recurrence=_RECURRENCE,
        values=(
            Form("1", "x = 0; n = 0"),
            Form("0", "x = 0; n: positive"),
            Form("cos(x)/x", "n = -1"),
            Form("sin(x)/x", "n = 0", needs="x"),
        ),
        forms=_by_cylinder("besselj"),
        symmetries={
            "-x": (Form("(-1)^n*jn(n, -x)", "n: integer"),),
            "-n": (Form("(-1)^n*yn(-n - 1, x)", "n: integer"),),
        },
        lemmas=BESSEL,
        cost=40,
        expansions=expansions_of("jn"),
    ),
    Function(
        call="yn(n, x)",
        notation=Notation("y", low="n"),
        ball=yn,
        poles=_SINGULAR,
        cuts=_CUTS,
        along_cuts="n: nonnegative",
        closed_above=True,
        conjugate="yn",
        ranges=_REAL,
        derivatives=_derivative("yn"),
        equation=_EQUATION,
        recurrence=_RECURRENCE,
        wronskian=Wronskian("jn", "x^2", -1),
        values=(
            Form("1", "x = 0; n = -1"),
            Form("0", "x = 0; n: integer (-oo, -2]"),
            Form("sin(x)/x", "n = -1", needs="x"),
            Form("-cos(x)/x", "n = 0"),
        ),
        forms=_by_cylinder("bessely"),
        symmetries={
            "-x": (Form("-(-1)^n*yn(n, -x)", "n: integer"),),
            "-n": (Form("-(-1)^n*jn(-n - 1, x)", "n: integer"),),
        },
        lemmas=BESSEL,
        cost=40,
        expansions=expansions_of("yn"),
    ),
    _hankel(1),
    _hankel(2),
    Abbreviation("riccati_psi(n, x)", "x*jn(n, x)", Notation("ψ", low="n")),
    Abbreviation("riccati_xi(n, x)", "x*hn1(n, x)", Notation("ξ", low="n")),
)
