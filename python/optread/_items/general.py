"""General and nonlinear constraints."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, final

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arrays import Floats, Integers, State
from .._arrays.sparse import entry_owners, entry_slice, find_owners, indptr_from_lengths
from .._support.text import number
from . import flat
from .part import ArrayDataclass, Part, Renumber, ValuesPerItem, name_at

if TYPE_CHECKING:
    from .printer import AlgebraPrinter

OPERATIONS = (
    *("constant", "variable", "+", "-", "*", "/", "-", "square", "sqrt", "sin", "cos", "tan"),
    *("pow", "exp", "log", "log2", "log10", "logistic", "tanh", "signpow"),
)
"""By Gurobi's code. An expression is a list of nodes, each of three numbers: its code, its data and its parent."""
CONSTANT, VARIABLE = OPERATIONS.index("constant"), OPERATIONS.index("variable")
_FIRST_NODE = {"NL": 0, "NLCONS": 2}
"""For the kinds that have an expression, where its nodes start among the values."""


@dataclass(frozen=True, eq=False, kw_only=True)
class GeneralConstraint(ArrayDataclass):
    """A general or nonlinear constraint. `docs/formats.md` gives each kind's `columns` and `values`."""

    __module__ = "optread._items"

    name: str = ""
    """Its name, or an empty string."""
    kind: str
    """As MPS names it, such as `MAX`, `ABS` or `NL`."""
    columns: Integers
    """Its columns, in file order."""
    values: Floats = field(default_factory=lambda: np.empty(0))
    """Its numbers, in file order."""
    options: Floats = field(default_factory=lambda: np.empty(0))
    """Gurobi's options for approximating a function, if the file gives them."""


@final
class GeneralConstraints(Part[GeneralConstraint]):
    """Gurobi's general constraints."""

    __module__ = "optread"
    __slots__ = ()
    _ATTRIBUTE = "general_constraints"
    _ITEM = GeneralConstraint
    _NOUN = "general constraint"
    _HEADING = "general constraints"
    _FEATURE = "GENERAL", "general constraints"

    def _items(self, positions: range) -> Iterator[GeneralConstraint]:
        record = self._record
        names = record.names("names")
        codes = record.codes("kind")
        indptr, indices = record.indices("indptr"), record.integers("indices")
        value_indptr, values = record.indices("value_indptr"), record.floats("values")
        option_indptr, options = record.indices("option_indptr"), record.floats("options")
        for k in positions:
            yield GeneralConstraint(
                name=name_at(names, k),
                kind=_core.GENERAL_KINDS[codes[k]],
                columns=indices[entry_slice(indptr, k)],
                values=values[entry_slice(value_indptr, k)],
                options=options[entry_slice(option_indptr, k)],
            )

    @staticmethod
    def _flatten(items: Sequence[GeneralConstraint], columns: int) -> State:
        state: State = {"names": flat.names(items), "kind": flat.kinds(items, _core.GENERAL_KINDS)}
        state["indptr"], state["indices"] = flat.vectors(items, "columns", np.int32)
        state["value_indptr"], state["values"] = flat.vectors(items, "values")
        state["option_indptr"], state["options"] = flat.vectors(items, "options")
        return state

    def _algebra(self, k: int, printer: "AlgebraPrinter") -> str:
        item = self[k]
        options = f", options {' '.join(map(number, item.options))}" if len(item.options) else ""
        return _equation(item, printer) + options

    def _items_with_column(self, j: int) -> NDArray[np.intp]:
        """An expression has its columns among the values: the code of a variable, then the column."""
        values = self._record.floats("values")
        candidates = np.flatnonzero((values[:-1] == VARIABLE) & (values[1:] == j))
        found = set(super()._items_with_column(j).tolist())
        for k in np.unique(find_owners(self._record.indices("value_indptr"), candidates)).tolist():
            item = self[k]
            start = _FIRST_NODE.get(item.kind)
            if start is not None and j in item.values[start + 1 :: 3][item.values[start::3] == VARIABLE]:
                found.add(k)
        return np.array(sorted(found), np.intp)

    def _fields_to_compare(self, renumber: Renumber) -> dict[str, ValuesPerItem]:
        fields = super()._fields_to_compare(renumber)
        expression, values = self._split_values(renumber)
        before = {key: fields[key] for key in ("kind", "columns")}
        return before | {"expression": expression, "values": values, "options": fields["options"]}

    def _split_values(self, renumber: Renumber) -> tuple[ValuesPerItem, ValuesPerItem]:
        """Splits the values into the structure of the expressions and the remaining numbers.

        The structure is each node's code, parent and column. It is returned as integers, which get no tolerance.
        """
        values, indptr = self._record.floats("values").copy(), self._record.indices("value_indptr")
        starts = np.array([_FIRST_NODE.get(kind, -1) for kind in _core.GENERAL_KINDS])
        owner = entry_owners(indptr)
        start = starts[self._record.codes("kind")][owner]
        within = np.arange(len(values)) - indptr[owner] - start
        in_expression = start >= 0
        nodes = np.flatnonzero(in_expression & (within >= 0) & (within % 3 == 0))
        variables = nodes[values[nodes] == VARIABLE] + 1
        values[variables] = renumber("columns", values[variables].astype(np.intp))
        exact = np.concatenate([nodes, nodes + 2, variables])
        structure = np.zeros(len(values))
        structure[exact] = values[exact] + 0.0
        values[exact] = 0
        structure_indptr = indptr_from_lengths(np.bincount(owner[in_expression], minlength=len(self)))
        return (structure[in_expression].view(np.int64), structure_indptr), (values, indptr)


def _equation(item: GeneralConstraint, printer: "AlgebraPrinter") -> str:
    kind, columns, values = item.kind, item.columns, item.values
    if kind == "NLCONS":
        return printer.bounded(_expression(values[2:], printer), values[0], values[1])
    if kind == "NL":
        return f"{printer.columns[columns[0]]} = {_expression(values, printer)}"
    if kind in ("MAX", "MIN", "AND", "OR", "ABS"):
        return f"{printer.columns[columns[0]]} = {kind}({printer.arguments(columns[1:], values)})"
    if kind == "NORM":
        return f"{printer.columns[columns[0]]} = NORM_{number(values[0])}({printer.arguments(columns[1:])})"
    # The functions of one column have their result last.
    x, y = (printer.columns[j] for j in columns)
    if kind == "PWL":
        return f"{y} = PWL({x}) through {printer.points(values[::2], values[1::2])}"
    if kind == "POLY":
        terms = ((factor, f"{x}^{number(power)}" if power else "") for power, factor in values.reshape(-1, 2))
        return f"{y} = {printer.sum(terms, len(values) // 2)}"
    return f"{y} = {kind}({printer.arguments(columns[:1], values)})"


def _expression(values: Floats, printer: "AlgebraPrinter") -> str:
    """Children follow their parent, so going backwards needs no recursion, however deep the tree."""
    nodes = values.reshape(-1, 3)
    shown = nodes if printer.limit is None else nodes[: 3 * printer.limit]
    children: dict[float, list[str]] = {parent: ["..."] for parent in np.unique(nodes[len(shown) :, 2]).tolist()}
    text = ""
    for k, (code, data, parent) in reversed(list(enumerate(shown.tolist()))):
        text = _node(OPERATIONS[int(code)], data, children.pop(k, [])[::-1], printer)
        children.setdefault(parent, []).append(text)
    return text


def _node(operation: str, data: float, operands: list[str], printer: "AlgebraPrinter") -> str:
    if operation == "constant":
        return number(data)
    if operation == "variable":
        return printer.columns[int(data)]
    if not operation.isalnum() and len(operands) > 1:
        return f"({f' {operation} '.join(operands)})"
    return f"{operation}({', '.join(operands)})"
