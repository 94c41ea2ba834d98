"""The circular and hyperbolic functions, and their inverses."""

from flint import acb, arb

from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.record import (
    FALLING,
    NO_CUTS,
    NO_POLES,
    RISING,
    Abbreviation,
    Equation,
    Form,
    Function,
    Notation,
    Range,
    Record,
    poles_at,
)


def _notation(name: str) -> Notation:
    return Notation(name, power_on_sign=True)


_MAJORANTS = {
    "sin": (Form("cosh(im(x))"), Form("sinh(abs(x))")),
    "cos": (Form("cosh(im(x))"), Form("cosh(abs(x))")),
    "sinh": (Form("cosh(re(x))"), Form("sinh(abs(x))")),
    "cosh": (Form("cosh(re(x))"), Form("cosh(abs(x))")),
}
_MINORANTS = {
    **dict.fromkeys(("sin", "cos"), (Form("sinh(abs(im(x)))"),)),
    **dict.fromkeys(("sinh", "cosh"), (Form("sinh(abs(re(x)))"),)),
}


def _without_cuts(
    name: str,
    parity: int,
    form: str,
    derivative: str,
    *ranges: Range,
    pole: str = "",
    equation: Equation | None = None,
    cost: int = 4,
) -> Function:
    return Function(
        call=f"{name}(x)",
        notation=_notation(name),
        ball=getattr(acb, name),
        poles=poles_at(pole),
        cuts=NO_CUTS,
        conjugate=name,
        ranges=ranges,
        majorants=_MAJORANTS.get(name, ()),
        minorants=_MINORANTS.get(name, ()),
        derivatives={"x": derivative},
        equation=equation,
        forms=(Form(form),),
        symmetries={"-x": (Form(f"-{name}(-x)" if parity < 0 else f"{name}(-x)"),)},
        cost=cost,
        expansions=expansions_of(name),
    )


def _inverse_spellings(name: str) -> tuple[str, ...]:
    return (f"ar{name}", f"arc{name}") if name.endswith("h") else (f"arc{name}",)


def _inverse(
    name: str,
    cuts: str,
    form: str,
    derivative: str,
    *ranges: Range,
    pole: str = "",
    odd: bool = True,
    values: tuple[Form, ...] = (),
    cost: int = 20,
) -> Function:
    spellings = _inverse_spellings(name)
    return Function(
        call=f"a{name}(x)",
        spellings=spellings,
        notation=Notation(spellings[0]),
        ball=getattr(acb, f"a{name}"),
        poles=poles_at(pole),
        cuts={"": cuts},
        along_cuts="",
        conjugate=f"a{name}",
        ranges=ranges,
        derivatives={"x": derivative},
        values=values,
        forms=(Form(form),),
        symmetries={"-x": (Form(f"-a{name}(-x)"),)} if odd else None,
        cost=cost,
        expansions=expansions_of(f"a{name}"),
    )


def _inverse_cotangent(name: str, square: str, at_zero: str, *ranges: Range) -> Function:
    """The inverse tangent of 1/x, with a value at 0 too, where it jumps."""
    tangent = name.replace("cot", "tan")
    spellings = _inverse_spellings(name)

    def ball(x: acb) -> acb:
        quarter_turn = acb.pi() / 2 * (1j if name == "coth" else 1)
        inverse = acb.atanh if name == "coth" else acb.atan
        if x.is_zero():
            return quarter_turn
        if x.contains(0) and abs(x) < 1:  # both sides of the jump, so that quadrature can step over it
            return quarter_turn * arb(0, 1) + inverse(x if name == "coth" else -x)
        return inverse(1 / x)

    return Function(
        call=f"a{name}(x)",
        spellings=spellings,
        notation=Notation(spellings[0]),
        ball=ball,
        poles=poles_at(f"1 + {square}"),
        cuts={"": f"{square}/(1 + {square})"},
        conjugate=f"a{name}",
        zeros="1",
        ranges=ranges,
        derivatives={"x": f"-1/(x^2*(1 + 1/{square}))"},  # undefined at the jump
        values=(Form(at_zero, "x = 0"),),
        forms=(Form(f"a{tangent}(1/x)", needs="x"),),
        cost=20,
    )


_WITHIN_ONE = Range("x: real", "[-1, 1]")
_WITHIN_HALF_PI = "[-pi/2, pi/2]"
_CIRCULAR, _HYPERBOLIC = Equation("1; 0; 1"), Equation("-1; 0; 1")

RECORDS: tuple[Record, ...] = (
    _without_cuts("sin", -1, "(exp(I*x) - exp(-I*x))/(2*I)", "cos(x)", _WITHIN_ONE, equation=_CIRCULAR),
    _without_cuts("cos", 1, "(exp(I*x) + exp(-I*x))/2", "-sin(x)", _WITHIN_ONE, equation=_CIRCULAR),
    _without_cuts("tan", -1, "sin(x)/cos(x)", "1/cos(x)^2", pole="cos(x)"),
    _without_cuts("cot", -1, "cos(x)/sin(x)", "-1/sin(x)^2", pole="sin(x)", cost=20),
    _without_cuts(
        "sinh", -1, "(exp(x) - exp(-x))/2", "cosh(x)", Range("x: real", "real", RISING), equation=_HYPERBOLIC
    ),
    _without_cuts(
        "cosh",
        1,
        "(exp(x) + exp(-x))/2",
        "sinh(x)",
        Range("x: nonpositive", "[1, oo)", FALLING),
        Range("x: nonnegative", "[1, oo)", RISING),
        equation=_HYPERBOLIC,
    ),
    _without_cuts(
        "tanh", -1, "sinh(x)/cosh(x)", "1/cosh(x)^2", Range("x: real", "(-1, 1)", RISING), pole="cosh(x)", cost=20
    ),
    _without_cuts(
        "coth",
        -1,
        "cosh(x)/sinh(x)",
        "-1/sinh(x)^2",
        Range("x: nonpositive", "(-oo, -1)", FALLING),
        Range("x: nonnegative", "(1, oo)", FALLING),
        pole="sinh(x)",
        cost=20,
    ),
    Abbreviation("sec(x)", "1/cos(x)", _notation("sec")),
    Abbreviation("csc(x)", "1/sin(x)", _notation("csc")),
    Abbreviation("sech(x)", "1/cosh(x)", _notation("sech")),
    Abbreviation("csch(x)", "1/sinh(x)", _notation("csch")),
    Function(
        call="sinc(x)",
        ball=acb.sinc,
        poles=NO_POLES,
        cuts=NO_CUTS,
        conjugate="sinc",
        ranges=(
            Range("x: real", "(-1/4, 1]"),
            Range("x: positive", "(-1/4, 1)"),
            Range("x: negative", "(-1/4, 1)"),
            Range("x: [-pi, 0]", "[0, 1]", RISING),
            Range("x: [0, pi]", "[0, 1]", FALLING),
        ),
        majorants=(Form("cosh(im(x))"),),
        derivatives={"x": "-jn(1, x)"},
        equation=Equation("x; 2; x"),
        values=(Form("1", "x = 0"),),
        forms=(Form("sin(x)/x", needs="x"),),
        symmetries={"-x": (Form("sinc(-x)"),)},
        expansions=expansions_of("sinc"),
    ),
    _inverse(
        "sin",
        "1 - x; 1 + x",
        "-I*log(I*x + sqrt(1 - x^2))",
        "1/sqrt(1 - x^2)",
        Range("x: [-1, 1]", _WITHIN_HALF_PI, RISING),
        Range("", _WITHIN_HALF_PI, part="re"),
    ),
    _inverse(
        "cos",
        "1 - x; 1 + x",
        "pi/2 - asin(x)",
        "-1/sqrt(1 - x^2)",
        Range("x: [-1, 1]", "[0, pi]", FALLING),
        Range("", "[0, pi]", part="re"),
        odd=False,
    ),
    _inverse(
        "tan",
        "1 - I*x; 1 + I*x",
        "I*(log(1 - I*x) - log(1 + I*x))/2",
        "1/(1 + x^2)",
        Range("x: real", "(-pi/2, pi/2)", RISING),
        Range("", _WITHIN_HALF_PI, part="re"),
        pole="1 + x^2",
        values=(Form("pi/4", "x = 1"), Form("-pi/4", "x = -1")),
        cost=4,
    ),
    _inverse(
        "sinh",
        "1 - I*x; 1 + I*x",
        "log(x + sqrt(x^2 + 1))",
        "1/sqrt(1 + x^2)",
        Range("x: real", "real", RISING),
        Range("", _WITHIN_HALF_PI, part="im"),
    ),
    _inverse(
        "cosh",
        "x - 1",
        "log(x + sqrt(x + 1)*sqrt(x - 1))",
        "1/(sqrt(x - 1)*sqrt(x + 1))",
        Range("x: [1, oo)", "nonnegative", RISING),
        Range("", "(-pi, pi]", part="im"),
        odd=False,
    ),
    _inverse(
        "tanh",
        "1 - x; 1 + x",
        "(log(1 + x) - log(1 - x))/2",
        "1/(1 - x^2)",
        Range("x: [-1, 1]", "real", RISING),
        Range("", _WITHIN_HALF_PI, part="im"),
        pole="1 - x^2",
    ),
    _inverse_cotangent(
        "cot",
        "x^2",
        "pi/2",
        Range("x: real", "(-pi/2, pi/2]"),
        Range("x: nonnegative", "(0, pi/2]", FALLING),
        Range("x: negative", "(-pi/2, 0)", FALLING),
    ),
    _inverse_cotangent(
        "coth", "(-x^2)", "I*pi/2", Range("x: [1, oo)", "positive", FALLING), Range("x: (-oo, -1]", "negative", FALLING)
    ),
)
