"""Errors, warnings and reprs as people see them."""

import warnings
from html.parser import HTMLParser

import optread
import pytest
from optread._cli import main
from samples import FAULTY, PLAN, mps

HOSTILE = "<b>$x$&\x1b[2J\x07\x9b\u202e"


def negative_bounds(count):
    columns = "".join(f" v{j} cap 1\n" for j in range(count))
    return mps("BOUNDS\n" + "".join(f" UP b v{j} -1\n" for j in range(count)), rows=" N spare\n", columns=columns)


def is_plain(text):
    return text.replace("\n", "").isprintable()


def test_a_parse_error():
    with pytest.raises(ValueError, match="unknown row") as caught:
        optread.read(FAULTY)
    error = caught.value
    assert error.kind is optread.ErrorKind.UNKNOWN_ROW
    assert (error.path, error.line, error.column, error.source_line) == (str(FAULTY), 7, 11, " x cost 1 cpa 2")
    assert (error.names, error.details) == (("cpa",), {"row": "cpa", "section": "COLUMNS"})
    assert error.diagnostic == optread.check(FAULTY)[0]
    assert repr(error.diagnostic) == "<Diagnostic UNKNOWN_ROW at 7:11: unknown row 'cpa' in COLUMNS>"
    assert str(error).splitlines() == [
        f"{FAULTY}:7:11: unknown row 'cpa' in COLUMNS",
        "    7 |  x cost 1 cpa 2",
        "      |           ^^^",
        "help: ROWS declares 'cap'; did you mean that?",
    ]


def test_columns_count_characters():
    [found] = optread.check(mps(columns=" débit nope 1\n"))
    assert (found.path, found.column, found.caret) == (None, 8, "       ^^^^")
    assert str(found).startswith("<input>:9:8: ")


@pytest.mark.parametrize("count", [3, 5000])
def test_one_warning_for_each_kind(count):
    with pytest.warns(optread.ReadWarning) as caught:
        problem = optread.read(negative_bounds(count))
    spare, negative = caught
    assert "'spare'" in str(spare.message)
    assert "of this kind" not in str(spare.message)
    assert str(negative.message).endswith(f"({count} of this kind)")
    assert negative.filename == __file__
    assert sum(1 + found.omitted for found in problem.warnings) == count + 1
    assert len(problem.warnings) < 1000
    assert repr(problem).endswith(f", {count + 1:,} warnings>")


def test_only_read_warns_and_only_of_doubts():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        optread.read(PLAN)
        optread.scan(negative_bounds(1))
        optread.check(negative_bounds(1))
        with pytest.raises(optread.ReadWarning):
            optread.read(negative_bounds(1))


def test_reprs(plan, eigenvalue, everything):
    assert repr(plan) == "<Problem 'plan' MILP: max, 3 rows, 3 columns, 6 nonzeros>"
    assert repr(eigenvalue) == "<Problem SDP: min, 1 column, 7 nonzeros, 2 blocks>"
    assert repr(optread.Problem(c=[])) == "<Problem LP: min, 0 rows, 0 columns, 0 nonzeros>"
    assert repr(plan.A) == "<CscMatrix 3 x 3, 6 nonzeros>"
    assert repr(everything.Q) == "<SymmetricMatrix 4 x 4, 2 in the lower triangle>"
    assert repr(plan.col_names) == "<Names ['chairs', 'tables', 'saw']>"
    assert repr(optread.read(negative_bounds(1003)).col_names).endswith("'v2'] and 1,000 more>")
    assert repr(everything.cones) == "<Cones: 1 item>"
    assert repr(eigenvalue.blocks[1]) == "Block(size=1, diagonal=True, rank_one=False)"


class Page(HTMLParser):
    def __init__(self, problem):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(problem._repr_html_())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_the_notebook_table(everything):
    texts = Page(everything).texts
    table = dict(zip(texts[1::2], texts[2::2], strict=True))
    assert table["rows"] == "5 (1 equality, 1 less-than, 2 greater-than, 1 ranged; 1 lazy, 1 user cut)"
    assert table["columns"] == "4 (2 continuous, 1 binary, 1 semi-continuous)"
    assert (table["cones"], table["offset"], table["matrix range"]) == ("1 (PPOW)", "7", "1 to 6")


def test_the_notebook_table_counts_the_warnings_it_leaves_out():
    assert Page(optread.read(negative_bounds(5000))).texts[-1] == "and 4,996 more warnings"


def hostile():
    text = mps(f"BOUNDS\n UP {HOSTILE} {HOSTILE} -1\n UP {HOSTILE}2 x 1\n", columns=f" {HOSTILE} cap 1\n", name=HOSTILE)
    return text.replace(b"cost", HOSTILE.encode())


def test_names_stay_text_in_python():
    with pytest.warns(optread.ReadWarning) as caught:
        p = optread.read(hostile())
    assert p.name == p.objective_name == p.col_names[3] == HOSTILE
    faults = optread.check(hostile().replace(b"cap 6", HOSTILE.encode() + b"x 6"), bounds=HOSTILE + "3")
    assert faults[0].names == (HOSTILE + "x",)
    with pytest.raises(ValueError, match="not among") as absent:
        p.row_names.index(HOSTILE)
    for thing in (p, p.col_names, p.summary, *p.warnings, *faults, absent.value, *(each.message for each in caught)):
        assert is_plain(str(thing) + repr(thing))
    assert Page(p).tags == {"table", "caption", "tr", "th", "td"}
    assert is_plain("".join(Page(p).texts))


@pytest.mark.parametrize(
    "command",
    [
        "info",
        "info --quick",
        "info --json",
        "check",
        "check --strict",
        "solve --solution -",
        "plot",
        "convert - --fixed",
    ],
)
def test_names_stay_text_on_the_command_line(command, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "a\x9b\u202e.mps").write_bytes(hostile().replace(b" cap 1\n", b" cap 0\n"))
    first, *rest = command.split()
    main([first, path.name, *rest])
    shown = "".join(capsys.readouterr())
    assert "u202e" in shown
    assert is_plain(shown)
