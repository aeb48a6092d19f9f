"""The progress bar."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ._support.text import printable

ProgressCallback = Callable[[int, int], object]
Progress = ProgressCallback | bool | None


def in_place_of_line(text: str) -> str:
    """What replaces the terminal's current line by `text`."""
    if sys.platform == "win32":
        # Its classic console prints escape sequences as they are.
        return f"\r{' ' * _line_width()}\r{text}"
    return f"\r{text}\x1b[K"


def _line_width() -> int:
    import shutil  # It loads three compression libraries, which `import optread` need not wait for.

    return shutil.get_terminal_size().columns - 1


class ProgressBar:
    """Drawn on standard error once the work has taken long enough to need it."""

    DELAY = 0.3

    def __init__(self, label: str) -> None:
        self.label = printable(label)[-30:]
        self.start = time.monotonic()
        self.drawn = False

    def __call__(self, done: int, total: int) -> None:
        text = f"{done / 1e6:,.0f} MB"
        if total:
            text = f"[{'#' * (24 * done // total):<24}] {done / total:4.0%} of {total / 1e6:,.0f} MB"
        self.show(text)

    @staticmethod
    def visible() -> bool:
        return bool(sys.stderr and sys.stderr.isatty())

    def show(self, text: str) -> None:
        if time.monotonic() - self.start >= self.DELAY:
            self.draw(f"{self.label} {text}"[: _line_width()])
            self.drawn = True

    def clear(self) -> None:
        if self.drawn:
            self.draw("")

    def draw(self, line: str) -> None:
        print(in_place_of_line(line), end="", file=sys.stderr, flush=True)


@contextmanager
def progress_callback(progress: Progress, label: str) -> Iterator[ProgressCallback | None]:
    """The callback that `progress` stands for. A bar is cleared at the end."""
    if callable(progress):
        yield progress
    elif progress not in (None, False, True):
        raise TypeError(f"progress must be True or a callable, not {type(progress).__name__}")
    elif progress and ProgressBar.visible():
        bar = ProgressBar(label)
        try:
            yield bar
        finally:
            bar.clear()
    else:
        yield None
