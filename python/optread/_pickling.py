"""The stored form of problems, their parts and diagnostics.

A pickle names `restore` in this module, a class, and the version of the class's state. All three
must stay readable for ever: to change a state, raise `VERSION` and convert older ones in `restore`.
A state holds numpy arrays, so protocol 5 can pass them out of band.
"""

from importlib import import_module
from typing import Any

VERSION = 1


def reduce(thing: Any) -> tuple[Any, ...]:
    return restore, (VERSION, type(thing).__name__, thing._state())


def restore(version: int, class_name: str, state: Any) -> Any:
    if version > VERSION:
        raise ValueError(f"this {class_name} was pickled in format {version}; upgrade optread, which knows {VERSION}")
    return getattr(import_module("optread"), class_name)._from_state(state)
