"""Windows shells leave `*` and `?` to the program. No name of a file has them there."""

import glob
import os
import sys
from argparse import ArgumentTypeError

_VERBATIM_PREFIX = "\\\\?\\"


def is_pattern(name: str) -> bool:
    return sys.platform == "win32" and any(mark in name.removeprefix(_VERBATIM_PREFIX) for mark in "*?")


def expanded(name: str) -> list[str]:
    """The paths that `name` stands for. A pattern that matches none stays as it is, and fails when it is read."""
    if not is_pattern(name):
        return [name]
    # `glob` gets only the rest, since it would take the prefix for a pattern too.
    folder = name
    while is_pattern(folder) and (parent := os.path.dirname(folder)) != folder:  # noqa: PTH120
        folder = parent
    # Brackets are no wildcards on Windows.
    pattern = name.removeprefix(folder).lstrip("\\/").replace("[", "[[]")
    found = glob.glob(pattern, root_dir=folder or None)  # noqa: PTH207
    return [os.path.join(folder, each) for each in sorted(found)] or [name]  # noqa: PTH118


def one_file(name: str) -> str:
    first, *others = expanded(name)
    if others:
        raise ArgumentTypeError(f"{name!r} matches {1 + len(others)} files, and one is wanted")
    return first
