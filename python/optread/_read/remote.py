"""How many files `read_many` keeps in flight on a network file system, where a small file is mostly a wait."""

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from threading import Semaphore
from typing import TYPE_CHECKING, Generic, TypeVar

from .. import _core
from .._support.files import Source, is_path
from .threads import on_any_thread

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")
U = TypeVar("U")

MOST_FILES = 32
_BYTES_IN_FLIGHT = 16 << 20
"""About how much the additional files may come to, as stored."""


def should_overlap(sources: Iterable[tuple[Source, Source]]) -> tuple[bool, Iterator[tuple[Source, Source]]]:
    """Whether the first source is a remote file and there is room for many threads, and all the sources again."""
    rest = iter(sources)
    first = list(islice(rest, 1))
    # An iterator lets go of its list at the end. The source may be a file's whole content.
    return any(_is_remote(source) for _, source in first) and not _is_memory_limited(), chain(iter(first), rest)


def _is_memory_limited() -> bool:
    """Each thread reserves much address space, which the problems may then lack."""
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def _is_remote(source: Source) -> bool:
    try:
        return is_path(source) and _core.is_remote(str(Path(os.path.realpath(os.fsdecode(source))).parent))
    except (OSError, TypeError, ValueError):  # Reading it will say what is wrong.
        return False


def with_limits(
    sources: Iterable[tuple[Source, Source]], executor: "Executor", least: int
) -> Iterator[tuple[Source, Source, int]]:
    """Adds to each pair how many files of its size may be in flight. To ask for a size is a wait too."""
    asked: deque[tuple[Source, Source, Future[int]]] = deque()

    def answered() -> tuple[Source, Source, int]:
        label, source, limit = asked.popleft()
        return label, source, max(least, limit.result())

    for label, source in sources:
        asked.append((label, source, on_any_thread(executor, partial(_files_of_its_size, source))))
        # A source that is no path may hold memory or a descriptor.
        while asked and (len(asked) == MOST_FILES or not is_path(source)):
            yield answered()
    while asked:
        yield answered()


def _files_of_its_size(source: Source) -> int:
    try:
        size = os.stat(source).st_size if is_path(source) else _BYTES_IN_FLIGHT  # noqa: PTH116
    except (OSError, TypeError, ValueError):
        size = 0
    return min(MOST_FILES, _BYTES_IN_FLIGHT // max(size, 1))


class InTurns(Generic[T, U]):
    """Lets only so many threads call a function at once. The additional ones are for waiting, and not for that."""

    def __init__(self, function: Callable[[T], U], most: int) -> None:
        self._function, self._turns, self._is_closed = function, Semaphore(most), False

    def __call__(self, argument: T) -> U | None:
        with self._turns:
            return None if self._is_closed else self._function(argument)

    def close(self) -> None:
        """Nobody wants the results any more, so calls that are still waiting do nothing."""
        self._is_closed = True
