"""Pictures and progress reports in a Jupyter notebook."""

import sys
from typing import Any

from ._errors import Error
from ._native import Drawing, Language, Transducer, Tree, Value, Weighted
from ._records import Progress

# The most states that are drawn in full. A larger language shows only the part near its start, and a larger weighted
# automaton or transducer gets no picture. The value trades detail against legibility, and is a round figure.
MOST_STATES = 30
# The timeout for each step of making a picture, so that showing a value does not hold up the notebook. A round figure.
PATIENCE_SECONDS = 3


def picture(value: Value) -> str | None:
    """A picture of `value` as SVG, or `None` if the notebook should show its text instead."""
    # `_settings` imports this module, so it cannot be imported at the top.
    from ._settings import limits

    is_small = isinstance(value, Weighted | Transducer) and value.states <= MOST_STATES
    if not (is_small or isinstance(value, Language | Tree | Drawing)):
        return None
    try:
        with limits(timeout=PATIENCE_SECONDS):
            if isinstance(value, Language) and value.states > MOST_STATES:
                value = value.drawing()
            return value.render("svg")
    except Error:
        return None


class ProgressLine:
    """A line of progress below the running cell. It appears after a second, and does nothing outside a notebook."""

    def __init__(self) -> None:
        self._handle: Any = None
        self._shown_second = 0

    def show(self, progress: Progress) -> None:
        ipython = sys.modules.get("IPython")
        if int(progress.seconds) == self._shown_second or not (ipython and hasattr(ipython.get_ipython(), "kernel")):
            return
        self._shown_second = int(progress.seconds)
        content = {"text/plain": f"fscalc, {progress}"}
        if self._handle is None:
            self._handle = ipython.display.display(content, raw=True, display_id=True)
        else:
            self._handle.update(content, raw=True)

    def close(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": ""}, raw=True)
