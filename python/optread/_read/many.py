"""`read_many`: a collection of files, on threads, processes or a cluster."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sized
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar, Unpack, overload

from .. import _core
from .._facade import Problem
from .._sources.member import is_zip_path
from .._sources.options import ReadOptions
from .._support.arguments import at_least
from .._support.files import Path, Source
from . import read
from .threads import on_any_thread

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")
_NamedSources = Iterable[tuple[Source, Source]]
"""Pairs of the `path` to put in a result, and the source to read."""
_LimitedSources = Iterable[tuple[Source, Source, int]]
"""The same, with how many files may be in flight beside each."""


@dataclass(frozen=True, kw_only=True)
class ReadResult(Generic[T]):
    """What became of one file: a `value` or an `error`."""

    __module__ = "optread"

    path: Source
    """The source, as it was given. For a file of a collection it is a name, such as `all.zip/air05.mps.gz`."""
    value: T | None = None
    """The problem, or what `apply` made of it."""
    error: Exception | None = None
    """What reading it or `apply` raised."""


@overload
def read_many(
    paths: Iterable[Source] | Path,
    executor: "Executor | None" = None,
    *,
    apply: None = None,
    max_in_flight: int | None = None,
    **options: Unpack[ReadOptions],
) -> Generator[ReadResult[Problem], None, None]: ...
@overload
def read_many(
    paths: Iterable[Source] | Path,
    executor: "Executor | None" = None,
    *,
    apply: Callable[[Problem], T],
    max_in_flight: int | None = None,
    **options: Unpack[ReadOptions],
) -> Generator[ReadResult[T], None, None]: ...
def read_many(
    paths: Iterable[Source] | Path,
    executor: "Executor | None" = None,
    *,
    apply: Callable[[Problem], Any] | None = None,
    max_in_flight: int | None = None,
    **options: Unpack[ReadOptions],
) -> Generator[ReadResult[Any], None, None]:
    """Read many files side by side, and yield a result for each in the order given.

    A file that fails gives a result with its `error`; the others are still read.

    Args:
        paths: The sources, or the path of a folder, a zip or a tar. Files are taken only as results are asked for.
        executor: Any `concurrent.futures` executor, such as Dask's `client.get_executor()`. `None`
            uses local threads.
        apply: Called on each problem where it is read, so that only what it returns travels.
        max_in_flight: The most files that are being read or waiting to be yielded. The default is
            twice the local cores, or up to 32 small files on a network file system; raise it for a cluster.
        options: The arguments of `read`.
    """
    for key in options:
        if key not in ReadOptions.__annotations__:
            raise TypeError(f"read_many() got an unexpected keyword argument {key!r}")
    sources = _named_sources(paths, options)
    cores = _core.cores()
    limit = 2 * cores if max_in_flight is None else at_least(1, "max_in_flight", max_in_flight)
    if executor is not None:
        return _results(_with_limit(sources, limit), executor, apply, options)
    workers = min(cores, limit)
    if isinstance(paths, Sized) and not isinstance(paths, str):
        workers = min(workers, max(len(paths), 1))
    options.setdefault("threads", cores // workers)
    return _on_threads(sources, workers, limit, apply, options, may_exceed=max_in_flight is None)


def _named_sources(paths: Iterable[Source] | Path, options: ReadOptions) -> _NamedSources:
    if not isinstance(paths, str | bytes | os.PathLike):
        return ((path, path) for path in paths)
    from .._sources.collection import is_collection, members
    from .._sources.tars import is_named_as_tar

    if not isinstance(paths, bytes):
        os.stat(paths)  # noqa: PTH116  (a path that is missing should say so)
        if is_collection(paths) or is_named_as_tar(os.fsdecode(paths)):
            at_least(0, "max_bytes", options.get("max_bytes", 0))
            return members(paths, **options)
        raise TypeError(
            f"{os.fsdecode(paths)!r} is no folder, zip or tar that can be opened; to read one problem, use read()"
        )
    raise TypeError("paths must be a list of sources, a folder, a zip or a tar; to read one, use read()")


def _read_one(
    path: Source, apply: Callable[[Problem], Any] | None, options: ReadOptions, _nonce: bytes
) -> tuple[Any, Exception | None]:
    # Returned rather than raised, since a cluster logs and may retry what is raised.
    try:
        problem = read(path, **options)
        value = problem if apply is None else apply(problem)
        return value, None
    except Exception as error:
        return None, error


def _with_limit(sources: _NamedSources, limit: int) -> _LimitedSources:
    return ((label, source, limit) for label, source in sources)


def _on_threads(
    sources: _NamedSources,
    workers: int,
    limit: int,
    apply: Callable[[Problem], Any] | None,
    options: ReadOptions,
    *,
    may_exceed: bool,
) -> Generator[ReadResult[Any], None, None]:
    from concurrent.futures import ThreadPoolExecutor

    from . import remote

    overlaps, sources = remote.should_overlap(sources)
    if not overlaps:
        with ThreadPoolExecutor(workers) as executor:
            yield from _results(_with_limit(sources, limit), executor, apply, options)
        return
    failures: list[Exception] = []
    sources = _until_failure(sources, failures)
    in_turns = remote.InTurns((lambda problem: problem) if apply is None else apply, workers)
    # More threads for the reads, and for asking the sizes.
    with ThreadPoolExecutor(workers + 2 * remote.MOST_FILES) as executor, closing(in_turns):
        limited = remote.with_limits(sources, executor, limit) if may_exceed else _with_limit(sources, limit)
        yield from _results(limited, executor, in_turns, options)
    if failures:
        raise failures.pop()


def _until_failure(sources: _NamedSources, failures: list[Exception]) -> _NamedSources:
    """Sets an error of the caller's iterator aside, so that looking far ahead loses no results."""
    try:
        yield from sources
    except Exception as error:
        failures.append(error)


def _results(
    sources: _LimitedSources, executor: "Executor", apply: Callable[[Problem], Any] | None, options: ReadOptions
) -> Generator[ReadResult[Any], None, None]:
    waiting: deque[tuple[Source, Future[tuple[Any, Exception | None]]]] = deque()
    try:
        for label, source, limit in sources:
            waiting.append((label, _submit(executor, source, apply, options)))
            while len(waiting) >= limit:
                yield _result(*waiting.popleft())
        while waiting:
            yield _result(*waiting.popleft())
    finally:
        for _, future in waiting:
            future.cancel()


def _submit(
    executor: "Executor", path: Source, apply: Callable[[Problem], Any] | None, options: ReadOptions
) -> "Future[tuple[Any, Exception | None]]":
    from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor

    if is_zip_path(path) and not isinstance(executor, ThreadPoolExecutor):
        from .._sources.zips import picklable

        path = picklable(path)
    # Dask caches the result of calls with equal arguments, though the file may have changed. Random bytes stop that.
    arguments = (path, apply, options, os.urandom(16))
    try:
        if type(executor) is ThreadPoolExecutor:
            return on_any_thread(executor, partial(_read_one, *arguments))
        return executor.submit(_read_one, *arguments)
    except BrokenExecutor as error:
        failed: Future[tuple[Any, Exception | None]] = Future()
        failed.set_exception(error)
        return failed


def _result(path: Source, future: "Future[tuple[Any, Exception | None]]") -> ReadResult[Any]:
    try:
        value, error = future.result()
    except Exception as lost:  # The worker died, or its result could not travel.
        value, error = None, lost
    return ReadResult(path=path, value=value, error=error)
