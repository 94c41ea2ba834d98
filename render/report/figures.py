"""The figures of each report. Pixels differ between machines, so one is redrawn only when its code has changed."""

import inspect
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, PngImagePlugin

from emproof.render.formulas.formula import Formula
from emproof.render.formulas.prose import plain, prose

_Figure = tuple[str, str, Callable[[Path], None]]  # the stem of its file, its caption, and what draws it

_FOLDER = "figures"
_DIGEST_KEY = "Source digest"
_COLOURS = 256


@dataclass(frozen=True)
class Picture:
    path: str  # from the report's folder
    caption: str
    png: bytes
    width: int
    height: int

    @property
    def words(self) -> list[str | Formula]:
        return prose(self.caption)

    @property
    def alternative(self) -> str:
        return plain(self.caption)


def catalogue(paper: str) -> Sequence[_Figure]:
    """The figures of a paper. The imports are late, because a claim file needs no matplotlib."""
    match paper:
        case "hess":
            from emproof.render.figures.hess import FIGURES

            return FIGURES
        case "kuzikova":
            from emproof.render.figures import kuzikova

            return (
                (
                    "fig4",
                    "Figure 4. The loop's impedance against the distance of a sphere outside it.",
                    kuzikova.draw_fig4,
                ),
                ("fig5", "Figure 5. The same with the sphere inside the loop.", kuzikova.draw_fig5),
                ("fig6", "Figure 6. The patterns with the sphere one wavelength away.", kuzikova.draw_fig6),
                ("fig7", "Figure 7. The patterns with the sphere 2.5 wavelengths away.", kuzikova.draw_fig7),
                ("fig8", "Figure 8. The patterns at a tenth of the frequency.", kuzikova.draw_fig8),
            )
        case "zhao":
            from emproof.render.figures.zhao import draw_rejection

            return (("rejection", "Eq. 34 rejects an outside interferer, and eq. 30 does not.", draw_rejection),)
        case "foundations":
            from emproof.render.figures.roots import draw_resonances

            return (("resonances", "The resonances of a dielectric sphere in the complex plane.", draw_resonances),)
    return ()


def pictures(paper: str, out: Path, *, draw: bool = True) -> list[Picture]:
    """The figures of a paper. Current ones are read from `out`; the others are drawn, or empty without `draw`."""
    found = []
    for stem, caption, function in catalogue(paper):
        path, digest = f"{_FOLDER}/{paper}-{stem.removeprefix(f'{paper}-')}.png", _digest(function)
        png = _stored(out / path, digest) or (_drawn(function, digest) if draw else b"")
        found.append(Picture(path, caption, png, *(Image.open(BytesIO(png)).size if png else (0, 0))))
    return found


def _digest(draw: Callable[[Path], None]) -> str:
    """A hash of the call, its module, and the figure modules from which that imports names, such as the style."""
    arguments = (*draw.args, *draw.keywords.values()) if isinstance(draw, partial) else ()
    draw = draw.func if isinstance(draw, partial) else draw
    call = repr([draw.__name__, *(value for value in arguments if isinstance(value, str | int | float))])
    used = {getattr(value, "__module__", None) or "" for value in vars(sys.modules[draw.__module__]).values()}
    modules = sorted({draw.__module__, *(name for name in used if name.startswith("emproof.render.figures."))})
    sources = (inspect.getsource(sys.modules[name]) for name in modules)
    return sha256("".join([call, *sources]).encode()).hexdigest()[:16]


def _stored(path: Path, digest: str) -> bytes | None:
    try:
        with Image.open(path) as image:
            image.load()
            return path.read_bytes() if image.info.get(_DIGEST_KEY) == digest else None
    except (OSError, SyntaxError, ValueError):  # missing or damaged
        return None


def _drawn(draw: Callable[[Path], None], digest: str) -> bytes:
    """The figure as a PNG with a palette, which takes a third of the bytes."""
    notes, png = PngImagePlugin.PngInfo(), BytesIO()
    notes.add_text(_DIGEST_KEY, digest)
    with TemporaryDirectory() as folder:
        draw(path := Path(folder, "figure.png"))
        with Image.open(path) as image:
            reduced = image.convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    reduced.save(png, "png", pnginfo=notes, optimize=True)
    return png.getvalue()
