"""Speed of the wire antenna code: beside nec2c, over a sweep of distance, and through the cascade.

Times are the least processor time of a few runs. Commands are timed whole, with Python's start and imports.
"""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

# nec2c has one thread, so the comparison gives numpy one too. This must precede its import.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from emproof.formats.nec import read_deck
from emproof.numerics.scattering import Loop, Sphere, analyse, antenna_matrix, cascade, couple

EMPROOF = [sys.executable, "-c", "import sys; from emproof.cli.app import main; sys.exit(main())"]
# emproof always finds the peak gain, so nec2c is asked for the whole sphere, every 5 degrees.
ENDING = "FR 0 1 0 0 300\nRP 0 37 72 1000 0 0 5 5\nEN\n"
GEOMETRIES = {
    "wire, 20 wavelengths": "GW 1 1000 0 0 -10 0 0 10 0.001\nGE 0\nEX 0 1 500 0 1\n",
    "array of 40 dipoles": "GW 1 25 0 -0.22 0 0 0.22 0 0.001\nGM 1 39 0 0 0 0.25 0 0\nGE 0\nEX 0 2 13 0 1\n",
    "helix above a ground": "GH 1 1000 0.24 6 0.16 0.16 0.16 0.16 0.001\nGE 1\nGN 1\nEX 0 1 1 0 1\n",
}


def least_time(work: Callable[[], object], runs: int = 3) -> float:
    def clock() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    times = []
    for _ in range(runs):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def command_time(*words: str, folder: str | None = None) -> float:
    return least_time(lambda: subprocess.run(words, check=True, capture_output=True, cwd=folder))


def in_process(deck: Path) -> None:
    (run,) = read_deck(deck).runs
    (result,) = analyse(run.antenna, run.frequencies)
    assert result.gain_change_db >= 0


def beside_nec2c(folder: str) -> None:
    print("1,000 segments; emproof solves two meshes and finds the peak gain (target: ratio at most 1)")
    for name, geometry in GEOMETRIES.items():
        for file, ending in (("full.nec", ENDING), ("bare.nec", "FR 0 1 0 0 300\nXQ\nEN\n")):
            Path(folder, file).write_text(f"CE\n{geometry}{ending}")
        command = command_time(*EMPROOF, "antenna", "full.nec", "--json", folder=folder)
        library = least_time(lambda: in_process(Path(folder, "full.nec")))
        print(f"  {name}: command {command:.2f} s, library call {library:.2f} s")
        if not shutil.which("nec2c"):
            print("    nec2c is not installed, so there is no ratio")
            continue
        for deck, label in (("full", "with a pattern"), ("bare", "without a pattern")):
            peer = command_time("nec2c", f"-i{deck}.nec", "-oout", folder=folder)
            print(f"    nec2c {label}: {peer:.2f} s, ratios {command / peer:.2f} and {library / peer:.2f}")


def distance_sweeps() -> None:
    print("100 distances, each on two meshes (target: under 5 s)")
    for name, distances, eps in (("outside the loop", "0.37:4:100", "5"), ("inside it", "0:0.15:100", "10")):
        print(f"  {name}: {command_time(*EMPROOF, 'loop', '--distance', distances, '--eps', eps, '--json'):.2f} s")


def change_of_permittivity() -> None:
    print("A new permittivity, through the cascade and solved anew at the same order (target: ratio at least 10)")
    antenna, frequency = Loop().antenna(), 190e6
    for distance in (1.578, 0.5, 0.0, 0.1):
        sphere = Sphere(0.1, 10, (distance, 0, 0))
        order = couple(antenna, frequency, sphere).order
        matrix = antenna_matrix(antenna, frequency, sphere.centre, order)
        quick = least_time(lambda matrix=matrix: cascade(matrix, 0.1, 10), runs=20)
        anew = least_time(lambda s=sphere, n=order: couple(antenna, frequency, s, order=n, method="direct"), runs=5)
        print(f"  {distance} m, order {order}: {1e3 * quick:.2f} ms and {1e3 * anew:.1f} ms, ratio {anew / quick:.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        beside_nec2c(scratch)
    distance_sweeps()
    change_of_permittivity()
