"""What a solve needs of memory, and what there is."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from .._facade import Problem

_CGROUPS = {
    "": ("sys/fs/cgroup", "memory.max", "anon"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"),
}
"""By controller (empty in cgroup v2): the mount point, the limit's file, and the statistic of unreclaimable memory."""


def require_memory(problem: Problem, solver: str) -> None:
    need, have = needed(problem, solver), available()
    if have is None or need <= have:
        return
    message = f"{solver} would need about {_size_text(need)} of memory, and {_size_text(have)} is available"
    if solver == "Clarabel" and 2 * _for_blocks(problem) > need:
        order = problem.blocks.sizes[~problem.blocks.diagonal].max()
        message += f"; its need grows with the fourth power of a block's order, here {order:,}"
        message += ", so use a solver made for large SDPs, such as CSDP or SDPA"
    raise MemoryError(message)


def needed(problem: Problem, solver: str) -> int:
    """In bytes, on the low side of measured peaks. The fill of a sparse factor and a search tree are unknown."""
    entries = problem.A.nnz + len(problem.blocks.data) + (problem.Q.tril.nnz if problem.Q else 0)
    common = 50 * entries + 100 * sum(problem.A.shape)
    return common + _for_blocks(problem) if solver == "Clarabel" else common


def _for_blocks(problem: Problem) -> int:
    """Clarabel has a row for each entry of a triangle, and several dense matrices over the rows of a full block."""
    total = 0
    for order, diagonal in zip(problem.blocks.sizes.tolist(), problem.blocks.diagonal.tolist(), strict=True):
        rows = order if diagonal else order * (order + 1) // 2
        total += 200 * rows + (0 if diagonal else 48 * rows**2)
    return total


def _size_text(count: float) -> str:
    for unit in ("MB", "GB", "TB"):
        if count < 1e9 or unit == "TB":
            break
        count /= 1000
    return f"{count / 1e6:,.{1 if count < 1e7 else 0}f} {unit}"


def available(root: Path = Path("/")) -> int | None:
    """The bytes that a new process could take, if the system tells."""
    return min([*_of_machine(root), *_of_cgroups(root), *_of_process()], default=None)


def _of_machine(root: Path) -> Iterator[int]:
    facts = _numbers(root / "proc/meminfo")
    if "MemAvailable" in facts:
        yield 1024 * (facts["MemAvailable"] + facts.get("SwapFree", 0))
    elif sys.platform == "win32":
        import ctypes

        # MEMORYSTATUSEX, as eight words: the first holds its size, and the fifth what can still be committed.
        status = (ctypes.c_uint64 * 8)(64)
        if ctypes.windll.kernel32.GlobalMemoryStatusEx(status):
            yield status[4]
    elif (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
        yield pages * os.sysconf("SC_PAGE_SIZE")


def _of_cgroups(root: Path) -> Iterator[int]:
    for controller, path in re.findall(r"^\d+:(|memory):/(.*)$", _text(root / "proc/self/cgroup"), re.MULTILINE):
        mount, limit_file, used = _CGROUPS[controller]
        # Every ancestor's limit holds, and a container may see its own group as the root.
        for group in (PurePosixPath(path), *PurePosixPath(path).parents):
            folder = root / mount / group
            if (limit := _text(folder / limit_file).strip()).isdigit():
                yield max(int(limit) - _numbers(folder / "memory.stat").get(used, 0), 0)


def _of_process() -> Iterator[int]:
    if sys.platform == "win32":
        return
    import resource

    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield limit


def _numbers(path: Path) -> dict[str, int]:
    return {name: int(value) for name, value in re.findall(r"^(\w+):? +(\d+)", _text(path), re.MULTILINE)}


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
