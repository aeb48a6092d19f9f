"""The errors and warnings that have only a message."""


class UnsupportedError(ValueError):
    """A format or a solver cannot carry some part of the problem. The message names it."""

    __module__ = "optread"


class ReadWarning(UserWarning):
    """The file was read, but perhaps not as its author meant. For a model, `Problem.warnings` has each case."""

    __module__ = "optread"


class WriteWarning(UserWarning):
    """The file is right, but a solver would misread it, or its suffix or a name in it is not what one would expect."""

    __module__ = "optread"
