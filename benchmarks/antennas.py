"""Speed of the wire antenna code: beside nec2c, over a sweep of distance, and through the cascade.

Times are the least processor time of a few runs, each on an input that no run before it has had. Commands are timed
whole, with Python's start and imports.
"""

import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import Random

# nec2c has one thread, so the comparison gives numpy one too. This must precede its import.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

from timing import EMPROOF, command, least_times

from emproof.formats.nec import read_deck
from emproof.numerics.scattering import Loop, Sphere, analyse, antenna_matrix, cascade, couple

RANDOM = Random(0)
# emproof always finds the peak gain, so nec2c is timed with the whole sphere every 5 degrees too.
ENDINGS = {"with a pattern": "RP 0 37 72 1000 0 0 5 5", "without a pattern": "XQ"}
LARGE = {
    "wire, 20 wavelengths": "GW 1 1000 0 0 -10 0 0 10 0.001\n{scale}\nGE 0\nEX 0 1 500 0 1",
    "array of 40 dipoles": "GW 1 25 0 -0.22 0 0 0.22 0 0.001\nGM 1 39 0 0 0 0.25 0 0\n{scale}\nGE 0\nEX 0 2 13 0 1",
    "helix above a ground": "GH 1 1000 0.24 6 0.16 0.16 0.16 0.16 0.001\n{scale}\nGE 1\nGN 1\nEX 0 1 1 0 1",
}
SOIL = "{scale}\nGE 0\nGN 2 0 0 0 13 0.2\nEX 0 1 13 0 1"
OVER_SOIL = {
    "Yagi of 12 elements": f"GW 1 25 0 -0.22 0.5 0 0.22 0.5 0.001\nGM 1 11 0 0 0 0.15 0 0\n{SOIL}",
    "vertical on 5 low radials": f"GW 2 50 0 0 0.003 0.25 0 0.003 0.00003\nGR 1 5\n"
    f"GW 1 50 0 0 0.003 0 0 0.25 0.00003\n{SOIL}",
    "three sloping wires": f"GW 1 100 -0.4 0 0.05 0.3 0 0.4 0.00003\nGM 1 2 0 0 40 0 0.2 0.05\n{SOIL}",
}


def near(value: float) -> float:
    """A value that has not been used before."""
    return value * RANDOM.uniform(0.99, 1.01)


def on_new_deck(cards: str, ending: str, path: Path, run: Callable[[], object]) -> Callable[[], object]:
    """Each call writes the deck at another size and frequency, and so with another soil, before it runs."""

    def timed() -> object:
        path.write_text(
            f"CE\n{cards.format(scale=f'GS 0 0 {near(1):.6f}')}\nFR 0 1 0 0 {near(300):.6f}\n{ending}\nEN\n"
        )
        return run()

    return timed


def in_process(deck: Path) -> None:
    (run,) = read_deck(deck).runs
    (result,) = analyse(run.antenna, run.frequencies)
    assert result.gain_change_db >= 0


def beside_nec2c(decks: dict[str, str], folder: str) -> None:
    path = Path(folder, "deck.nec")
    for name, cards in decks.items():
        runs = [
            (command(EMPROOF, "antenna", path.name, "--json", folder=folder), "XQ"),
            (lambda: in_process(path), "XQ"),
        ]
        if shutil.which("nec2c"):
            runs += [(command("nec2c", f"-i{path.name}", "-oout", folder=folder), end) for end in ENDINGS.values()]
        whole, library, *peers = least_times(*(on_new_deck(cards, end, path, run) for run, end in runs), repeats=5)
        print(f"  {name}: command {whole:.2f} s, library call {library:.2f} s")
        for peer, label in zip(peers, ENDINGS, strict=False):
            print(f"    nec2c {label}: {peer:.2f} s, ratios {whole / peer:.2f} and {library / peer:.2f}")
        if not peers:
            print("    nec2c is not installed, so there is no ratio")


def distance_sweep(distances: str, eps: float) -> float:
    def run() -> object:
        return command(EMPROOF, "loop", "--distance", distances, "--eps", str(near(eps)), "--json")()

    return least_times(run, repeats=3)[0]


def change_of_permittivity(distance: float) -> None:
    antenna, frequency, centre = Loop().antenna(), 190e6, (distance, 0, 0)
    order = couple(antenna, frequency, Sphere(0.1, 10, centre)).order
    matrix = antenna_matrix(antenna, frequency, centre, order)
    quick, anew = least_times(
        lambda: cascade(matrix, 0.1, near(10)),
        lambda: couple(antenna, frequency, Sphere(0.1, near(10), centre), order=order, method="direct"),
        repeats=20,
    )
    print(f"  {distance} m, order {order}: {1e3 * quick:.2f} ms and {1e3 * anew:.1f} ms, ratio {anew / quick:.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print("300 segments over Sommerfeld's ground (target: the library call's ratio at most 1.5)")
        beside_nec2c(OVER_SOIL, scratch)
        print("1,000 segments; emproof solves two meshes and finds the peak gain (target: ratio at most 1)")
        beside_nec2c(LARGE, scratch)
    print("100 distances, each on two meshes (target: under 5 s)")
    print(f"  outside the loop: {distance_sweep('0.37:4:100', 5):.2f} s")
    print(f"  inside it: {distance_sweep('0:0.15:100', 10):.2f} s")
    print("A new permittivity, through the cascade and solved anew at the same order (target: ratio at least 10)")
    for metres in (1.578, 0.5, 0.0, 0.1):
        change_of_permittivity(metres)
