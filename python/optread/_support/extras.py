"""Optional dependencies."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def optional_import(purpose: str) -> Iterator[None]:
    """Turns a failed import into a message that says what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or "").partition(".")[0]
        message = f"{purpose} needs {package}; install it with `pip install {package}`"
        raise ModuleNotFoundError(message, name=package) from error
