"""Time optread beside the other open-source readers that are installed, and print Markdown tables.

Each run is a fresh process on a warm page cache, and the readers take turns. Medians are reported.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

HERE = Path(__file__).parent
GENERATED = [
    "scatter.mps",
    "energy.mps",
    "binary.mps",
    "quadratic.mps",
    "sdp.dat-s",
    "grid.lp",
    "cover.lp",
    "labelled.lp",
    "dense.lp",
    "sets.mps",
    "conic.cbf",
    "files of 10 kB",
    "files of 300 kB",
]
OWN = ["one thread", "scan", "bare pass"]
PEERS = ["cuOpt", "numnom", "HiGHS", "polars"]


class Figure(NamedTuple):
    seconds: float
    mib: float


Results = dict[Path, dict[str, Figure]]


def run_benchmark(**settings: str) -> None:
    command = ["cargo", "bench", "--quiet", "--bench", "throughput"]
    sys.stdout.flush()
    subprocess.run(command, env=os.environ | settings, cwd=HERE.parent, check=True)


def generate(scale: float) -> list[Path]:
    folder = HERE.parent.resolve() / "target" / f"instances-{scale:g}"
    paths = [folder / name for name in GENERATED]
    if not all(path.exists() for path in [*paths, folder / "complete"]):
        folder.mkdir(parents=True, exist_ok=True)
        run_benchmark(OPTREAD_INSTANCES=str(folder), OPTREAD_SCALE=str(scale))
        (folder / "complete").touch()
    return paths


def megabytes(path: Path) -> float:
    return sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path])) / 1e6


def peers(path: Path) -> list[str]:
    if ".dat-s" in path.suffixes:
        return ["polars"]
    if ".cbf" in path.suffixes:
        return []
    # numnom reads no LP format. It skips quadratic terms and sets, which are much of these two files.
    suits_numnom = ".lp" not in path.suffixes and path.name not in ("quadratic.mps", "sets.mps")
    return ["cuOpt", "HiGHS", *(["numnom"] if suits_numnom else [])]


def own_calls(path: Path) -> list[str]:
    return ["one thread"] if path.suffix in (".gz", ".bz2") else OWN


def race(path: Path, others: list[str], runs: int) -> dict[str, Figure]:
    samples: dict[str, list[Figure]] = {reader: [] for reader in ["optread", *others]}
    for _ in range(runs):
        for reader in list(samples):
            run = subprocess.run([sys.executable, HERE / "readers.py", reader, path], capture_output=True, text=True)
            if run.returncode == 0:
                samples[reader].append(Figure(*map(float, run.stdout.split()[-2:])))
            elif reader in PEERS:
                print(f"{path.name}: {reader} is not installed, or refuses the file", file=sys.stderr)
                del samples[reader]
            else:
                sys.exit(run.stderr)
    return {reader: Figure(*map(median, zip(*figures, strict=True))) for reader, figures in samples.items()}


def print_table(head: list[str], rows: list[list[str]]) -> None:
    for row in [head, ["---", *["--:"] * (len(head) - 1)], *rows]:
        print(f"| {' | '.join(row)} |")
    print()


def report(results: Results, own_results: Results) -> None:
    def ratios(found: dict[str, Figure], readers: list[str]) -> list[str]:
        return [f"{found[r].seconds / found['optread'].seconds:.2f}×" if r in found else "" for r in readers]

    times, own, memory = [], [], []
    for path, found in results.items():
        mb, seconds = megabytes(path), found["optread"].seconds
        times.append([path.name, f"{mb:.0f}", f"{seconds:.3g} s", f"{mb / seconds:.0f}", *ratios(found, PEERS)])
        if path in own_results:
            own.append([path.name, *ratios(own_results[path], OWN)])
        memory.append([path.name, *(f"{found[r].mib:.0f}" if r in found else "" for r in ["optread", *PEERS])])
    print("Time, as a multiple of optread's:\n")
    print_table(["file", "MB", "optread", "MB/s", *PEERS], times)
    if own:
        print_table(["file", *OWN], own)
    print("Peak memory in MiB:\n")
    print_table(["file", "optread", *PEERS], memory)


def chart(results: Results, target: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure as Canvas

    counts = [sum(reader in found for reader in ["optread", *PEERS]) for found in results.values()]
    canvas = Canvas(figsize=(7.5, 0.6 + 0.27 * (sum(counts) + len(counts))), layout="constrained")
    panels = canvas.subplots(len(results), sharex=True, squeeze=False, height_ratios=counts)[:, 0]
    for axes, (path, found) in zip(panels, results.items(), strict=True):
        mb = megabytes(path)
        speeds = sorted((mb / found[reader].seconds, reader) for reader in ["optread", *PEERS] if reader in found)
        colours = ["#1f6feb" if reader == "optread" else "#9aa4af" for _, reader in speeds]
        bars = axes.barh([reader for _, reader in speeds], [speed for speed, _ in speeds], color=colours)
        axes.bar_label(bars, fmt="%.0f", padding=3, fontsize=9)
        axes.set_ylabel(f"{path.name}\n{mb:.0f} MB", rotation=0, ha="right", va="center", weight="bold")
        axes.margins(x=0.08)
        axes.tick_params(length=0, labelbottom=False)
        axes.spines[["top", "right", "bottom"]].set_visible(False)
    canvas.align_ylabels()
    canvas.suptitle(f"Megabytes read per second on {os.cpu_count()} cores")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "optread"}):
        canvas.savefig(target, metadata={"Date": None} if target.suffix == ".svg" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="plain, .gz, .bz2 or folders; default: generated ones")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1.0, help="of the generated files; 1 is 2.5 GB in all")
    parser.add_argument("--chart", type=Path, help="where to save a chart")
    arguments = parser.parse_args()
    results = {path: race(path, peers(path), arguments.runs) for path in arguments.files or generate(arguments.scale)}
    # A race of their own, since fresh memory comes slower to whoever follows a slow peer.
    # These calls are so short that one stall sways a few runs, so they get more.
    files = [path for path in results if not path.is_dir()]
    report(results, {path: race(path, own_calls(path), 3 * arguments.runs) for path in files})
    if os.name == "posix" and files:
        run_benchmark(OPTREAD_SERIAL=os.pathsep.join(str(path.resolve()) for path in files))
    if arguments.chart:
        chart(results, arguments.chart)


if __name__ == "__main__":
    main()
