"""The numbered lines of a solution file, from any source, and errors that point into them."""

import codecs
import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from .._errors import Diagnostic, ParseError
from .._kinds import ErrorKind
from .._read.member import as_member
from .._support.files import Source, open_source
from .._support.text import printable

_LONGEST_LINE = 1 << 20
"""In bytes. An archive could otherwise fill the memory with one line."""
_SHOWN = 60
"""How many characters a message shows of a word, and on either side of a fault."""
_MODULES = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\0": "lzma"} | {b"BZh%d1AY&SY" % level: "bz2" for level in range(1, 10)}
_UNREAD = {b"\x28\xb5\x2f\xfd": "zstd", b"\x04\x22\x4d\x18": "lz4", b"PK\x03\x04": "zip"}
_LONGEST_MAGIC = max(map(len, _MODULES))
_WINDOWS_1252 = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)}
"""Python's own codec refuses the five bytes that have no character."""


class Lines:
    """Gives each line that is not blank, stripped, and remembers the last for errors."""

    def __init__(self, file: io.BufferedIOBase, path: str | None) -> None:
        self._file = file
        self._path = path
        self._number = 0
        self._line = b""

    def __iter__(self) -> "Lines":
        return self

    def __next__(self) -> bytes:
        while line := self._file.readline(_LONGEST_LINE):
            self._number += 1
            self._line = line.removeprefix(codecs.BOM_UTF8) if self._number == 1 else line
            if len(line) == _LONGEST_LINE:
                raise self.error(ErrorKind.LIMIT_EXCEEDED, "the line has 1 MiB or more")
            if stripped := self._line.strip():
                return stripped
        raise StopIteration

    def error(self, kind: ErrorKind, message: str, word: bytes = b"", help: str | None = None) -> ParseError:
        """A fault in the last line. `word` is marked there, and takes the place of `{}` in the message."""
        line, name = decode(self._line.rstrip()).replace("\t", " "), decode(word)
        # A value may also occur within the name before it.
        start = line.find(f" {name}") + 1 if word and not line.startswith(f"{name} ") else 0
        before = printable(line[max(start - _SHOWN, 0) : start])
        marked = printable(name[:_SHOWN])
        found = Diagnostic(
            kind=kind,
            severity="error",
            message=message.replace("{}", f"'{marked}'"),
            path=self._path,
            line=max(self._number, 1),
            column=start + 1,
            source_line=before + printable(line[start : start + _SHOWN]) if line else None,
            caret=" " * len(before) + "^" * max(len(marked), 1) if line else None,
            help=help,
            names=(name,) if word else (),
            details={},
            omitted=0,
        )
        return ParseError(found)


def decode(word: bytes) -> str:
    """As names in a problem are decoded."""
    try:
        return word.decode()
    except UnicodeDecodeError:
        return word.decode("latin-1").translate(_WINDOWS_1252)


@contextmanager
def open_lines(source: Source) -> Iterator[Lines]:
    with ExitStack() as stack:
        member = as_member(source)
        opened, path = open_source(source if member is None else stack.enter_context(member))
        if isinstance(opened, str):
            stream = _Stream(stack.enter_context(Path(opened).open("rb")).read)
        else:
            stream = _Stream(io.BytesIO(opened).read if isinstance(opened, bytes) else opened)
        head = stream.peek(_LONGEST_MAGIC)
        for magic, name in _UNREAD.items():
            if head.startswith(magic):
                message = f"this is a {name} file, and a solution can only be plain, gzip, bzip2 or xz"
                raise Lines(io.BytesIO(), path).error(ErrorKind.UNKNOWN_FORMAT, message, help="unpack it first")
        file = io.BufferedReader(stream)
        module = next((module for magic, module in _MODULES.items() if head.startswith(magic)), None)
        if module is None:
            yield Lines(file, path)
        else:
            with _unpacked(file, module, path) as lines:
                yield lines


@contextmanager
def _unpacked(file: io.BufferedIOBase, module: str, path: str | None) -> Iterator[Lines]:
    codec = import_module(module)
    with codec.open(file) as unpacked:
        lines = Lines(unpacked, path)
        try:
            yield lines
            # The checksum comes last.
            while unpacked.read(_LONGEST_LINE):
                pass
        except (EOFError, OSError, zlib.error, getattr(codec, "LZMAError", EOFError)) as error:
            if getattr(error, "errno", None):  # The system failed, not the data.
                raise
            message = f"the compressed data is damaged or cut short: {printable(str(error))}"
            raise lines.error(ErrorKind.CORRUPT_ARCHIVE, message) from None


class _Stream(io.RawIOBase):
    """A reading function as a file. It can look ahead without seeking, which a pipe cannot do."""

    def __init__(self, read: Callable[[int], bytes]) -> None:
        self._read = read
        self._ahead = b""

    def peek(self, size: int) -> bytes:
        while len(self._ahead) < size and (more := self._read(size)):
            self._ahead += more
        return self._ahead

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any, /) -> int:
        data = self._ahead or self._read(len(buffer))
        size = min(len(data), len(buffer))
        buffer[:size] = data[:size]
        self._ahead = data[size:]
        return size
