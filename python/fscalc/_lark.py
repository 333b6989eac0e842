"""Converting the grammar of a Lark parser."""

import warnings
from typing import Any

import lark
from lark.common import ParserConf
from lark.parsers.lalr_analysis import LALR_Analyzer

from ._errors import InputError, InputWarning
from ._native import Grammar
from ._records import Nonterminal, Rule


def _conflicts(parser: lark.Lark) -> list[str]:
    """The lookahead tokens on which the LALR parser has a shift/reduce or a reduce/reduce conflict."""
    analysis: Any = LALR_Analyzer(ParserConf(parser.rules, {}, parser.options.start))
    analysis.compute_lr0_states()
    analysis.compute_reads_relations()
    analysis.compute_includes_lookback()
    analysis.compute_lookaheads()
    tokens = set()
    for state in analysis.lr0_itemsets:
        for token, reductions in state.lookaheads.items():
            if len(reductions) > 1 or token in state.transitions:
                tokens.add(str(token.name))
    return sorted(tokens)


def grammar_of(parser: lark.Lark, start: str | None) -> Grammar:
    """Implements `Grammar.from_lark`."""
    if not isinstance(parser, lark.Lark):
        raise TypeError(f"expected a lark.Lark, but found {type(parser).__name__}")
    starts = [str(name) for name in parser.options.start]
    if start not in starts and (start is not None or len(starts) > 1):
        raise InputError(f"`start` must name one of the parser's start symbols: {', '.join(starts)}")
    if parser.options.parser == "lalr" and (tokens := _conflicts(parser)):
        doubt = (
            f"the LALR parser has conflicts before {', '.join(tokens)}, so its language may be smaller than this one"
        )
        warnings.warn(doubt, InputWarning, stacklevel=2)
    rules = (
        Rule(
            str(rule.origin.name),
            [str(item.name) if item.is_term else Nonterminal(item.name) for item in rule.expansion],
        )
        for rule in parser.rules
    )
    return Grammar.from_rules(rules, start or starts[0])
