#!/usr/bin/env python3
"""Counts the lines of standard input that NLTK's chart parser accepts, as `fsc filter GRAMMAR --count` does."""

import sys
from pathlib import Path

import nltk


def is_sentence(parser: nltk.ChartParser, words: list[str]) -> bool:
    try:
        chart = parser.chart_parse(words)
    except ValueError:  # a word that the grammar lacks
        return False
    return any(True for _ in chart.select(start=0, end=len(words), lhs=parser.grammar().start(), is_complete=True))


def main() -> None:
    parser = nltk.ChartParser(nltk.CFG.fromstring(Path(sys.argv[1]).read_text(encoding="latin-1")))
    print(sum(is_sentence(parser, line.split()) for line in sys.stdin))


if __name__ == "__main__":
    main()
