from emproof.render.figures.zhao import draw_rejection


def test_draws_the_rejection(tmp_path):
    draw_rejection(tmp_path / "a.svg")
    assert "eq. 34" in (tmp_path / "a.svg").read_text(encoding="utf-8")
