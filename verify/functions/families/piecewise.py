"""The parts of a complex number, and step functions. None is analytic."""

from flint import acb

from emproof.verify.functions.enclosing import NAN, is_real
from emproof.verify.functions.expansions.table import expansions_of
from emproof.verify.functions.record import (
    NO_POLES,
    Abbreviation,
    Form,
    Function,
    Notation,
    Poles,
    Range,
    Record,
    poles_at,
)


def _argument(z: acb) -> acb:
    return NAN if z.contains(0) else acb(z.arg())


RECORDS: tuple[Record, ...] = (
    Function(
        call="re(x)",
        spellings=("Re",),
        notation=Notation("Re"),
        ball=lambda x: acb(x.real),
        poles=NO_POLES,
        cuts={},
        real_cuts="",
        ranges=(Range("", "real"),),
        forms=(Form("(x + conjugate(x))/2"),),
        cost=1,
    ),
    Function(
        call="im(x)",
        spellings=("Im",),
        notation=Notation("Im"),
        ball=lambda x: acb(x.imag),
        poles=NO_POLES,
        cuts={},
        real_cuts="",
        ranges=(Range("x: real", "[0, 0]"), Range("", "real")),
        forms=(Form("(x - conjugate(x))/(2*I)"),),
        cost=1,
    ),
    Function(
        call="conjugate(x)",
        spellings=("conj",),
        ball=acb.conjugate,
        poles=NO_POLES,
        cuts={},
        real_cuts="",
        zeros="x",
        cost=1,
    ),
    Function(
        call="abs(x)",
        spellings=("Abs",),
        ball=lambda x: acb(abs(x)),
        poles=NO_POLES,
        cuts={},
        real_cuts="x*conjugate(x)",
        along_cuts="",
        zeros="x",
        ranges=(Range("", "nonnegative"),),
    ),
    Function(
        call="arg(x)",
        ball=_argument,
        poles=poles_at("x"),
        cuts={},
        real_cuts="x",
        along_cuts="",
        closed_above=True,
        ranges=(Range("", "(-pi, pi]"),),
    ),
    Function(
        call="atan2(y, x)",
        spellings=("arctan2",),
        ball=lambda y, x: _argument(acb(x.real, y.real)) if is_real(x) and is_real(y) else NAN,
        poles={"x, y: real": Poles("x^2 + y^2", exact=True)},
        cuts={},
        real_cuts="x + I*y",
        along_cuts="",
        closed_above=True,
        ranges=(
            Range("", "(-pi, pi]"),
            Range("x: nonnegative", "[-pi/2, pi/2]"),
            Range("y: nonnegative", "nonnegative"),
            Range("y: positive", "(0, pi)"),
            Range("y: negative", "negative"),
        ),
        derivatives={"y": "x/(x^2 + y^2)", "x": "-y/(x^2 + y^2)"},
        forms=(Form("arg(x + I*y)"), Form("atan(y/x)", "x: positive")),
    ),
    Function(
        call="sign(x)",
        spellings=("sgn",),
        notation=Notation("sgn"),
        ball=lambda x: acb(x.real.sgn()) if is_real(x) else x.sgn(),
        poles=NO_POLES,
        cuts={},
        zeros="x",
    ),
    Function(
        call="floor(x)",
        ball=lambda x: acb(x.real.floor(), x.imag.floor()),
        poles=NO_POLES,
        cuts={},
        expansions=expansions_of("floor"),
    ),
    Abbreviation("ceiling(x)", "-floor(-x)", spellings=("ceil",)),
)
