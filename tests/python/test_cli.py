"""The `optread` command."""

import csv
import gzip
import io
import json
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import optread
import pytest
from optread._cli import main
from samples import EIGENVALUE, EVERYTHING, EXAMPLES, FAULTY, PLAN, mps, posix_only

COMMAND = [sys.executable, "-m", "optread"]
PNG = b"\x89PNG"


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs the command in an empty folder, and returns its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=b""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main([*map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_version(run):
    assert run("--version") == (0, f"optread {optread.__version__}\n", "")


def test_no_arguments_show_the_commands(run):
    status, _, errors = run()
    assert status == 2
    assert "draw where the nonzeros are" in errors


def test_info(run):
    status, output, errors = run("info", "-", stdin=gzip.compress(PLAN.read_bytes()))
    assert (status, errors) == (0, "")
    assert output.splitlines() == [
        "-",
        "  kind             MILP",
        "  name             plan",
        "  format           MPS, free, gzip",
        "  objective        max profit",
        "  rows             3 (2 less-than, 1 greater-than)",
        "  columns          3 (1 binary, 2 integer)",
        "  nonzeros         6",
        "  matrix range     1 to 90",
        "    smallest       row orders, column chairs",
        "    largest        row hours, column saw",
        "  objective range  45 to 150",
        "    smallest       column chairs",
        "    largest        column saw",
        "  rhs range        10 to 450",
        "    smallest       row orders",
        "    largest        row hours",
        "  bounds range     1 to 40",
        "    smallest       column saw",
        "    largest        column chairs",
    ]


def test_info_goes_on_after_a_bad_file(run):
    status, output, errors = run("info", FAULTY, "absent", EIGENVALUE)
    assert status == 1
    assert "blocks           2 (largest 2, 1 diagonal)" in output
    assert f"{FAULTY}:7:11: error: unknown row 'cpa'" in errors
    assert "error: absent: " in errors


def test_info_as_json(run):
    status, output, _ = run("info", "--json", PLAN, FAULTY, "absent")
    good, faulty, absent = json.loads(output)
    assert (status, good["kind"], good["nonzeros"], good["coefficient_ranges"]["matrix"]) == (1, "MILP", 6, [1, 90])
    assert (faulty["error"]["kind"], faulty["error"]["line"], absent["error"]["kind"]) == ("UNKNOWN_ROW", 7, None)


def test_quick_info(run):
    assert "  sections   NAME at line 2\n             OBJSENSE at line 3\n" in run("info", "--quick", PLAN)[1]
    assert json.loads(run("info", "--quick", "--json", PLAN)[1])[0]["sections"][2] == {"name": "ROWS", "line": 5}


def test_reading_flags(run):
    text = mps("RHS\n one cap 1\n two cost 2\nBOUNDS\n BV b x\n")
    flags = "--format MPS --layout free --dialect GLPK --rhs two --relax-integers --threads 1 --no-mmap --strict"
    [found] = json.loads(run("info", "--json", *flags.split(), "-", stdin=text)[1])
    assert (found["kind"], found["offset"], found["rhs"]) == ("LP", 2, "two")


def test_warnings_go_to_standard_error(run):
    status, output, errors = run("info", "-", stdin=mps("BOUNDS\n UP b x -1\n"))
    assert (status, "warning" in output, errors.count("\n")) == (0, False, 1)
    assert ":10:7: warning: column 'x'" in errors


def test_check(run):
    assert run("check", PLAN) == (0, f"{PLAN}: ok\n", "")
    assert run("check", "-", stdin=mps("BOUNDS\n UP b x -1\n"))[0] == 0
    status, output, _ = run("check", FAULTY, PLAN)
    assert status == 1
    assert output.endswith(f"{FAULTY}: 2 errors, 1 warning\n{PLAN}: ok\n")


NEGATIVE = mps("BOUNDS\n UP b x -1\n UP b y -1\n UP b z -1\n")


@pytest.mark.parametrize("command", ["check -", "info -", "convert - out.mps", "plot -"])
def test_one_warning_of_a_kind_is_shown_unless_all_are_asked_for(run, command):
    shown = "".join(run(*command.split(), stdin=NEGATIVE)[1:])
    assert (shown.count(": warning: "), "column 'x'" in shown, "(and 2 more of this kind)" in shown) == (1, True, True)
    assert "".join(run(*command.split(), "--all", stdin=NEGATIVE)[1:]).count(": warning: ") == 3


def test_the_count_includes_what_was_never_listed(run):
    columns, bounds = ("".join(line.format(j) for j in range(150)) for line in (" c{} cap 1\n", " UP b c{} -1\n"))
    output = run("check", "-", stdin=mps(f"BOUNDS\n{bounds}", columns=columns))[1]
    assert ("(and 149 more of this kind)" in output, output.endswith(": 150 warnings\n")) == (True, True)


def test_errors_and_json_stay_whole(run):
    assert run("check", "-", stdin=mps(columns=" u no 1\n v nor 1\n"))[1].count("error: unknown row") == 2
    assert len(json.loads(run("check", "--json", "-", stdin=NEGATIVE)[1])[0]["diagnostics"]) == 3
    assert len(json.loads(run("info", "--json", "-", stdin=NEGATIVE)[1])[0]["warnings"]) == 3


def test_check_as_json(run):
    status, output, _ = run("check", "--json", FAULTY, "-", stdin=mps("BOUNDS\n LO b x inf\n UP b x 1\n"))
    faulty, crossing = json.loads(output)
    assert (status, faulty["errors"], faulty["warnings"], faulty["notes"]) == (1, 2, 1, 0)
    assert [found["line"] for found in faulty["diagnostics"]] == [7, 8, 12]
    assert "inf" in crossing["diagnostics"][0]["details"].values()


LATE_INDICATOR = (
    "warning: the row 'link' has an indicator and follows a quadratic row, which Gurobi misreads; "
    "put the quadratic rows last\n"
)


@pytest.mark.parametrize(
    ("source", "target", "errors"), [(EVERYTHING, "out.mps.gz", LATE_INDICATOR), (EIGENVALUE, "out.dat-s", "")]
)
def test_convert(run, source, target, errors):
    assert run("convert", source, target) == (0, "", errors)
    assert optread.read(target) == optread.read(source)


def test_convert_says_which_flag_helps(run):
    text = mps(columns=" a_rather_long_name cap 1\n")
    status, _, errors = run("convert", "-", "out.mps", "--fixed", stdin=text)
    assert (status, "--no-names" in errors, list(Path().iterdir())) == (1, True, [])
    assert run("convert", "-", "out.mps", "--fixed", "--no-names", stdin=text)[0] == 0
    assert optread.read("out.mps", layout="fixed").col_names[3] == "x3"


def test_a_warning_of_the_writer_is_one_line_that_names_the_flag(run, monkeypatch):
    monkeypatch.setattr("optread._write.write", lambda *_, **__: warnings.warn("'a\n': use names=False", stacklevel=1))
    assert run("convert", PLAN, "out.mps") == (0, "", "warning: 'a\\n': use --no-names\n")
    with warnings.catch_warnings(action="error"):
        assert run("convert", PLAN, "out.mps") == (1, "", "error: 'a\\n': use --no-names\n")


def test_convert_between_real_pipes(plan):
    done = subprocess.run([*COMMAND, "convert", "-", "-"], input=PLAN.read_bytes(), capture_output=True, check=True)
    assert optread.read(done.stdout) == plan


def test_a_reader_that_leaves_causes_no_noise(large):
    with subprocess.Popen([*COMMAND, "convert", large, "-"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 1)


@pytest.mark.parametrize(
    ("name", "solver", "objective"),
    [("plan.mps", "highs", 2405), ("distance.mps", "clarabel", 2), ("eigenvalue.dat-s", "clarabel", 3)],
)
def test_solve(run, name, solver, objective):
    status, output, _ = run("solve", "--json", "--time-limit", 100, EXAMPLES / name)
    found = json.loads(output)
    assert (status, found["solver"], found["status"]) == (0, solver, "optimal")
    assert found["objective"] == pytest.approx(objective)


def test_the_solution(run):
    assert "objective  2405\n" in run("solve", PLAN, "--solution", "plan.sol")[1]
    values = {name: float(value) for name, value in map(str.split, Path("plan.sol").read_text().splitlines())}
    assert values == pytest.approx({"chairs": 39, "tables": 10, "saw": 1})
    assert run("solve", PLAN, "--solution", "-")[1].endswith(Path("plan.sol").read_text())


@pytest.mark.parametrize("solver", ["highs", "clarabel"])
def test_an_infeasible_problem_has_no_solution(run, solver):
    status, output, _ = run("solve", "-", "--solver", solver, "--solution", "x.sol", stdin=mps("RHS\n r cap -1\n"))
    assert (status, "infeasible" in output, "objective" in output, list(Path().iterdir())) == (1, True, False, [])


def test_plot(run):
    assert run("plot", PLAN) == (0, "wrote plan.png\n", "")
    assert Path("plan.png").read_bytes().startswith(PNG)
    assert run("plot", EIGENVALUE, "-o", "blocks.SVG")[0] == 0
    assert b"<svg" in Path("blocks.SVG").read_bytes()


def test_plot_to_standard_output(capsysbinary):
    assert main(["plot", str(PLAN), "-o", "-"]) == 0
    assert capsysbinary.readouterr().out.startswith(PNG)


@posix_only("resource limits")
@pytest.mark.parametrize("command", ["solve --solution", "plot -o", "convert"])
def test_a_failed_write_leaves_the_old_file(run, command):
    import resource

    old = Path("old.mps" if command == "convert" else "old.png")
    old.write_text("old")
    first, *rest = command.split()
    run(first, PLAN, *rest, os.devnull)  # Caches are written before the limit holds.
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10, limits[1]))
    try:
        status, _, errors = run(first, PLAN, *rest, old)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, errors) == (1, f"error: {old}: File too large\n")
    assert (list(Path().iterdir()), old.read_text()) == ([old], "old")


@posix_only("permission bits")
def test_a_replaced_solution_keeps_its_link_and_permissions(run):
    Path("real").touch(0o600)
    Path("link").symlink_to("real")
    run("solve", PLAN, "--solution", "link")
    assert (Path("link").is_symlink(), Path("real").stat().st_mode & 0o777) == (True, 0o600)
    assert Path("real").read_text().startswith("chairs ")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["info"], 2, "required: FILE"),
        (["info", PLAN, "--threads", "two"], 2, "must be a whole number above 0, not 'two'"),
        (["info", PLAN, "--max-bytes", "10"], 1, "10"),
        (["info", PLAN, "--rhs", "other"], 1, "'limits'"),
        (["info", "-"], 1, "empty"),
        (["check", "."], 1, "error: .: "),
        (["convert", PLAN, "out.dat-s"], 1, "SDPA cannot hold"),
        (["convert", PLAN, "absent/out.mps"], 1, "absent: no such folder"),
        (["solve", EVERYTHING], 1, "neither HiGHS nor Clarabel"),
        (["solve", PLAN, "--solver", "clarabel"], 1, "integer columns"),
        (["solve", PLAN, "--solution", "absent/x"], 1, "absent: no such folder"),
        (["solve", PLAN, "--json", "--solution", "-"], 2, "would share standard output"),
        (["solve", PLAN, "--json", "--verbose"], 2, "would share standard output"),
        (["solve", PLAN, "--miplib"], 2, "name that with --solution"),
        (["info", PLAN, "--json", "--csv"], 2, "would share standard output"),
        (["diff", PLAN, "absent"], 2, "error: absent: "),
        (["diff", PLAN, FAULTY], 2, "unknown row 'cpa'"),
        (["diff", "-", "-"], 2, "only one file can be standard input"),
        (["diff", PLAN, PLAN, "--atol", "nan"], 2, "must be a finite number of at least 0"),
        (["verify", PLAN, "absent"], 1, "error: absent: "),
        (["verify", PLAN, PLAN], 1, "error: "),
        (["plot", PLAN, "-o", "out.doc"], 1, "'doc' is not supported"),
        (["plot", PLAN, "-o", "."], 1, "error: .: "),
    ],
)
def test_mistakes_get_a_message(run, arguments, status, message):
    found, output, errors = run(*arguments)
    assert (found, output, list(Path().iterdir())) == (status, "", [])
    assert message in errors


def test_a_missing_extra_says_what_to_install(run, monkeypatch):
    monkeypatch.delitem(sys.modules, "optread._solvers.highs", raising=False)
    monkeypatch.setitem(sys.modules, "highspy", None)
    status, _, errors = run("solve", PLAN)
    assert (status, "pip install highspy" in errors) == (1, True)


@posix_only("death by a signal")
def test_ctrl_c_ends_the_process_by_its_signal():
    code = "import optread._cli as cli, optread._core as core, signal\n"
    code += "core.read = lambda *_: signal.default_int_handler(2, None)\ncli.main()"
    done = subprocess.run([sys.executable, "-c", code, "info", PLAN], capture_output=True)
    assert (done.returncode, done.stderr) == (-2, b"")


def test_ranges_are_short(run):
    output = run("info", "-", stdin=mps("RHS\n r cap 4999.99\nBOUNDS\n LO b x 1.234e-7\n UP b x 1e9\n"))[1]
    assert "rhs range        5,000\n  bounds range     1.23e-07 to 1e+09\n" in output


def test_ctrl_c(run, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("optread._core.read", interrupt)
    assert run("info", PLAN) == (130, "", "")


def test_show(run):
    assert run("show", PLAN, "profit", "hours", "saw") == (
        0,
        "profit: max 45 chairs + 80 tables - 150 saw\n"
        "hours: 10 chairs + 15 tables - 90 saw <= 450\n"
        "saw: integer, 0 <= saw <= 1\n"
        "  profit: max -150 saw + 45 chairs + 80 tables\n"
        "  hours: -90 saw + 10 chairs + 15 tables <= 450\n",
        "",
    )
    assert run("show", EVERYTHING, "pair", "top")[1] == "pair: SOS2(x:1.5, y:2.5)\ntop: x = MAX(y, 1.5)\n"


def test_show_goes_on_after_an_unknown_name(run):
    status, output, errors = run("show", PLAN, "chair", "orders")
    assert (status, output, "did you mean 'chairs'?" in errors) == (1, "orders: chairs >= 10\n", True)


def test_show_gives_all_that_have_the_name(run, monkeypatch):
    problem = optread.Problem(A=np.ones((2, 11)), row_upper=1, row_names=["x1", "x1"])
    monkeypatch.setattr("optread._cli.console.read", lambda *_, **__: problem)
    lines = run("show", "-", "x1")[1].splitlines()
    assert [line.partition(":")[0] for line in lines[:3]] == ["x1 (#0)", "x1 (#1)", "x1"]
    assert (lines[0].endswith("(1 more) <= 1"), "+ x10 <= 1" in run("show", "-", "x1", "--full")[1]) == (True, True)


def test_diff(run, plan):
    plan.replace(c=[45.01, 80, -150], col_upper=[40, np.inf, 1]).write("new.mps.gz")
    assert run("diff", PLAN, "-", stdin=PLAN.read_bytes()) == (0, "", "")
    status, output, _ = run("diff", PLAN, "new.mps.gz")
    assert (status, output) == (
        1,
        "c: 1 changed\n  ~ chairs: 45 => 45.01\ncol_upper: 1 changed\n  ~ tables: 25 => inf\n",
    )
    assert json.loads(run("diff", PLAN, "new.mps.gz", "--json", "--rtol", "1e-3")[1]) == {
        "agree": False,
        "counts": {"col_upper": {"changed": 1}},
        "changes": [{"part": "col_upper", "kind": "changed", "place": ["tables"], "old": 25, "new": "inf"}],
    }


def test_diff_across_formats(run):
    problem = optread.Problem(c=[1, 2], col_lower=-np.inf, blocks=[[[1], [2], [3]]])
    problem.write("a.dat-s")
    problem.replace(blocks=None).write("a.mps")
    assert run("diff", "a.dat-s", "a.mps")[:2] == (1, "blocks: 1 removed\n  - block 0: 1 x 1, diagonal\n")


def test_verify(run):
    assert run("verify", PLAN, "-", stdin=b"chairs 39\ntables 10\nsaw 1\n")[0] == 0
    spoiled = b"chairs 39\ntables 10.5\nsaw 1\n"
    status, output, _ = run("verify", PLAN, "-", stdin=spoiled)
    assert (status, "infeasible" in output, "7.5 at row hours" in output) == (1, True, True)
    found = json.loads(run("verify", PLAN, "-", "--json", "--tolerance", 8, stdin=spoiled)[1])
    assert (found["feasible"], found["max"], found["objective"]) == (True, 7.5, 2445)
    assert found["violations"]["integrality"] == {"amount": 0.5, "index": 1, "name": "tables"}


def test_a_solution_in_the_form_of_miplib(run):
    assert run("solve", PLAN, "--solution", "plan.sol", "--miplib")[0] == 0
    head, objective = Path("plan.sol").read_text().split()[:2]
    assert (head, float(objective), run("verify", PLAN, "plan.sol")[0]) == ("=obj=", pytest.approx(2405), 0)


def test_json_and_csv_hold_every_count(run):
    [record] = json.loads(run("info", "--json", EVERYTHING)[1])
    [row] = csv.DictReader(io.StringIO(run("info", "--csv", EVERYTHING)[1]))
    expected = {"ranged_rows": 1, "greater_than_rows": 2, "lazy_rows": 1, "user_cuts": 1, "binary_columns": 1}
    expected |= {"semi_continuous_columns": 1, "ppow_cones": 1, "objectives": 2, "general_constraints": 1}
    assert {key: record[key] for key in expected} == expected
    counts = {
        key: str(value) for key, value in record.items() if isinstance(value, int) and key != "objective_position"
    }
    assert {key: row[key] for key in counts} == counts
    assert (row["matrix_max"], row["blocks_max"], row["error"]) == ("6.0", "", "")
    assert record["coefficient_extremes"]["matrix"][1] == {
        "magnitude": 6,
        "row": 1,
        "column": 3,
        "place": "row ball, column s",
    }


@pytest.mark.parametrize("quick", [[], ["--quick"]])
def test_csv_has_a_row_for_a_file_that_fails(run, quick):
    status, output, _ = run("info", "--csv", *quick, "absent", PLAN)
    absent, plan = csv.DictReader(io.StringIO(output))
    assert (status, absent["rows"], absent["error"][:8], plan["rows"]) == (1, "", "absent: ", "3")


@pytest.mark.parametrize(
    ("name", "cell"),
    [(name, f"'{name}") for name in ("=1+1", "@SUM(A1)", "-x", "+x", "22433", "1e5", "3-4", "mar1", "TRUE", "'a")]
    + [(name, name) for name in ("30n20b8", "50v-10", "markshare1", 'a;=1,"b"')]
    + [("a\x1bb", "a\\x1bb")],
)
def test_csv_keeps_names_as_text(run, name, cell):
    output = run("info", "--csv", "-", stdin=mps(name=name))[1]
    assert next(csv.DictReader(io.StringIO(output)))["name"] == cell


@pytest.mark.parametrize("form", ["folder", "zip", "gztar"])
def test_a_collection(run, form):
    Path("all/sub").mkdir(parents=True)
    Path("all/sub/plan.mps.gz").write_bytes(gzip.compress(PLAN.read_bytes()))
    Path("all/README").write_text("not a problem")
    shutil.copy(FAULTY, "all")
    path = "all" if form == "folder" else Path(shutil.make_archive("all", form, "all")).name
    status, output, _ = run("info", "--csv", path)
    rows = {Path(row["path"]): (row["kind"], row["error"][:7]) for row in csv.DictReader(io.StringIO(output))}
    assert (status, rows) == (
        1,
        {Path(path, "faulty.mps"): ("", "line 7:"), Path(path, "sub/plan.mps.gz"): ("MILP", "")},
    )
    status, output, _ = run("check", path)
    assert (status, "faulty.mps:7:11: error" in output, "plan.mps.gz: ok" in output) == (1, True, True)


def test_a_plot_takes_the_name_of_the_file(run):
    run("plot", EIGENVALUE, "-o", "nameless.svg")
    run("plot", PLAN, "-o", "named.svg", "--color", "count")
    assert "eigenvalue.dat-s (SDP)" in Path("nameless.svg").read_text(encoding="utf-8")
    assert "plan (MILP)" in Path("named.svg").read_text(encoding="utf-8")


def test_the_cache(run):
    first = run("info", PLAN, "--cache", "kept")
    assert len(list(Path("kept").rglob("*.safetensors"))) == 1
    assert first == run("info", PLAN, "--cache", "kept", "--no-verify") == run("info", PLAN)


def test_convert_adds_slacks(run):
    status, _, errors = run("convert", EXAMPLES / "circle.cbf", "a.mps")
    assert (status, "use --slacks to make them cones" in errors) == (1, True)
    assert run("convert", EXAMPLES / "circle.cbf", "a.mps", "--slacks") == (0, "", "")
    assert optread.read("a.mps") == optread.read(EXAMPLES / "circle.cbf").with_slacks()


def test_convert_repairs_names(run):
    text = mps(columns=" 1st cost 1\n")
    status, _, errors = run("convert", "-", "a.lp", stdin=text)
    assert (status, "pass --repair-names to change only such names, or --no-names" in errors) == (1, True)
    assert run("convert", "-", "a.lp", "--repair-names", stdin=text) == (0, "", "")
    assert optread.read("a.lp").col_names == ["x", "y", "z", "_1st"]
    assert run("convert", "-", "a.lp", "--repair-names", "--no-names", stdin=text)[0] == 2


def test_info_shows_families(run):
    text = mps(columns=" x2 cap 1e-9\n")
    status, output, _ = run("info", "-", "--families", stdin=text)
    assert (status, output.splitlines()[-3].split()) == (0, ["x", "2", "1e-09", "to", "2", "1", "-"])
    found = json.loads(run("info", "-", "--families", "--json", stdin=text)[1])[0]["families"]
    assert found["rows"] == {"cap": {"count": 1, "coefficients": [1e-9, 6], "rhs": None}}
    assert (list(found["columns"]), found["omitted_column_families"]) == (["x", "z", "y"], 0)
    assert "families" not in json.loads(run("info", PLAN, "--json")[1])[0]
    assert [run("info", PLAN, "--families", flag)[0] for flag in ("--quick", "--csv")] == [2, 2]


def test_json_has_only_the_worst_of_very_many_families(run):
    names = [str(j).translate(str.maketrans("0123456789", "abcdefghij")) for j in range(1200)]
    optread.Problem(c=np.arange(1200), col_names=names).write("a.mps")
    found = json.loads(run("info", "a.mps", "--families", "--json")[1])[0]["families"]
    assert (list(found["columns"]), found["omitted_column_families"]) == (names[:199:-1], 200)
    assert len(json.loads(run("info", "a.mps", "--families", "--json", "--all")[1])[0]["families"]["columns"]) == 1200
    assert ["(1,180 more)" in run("info", "a.mps", "--families", *flags)[1] for flags in ([], ["--all"])] == [
        True,
        False,
    ]


def test_show_leads_from_a_stem_to_its_worst_member(run):
    status, _, errors = run("show", EXAMPLES / "grid.lp", "balance", "gas")
    assert status == 1
    assert "the stem of 4 rows, and the worst scaled is 'balance(south,1)'" in errors
    assert "the stem of 2 columns, and the worst scaled is 'gas(1)'" in errors


def test_a_folder_is_refused_with_the_commands_that_take_one(run):
    status, _, errors = run("convert", EXAMPLES, "a.mps")
    assert (status, "only info and check take those" in errors) == (1, True)
