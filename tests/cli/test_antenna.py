from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
YAGI, VERTICAL = EXAMPLES / "yagi.nec", EXAMPLES / "vertical.nec"


def test_every_file_holds_what_is_printed(emproof, tmp_path):
    names = {"csv": "z.csv", "pattern": "p.csv", "currents": "i.csv", "touchstone": "z.s1p", "plot": "z.png"}
    files = [f"--{option}={tmp_path / name}" for option, name in names.items()]
    results = emproof("antenna", YAGI, "--json", "--reference", 75, *files).json["results"]
    impedances = np.array([complex(*result["impedance"].values()) for result in results])
    table, pattern, currents = (np.genfromtxt(tmp_path / f"{n}.csv", delimiter=",", names=True) for n in "zpi")
    assert table["z_real"] + 1j * table["z_imag"] == pytest.approx(impedances)
    assert pattern["gain_dbi"].reshape(5, 73).max(axis=1) == pytest.approx([result["gain_dbi"] for result in results])
    feed = currents[currents["segment"] == 32]
    assert feed["current_real"] + 1j * feed["current_imag"] == pytest.approx(1 / impedances)
    assert "# Hz S RI R 75\n" in (tmp_path / "z.s1p").read_text()
    hertz, real, imaginary = np.loadtxt(tmp_path / "z.s1p", comments=("!", "#")).T
    assert list(hertz) == [142e6, 143.5e6, 145e6, 146.5e6, 148e6]
    assert real + 1j * imaginary == pytest.approx((impedances - 75) / (impedances + 75))
    assert (tmp_path / "z.png").read_bytes().startswith(b"\x89PNG")


def test_the_text_says_what_the_numbers_are_worth(emproof):
    run = emproof("antenna", VERTICAL, "--ground", "perfect")
    assert "numerical results, not certificates" in run.out
    assert "refined from 22 to 44 elements" in run.out


def test_a_lossy_sphere_beside_a_grounded_antenna_changes_its_impedance(emproof):
    sphere = ["--sphere", "1m", "40-20j", "--at", "-1.5", 0, "2m"]
    alone, beside = (
        emproof("antenna", VERTICAL, "--ground=perfect", "--json", *words).json["results"][0] for words in ([], sphere)
    )
    assert beside["impedance_free"] == pytest.approx(alone["impedance"], abs=1e-3)  # the meshes differ a little
    assert beside["impedance"] != pytest.approx(alone["impedance"], abs=0.02)
    assert beside["harmonics"]["truncation"] <= 1e-3


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([VERTICAL, "--sphere", 1, 5, "--at", 3, 0, 3], "not a lossy one"),
        ([YAGI, "--limit-e", 28], "--limit-e needs --power"),
        ([YAGI, "--power", 1, "--map", "m.bmp"], ".png"),
        ([YAGI, "--power", 1, "--sphere", 0.1, 5, "--at", 3, 0, 0], "beside a sphere"),
        ([YAGI, "--near", "n.csv"], "NE or NH"),
        ([VERTICAL, "--power", 1, "--height", -1], "below the ground"),
        ([YAGI, "--sphere", 0.1, 5, "--at", 0, 0, 0.05], "cuts or touches the wire at segment 11 of tag 2"),
        ([YAGI, "--sphere", 0.1, 5], "--at"),
        ([YAGI, "--density", 500], "limit"),
        ([YAGI, "--touchstone", "z.txt"], ".s1p"),
        ([YAGI, "--plot", "z.bmp"], ".png"),
        ([YAGI, "--csv", "z.csv", "--pattern", "z.csv"], "twice"),
        (["absent.nec"], "absent.nec"),
    ],
)
def test_refusals(emproof, words, cause):
    run = emproof("antenna", *words)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_near_fields_and_the_survey_agree_in_every_output(emproof, tmp_path):
    files = "--near", tmp_path / "n.csv", "--map", tmp_path / "m.svg"
    words = EXAMPLES / "garden.nec", "--power", "400W", "--limit-e", 28, "--limit-h", 5
    (plain,), (result,) = (emproof("antenna", *w, "--json").json["results"] for w in (words[:1], words + files))
    sizes, unscaled = (
        [np.linalg.norm([list(part.values()) for part in point.get("e") or point["h"]]) for point in each["near"]]
        for each in (result, plain)
    )
    assert [point["at"] for point in result["near"]] == [[8, 0, 1], [8, 0, 2], [8, 0, 2]]
    assert sizes == pytest.approx(np.array(unscaled) * np.sqrt(400 / plain["input_power"]))
    assert np.genfromtxt(tmp_path / "n.csv", delimiter=",", names=True)["magnitude"] == pytest.approx(sizes)
    assert sizes[1] / np.sqrt(2) == pytest.approx(result["survey"]["e"]["greatest"], rel=0.03)
    assert result["survey"]["h"]["bounds"] is None
    assert "<svg" in (tmp_path / "m.svg").read_text()
    text = emproof("antenna", *words).out
    assert f"passed on {result['survey']['e']['area']:.3g} m²" in text
    assert "no legal compliance assessment" in text


def test_the_pattern_follows_the_digit_for_directive_gain_and_a_point_in_a_wire_has_no_field(emproof, tmp_path):
    cards = "GW 1 21 0 0 -5.13 0 0 5.13 .001;GE 0;LD 4 1 11 11 72;EX 0 1 11;FR 0 1 0 0 14.2"
    cards += ";RP 0 1 1 1010 90;RP 0 1 1 1000 90"
    (tmp_path / "d.nec").write_text(f"{cards};NE 0 1 1 1".replace(";", "\n"))
    found = emproof("antenna", tmp_path / "d.nec", "--json", "--pattern", tmp_path / "p.csv").json
    gains = np.genfromtxt(tmp_path / "p.csv", delimiter=",", names=True)["gain_dbi"]
    assert gains == pytest.approx([2.14, -0.85], abs=0.01)
    assert found["results"][0]["near"] == [{"at": [0, 0, 0], "e": None}]
    assert "inside a wire" in found["warnings"][0]
