"""The coefficients and efficiencies of Mie theory. `functions/mie/` encloses them."""

from collections.abc import Callable
from importlib import import_module

from flint import acb

from emproof.verify.functions.families.bessel import BESSEL
from emproof.verify.functions.record import Form, Function, Poles, Range, Record

_COST = 4000


def _on_demand(name: str) -> Callable[..., acb]:
    def ball(*operands: acb) -> acb:
        result: acb = getattr(import_module("emproof.verify.functions.mie"), name)(*operands)
        return result

    return ball


def _coefficient(name: str, weight: str) -> Function:
    def cross(outer: str) -> str:
        inner_derivative, outer_derivative = (
            "m*x*jn(n - 1, m*x) - n*jn(n, m*x)",
            f"x*{outer}(n - 1, x) - n*{outer}(n, x)",
        )
        return f"({weight}*jn(n, m*x)*({outer_derivative}) - {outer}(n, x)*({inner_derivative}))"

    return Function(
        call=f"{name}(n, m, x)",
        ball=_on_demand(name),
        poles={"n: natural; m, x: positive": Poles("")},  # a lossless sphere has no resonance at a real frequency
        cuts={"n: integer": ""},
        forms=(Form(f"{cross('jn')}/{cross('hn1')}"),),
        lemmas=BESSEL,
        cost=_COST,
    )


def _efficiency(name: str, forms: tuple[Form, ...] = (), lemmas: tuple[str, ...] = ()) -> Function:
    poles = {} if name == "mie_g" else {"m, x: positive": Poles("")}
    return Function(
        call=f"{name}(m, x)",
        ball=_on_demand(name),
        poles=poles,
        cuts={},
        ranges=(Range("", "real"),),
        forms=forms,
        lemmas=lemmas,
        cost=_COST,
    )


RECORDS: tuple[Record, ...] = (
    _coefficient("mie_a", "m^2"),
    _coefficient("mie_b", "1"),
    _efficiency(
        "mie_qext",
        (Form("mie_qsca(m, x)", "m: positive"),),
        ("a lossless sphere scatters all that it takes from the incident wave",),
    ),
    *map(_efficiency, ("mie_qsca", "mie_qback", "mie_g")),
)
