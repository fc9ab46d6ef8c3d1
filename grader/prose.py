"""English that messages and pages share."""

from __future__ import annotations

import re
from collections.abc import Sequence


def listed(words: Sequence[str]) -> str:
    """As in "A, B and C"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def counted(number: int, noun: str) -> str:
    return f"{f'{number:,}' if number else 'no'} {noun}{'s' * (number != 1)}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves names and symbols as they are."""
    return text[:1].upper() + text[1:]


def spelling(name: str) -> str:
    """So that "M12 × 1" and "m12x1" are one name."""
    return re.sub(r"[\s_]", "", name).casefold().replace("×", "x")
