"""TeX's names for the signs of mathematics, in formulas and in prose."""

from emproof.verify.language.vocabulary import GREEK

_LATIN_LOOKING = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True))
_NAMED = (
    "Π Pi ϑ vartheta ϕ phi φ varphi ϵ epsilon ε varepsilon ϱ varrho ς varsigma · cdot ⋅ cdot × times ± pm ∓ mp ÷ div "
    "≤ le ⩽ le ≥ ge ⩾ ge ≠ ne ≈ approx ∼ sim ≃ simeq ≡ equiv ∝ propto ≪ ll ≫ gg ≲ lesssim ≳ gtrsim "
    "→ to ← leftarrow ↔ leftrightarrow ⇒ Rightarrow ⇔ Leftrightarrow ↑ uparrow ∈ in ∉ notin ⊂ subset ∪ cup ∩ cap "
    "∞ infty ∂ partial ∇ nabla ∫ int ∮ oint ∬ iint ∑ sum ∏ prod √ surd ⟨ langle ⟩ rangle ⊥ perp ∥ parallel ‖ Vert "
    "∠ angle ⊗ otimes ⊕ oplus ∘ circ ∗ ast ⋯ cdots ∀ forall ∃ exists ℓ ell ℏ hbar ℜ Re ℑ Im ∆ Delta \u2126 Omega"
).split()

TEX_SIGNS = {
    **{letter: f"\\{name}" for letter, name in GREEK.items()},
    **{letter: rf"\mathrm{{{latin}}}" for letter, latin in _LATIN_LOOKING.items()},
    **{sign: f"\\{name}" for sign, name in zip(_NAMED[::2], _NAMED[1::2], strict=True)},
    **{sign: rf"\mathbb{{{name}}}" for sign, name in zip("ℂℕℝℤ", "CNRZ", strict=True)},
    "ο": "o",
    "−": "-",
    "′": "{}'",
    "″": "{}''",
}
