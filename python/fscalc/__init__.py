"""Approximate context-free grammars by finite automata, and compare the approximations.

>>> import fscalc
>>> g = fscalc.Grammar("S -> a S b | ε")
>>> x = fscalc.ge(g)
>>> g <= x, ["a", "a", "b"] in x
(True, True)

Functions such as `best`, `compare`, `model` and `read` make grammars, automata and tables. Methods such as `x.count(4)`
ask questions about them. Both have the same names as in the script language of the `fsc` command.

A *sentence* of a grammar is a string that it derives. Pass a string as a sequence of symbols, each a `str`, or as one
`str` of words with spaces between. If `x.is_text`, a `str` is taken as its characters instead.

An approximation is a *superset* if it accepts every sentence, and a *subset* if it accepts only sentences. A grammar
needs one only if it is *self-embedding*: if a nonterminal can derive itself with symbols on both sides. A *component*
is a set of mutually recursive nonterminals.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._errors import *
from ._native import *
from ._native import VERSION as __version__
from ._records import *
from ._settings import *

# Each module lists its public names. Type checkers follow the star imports, but cannot evaluate a computed `__all__`.
if not _TYPE_CHECKING:
    del VERSION, _command, _panic, _restore
    __all__ = ["__version__", *(name for name in dir() if not name.startswith("_"))]
