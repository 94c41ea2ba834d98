"""Time for a certified distance, for E and H together, as a whole command with Python's start and imports.

Times are the least processor time of three runs. No peer is measured.
"""

import json

from timing import EMPROOF, command, least_times

TARGET_SECONDS = 2
# Frequency, length, power, and the limits of E and H.
CASES = {
    "half-wave dipole": "14.2MHz 10.55m 100W 28 0.073",
    "short dipole": "1.85MHz 8m 100W 64 0.39",
    "full-wave dipole, millimetres": "7.1MHz 42.22m 1mW 614 1.63",
    "broadcast, kilometres": "999kHz 180m 500kW 1 0.003",
    "10 wavelengths": "145MHz 21m 750W 28 0.073",
    "50 wavelengths, centimetres": "435MHz 34.6m 1W 28 0.073",
}


def timed(values: str) -> tuple[float, float]:
    """Seconds, and the distance in metres."""
    options = zip(("--frequency", "--length", "--power", "--limit-e", "--limit-h"), values.split(), strict=True)
    words = [f"{option}={value}" for option, value in options]
    run = command(EMPROOF, "nearfield", "--json", *words)
    return least_times(run, repeats=3)[0], float(json.loads(run())["distance"]["mid"])


def main() -> None:
    for name, values in CASES.items():
        seconds, distance = timed(values)
        share = seconds / TARGET_SECONDS
        print(f"{name:32} {distance:9.4g} m  {seconds:5.2f} s, {share:4.0%} of the target of {TARGET_SECONDS} s")


if __name__ == "__main__":
    main()
