"""The efficiencies of a small sphere, and the decay of the Mie coefficients with their order: docs/mie-proofs.md."""

from functools import partial

from flint import acb, arb

from emproof.verify.functions.expansions.fields import Expansions, LocalForm
from emproof.verify.language.tree import Expr, call

_SMALL_SPHERE = "the orders of a Mie series after the N-th add up to O(x^(2N+1)) as x falls to 0"


def _small_sphere(name: str, count: int, m: Expr, x: Expr) -> Expr:
    from emproof.verify.functions.mie.formulas import small_sphere  # on demand, since most statements have no sphere

    return small_sphere(name, m, x, orders=2 + count // 2)


def _decay(first: int, *sphere: acb) -> tuple[arb, arb] | None:
    from emproof.verify.functions.mie import coefficient_tail  # on demand, as above

    tail = coefficient_tail(first, *sphere)
    return None if tail is None else (tail.largest, tail.ratio)


def _defining_series(n: Expr, *sphere: Expr) -> list[tuple[Expr, Expr]]:
    a, b, half_square = call("mie_a", n, *sphere), call("mie_b", n, *sphere), sphere[-1] ** 2 / 2
    return [
        ((2 * n + 1) * call("re", a + b), half_square * call("mie_qext", *sphere)),
        ((2 * n + 1) * (call("abs", a) ** 2 + call("abs", b) ** 2), half_square * call("mie_qsca", *sphere)),
    ]


EXPANSIONS = {
    **dict.fromkeys(("mie_a", "mie_b"), Expansions((), defining_series=_defining_series, decay=_decay)),
    **{
        name: Expansions((LocalForm("0+", partial(_small_sphere, name), lemma=_SMALL_SPHERE),))
        for name in ("mie_qext", "mie_qsca", "mie_qback", "mie_g")
    },
}
