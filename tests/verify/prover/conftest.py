import pytest

from emproof.verify.prover import witness


@pytest.fixture
def without_witnesses(monkeypatch):
    """Turns the witness search off, since it would hide the fault of a method."""

    def find_nothing(goal, points, bits=(), samples=None):
        if samples:
            samples.defined = True

    monkeypatch.setattr(witness, "find", find_nothing)
