"""The context managers that set the limits and the progress reports of the calls within a `with` block."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from ._errors import InputError
from ._notebook import ProgressLine
from ._records import Progress

__all__ = ["limits", "progress"]

# The engine's ceiling on `max_nesting`. It frees nested values recursively, so their depth must have a bound.
DEEPEST_NESTING = 10_000

_limits: ContextVar[Mapping[str, float] | None] = ContextVar("limits", default=None)
_report: ContextVar[Callable[[Progress], object] | None] = ContextVar("report", default=None)


@contextmanager
def limits(
    *,
    max_states: int | None = None,
    max_memory: int | None = None,
    timeout: float | None = None,
    effort: float | None = None,
    max_nesting: int | None = None,
    max_calls: int | None = None,
    max_repeat: int | None = None,
    max_file_size: int | None = None,
) -> Iterator[None]:
    """Sets the limits of each call within the `with` block, in this thread. A call that reaches one raises
    `LimitError`.

    The keywords mean what the `fsc` command's flags of the same names do. Sizes are in bytes, and `timeout` is in
    seconds. By default a call may make 10 million states and add 4 GiB to the process. `effort` multiplies the work
    that `best`, `compare`, `ambiguity` and `diff` allow themselves.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    for name, value in given.items():
        if not 0 < value < math.inf:
            raise InputError(f"`{name}` must be a number above 0, and not {value}")
        if name not in ("timeout", "effort") and not isinstance(value, int):
            raise TypeError(f"`{name}` must be an int")
    if max_nesting is not None and max_nesting > DEEPEST_NESTING:
        raise InputError(f"`max_nesting` is at most {DEEPEST_NESTING}")
    token = _limits.set({**(_limits.get() or {}), **given})
    try:
        yield
    finally:
        _limits.reset(token)


def chosen_limits() -> Iterable[tuple[str, float]]:
    """The name and value of each limit that the enclosing `limits` blocks have set. The native half reads these."""
    return (_limits.get() or {}).items()


@contextmanager
def progress(report: Callable[[Progress], object]) -> Iterator[None]:
    """Reports the progress of each long call within the `with` block.

    `report` is called with a `Progress` some 20 times a second, in the calling thread. An exception that it raises ends
    the call. Outside such a block, progress is shown only in a notebook.
    """
    token = _report.set(report)
    try:
        yield
    finally:
        _report.reset(token)


class Watcher:
    """Passes the progress of one call to the function that `progress` has set, or else to a notebook's line."""

    def __init__(self) -> None:
        self._line = ProgressLine()
        self._report = _report.get() or self._line.show

    def show(self, seconds: float, states: int, activity: str | None) -> None:
        self._report(Progress(seconds, states, activity))

    def close(self) -> None:
        self._line.close()
