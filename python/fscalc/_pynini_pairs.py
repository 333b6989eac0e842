"""Converting to and from pynini's transducers. `_pynini` defines the terms, and has what is shared with acceptors."""

import itertools
import math
from typing import Any

import pynini

from ._errors import InputError
from ._native import Transducer
from ._pynini import (
    _check_is_text,
    _decoder,
    _DefaultTable,
    _new_table,
    _resolved,
    _symbols_of,
    _table_tokens,
    _text_tokens,
)
from ._records import PairArc

# The most pairs of symbols for one arc. An arc from one class to another needs a separate arc in pynini for each pair
# of their characters. The value is a round figure, not tuned.
MOST_PAIRS = 1_000_000


def _symbol_pairs(arc: PairArc) -> list[tuple[str | None, str | None]]:
    """The pairs of plain symbols that `arc` stands for, with its classes spelt out. `None` is ε."""
    inputs: list[str | None] = [None] if arc.input is None else [*_symbols_of(arc.input)]
    outputs: list[str | None] = [None] if arc.output is None else [*_symbols_of(arc.output)]
    if arc.is_copy:
        return [(symbol, symbol) for symbol in inputs]
    if len(inputs) * len(outputs) > MOST_PAIRS:
        raise InputError(f"two classes make more than {MOST_PAIRS} pairs; compose with the characters that you mean")
    return [(read, written) for read, written in itertools.product(inputs, outputs) if read != written]


def fst_of(transducer: Transducer, table: Any, token_type: Any, arc_type: str) -> Any:
    """Implements `Transducer.to_pynini`."""
    token_type = _resolved(token_type)
    if table is None and not isinstance(token_type, str):
        table = token_type
    arcs, finals = transducer.edges()
    if table is None and not transducer.is_text:
        table = _new_table({label for arc in arcs for label in (arc.input, arc.output)})

    def tokens(symbol: str | None) -> list[int]:
        if symbol is None:
            return []
        return _text_tokens(symbol, token_type) if table is None else _table_tokens(symbol, table)

    fst = pynini.Fst(arc_type)
    fst.add_states(max(1, transducer.states))
    fst.set_start(0)
    one = pynini.Weight.one(fst.weight_type())
    for arc in arcs:
        for read, written in _symbol_pairs(arc):
            # A character of several bytes takes several arcs.
            *before, last = itertools.zip_longest(tokens(read), tokens(written), fillvalue=0)
            source = arc.source
            for pair in before:
                between = fst.add_state()
                fst.add_arc(source, pynini.Arc(*pair, one, between))
                source = between
            fst.add_arc(source, pynini.Arc(*last, one, arc.target))
    for state in finals:
        fst.set_final(state)
    if not isinstance(table, _DefaultTable):
        fst.set_input_symbols(table).set_output_symbols(table)
    return fst.arcsort()


def _table_of(attached: Any, tokens: set[int], token_type: Any, named_type: Any) -> Any:
    """The symbol table for one side, or `None` if its `tokens` are text.

    A table that the user has passed takes precedence, then the one `attached` to that side, and then pynini's default.
    """
    if not isinstance(token_type, str) and (named_type is not None or attached is None):
        return token_type
    if attached is None and named_type is None:
        _check_is_text(tokens)
    return attached


def transducer_of(fst: Any, named_type: Any) -> Transducer:
    """Implements `Transducer.from_pynini`. `named_type` is the `token_type` that the user has passed, if any."""
    token_type = _resolved(named_type)
    if not isinstance(fst, pynini.Fst):
        raise TypeError(f"expected a pynini.Fst, but found {type(fst).__name__}")
    all_arcs = [arc for state in fst.states() for arc in fst.arcs(state)]
    weights = {float(arc.weight) for arc in all_arcs} | {float(fst.final(state)) for state in fst.states()}
    if not weights <= {0, math.inf}:
        raise InputError('this is a weighted transducer; `pynini.arcmap(fst, map_type="rmweight")` drops its weights')
    input_table = _table_of(fst.input_symbols(), {arc.ilabel for arc in all_arcs}, token_type, named_type)
    output_table = _table_of(fst.output_symbols(), {arc.olabel for arc in all_arcs}, token_type, named_type)
    read = _decoder(input_table, token_type)
    write = _decoder(output_table, token_type)

    # Breadth-first search, in which `order` is also the queue. Each new state is a state of pynini's, together with the
    # bytes of an unfinished character on each side.
    order = [] if fst.start() == pynini.NO_STATE_ID else [(fst.start(), b"", b"")]
    numbers = dict.fromkeys(order, 0)
    edges = []
    finals = []
    for source, (state, half_read, half_written) in enumerate(order):
        if float(fst.final(state)) == 0:
            if half_read or half_written:
                raise InputError('a string ends within a character; for code points, pass token_type="utf8"')
            finals.append(source)
        for arc in fst.arcs(state):
            if float(arc.weight) != 0:
                continue
            symbol_read, next_read = read(half_read, arc.ilabel) if arc.ilabel else (None, half_read)
            symbol_written, next_written = write(half_written, arc.olabel) if arc.olabel else (None, half_written)
            target = (arc.nextstate, next_read, next_written)
            if numbers.setdefault(target, len(order)) == len(order):
                order.append(target)
            edges.append((source, symbol_read, symbol_written, numbers[target]))
    return Transducer.from_edges(edges, finals, chars=input_table is None)
