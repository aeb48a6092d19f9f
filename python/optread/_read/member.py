"""A file inside a zip or a tar, as a source."""

import errno
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import IO, TYPE_CHECKING, Any

from .._errors import Diagnostic, ParseError
from .._kinds import ErrorKind
from .._support.text import printable

if TYPE_CHECKING:
    import zipfile


class Member:
    """A source that is opened only when it is read. As a file object, it reports damage as a `ParseError`."""

    def __init__(self, name: str, archive: str) -> None:
        self.name = name
        self.archive = archive
        self._file: IO[bytes] | None = None

    def _open(self) -> IO[bytes]:
        raise NotImplementedError

    def read(self, size: int, /) -> bytes:
        with damage_reported(self.name, self.archive):
            if self._file is None:
                self._file = self._open()
            return self._file.read(size)

    def close(self) -> None:
        """The next read starts over."""
        if self._file is not None:
            self._file.close()
            self._file = None


class _ZipPath(Member):
    def __init__(self, path: "zipfile.Path") -> None:
        super().__init__(str(path) if path.root.filename else path.at, "zip")
        self._path = path

    def _open(self) -> IO[bytes]:
        if self._path.is_dir():
            raise IsADirectoryError(21, "Is a directory", self.name)
        if not self._path.exists():
            raise FileNotFoundError(2, "No such file or directory", self.name)
        return self._path.open("rb")


def as_member(source: Any) -> AbstractContextManager[Member] | None:
    """`source` as a member to read once, if it is one."""
    if isinstance(source, Member):
        return closing(source)
    # Whoever has such a path has imported the module, which takes as long as many small reads.
    if "zipfile" in sys.modules and isinstance(source, sys.modules["zipfile"].Path):
        return closing(_ZipPath(source))
    return None


@contextmanager
def damage_reported(name: str, archive: str) -> Iterator[None]:
    """Turns the many errors of zipfile, tarfile and their decoders into one. Those of the system pass."""
    try:
        yield
    except (MemoryError, ParseError):
        raise
    except Exception as error:
        # A damaged offset makes zipfile seek before the start of the file, which is EINVAL.
        if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):
            raise
        raise ParseError(_damage(name, archive, error)) from None


def _damage(name: str, archive: str, error: Exception) -> Diagnostic:
    cause = printable(str(error)) or "it ends early"
    # zipfile says so of a password, and of a method of compression that it lacks.
    state = "cannot be unpacked" if isinstance(error, RuntimeError) else "is damaged or cut short"
    return Diagnostic(
        kind=ErrorKind.CORRUPT_ARCHIVE,
        severity="error",
        message=f"the {archive} archive {state}: {cause}",
        path=name,
        line=1,
        column=1,
        source_line=None,
        caret=None,
        help=None,
        names=(),
        details={"compression": archive, "cause": cause},
        omitted=0,
    )
