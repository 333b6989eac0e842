"""The exceptions and the warning category of fscalc."""

__all__ = ["AssertionFailed", "Error", "InputError", "InputWarning", "InternalError", "LimitError"]


class Error(Exception):
    """The base class of all exceptions of fscalc."""

    __module__ = "fscalc"


class InputError(Error, ValueError):
    """A grammar, pattern, file or argument is wrong, or a file cannot be read or written."""

    __module__ = "fscalc"


class LimitError(Error):
    """A limit on states, memory, time or work was reached. `with fscalc.limits(…)` changes the limits."""

    __module__ = "fscalc"


class AssertionFailed(Error, AssertionError):
    """An `assert` of a script failed."""

    __module__ = "fscalc"


class InternalError(Error):
    """A bug in fscalc itself, and not a fault in its input."""

    __module__ = "fscalc"


class InputWarning(UserWarning):
    """An input may not mean what it seems to, or a part of it was left out."""

    __module__ = "fscalc"
