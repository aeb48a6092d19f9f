"""The package's imports run one way. Those inside functions, and those only for type checkers, count too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import optread

PACKAGE = Path(optread.__file__).parent


def module_of(path):
    """Such as `("_items", "cones")`. A package is the module of its `__init__.py`."""
    parts = path.relative_to(PACKAGE).with_suffix("").parts
    return parts[:-1] if parts[-1] == "__init__" else parts


MODULES = {module_of(path): path for path in PACKAGE.rglob("*.py")} | {("_core",): None}


def named_imports(path):
    folder = path.relative_to(PACKAGE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            is_absolute = any(alias.name.startswith("optread") for alias in node.names)
            assert not is_absolute or module_of(path) == ("_support", "package"), f"{path}: use a relative import"
        elif isinstance(node, ast.ImportFrom) and not node.level:
            assert not node.module.startswith("optread"), f"{path}: use a relative import"
        elif isinstance(node, ast.ImportFrom):
            source = (*folder[: len(folder) - node.level + 1], *(node.module.split(".") if node.module else ()))
            for alias in node.names:
                yield (*source, alias.name) if (*source, alias.name) in MODULES else source


def imports_of(module):
    """Importing a module of another folder also runs that folder's `__init__.py`."""
    named = set(named_imports(MODULES[module])) if MODULES[module] else set()
    return named | {other[:1] for other in named if other[:1] != module[:1]}


def folder_graph():
    graph = {}
    for module in MODULES:
        graph.setdefault(module[:1], set()).update({other[:1] for other in imports_of(module)} - {module[:1]})
    return graph


def test_no_modules_import_each_other():
    # This raises a CycleError that lists the cycle.
    TopologicalSorter({module: imports_of(module) for module in MODULES}).prepare()


def test_no_folders_import_each_other():
    TopologicalSorter(folder_graph()).prepare()


def test_the_data_of_a_problem_is_at_the_bottom():
    above = {(name,) for name in ("_facade", "_solvers", "_inspect", "_solutions", "_diff")}
    graph = folder_graph()
    assert not graph[("_problem",)] & above
    assert all(("_problem",) in graph[folder] for folder in above)
