"""Approximate context-free grammars by finite automata, and compare the approximations.

>>> import fscalc
>>> g = fscalc.Grammar("S -> a S b | ε")
>>> x = fscalc.ge(g)
>>> g <= x, ["a", "a", "b"] in x
(True, True)

What makes a grammar or an automaton is a function, such as `best`, `compare`, `model` or `read`. What asks about one
is a method. Both have the names that they have in the script language.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._errors import *
from ._native import *
from ._native import VERSION as __version__
from ._records import *
from ._settings import *

# Each module lists its own public names. Type checkers follow the stars, and could not follow this.
if not _TYPE_CHECKING:
    del VERSION, _command, _panic, _restore
    __all__ = ["__version__", *(name for name in dir() if not name.startswith("_"))]
