import csv

import pytest


def test_the_defaults_are_the_papers(emproof):
    (result,) = emproof("loop", "--json").json["results"]
    assert complex(*result["impedance"].values()) == pytest.approx(138.19 - 12.73j, rel=1e-3)
    assert result["harmonics"]["waves"] == 30


def test_a_sweep_of_distance_is_written_and_drawn(emproof, tmp_path):
    files = ["--csv", tmp_path / "z.csv", "--plot", tmp_path / "z.svg"]
    run = emproof("loop", "--distance", "5cm", "0.5:1m:3", "--eps", "40-j20", "--segments", 48, *files)
    rows = list(csv.DictReader((tmp_path / "z.csv").read_text().splitlines()))
    assert [row["distance_m"] for row in rows] == ["0.05", "0.5", "0.75", "1"]
    assert "not certificates" in run.out
    assert "Distance (m)" in (tmp_path / "z.svg").read_text()


def test_a_low_frequency_shows_the_inductance(emproof):
    assert "0.02 % from μ0 r" in emproof("loop", "--frequency", "1MHz", "2MHz").out


def test_a_sphere_next_to_the_wire_is_warned_of(emproof):
    assert "wire radii" in emproof("loop", "--distance=0.16", "--segments=32", "--tolerance=0.2").err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--distance 0:1:11", "wire"),
        ("--distance 1:2", "FIRST:LAST:COUNT"),
        ("--distance 1:2:99999", "limit"),
        ("--frequency 1e15", "limit"),
        ("--eps glass", "--eps"),
        ("--eps nan", "finite"),
        ("--wire-radius 1", "radius"),
        ("--gap 5", "gap"),
        ("--tolerance 0", "tolerance"),
        ("--distance 1 2 --touchstone a.s1p", "each frequency"),
    ],
)
def test_refusals(emproof, words, cause):
    run = emproof("loop", *words.split())
    assert (run.code, run.out) == (2, "")
    assert cause in run.err
