"""Converting a compiled `re.Pattern` to the text of an equivalent regular expression."""

import re

from ._errors import InputError

INLINE_FLAGS = {re.ASCII: "a", re.IGNORECASE: "i", re.MULTILINE: "m", re.DOTALL: "s", re.VERBOSE: "x"}


def text_of(pattern: str | re.Pattern[str], syntax: str) -> str:
    """The text of `pattern`. The flags of a compiled one are put in front as inline flags, such as `(?i)`."""
    if isinstance(pattern, str):
        return pattern
    if not (isinstance(pattern, re.Pattern) and isinstance(pattern.pattern, str)):
        raise TypeError(f"expected a str, or a re.Pattern of one, but found {pattern!r}")
    if syntax != "python":
        raise InputError(f"a re.Pattern has the syntax of Python, and not of {syntax}")
    flags = "".join(letter for flag, letter in INLINE_FLAGS.items() if pattern.flags & flag)
    return f"(?{flags}){pattern.pattern}" if flags else pattern.pattern
