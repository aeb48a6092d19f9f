from collections.abc import Callable
from typing import ClassVar, Final, Literal, Self, SupportsIndex, final, overload

import numpy as np
from numpy.typing import NDArray

from ._arrays import Codes, Floats, Indices, Integers, State
from ._inspect.families import FamilyArrays
from ._progress import ProgressCallback
from ._solutions.xml_json import SolutionListing
from ._sources.dialect import Dialect
from ._support.arguments import Compression, Format, FormatChoice, Layout, LayoutChoice, Sense, Solver
from ._support.files import OpenedSource, OpenFileInfo

__all__ = [
    "CONE_KINDS",
    "ERROR_KINDS",
    "GENERAL_KINDS",
    "PRESETS",
    "Decoder",
    "Diagnostic",
    "Names",
    "Origin",
    "Problem",
    "ReadOptions",
    "Record",
    "Summary",
    "Unreadable",
    "Unwritable",
    "WriteOptions",
    "__version__",
    "assign_solution",
    "check",
    "compression_of",
    "cores",
    "is_pipe",
    "is_remote",
    "is_unreadable",
    "preset",
    "read",
    "read_solution",
    "save",
    "scan",
    "validate_open_file",
    "write",
]

__version__: Final[str]
CONE_KINDS: Final[list[str]]
ERROR_KINDS: Final[list[str]]
GENERAL_KINDS: Final[list[str]]
PRESETS: Final[list[Solver]]

def read(
    source: OpenedSource, path: str | None, options: ReadOptions, progress: ProgressCallback | None
) -> tuple[Problem, Origin | None, list[Diagnostic]]: ...
def scan(
    source: OpenedSource, path: str | None, options: ReadOptions, progress: ProgressCallback | None
) -> tuple[Summary, Origin]: ...
def check(
    source: OpenedSource, path: str | None, options: ReadOptions, progress: ProgressCallback | None
) -> list[Diagnostic]: ...
def write(
    problem: Problem,
    target: str | Callable[[bytes], None],
    path: str | None,
    options: WriteOptions,
    progress: ProgressCallback | None,
) -> list[str]: ...
def read_solution(
    problem: Problem,
    document: Callable[[bytes], None],
    is_start: bool,
    source: OpenedSource,
    path: str | None,
    options: ReadOptions,
    progress: ProgressCallback | None,
) -> tuple[Floats, list[Diagnostic]] | None: ...
def assign_solution(problem: Problem, listing: SolutionListing) -> tuple[Floats, list[Diagnostic]]: ...
def save(path: str, content: bytes) -> None: ...
def compression_of(path: str) -> Compression | None: ...
def is_unreadable(start: bytes, options: ReadOptions) -> bool: ...
def validate_open_file(file: OpenFileInfo, is_binary: bool) -> None: ...
def is_pipe(path: str) -> bool: ...
def is_remote(folder: str) -> bool: ...
def cores() -> int: ...
def preset(solver: Solver) -> dict[str, str | bool]: ...

class Unreadable(Exception):
    args: tuple[Diagnostic]

class Unwritable(Exception): ...

@final
class Decoder:
    def __new__(cls, method: str, read: Callable[[int], bytes]) -> Self: ...
    def read(self, size: int, /) -> bytes: ...

@final
class ReadOptions:
    def __new__(
        cls,
        *,
        format: FormatChoice | None,
        layout: LayoutChoice,
        dialect: Dialect | None,
        strict: bool,
        objective: str | None,
        rhs: str | None,
        ranges: str | None,
        bounds: str | None,
        relax_integers: bool,
        names: bool,
        threads: int | None,
        mmap: bool,
        verify: bool,
        cache: str | None,
        max_bytes: int,
    ) -> Self: ...

@final
class WriteOptions:
    def __new__(
        cls,
        *,
        format: FormatChoice | None,
        layout: LayoutChoice,
        compression: Compression | None,
        names: bool,
        repair_names: bool,
        threads: int | None,
        utf8: bool,
        stream: OpenFileInfo | None,
    ) -> Self: ...

@final
class Problem:
    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __eq__(self, other: object, /) -> bool: ...
    @staticmethod
    def from_state(state: State) -> Problem: ...
    @property
    def record(self) -> Record: ...
    def nbytes(self) -> int: ...
    def kind(self) -> str: ...
    def features(self) -> list[str]: ...
    def take(self, rows: NDArray[np.uintp] | None, columns: NDArray[np.uintp] | None, notes: State) -> Problem: ...
    def with_slacks(self, notes: State) -> Problem: ...
    def families(self) -> tuple[FamilyArrays, FamilyArrays]: ...
    def summary(self) -> Summary: ...

@final
class Record:
    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __eq__(self, other: object, /) -> bool: ...
    @staticmethod
    def from_state(part: str, state: State) -> Record: ...
    def state(self) -> State: ...
    def describe(self) -> list[tuple[str, str, str]]: ...
    def item_count(self) -> int: ...
    def name_prefix(self) -> str | None: ...
    def text(self, name: str) -> str: ...
    def sense(self, name: str) -> Sense: ...
    def number(self, name: str) -> float: ...
    def count(self, name: str) -> int: ...
    def floats(self, name: str) -> Floats: ...
    def integers(self, name: str) -> Integers: ...
    def codes(self, name: str) -> Codes: ...
    def indices(self, name: str) -> Indices: ...
    def names(self, name: str) -> Names: ...
    def part(self, name: str) -> Record: ...
    def has(self, name: str) -> bool: ...
    def length(self, name: str) -> int: ...

@final
class Names:
    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __eq__(self, other: object, /) -> bool: ...
    @staticmethod
    def from_state(state: State) -> Names: ...
    @staticmethod
    def from_list(names: list[str]) -> Names: ...
    def filled(self, count: int, prefix: str) -> Names: ...
    def state(self) -> State: ...
    def __len__(self) -> int: ...
    @overload
    def __getitem__(self, key: SupportsIndex, /) -> str: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[str]: ...
    def position(self, name: object) -> int | None: ...
    def has_repeats(self) -> bool: ...
    def positions(self, other: Names) -> Integers: ...
    def count(self, name: object) -> int: ...
    def tolist(self) -> list[str]: ...

@final
class Summary:
    name: Final[str]
    objective_name: Final[str]
    sense: Final[Sense]
    rows: Final[int]
    columns: Final[int]
    nonzeros: Final[int]
    integers: Final[int]
    quadratic_nonzeros: Final[int]
    quadratic_constraints: Final[int]
    cones: Final[int]
    row_cones: Final[int]
    sos: Final[int]
    indicators: Final[int]
    blocks: Final[int]
    block_nonzeros: Final[int]

@final
class Origin:
    format: Final[Format]
    layout: Final[Layout]
    compression: Final[Compression | None]
    section_names: Final[list[str]]
    section_lines: Final[list[int]]
    objective_position: Final[int | None]
    rhs: Final[str | None]
    ranges: Final[str | None]
    bounds: Final[str | None]
    has_moved_columns: Final[bool]

@final
class Diagnostic:
    kind: Final[str]
    severity: Final[Literal["error", "warning", "note"]]
    message: Final[str]
    line: Final[int]
    column: Final[int]
    source_line: Final[str | None]
    caret: Final[str | None]
    help: Final[str | None]
    names: Final[list[str]]
    details: Final[list[tuple[str, str | int | float]]]
    omitted: Final[int]
