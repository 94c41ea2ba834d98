"""From what a user names to claims: papers, ids, claim files, documents, and folders of claim files."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from emproof import papers
from emproof.formats.claims import read_claims
from emproof.formats.documents import SUFFIXES, read_document
from emproof.papers.catalogue import EXPERIMENTS
from emproof.verify.claims import ClaimSet
from emproof.verify.errors import InputError, did_you_mean

_Source = str | Path  # the name of a paper, or a claim file
_Pick = tuple[_Source, str | None]  # with an id, or None for all of it


def resolve(targets: Sequence[str]) -> list[ClaimSet]:
    """The claims in the order given, each once; all papers if there is no target."""
    picks = _narrowed([pick for target in targets or papers.NAMES for pick in _picks(target)])
    loaded = _load([source for source, _ in picks])
    subjects: list[ClaimSet] = []
    taken: dict[_Source, set[str]] = {source: set() for source in loaded}
    for source, group in groupby(picks, key=lambda pick: pick[0]):
        whole = loaded[source]
        parts = (whole if wanted is None else whole.select(wanted) for _, wanted in group)
        fresh = {claim.id: claim for part in parts for claim in part.claims if claim.id not in taken[source]}
        taken[source].update(fresh)
        if fresh or not whole.claims:
            subjects.append(replace(whole, claims=tuple(fresh.values()), left_out=whole.ids - set(fresh)))
    return subjects


def _picks(target: str) -> Iterator[tuple[_Source | None, str | None]]:
    """The source of a bare id is None."""
    file, _, claim_id = target.partition("::")
    paper = target.partition(".")[0].lower()
    if target.lower() in papers.NAMES:
        yield paper, None
    elif target and os.path.isdir(target):
        if not (found := sorted(_claim_files(target))):
            raise InputError(f"the folder {target} holds no *.claims.toml")
        yield from ((path, None) for path in found)
    elif file.lower().endswith((".toml", *SUFFIXES)) or (paper not in papers.NAMES and os.path.exists(file)):
        yield Path(file), claim_id or None
    else:
        yield paper if paper in papers.NAMES else None, target


def _claim_files(top: str) -> Iterator[Path]:
    """Hidden files and folders are passed over. One that cannot be read may hold claims, so it is refused."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read the folder {error.filename}: {error.strerror}")

    for folder, subfolders, names in os.walk(top, onerror=refuse):
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        yield from (Path(folder, name) for name in names if name.lower().endswith(".claims.toml") and name[0] != ".")


def _narrowed(picks: Sequence[tuple[_Source | None, str | None]]) -> list[_Pick]:
    """Ids beside one claim file choose among its claims. A file has one spelling, however often it is named."""
    files: dict[str, Path] = {}
    known: list[_Pick] = [
        (files.setdefault(os.path.realpath(source), source) if isinstance(source, Path) else source, wanted)
        for source, wanted in picks
        if source is not None
    ]
    bare = [wanted or "" for source, wanted in picks if source is None]
    if not bare:
        return known
    if len(files) != 1:
        hint = _nearest(bare[0]) if not files else ""
        hint = hint or f"; give one of {', '.join(papers.NAMES)}, a FILE.toml, or FILE.toml::ID"
        raise InputError(f"unknown paper or claim {bare[0]!r}{hint}")
    (file,) = files.values()
    return [*(pick for pick in known if pick != (file, None)), *((file, wanted) for wanted in bare)]


def _nearest(word: str) -> str:
    if "." not in word and (paper := did_you_mean(word, papers.NAMES)):
        return paper
    return did_you_mean(word, (claim.id for name in papers.NAMES for claim in papers.load(name).claims))


def read_file(path: Path) -> ClaimSet:
    return read_document(path) if path.suffix.lower() in SUFFIXES else read_claims(path, experiments=EXPERIMENTS)


def _load(sources: Sequence[_Source]) -> dict[_Source, ClaimSet]:
    """Baselines and reports go by name, so files that share theirs with another source get a longer one."""
    loaded = {
        source: read_file(source) if isinstance(source, Path) else papers.load(source)
        for source in dict.fromkeys(sources)
    }
    names = [subject.name for source, subject in loaded.items() if isinstance(source, Path)] + list(papers.NAMES)
    alike = [source for source in loaded if isinstance(source, Path) and names.count(loaded[source].name) > 1]
    for file in alike:
        common = os.path.commonpath([os.path.dirname(os.path.abspath(other)) for other in alike])
        loaded[file] = replace(loaded[file], name=Path(os.path.relpath(file, common)).as_posix())
    return loaded
