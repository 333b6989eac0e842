#!/usr/bin/env python3
"""Runs the GBNF that fsc writes in llama.cpp's own parser, and prints its mistakes and its most stacks.

Usage: benches/llama_stacks.py LIBLLAMA FOLDER [--fsc BINARY]

FOLDER has grammars NAME.abnf, and files cases/NAME.START.jsonl with lines such as {"text": "[1]", "ok": true}.
Or it has a folder for each ANTLR grammar, with texts.jsonl; then the texts are drawn from the GBNF, and also damaged.
LIBLLAMA is libllama.so, built with GCC. Its public interface needs a model, so this calls the C++ functions below it,
as they are in release b9222.
"""

import argparse
import ctypes
import json
import random
import subprocess
import sys
import tempfile
from ctypes import c_bool, c_char_p, c_size_t, c_uint32, c_void_p
from pathlib import Path
from typing import Any, NamedTuple

import fscalc

GENERATING = ["dot", "promql", "sqlite"]
DRAWN = 200


class Vector(ctypes.Structure):
    """A C++ vector."""

    _fields_ = [("begin", c_size_t), ("end", c_size_t), ("capacity", c_size_t)]


class Outcome(NamedTuple):
    is_accepted: bool
    most_stacks: int


class Llama:
    def __init__(self, library: Path) -> None:
        loaded = ctypes.CDLL(str(library))

        def function(name: str, result: Any, *arguments: Any) -> Any:
            return ctypes.CFUNCTYPE(result, *arguments)((name, loaded))

        # The vocabulary, the text, the start, and five arguments for lazy grammars.
        arguments = [c_void_p, c_char_p, c_char_p, c_bool, c_void_p, c_size_t, c_void_p, c_size_t]
        self.load = function("_Z23llama_grammar_init_implPK11llama_vocabPKcS3_bPS3_mPKim", c_void_p, *arguments)
        self.accept = function("_Z20llama_grammar_acceptP13llama_grammarj", None, c_void_p, c_uint32)
        self.free = function("_Z23llama_grammar_free_implP13llama_grammar", None, c_void_p)
        self.get_stacks = function("_Z24llama_grammar_get_stacksP13llama_grammar", ctypes.POINTER(Vector), c_void_p)

    def stacks(self, grammar: int) -> list[Vector]:
        outer = self.get_stacks(grammar).contents
        return [Vector.from_address(address) for address in range(outer.begin, outer.end, ctypes.sizeof(Vector))]

    def run(self, gbnf: bytes, text: str) -> Outcome:
        grammar = self.load(None, gbnf, b"root", False, None, 0, None, 0)
        if not grammar:
            sys.exit("llama.cpp refuses the grammar")
        most_stacks = 0
        for character in text:
            self.accept(grammar, ord(character))
            most_stacks = max(most_stacks, len(self.stacks(grammar)))
        is_accepted = any(stack.begin == stack.end for stack in self.stacks(grammar))
        self.free(grammar)
        return Outcome(is_accepted, most_stacks)


def run_generating(llama: Llama, fsc: Path, home: Path) -> None:
    """It is a mistake if llama.cpp rejects a text of the GBNF, or accepts one that the ANTLR grammar rejects."""
    [grammar] = [path for path in home.glob("*.g4") if "Lexer" not in path.name]
    with tempfile.TemporaryDirectory() as scratch:
        written = Path(scratch, "g.gbnf")
        source = [grammar, "--of", "characters", "-m", "g"]
        subprocess.run([fsc, "approx", *source, "-o", written], capture_output=True, check=True)
        gbnf = written.read_bytes()
        drawn = fscalc.read(written).realistic_sample(DRAWN)
    texts = [text for text in drawn if "\0" not in text]
    chance = random.Random(0)
    damaged = [text[:place] + text[place + 1 :] for text in texts for place in [chance.randrange(len(text) + 1)]]
    outcomes = {text: llama.run(gbnf, text) for text in texts + damaged}
    allowed = "".join(text + "\0" for text, outcome in outcomes.items() if outcome.is_accepted).encode()
    check = [fsc, "filter", *source, "-z", "--invert", "--count"]
    mistakes = int(subprocess.run(check, input=allowed, capture_output=True, check=True).stdout)
    mistakes += sum(not outcomes[text].is_accepted for text in texts)
    most_stacks = max(outcome.most_stacks for outcome in outcomes.values())
    print(f"| {home.name} | {len(outcomes)} | {allowed.count(0)} | {mistakes} | {most_stacks} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", type=Path, default=Path("target/release/fsc"))
    arguments = parser.parse_args()
    llama = Llama(arguments.library)
    print("| Grammar | Texts | Sentences | Mistakes | Most stacks |\n|---|--:|--:|--:|--:|")
    for name in GENERATING:
        if (arguments.folder / name).is_dir():
            run_generating(llama, arguments.fsc, arguments.folder / name)
    for path in sorted(arguments.folder.glob("cases/*.jsonl")):
        name, start = path.stem.rsplit(".", 1)
        approx = [arguments.fsc, "approx", arguments.folder / f"{name}.abnf", "--start", start, "-m", "g"]
        gbnf = subprocess.run([*approx, "--format", "gbnf"], capture_output=True, check=True).stdout
        cases = [json.loads(line) for line in path.read_bytes().splitlines()]
        outcomes = [llama.run(gbnf, case["text"]) for case in cases]
        sentences = sum(case["ok"] for case in cases)
        mistakes = sum(outcome.is_accepted != case["ok"] for outcome, case in zip(outcomes, cases, strict=True))
        most_stacks = max(outcome.most_stacks for outcome in outcomes)
        print(f"| {name} {start} | {len(cases)} | {sentences} | {mistakes} | {most_stacks} |", flush=True)


if __name__ == "__main__":
    main()
