import pytest

from emproof.render.figures import kuzikova


@pytest.mark.parametrize(
    ("draw", "label"), [(kuzikova.draw_fig5, "Sphere inside the loop"), (kuzikova.draw_fig8, "Gain (dBi) at 19 MHz")]
)
def test_a_figure_is_drawn(draw, label, tmp_path):
    draw(tmp_path / "figure.svg")
    assert label in (tmp_path / "figure.svg").read_text(encoding="utf-8")
