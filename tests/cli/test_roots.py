import csv
import json
from fractions import Fraction

import pytest

from emproof.render.figures.roots import draw_resonances


def test_roots_as_text_and_json(emproof):
    query = ("roots", "(z^2 - 2)*(z - I)^2", "--box", -2, 2, -2, 2)
    assert "Exactly 4 zeros" in emproof(*query).out
    answer = emproof(*query, "--json", "--digits", 30).json
    assert [root["multiplicity"] for root in answer["roots"]] == [1, 2, 1]
    mid, rad = (Fraction(answer["roots"][2]["re"][key]) for key in ("mid", "rad"))
    assert (mid - rad) ** 2 < 2 < (mid + rad) ** 2
    assert rad < 1e-30


def test_a_layered_sphere(emproof):
    options = ("--eps", "12-0.1j, 2.25", "--order", 3, "--wave", "E", "--box", 2, 3, 0, 1)
    (root,) = emproof("resonances", *options, "--radii", "[7, 10]", "--json").json["roots"]
    assert (root["wave"], root["order"], float(root["re"]["mid"])) == ("E", 3, pytest.approx(2.606173110717174))
    assert "need --radii" in emproof("resonances", *options).err


def test_a_range_of_orders_with_q_and_frequency(emproof, tmp_path):
    options = ("--eps", 5, "--order", "39-40", "--wave", "both", "--box", 19, 21, 0, 1, "--radius", "10cm")
    answer = emproof("resonances", *options, "--json", "--certificate", tmp_path / "mode.json").json
    assert [(root["wave"], root["order"]) for root in answer["roots"]] == [("E", 39), ("E", 40), ("H", 39), ("H", 40)]
    assert float(answer["roots"][3]["q"]["mid"]) == pytest.approx(20.5637529877098 / 2 / 1.69017490914083e-16)
    assert float(answer["roots"][3]["frequency_hz"]["mid"]) == pytest.approx(9.811676327e9)
    assert sorted(path.name for path in tmp_path.iterdir()) == [f"mode-{w}{n}.json" for w in "EH" for n in (39, 40)]
    assert "1.69017490914083e-16" in emproof("resonances", *options).out


@pytest.mark.parametrize(("option", "value"), [("--order", "3-1"), ("--order", "1-99999"), ("--wave", "X")])
def test_a_bad_option_is_named(emproof, option, value):
    options = {"--eps": 5, "--order": 1, "--wave": "E", option: value}
    run = emproof("resonances", *(word for pair in options.items() for word in pair), "--box", 1, 2, 0, 1)
    assert run.code == 2
    assert f"{option} {value}" in run.err


def test_recheck_is_valid_only_if_every_file_is(emproof, tmp_path):
    good, forged, special = (tmp_path / name for name in ("good.json", "forged.json", "special.json"))
    emproof("roots", "z^2 - 2", "--box", -2, 2, -1, 1, "--certificate", good)
    emproof("roots", "struveh(0, z)", "--box", -1, 1, -1, 1, "--certificate", special)
    forged.write_text(json.dumps(json.loads(good.read_text()) | {"count": 3}))
    for files, code in (([good], 0), ([good, forged], 1), ([good, special], 3), ([special, forged], 1)):
        run = emproof("recheck", "--json", *files)
        assert (run.code, run.json["valid"]) == (code, code == 0)
    assert "struveh" in emproof("recheck", special).err
    assert "INVALID, the discs in the box hold 2 zeros, not 3" in emproof("recheck", forged).out


def test_recheck_does_not_place_a_pole_whose_disc_meets_the_edge(emproof, tmp_path):
    emproof("roots", "1/(z*(z - 1)^2)", "--box", 0, 2, -1, 1, "--certificate", tmp_path / "c.json")
    assert "0 zeros and 2 poles, besides at most 1 pole at its edge" in emproof("recheck", tmp_path / "c.json").out


def test_figures(emproof, tmp_path, monkeypatch):
    monkeypatch.setattr("emproof.render.figures.roots._COLUMNS", 24)
    assert emproof("roots", "z^2*log(z + 1.01)", "--box", -1, 1, -1, 1, "--plot", tmp_path / "phase.svg").code == 0
    assert "×2" in (tmp_path / "phase.svg").read_text()
    draw_resonances(tmp_path / "spheres.svg")
    assert "H, n = 3" in (tmp_path / "spheres.svg").read_text()


def test_poles_sheets_and_what_is_left_out(emproof, tmp_path, monkeypatch):
    monkeypatch.setattr("emproof.render.figures.roots._COLUMNS", 24)
    query = ("roots", "(w + 1/2)/(z - 1/2)*sqrt(z - 2) = 0", "--let", "w = sqrt(z)", "--box", "-1", "2*pi/3", -1, 1)
    text = emproof(*query, "--sheets", "all", "--plot", tmp_path / "p.svg", "--certificate", tmp_path / "c.json").out
    assert "No zeros in -1 ≤ Re ≤ 2.09439510239320…" in text
    assert "and 1 pole" in text
    assert "of the branch point at 2" in text
    assert "Improper, with -sqrt(z): 1 zero" in text
    assert all(f"<!-- {label} -->" in (tmp_path / "p.svg").read_text() for label in ("cut", "pole", "left out"))
    checked = emproof("recheck", tmp_path / "c-sheet1.json").out
    assert "1 zero and 1 pole on an improper sheet, with 1 square left out" in checked
    answer = emproof(*query, "--json").json
    assert [(float(pole["re"]["mid"]), pole["order"]) for pole in answer["poles"]] == [(0.5, 1)]
    assert [place["reason"] for place in answer["left_out"]] == ["branch point"]
    assert "improper" not in answer


def test_a_sweep_gives_a_table_a_plot_and_certificates(emproof, tmp_path):
    files = ("--csv", tmp_path / "d.csv", "--plot", tmp_path / "d.svg", "--certificate", tmp_path / "d.json")
    run = emproof("roots", "z^2 = a", "--box", 0, 3, 0, 0, "--sweep", "a", -4, 4, 3, *files)
    assert run.code == 3
    assert "at a = 0.0, a zero lies on the edge" in run.err
    rows = list(csv.DictReader((tmp_path / "d.csv").read_text().splitlines()))
    assert [(row["a"], row["kind"]) for row in rows] == [("-4.0", "no zero"), ("0.0", "refused"), ("4.0", "zero")]
    assert float(rows[2]["re"]) == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["d-1.json", "d-3.json", "d.csv", "d.svg"]
    assert emproof("recheck", tmp_path / "d-3.json").code == 0


def test_a_definition_that_is_used_as_an_operator_is_refused(emproof):
    run = emproof("roots", "D(z^2) + z - 1", "--let", "D(u) = diff(u, z)", "--box", 0, 2, -1, 1)
    assert (run.code, "D(z^2)" in run.err) == (2, True)
