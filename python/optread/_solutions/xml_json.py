"""CPLEX's XML and Gurobi's JSON, from their text to lists of names and values."""

import json
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Literal
from xml.parsers import expat

from .._diagnostics import ParseError, parse_error
from .._kinds import ErrorKind
from .._support.text import printable

OmittedColumnRule = Literal["zero"] | Literal["zero if integer", "unknown"]

_CPLEX_LEVELS: dict[str, OmittedColumnRule] = {"3": "zero", "4": "zero if integer"}
"""The values of `writeLevel` at which CPLEX leaves zeros out."""
_MAX_JSON_BYTES = 1 << 30
"""JSON is parsed whole, so it gets the same limit as one line of a model."""
_GUROBI_STATUS = {
    "2": "optimal",
    "3": "infeasible",
    "4": "infeasible or unbounded",
    "5": "unbounded",
    "6": "cutoff",
    "7": "iteration limit",
    "8": "node limit",
    "9": "time limit",
    "11": "interrupted",
    "12": "numeric",
    "13": "suboptimal",
}
_TAGS_HELP = "where a model has tags, Gurobi lists only the tagged variables, without their names; write a .sol file"
_OTHER_JSON = {
    "CoptVersion": "COPT's JSON; write a .sol file",
    "Task/solutions": "MOSEK's JSON; write a .sol, .bas or .int file",
}


@dataclass
class SolutionListing:
    """The names and values in a document. The values stay text, so that the core parses them as in any other file."""

    names: list[str] = field(default_factory=list)
    values: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    missing: OmittedColumnRule = "unknown"
    suspect_status: str | None = None
    """The solver's status, if it means that the point may be infeasible. The core reads this attribute by name."""


class XmlOrJsonParser:
    """Takes the text in pieces, and tells XML from JSON by its first character."""

    def __init__(self, path: str | None) -> None:
        self._path = path
        self._reader: _CplexXmlParser | _GurobiJsonParser | None = None

    def feed(self, text: bytes) -> None:
        if self._reader is None:
            if not text.strip():
                return
            self._reader = (_CplexXmlParser if text.lstrip().startswith(b"<") else _GurobiJsonParser)(self._path)
        self._reader.feed(text)

    def listing(self) -> SolutionListing:
        assert self._reader is not None
        return self._reader.finish()


def _unknown_format(looks_like: str, path: str | None, line: int = 1) -> ParseError:
    message = f"not a form of solution that can be read: it looks like {looks_like}"
    return parse_error(ErrorKind.UNKNOWN_FORMAT, message, path, line, details={"looks_like": looks_like})


def _no_solution(status: str, path: str | None, line: int = 1) -> ParseError:
    reason = f"; its status is '{printable(status[:80])}'" if status else ""
    return parse_error(ErrorKind.PREMATURE_END, f"the file holds no solution{reason}", path, line)


class _CplexXmlParser:
    """A `.sol` or `.mst` file. Of several solutions it takes the first, which is the incumbent."""

    def __init__(self, path: str | None) -> None:
        self._path = path
        self._listing = SolutionListing()
        self._solutions = 0
        self._has_variables = self._has_started = False
        # The text has been decoded, whatever its declaration says.
        self._parser = expat.ParserCreate("utf-8")
        self._parser.StartElementHandler = self._root
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._entity

    def feed(self, text: bytes, is_last: bool = False) -> None:
        if not self._has_started:
            # expat takes no blank before the declaration.
            text, self._has_started = text.lstrip(), True
        try:
            self._parser.Parse(text, is_last)
        except expat.ExpatError as error:
            kind = ErrorKind.PREMATURE_END if is_last else ErrorKind.ILLEGAL_DATA_LINE
            cause = "is cut short" if is_last else f"is malformed: {expat.ErrorString(error.code)}"
            raise parse_error(kind, f"the XML {cause}", self._path, error.lineno, error.offset + 1) from None

    def finish(self) -> SolutionListing:
        self.feed(b"", is_last=True)
        if not self._has_variables:
            raise _no_solution("", self._path)
        return self._listing

    def _illegal(self, message: str) -> ParseError:
        return parse_error(ErrorKind.ILLEGAL_DATA_LINE, message, self._path, self._parser.CurrentLineNumber)

    def _entity(self, *_: object) -> None:
        raise self._illegal("the XML has entities of its own, which are not read; CPLEX writes none")

    def _root(self, tag: str, attributes: dict[str, str]) -> None:
        if tag not in ("CPLEXSolution", "CPLEXSolutions"):
            raise _unknown_format("XML, but not CPLEX's", self._path, self._parser.CurrentLineNumber)
        self._parser.StartElementHandler = self._element
        self._element(tag, attributes)

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "variable":
            self._variable(attributes)
        elif tag == "variables":
            self._has_variables = True
        elif tag == "header":
            self._header(attributes)
        elif tag == "CPLEXSolution":
            self._solutions += 1
            if self._solutions > 1:
                self._parser.StartElementHandler = None

    def _variable(self, attributes: dict[str, str]) -> None:
        try:
            name, value = attributes["name"], attributes["value"]
        except KeyError:
            raise self._illegal("expected a variable with a name and a value") from None
        self._listing.names.append(name)
        self._listing.values.append(value)
        self._listing.lines.append(self._parser.CurrentLineNumber)

    def _header(self, attributes: dict[str, str]) -> None:
        status = attributes.get("solutionStatusString")
        if status is None:  # A MIP start. A column that it leaves out is unknown, not 0.
            return
        self._listing.missing = _CPLEX_LEVELS.get(attributes.get("writeLevel", ""), "unknown")
        if status in ("infeasible", "integer infeasible") or "no integer solution" in status:
            raise _no_solution(status, self._path, self._parser.CurrentLineNumber)
        # The members of a pool are "integer feasible", though their flag is 0.
        is_feasible = attributes.get("primalFeasible") != "0" or status.startswith("integer feasible")
        if not is_feasible or any(word in status for word in ("infeasib", "unbounded", "relax")):
            self._listing.suspect_status = status


class _GurobiJsonParser:
    """A `.json` file."""

    def __init__(self, path: str | None) -> None:
        self._path = path
        self._text = bytearray()

    def feed(self, text: bytes) -> None:
        self._text += text
        if len(self._text) > _MAX_JSON_BYTES:
            raise parse_error(ErrorKind.LIMIT_EXCEEDED, f"more than {_MAX_JSON_BYTES} bytes of JSON", self._path)

    def finish(self) -> SolutionListing:
        tree = self._tree()
        info, columns = tree.get("SolutionInfo"), tree.get("Vars")
        looks_like = next((form for key, form in _OTHER_JSON.items() if key in tree), None)
        if looks_like or not isinstance(info, dict):
            raise _unknown_format(looks_like or "JSON, but not Gurobi's", self._path)
        status = _GUROBI_STATUS.get(code := str(info.get("Status", "")), code)
        if status == "optimal" and columns is None:
            raise parse_error(ErrorKind.PREMATURE_END, "the file lists no variables", self._path, help=_TAGS_HELP)
        if status.startswith("infeasible") or info.get("SolCount") == "0" or not isinstance(columns, list):
            raise _no_solution(status, self._path)
        # A MIP's solutions are feasible wherever the search stopped, but the last iterate of an LP need not be.
        is_sure = status == "optimal" or ("SolCount" in info and status != "unbounded")
        names, values = self._texts(columns, "VarName"), self._texts(columns, "X")
        missing: OmittedColumnRule = "unknown" if any("VTag" in column for column in columns) else "zero"
        return SolutionListing(names, values, self._lines(), missing, None if is_sure else status)

    def _lines(self) -> list[int]:
        """The line of each name, unless all are on one, as Gurobi writes them."""
        if self._text.count(b"\n") < 2:
            return []
        return list(accumulate((part.count(b"\n") for part in self._text.split(b'"VarName"')), initial=1))[1:]

    def _tree(self) -> dict[str, Any]:
        try:
            tree: dict[str, Any] = json.loads(self._text, parse_float=str, parse_int=str, parse_constant=str)
        except json.JSONDecodeError as error:
            is_cut = error.pos == len(error.doc) or error.msg.startswith("Unterminated")
            kind = ErrorKind.PREMATURE_END if is_cut else ErrorKind.ILLEGAL_DATA_LINE
            cause = "is cut short" if is_cut else f"is malformed: {error.msg.lower()}"
            raise parse_error(kind, f"the JSON {cause}", self._path, error.lineno, error.colno) from None
        except RecursionError:
            raise parse_error(ErrorKind.LIMIT_EXCEEDED, "the JSON is nested too deeply", self._path) from None
        return tree

    def _texts(self, columns: list[Any], key: str) -> list[str]:
        try:
            texts = [column[key] for column in columns]
            # This fails on a value that is not a string, and on a lone surrogate.
            "".join(texts).encode()
        except (KeyError, TypeError, UnicodeError):
            message = f"expected a {key} in each item of Vars"
            help = _TAGS_HELP if b'"VTag"' in self._text else None
            raise parse_error(ErrorKind.ILLEGAL_DATA_LINE, message, self._path, help=help) from None
        return texts
