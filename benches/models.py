#!/usr/bin/env python3
"""Prints the perplexity of `fsc model` beside that of Kneser-Ney n-grams of the same sentences.

Usage: benches/models.py FOLDER [--fsc BINARY] [--seed N]

FOLDER has models/NAME-train.txt, models/NAME-test.txt and data/NAME/NAME.cfg. A seed splits the sentences anew.
"""

import argparse
import math
import os
import random
import re
import subprocess
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

MAX_ARCS = 150_000
DISCOUNT = 0.75
Ngram = tuple[str, ...]


def ngrams(line: str, order: int) -> list[Ngram]:
    words = ["<s>"] * (order - 1) + line.split() + ["</s>"]
    return [tuple(words[end - order : end]) for end in range(order, len(words) + 1)]


def kneser_ney(train: list[str], test: list[str], order: int, vocabulary: int) -> float:
    """The perplexity of the interpolated model, whose lowest order is uniform over the grammar's words."""
    following: dict[Ngram, Counter[str]] = defaultdict(Counter)
    counted = [ngram for line in train for ngram in ngrams(line, order)]
    for _ in range(order):
        for ngram in counted:
            following[ngram[:-1]][ngram[-1]] += 1
        counted = [ngram[1:] for ngram in set(counted)]

    def probability(ngram: Ngram) -> float:
        if not ngram:
            return 1 / (vocabulary + 1)
        counts, lower = following[ngram[:-1]], probability(ngram[1:])
        if not counts:
            return lower
        return (max(counts[ngram[-1]] - DISCOUNT, 0) + DISCOUNT * len(counts) * lower) / counts.total()

    logarithms = [math.log(probability(ngram)) for line in test for ngram in ngrams(line, order)]
    return math.exp(-sum(logarithms) / len(logarithms))


def modelled(command: list[str]) -> tuple[str, str]:
    """What the command says, and its time and memory."""
    began = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.read() if process.stderr else ""
        usage = os.wait4(process.pid, 0)[2]
    return said, f"{time.perf_counter() - began:.1f} s, {usage.ru_maxrss // 1024} MB"


def figure(pattern: str, text: str) -> str:
    found = re.search(pattern, text)
    if not found:
        raise SystemExit(text)
    return found[1]


def column(fsc: str, grammar: Path, train: list[str], test: list[str], scratch: Path) -> dict[str, str]:
    for name, lines in [("train", train), ("test", test)]:
        (scratch / name).write_text("".join(line + "\n" for line in lines))
    command = [fsc, "model", str(grammar), "--corpus", str(scratch / "train"), "--test", str(scratch / "test"), "-o"]
    automaton, cost = modelled([*command, str(scratch / "m.att"), "--max-arcs", str(MAX_ARCS)])
    arpa, arpa_cost = modelled([*command, str(scratch / "m.arpa")])
    vocabulary = int(figure(r"(\d+) 1-grams", arpa)) - 2
    return {
        "Sentences to learn from": str(len(train)),
        "Kneser–Ney bigram of those": f"{kneser_ney(train, test, 2, vocabulary):.1f}",
        "Kneser–Ney trigram": f"{kneser_ney(train, test, 3, vocabulary):.1f}",
        "The trained grammar": figure(r"grammar ([\d.]+)", automaton),
        "Its automaton": figure(r"model ([\d.]+)", automaton),
        "The same by its best paths": figure(r"([\d.]+) by its best", automaton),
        "Its trigram, as `.arpa`": figure(r"model ([\d.]+)", arpa),
        "Arcs of the automaton": figure(r"(\d+) arcs", automaton),
        "Making the automaton": cost,
        "Making the trigram": arpa_cost,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default="target/release/fsc")
    parser.add_argument("--seed", type=int)
    options = parser.parse_args()
    columns = {}
    with tempfile.TemporaryDirectory() as scratch:
        for path in sorted((options.folder / "models").glob("*-train.txt")):
            name = path.name.removesuffix("-train.txt")
            train, test = (path.with_name(f"{name}-{part}.txt").read_text().splitlines() for part in ("train", "test"))
            if options.seed is not None:
                lines = random.Random(options.seed).sample(train + test, len(train + test))
                train, test = lines[: len(train)], lines[len(train) :]
            grammar = options.folder / "data" / name / f"{name}.cfg"
            columns[name] = column(options.fsc, grammar, train, test, Path(scratch))
    print(f"| | {' | '.join(columns)} |\n|---{'|--:' * len(columns)}|")
    for row in next(iter(columns.values())):
        print(f"| {row} | {' | '.join(cells[row] for cells in columns.values())} |")


if __name__ == "__main__":
    main()
