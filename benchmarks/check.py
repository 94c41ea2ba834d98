"""Wall time and memory of the commands, start-up included, against their targets."""

import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil
from timing import EMPROOF

TYPICAL = [
    ("sin(x)^2 + cos(x)^2 = 1", "x: real"),
    ("sqrt(z^2) = z", "z: complex"),
    ("besselj(0, x) > -0.40276", "x: [0, 20]"),
    ("sin(x) >= x - x^3/6", "x: nonnegative"),
    ("jn(n, x)*diff(yn(n, x), x) - diff(jn(n, x), x)*yn(n, x) = 1/x^2", "n: natural", "x: positive"),
    ("integrate(1/(1 + a*cos(x)), (x, 0, 2*pi)) = 2*pi/sqrt(1 - a^2)", "a: (0, 1)"),
    ("dipole_gain(1/4) ~ 1.643",),
]


def megabytes(process: psutil.Process) -> float:
    """Of a process and all its descendants. Pages that they share count once."""
    try:
        return sum(part.memory_full_info().pss for part in (process, *process.children(recursive=True))) / 1e6
    except psutil.Error:  # one has just ended
        return 0.0


def seconds(*args: str) -> float:
    start = time.perf_counter()
    done = subprocess.run([EMPROOF, *args], capture_output=True, check=False)
    assert done.returncode in (0, 1), done.stderr
    return time.perf_counter() - start


def seconds_and_peak(*args: str) -> tuple[float, float]:
    start, peak = time.perf_counter(), 0.0
    process = psutil.Popen([EMPROOF, *args], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        peak = max(peak, megabytes(process))
        time.sleep(0.25)
    assert process.returncode == 0
    return time.perf_counter() - start, peak


def spawn_ratio() -> float:
    """How much longer `check` takes where workers are new interpreters, as on Windows and macOS."""
    times = {}
    for method in ("spawn", "fork"):
        os.environ["EMPROOF_START_METHOD"] = method
        times[method] = seconds("check", "--jobs", "2")
    return times["spawn"] / times["fork"]


def doubles_cost() -> list[float]:
    """What the double-precision view adds to each typical statement, in the least of three runs."""

    def least(*args: str) -> float:
        return min(seconds(*args) for _ in range(3))

    commands = [("prove", text, *(f"--where={item}" for item in where)) for text, *where in TYPICAL]
    return [least(*command) - least(*command, "--no-doubles") for command in commands]


def growth(folder: str) -> float:
    """How much longer 300 different claims on one derivation take than 30."""
    times = []
    for count in (30, 300):
        path = Path(folder, f"{count}.claims.toml")
        step = '{ why = "a wave", let = "w = exp(I*x)" }, { why = "its modulus", statement = "abs(w) = 1" }'
        claims = (
            f'[[claim]]\nid = "{n}"\nuses = ["d"]\nstatement = "diff((x + {n})*w, x) = (1 + I*(x + {n}))*w"\n'
            for n in range(count)
        )
        path.write_text(f'where = "x: real"\n[[derivation]]\nid = "d"\nsteps = [{step}]\n' + "".join(claims))
        times.append(seconds("check", str(path), "--jobs", "1"))
    return times[1] / times[0]


def main() -> None:
    print(f"--help        {median(seconds('--help') for _ in range(9)):6.2f} s  (target 0.3 s)")
    times = [seconds("prove", text, *(f"--where={item}" for item in where)) for text, *where in TYPICAL]
    print(f"prove         {median(times):6.2f} s  median, {max(times):.2f} s at most (target 2 s)")
    added = doubles_cost()
    print(f"doubles add   {median(added):6.2f} s  median, {max(added):.2f} s at most (target 0.2 s)")
    with tempfile.TemporaryDirectory() as folder:
        print(f"300 claims take {growth(folder):.1f} times as long as 30 (target 12)")
        for label, args, target in (
            ("check hess", ("check", "hess"), "30 s, 500 MB"),
            ("check", ("check",), "25 s, 500 MB"),
            ("report", ("report", "--out", folder), "120 s"),
        ):
            elapsed, peak = seconds_and_peak(*args, "--jobs", "2")
            print(f"{label:13} {elapsed:6.1f} s  {peak:.0f} MB  (target {target})")
    print(f"check without fork takes {spawn_ratio():.2f} times as long (target 1.3)")


if __name__ == "__main__":
    main()
