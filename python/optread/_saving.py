"""Saves a plot or a solution with the care that a problem gets."""

from . import _core


def save(path: str, content: bytes) -> None:
    """A file is replaced whole or not at all. A descriptor, a pipe or a device is written to."""
    _core.save(path, content)
