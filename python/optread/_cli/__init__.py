"""The `optread` command."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from .._errors import ReadWarning
from .arguments import parser
from .console import USER_ERRORS, is_broken_pipe, print_error, validate_stdout, warn


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 on success, 1 if a file or a solve failed, 2 for wrong usage and 130 after Ctrl-C.

    `diff` keeps 1 for a difference, and fails with 2.
    """
    top = parser()
    if not (sys.argv[1:] if argv is None else argv):
        top.print_help(sys.stderr)
        return 2
    arguments = top.parse_args(argv)
    failure: int = arguments.failure
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        validate_stdout()
        with warnings.catch_warnings():
            # The commands print a file's warnings themselves.
            warnings.simplefilter("ignore", ReadWarning)
            warnings.showwarning = lambda message, *_, **__: warn(message)
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        if argv is None and os.name == "posix":
            # A shell goes on with its loop unless the command dies of the signal.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            signal.raise_signal(signal.SIGINT)
        return 130
    except USER_ERRORS as error:
        if is_broken_pipe(error):
            # Python would fail again when it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        else:
            print_error(error)
        return failure
    return status
