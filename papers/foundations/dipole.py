"""The dipole's field solves the problem that it is meant to, and the language's physics functions are its own."""

from emproof.derivations.dipole.factors import near_field_factors
from emproof.derivations.dipole.radiation import radiated_power
from emproof.verify.claims import Claim, Setting

_DIPOLE = Setting(("l, rho, Z0: positive", "z: real"), (), (near_field_factors, radiated_power))

CLAIMS = (
    Claim(
        "foundations.dipole.maxwell",
        "Off the wire, the three spherical waves satisfy Maxwell's equations.",
        _DIPOLE.says(
            "diff(E_rho, z) - diff(E_z, rho) = -2*pi*I*Z0*H_phi",
            "-Z0*diff(H_phi, z) = 2*pi*I*E_rho",
            "Z0*diff(rho*H_phi, rho)/rho = 2*pi*I*E_z",
            "diff(rho*E_rho, rho)/rho = -diff(E_z, z)",
        ),
    ),
    Claim(
        "foundations.dipole.source",
        "H circles the sinusoidal current along the wire, and no current beyond its end.",
        _DIPOLE.given("t: [0, 1)", z="l*t").says("limit(2*pi*rho*H_phi, rho, 0) = sin(2*pi*(l - z))")
        + _DIPOLE.given("t: (1, oo)", z="l*t").says("limit(2*pi*rho*H_phi, rho, 0) = 0"),
    ),
    Claim(
        "foundations.dipole.near-field-e",
        "near_field_e is the derived N_E, for any length and at any point.",
        _DIPOLE.says("N_E = near_field_e(l, rho, z)"),
    ),
    Claim(
        "foundations.dipole.near-field-h",
        "near_field_h is the derived N_H.",
        _DIPOLE.says("N_H = near_field_h(l, rho, z)"),
    ),
    Claim("foundations.dipole.gain", "dipole_gain is the derived broadside gain.", _DIPOLE.says("G = dipole_gain(l)")),
    Claim(
        "foundations.dipole.radiation-resistance",
        "radiation_resistance is the derived R_s; for a half-wave dipole it is 30 Cin(2π) Ω = 73.13 Ω.",
        _DIPOLE.says("R_s = radiation_resistance(l, Z0)")
        + _DIPOLE.given(l="1/4", Z0="120*pi").says("R_s = 30*(EulerGamma + log(2*pi) - Ci(2*pi)) ~ 73.13"),
    ),
    Claim(
        "foundations.dipole.feed-resistance",
        "feed_resistance is the derived R_f; for a short dipole it tends to 20π²(L/λ)² Ω.",
        _DIPOLE.says("R_f = feed_resistance(l, Z0)")
        + _DIPOLE.given(Z0="120*pi").says("limit(R_f/(2*l)^2, l, 0) = 20*pi^2"),
    ),
)
