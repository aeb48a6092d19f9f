"""The files of a tar. A compressed one can only be read in order, so each file is set aside until its turn."""

import io
import tarfile
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any, Self

from .. import _core
from .member import ArchiveMember, ByteReader, reporting_corruption
from .options import ReadOptions, to_core_options

_MAX_IN_MEMORY = 16 << 20
"""A larger member waits in a temporary file that has no name."""
_PROBE_BYTES = 4 << 20
"""If this much of a member already shows that it cannot be read as a problem, the rest is not copied."""
_CHUNK_BYTES = 1 << 20
_ZEROS = bytes(_CHUNK_BYTES)
_LONGEST_HEADER = 64 << 20
"""tarfile reads a long name or an extended header whole, at whatever size it claims."""
_EXTENDED_HEADERS = (b"x", b"X", b"g", tarfile.GNUTYPE_LONGNAME, tarfile.GNUTYPE_LONGLINK)
COMPRESSION_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zstd", ".lz4")
_SUFFIXES = (
    *(f".tar{packed}" for packed in ("", *COMPRESSION_SUFFIXES)),
    *(".tgz", ".tbz", ".tbz2", ".txz", ".tzst"),
)


def is_named_as_tar(path: str) -> bool:
    """Only its name gives away a tar that is damaged at its start."""
    return path.lower().endswith(_SUFFIXES)


def is_tar(path: str) -> bool:
    with suppress(ValueError), reporting_corruption(path, "tar"), _opened(path) as tar:
        # Any file that starts with zeros passes for an empty tar.
        return tar.next() is not None
    return False


def members(path: str, is_wanted: Callable[[str], bool], options: ReadOptions) -> Iterator[ArchiveMember]:
    with reporting_corruption(path, "tar"), _opened(path) as tar:
        while (info := tar.next()) is not None:
            if info.isfile() and is_wanted(info.name) and (content := tar.extractfile(info)):
                yield _SpooledMember(f"{path}/{info.name.removeprefix('./')}", _pieces(content, options))
            # tarfile would keep every header.
            tar.members.clear()  # type: ignore[attr-defined]
        # The checksum of a compressed tar comes last.
        while rest := tar.fileobj.read(_CHUNK_BYTES):
            # tarfile ends at the first block of zeros, also where a header was wiped or two tars were joined.
            if b"ustar" in rest:
                raise tarfile.ReadError("there are more files after a block of zeros")


@contextmanager
def _opened(path: str) -> Iterator[tarfile.TarFile]:
    with Path(path).open("rb") as file:
        compression = _core.compression_of(path)
        # tarfile lacks the first two, and takes the padding after xz for damage.
        if compression in ("zstd", "lz4", "xz"):
            decoder: Any = _core.Decoder(compression, file.read)
            tar = tarfile.open(fileobj=decoder, mode="r|", bufsize=64 << 10, tarinfo=_StrictHeader)  # noqa: SIM115
        else:
            tar = tarfile.open(fileobj=file, tarinfo=_StrictHeader)  # noqa: SIM115
        with tar:
            yield tar


def _pieces(content: IO[bytes], options: ReadOptions) -> Iterator[bytes | int]:
    """The member's content, cut short once its read is sure to fail. A number stands for that many zero bytes."""
    # UTF-16 takes up to twice the bytes of its text. The read refuses what is past the limit.
    limit = 2 * options["max_bytes"] + _CHUNK_BYTES
    yield (piece := content.read(_PROBE_BYTES))
    if len(piece) == _PROBE_BYTES and _core.is_unreadable(piece, to_core_options(**options)):
        return
    while content.tell() < limit and (piece := content.read(_CHUNK_BYTES)):
        yield _CHUNK_BYTES if piece == _ZEROS else piece


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a cut or damaged header for the end of the archive."""

    @classmethod
    def frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str) -> Self:
        return super().frombuf(buf, encoding, errors)._checked(buf, encoding, errors)

    @classmethod
    def _frombuf(cls, buf: bytes | bytearray, encoding: str, errors: str, **options: bool) -> Self:
        """Newer patch releases of Python call this in place of `frombuf`."""
        header: Self = super()._frombuf(buf, encoding, errors, **options)  # type: ignore[misc]
        return header._checked(buf, encoding, errors)

    def _checked(self, buf: bytes | bytearray, encoding: str, errors: str) -> Self:
        if self.type in _EXTENDED_HEADERS and not 0 <= self.size <= _LONGEST_HEADER:
            raise tarfile.ReadError("a header claims an impossible size")
        # In an incremental tar, GNU has times where tarfile expects the start of the name.
        if buf[257:265] == tarfile.GNU_MAGIC and buf[345]:
            self.name = bytes(buf[:100]).partition(b"\0")[0].decode(encoding, errors)
        return self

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


class _SpooledMember(ArchiveMember):
    """A copy of a tar's member. Runs of zeros are not stored, since a sparse file may be larger than the disk."""

    def __init__(self, name: str, pieces: Iterable[bytes | int]) -> None:
        """A number among the `pieces` stands for so many zeros."""
        super().__init__(name, "tar")
        self._copy = tempfile.SpooledTemporaryFile(_MAX_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._copy.close)
        self._layout: list[tuple[int, bool]] = []
        """The length of each piece, and whether it is stored."""
        for piece in pieces:
            self._layout.append((piece, False) if isinstance(piece, int) else (self._copy.write(piece), True))

    def _pieces(self) -> Iterator[bytes | int]:
        self._copy.seek(0)
        return (self._copy.read(length) if is_stored else length for length, is_stored in self._layout)

    def _open(self, files: ExitStack) -> ByteReader:
        return _SpoolReader(self._pieces())

    def __reduce__(self) -> tuple[Any, ...]:
        return _SpooledMember, (self.name, list(self._pieces()))


class _SpoolReader:
    def __init__(self, pieces: Iterator[bytes | int]) -> None:
        self._pieces = pieces
        self._current = io.BytesIO()

    def read(self, size: int, /) -> bytes:
        if not (data := self._current.read(size)):
            self._current = io.BytesIO(bytes(next(self._pieces, b"")))
            data = self._current.read(size)
        return data
