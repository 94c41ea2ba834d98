import numpy as np
import pytest

from emproof.numerics import dipole
from emproof.render.figures.hess import FIGURES
from emproof.render.figures.hess.curves import phase_on_circle
from emproof.render.figures.hess.formulas import sample

# Numbers that a figure computes and prints, and which are known from elsewhere.
LABELS = {
    "hess-fig5": ["ζ = 1/6", "ζ = 1/2", "ζ = 5/6"],
    "hess-fig11": ["λ/4: 1", "λ/6: 1", "λ/8: 2.414"],
    "hess-fig15": ["0.866 at 0.225 λ"],
    "hess-fig18": ["0.733 at 0.350", "0.526 at 0.683"],
    "hess-fig20": ["0.516 λ", "0.761 λ", "1.754 λ"],
    "hess-fig21": ["2.000", "8.334", "73.13", "580.8", "2227"],
}


def test_every_computed_figure_is_listed():
    assert [stem for stem, _, _ in FIGURES] == [f"hess-fig{number}" for number in range(3, 22)]


@pytest.mark.parametrize(("stem", "draw"), [pytest.param(stem, draw, id=stem) for stem, _, draw in FIGURES])
def test_a_figure_is_small_and_shows_its_numbers(stem, draw, tmp_path):
    draw(tmp_path / "figure.svg")
    text = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert len(text) < 100_000
    assert all(label in text for label in LABELS.get(stem, []))


def test_sampled_closed_forms_agree_with_quadrature():
    l, rho, z = np.random.default_rng(1).uniform(0.05, 0.95, (3, 10))
    for name in ("near_field_e", "near_field_h"):
        expected = list(map(getattr(dipole, name), l, rho, z))
        assert sample(f"{name}(l, rho, z)", l=l, rho=rho, z=z) == pytest.approx(expected, rel=1e-10)
    assert sample("feed_resistance(l, 377)", l=l) == pytest.approx([dipole.feed_resistance(x, 377) for x in l])


@pytest.mark.parametrize(("m", "peak", "place"), [(1, 31.2, 57.9), (2, 80.3, 26.5), (3, 86.4, 16.1)])
def test_the_phase_on_the_circle_peaks_where_it_should(m, peak, place):
    alpha = np.linspace(0, 89, 8901)
    phase = phase_on_circle(m, alpha)
    assert (phase.max(), alpha[phase.argmax()]) == pytest.approx((peak, place), abs=0.06)
