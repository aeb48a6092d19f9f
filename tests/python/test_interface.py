"""What editors, type checkers and `help` see, and the lists that must agree with Rust's."""

import ast
import inspect
import io
import pickle
import re
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path
from typing import get_type_hints

import numpy as np
import optread
import pytest
from optread import Problem, _core, nag
from optread._inspect.algebra import ProblemPrinter
from optread._items.part import Part
from optread._problem.parts import PARTS
from optread._sources.options import DEFAULTS, ReadOptions
from optread._support import arguments
from samples import FAULTY, PLAN, python

PACKAGE = Path(optread.__file__).parent
PUBLIC = [getattr(module, name) for module in (optread, nag) for name in module.__all__]
# docs/errors.md explains each ErrorKind.
CLASSES = [thing for thing in PUBLIC if inspect.isclass(thing) and thing is not optread.ErrorKind]
WRAPPERS = [optread.Names, optread.CscMatrix, optread.SymmetricMatrix, *PARTS.values()]


def keywords(function):
    parameters = inspect.signature(function).parameters.values()
    return {each.name: each for each in parameters if each.kind is each.KEYWORD_ONLY}


@pytest.fixture(scope="module")
def documented_fields():
    """Each (class, field) whose annotation a string follows. Python keeps no such string, but editors show it."""
    found = set()
    for path in PACKAGE.rglob("*.py"):
        classes = [node for node in ast.parse(path.read_bytes()).body if isinstance(node, ast.ClassDef)]
        for node in classes:
            for field, after in pairwise(node.body):
                if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
                    found.add((node.name, field.target.id))
    return found


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_every_public_attribute_has_a_docstring(cls, documented_fields):
    fields = inspect.get_annotations(cls)
    missing = [name for name in fields if (cls.__name__, name) not in documented_fields]
    missing += [name for name in vars(cls) if name not in fields and not getattr(cls, name).__doc__]
    assert cls.__doc__
    assert [name for name in missing if not name.startswith("_")] == []


def test_a_parse_error_declares_its_attributes():
    error = optread.ParseError(optread.check(FAULTY)[0])
    assert list(vars(error)) == list(inspect.get_annotations(optread.ParseError))


def test_only_the_listed_names_are_public():
    assert [name for name in dir(optread) if not name.startswith("_")] == sorted({*optread.__all__} - {"__version__"})


def test_what_is_imported_on_first_use_is_there():
    code = """
import optread
print("nag" in dir(optread), hasattr(optread, "nog"))
from optread import *
print(nag.__name__, read_many.__name__, ReadResult.__name__)
"""
    assert python(code).split() == ["True", "False", "optread.nag", "read_many", "ReadResult"]


@pytest.mark.parametrize("function", [optread.scan, optread.check])
def test_scan_and_check_have_the_signature_of_read(function):
    assert keywords(function) == keywords(optread.read)
    hints = get_type_hints(function)
    assert {name: hints[name] for name in keywords(function)} == get_type_hints(ReadOptions)


def test_the_default_options_are_those_of_read():
    assert optread.read.__kwdefaults__ == DEFAULTS


def test_write_names_its_options():
    assert list(keywords(Problem.write)) == ["format", "layout", "compression", "names", "threads", "progress"]


def test_every_field_that_rust_stores_is_an_attribute_and_a_keyword(everything):
    stored = [{"a": "A", "q": "Q"}.get(name, name) for name in everything._record.state()]
    attributes = {name for name, value in vars(Problem).items() if isinstance(value, property)}
    assert attributes - {"kind", "summary", "warnings", "coefficient_ranges", "binary"} == set(stored)
    assert set(keywords(Problem)) == set(keywords(Problem.replace)) == set(stored)
    assert everything.replace(**{name: getattr(everything, name) for name in stored}) == everything


@pytest.mark.parametrize("attribute", PARTS)
def test_a_collection_flattens_every_field(attribute, everything, eigenvalue, circle):
    collection = next(part for each in (everything, eigenvalue, circle) if (part := getattr(each, attribute)))
    stored, columns = collection._state()
    assert set(collection._flatten(list(collection), columns)) == set(stored)
    assert {type(collection).__name__, type(collection[0]).__name__} <= set(optread.__all__)


def test_every_part_that_rust_stores_is_listed(everything):
    records = [name for name, value in everything._record.state().items() if isinstance(value, dict)]
    assert [name for name in records if name not in ("a", "q", "row_names", "col_names")] == list(PARTS)


@pytest.mark.parametrize("attribute", PARTS)
def test_a_part_describes_itself(attribute, everything, eigenvalue, circle):
    problem = next(each for each in (everything, eigenvalue, circle) if getattr(each, attribute))
    part = getattr(problem, attribute)
    assert [name for name in inspect.get_annotations(Part) if not hasattr(part, name)] == []
    assert part._FEATURE[0] in problem._data.features()
    assert ProblemPrinter(problem, None).line(attribute, 0)
    assert f">{part._HEADING}</th>" in problem._repr_html_()
    assert all(pickle.loads(pickle.dumps(cls)) is cls for cls in (type(part), type(part[0])))


def test_no_two_parts_share_a_feature():
    """A solver or a writer that takes one would drop the other in silence."""
    assert len({part._FEATURE[0] for part in PARTS.values()}) == len(PARTS)


def test_the_type_hints_of_public_classes_resolve():
    classes = [each for name in optread.__all__ if inspect.isclass(each := getattr(optread, name))]
    assert optread.Block in classes
    # The private slots of Problem have a type that is imported on first use.
    for each in set(classes) - {Problem}:
        get_type_hints(each)


def test_type_hints_name_classes_that_are_imported_on_first_use():
    code = """
import sys, optread
from typing import get_args, get_type_hints
optread.read(sys.argv[1]).blocks
print([name for name in ("_diagnostics", "_items.cones", "_problem.summary") if f"optread.{name}" in sys.modules])
print(get_type_hints(optread.Problem.violations)["return"].__name__)
print(get_type_hints(optread.Problem.cones.fget)["return"].__name__)
print(get_args(get_args(get_type_hints(optread.Problem.replace)["sos"])[0])[0].__name__)
print(get_type_hints(optread.scan)["return"].__name__)
"""
    assert python(code, PLAN).split() == ["[]", "Violations", "Cones", "SosSet", "Summary"]


@pytest.mark.parametrize(
    ("option", "choices"),
    [("format", arguments.FormatChoice), ("layout", arguments.LayoutChoice), ("compression", arguments.Compression)],
)
def test_literal_types_list_what_rust_takes(plan, option, choices):
    with pytest.raises(ValueError, match="must be one of") as caught:
        plan.write(io.BytesIO(), **{option: "?"})
    assert re.findall(r"'(\w+)'", str(caught.value)) == arguments.spellings(choices)


def test_the_literal_type_of_dialect_lists_the_presets():
    assert arguments.spellings(arguments.Solver) == _core.PRESETS


CHECKED = """\
import optread
p = optread.read("a", dialect="gurobi", format="m", layout="fixed")
optread.read("a", dialect="gurbi")  # wrong
optread.scan("a", layout="wide")  # wrong
optread.check("a", thread=1)  # wrong
optread.read_many(["a"], format="mpz")  # wrong
optread.Dialect.preset("gurbi")  # wrong
p.write("a", compression="zstd")
p.write("a", compression="zip")  # wrong
p.take([1, 0], ["x"]).with_slacks().write("a", names="repair")
p.write("a", names="repiar")  # wrong
p.replace(sense="max", Q=None, cones=p.cones, col_names=p.col_names).cones[0].columns.sum()
p.replace(sense="up")  # wrong
optread.Problem(c=[1], A=p.A)
optread.Problem(c=[1], b=[1])  # wrong
p.c = p.c  # wrong
optread.nag.pinfo(p)
optread.nog  # wrong
"""


def test_a_type_checker_finds_misspelled_options(tmp_path):
    pytest.importorskip("mypy")
    # Following numpy and scipy would take most of the time, and no line here needs them.
    settings = "[mypy]\nno_site_packages = True\nfollow_imports = silent\n"
    (tmp_path / "mypy.ini").write_text(settings, encoding="utf-8")
    (tmp_path / "user.py").write_text(CHECKED, encoding="utf-8")
    shutil.copytree(PACKAGE, tmp_path / "optread", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    done = subprocess.run([sys.executable, "-m", "mypy", "user.py"], cwd=tmp_path, capture_output=True, text=True)
    refused = {int(line) for line in re.findall(r"^user\.py:(\d+): error", done.stdout, re.MULTILINE)}
    wrong = {number for number, line in enumerate(CHECKED.splitlines(), 1) if line.endswith("# wrong")}
    assert refused == wrong, done.stdout + done.stderr


@pytest.mark.parametrize("cls", WRAPPERS, ids=lambda cls: cls.__name__)
def test_only_optread_makes_the_parts(cls):
    with pytest.raises(TypeError, match=rf"cannot create 'optread\.{cls.__name__}' instances"):
        cls()


@pytest.mark.parametrize("cls", [Problem, *WRAPPERS], ids=lambda cls: cls.__name__)
def test_wrappers_are_final_and_take_no_attributes(cls):
    assert (cls.__module__, cls.__hash__, cls.__dictoffset__) == ("optread", None, 0)
    with pytest.raises(TypeError, match="not an acceptable base type"):
        type("Derived", (cls,), {})


def test_no_private_exception_shows(eigenvalue):
    with pytest.raises(optread.ParseError) as unreadable:
        optread.read(FAULTY)
    with pytest.raises(optread.UnsupportedError) as unwritable:
        eigenvalue.write(io.BytesIO(), format="mps")
    assert (unreadable.value.__context__, unwritable.value.__context__) == (None, None)


def test_arrays_with_any_stride_are_copied():
    values = np.array([1.0, 2.0, 3.0])
    packed = np.zeros(3, [("flag", "u1"), ("value", "f8")])
    packed["value"] = values
    p = optread.read(PLAN).replace(c=values[::-1], col_upper=packed["value"], col_lower=np.broadcast_to(-1.0, 3))
    assert (p.c.tolist(), p.col_upper.tolist(), p.col_lower.tolist()) == ([3, 2, 1], [1, 2, 3], [-1] * 3)
