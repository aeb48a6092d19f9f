"""The scripts in docs/recipes.md print what the page shows."""

import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest
from samples import EXAMPLES

PAGE = (Path(__file__).parents[2] / "docs/recipes.md").read_text(encoding="utf-8")
RECIPES = PAGE.split("\n## ")[1:]


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.partition("\n")[0])
def test_recipe(recipe, tmp_path):
    script, shown = re.findall(r"```\w+\n(.*?)```", recipe, re.DOTALL)
    for package in re.findall(r"^(?:import|from) (\w+)", script, re.MULTILINE):
        if find_spec(package) is None:
            pytest.skip(f"needs {package}")
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    (tmp_path / "recipe.py").write_text(script, encoding="utf-8")
    # Worker processes import the script, so it must be a file.
    command, environment = [sys.executable, "recipe.py"], os.environ | {"no_proxy": "127.0.0.1"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120)
    if re.search(r"GurobiError: .*licen[sc]e", done.stderr, re.IGNORECASE):
        pytest.skip("needs a licence for Gurobi")
    assert (done.returncode, done.stdout) == (0, shown), done.stderr
