"""Converting to and from pynini's acceptors.

A *token* is the number that labels an arc in pynini, where 0 is ε. A *token type* says how symbols map to tokens: as
the bytes of UTF-8 ("byte"), as code points ("utf8"), or by a symbol table.
"""

import codecs
import itertools
import math
from collections.abc import Callable
from typing import Any

import pynini

from ._errors import InputError
from ._native import Language, Weighted
from ._records import Arc, Chars, Graph, Label, Structured, Wildcard

# The most characters of a class that is converted, since each needs a separate arc. A round figure, not tuned.
LARGEST_CLASS = 10_000
# pynini's tokens for the beginning and the end of a string.
BOUNDARIES = {0xF8FE: "[BOS]", 0xF8FF: "[EOS]"}
# pynini numbers the other symbols that are written in brackets, such as `[noun]`, from this token on.
FIRST_GENERATED = 0xF0000

# Control characters that ordinary text never has. The first words of a symbol table have these numbers, so they
# suggest an automaton over words whose table is not attached.
NO_TEXT = {*range(1, 9), *range(14, 27)}
# An automaton with at least this many of the 128 ASCII tokens is taken as text even so: it probably has a class such
# as "any byte", which includes the control characters. The value is a round figure, not tuned.
NEARLY_ALL_ASCII = 120


class _DefaultTable:
    """Stands in for the symbol table that is pynini's default token type, which pynini uses but does not expose."""

    def find(self, key: str | int) -> int | str:
        """Like `SymbolTable.find`: the token of a symbol (or -1), or the symbol of a token (or the empty text)."""
        try:
            if isinstance(key, int):
                return _spelling(key)
            tokens = pynini.accep(pynini.escape(key)).paths().ilabels()
        except (pynini.FstOpError, pynini.FstStringCompilationError):
            return "" if isinstance(key, int) else -1
        return int(tokens[0]) if len(tokens) == 1 else -1

    def member(self, token: int) -> bool:
        return bool(self.find(token))


def _spelling(token: int) -> str:
    """The text of one token under pynini's default token type."""
    fst = pynini.Fst()
    fst.add_states(2)
    return str(fst.set_start(0).set_final(1).add_arc(0, pynini.Arc(token, token, 0, 1)).string())


def _resolved(token_type: Any) -> Any:
    """Checks a token type, and returns it as "byte", "utf8" or a table.

    `None` stands for pynini's default. That cannot be queried, so it is inferred from how pynini converts strings.
    """
    if token_type is None:
        if _DefaultTable().find(1) != "\x01":
            return _DefaultTable()
        return "byte" if len(pynini.accep("é").paths().ilabels()) > 1 else "utf8"
    if not isinstance(token_type, pynini.SymbolTableView) and token_type not in ("byte", "utf8"):
        raise InputError(f'`token_type` must be "byte", "utf8" or a symbol table, but is {token_type!r}')
    return token_type


def _symbols_of(label: Label) -> list[str]:
    """The plain symbols that `label` matches. pynini has no classes or wildcards, so each needs a separate arc."""
    if isinstance(label, Wildcard | Structured):
        raise InputError(f"pynini cannot hold {label!r}; intersect with the plain symbols that you mean")
    if not isinstance(label, Chars):
        return [label]
    symbols = list(itertools.islice(label, LARGEST_CLASS + 1))
    if len(symbols) > LARGEST_CLASS:
        raise InputError(f"a class has more than {LARGEST_CLASS} characters; intersect with those that you mean")
    return symbols


def _text_tokens(symbol: str, token_type: str) -> list[int]:
    """The tokens that spell one character without a symbol table."""
    if len(symbol) > 1 or symbol == "\0" or (token_type == "utf8" and _character(ord(symbol)) != symbol):
        raise InputError(f"without a symbol table, pynini cannot hold {symbol!r}; pass `symbols`")
    return list(symbol.encode()) if token_type == "byte" else [ord(symbol)]


def _table_tokens(symbol: str, table: Any) -> list[int]:
    """The token of `symbol` in `table`, as a list of one."""
    token = table.find(symbol)
    if token <= 0:
        raise InputError(f"the symbol table {'lacks' if token else 'has the number of ε for'} {symbol!r}")
    return [token]


def _new_table(labels: set[Label | None]) -> Any:
    """A symbol table for all symbols of `labels`. The name of ε is chosen so that it clashes with none of them."""
    names = sorted({symbol for label in labels if label is not None for symbol in _symbols_of(label)})
    table = pynini.SymbolTable()
    table.add_symbol(next(name for marks in itertools.count() if (name := "<eps>" + "'" * marks) not in names))
    for name in names:
        table.add_symbol(name)
    return table


def fst_of(automaton: Language | Weighted, table: Any, token_type: Any, arc_type: str) -> Any:
    """Implements `Language.to_pynini` and `Weighted.to_pynini`."""
    token_type = _resolved(token_type)
    if table is None and not isinstance(token_type, str):
        table = token_type
    graph = automaton.graph()
    fst = pynini.Fst(arc_type)
    if table is None and not graph.is_text:
        table = _new_table({arc.label for arc in graph})

    def paths(label: Label | None) -> list[list[int]]:
        if label is None:
            return [[0]]
        if table is None:
            return [_text_tokens(symbol, token_type) for symbol in _symbols_of(label)]
        return [_table_tokens(symbol, table) for symbol in _symbols_of(label)]

    def weight(logarithm: float) -> Any:
        return pynini.Weight(fst.weight_type(), 0.0 - logarithm)

    paths_of = {label: paths(label) for label in {arc.label for arc in graph}}
    fst.add_states(1 + max([graph.start, *graph.finals, *(max(arc.source, arc.target) for arc in graph)]))
    fst.set_start(graph.start)
    for arc in graph:
        # A character of several bytes takes a chain of arcs, of which only the last has the weight.
        for *before, last in paths_of[arc.label]:
            source = arc.source
            for token in before:
                between = fst.add_state()
                fst.add_arc(source, pynini.Arc(token, token, weight(0), between))
                source = between
            fst.add_arc(source, pynini.Arc(last, last, weight(arc.log_weight), arc.target))
    for state, logarithm in graph.finals.items():
        fst.set_final(state, weight(logarithm))
    if not isinstance(table, _DefaultTable):
        fst.set_input_symbols(table).set_output_symbols(table)
    return fst.arcsort()


def _name_in(table: Any, token: int) -> str:
    if not table.member(token):
        raise InputError(f"the symbol table has no name for the label {token}")
    return str(table.find(token))


def _character(token: int) -> str:
    """The character of a code point, or the bracketed name of one of pynini's special symbols, such as `[BOS]`."""
    if token in BOUNDARIES:
        return BOUNDARIES[token]
    if token >= FIRST_GENERATED and pynini.generated_symbols().member(token):
        return f"[{pynini.generated_symbols().find(token)}]"
    if not 0 < token <= 0x10FFFF or 0xD800 <= token < 0xE000:
        raise InputError(f"the label {token} is not a character, and the automaton has no symbol table")
    return chr(token)


def _after_byte(pending: bytes, token: int) -> tuple[str | None, bytes]:
    """Decodes one more byte of UTF-8 after the `pending` ones.

    Returns the character that this byte completes, if any, and the bytes that are then pending.
    """
    if (token in BOUNDARIES or token >= FIRST_GENERATED) and not pending:
        return _character(token), b""
    try:
        text, _ = codecs.utf_8_decode(pending + bytes([token]), "strict", False)
    except ValueError:
        raise InputError('the labels are not bytes of UTF-8; if they are code points, pass token_type="utf8"') from None
    return (text, b"") if text else (None, pending + bytes([token]))


def _decoder(table: Any, token_type: str) -> Callable[[bytes, int], tuple[str | None, bytes]]:
    """A function like `_after_byte` that decodes one token, by `table` if there is one and else by `token_type`."""
    if table is not None:
        return lambda _, token: (_name_in(table, token), b"")
    return _after_byte if token_type == "byte" else lambda _, token: (_character(token), b"")


def _check_is_text(tokens: set[int]) -> None:
    """Refuses tokens that look like the numbers of a symbol table that is not attached, and not like characters."""
    if tokens & NO_TEXT and len(tokens & set(range(128))) < NEARLY_ALL_ASCII:
        raise InputError(
            f"the label {min(tokens & NO_TEXT)} is a control character, so the labels may be those of a symbol table; "
            'pass that table as `token_type`, or pass "byte" or "utf8" if control characters are meant'
        )


def weighted_of(fst: Any, named_type: Any) -> Weighted:
    """Implements `Weighted.from_pynini`. `named_type` is the `token_type` that the user has passed, if any."""
    token_type = _resolved(named_type)
    if not isinstance(fst, pynini.Fst):
        raise TypeError(f"expected a pynini.Fst, but found {type(fst).__name__}")
    if fst.properties(pynini.ACCEPTOR, True) != pynini.ACCEPTOR:
        raise InputError("this is a transducer; use `Transducer.from_pynini`, or take one side with `pynini.project`")
    table = fst.output_symbols() if fst.input_symbols() is None else fst.input_symbols()
    # A table that the user has passed takes precedence, then the automaton's table, and then pynini's default.
    if not isinstance(token_type, str) and (named_type is not None or table is None):
        table = token_type
    if table is None and named_type is None:
        _check_is_text({arc.ilabel for state in fst.states() for arc in fst.arcs(state)})
    decode = _decoder(table, token_type)

    # Breadth-first search, in which `order` is also the queue. Each new state is a pair: a state of pynini's, and the
    # bytes that have been read of an unfinished character.
    order = [] if fst.start() == pynini.NO_STATE_ID else [(fst.start(), b"")]
    numbers = dict.fromkeys(order, 0)
    arcs = []
    finals = {}
    for source, (state, pending) in enumerate(order):
        if (cost := float(fst.final(state))) != math.inf:
            if pending:
                raise InputError('a string ends within a character; for code points, pass token_type="utf8"')
            finals[source] = -cost
        for arc in fst.arcs(state):
            symbol, waiting = decode(pending, arc.ilabel) if arc.ilabel else (None, pending)
            target = (arc.nextstate, waiting)
            if numbers.setdefault(target, len(order)) == len(order):
                order.append(target)
            arcs.append(Arc(source, symbol, numbers[target], -float(arc.weight)))
    return Weighted(Graph(arcs, finals, is_text=table is None))
