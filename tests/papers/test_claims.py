"""What is shown is what is checked."""

import pickle
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from emproof import papers
from emproof.formats.claims import read_claims
from emproof.papers.catalogue import EXPERIMENTS
from emproof.render.formulas.prose import prose
from emproof.verify import check
from emproof.verify.claims import Derivation, settings
from emproof.verify.claims.catalogue import DERIVATIONS, derivation_named
from emproof.verify.claims.records import name_of
from emproof.verify.language.tree import walk
from emproof.verify.prover.decide import decide

FOLDER = Path(papers.__file__).resolve().parent


def names_in(*trees):
    return {node.name for node in walk(*trees) if node.op == "call"}.union(*(tree.symbols for tree in trees))


def prose_of(paper):
    yield from (paper.note, *(text for pair in paper.conventions for text in pair))
    yield from (text for section in paper.sections for text in (section.title, section.note))
    for claim in paper.claims:
        yield from (claim.printed, claim.corrected, claim.note, claim.source, *claim.rests_on)
    for derive in map(
        settings.derivation_of, settings.with_dependencies(each for claim in paper.claims for each in claim.derivations)
    ):
        yield from (derive.title, *derive.rests_on, *(step.reason for step in derive.steps))


@pytest.mark.parametrize("name", papers.NAMES)
def test_a_paper_is_an_ordinary_claim_file(name):
    """Read as a user's, with the checks that `load` leaves out."""
    paper = read_claims(FOLDER / name / f"{name}.claims.toml", experiments=EXPERIMENTS)
    assert [claim.id for claim in pickle.loads(pickle.dumps(paper.claims))] == [c.id for c in papers.load(name).claims]
    for claim in paper.claims:
        assert claim.id.startswith(f"{name}."), "no claim uses this derivation"
        assert claim.printed or claim.defines, claim.id
        assert (claim.expected == "refuted") == bool(claim.corrected), claim.id


@pytest.mark.parametrize("name", papers.NAMES)
def test_no_equation_is_printed_but_the_statement(name):
    for claim in papers.load(name).claims:
        for words, said in ((claim.printed, claim.statements), (claim.corrected, claim.correction)):
            assert not said or "=" not in words or words == "; ".join(each.text for each in said), claim.id


@pytest.mark.parametrize("name", papers.NAMES)
def test_every_formula_in_the_prose_is_typeset(name):
    left = [part for text in prose_of(papers.load(name)) for part in prose(text) if isinstance(part, str)]
    assert [text for text in left if re.search(r"[$\\]", text)] == []


@pytest.mark.parametrize("name", DERIVATIONS)
def test_a_step_uses_no_name_of_a_later_one(name):
    derive = derivation_named(name)
    later = dict(settings.own_results(derive))
    for step, questions in zip(derive().steps, settings.step_questions(derive), strict=True):
        own = [later.pop(name_of(head)) for head in getattr(step, "formulas", ())]
        used = names_in(*(tree for posed in questions for tree in posed.trees))
        used = used.union(*(names_in(each.body).difference(each.parameters) for each in own))
        assert used.isdisjoint(later), step.reason
    assert not later, "each name comes in by a step"


def test_deleting_a_step_of_a_file_costs_the_proof(tmp_path):
    shutil.copytree(FOLDER / "foundations", tmp_path, dirs_exist_ok=True)
    (claim,) = papers.load("foundations").select("foundations.psi.helmholtz").claims
    (derivation,) = claim.derivations
    assert isinstance(derivation, Derivation)
    lines = (tmp_path / "waves.toml").read_text().splitlines()
    for step in derivation.steps[:3]:  # the last two define the vector waves
        (tmp_path / "waves.toml").write_text("\n".join(line for line in lines if step.reason not in line))
        paper = read_claims(tmp_path / "foundations.claims.toml", experiments=EXPERIMENTS)
        assert not check(paper.select(claim.id))[0].results[0], step.reason


@pytest.mark.parametrize("claim_id", ["hess.eq1a", "foundations.sphere.reflection-e"])
def test_deleting_a_step_in_python_costs_the_proof(claim_id):
    (claim,) = papers.load(claim_id.partition(".")[0]).select(claim_id).claims
    (derive,) = (each for each in settings.with_dependencies(claim.derivations) if not isinstance(each, Derivation))
    posed = settings.question(claim.statements[0])
    wanted = str(posed.statements[0].left)
    (step,) = (each for each in derive().steps if wanted in getattr(each, "formulas", ()))
    shortened = replace(derive(), steps=tuple(each for each in derive().steps if each is not step))
    gone = set(settings.own_results(derive)).difference(settings.own_results(lambda: shortened))
    assert decide(posed)
    assert not decide(replace(posed, definitions={k: v for k, v in posed.definitions.items() if k not in gone}))
