"""From Lark's parsers."""

import lark

from ._errors import InputError
from ._native import Grammar
from ._records import Nonterminal, Rule


def grammar_of(parser: lark.Lark, start: str | None) -> Grammar:
    if not isinstance(parser, lark.Lark):
        raise TypeError(f"expected a lark.Lark, but found {type(parser).__name__}")
    starts = [str(name) for name in parser.options.start]
    if start not in starts and (start is not None or len(starts) > 1):
        raise InputError(f"`start` must name one of the parser's start symbols: {', '.join(starts)}")
    rules = (
        Rule(
            str(rule.origin.name),
            [str(item.name) if item.is_term else Nonterminal(item.name) for item in rule.expansion],
        )
        for rule in parser.rules
    )
    return Grammar.from_rules(rules, start or starts[0])
