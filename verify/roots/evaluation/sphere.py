"""The function of `sphere_form`, several times faster than its compiled expression.

It is a Wronskian of u = x^(n+1) 0F1(n + 3/2, -eps x²/4) and v = x^-n outgoing(n, x): eps u v' - u' v for the E wave,
and u' v - u v' for the H wave. Both solve y'' = (n(n+1)/x² - k²) y, with k² = eps and 1. So two values of each give
all their coefficients, and a bound on a disc, at a cost that does not depend on n.
"""

from fractions import Fraction
from functools import cached_property
from math import inf

from flint import acb, acb_series, arb, ctx

from emproof.verify.errors import Unsettled
from emproof.verify.language.tree import Expr
from emproof.verify.recheck.certificate import ORIGIN, Box
from emproof.verify.recheck.symbolic.exact import is_zero
from emproof.verify.recheck.symbolic.sphere import require_mode, sphere_form, static_term
from emproof.verify.roots.evaluation.bessel import hyp0f1_pair, outgoing_pair, reverse_bessel, solution_series
from emproof.verify.roots.evaluation.expression import Program, constant_ball
from emproof.verify.roots.evaluation.models import Analytic, LocalFunction, series_length
from emproof.verify.series.equations import Pair, guarded
from emproof.verify.series.taylor import rescaled

_ONE = acb(1)
_SMALLEST_CENTRE = 2.0**-20  # nearer to 0 the recurrence, which divides by the centre, loses too many bits
_NEAR_ORIGIN = 40  # within this |x|, or at low orders, bounds from the power series can beat the equation's


class SphereFunction:
    degree = inf

    def __init__(self, eps: Expr, order: int, wave: str) -> None:
        self.order, self.electric = order, wave == "E"
        self._eps, self._wave = eps, wave
        self._eps_balls: dict[int, acb] = {}
        self.mirror = "re" if self.eps().imag.is_zero() else None
        self.guards = [32, 32]  # the extra bits that the last centre needed, inside and outside the sphere

    def eps(self) -> acb:
        ball = self._eps_balls.get(ctx.prec)
        if ball is None:
            ball = self._eps_balls[ctx.prec] = constant_ball(self._eps)
        return ball

    @cached_property
    def _program(self) -> Program:
        return Program(sphere_form(self._eps, self.order, self._wave))

    def near(self, centre: acb) -> LocalFunction:
        return self._program.near(centre) if abs(centre) < _SMALLEST_CENTRE else _LocalWronskian(self, centre)


class _LocalWronskian:
    """The function near a centre c. u is scaled by c^-n and v by c^n, which leaves their product alone."""

    def __init__(self, sphere: SphereFunction, centre: acb) -> None:
        self.centre, self.order, self.electric, self.eps = centre, sphere.order, sphere.electric, sphere.eps()
        n, b = self.order, acb(self.order + 1.5)

        def regular() -> Pair:
            w = sphere.eps() * centre * centre / -4
            value, slope = hyp0f1_pair(b, w)
            return value, slope * w

        (inner, inner_slope), sphere.guards[0] = guarded(regular, sphere.guards[0] * 31 // 32)
        (outer, outer_slope), sphere.guards[1] = guarded(lambda: outgoing_pair(n, centre), sphere.guards[1] * 31 // 32)
        self.u = centre * inner, inner * (n + 1) + inner_slope * 2
        self.v = outer, outer_slope - outer * n / centre

    def value(self) -> acb:
        (u, du), (v, dv) = self.u, self.v
        return self.eps * u * dv - du * v if self.electric else du * v - u * dv

    def series(self, step: acb, terms: int) -> list[acb]:
        barrier, centre = self.order * (self.order + 1), self.centre
        length = terms + 1 if self.electric else terms - 1
        with series_length(terms + 1):
            u = acb_series(solution_series(self.u, centre, 0, self.eps, barrier, length), prec=length)
            v = acb_series(solution_series(self.v, centre, 0, _ONE, barrier, length), prec=length)
            if self.electric:
                wronskian = u * v.derivative() * (self.eps / centre) - u.derivative() * v * (1 / centre)
            else:  # its derivative is (1 - eps) u v
                wronskian = (u * v * ((1 - self.eps) * centre)).integral() + self.value()
        assert wronskian.prec >= terms
        return rescaled([wronskian[k] for k in range(terms)], step / centre)

    def bound(self, radius: arb) -> arb:
        size = abs(self.centre)
        if radius * 4 < size or not (size < _NEAR_ORIGIN or radius > size):
            return self._by_equation(size, radius)
        by_series = self._by_series(size, radius)
        return by_series.min(self._by_equation(size, radius)).upper() if radius * 1.25 < size else by_series

    def require_uncut(self, region: acb) -> None:
        """An entire function has no cut."""

    def _by_equation(self, size: arb, radius: arb) -> arb:
        """If |y''| <= q² |y| on the disc, then y is at most the solution of y'' = q² y that starts from its moduli."""
        barrier = self.order * (self.order + 1)
        here = barrier / (self.centre * self.centre)
        change = barrier / (size - radius) ** 2 - abs(here)
        bounds = []
        for (value, slope), square in ((self.u, self.eps), (self.v, _ONE)):
            rate = (abs(here - square) + change).sqrt().upper()
            sinh, cosh = (rate * radius).sinh_cosh()
            start, speed = abs(value), abs(slope)
            bounds.append((start * cosh + speed * sinh / rate, start * sinh * rate + speed * cosh))
        (u, du), (v, dv) = bounds
        return ((abs(self.eps) * u if self.electric else u) * dv + du * v).upper()

    def _by_series(self, size: arb, radius: arb) -> arb:
        """A bound term by term, with |0F1(b, -y²/4)| <= exp|Im y| for b >= 1/2. It holds round x = 0 too."""
        n, eps, reach, index = self.order, abs(self.eps), size + radius, self.eps.sqrt()
        growth = (abs((index * self.centre).imag) + self.centre.imag + (abs(index) + 1) * radius).exp()
        outer, below = (abs(reverse_bessel(k)(acb(reach))) for k in (n, n - 1))
        static, weight = (n * eps + n + 1, eps) if self.electric else (arb(2 * n + 1), arb(1))
        return (growth * (static * outer + reach * reach * (weight * below + eps * outer / (2 * n + 3)))).upper()


def sphere_function(eps: Expr, order: int, wave: str, box: Box) -> Analytic:
    """An entire function whose zeros in the box are those of Δ."""
    require_mode(order, wave)
    static = static_term(eps, order, wave)
    if not constant_ball(static).contains(0):
        return SphereFunction(eps, order, wave)
    if is_zero(static):
        program = Program(sphere_form(eps, order, wave))  # the Wronskian divided by x²
        program.mirror = "re"
        return program
    if box.touches(ORIGIN):
        plasmon = Fraction(-order - 1, order)
        raise Unsettled(f"eps cannot be told from {plasmon}, on which the count at x = 0 depends; write it as a number")
    return SphereFunction(eps, order, wave)
