"""`info --csv`."""

import csv
import re
import sys
from collections.abc import Callable
from typing import Any

from .._facade import Problem
from .._inspect.counts import all_counts
from .._inspect.ranges import RANGE_KEYS
from .._problem.summary import SIZES
from .._support.text import printable
from .console import use_stdout_as_file

_TEXT_COLUMNS = ("path", "name", "format", "layout", "compression", "sense", "objective_name")
_MONTH = "(jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|march|april)"
_SPREADSHEET_VALUE = re.compile(
    rf"""\s*(
        [-=+@＝＋－＠'].*                                     # a formula, or our own mark
        | [$(]?[\d.][\d\s.,:/%)-]*(e[-+]?\d+|[ap]m)?          # a number, a date or a time
        | (\d+[-\s]?{_MONTH}[-\s]?\d*|{_MONTH}[-\s]?\d+)
        | true | false
    )\s*""",
    re.IGNORECASE | re.VERBOSE,
)
"""What a spreadsheet would compute or convert, even between quotation marks."""


def start(*, quick: bool) -> Callable[[dict[str, Any]], object]:
    """Prints the header, and returns what prints a file's JSON record as a row."""
    header = [*_TEXT_COLUMNS, *SIZES]
    if not quick:
        ranges = [f"{part}_{end}" for part in RANGE_KEYS for end in ("min", "max")]
        header = [*_TEXT_COLUMNS, "kind", *SIZES, *all_counts(Problem(c=[])), "offset", *ranges, "warnings"]
    # Scripts pick columns by position, so those that a release adds come last.
    header = sorted([*header, "error"], key=lambda column: column.endswith("row_cones"))
    use_stdout_as_file()
    # Unquoted, a name with a semicolon would start a new cell where that is the separator.
    writer = csv.DictWriter(
        sys.stdout, header, extrasaction="ignore", lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC
    )
    print(",".join(writer.fieldnames))
    return lambda record: writer.writerow(_cells(record))


def _cells(record: dict[str, Any]) -> dict[str, Any]:
    cells = dict(record)
    for part, (smallest, largest) in record.get("coefficient_ranges", {}).items():
        cells |= {f"{part}_min": smallest, f"{part}_max": largest}
    if "warnings" in record:
        cells["warnings"] = sum(1 + found["omitted"] for found in record["warnings"])
    if error := record.get("error"):
        cells["error"] = f"line {error['line']}: {error['message']}" if error.get("line") else error["message"]
    return {key: _as_text(value) if isinstance(value, str) else value for key, value in cells.items()}


def _as_text(text: str) -> str:
    text = printable(text)
    return f"'{text}" if _SPREADSHEET_VALUE.fullmatch(text) else text
