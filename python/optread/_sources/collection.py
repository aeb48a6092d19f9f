"""The files of a folder, a zip or a tar. A member's name is only ever shown: nothing is unpacked under it."""

import os
import re
import stat
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Unpack

from .._support import files
from . import tars, zips
from .member import ArchiveMember
from .options import DEFAULTS, ReadOptions

_OTHER_SUFFIXES = {
    ".csv",
    ".html",
    ".json",
    ".log",
    ".md",
    ".mst",
    ".pdf",
    ".png",
    ".py",
    ".sh",
    ".sol",
    ".solu",
    ".test",
}
_DOCUMENT_STEMS = {"readme", "license", "licence", "copying", "changelog"}
_CACHE_ENTRY = re.compile(r"[0-9a-f]{32}\.safetensors")


def is_collection(path: files.Path) -> bool:
    """Whether `path` is a folder, a zip or a tar, by its content. A pipe is not touched."""
    name = os.fsdecode(path)
    try:
        return Path(name).is_dir() or (Path(name).is_file() and (_is_zip(name) or tars.is_tar(name)))
    except OSError:
        return False


def members(path: files.Path, **options: Unpack[ReadOptions]) -> Iterator[tuple[str, files.Source]]:
    """What to call each file of a collection, and a source for it that can be read repeatedly and pickled.

    `options` are those that the files will be read with. If listing the collection fails, nothing is raised here.
    Instead, a further source is yielded that raises the error when it is read.
    """
    name = os.fsdecode(path)
    try:
        if Path(name).is_dir():
            yield from _of_folder(name, options.get("cache"))
        elif _is_zip(name):
            yield from ((member.name, member) for member in zips.members(name, _may_be_problem))
        else:
            yield from ((member.name, member) for member in tars.members(name, _may_be_problem, DEFAULTS | options))
    except (OSError, ValueError) as error:
        yield name, _UnreadableMember(name, error)


def _is_zip(path: str) -> bool:
    """The last file of a tar may be a zip."""
    return zips.starts_as_zip(path) or (zips.ends_as_zip(path) and not tars.is_tar(path))


def _is_hidden(part: str) -> bool:
    return (part.startswith(".") and part != "..") or part == "__MACOSX"


def _may_be_problem(name: str) -> bool:
    """A problem may have any suffix or none, so this only rules out files known to be something else."""
    if any(map(_is_hidden, PurePosixPath(name).parts)):
        return False
    path = PurePosixPath(name.lower())
    if path.suffix in tars.COMPRESSION_SUFFIXES:
        path = path.with_suffix("")
    is_note = path.stem in _DOCUMENT_STEMS and path.suffix in ("", ".txt", ".rst")
    return path.suffix not in _OTHER_SUFFIXES and not is_note


def _of_folder(folder: str, cache: files.Path | None) -> Iterator[tuple[str, files.Source]]:
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        yield folder, _UnreadableMember(folder, error)
        return
    if _is_same_folder(folder, cache):
        entries = [entry for entry in entries if not _CACHE_ENTRY.fullmatch(entry.name)]
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            if not _is_hidden(entry.name):
                yield from _of_folder(entry.path, cache)
        elif _may_be_problem(entry.name) and _is_file_or_broken(entry):
            yield entry.path, entry.path


def _is_same_folder(folder: str, cache: files.Path | None) -> bool:
    try:
        return cache is not None and Path(folder).samefile(os.fsdecode(cache))
    except (OSError, TypeError):  # Each read will say what is wrong with the option.
        return False


def _is_file_or_broken(entry: os.DirEntry[str]) -> bool:
    """A broken link is kept, so that reading it reports an error. A pipe is skipped, since it may never end."""
    try:
        # The listing most often tells, which spares a request to the storage.
        return entry.is_file() or stat.S_ISREG(entry.stat().st_mode)
    except OSError:
        return True


class _UnreadableMember(ArchiveMember):
    """Stands for the files of a collection that could not be listed. Reading it raises that error."""

    def __init__(self, name: str, error: Exception) -> None:
        super().__init__(name, "")
        self._error = error

    def read(self, size: int, /) -> bytes:
        raise self._error
