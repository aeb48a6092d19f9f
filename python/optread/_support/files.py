"""Sources and targets, in the forms that the Rust side takes."""

import codecs
import io
import operator
import os
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, Protocol, SupportsIndex, TypeGuard


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


class ZipPathLike(Protocol):
    """Matches `zipfile.Path` without importing that module, which is slow."""

    at: str

    def read_bytes(self) -> bytes: ...


class Writable(Protocol):
    def write(self, data: Any, /) -> object: ...


class OpenFileInfo(NamedTuple):
    """What is known of the file behind a file object."""

    name: str | None
    paths: list[str]
    """Paths that lead to it."""
    is_terminal: bool
    is_direct: bool
    """Whether what is written reaches it as it is, and not through a compressor."""


Path = str | os.PathLike[str] | os.PathLike[bytes]
Source = Path | bytes | bytearray | memoryview | Readable | ZipPathLike
Target = Path | Writable
OpenedSource = str | bytes | int | Callable[[int], bytes]

_LARGE_FILE = 1 << 20
"""The core reads a file of this size where it is, without a copy."""
_MAX_WRITE_SIZE = 1 << 16
"""The most bytes to pass to one `write`. After a short write the rest is copied again, so this bounds that cost."""
_MAX_EMPTY_WRITES = 100
"""How many calls of `write` in a row may write nothing before that is an error."""


def open_source(source: Source) -> tuple[OpenedSource, str | None]:
    """The source as a path, bytes, a descriptor or a reading function, and what messages call it."""
    # The usual case comes first: on a small file the tests below would show in the time.
    if type(source) is str and "\n" not in source:
        return source, source
    if type(source) is io.BytesIO:
        # This shares the bytes that it holds.
        return source.read(), _display_path(source)
    if hasattr(source, "read") and not _is_mapping(source) and not is_path(source):
        descriptor = _descriptor(source)
        return _reader(source) if descriptor is None else descriptor, _display_path(source)
    if isinstance(source, str | os.PathLike):
        path = os.fsdecode(source)
        if "\n" in path and not os.path.lexists(path):
            raise ValueError("a str is taken as a path; to read text, pass text.encode() or io.StringIO(text)")
        return path, path
    if isinstance(source, bytes):
        return source, None
    try:
        # Any other buffer could change while it is read without the GIL, so it is copied.
        return memoryview(source).tobytes(), None  # type: ignore[arg-type]
    except TypeError:
        raise TypeError(f"source must be a path, bytes or an open file, not {type(source).__name__}") from None


def _is_mapping(source: object) -> bool:
    return "mmap" in sys.modules and isinstance(source, sys.modules["mmap"].mmap)


def open_target(target: Target) -> tuple[str | Callable[[bytes], None], str | None]:
    """The target as a path or a writing function, and what messages call it."""
    if hasattr(target, "write") and not is_path(target):
        writer = _text_writer(target) if is_text(target) else _writer(target)
        return writer, _display_path(target)
    if isinstance(target, str | os.PathLike):
        path = os.fsdecode(target)
        return path, path
    raise TypeError(f"target must be a path or an open file, not {type(target).__name__}")


def open_file_info(file: object) -> OpenFileInfo:
    # Wrappers are not asked for their descriptor, since a spooled file would then move to the disk.
    direct = _unwrapped(file, "file", "buffer", "raw")
    raw = _unwrapped(direct, "fileobj", "_fp", "raw")
    if not isinstance(raw, io.FileIO) or raw.closed:
        is_console = type(raw).__name__ == "_WindowsConsoleIO"
        return OpenFileInfo(_display_path(file), [], is_terminal=is_console, is_direct=False)
    name = None if isinstance(raw.name, int) else os.fsdecode(raw.name)
    paths = [_path_of(raw.fileno())]
    with suppress(OSError):
        if name is not None and os.path.samestat(os.stat(name), os.fstat(raw.fileno())):  # noqa: PTH116
            paths.append(name)
    # On Windows a console is never a `FileIO`, and NUL claims to be a terminal.
    return OpenFileInfo(name, paths, sys.platform != "win32" and raw.isatty(), is_direct=raw is direct)


def _path_of(descriptor: int) -> str:
    """It leads nowhere if the system cannot tell."""
    if sys.platform != "win32":
        return f"/dev/fd/{descriptor}"
    import ctypes
    import msvcrt

    path = ctypes.create_unicode_buffer(1 << 15)
    # Asking a pipe for its name can wait for ever.
    if stat.S_ISREG(os.fstat(descriptor).st_mode):
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor))
        ctypes.windll.kernel32.GetFinalPathNameByHandleW(handle, path, len(path), 0)
    return path.value


def _unwrapped(file: object, *attributes: str) -> object:
    for attribute in attributes:
        file = getattr(file, attribute, file)
    return file


def is_text(file: object) -> bool:
    return isinstance(file, io.TextIOBase | codecs.StreamWriter) or isinstance(getattr(file, "encoding", None), str)


def is_path(value: object) -> TypeGuard[Path]:
    """Some paths have `read` and `write`, as py.path's do, and some open files are path-like, as fsspec's are."""
    if not isinstance(value, str | os.PathLike):
        return False
    return hasattr(value, "read_bytes") or not (hasattr(value, "closed") or hasattr(value, "close"))


def _display_path(file: object) -> str | None:
    name = getattr(file, "name", None) or getattr(file, "path", None)
    return name if isinstance(name, str) else None


def _reader(file: Any) -> Callable[[int], bytes]:
    # Until the first data have come they may be text, of which a character takes up to four bytes.
    most_bytes_each = 4

    def read(size: int) -> bytes:
        nonlocal most_bytes_each
        data = file.read(max(size // most_bytes_each, 1))
        if data is None:
            raise BlockingIOError("the source is in non-blocking mode and has no data ready")
        if not data:
            _require_whole_response(file)
        if isinstance(data, str):
            return data.encode("utf-8", "surrogateescape")
        most_bytes_each = 1
        return bytes(data)

    return read


def _require_whole_response(file: object) -> None:
    """When it is read in pieces, a `urllib` response takes a lost connection for its end."""
    client = sys.modules.get("http.client")
    if client and isinstance(file, client.HTTPResponse) and file.length:
        raise client.IncompleteRead(b"", file.length)


def _descriptor(file: Any) -> int | None:
    """What the system calls `file`, if that is a large, plain binary file at its start."""
    # A subclass or a wrapper may change what is read.
    raw = file.raw if type(file) in (io.BufferedReader, io.BufferedRandom) else file
    if type(raw) is not io.FileIO or not raw.readable() or not raw.seekable() or file.tell() != 0:
        return None
    file.flush()
    found = os.fstat(raw.fileno())
    if not stat.S_ISREG(found.st_mode) or found.st_size < _LARGE_FILE:
        return None
    # The core reads at offsets of its own, and the file should be left at its end.
    file.seek(0, os.SEEK_END)
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.get_osfhandle(raw.fileno())
    return raw.fileno()


def _write_all(file: Any, data: bytes | str) -> None:
    done = empty_writes = 0
    while done < len(data):
        taken = _write_some(file, data[done : done + _MAX_WRITE_SIZE])
        done += taken
        empty_writes = 0 if taken else empty_writes + 1
        if empty_writes == _MAX_EMPTY_WRITES:
            raise OSError("the target takes no more data")


def _write_some(file: Any, piece: bytes | str) -> int:
    """How much of `piece` was written. If `write` returns no count, that is all of it, except for a raw stream."""
    count = file.write(piece)
    if count is None and isinstance(file, io.RawIOBase):
        raise BlockingIOError("the target is in non-blocking mode and takes no more data")
    if isinstance(count, bool) or not isinstance(count, SupportsIndex):
        return len(piece)
    if operator.index(count) < 0:
        raise OSError(f"the target's write() returned {count}")
    return min(operator.index(count), len(piece))


def _writer(file: Any) -> Callable[[bytes], None]:
    return lambda data: _write_all(file, data)


def _text_writer(file: Any) -> Callable[[bytes], None]:
    """The Rust side sends whole characters, in UTF-8."""
    return lambda data: _write_all(file, data.decode())
