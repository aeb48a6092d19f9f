"""Under Wine, makes Python's clocks tick 64 times a second as they do on Windows. Dask waits for such a tick."""

import time
from collections.abc import Callable
from functools import partial


def _last_tick(clock: Callable[[], float]) -> float:
    return int(clock() * 64) / 64


time.time, time.monotonic = partial(_last_tick, time.time), partial(_last_tick, time.monotonic)
