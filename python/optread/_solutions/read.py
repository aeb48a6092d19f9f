"""`Problem.read_solution`. The core reads the file, and passes XML and JSON to `documents`."""

from pathlib import PurePath
from typing import NamedTuple, Unpack

from .. import _core
from .._arrays import Floats
from .._diagnostics import Diagnostic, diagnostic_from
from .._problem.data import ProblemData
from .._progress import ProgressCallback
from .._sources.call import call
from .._sources.options import DEFAULTS, ReadOptions
from .._support.files import OpenedSource, Source
from .xml_json import XmlOrJsonParser


class Solution(NamedTuple):
    x: Floats
    warnings: tuple[Diagnostic, ...]


def read_solution(problem: ProblemData, source: Source, **options: Unpack[ReadOptions]) -> Solution:
    """Of the options, those that are about bytes and threads apply."""

    def read(
        opened: OpenedSource, path: str | None, core_options: _core.ReadOptions, progress: ProgressCallback | None
    ) -> tuple[Floats, list[_core.Diagnostic]]:
        document, is_start = XmlOrJsonParser(path), ".mst" in PurePath(path or "").suffixes[-2:]
        found = _core.read_solution(problem._data, document.feed, is_start, opened, path, core_options, progress)
        return found or _core.assign_solution(problem._data, document.listing())

    (values, read_warnings), path = call(read, source, DEFAULTS | options)
    # The core's arrays are read-only.
    return Solution(values.copy(), tuple(diagnostic_from(each, path) for each in read_warnings))
