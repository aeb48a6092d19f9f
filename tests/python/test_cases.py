"""The small inputs of `data/cases.toml` and their right readings."""

import tomllib

import optread
import pytest
from samples import DATA, dense

CASES = tomllib.loads((DATA / "cases.toml").read_text(encoding="utf-8"))


def content(name):
    return CASES[name]["text"].encode(CASES[name].get("encoding", "utf-8"))


def plain(value):
    return value if isinstance(value, str) or not hasattr(value, "__len__") else [plain(each) for each in value]


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "error" not in case])
def test_reading(name):
    case, problem = CASES[name], optread.read(content(name))
    assert {key: plain(eval(key, {"p": problem, "dense": dense})) for key in case["expect"]} == case["expect"]
    if "warns" in case:
        assert bool(problem.warnings) == case["warns"]
    assert [found for found in optread.check(content(name)) if found.severity == "error"] == []


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "error" in case])
def test_refusal(name):
    with pytest.raises(optread.ParseError) as caught:
        optread.read(content(name))
    assert [caught.value.kind, caught.value.line] == CASES[name]["error"]
    assert CASES[name].get("says", "") in str(caught.value)
    first = next(found for found in optread.check(content(name)) if found.severity == "error")
    assert [first.kind, first.line] == CASES[name]["error"]
