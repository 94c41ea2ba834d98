"""The integrals of two spherical harmonics over the sphere, by antiderivatives and induction."""

from functools import cache

import sympy as sp

from emproof.derivations.steps import Derivation, Step
from emproof.derivations.vectors import phi, theta
from emproof.derivations.waves.potential import m, n

t, p, q, x = sp.symbols("t p q x")
SMOOTH = "the spherical harmonics are smooth at the poles"
P, Y_norm = sp.Function("P"), sp.Function("Y_norm")


def _orthogonality() -> tuple[Step, ...]:
    sine, turn = sp.sin(theta), sp.exp(sp.I * m * phi)
    crossed = sine * (P(t, m) * sp.Derivative(P(n, m), theta) - P(n, m) * sp.Derivative(P(t, m), theta))
    return (
        Step(
            "Two orders that differ by m have a product with a periodic antiderivative",
            turn.subs(phi, phi + 2 * sp.pi),
            turn,
        ),
        Step(
            "For two degrees, the product has an antiderivative that is zero at both poles",
            sp.Derivative(crossed, theta),
            (t - n) * (t + n + 1) * sine * P(n, m) * P(t, m),
        ),
    )


def _by_degree() -> tuple[Step, ...]:
    this, last, primitive = sp.legendre(n, x), sp.legendre(n - 1, x), sp.Function("Q")
    natural = ("n: natural",)
    return (
        Step(
            "At order 0, an antiderivative links the squares of two degrees",
            sp.Derivative(primitive(x), x),
            (2 * n + 1) * this**2 - (2 * n - 1) * last**2,
            where=(*natural, "x: (-1, 1)"),
        ),
        Step("It adds nothing between the poles", primitive(1), primitive(-1), where=natural),
        Step("Y_norm is linked alike", (2 * n + 1) * Y_norm(n, 0), (2 * n - 1) * Y_norm(n - 1, 0), where=natural),
        Step("It starts from the area of the sphere", Y_norm(0, 0), 4 * sp.pi),
    )


def _by_order() -> tuple[Step, ...]:
    factor = (n - m) * (n + m + 1)
    between = {n: (p + q + 1) / 2, m: (p - q - 1) / 2}  # every -n <= m < n, with p = n + m and q = n - m - 1
    return (
        Step(
            "An antiderivative that is zero at both poles links the squares of two orders",
            sp.Derivative(sp.sin(theta) * P(n, m) * P(n, m + 1), theta),
            sp.sin(theta) * (P(n, m + 1) ** 2 - factor * P(n, m) ** 2),
        ),
        Step(
            "Y_norm is linked alike from m = -n to n, so it is the integral of |Y|²",
            Y_norm(n, m + 1).subs(between),
            sp.factor(factor.subs(between)) * Y_norm(n, m).subs(between),
        ),
    )


@cache
def harmonic_integrals() -> Derivation:
    this, last = sp.legendre(n, x), sp.legendre(n - 1, x)
    results = {
        "P(n, m)": sp.assoc_legendre(n, m, sp.cos(theta)),
        "Q(x)": x * (this**2 + last**2) - 2 * this * last,
        "Y_norm(n, m)": 4 * sp.pi * sp.factorial(n + m) / ((2 * n + 1) * sp.factorial(n - m)),
    }
    return Derivation(
        "Orthogonality and norm of the harmonics",
        ("n, t, p, q: integer [0, oo)", "m: integer", "theta: (0, pi)", "phi: real"),
        results,
        (*_orthogonality(), *_by_degree(), *_by_order()),
        rests_on=(SMOOTH,),
    )
