"""What is remembered so as not to be worked out again, within a bound on memory."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Kept(Generic[T]):
    """Once the sizes add up to more than `room`, what has gone unused the longest is forgotten."""

    def __init__(self, room: int) -> None:
        self._entries = OrderedDict[Hashable, tuple[T, int]]()
        self._room, self._taken = room, 0

    @property
    def has_room_to_spare(self) -> bool:
        return self._taken < 0.9 * self._room

    def get(self, key: Hashable) -> T | None:
        if (entry := self._entries.get(key)) is None:
            return None
        self._entries.move_to_end(key)
        return entry[0]

    def keep(self, key: Hashable, value: T, size: int) -> None:
        self._taken += size - self._entries.pop(key, (value, 0))[1]
        self._entries[key] = value, size
        while self._taken > self._room:
            self._taken -= self._entries.popitem(last=False)[1][1]
