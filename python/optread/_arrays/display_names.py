"""What text calls rows, columns and items, even where their names are missing or repeated."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .names import Names


class DisplayNames:
    """The names of one list of items. Numbered names stand in for missing ones, as in `==` and `write`."""

    def __init__(self, names: Names, count: int, prefix: str) -> None:
        self.names = names
        self.count = count
        self.prefix = prefix

    def __getitem__(self, k: int) -> str:
        return (self.names[k] if self.names else "") or f"{self.prefix}{k}"

    @cached_property
    def nameless(self) -> NDArray[np.bool_]:
        if not self.names:
            return np.ones(self.count, np.bool_)
        empty: NDArray[np.bool_] = np.diff(self.names._state()["indptr"]) == 0
        return empty

    def tolist(self) -> list[str]:
        given = self.names.tolist() or [""] * self.count
        return [name or f"{self.prefix}{k}" for k, name in enumerate(given)]

    def as_utf8(self) -> _core.Names:
        """All names, the numbered ones too, in one encoding. A file's own bytes may be Windows-1252."""
        # This is a new handle even on the same bytes, so the problem does not keep an index that is built for it.
        return self.names._names.filled(self.count, self.prefix)

    def find(self, name: str) -> list[int]:
        """Every position that has this name. If there is none, a numbered name such as `r7` finds a nameless item."""
        if name and self._positions is not None and name in self._positions:
            return self._positions[name]
        if name and self._positions is None and name in self.names:
            return [self.names.index(name)]
        digits = name.removeprefix(self.prefix)
        if digits.isdecimal() and len(digits) < 20 and int(digits) < self.count and self[int(digits)] == name:
            return [int(digits)]
        return []

    def unambiguous(self, k: int) -> str:
        """The name of item `k`, followed by its position if another item has the same name."""
        name = self[k]
        return name if self.find(name) == [k] else f"{name} (#{k})"

    @cached_property
    def _positions(self) -> dict[str, list[int]] | None:
        """All positions of each name. `None` if no name is repeated, since `Names.index` is then enough."""
        if not self.names._names.has_repeats():
            return None
        positions: dict[str, list[int]] = {}
        for k, name in enumerate(self.names):
            positions.setdefault(name, []).append(k)
        return positions
