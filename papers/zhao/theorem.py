"""Section IV: the mutual energy theorem, for media that may be anisotropic and inhomogeneous."""

from itertools import combinations

from emproof.derivations.energy import dissipation, reciprocity
from emproof.papers.zhao import experiments
from emproof.papers.zhao.experiments import by
from emproof.papers.zhao.settings import ADJOINT, LOSSLESS, TWO_MEDIA, hermitian, with_medium_2
from emproof.verify.claims import Claim, Setting, remark

_THEOREM = "div_flow = -(J1_E2 + K1_H2 + J2_E1 + K2_H1)"
_TRANSPOSED = with_medium_2(TWO_MEDIA.using(reciprocity), "{name}1_{j}{i}")
_LOSS = Setting().using(dissipation)


def _loss(**components: str) -> str:
    return f"loss({', '.join(components.get(axis, '0') for axis in 'xyz')})"


def _loss_shows_each_entry() -> list[str]:
    """If no vector meets a loss, these make ε Hermitian."""
    statements = [f"{_loss(**{i: '1'})} = im(eps1_{i}{i})" for i in "xyz"]
    for i, j in combinations("xyz", 2):
        alone = f"{_loss(**{i: '1'})} - {_loss(**{j: '1'})}"
        real, imaginary = (f"{_loss(**{i: '1', j: other})} - {alone}" for other in ("I", "1"))
        statements.append(f"{real} + I*({imaginary}) = eps1_{i}{j} - conjugate(eps1_{j}{i})")
    return statements


CLAIMS = (
    Claim(
        "zhao.eq19",
        "∮ (E₁×H₂* + E₂*×H₁)·n̂ dS = −∫ (J₁·E₂* + K₁·H₂* + J₂*·E₁ + K₂*·H₁) dV in a lossless medium",
        LOSSLESS.says(_THEOREM),
        note="The text below it has E₁, H₂ for E₂, H₂.",
        cross_check=by(experiments.lossless_theorem),
    ),
    Claim(
        "zhao.eq20",
        "Lossless means ε = ε† and μ = μ†.",
        (*hermitian(_LOSS).says("loss(v_x, v_y, v_z) = 0"), *_LOSS.says(*_loss_shows_each_entry())),
        note="A definition. What can be checked is that Im(v*·εv) is zero for all v exactly when ε = ε†; so too for μ.",
    ),
    remark("zhao.eq21", "∇×E = −jωμH − K and ∇×H = jωεE + J, with tensors ε and μ.", "A definition."),
    Claim(
        "zhao.text.conjugate-transform",
        "E → E*, H → −H*, K → K*, J → −J*, ε → ε*, μ → μ* takes a solution of eq. 21 to another.",
        TWO_MEDIA.given("p_x, p_y, p_z: real").says("J_transformed = -conjugate(J1)", "K_transformed = conjugate(K1)"),
        note="For a real ω.",
    ),
    Claim(
        "zhao.text.reciprocity-route",
        "That transform of field 2 turns the reciprocity theorem into eq. 22.",
        (
            *_TRANSPOSED.says("div_reaction = reaction"),
            *TWO_MEDIA.using(reciprocity).says(
                "div_reaction_transformed = -div_flow", "reaction_transformed = J1_E2 + K1_H2 + J2_E1 + K2_H1"
            ),
        ),
        note="Reciprocity needs field 2 in the transposed medium, which the transform turns into the adjoint one.",
        cross_check=by(experiments.lossy_theorem),
    ),
    Claim(
        "zhao.eq22",
        "Eq. 19 holds in any medium, if field 2 lives in the medium ε^d = ε†, μ^d = μ†.",
        ADJOINT.says(_THEOREM),
        note="The text names ε^d twice; the second is μ^d.",
        cross_check=by(experiments.lossy_theorem),
    ),
    Claim(
        "zhao.text.lossless-reduction",
        "Under eq. 20, eq. 22 becomes eq. 19.",
        hermitian(ADJOINT).says("J_in_1(0, 1) = J2", "K_in_1(0, 1) = K2"),
        note="A field of the adjoint medium is then one of the medium itself, with the same sources.",
        cross_check=by(experiments.lossless_theorem),
    ),
)
