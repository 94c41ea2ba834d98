"""The classical orthogonal polynomials.

Those with parameters take a whole degree, and are 0 at a negative one. The others extend to any degree as their
hypergeometric functions.
"""

from collections.abc import Callable

from flint import acb

from emproof.verify.functions.enclosing import NAN, exact_integer, is_real, real_part_if
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.families.gamma import MAX_WRITTEN_OUT, binomial_product
from emproof.verify.functions.record import (
    NO_CUTS,
    NO_POLES,
    Equation,
    Form,
    Function,
    Notation,
    Poles,
    Range,
    Record,
    Recurrence,
)
from emproof.verify.language.tree import Expr, add, call

_ORTHOGONAL = ("the recurrences, special values and bounds of the classical orthogonal polynomials",)
_WHOLE_DEGREE_POLES = {"n: integer": Poles("")}
_WHOLE_DEGREE_CUTS = {"n: integer": "", "": "1 + x"}
_BELOW_DEGREE_ZERO = Form("0", "n: integer negative")
_JOUKOWSKI = "(x + sqrt(x^2 - 1))"  # whose powers are exp(±I*n*acos(x))
_RECURRENCE_OF_CHEBYSHEV = Recurrence("n", "1; -2*x; 1")


def _of_whole_degree(method: Callable[..., acb]) -> Callable[..., acb]:
    def ball(degree: acb, *operands: acb) -> acb:
        n, (*parameters, x) = exact_integer(degree), operands
        if n is None or n < 0:
            return NAN if n is None else acb(0)
        return real_part_if(all(map(is_real, operands)), method(x, degree, *parameters))

    return ball


def _jacobi_written_out(degree: Expr, a: Expr, b: Expr, x: Expr) -> Expr | None:
    """As an explicit sum, since the recurrence would divide by sums of the parameters."""
    if (n := degree.integer) is None or not 0 <= n <= MAX_WRITTEN_OUT // 10:
        return None
    left, right = ([binomial_product(top, k) for k in range(n + 1)] for top in (a + n, b + n))
    return add(*(left[n - k] * right[k] * ((x - 1) / 2) ** k * ((x + 1) / 2) ** (n - k) for k in range(n + 1)))


def _of_cosine(degree: Expr, x: Expr) -> Expr | None:
    return call("cos", degree * x.args[0]) if x.op == "cos" else None


def _second_kind_of_cosine(degree: Expr, x: Expr) -> Expr | None:
    return call("sin", (degree + 1) * x.args[0]) / call("sin", x.args[0]) if x.op == "cos" else None


def _parity(at_minus_x: str, where: str = "n: integer") -> dict[str, tuple[Form, ...]]:
    return {"-x": (Form(f"(-1)^n*{at_minus_x}", where),)}


# For a numerical degree these rules have no poles. For any other they keep the parameter, which the recurrence needs.


def _laguerre_derivative(n: Expr, x: Expr) -> Expr:
    if (n.integer or 0) > 0:
        return -call("assoc_laguerre", n - 1, 1, x)
    return n * (call("laguerre", n, x) - call("laguerre", n - 1, x)) / x


def _assoc_laguerre_derivative(n: Expr, a: Expr, x: Expr) -> Expr:
    if n.integer is not None:
        return -call("assoc_laguerre", n - 1, a + 1, x)
    return (n * call("assoc_laguerre", n, a, x) - (n + a) * call("assoc_laguerre", n - 1, a, x)) / x


def _gegenbauer_derivative(n: Expr, a: Expr, x: Expr) -> Expr:
    if n.integer is not None:
        return 2 * a * call("gegenbauer", n - 1, a + 1, x)
    return ((n + 2 * a - 1) * call("gegenbauer", n - 1, a, x) - n * x * call("gegenbauer", n, a, x)) / (1 - x**2)


RECORDS: tuple[Record, ...] = (
    Function(
        call="chebyshevt(n, x)",
        notation=Notation("T", low="n"),
        ball=lambda n, x: x.chebyshev_t(n),
        poles=NO_POLES,
        cuts=_WHOLE_DEGREE_CUTS,
        conjugate="chebyshevt",
        ranges=(
            Range("n: real; x: [-1, 1]", "[-1, 1]"),
            Range("n: real; x: [1, oo)", "[1, oo)"),
            Range("n: integer; x: real", "real"),
        ),
        derivatives={"x": "n*chebyshevu(n - 1, x)"},
        equation=Equation("n^2; -x; 1 - x^2"),
        recurrence=_RECURRENCE_OF_CHEBYSHEV,
        values=(Form("1", "n = 0"), Form("x", "n = 1"), Form("1", "x = 1"), Form("cos(pi*n/2)", "x = 0")),
        forms=(Form(_of_cosine, "n: integer"), Form(f"({_JOUKOWSKI}^n + {_JOUKOWSKI}^(-n))/2", "n: integer")),
        symmetries=_parity("chebyshevt(n, -x)"),
        lemmas=_ORTHOGONAL,
        cost=20,
    ),
    Function(
        call="chebyshevu(n, x)",
        notation=Notation("U", low="n"),
        ball=lambda n, x: x.chebyshev_u(n),
        poles={**_WHOLE_DEGREE_POLES, "": Poles("1 + x")},
        cuts=_WHOLE_DEGREE_CUTS,
        conjugate="chebyshevu",
        ranges=(Range("n: integer; x: real", "real"), Range("n: real; x: [-1, oo)", "real")),
        derivatives={"x": "((n + 1)*chebyshevt(n + 1, x) - x*chebyshevu(n, x))/(x^2 - 1)"},
        equation=Equation("n*(n + 2); -3*x; 1 - x^2"),
        recurrence=_RECURRENCE_OF_CHEBYSHEV,
        values=(Form("1", "n = 0"), Form("2*x", "n = 1"), Form("n + 1", "x = 1"), Form("cos(pi*n/2)", "x = 0")),
        forms=(
            Form(_second_kind_of_cosine, "n: integer", needs="x^2 - 1"),
            Form(f"({_JOUKOWSKI}^(n + 1) - {_JOUKOWSKI}^(-n - 1))/(2*sqrt(x^2 - 1))", "n: integer", needs="x^2 - 1"),
        ),
        symmetries=_parity("chebyshevu(n, -x)"),
        lemmas=_ORTHOGONAL,
        cost=20,
    ),
    Function(
        call="hermite(n, x)",
        notation=Notation("H", low="n"),
        ball=lambda n, x: real_part_if(is_real(n) and is_real(x), x.hermite_h(n)),
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate="hermite",
        ranges=(Range("n, x: real", "real"),),
        derivatives={"x": "2*n*hermite(n - 1, x)"},
        equation=Equation("2*n; -2*x; 1"),
        recurrence=Recurrence("n", "2*n; -2*x; 1"),
        values=(
            Form("1", "n = 0"),
            Form("2*x", "n = 1"),
            Form("2^n*cos(pi*n/2)*gamma((n + 1)/2)/sqrt(pi)", "x = 0; n: nonnegative"),
        ),
        symmetries=_parity("hermite(n, -x)", "n: integer [0, oo)"),
        lemmas=_ORTHOGONAL,
        cost=20,
    ),
    Function(
        call="laguerre(n, x)",
        notation=Notation("L", low="n"),
        ball=lambda n, x: x.hypgeom_1f1(-n, 1),
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate="laguerre",
        ranges=(Range("n, x: real", "real"),),
        derivatives={"x": _laguerre_derivative},
        equation=Equation("n; 1 - x; x"),
        recurrence=Recurrence("n", "n; x - 2*n - 1; n + 1"),
        values=(Form("1", "n = 0"), Form("1 - x", "n = 1"), Form("1", "x = 0")),
        lemmas=_ORTHOGONAL,
        cost=20,
    ),
    Function(
        call="assoc_laguerre(n, a, x)",
        notation=Notation("L", low="n", high="a", fenced_high=True),
        ball=_of_whole_degree(acb.laguerre_l),
        poles=_WHOLE_DEGREE_POLES,
        cuts={"n: integer": ""},
        conjugate="assoc_laguerre",
        ranges=(Range("n: integer; a, x: real", "real"),),
        derivatives={"x": _assoc_laguerre_derivative},
        equation=Equation("n; a + 1 - x; x"),
        recurrence=Recurrence("n", "n + a; x - 2*n - a - 1; n + 1", where="n: integer"),
        values=(
            Form("1", "n = 0"),
            Form("1 + a - x", "n = 1"),
            _BELOW_DEGREE_ZERO,
            Form("laguerre(n, x)", "a = 0; n: integer [0, oo)"),
            Form("binomial(n + a, n)", "x = 0; n: integer [0, oo)"),
        ),
        lemmas=_ORTHOGONAL,
        cost=20,
    ),
    Function(
        call="gegenbauer(n, a, x)",
        notation=Notation("C", low="n", high="a", fenced_high=True),
        ball=_of_whole_degree(acb.gegenbauer_c),
        poles=_WHOLE_DEGREE_POLES,
        cuts={"n: integer": ""},
        conjugate="gegenbauer",
        ranges=(Range("n: integer; a, x: real", "real"),),
        derivatives={"x": _gegenbauer_derivative},
        equation=Equation("n*(n + 2*a); -(2*a + 1)*x; 1 - x^2"),
        recurrence=Recurrence("n", "n + 2*a - 1; -2*(n + a)*x; n + 1", where="n: integer"),
        values=(
            Form("1", "n = 0"),
            Form("2*a*x", "n = 1"),
            _BELOW_DEGREE_ZERO,
            Form("(n + 1)*(n + 2)/2", "x = 1; a = 3/2; n: integer [-2, oo)"),
            Form("rf(2*a, n)/factorial(n)", "x = 1; n: integer [0, oo)"),
        ),
        forms=(
            Form("legendre(n, x)", "a = 1/2; n: integer [0, oo)"),
            Form("chebyshevu(n, x)", "a = 1; n: integer [-1, oo)"),
            Form(
                "(n + 1)*(x*legendre(n + 1, x) - legendre(n, x))/(x^2 - 1)",
                "a = 3/2; n: integer [-2, oo)",
                needs="x^2 - 1",
            ),
        ),
        symmetries=_parity("gegenbauer(n, a, -x)"),
        expansions=expansions_of("gegenbauer"),
        lemmas=_ORTHOGONAL,
        cost=20,
    ),
    Function(
        call="jacobi(n, a, b, x)",
        notation=Notation("P", low="n", high="a, b", fenced_high=True),
        ball=_of_whole_degree(acb.jacobi_p),
        poles=_WHOLE_DEGREE_POLES,
        cuts={"n: integer": ""},
        conjugate="jacobi",
        ranges=(Range("n: integer; a, b, x: real", "real"),),
        derivatives={"x": "(n + a + b + 1)/2*jacobi(n - 1, a + 1, b + 1, x)"},
        equation=Equation("n*(n + a + b + 1); b - a - (a + b + 2)*x; 1 - x^2"),
        recurrence=Recurrence(
            "n",
            "2*(n + a)*(n + b)*(2*n + a + b + 2); -(2*n + a + b + 1)*((2*n + a + b + 2)*(2*n + a + b)*x + a^2 - b^2); "
            "2*(n + 1)*(n + a + b + 1)*(2*n + a + b)",
            where="n: integer",
        ),
        values=(_BELOW_DEGREE_ZERO, Form("binomial(n + a, n)", "x = 1; n: integer [0, oo)")),
        forms=(Form(_jacobi_written_out), Form("legendre(n, x)", "a = 0; b = 0; n: integer [0, oo)")),
        symmetries=_parity("jacobi(n, b, a, -x)"),
        lemmas=_ORTHOGONAL,
        cost=20,
    ),
)
