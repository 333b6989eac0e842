#!/usr/bin/env python3
"""Times a test of 100,000 sentences in `fscalc` and in pynini, on the same automaton, and checks that they agree.

Usage: benches/membership.py GRAMMAR...

The automaton is `best` of the grammar. Half of the sentences are random ones of it, and half have lost a word.
"""

import random
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import fscalc
import pynini

SENTENCES = 100_000
LONGEST = 30


def lines_of(grammar: fscalc.Grammar) -> list[str]:
    draw = random.Random(0)
    sentences = [list(sentence) for sentence in grammar.sample(5000) if 1 < len(sentence) <= LONGEST]
    lines = []
    for number, words in enumerate(draw.choices(sentences, k=SENTENCES)):
        lost = draw.randrange(len(words)) if number % 2 else None
        lines.append(" ".join(word for position, word in enumerate(words) if position != lost))
    return lines


def in_pynini(fst: Any, lines: list[str]) -> list[bool]:
    with pynini.default_token_type(fst.input_symbols()):
        return [pynini.compose(pynini.accep(line), fst).num_states() > 0 for line in lines]


def timed(work: Callable[..., list[bool]], *arguments: object) -> tuple[float, list[bool]]:
    began = time.perf_counter()
    answers = work(*arguments)
    return time.perf_counter() - began, answers


def one_by_one(automaton: fscalc.Language, lines: list[str]) -> list[bool]:
    return [line in automaton for line in lines]


def main() -> None:
    warnings.simplefilter("ignore", fscalc.InputWarning)
    print("| Grammar | States | Words | `contains_each`, s | `in`, s | pynini, s | Ratio |\n|---" + "|--:" * 6 + "|")
    for path in sys.argv[1:]:
        grammar = fscalc.read(path)
        automaton, lines = fscalc.best(grammar), lines_of(grammar)
        ours, answers = timed(automaton.contains_each, lines)
        singly, single_answers = timed(one_by_one, automaton, lines)
        theirs, their_answers = timed(in_pynini, automaton.to_pynini(), lines)
        if not answers == single_answers == their_answers:
            sys.exit(f"the answers differ for {path}")
        sizes = f"{automaton.states} | {sum(len(line.split()) for line in lines):,}"
        print(
            f"| `{path.split('/')[-1]}` | {sizes} | {ours:.3f} | {singly:.2f} | {theirs:.1f} | {theirs / ours:.0f}× |"
        )


if __name__ == "__main__":
    main()
