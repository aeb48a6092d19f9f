"""One timed read in this process: `readers.py READER FILE` prints the seconds and the peak MiB.

A folder stands for all its files, read one after another.

Each function imports and sets up, which is not timed, and returns the call that is.
"""

import ctypes
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

Call = Callable[[], object]


def optread(path: str, threads: int | None = None) -> Call:
    import optread

    return lambda: optread.read(path, threads=threads)


def scan(path: str) -> Call:
    import optread

    return lambda: optread.scan(path)


def bare_pass(path: str) -> Call:
    """The floor: maps the file and touches every byte once, on all cores."""
    from concurrent.futures import ThreadPoolExecutor

    import numpy as np

    def touch() -> object:
        words = np.memmap(path, np.uint64, "r", shape=Path(path).stat().st_size // 8)
        with ThreadPoolExecutor() as pool:
            return list(pool.map(np.bitwise_xor.reduce, np.array_split(words, os.cpu_count() or 1)))

    return touch


def highs(path: str) -> Call:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    return lambda: solver.readModel(path) != highspy.HighsStatus.kError or sys.exit("HiGHS refuses the file")


def numnom(path: str) -> Call:
    import numnom
    import numpy  # noqa: F401  (it would be imported during the read)

    return lambda: numnom.parse_file(path)


def cuopt(path: str) -> Call:
    """The wheel has no Python entry to these readers, so this calls the C++ function by its symbol."""
    import libcuopt_client

    libcuopt_client.load_library()
    library = ctypes.CDLL(str(Path(libcuopt_client.__file__).parent / "lib64/libcuopt_client.so"))
    entry = "read_lp" if ".lp" in Path(path).suffixes else "read_mps_fast_experimental"
    function = library[
        f"_ZN5cuopt25mathematical_optimization2io{len(entry)}{entry}IidEENS1_16mps_data_model_t"
        "IT_T0_EERKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE"
    ]

    class StdString(ctypes.Structure):
        _fields_ = (("text", ctypes.c_char_p), ("size", ctypes.c_size_t), ("spare", ctypes.c_size_t * 2))

    name, model = StdString(os.fsencode(path), len(os.fsencode(path))), ctypes.create_string_buffer(8192)
    return lambda: function(model, ctypes.byref(name))


def polars(path: str) -> Call:
    """No SDPA reader: it takes the entry lines as a table, with no checks and no grouping."""
    import polars as pl

    schema = dict.fromkeys("mbij", pl.Int32) | {"value": pl.Float64}
    return lambda: pl.read_csv(path, separator=" ", skip_lines=4, has_header=False, quote_char=None, schema=schema)


READERS: dict[str, Callable[[str], Call]] = {
    "optread": optread,
    "one thread": lambda path: optread(path, 1),
    "scan": scan,
    "bare pass": bare_pass,
    "cuOpt": cuopt,
    "numnom": numnom,
    "HiGHS": highs,
    "polars": polars,
}


def peak_mib() -> float:
    """Mapped pages included. Only Linux tells."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM")), float("nan"))


if __name__ == "__main__":
    source = Path(sys.argv[2])
    calls = [READERS[sys.argv[1]](str(path)) for path in (sorted(source.iterdir()) if source.is_dir() else [source])]
    start = time.perf_counter()
    for call in calls:
        kept = call()
    print(f"\n{time.perf_counter() - start} {peak_mib()}", flush=True)
    # Freeing is not part of reading.
    os._exit(0)
