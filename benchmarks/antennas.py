"""Speed of the wire antenna code: beside nec2c, over a sweep of distance, and through the cascade.

Times are the least processor time of a few runs. Commands are timed whole, with Python's start and imports.
"""

import os
import shutil
import tempfile
from functools import partial
from pathlib import Path

# nec2c has one thread, so the comparison gives numpy one too. This must precede its import.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from timing import EMPROOF, command, least_times

from emproof.formats.nec import read_deck
from emproof.numerics.scattering import Loop, Sphere, analyse, antenna_matrix, cascade, couple

# emproof always finds the peak gain, so nec2c is asked for the whole sphere, every 5 degrees.
ENDING = "FR 0 1 0 0 300\nRP 0 37 72 1000 0 0 5 5\nEN\n"
GEOMETRIES = {
    "wire, 20 wavelengths": "GW 1 1000 0 0 -10 0 0 10 0.001\nGE 0\nEX 0 1 500 0 1\n",
    "array of 40 dipoles": "GW 1 25 0 -0.22 0 0 0.22 0 0.001\nGM 1 39 0 0 0 0.25 0 0\nGE 0\nEX 0 2 13 0 1\n",
    "helix above a ground": "GH 1 1000 0.24 6 0.16 0.16 0.16 0.16 0.001\nGE 1\nGN 1\nEX 0 1 1 0 1\n",
}


def in_process(deck: Path) -> None:
    (run,) = read_deck(deck).runs
    (result,) = analyse(run.antenna, run.frequencies)
    assert result.gain_change_db >= 0


def beside_nec2c(folder: str) -> None:
    print("1,000 segments; emproof solves two meshes and finds the peak gain (target: ratio at most 1)")
    for name, geometry in GEOMETRIES.items():
        for file, ending in (("full.nec", ENDING), ("bare.nec", "FR 0 1 0 0 300\nXQ\nEN\n")):
            Path(folder, file).write_text(f"CE\n{geometry}{ending}")
        runs = [
            command(EMPROOF, "antenna", "full.nec", "--json", folder=folder),
            partial(in_process, Path(folder, "full.nec")),
        ]
        if shutil.which("nec2c"):
            runs += [command("nec2c", f"-i{deck}.nec", "-oout", folder=folder) for deck in ("full", "bare")]
        whole, library, *peers = least_times(*runs, repeats=7)
        print(f"  {name}: command {whole:.2f} s, library call {library:.2f} s")
        for peer, label in zip(peers, ("with a pattern", "without a pattern"), strict=False):
            print(f"    nec2c {label}: {peer:.2f} s, ratios {whole / peer:.2f} and {library / peer:.2f}")
        if not peers:
            print("    nec2c is not installed, so there is no ratio")


def distance_sweeps() -> None:
    print("100 distances, each on two meshes (target: under 5 s)")
    for name, distances, eps in (("outside the loop", "0.37:4:100", "5"), ("inside it", "0:0.15:100", "10")):
        (seconds,) = least_times(command(EMPROOF, "loop", "--distance", distances, "--eps", eps, "--json"), repeats=3)
        print(f"  {name}: {seconds:.2f} s")


def change_of_permittivity() -> None:
    print("A new permittivity, through the cascade and solved anew at the same order (target: ratio at least 10)")
    antenna, frequency = Loop().antenna(), 190e6
    for distance in (1.578, 0.5, 0.0, 0.1):
        sphere = Sphere(0.1, 10, (distance, 0, 0))
        order = couple(antenna, frequency, sphere).order
        matrix = antenna_matrix(antenna, frequency, sphere.centre, order)
        direct = partial(couple, antenna, frequency, sphere, order=order, method="direct")
        quick, anew = least_times(partial(cascade, matrix, 0.1, 10), direct, repeats=20)
        print(f"  {distance} m, order {order}: {1e3 * quick:.2f} ms and {1e3 * anew:.1f} ms, ratio {anew / quick:.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        beside_nec2c(scratch)
    distance_sweeps()
    change_of_permittivity()
