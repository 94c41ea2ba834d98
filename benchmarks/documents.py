"""How long a manuscript takes, and that the time grows in proportion to its displays."""

import subprocess
import tempfile
import time
from pathlib import Path

from timing import EMPROOF, least_times

# Ten displays: three definitions, six claims and one premise. N makes each section differ, so that no cache helps.
SECTION = r"""
\[ k_{N} = \frac{2\pi}{\lambda} \sqrt{N + 1} \]
\[ I_{aN}(z) = A \cos k_{N} z \]
\[ Z_{N} = R + j N \omega L \]
\[ \frac{d^2 I_{aN}(z)}{dz^2} + k_{N}^2 I_{aN}(z) = 0 \]
\[ h_{N} = \int_0^a I_{aN}(z) \, dz = \frac{A}{k_{N}} \sin k_{N} a \]
\[ |Z_{N}|^2 = R^2 + (N \omega L)^2 \]
\[ \Gamma_{N} = \frac{Z_{N} - R}{Z_{N} + R} = \frac{j N \omega L}{2 R + j N \omega L} \]
\[ \frac{d}{dx} \left[ x J_1(N x) \right] = N x J_0(N x) \]
\[ \frac{\ln 10^{N}}{N} \approx DIGITS \]
\[ u_{N} \sin\alpha = v_{N} \sin\beta \]
"""


def manuscript(path: Path, displays: int) -> Path:
    """One display in fifty has a misprint."""
    numbers = range(2, 2 + displays // 10)
    sections = (SECTION.replace("N", f"{n} ").replace("DIGITS", "2.303" if n % 5 else "2.033") for n in numbers)
    path.write_text("".join(sections))
    return path


def measured(path: Path, displays: int) -> tuple[float, float]:
    """The wall and the processor seconds."""

    def check() -> None:
        done = subprocess.run([EMPROOF, "check", str(path), "--jobs", "2"], capture_output=True, text=True, check=False)
        assert f"{displays * 58 // 100} proved, {displays // 50} refuted" in done.stdout, done.stdout

    start = time.perf_counter()
    (processor,) = least_times(check, repeats=1)
    return time.perf_counter() - start, processor


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (wall, small), (_, large) = (measured(manuscript(Path(folder, f"{n}.tex"), n), n) for n in (100, 400))
    print(f"100 displays  {wall:.1f} s on two cores (target 30 s), {small:.1f} s of processor time")
    print(f"400 displays  {large / small:.1f} times that processor time (target 4)")


if __name__ == "__main__":
    main()
