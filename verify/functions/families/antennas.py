"""The fields of a thin dipole and the response of a dielectric sphere.

The `foundations` claims prove them equal to what is derived from Maxwell's equations.
"""

from emproof.verify.functions.record import Abbreviation, Record

PARTS = (  # users cannot call these
    Abbreviation("distance(rho, z)", "sqrt(rho^2 + z^2)"),
    Abbreviation("phase(rho, z)", "exp(-2*pi*I*distance(rho, z))"),
    Abbreviation("wave(rho, z)", "phase(rho, z)/distance(rho, z)"),
    Abbreviation("power(k)", "Cin(2*k) + sin(2*k)*(Si(4*k) - 2*Si(2*k))/2 + cos(2*k)*(2*Cin(2*k) - Cin(4*k))/2"),
    Abbreviation("Dj(n, x)", "jn(n - 1, x) - n*jn(n, x)/x"),
    Abbreviation("Dh(n, x)", "hn2(n - 1, x) - n*hn2(n, x)/x"),
)

RECORDS: tuple[Record, ...] = (
    Abbreviation(
        "near_field_h(l, rho, z)",
        "abs(phase(rho, z - l) + phase(rho, z + l) - 2*cos(2*pi*l)*phase(rho, z))/(4*sin(pi*l)^2)",
    ),
    Abbreviation(
        "near_field_e(l, rho, z)",
        "sqrt(abs(rho*(wave(rho, z - l) + wave(rho, z + l) - 2*cos(2*pi*l)*wave(rho, z)))^2"
        " + abs((z - l)*wave(rho, z - l) + (z + l)*wave(rho, z + l) - 2*cos(2*pi*l)*z*wave(rho, z))^2)/(4*sin(pi*l)^2)",
    ),
    Abbreviation("dipole_gain(l)", "8*sin(pi*l)^4/power(2*pi*l)"),
    Abbreviation("radiation_resistance(l, Z0)", "Z0*power(2*pi*l)/(2*pi)"),
    Abbreviation("feed_resistance(l, Z0)", "radiation_resistance(l, Z0)/sin(2*pi*l)^2"),
    Abbreviation("sphere_det_e(n, eps, x)", "sqrt(eps)*jn(n, sqrt(eps)*x)*Dh(n, x) - hn2(n, x)*Dj(n, sqrt(eps)*x)"),
    Abbreviation("sphere_det_h(n, eps, x)", "Dj(n, sqrt(eps)*x)*hn2(n, x) - Dh(n, x)*jn(n, sqrt(eps)*x)/sqrt(eps)"),
    Abbreviation(
        "sphere_reflection_e(n, eps, x)",
        "(jn(n, x)*Dj(n, sqrt(eps)*x) - sqrt(eps)*jn(n, sqrt(eps)*x)*Dj(n, x))/sphere_det_e(n, eps, x)",
    ),
    Abbreviation(
        "sphere_reflection_h(n, eps, x)",
        "(jn(n, sqrt(eps)*x)*Dj(n, x)/sqrt(eps) - jn(n, x)*Dj(n, sqrt(eps)*x))/sphere_det_h(n, eps, x)",
    ),
)
