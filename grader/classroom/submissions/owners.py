"""Whose file this is, going by its name in a folder or zip."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from grader.classroom.identities import LMS_KINDS, Kind, tidy

_MOODLE = re.compile(r"(?:^|/)([^/]*?)_(\d+)_assignsubmission_")
# Canvas joins the words of a name in lower case. Its attachment ids are long, unlike the 1 in `smith_204_1_hw.txt`.
_CANVAS = re.compile(r"(?:^|/)([^\WA-Z]*?)(_LATE|_late)?_(\d+)_(?:[1-9]\d{2,}_.|(?:text|link)\.html$)")
_CANVAS_ANONYMOUS = re.compile(r"(?:^|/)(LATE_)?(anon_[^\W_]+)_")
_GENERIC = re.compile(
    r"(?:(?:my|final|answers?|submissions?|solutions?|responses?|results?|template|sheet|homework|hw|assignment"
    r"|problem|onlinetext|untitled)[\d _()-]*)+",
    re.IGNORECASE,
)
_SUFFIX = re.compile(r"(?:[ _-]answers?)?(?: \(\d+\))?$", re.IGNORECASE)


@dataclass(frozen=True)
class Owner:
    kind: Kind
    id: str
    name: str = field(default="", compare=False)
    late: bool = field(default=False, compare=False)

    @property
    def is_from_lms(self) -> bool:
        return self.kind in LMS_KINDS


def lms_owner(path: str) -> Owner | None:
    if moodle := _MOODLE.search(path):
        return Owner("moodle", moodle[2], "" if moodle[1] == "Participant" else moodle[1])
    if anonymous := _CANVAS_ANONYMOUS.search(path):
        return Owner("canvas", anonymous[2], late=bool(anonymous[1]))
    if canvas := _CANVAS.search(path):
        return Owner("canvas", canvas[3], canvas[1], bool(canvas[2]))
    return None


def find_owners(paths: Sequence[str]) -> list[Owner]:
    """Names like `jones_2026_1201_hw.txt` only look like Canvas's, which never gives one id to two names."""
    owners = [lms_owner(path) for path in paths]
    names = Counter(id for id, _ in {(owner.id, owner.name) for owner in owners if owner and owner.kind == "canvas"})
    owners = [None if owner and owner.kind == "canvas" and names[owner.id] > 1 else owner for owner in owners]
    named = iter(_named_owners([path for path, owner in zip(paths, owners, strict=True) if owner is None]))
    return [owner or next(named) for owner in owners]


def _named_owners(paths: Sequence[str]) -> list[Owner]:
    """The file's name is the id, unless it is one like `answers.txt` that many could share: then its folder's is."""
    files = [PurePosixPath(path) for path in paths]
    folders_with = Counter(stem for _, stem in {(file.parent, file.stem.casefold()) for file in files})
    files_in = Counter(file.parent for file in files)
    folder_each = len(files_in) > 1 and max(files_in.values()) == 1
    owners = []
    for file in files:
        if folder_each or folders_with[file.stem.casefold()] > 1 or _GENERIC.fullmatch(file.stem[:40]):
            folders = [part for part in file.parent.parts if not _GENERIC.fullmatch(part[:40])]
            name = folders[-1].removesuffix(".zip") if folders else file.stem
        else:
            name = _SUFFIX.sub("", file.stem)
        owners.append(Owner("school", tidy(name)))
    return owners
