"""Time `write` beside the other open-source writers that are installed, and print a Markdown table.

Each run is a fresh process, which reads the file first. The writers take turns, and medians are reported.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from compare import generate, print_table

Write = Callable[[str], object]
SUFFIXES = [".mps", ".lp", ".mps.gz", ".mps.bz2", ".mps.xz", ".mps.zst", ".mps.lz4"]
GENERATED = ["binary.mps", "cover.lp"]


def optread(source: str, threads: int | None = None) -> Write:
    import optread

    problem = optread.read(source)
    return lambda target: problem.write(target, threads=threads)


def highs(source: str) -> Write:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    if solver.readModel(source) == highspy.HighsStatus.kError:
        sys.exit("HiGHS refuses the file")
    return lambda target: solver.writeModel(target)


def numnom(source: str) -> Write:
    import numnom

    model = numnom.parse_file(source)
    return lambda target: numnom.write_file(model, target)


WRITERS: dict[str, Callable[[str], Write]] = {
    "optread": optread,
    "one thread": lambda source: optread(source, 1),
    "numnom": numnom,
    "HiGHS": highs,
}
PEERS = {".mps": ["numnom", "HiGHS"], ".lp": ["HiGHS"]}


def write_once(writer: str, source: str, suffix: str) -> None:
    write = WRITERS[writer](source)
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, f"model{suffix}")
        start = time.perf_counter()
        write(str(target))
        print(f"\n{time.perf_counter() - start} {target.stat().st_size / 1e6}", flush=True)
    os._exit(0)


def race(source: Path, suffix: str, runs: int) -> list[str]:
    """The cells of the table's row, or none if optread cannot write the problem so."""
    samples: dict[str, list[float]] = {writer: [] for writer in ["optread", "one thread", *PEERS.get(suffix, [])]}
    megabytes = {}
    for _ in range(runs):
        for writer in list(samples):
            command = [sys.executable, __file__, "--one", writer, str(source), suffix]
            run = subprocess.run(command, capture_output=True, text=True)
            if run.returncode == 0:
                seconds, megabytes[writer] = map(float, run.stdout.split()[-2:])
                samples[writer].append(seconds)
            else:
                print(f"{source.name} as {suffix}: {writer} is not installed, or refuses it", file=sys.stderr)
                del samples[writer]
    if "optread" not in samples:
        return []
    own = median(samples.pop("optread"))
    ratios = [f"{median(samples[writer]) / own:.2f}×" if writer in samples else "" for writer in list(WRITERS)[1:]]
    return [source.name, suffix, f"{megabytes['optread']:.1f}", f"{own:.3g} s", *ratios]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="default: two generated ones")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--suffix", action="append", help="what to write; may be repeated")
    arguments = parser.parse_args()
    files = arguments.files or [path for path in generate(1) if path.name in GENERATED]
    rows = [race(path, suffix, arguments.runs) for suffix in arguments.suffix or SUFFIXES for path in files]
    print("Time to write, as a multiple of optread's:\n")
    print_table(["file", "as", "MB", *WRITERS], [row for row in rows if row])


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        write_once(*sys.argv[2:])
    main()
