"""Where Zhao's claims are made: his waves, his media, and the fields that meet on a surface or in a volume."""

from itertools import combinations, product

from emproof.derivations.energy import current_sheets, inner_product, mutual_energy
from emproof.derivations.waves.example import current_example, tangential_example
from emproof.derivations.waves.potential import debye_waves
from emproof.derivations.waves.products import wave_products
from emproof.verify.claims import Assertion, Setting

UNIT_G = "k*sqrt(eta/(8*pi*n*(n + 1)))"
_TENSORS = ("eps", "mu")
_ENTRIES = tuple(product(_TENSORS, "xyz", "xyz"))

SURFACE = Setting().using(inner_product)
SHEETS = SURFACE.using(current_sheets)

WAVE = Setting(("n: natural", "m: integer", "r, k, eta: positive", "theta: (0, pi)", "phi: real")).using(debye_waves)
# k = ω√(εμ) and η = √(μ/ε), solved for the medium.
IN_MEDIUM = WAVE.given("omega: positive", eps="k/(omega*eta)", mu="k*eta/omega")

# By eq. 9, ∮ Y Y* dΩ = 4π δ, and each wave has the factor g.
ANY_SCALE = WAVE.using(wave_products).given("g: positive", overlap="4*pi*g^2")
SAME_WAVE = ANY_SCALE.given(g=UNIT_G)
TWO_WAVES = SAME_WAVE.given("t: natural", "s: integer", "delta: integer [0, 1]", overlap="4*pi*g^2*delta")
TANGENTIAL_EXAMPLE = SAME_WAVE.using(tangential_example).given(n="1")
CURRENT_EXAMPLE = SAME_WAVE.using(current_example).given(n="1")

TWO_MEDIA = Setting(("omega: positive",)).using(mutual_energy)


def each_kind(setting: Setting, *statements: str) -> tuple[Assertion, ...]:
    """The statements for TE and for TM waves, whose inner product they call `product`."""
    return setting.says(
        *(text.replace("product", kind) for text in statements for kind in ("inner_TE_TE", "inner_TM_TM"))
    )


def with_medium_2(setting: Setting, entry: str) -> Setting:
    """`entry` gives element ij of each tensor of medium 2, as in "{name}1_{j}{i}" for the transpose of medium 1."""
    return setting.given(**{f"{name}2_{i}{j}": entry.format(name=name, i=i, j=j) for name, i, j in _ENTRIES})


def hermitian(setting: Setting) -> Setting:
    """Eq. 20 for medium 1, whose tensors need be neither real nor symmetric."""
    diagonal = ", ".join(f"{name}1_{i}{i}" for name in _TENSORS for i in "xyz")
    below = {f"{name}1_{j}{i}": f"conjugate({name}1_{i}{j})" for name in _TENSORS for i, j in combinations("xyz", 2)}
    return setting.given(f"{diagonal}: real", **below)


def without(setting: Setting, vectors: str, axes: tuple[str, ...] = ("x", "y", "z")) -> Setting:
    return setting.given(**{f"{name}_{axis}": "0" for name in vectors.split() for axis in axes})


ADJOINT = with_medium_2(TWO_MEDIA, "conjugate({name}1_{j}{i})")
LOSSLESS = with_medium_2(hermitian(TWO_MEDIA), "{name}1_{i}{j}")
SOURCE_FREE = without(LOSSLESS, "J1 K1 J2 K2")
# Field 1 is that of the current J, and field 2 is a wave.
DRIVEN = without(LOSSLESS, "K1 J2 K2")
