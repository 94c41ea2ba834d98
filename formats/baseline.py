"""Baselines: the verdicts of an earlier run, by paper or claim file and then by id."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from emproof.formats.decoding import read_text
from emproof.formats.files import write_text
from emproof.verify.claims import Audit
from emproof.verify.errors import InputError
from emproof.verify.verdict import Verdict

__all__ = ["Baseline", "Change", "changes", "read_baseline", "updated", "write_baseline"]

MAX_CHARACTERS = 20_000_000

Baseline = Mapping[str, Mapping[str, Verdict]]


@dataclass(frozen=True)
class Change:
    """A claim whose verdict differs from the baseline's. `before` is None if it is new, `now` if it has vanished."""

    subject: str
    id: str
    before: Verdict | None
    now: Verdict | None

    @property
    def failure(self) -> str | None:
        """Why this change fails the run. A new claim does not."""
        return self.before and f"{self.now or 'vanished'}, but {self.before} in the baseline"


def read_baseline(path: str | PathLike[str]) -> Baseline:
    """Raises InputError if the file is missing or no baseline."""
    try:
        content = json.loads(read_text(Path(path), max_characters=MAX_CHARACTERS))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: a baseline is JSON, and this is not ({error.msg})") from None
    except RecursionError:
        raise InputError(f"{path}: nested past the limit") from None
    match content:
        case {"format": 1, "verdicts": dict(subjects)} if all(isinstance(ids, dict) for ids in subjects.values()):
            return {name: {key: _verdict(path, key, ids[key]) for key in ids} for name, ids in subjects.items()}
        case {"format": version, "verdicts": _} if version != 1:
            raise InputError(f"{path}: this release of emproof reads format 1, not {version!r}")
    raise InputError(f'{path} is no baseline, which reads {{"format": 1, "verdicts": {{NAME: {{ID: VERDICT}}}}}}')


def _verdict(path: str | PathLike[str], claim_id: str, word: object) -> Verdict:
    try:
        return Verdict(str(word).strip().lower())
    except ValueError:
        raise InputError(f"{path}: the verdict {word!r} of {claim_id!r} is none of {', '.join(Verdict)}") from None


def baseline_text(baseline: Baseline) -> str:
    return json.dumps({"format": 1, "verdicts": baseline}, indent=1, sort_keys=True) + "\n"


def write_baseline(path: str | PathLike[str], baseline: Baseline) -> None:
    """Sorted, with one claim a line, so that it makes short diffs."""
    write_text(Path(path), baseline_text(baseline))


def updated(baseline: Baseline, audits: Sequence[Audit]) -> Baseline:
    """`baseline` with the verdicts of `audits`. Claims that their subjects no longer have go.

    A claim that was not checked, or whose check crashed, keeps its verdict.
    """
    verdicts = dict(baseline)
    for audit in audits:
        name, ids = audit.subject.name, audit.subject.ids
        kept = {claim_id: verdict for claim_id, verdict in verdicts.get(name, {}).items() if claim_id in ids}
        verdicts[name] = kept | {
            result.claim.id: result.decision.verdict for result in audit.results if not result.crash
        }
    return verdicts


def changes(before: Baseline, now: Baseline) -> list[Change]:
    """Every claim that is new, has vanished, or has another verdict."""
    keys = dict.fromkeys((name, claim_id) for side in (before, now) for name in side for claim_id in side[name])
    pairs = (Change(name, key, before.get(name, {}).get(key), now.get(name, {}).get(key)) for name, key in keys)
    return [change for change in pairs if change.before != change.now]
