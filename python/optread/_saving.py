"""Replaces a small file whole or not at all, as the Rust writer does for problems."""

import os
import stat
from pathlib import Path


def save(path: str, content: bytes) -> None:
    """A link is followed and kept, and permissions stay. A device or a pipe is written to directly."""
    try:
        # Opening, which truncates nothing, also shows whether we may write.
        with os.fdopen(os.open(path, os.O_WRONLY | getattr(os, "O_BINARY", 0)), "wb") as old:
            mode = os.fstat(old.fileno()).st_mode
            if not stat.S_ISREG(mode):
                old.write(content)
                return
    except FileNotFoundError:
        mode = None
    try:
        _replace(Path(path).resolve(), content, mode)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def _replace(path: Path, content: bytes, mode: int | None) -> None:
    temporary = path.with_name(f".optread-{os.urandom(8).hex()}")
    try:
        with temporary.open("xb") as file:
            if mode is not None:
                temporary.chmod(stat.S_IMODE(mode))
            file.write(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
