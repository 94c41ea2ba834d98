from pathlib import Path

from emproof.render.formulas.prose import plain

EXAMPLE = Path(__file__).parents[2] / "examples" / "dipoles.claims.toml"


def test_a_papers_claim_comes_with_every_step(emproof):
    claim = emproof("show", "foundations.psi.spherical-wave", "--json").json
    steps = [step for derivation in claim["derivations"] for step in derivation["steps"]]
    assert {step["verdict"] for step in steps} == {"proved"}
    text = " ".join(emproof("show", "foundations.psi.spherical-wave").out.split())
    assert all(plain(step["reason"]) in text for step in steps)


def test_a_claim_in_a_file_comes_with_its_definitions(emproof):
    run = emproof("show", f"{EXAMPLE}::spherical-wave")
    assert run.code == 0
    assert all(part in run.out for part in ("r: positive", "k = 2*pi", "g(r) = exp(-I*k*r)/r"))
    assert "Z0" not in run.out


def test_several_claims_are_listed(emproof):
    run = emproof("show", EXAMPLE)
    assert run.code == 2
    assert "half-wave-gain" in run.err
