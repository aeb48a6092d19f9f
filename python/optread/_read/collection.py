"""The files of a folder, a zip or a tar. A member's name is only ever shown: nothing is unpacked under it."""

import io
import os
import stat
import tarfile
import tempfile
import weakref
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO, Any, Self

from .._support import files
from .member import Member, damage_reported

_IN_MEMORY = 16 << 20
"""A larger member of a tar waits in a temporary file that has no name."""
_STEP = 1 << 20
_COMPRESSED = {".gz", ".bz2", ".xz", ".zst", ".zstd", ".lz4"}
_BESIDE = {".csv", ".html", ".json", ".log", ".md", ".mst", ".pdf", ".png", ".py", ".sh", ".sol", ".solu", ".test"}
_NOTES = {"readme", "license", "licence", "copying", "changelog"}


def is_collection(path: files.Path) -> bool:
    """Whether `path` is a folder, a zip or a tar, by its content. A pipe is not touched."""
    file = Path(os.fsdecode(path))
    try:
        return file.is_dir() or (file.is_file() and (_is_zip(file) or _is_tar(file)))
    except OSError:
        return False


def is_named_as_tar(path: files.Path) -> bool:
    """Only its name gives away a tar that is damaged at its start."""
    return os.fsdecode(path).lower().endswith((".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz"))


def members(path: files.Path, max_bytes: int = 2**40) -> Iterator[tuple[str, files.Source]]:
    """What to call each file of a collection, and a source for it that can be read repeatedly and pickled.

    It raises nothing: where the collection cannot be read on, the source raises that error when it is read.
    """
    name = os.fsdecode(path)
    try:
        if Path(name).is_dir():
            yield from _of_folder(name)
        elif _is_zip(Path(name)):
            yield from _of_zip(name)
        else:
            yield from _of_tar(name, max_bytes)
    except (OSError, ValueError) as error:
        yield name, _Failed(name, error)


def _is_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")


def _is_tar(path: Path) -> bool:
    with suppress(ValueError), damage_reported(str(path), "tar"), tarfile.open(path) as tar:
        # Any file that starts with zeros passes for an empty tar.
        return tar.next() is not None
    return False


def _is_hidden(part: str) -> bool:
    return (part.startswith(".") and part != "..") or part == "__MACOSX"


def _may_be_problem(name: str) -> bool:
    """Problems go by many suffixes, or none. So only what is known to lie beside them is left out."""
    if any(map(_is_hidden, PurePosixPath(name).parts)):
        return False
    path = PurePosixPath(name.lower())
    if path.suffix in _COMPRESSED:
        path = path.with_suffix("")
    is_note = path.stem in _NOTES and path.suffix in ("", ".txt", ".rst")
    return path.suffix not in _BESIDE and not is_note


def _of_folder(folder: str) -> Iterator[tuple[str, files.Source]]:
    try:
        with os.scandir(folder) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
    except OSError as error:
        yield folder, _Failed(folder, error)
        return
    for entry in entries:
        if entry.is_dir(follow_symlinks=False):
            if not _is_hidden(entry.name):
                yield from _of_folder(entry.path)
        elif _may_be_problem(entry.name) and _is_file_or_broken(entry.path):
            yield entry.path, entry.path


def _is_file_or_broken(path: str) -> bool:
    """A broken link is worth an error, while a pipe would never end."""
    try:
        return stat.S_ISREG(Path(path).stat().st_mode)
    except OSError:
        return True


def _of_zip(path: str) -> Iterator[tuple[str, files.Source]]:
    # It closes with its last member, which may be read after this loop has ended.
    with damage_reported(path, "zip"):
        archive = zipfile.ZipFile(path)
    for info in archive.infolist():
        is_link = stat.S_ISLNK(info.external_attr >> 16)
        if not info.filename.endswith("/") and not is_link and _may_be_problem(info.filename):
            name = f"{path}/{info.filename}"
            yield name, _Zipped(name, str(Path(path).absolute()), info, archive)
        with damage_reported(path, "zip"):
            # With a wrong length, a comment swallows the entries after it, and zipfile does not count them.
            if info.comment.startswith(b"PK\x01\x02"):
                raise zipfile.BadZipFile("its list of files is broken")


def _of_tar(path: str, max_bytes: int) -> Iterator[tuple[str, files.Source]]:
    with damage_reported(path, "tar"), tarfile.open(path, tarinfo=_StrictHeader) as tar:
        for info in tar:
            if info.isfile() and _may_be_problem(info.name) and (content := tar.extractfile(info)):
                name = f"{path}/{info.name.removeprefix('./')}"
                # UTF-16 takes up to twice the bytes of its text. The read refuses what is past the limit.
                yield name, _Copied(name, content, 2 * max_bytes + _STEP)
        # The checksum of a compressed tar comes last.
        while rest := tar.fileobj.read(_STEP):
            # tarfile ends at the first block of zeros, also where a header was wiped or two tars were joined.
            if b"ustar" in rest:
                raise tarfile.ReadError("there are more files after a block of zeros")


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a cut or damaged header for the end of the archive."""

    @classmethod
    def fromtarfile(cls, tar: tarfile.TarFile) -> Self:
        try:
            header = super().fromtarfile(tar)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(str(error)) from None
        # Older versions of tarfile would go back, and read the same header for ever.
        if header.size < 0 or tar.offset <= header.offset:
            raise tarfile.ReadError("a file has a negative size")
        return header


class _Zipped(Member):
    """Another process opens the zip for itself."""

    def __init__(self, name: str, path: str, info: zipfile.ZipInfo, opened: zipfile.ZipFile | None = None) -> None:
        super().__init__(name, "zip")
        self._path = path
        self._info = info
        self._opened = opened

    def _open(self) -> IO[bytes]:
        if self._info.flag_bits & 1:
            raise RuntimeError("it needs a password")
        return (self._opened or zipfile.ZipFile(self._path)).open(self._info)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Zipped, (self.name, self._path, self._info)


class _Copied(Member):
    """A compressed tar can only be read in order, so each member is set aside until its turn."""

    def __init__(self, name: str, content: IO[bytes], limit: int) -> None:
        super().__init__(name, "tar")
        self._copy = tempfile.SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._copy.close)
        while self._copy.tell() < limit and (piece := content.read(_STEP)):
            self._copy.write(piece)

    def _open(self) -> IO[bytes]:
        self._copy.seek(0)
        return self._copy

    def close(self) -> None:
        self._file = None

    def __reduce__(self) -> tuple[Any, ...]:
        content = self._open().read()
        return _Copied, (self.name, io.BytesIO(content), len(content))


class _Failed(Member):
    """Stands for the rest of a collection that cannot be read on."""

    def __init__(self, name: str, error: Exception) -> None:
        super().__init__(name, "")
        self._error = error

    def read(self, size: int, /) -> bytes:
        raise self._error
