"""Time reads from cold storage and from streams, and print a Markdown table. It needs Linux.

The files may lie on any storage, such as a network file system. Each run is a fresh process, and medians are reported.
"""

import argparse
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

import optread
from compare import print_table

BLOCK = 1 << 20
DOWNLOAD_SLOWER_BY = 4


class Download:
    """Gives a file's bytes at an even rate, over so many `seconds`."""

    def __init__(self, path: Path, seconds: float) -> None:
        self.file, self.seconds_a_byte = path.open("rb"), seconds / path.stat().st_size
        self.start = self.last_byte = time.perf_counter()

    def read(self, size: int) -> bytes:
        if data := self.file.read(size):
            time.sleep(max(0, self.start + self.file.tell() * self.seconds_a_byte - time.perf_counter()))
            self.last_byte = time.perf_counter()
        return data


def fetch(path: Path) -> None:
    """Only gets the bytes, with 32 requests in flight."""
    with path.open("rb") as file, ThreadPoolExecutor(32) as pool:
        sum(pool.map(lambda at: len(os.pread(file.fileno(), BLOCK, at)), range(0, path.stat().st_size, BLOCK)))


def evict(path: Path) -> None:
    with path.open("rb") as file:
        os.fsync(file)
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def through_a_pipe(path: Path) -> object:
    with subprocess.Popen(["cat", path], stdout=subprocess.PIPE) as cat:
        assert cat.stdout
        return optread.read(cat.stdout)


def timed(prepare: Callable[[Path], object], call: Callable[[Path], object], path: Path) -> float:
    prepare(path)
    start = time.perf_counter()
    kept = call(path)  # noqa: F841  (freeing is not part of reading)
    return time.perf_counter() - start


def after_the_last_byte(path: Path) -> float:
    download = Download(path, DOWNLOAD_SLOWER_BY * timed(fetch, optread.read, path))
    kept = optread.read(download)  # noqa: F841
    return time.perf_counter() - download.last_byte


WAYS: dict[str, Callable[[Path], float]] = {
    "warm": lambda path: timed(fetch, optread.read, path),
    "cold": lambda path: timed(evict, optread.read, path),
    "fetch": lambda path: timed(evict, fetch, path),
    "open file": lambda path: timed(fetch, lambda path: optread.read(path.open("rb")), path),
    "pipe": lambda path: timed(fetch, through_a_pipe, path),
    "after a download": after_the_last_byte,
}


def measure(path: Path, runs: int) -> list[str]:
    samples: dict[str, list[float]] = {way: [] for way in WAYS}
    for way in [*WAYS] * runs:
        samples[way].append(float(subprocess.check_output([sys.executable, __file__, "--one", way, path])))
    return [path.name, f"{path.stat().st_size / 1e6:.0f}", *(f"{1e3 * median(each):.0f}" for each in samples.values())]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    print("Milliseconds:\n")
    print_table(["file", "MB", *WAYS], [measure(path, arguments.runs) for path in arguments.files])


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        warnings.simplefilter("ignore")
        print(WAYS[sys.argv[2]](Path(sys.argv[3])))
    else:
        main()
