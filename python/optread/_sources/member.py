"""A file inside a zip or a tar, as a source."""

import errno
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Protocol, TypeGuard

from .._support.text import printable

if TYPE_CHECKING:
    import zipfile


class ByteReader(Protocol):
    def read(self, size: int, /) -> bytes: ...


class ArchiveMember:
    """A source that is opened only when it is read. As a file object, it reports damage as a `ParseError`."""

    def __init__(self, name: str, archive: str) -> None:
        self.name = name
        self.archive = archive
        self._content: ByteReader | None = None
        self._files = ExitStack()

    def _open(self, files: ExitStack) -> ByteReader:
        """`files` closes what it is given when the member is closed."""
        raise NotImplementedError

    def read(self, size: int, /) -> bytes:
        with reporting_corruption(self.name, self.archive):
            if self._content is None:
                self._content = self._open(self._files)
            return self._content.read(size)

    def close(self) -> None:
        """The next read starts over."""
        self._content = None
        self._files.close()


def is_zip_path(source: object) -> "TypeGuard[zipfile.Path]":
    # Importing zipfile takes as long as many small reads. If it is not loaded, `source` cannot be one of its paths.
    return "zipfile" in sys.modules and isinstance(source, sys.modules["zipfile"].Path)


@contextmanager
def reporting_corruption(name: str, archive: str) -> Iterator[None]:
    """Turns the errors of zipfile, tarfile and their decoders into a `ParseError`. System errors pass through."""
    from .._diagnostics import ParseError

    try:
        yield
    except (MemoryError, ParseError):
        raise
    except Exception as error:
        # A damaged offset makes zipfile seek before the start of the file, which is EINVAL.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise _corruption_error(name, archive, error) from None


def _corruption_error(name: str, archive: str, error: Exception) -> Exception:
    from .._diagnostics import parse_error
    from .._kinds import ErrorKind

    cause = printable(str(error)) or "it ends early"
    # A RuntimeError means that a password is needed, or that the method of compression is not supported.
    state = "cannot be unpacked" if isinstance(error, RuntimeError) else "is damaged or cut short"
    details = {"compression": archive, "cause": cause}
    return parse_error(ErrorKind.CORRUPT_ARCHIVE, f"the {archive} archive {state}: {cause}", name, details=details)
