"""LP format from Python and on the command line. The grammar is tested in Rust."""

import bz2
import gzip
import io
import json
import lzma
from pathlib import Path

import optread
import pytest
from optread._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
PLAN = (EXAMPLES / "plan.lp").read_bytes()
ONE_LINE = b"max " + b" + ".join(b"2 x%d" % j for j in range(200_000)) + b"\nEnd\n"


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress, io.BytesIO])
def test_every_source(pack):
    assert optread.read(pack(PLAN)) == optread.read(EXAMPLES / "plan.mps")
    assert optread.read(pack(ONE_LINE)).c.tolist() == [2] * 200_000


def test_damage_after_end_is_found():
    packed = bytearray(gzip.compress(PLAN))
    packed[-6] ^= 1
    with pytest.raises(optread.ParseError) as caught:
        optread.read(bytes(packed))
    assert caught.value.kind == "CORRUPT_ARCHIVE"


def test_an_error_has_its_caret():
    with pytest.raises(optread.ParseError) as caught:
        optread.read(b"min\n x\nst\n c: 2 x 4 y <= 9\nEnd\n")
    assert str(caught.value).splitlines()[1:] == ["    4 |  c: 2 x 4 y <= 9", "      |         ^"]
    assert caught.value.details == {"expected": "a sign or a comparison", "found": "4"}


@pytest.mark.parametrize("options", [{"dialect": "gurobi"}, {"objective": "profit"}, {"layout": "fixed"}], ids=str)
def test_an_option_for_mps_is_refused(options):
    with pytest.raises(ValueError, match="LP format"):
        optread.read(PLAN, **options)


def test_commands(capsys):
    lp, mps = str(EXAMPLES / "plan.lp"), str(EXAMPLES / "plan.mps")
    assert main(["info", "--json", lp]) == 0
    (found,) = json.loads(capsys.readouterr().out)
    assert (found["format"], found["kind"], found["nonzeros"]) == ("lp", "MILP", 6)
    assert [main(["check", lp]), main(["diff", lp, mps]), main(["info", "--quick", lp])] == [0, 0, 0]
    assert main(["info", "--dialect", "gurobi", lp]) != 0
    assert "only `negative_upper`" in capsys.readouterr().err
