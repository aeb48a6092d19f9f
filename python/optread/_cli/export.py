"""`convert` and `plot`."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from .._support.text import printable
from . import console

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def convert(arguments: Namespace) -> int:
    if arguments.repair_names and not arguments.names:
        arguments.refuse("--repair-names keeps the names that --no-names drops")
    console.require_folder(arguments.output)
    problem = console.load(arguments.file, arguments)
    if arguments.slacks:
        problem = problem.with_slacks()
    piped = arguments.output == "-"
    try:
        problem.write(
            sys.stdout.buffer if piped else arguments.output,
            format=arguments.to,
            layout="fixed" if arguments.fixed else "auto",
            names="repair" if arguments.repair_names else arguments.names,
            threads=arguments.threads,
            progress=not piped,
        )
    except (ValueError, Warning) as error:
        raise ValueError(console.with_flags(error)) from error
    return 0


def plot(arguments: Namespace) -> int:
    from .._plot import encoded

    if arguments.output == "-":
        console.validate_stdout(is_binary=True)
        sys.stdout.buffer.write(encoded(_figure(arguments, None), "png"))
        return 0
    stem = "plot" if arguments.file == "-" else Path(arguments.file).name.partition(".")[0] or "plot"
    output = Path(arguments.output or f"{stem}.png")
    output = output if output.suffix or output.exists() else output.with_suffix(".png")
    console.require_folder(str(output))
    _figure(arguments, output)
    print(f"wrote {printable(str(output))}")
    return 0


def _figure(arguments: Namespace, output: Path | None) -> "Figure":
    return console.load(arguments.file, arguments).plot(output, color=arguments.color)
