"""Curves in the feed plane, of the Hertzian dipole, round the circle r = l, and of the feed resistance."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from emproof.numerics.arrays import Reals
from emproof.render.figures.hess.formulas import sample
from emproof.render.figures.hess.maps import E_FACTOR, H_FACTOR, half_length, saddles
from emproof.render.figures.style import figure

_SIZE, _TWO_PANELS = (5.6, 3.3), (6.4, 2.9)
_ON_WIRE = 1e-9  # stands for the limit ρ → 0
_RADIAN_SPHERE = 1 / (2 * np.pi)
_U = "(1/(2*pi*I*r))"
_HERTZ_E, _HERTZ_H = f"(1 + {_U} + {_U}^2)", f"(1 + {_U})"  # eq. 19b and 19c
_FIT = "80*(1 - 1.675*l^2.15)*tan(pi*l)^2"  # eq. 28
_LENGTH_LABEL = "Half length l/λ"


def _mark(axes: Axes, x: float, y: float, text: str = "", offset: tuple[float, float] = (5, 5)) -> None:
    axes.plot(x, y, "ko", markerfacecolor="white", markersize=4.5, clip_on=False, zorder=5)
    axes.annotate(text, (x, y), offset, textcoords="offset points", size=8)


def _mark_radian_sphere(axes: Axes) -> None:
    axes.axvline(_RADIAN_SPHERE, color="black", linestyle="-", linewidth=0.6)
    axes.annotate(
        "λ/(2π)", (_RADIAN_SPHERE, 1), (3, -11), xycoords=("data", "axes fraction"), textcoords="offset points", size=8
    )


def draw_at_feed(path: Path) -> None:
    l = np.linspace(0.05, 0.5, 181)
    with figure(path, _SIZE) as canvas:
        axes = canvas.subplots()
        for factor, label in ((E_FACTOR, "$N_{E0}$"), (H_FACTOR, "$N_{H0}$")):
            axes.plot(l, sample(factor, l=l, rho=_ON_WIRE, z=0), label=label)
        for parts, factor in ((4, H_FACTOR), (6, E_FACTOR), (8, E_FACTOR)):
            value = float(sample(factor, l=1 / parts, rho=_ON_WIRE, z=0))
            _mark(axes, 1 / parts, value, f"λ/{parts}: {value:.4g}")
        axes.set(xlabel=_LENGTH_LABEL, ylabel="Factor at ρ = z = 0", xlim=(0, 0.5), ylim=(0, 4))
        axes.legend()


def draw_feed_plane(factor: str, label: str, path: Path) -> None:
    rho = np.geomspace(1e-3, 10, 200)
    with figure(path, _SIZE) as canvas:
        axes = canvas.subplots()
        for parts in (50, 16, 8, 4, 3):
            axes.loglog(rho, sample(factor, l=1 / parts, rho=rho, z=0), label=f"l = λ/{parts}")
        axes.set(xlabel="ρ/λ", ylabel=f"{label} at z = 0", xlim=(rho[0], rho[-1]))
        axes.minorticks_off()
        axes.legend(loc="upper right", ncols=2)


def draw_short_and_hertzian(path: Path) -> None:
    rho = np.geomspace(1e-3, 1, 150)
    with figure(path, _SIZE) as canvas:
        axes = canvas.subplots()
        for name, short, hertzian in (("$N_E$", E_FACTOR, _HERTZ_E), ("$N_H$", H_FACTOR, _HERTZ_H)):
            axes.loglog(rho, sample(short, l=0.01, rho=rho, z=0), label=f"{name}, l = 0.01 λ")
            axes.loglog(rho, sample(f"abs{hertzian}", r=rho), label=f"{name}, Hertzian")
        _mark_radian_sphere(axes)
        axes.set(xlabel="ρ/λ", ylabel="Factor at z = 0", xlim=(rho[0], rho[-1]))
        axes.minorticks_off()
        axes.legend(loc="upper center", bbox_to_anchor=(0.53, 1))


def _hertzian_panel(axes: Axes, curves: dict[str, str], ylabel: str, *, log: bool = False) -> None:
    r = np.geomspace(0.01, 10, 200)
    for label, expression in curves.items():
        axes.plot(r, sample(expression, r=r), label=label)
    axes.set(xscale="log", yscale="log" if log else "linear", xlabel="r/λ", ylabel=ylabel, xlim=(r[0], r[-1]))
    axes.minorticks_off()
    _mark_radian_sphere(axes)
    if len(curves) > 1:
        axes.legend(loc="center right")


def draw_hertzian(path: Path) -> None:
    factors = {"$N_E$": _HERTZ_E, "$N_H$": _HERTZ_H}
    with figure(path, _TWO_PANELS) as canvas:
        left, right = canvas.subplots(1, 2)
        _hertzian_panel(left, {name: f"abs{factor}" for name, factor in factors.items()}, "Modulus", log=True)
        r = np.linspace(0.1, 0.5, 401)
        modulus = sample(f"abs{_HERTZ_E}", r=r)
        dip = modulus.argmin()
        _mark(left, r[dip], modulus[dip], f"{modulus[dip]:.3f} at {r[dip]:.3f} λ", (4, -12))
        left.set_ylim(bottom=0.4)
        _hertzian_panel(right, {name: f"arg{factor}*180/pi" for name, factor in factors.items()}, "Phase (degrees)")
        right.set_yticks(range(-180, 1, 45))


def draw_hertzian_power(path: Path) -> None:
    product, angle = f"abs({_HERTZ_E}*{_HERTZ_H})", f"arg({_HERTZ_H}/{_HERTZ_E})"
    with figure(path, _TWO_PANELS) as canvas:
        left, right = canvas.subplots(1, 2)
        curves = {"$N_E N_H$": product, r"$N_E N_H \cos Φ_{EH}$": f"{product}*cos({angle})"}
        _hertzian_panel(left, curves, "Product", log=True)
        _hertzian_panel(right, {"angle": f"{angle}*180/pi"}, "$Φ_{EH}$ (degrees)")
        _mark(right, _RADIAN_SPHERE, float(sample(f"{angle}*180/pi", r=_RADIAN_SPHERE)))
        right.set_yticks(range(0, 91, 15))


def phase_on_circle(m: int, alpha: Reals) -> Reals:
    """Φ_EH in degrees on r = l, `alpha` degrees above the feed plane: the components' phases, weighted by power."""
    v = np.sqrt(1 - np.cos(np.radians(alpha)))  # eq. 23a
    symbols = {"u": np.sqrt(2 - v**2), "v": v, "t": np.tan(2 * np.pi * half_length(m) * v)}
    axial, radial = "(u + I*v*t)", "(v - I*u*t)"  # -E_z and E_rho, over Z0 H_phi/2
    weighted = f"abs{axial}^2*arg{axial} + abs{radial}^2*arg{radial}"
    phase = sample(f"abs({weighted})/(abs{axial}^2 + abs{radial}^2)*180/pi", **symbols)
    return np.where(v == 0, 0, phase)  # E_rho vanishes in the feed plane, and has no phase there


def draw_phase_on_circle(path: Path) -> None:
    alpha = np.linspace(0, 89.99, 900)
    with figure(path, _SIZE) as canvas:
        axes = canvas.subplots()
        for m, marker in ((1, "o"), (2, "s"), (3, "^")):
            (line,) = axes.plot(alpha, phase_on_circle(m, alpha), label=f"m = {m}")
            at = np.degrees(np.arccos(1 - saddles(m) ** 2))
            size = 11 - 2 * m  # the saddle ζ = 1/2 is common to all three
            axes.plot(at, phase_on_circle(m, at), marker, color=line.get_color(), mfc="white", ms=size, ls="")
        axes.plot([0, 90], [45, 0], "k-", linewidth=0.6, label="45° − α/2", zorder=1)
        axes.set(xlabel="α = 90° − ϑ (degrees)", ylabel="$Φ_{EH}$ on r = l (degrees)", xlim=(0, 90), ylim=(0, 90))
        axes.set(xticks=range(0, 91, 15), yticks=range(0, 91, 15))
        axes.legend(loc="upper right")


def draw_at_half_length(path: Path) -> None:
    l = np.linspace(0.2, 0.8, 601)
    factor = sample(E_FACTOR, l=l, rho=l, z=0)
    with figure(path, _SIZE) as canvas:
        axes = canvas.subplots()
        axes.plot(l, factor)
        axes.axhline(0.5**0.5, color="black", linestyle="--", linewidth=0.6)
        for index in (factor[l < 0.5].argmax(), factor.argmin()):
            text = f"{factor[index]:.3f} at {l[index]:.3f}"
            _mark(axes, l[index], factor[index], text, (-30, 7 if l[index] < 0.5 else -13))
        axes.annotate("0.707", (0.6, 0.5**0.5), (0, 3), textcoords="offset points", size=8)
        axes.set(xlabel=_LENGTH_LABEL, ylabel="$N_E$ at ρ = l, z = 0", xlim=(0.2, 0.8), ylim=(0.4, 1.4))


def draw_far_field_distance(path: Path) -> None:
    rho = np.geomspace(0.2, 100, 200)
    with figure(path, _TWO_PANELS) as canvas:
        left, right = canvas.subplots(1, 2, sharex=True)
        for m in (1, 2, 3, 4):
            l = half_length(m)
            left.semilogx(rho, sample(E_FACTOR, l=l, rho=rho, z=0), label=f"m = {m}")
            right.semilogx(rho, sample("360*(sqrt(rho^2 + l^2) - rho)", l=l, rho=rho))
            reached = 8 * l**2 - 1 / 32
            _mark(left, reached, float(sample(E_FACTOR, l=l, rho=reached, z=0)))
            _mark(right, reached, 22.5, f"{reached:.3g}", (-21, -11) if m in (2, 3) else (3, 4))
        right.axhline(22.5, color="black", linestyle="-", linewidth=0.6)
        left.set(xlabel="ρ/λ", ylabel="$N_E$ at z = 0", xlim=(rho[0], rho[-1]), ylim=(0.86, 1.005))
        right.set(xlabel="ρ/λ", ylabel="Phase error (degrees)", ylim=(0, 45), yticks=(0, 11.25, 22.5, 33.75, 45))
        left.minorticks_off()
        left.legend(loc="lower right")


def draw_feed_resistance(path: Path) -> None:
    l, steps = np.linspace(0.02, 0.48, 185), np.arange(1, 10) / 20
    with figure(path, _SIZE) as canvas:
        axes = canvas.subplots()
        axes.semilogy(l, sample("feed_resistance(l, 120*pi)", l=l), label="exact")
        axes.semilogy(steps, sample(_FIT, l=steps), "o", markerfacecolor="none", linestyle="", label="eq. 28")
        for at in (0.05, 0.1, 0.25, 0.4, 0.45):
            ohms = float(sample("feed_resistance(l, 120*pi)", l=at))
            axes.annotate(f"{ohms:#.4g}".rstrip("."), (at, ohms), (5, -10), textcoords="offset points", size=8)
        axes.set(xlabel=_LENGTH_LABEL, ylabel="$R_f$ (Ω)", xlim=(0, 0.5))
        axes.minorticks_off()
        axes.legend()
