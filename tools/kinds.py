"""Writes Python's `ErrorKind` and the tables of `docs/errors.md` from the declarations in `src/error/kinds.rs`.

Run it as `make kinds`. A test fails while either file is out of date.
"""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
HEADINGS = {
    "InputError": "Any format",
    "MpsError": "MPS",
    "SdpaError": "SDPA",
    "LpError": "LP",
    "SolutionError": "Solutions",
    "SnapshotError": "Snapshots",
    "CbfError": "CBF",
    "NetError": "NET",
    "EmpsError": "Netlib's compressed form",
}

MODULE = '''"""The kinds of faults. `make kinds` writes this file from `src/error/kinds.rs`."""

from enum import StrEnum


class ErrorKind(StrEnum):
    """What a `ParseError` or `Diagnostic` is about. `docs/errors.md` explains each."""

    __module__ = "optread"

'''


class Kind(NamedTuple):
    name: str
    level: str
    meaning: str
    nag: str


def parse(comment: str, variant: str) -> Kind:
    """The comment reads `Level: meaning.`, and may go on with `NAG: codes.`"""
    text = " ".join(comment.replace("///", "").split())
    found = re.fullmatch(r"(.*?): (.*?)\.(?: NAG: (.*)\.)?", text)
    if not found:
        raise SystemExit(f"the comment of {variant} must read `Level: meaning.`")
    level, meaning, nag = found.groups("")
    return Kind(re.sub(r"\B([A-Z])", r"_\1", variant).upper(), level[0].lower() + level[1:], meaning, nag)


def declared() -> dict[str, list[Kind]]:
    """The kinds that each enum of faults declares."""
    source = (ROOT / "src/error/kinds.rs").read_text(encoding="utf-8")
    return {
        enum: [parse(*found) for found in re.findall(r"((?: *///.*\n)+) *(\w+)", body)]
        for enum, body in re.findall(r"^    (\w+) in \w+ \{\n(.*?)^    \}", source, re.MULTILINE | re.DOTALL)
    }


def table(enum: str, kinds: list[Kind]) -> str:
    rows = [["kind", "level", "meaning", "NAG"], ["---"] * 4, *([f"`{kind.name}`", *kind[1:]] for kind in kinds)]
    width = 4 if any(kind.nag for kind in kinds) else 3
    lines = ["| " + " | ".join(row[:width]) + " |\n" for row in rows]
    return f"## {HEADINGS[enum]}\n\n" + "".join(lines).replace("|  |", "| |")


def files() -> dict[Path, str]:
    """What each generated file must hold."""
    enums = declared()
    members = "".join(f'    {kind.name} = "{kind.name}"\n' for kinds in enums.values() for kind in kinds)
    page = ROOT / "docs/errors.md"
    introduction = page.read_text(encoding="utf-8").partition("\n## ")[0]
    tables = "\n".join(table(enum, kinds) for enum, kinds in enums.items())
    return {ROOT / "python/optread/_kinds.py": MODULE + members, page: f"{introduction}\n{tables}"}


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8", newline="\n")
