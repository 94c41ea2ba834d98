"""Where Hess's claims are made: his symbols, and the regions of space that he speaks of."""

from emproof.derivations.dipole.factors import feed_plane, prolate_coordinates, two_waves
from emproof.derivations.dipole.field import line_field
from emproof.derivations.dipole.radiation import far_field, radiated_power
from emproof.verify.claims import Assertion, Setting

NUMBERS = Setting()

ANYWHERE = NUMBERS.using(line_field).given(
    "l, rho, Z0: positive",
    "z: real",
    beta="2*pi",
    b="cos(beta*l)",
    K="Z0/(4*pi)",
    r="r3",
    theta1="acos((z - l)/r1)",
    theta2="acos((z + l)/r2)",
    theta="acos(z/r)",
    g1="exp(-I*beta*r1)/r1",
    g2="exp(-I*beta*r2)/r2",
    g3="exp(-I*beta*r3)/r3",
)
POLAR = ANYWHERE.using(far_field).given("r: positive", "theta: (0, pi)", rho="r*sin(theta)", z="r*cos(theta)")
POWER = ANYWHERE.using(radiated_power).given(P="R_s", L="2*l")
PLANE = ANYWHERE.using(feed_plane).given(z="0")

RESONANT = ANYWHERE.using(two_waves).given("m: natural", l="(2*m - 1)/4")
RESONANT_PLANE = RESONANT.given(z="0")


def prolate(setting: Setting) -> Setting:
    """The upper half space, with z_s for the vertex of the hyperboloid through the point."""
    return setting.using(prolate_coordinates).given(
        "u: (1, oo)",
        "v: [0, 1)",
        rho="rho_of(u, v)",
        z="z_of(u, v)",
        z_s="l*v",
        zeta="abs(z_s)/l",
        w="(u^2 - 1)/(u^2 - v^2)",
    )


PROLATE = prolate(RESONANT)
HALF_WAVE = PROLATE.given(m="1")

# t < 1 is the inside of the sphere r = l, and t > 1 its outside.
ACROSS_SPHERE = "sqrt(1 + t*(1 - v^2))"
CIRCLE = PROLATE.given(u="sqrt(2 - v^2)")

# Between them, these two cover k = 1 ... 2m - 1 for every m: first the odd k, then the even.
SADDLE_HYPERBOLAS = tuple(
    PROLATE.given("p, q: integer [0, oo)", k=k, m=m, v="(2*k - 1)/(2*(2*m - 1))")
    for k, m in (("2*p + 1", "p + q + 1"), ("2*p + 2", "p + q + 2"))
)
HALF_WAVE_SADDLE = CIRCLE.given(m="1", v="1/2")


def in_each(settings: tuple[Setting, ...], *statements: str) -> tuple[Assertion, ...]:
    return tuple(assertion for setting in settings for assertion in setting.says(*statements))
