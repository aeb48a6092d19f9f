"""The examples in the README and the docs give what they show."""

import doctest
import re
import runpy
import shlex
import shutil
from pathlib import Path

import optread
import pytest
from optread._cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.name)
def test_python_examples(page, beside_the_examples):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("block", blocks(ROOT / "docs/cli.md", "console"), ids=lambda block: block.split()[2])
def test_commands(block, beside_the_examples, capsys):
    for step in re.split(r"^\$ optread ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = step.partition("\n")
        assert main(shlex.split(command)) == bool(re.search("error|changed|infeasible", shown))
        output = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(shown, output, doctest.ELLIPSIS), output


def test_what_follows_from_the_declared_kinds_is_current():
    for path, text in runpy.run_path(str(ROOT / "tools/kinds.py"))["files"]().items():
        assert path.read_text(encoding="utf-8") == text, "run `make kinds`"


def test_every_error_kind_is_explained():
    listed = re.findall(r"^\| `([A-Z_]+)` \|", (ROOT / "docs/errors.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(optread.ErrorKind)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        text = (page.parent / path if path else page).read_text(encoding="utf-8")
        headings = [re.sub(r"[^\w -]", "", line).strip().lower() for line in re.findall(r"^#+ .*", text, re.MULTILINE)]
        assert not anchor or anchor.replace("-", " ") in headings
