"""`make test-oldest` tests the versions that the package declares."""

import tomllib
from pathlib import Path


def test_each_lowest_version_is_pinned():
    settings = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    groups = settings["project"]["dependencies"], *settings["project"]["optional-dependencies"].values()
    declared = {requirement.replace(">=", "==") for group in groups for requirement in group}
    assert declared == {pin.rpartition(".")[0] for pin in settings["dependency-groups"]["oldest"] if "==" in pin}
