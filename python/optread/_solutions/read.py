"""`Problem.read_solution`: lines of a name and a value, with each solver's additions."""

import math
import re
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import chain, islice

import numpy as np

from .._arrays import Floats
from .._arrays.labels import Labels
from .._errors import ParseError
from .._kinds import ErrorKind
from .._problem import Problem
from .._support.files import Source
from .._support.text import printable
from .lines import Lines, decode, open_lines

_OBJECTIVE = (b"=obj=", b"objective value:", b"# Objective value")
"""MIPLIB's, SCIP's and Gurobi's. With such a line, a file without values holds the point 0."""
_SKIPPED = (b"#", b"solution status:", *_OBJECTIVE)
_NO_SOLUTION = (b"=infeas=", b"no solution available")
_SCIP_COST = b"(obj:"
_SCIP_OWN = (b"qmatrixvar", b"quadobjvar", b"nlobjvar", b"indslack_")
"""The columns that SCIP adds for a quadratic objective and for indicators."""
_HIGHS_COUNT = re.compile(rb"# Columns (-?)(\d{1,18})\b")
"""A minus marks the sparse style."""
_HIGHS_OTHER_STYLES = re.compile(rb"Columns$|(c )?Problem:( |$)|\d+ \d+ : Number of columns")
_NUMBERED = re.compile(r"[xcC](0|[1-9][0-9]{0,17})")
"""What optread, HiGHS and older versions of HiGHS call a column without a name."""
_SEVERAL = -1
"""The position of a name that more than one column has."""


def read_solution(problem: Problem, source: Source) -> Floats:
    with open_lines(source) as lines:
        point = _Point(problem, lines)
        first = next(lines, None)
        if first is None:
            if len(problem.c):
                raise lines.error(ErrorKind.EMPTY_FILE, "the file is empty")
        elif first == b"Model status":
            _read_highs(lines, point)
        elif _HIGHS_OTHER_STYLES.match(first):
            help = "in HiGHS, write the solution in style 0 or 4"
            raise lines.error(ErrorKind.UNKNOWN_FORMAT, "this is a report, not a list of names and values", help=help)
        else:
            _read_pairs(first, lines, point)
    return np.where(np.isnan(point.x), 0.0, point.x)


class _Point:
    """The values so far. NaN, which no file may give, stands for none."""

    def __init__(self, problem: Problem, lines: Lines) -> None:
        self.x = np.full(len(problem.c), np.nan)
        self._names = problem.col_names
        self._lines = lines
        self._position = self._finder(problem._labels("columns"))

    def _finder(self, labels: Labels) -> Callable[[str], int | None]:
        if not len(self._names):
            return self._numbered
        if labels.are_distinct_names:
            return self._names._names.position
        return _by_name(enumerate(labels.tolist())).get

    def take(self, line: bytes) -> bool:
        """Whether the line is a column's name, which may have blanks, and one more word."""
        fields = line.rsplit(None, 1)
        if len(fields) < 2:
            return False
        name = decode(fields[0])
        j = self._position(name)
        if j is None and ("\\" in name or "_" in name):
            j = self._respelled.get(name)
        if j is None:
            return False
        if j == _SEVERAL:
            raise self._lines.error(ErrorKind.REPEATED_ENTRY, "the problem has several columns named {}", fields[0])
        if not math.isnan(self.x[j]):
            raise self._lines.error(ErrorKind.REPEATED_ENTRY, "the column {} already has a value", fields[0])
        self.x[j] = self._number(fields[1])
        return True

    def refusal(self, line: bytes) -> ParseError:
        """Why `take` did not take the line."""
        fields = line.rsplit(None, 1)
        if len(fields) < 2 or self._position(decode(line.split(None, 1)[0])) is not None:
            return self._lines.error(ErrorKind.ILLEGAL_DATA_LINE, "expected a column's name and its value")
        help = None if len(self._names) else "its columns have no names, so they are called x0, x1 and so on"
        return self._lines.error(ErrorKind.UNKNOWN_COLUMN, "the problem has no column {}", fields[0], help)

    def _number(self, word: bytes) -> float:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if math.isnan(value) or b"_" in word:
            raise self._lines.error(ErrorKind.INVALID_NUMBER, "{} is not a number", word)
        return value

    def _numbered(self, name: str) -> int | None:
        found = _NUMBERED.fullmatch(name)
        return int(found[1]) if found and int(found[1]) < len(self.x) else None

    @cached_property
    def _respelled(self) -> dict[str, int]:
        """optread escapes control characters, and SCIP and HiGHS write an underscore for a blank."""
        odd = [(j, name) for j, name in enumerate(self._names) if " " in name or not name.isprintable()]
        return _by_name((j, spelling) for j, name in odd for spelling in {printable(name), name.replace(" ", "_")})


def _by_name(columns: Iterable[tuple[int, str]]) -> dict[str, int]:
    positions: dict[str, int] = {}
    for j, name in columns:
        positions[name] = _SEVERAL if name in positions else j
    return positions


def _read_pairs(first: bytes, lines: Lines, point: _Point) -> None:
    """The files of MIPLIB, Gurobi, SCIP and `optread solve`."""
    solved = not len(point.x)
    for line in chain([first], lines):
        by_scip = line.endswith(b")") and _SCIP_COST in line
        pair = line.rpartition(_SCIP_COST)[0] if by_scip else line
        # Columns come first, since a name may start like a comment.
        if point.take(pair) or line.startswith(_OBJECTIVE):
            solved = True
        elif line.startswith(_NO_SOLUTION):
            raise _no_solution(lines)
        elif not line.startswith(_SKIPPED) and not (by_scip and line.startswith(_SCIP_OWN)):
            raise point.refusal(pair)
    if not solved:
        raise _no_solution(lines)


def _read_highs(lines: Lines, point: _Point) -> None:
    """Only the first list: the rows, the duals and the basis follow it under the same names."""
    for line in lines:
        if line == b"# Dual solution values":
            break
        if heading := _HIGHS_COUNT.match(line):
            _read_highs_columns(lines, point, int(heading[2]), sparse=bool(heading[1]))
            return
    raise _no_solution(lines)


def _read_highs_columns(lines: Lines, point: _Point, count: int, *, sparse: bool) -> None:
    missing = count
    for line in islice(lines, count):
        # The sparse style adds the column's number.
        pair = line.rsplit(None, 1)[0] if sparse else line
        if not point.take(pair):
            raise point.refusal(pair)
        missing -= 1
    if missing:
        raise lines.error(ErrorKind.PREMATURE_END, f"the file ends after {count - missing:,} of {count:,} values")


def _no_solution(lines: Lines) -> ParseError:
    return lines.error(ErrorKind.PREMATURE_END, "the file holds no solution")
