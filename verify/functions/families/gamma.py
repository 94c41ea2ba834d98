"""The gamma function and its kin: factorials, binomials, polygamma, zeta and the incomplete gamma functions."""

from fractions import Fraction
from math import prod

from flint import acb, arb, fmpq

from emproof.verify.functions.enclosing import NAN, exact_integer, is_real, real_part_if
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.record import (
    FALLING,
    NO_CUTS,
    RISING,
    Abbreviation,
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
from emproof.verify.language.tree import PI, Expr, multiply, wrap

MAX_WRITTEN_OUT = 300  # the most factors or terms that a form writes out
_MAX_EXACT_FACTORS = 10_000
_GAMMA = ("the functional equations of the gamma function",)
_DIGAMMA = ("the functional equations and special values of the digamma function",)
_ZETA = ("the functional equations and special values of the zeta function",)
_INCOMPLETE = ("the recurrence and special values of the incomplete gamma function",)
_POLES = {"x: positive": Poles(""), "x: nonpositive": Poles("sin(pi*x)", exact=True), "": Poles("sin(pi*x)")}


def factorial(x: acb) -> acb:
    return (x + 1).gamma()


def _binomial(top: acb, bottom: acb) -> acb:
    k = exact_integer(bottom)
    if k is not None and 0 <= k <= _MAX_EXACT_FACTORS:
        return (top - k + 1).rising(k) / factorial(bottom)
    return factorial(top) * (bottom + 1).rgamma() * (top - bottom + 1).rgamma()


def _rising(x: acb, count: acb) -> acb:
    k = exact_integer(count)
    return 1 / (x + k).rising(-k) if k is not None and k < 0 else x.rising(count)


def _polygamma(order: acb, x: acb) -> acb:
    m = exact_integer(order)
    return NAN if m is None or m < 0 else real_part_if(is_real(x), x.polygamma(m))


def _harmonic(x: acb, order: acb) -> acb:
    return (x + 1).digamma() + arb.const_euler() if order == 1 else order.zeta() - order.zeta(x + 1)


def rising_product(x: Expr, count: Expr) -> Expr | None:
    k = count.integer
    if k is None or abs(k) > MAX_WRITTEN_OUT:
        return None
    return multiply(*(x + j for j in range(k))) if k >= 0 else 1 / multiply(*(x + j for j in range(k, 0)))


def binomial_product(x: Expr, k: int) -> Expr:
    return multiply(*((x - j) / (j + 1) for j in range(k)))


def _binomial_written_out(x: Expr, count: Expr) -> Expr | None:
    k = count.integer
    return binomial_product(x, k) if k is not None and 0 <= k <= MAX_WRITTEN_OUT else None


def _zeta_by_bernoulli(s: Expr) -> Expr | None:
    n = s.integer
    if n is None or abs(n) > MAX_WRITTEN_OUT or (n > 0 and n % 2):
        return None
    number = fmpq.bernoulli(n if n > 0 else 1 - n)
    bernoulli = Fraction(int(number.p), int(number.q))
    if n > 0:
        return wrap(abs(bernoulli) * 2 ** (n - 1)) * PI**n / prod(range(1, n + 1))
    return wrap((-1) ** -n * bernoulli / (1 - n))


RECORDS: tuple[Record, ...] = (
    Function(
        call="gamma(x)",
        spellings=("Gamma",),
        notation=Notation("Γ"),
        ball=acb.gamma,
        poles=_POLES,
        cuts=NO_CUTS,
        conjugate="gamma",
        zeros="1",
        ranges=(Range("x: nonnegative", "positive"), Range("x: real", "real")),
        majorants=(Form("abs(gamma(re(x)))", needs="gamma(re(x))"),),
        minorants=(Form("gamma(re(x))/sqrt(cosh(pi*im(x)))", "re(x): [1/2, oo)"),),
        derivatives={"x": "gamma(x)*digamma(x)"},
        recurrence=Recurrence("x", "-x; 1"),
        lemmas=_GAMMA,
        expansions=expansions_of("gamma"),
    ),
    Function(
        call="factorial(x)",
        ball=factorial,
        poles={"x: (-1, oo)": Poles(""), "x: negative": Poles("sin(pi*x)", exact=True), "": Poles("sin(pi*x)")},
        cuts=NO_CUTS,
        conjugate="factorial",
        zeros="1",
        ranges=(Range("x: [-1, oo)", "positive"), Range("x: integer", "positive"), Range("x: real", "real")),
        derivatives={"x": "factorial(x)*digamma(x + 1)"},
        recurrence=Recurrence("x", "-x - 1; 1"),
        forms=(Form("gamma(x + 1)"),),
        lemmas=_GAMMA,
        expansions=expansions_of("factorial"),
    ),
    Abbreviation("factorial2(x)", "2^(x/2)*(pi/2)^((cos(pi*x) - 1)/4)*gamma(x/2 + 1)"),
    Function(
        call="binomial(x, k)",
        ball=_binomial,
        poles={"k: integer [0, oo)": Poles(""), "": Poles("gamma(x + 1)")},
        cuts={"k: integer": "", "": "x + 1"},  # at a negative whole x, the value depends on the way there
        conjugate="binomial",
        ranges=(Range("x, k: real", "real"),),
        derivatives={
            "x": "binomial(x, k)*(digamma(x + 1) - digamma(x - k + 1))",
            "k": "binomial(x, k)*(digamma(x - k + 1) - digamma(k + 1))",
        },
        recurrence=Recurrence("k", "k - x; k + 1"),
        forms=(
            Form(_binomial_written_out),
            Form("0", "k: integer negative"),
            Form("0", "x - k: integer negative", needs="gamma(x + 1)"),
            Form("gamma(x + 1)/gamma(k + 1)/gamma(x - k + 1)", needs="gamma(x + 1); gamma(k + 1); gamma(x - k + 1)"),
            Form(None),
        ),
        lemmas=_GAMMA,
        expansions=expansions_of("binomial"),
    ),
    Function(
        call="rf(x, k)",
        spellings=("RisingFactorial", "pochhammer"),
        ball=_rising,
        poles={"k: integer [0, oo)": Poles(""), "": Poles("gamma(x + k)")},
        cuts={"k: integer": "", "": "x + k"},
        conjugate="rf",
        ranges=(Range("x: positive; k: nonnegative", "positive"), Range("x, k: real", "real")),
        derivatives={"x": "rf(x, k)*(digamma(x + k) - digamma(x))", "k": "rf(x, k)*digamma(x + k)"},
        recurrence=Recurrence("k", "-x - k; 1"),
        forms=(
            Form(rising_product),
            Form("0", "x, k: integer; x: nonpositive; x + k: positive"),
            Form("gamma(x + k)/gamma(x)", needs="gamma(x); gamma(x + k)"),
            Form("(-1)^k*gamma(1 - x)/gamma(1 - x - k)", "k: integer", needs="gamma(1 - x); gamma(1 - x - k)"),
        ),
        lemmas=_GAMMA,
    ),
    Function(
        call="beta(x, y)",
        notation=Notation("B"),
        ball=lambda x, y: x.gamma() * y.gamma() * (x + y).rgamma(),
        poles={"": Poles("gamma(x); gamma(y)")},
        cuts=NO_CUTS,
        conjugate="beta",
        ranges=(Range("x, y: positive", "positive"), Range("x, y: real", "real")),
        derivatives={"x": "beta(x, y)*(digamma(x) - digamma(x + y))", "y": "beta(x, y)*(digamma(y) - digamma(x + y))"},
        forms=(Form("gamma(x)*gamma(y)/gamma(x + y)", needs="gamma(x + y)"),),
        lemmas=_GAMMA,
    ),
    Function(
        call="loggamma(x)",
        notation=Notation("lnΓ"),
        ball=acb.lgamma,
        poles=_POLES,
        cuts={"": "x"},
        along_cuts="",
        closed_above=True,
        conjugate="loggamma",
        ranges=(Range("x: nonnegative", "real"),),
        derivatives={"x": "digamma(x)"},
        recurrence=Recurrence("x", "-1; 1", right="log(x)", needs="x"),
        forms=(Form("log(gamma(x))", "x: positive"),),
        exponential=Form("gamma(x)"),
        lemmas=_GAMMA,
        expansions=expansions_of("loggamma"),
    ),
    Function(
        call="digamma(x)",
        notation=Notation("ψ"),
        ball=acb.digamma,
        poles=_POLES,
        cuts=NO_CUTS,
        conjugate="digamma",
        ranges=(Range("x: nonnegative", "real", RISING), Range("x: real", "real")),
        derivatives={"x": "polygamma(1, x)"},
        recurrence=Recurrence("x", "-1; 1", right="1/x", needs="x"),
        values=(
            Form("-EulerGamma", "x = 1"),
            Form("-EulerGamma - 2*log(2)", "x = 1/2"),
            Form("-EulerGamma - pi/(2*sqrt(3)) - 3*log(3)/2", "x = 1/3"),
            Form("-EulerGamma - pi/2 - 3*log(2)", "x = 1/4"),
        ),
        symmetries={"-x": (Form("digamma(1 - x) - pi*cot(pi*x)", needs="sin(pi*x)"),)},
        lemmas=_DIGAMMA,
        cost=20,
        expansions=expansions_of("digamma"),
    ),
    Function(
        call="polygamma(m, x)",
        notation=Notation("ψ", high="m", fenced_high=True),
        ball=_polygamma,
        poles={"m: integer [0, oo)": Poles("gamma(x)")},
        cuts={"m: integer": ""},
        conjugate="polygamma",
        ranges=(Range("x: real", "real"),),
        derivatives={"x": "polygamma(m + 1, x)"},
        recurrence=Recurrence("x", "-1; 1", right="(-1)^m*factorial(m)/x^(m + 1)", needs="x"),
        values=(Form("digamma(x)", "m = 0"),),
        forms=(Form("(-1)^(m + 1)*factorial(m)*zeta(m + 1, x)", "m: natural"),),
        lemmas=_DIGAMMA,
        cost=40,
        expansions=expansions_of("polygamma"),
    ),
    Abbreviation("harmonic(x)", "digamma(x + 1) + EulerGamma", Notation("H", low="x")),
    Function(
        call="harmonic(x, m)",
        notation=Notation("H", low="x", high="m", fenced_high=True),
        ball=_harmonic,
        poles={"": Poles("gamma(x + 1)")},
        cuts={"": "x + 1"},
        conjugate="harmonic",
        ranges=(Range("x: (-1, oo); m: real", "real"),),
        values=(Form("digamma(x + 1) + EulerGamma", "m = 1"),),
        forms=(Form("zeta(m) - zeta(m, x + 1)", needs="m - 1"),),
        lemmas=_ZETA,
        cost=40,
    ),
    Function(
        call="zeta(x)",
        notation=Notation("ζ"),
        ball=acb.zeta,
        poles=poles_at("x - 1"),
        cuts=NO_CUTS,
        conjugate="zeta",
        ranges=(Range("x: [1, oo)", "(1, oo)", FALLING), Range("x: real", "real")),
        forms=(Form(_zeta_by_bernoulli),),
        symmetries={"-x": (Form("2*(2*pi)^(x - 1)*sin(pi*x/2)*gamma(1 - x)*zeta(1 - x)", needs="x; gamma(1 - x)"),)},
        lemmas=_ZETA,
        cost=40,
        expansions=expansions_of("zeta"),
    ),
    Function(
        call="zeta(s, x)",
        notation=Notation("ζ"),
        ball=acb.zeta,
        poles={"": Poles("s - 1; gamma(x)")},
        cuts={"s: integer": "", "": "x"},
        conjugate="zeta",
        ranges=(
            Range("s: (1, oo); x: positive", "positive", FALLING),
            Range("s: real; x: positive", "real"),
            Range("s: integer; x: real", "real"),
        ),
        derivatives={"x": "-s*zeta(s + 1, x)"},
        recurrence=Recurrence("x", "1; -1", right="x^(-s)", needs="x"),
        values=(Form("zeta(s)", "x = 1"), Form("(2^s - 1)*zeta(s)", "x = 1/2")),
        lemmas=_ZETA,
        cost=40,
        expansions=expansions_of("zeta(s, x)"),
    ),
    Function(
        call="uppergamma(a, x)",
        notation=Notation("Γ"),
        ball=lambda a, x: x.gamma_upper(a),
        poles={"a: positive": Poles(""), "": Poles("x")},
        cuts={"a: natural": "", "": "x"},
        along_cuts="a: positive",
        closed_above=True,
        conjugate="uppergamma",
        ranges=(Range("a: real; x: nonnegative", "positive", FALLING), Range("a: natural; x: real", "real")),
        derivatives={"x": "-x^(a - 1)*exp(-x)"},
        equation=Equation("0; x + 1 - a; x"),
        recurrence=Recurrence("a", "-a; 1", right="x^a*exp(-x)", needs="x"),
        values=(
            Form("gamma(a)", "x = 0; a: positive"),
            Form("exp(-x)", "a = 1"),
            Form("sqrt(pi)*erfc(sqrt(x))", "a = 1/2"),
            Form("(log(-x) - log(-1/x))/2 - log(x) - Ei(-x)", "a = 0"),
        ),
        lemmas=_INCOMPLETE,
        cost=40,
        expansions=expansions_of("uppergamma"),
    ),
    Function(
        call="lowergamma(a, x)",
        notation=Notation("γ"),
        ball=lambda a, x: x.gamma_lower(a),
        poles={"a: positive": Poles(""), "": Poles("x; gamma(a)")},
        cuts={"a: natural": "", "": "x"},
        along_cuts="a: positive",
        closed_above=True,
        conjugate="lowergamma",
        ranges=(Range("a: positive; x: nonnegative", "nonnegative", RISING), Range("a: natural; x: real", "real")),
        derivatives={"x": "x^(a - 1)*exp(-x)"},
        equation=Equation("0; x + 1 - a; x"),
        forms=(Form("gamma(a) - uppergamma(a, x)"),),
        lemmas=_INCOMPLETE,
        cost=40,
        expansions=expansions_of("lowergamma"),
    ),
)
