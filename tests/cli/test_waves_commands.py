from math import pi
from pathlib import Path

import pytest

from emproof.numerics.waves import Z0, wavenumber

EXAMPLES = Path(__file__).parents[2] / "examples" / "waves"
PAIR, SAMPLES = EXAMPLES / "endfire_pair.sph", EXAMPLES / "dipole_beside_interferer.csv"
EXPAND = ("expand", SAMPLES, "--frequency", "1GHz", "--radius", "5cm")
DIRECTIONS = ("--direction", 90, -20, "--direction", 30, 0)


def test_expand_finds_the_dipole_and_waves_reads_it_back(emproof, tmp_path):
    run = emproof(*EXPAND, "--reject-outside", *DIRECTIONS, "--out", tmp_path / "a.sph", "--json")
    (found,) = run.json["sets"]
    assert (run.code, run.err, found["warnings"]) == (0, "", [])
    assert found["power_w"] == pytest.approx(Z0 * (0.01 * wavenumber(1e9)) ** 2 / (12 * pi), rel=1e-8)
    assert found["directivity"] == pytest.approx([1.5, 0.375], rel=1e-8)
    (again,) = emproof("waves", tmp_path / "a.sph", *DIRECTIONS, "--json").json["sets"]
    for key in ("frequency_hz", "degree", "power_w", "directivity", "spectrum_w", "warnings"):
        assert again[key] == pytest.approx(found[key], rel=1e-13)


def test_a_missing_flag_is_a_warning(emproof):
    run = emproof(*EXPAND, "--json")
    assert run.code == 0
    assert "--reject-outside" in run.err
    assert [warning["code"] for warning in run.json["sets"][0]["warnings"]] == ["outside-sources"]


def test_e_alone_states_its_assumption(emproof, tmp_path):
    path = tmp_path / "e.csv"
    path.write_text("".join(",".join(line.split(",")[:6]) + "\n" for line in SAMPLES.read_text().splitlines()))
    command = ("expand", path, *EXPAND[2:])
    assert "assumed absent" in emproof(*command).out
    assert "assumes" in emproof(*command, "--json").err
    refusal = emproof(*command, "--reject-outside")
    assert refusal.code == 2
    assert "e.csv: rejecting outside sources needs H" in refusal.err


def test_each_block_is_a_set(emproof):
    first, second = emproof("waves", PAIR, "--direction", 180, 0, "--json").json["sets"]
    assert (first["frequency_hz"], second["frequency_hz"]) == (1e9, 1.2e9)
    assert first["peak"]["directivity"] == pytest.approx(3, rel=1e-4)  # the file stops at degree 6
    assert first["directivity"][0] < 1e-5
    assert emproof("waves", PAIR, "--direction", 180, 0, "--json", "--block", 2).json["sets"] == [second]


def test_writes_cuts_and_a_plot(emproof, tmp_path):
    source = tmp_path / "$a_[bold]^$.sph"
    source.write_bytes(PAIR.read_bytes())
    run = emproof("waves", source, "--out", tmp_path / "a.CUT", "--phi", 0, -90, "--plot", tmp_path / "a.svg")
    assert f"{source}, block 2, 1.2 GHz" in run.out
    assert len((tmp_path / "a.CUT").read_text().splitlines()) == 2 * 2 * 363
    assert source.name in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (("waves", SAMPLES), "not a .sph file"),
        (("waves", "absent.sph"), "cannot read absent.sph"),
        (("waves", PAIR, "--block", 3), "has 2 blocks"),
        (("waves", PAIR, "--direction", 3), "expected 2 values"),
        (("waves", PAIR, "--out", "a.txt"), "must end in .sph or .cut"),
        (("expand", PAIR, *EXPAND[2:]), "theta_deg"),
        ((*EXPAND, "--degree", 12), "between 1 and 11"),
    ],
)
def test_refusals(emproof, args, cause):
    run = emproof(*args)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err


def test_the_input_is_never_overwritten(emproof, tmp_path):
    source = tmp_path / "a.sph"
    source.write_bytes(PAIR.read_bytes())
    assert emproof("waves", source, "--block", 1, "--out", source).code == 2
    assert source.read_bytes() == PAIR.read_bytes()
