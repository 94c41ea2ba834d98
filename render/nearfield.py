"""Fields and distances round a dipole or a monopole, as terminal text and as JSON."""

from decimal import Context
from fractions import Fraction

from flint import arb

from emproof.render.fields import DISCLAIMER, FIELD_UNITS
from emproof.render.terminal import console, table
from emproof.verify.balls.decimals import ball_json
from emproof.verify.balls.evaluate import exact_fraction
from emproof.verify.nearfield import FieldPoint, NearField, Radiator, SafeDistance

_ALL_DIGITS = 100


def decimal(value: Fraction | arb, digits: int = _ALL_DIGITS) -> str:
    """Rounded to `digits`, without trailing zeros. What a user typed, a distance and a witness come out exactly."""
    if isinstance(value, arb):
        value = Fraction(0) if value.contains(0) else exact_fraction(value)
    context = Context(digits)
    number = context.divide(value.numerator, value.denominator).normalize(context)
    return f"{number:f}" if -5 < number.adjusted() < 9 else f"{number:e}"


def describe(radiator: Radiator) -> str:
    size = f"{decimal(radiator.length)} m ({decimal(radiator.length / radiator.wavelength, 4)} λ)"
    drive = f"{decimal(radiator.power)} W at {decimal(radiator.frequency / 10**6)} MHz"
    return f"{'Monopole' if radiator.monopole else 'Dipole'} of {size}, {drive}"


def model(radiator: Radiator) -> str:
    return f"thin wire, sinusoidal current, {'perfect ground' if radiator.monopole else 'free space'}"


def print_near_field(result: NearField) -> None:
    radiator, screen = result.radiator, console()
    screen.print(describe(radiator))
    ohms, amperes = decimal(radiator.radiation_resistance, 5), decimal(radiator.current, 5)
    screen.print(f"Radiation resistance {ohms} Ω, referred to the sinusoid's maximum of {amperes} A")
    if result.points:
        headers = ["ρ (m)", "z (m)", "E (V/m)", "far-field E", "H (A/m)", "far-field H"]
        screen.print("", table(headers, map(_row, result.points)))
        screen.print("Far field: E = √(Z0 P G/4π)/r and H = E/Z0, with the gain towards the point.")
    for limit in result.limits:
        rule, *details = _limit_lines(limit)
        screen.print(f"\n{rule}", style="bold")
        screen.print("\n".join(f"  {line}" for line in details))
    if len(result.limits) > 1:
        safe = decimal(max(limit.safe for limit in result.limits))
        screen.print(f"\nBoth limits hold from {safe} m on.", style="bold")
    screen.print(f"\nModel: {model(radiator)}; r.m.s. values.\n{DISCLAIMER}")


def _row(point: FieldPoint) -> list[str]:
    fields = (point.e_rms, point.e_far, point.h_rms, point.h_far)
    return [decimal(point.rho), decimal(point.z), *(decimal(ball, 6) for ball in fields)]


def _limit_lines(limit: SafeDistance) -> list[str]:
    bound, witness = f"{decimal(limit.limit)} {FIELD_UNITS[limit.field]}", limit.witness
    return [
        f"Certified: {limit.field} ≤ {bound} at every height, from {decimal(limit.safe)} m off the axis on.",
        f"It is exceeded at ρ = {decimal(witness.rho)} m, z = {decimal(witness.z)} m.",
        f"The far-field formula would say {decimal(limit.far_field, 5)} m.",
    ]


def near_field_json(result: NearField) -> dict[str, object]:
    radiator = result.radiator
    return {
        "model": model(radiator),
        "disclaimer": DISCLAIMER,
        "radiation_resistance": ball_json(radiator.radiation_resistance),
        "current": ball_json(radiator.current),
        "points": [_point_json(point) for point in result.points],
        "limits": [_limit_json(limit) for limit in result.limits],
        **({} if result.distance is None else {"distance": ball_json(result.distance)}),
    }


def _point_json(point: FieldPoint) -> dict[str, object]:
    balls = {"e_rms": point.e_rms, "h_rms": point.h_rms, "e_far": point.e_far, "h_far": point.h_far}
    return {"rho": decimal(point.rho), "z": decimal(point.z), **{name: ball_json(ball) for name, ball in balls.items()}}


def _limit_json(limit: SafeDistance) -> dict[str, object]:
    return {
        "field": limit.field,
        "limit": decimal(limit.limit),
        "distance": ball_json(limit.distance),
        "safe": decimal(limit.safe),
        "witness": _point_json(limit.witness),
        "far_field": ball_json(limit.far_field),
    }
