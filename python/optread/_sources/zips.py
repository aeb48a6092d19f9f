"""The files of a zip. Its list of files is parsed once, and each is then read from its own place."""

import copy
import stat
import struct
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from .. import _core
from .member import ArchiveMember, ByteReader, reporting_corruption

_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08", b"PK00")
"""What a zip can start with: a file's header, the end record if it is empty, or one of two markers for splitting."""
_LOCAL_HEADER = struct.Struct("<4s2xH18xHH")
"""Its signature, its flags, and the lengths of the name and the extra field that follow it."""
_UTF_8 = 0x800
_CORE_METHODS = {9: "deflate64", 12: "bzip2", 14: "lzma", 93: "zstd", 95: "xz"}
"""zipfile lacks these, or unpacks them with no bound on memory."""


def starts_as_zip(path: str) -> bool:
    with Path(path).open("rb") as file:
        return file.read(4) in _SIGNATURES


def ends_as_zip(path: str) -> bool:
    """A self-extracting zip starts with a program."""
    with suppress(ValueError), reporting_corruption(path, "zip"), zipfile.ZipFile(path) as archive:
        return bool(archive.infolist())
    return False


def members(path: str, is_wanted: Callable[[str], bool]) -> Iterator[ArchiveMember]:
    with reporting_corruption(path, "zip"):
        with zipfile.ZipFile(path) as archive:
            listed = archive.infolist()
        if any(info.volume for info in listed) or Path(path).with_suffix(".z01").exists():
            raise RuntimeError("it is split; join its parts with `zip -s 0 FILE --out WHOLE.zip`")
    whole_path = str(Path(path).absolute())
    for info in listed:
        # Some Windows tools separate folders with a backslash.
        name = info.filename.replace("\\", "/")
        if not name.endswith("/") and not stat.S_ISLNK(info.external_attr >> 16) and is_wanted(name):
            yield _ZipMember(f"{path}/{info.filename}", whole_path, info)
        with reporting_corruption(path, "zip"):
            # With a wrong length, a comment swallows the entries after it, and zipfile does not count them.
            if info.comment.startswith(b"PK\x01\x02"):
                raise zipfile.BadZipFile("its list of files is broken")


class _ZipMember(ArchiveMember):
    def __init__(self, name: str, path: str, info: zipfile.ZipInfo) -> None:
        super().__init__(name, "zip")
        self._path = path
        self._info = info

    def _open(self, files: ExitStack) -> ByteReader:
        if self._info.flag_bits & 1:
            raise RuntimeError("it needs a password")
        file = files.enter_context(Path(self._path).open("rb"))  # noqa: SIM115
        file.seek(self._info.header_offset)
        signature, flags, name_length, extra_length = _LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))
        name = file.read(name_length).decode("utf-8" if flags & _UTF_8 else "cp437", "replace")
        if (signature, name) != (_SIGNATURES[0], self._info.orig_filename):
            raise zipfile.BadZipFile("the file's header does not agree with the list of files")
        file.seek(extra_length, 1)
        return _unpacked(self._info, lambda info: zipfile.ZipExtFile(file, "r", info))

    def __reduce__(self) -> tuple[Any, ...]:
        return _ZipMember, (self.name, self._path, self._info)


def picklable(path: zipfile.Path) -> zipfile.Path | ArchiveMember:
    """The same member as a source that can be pickled, if its zip is a file."""
    archive = path.root
    with suppress(KeyError):
        if archive.filename and archive.pwd is None and archive.mode == "r" and not path.is_dir():
            return _ZipMember(str(path), str(Path(archive.filename).absolute()), archive.getinfo(path.at))
    return path


class ZipPathMember(ArchiveMember):
    """A `zipfile.Path`, whose archive is the caller's."""

    def __init__(self, path: zipfile.Path) -> None:
        super().__init__(str(path) if path.root.filename else path.at, "zip")
        self._path = path
        if path.root.fp is None:
            raise ValueError(f"the ZipFile of {self.name!r} has been closed")

    def _open(self, files: ExitStack) -> ByteReader:
        if self._path.is_dir():
            raise IsADirectoryError(21, "Is a directory", self.name)
        if not self._path.exists():
            raise FileNotFoundError(2, "No such file or directory", self.name)
        archive = self._path.root
        return _unpacked(archive.getinfo(self._path.at), lambda info: files.enter_context(archive.open(info)))


def _unpacked(info: zipfile.ZipInfo, open_data: Callable[[zipfile.ZipInfo], ByteReader]) -> ByteReader:
    """The content of a member. zipfile checks its size and its checksum, whoever unpacks it."""
    if info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return open_data(info)
    if info.compress_type not in _CORE_METHODS:
        method = zipfile.compressor_names.get(info.compress_type, info.compress_type)  # type: ignore[attr-defined]
        raise RuntimeError(f"its method of compression ({method}) is not supported")
    packed = _as_stored(info, info.compress_size)
    del packed.CRC
    decoder: Any = _core.Decoder(_CORE_METHODS[info.compress_type], open_data(packed).read)
    return zipfile.ZipExtFile(decoder, "r", _as_stored(info, info.file_size))


def _as_stored(info: zipfile.ZipInfo, size: int) -> zipfile.ZipInfo:
    stored = copy.copy(info)
    stored.compress_type, stored.compress_size, stored.file_size = zipfile.ZIP_STORED, size, size
    return stored
