#!/usr/bin/env python3
"""Times inclusion beside Mata, a costly pattern beside grep, long JSON texts beside Lark, and a large proof.

Usage: benches/waits.py FOLDER [--fsc BINARY]

FOLDER has bench/inclusion/NAME-a.att and NAME-b.att, and CommandTalk with its RTN. Needs libmata 1.19.4 and lark.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import lark
from libmata.nfa import nfa

ROOT = Path(__file__).parent.parent
REPEATS = 5
# What takes longer is run only once.
SLOW_SECONDS = 3
LARK_JSON = r"""
start: "[" (start ("," start)*)? "]" | DIGIT+
DIGIT: "0".."9"
"""


def median_seconds(work: Callable[[], object]) -> float:
    times: list[float] = []
    while len(times) < REPEATS and max(times, default=0) < SLOW_SECONDS:
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def expect(printed: str, command: list[str], text: str = "") -> None:
    ended = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if ended.stdout.strip() != printed:
        raise SystemExit(f"{command} printed {ended.stdout!r} and {ended.stderr!r}")


def row(work: str, ours: Callable[[], object], peer: str = "", theirs: Callable[[], object] | None = None) -> None:
    their_time = f"{median_seconds(theirs):.3g}" if theirs else ""
    print(f"| {work} | {median_seconds(ours):.3g} | {peer} | {their_time} |", flush=True)


def mata_automaton(path: Path, letters: dict[str, int]) -> nfa.Nfa:
    """Mata's inclusion takes no ε-arcs, but several start states. The files have ε-arcs only to stand for those."""
    lines = [line.split("\t") for line in path.read_text().splitlines()]
    automaton, start = nfa.Nfa(), lines[0][0]
    automaton.make_initial_state(int(start))
    for fields in lines:
        if len(fields) == 1:
            automaton.make_final_state(int(fields[0]))
        elif fields[2] != "@0@":
            automaton.add_transition(int(fields[0]), letters.setdefault(fields[2], len(letters)), int(fields[1]))
        elif fields[0] == start:
            automaton.make_initial_state(int(fields[1]))
        else:
            raise SystemExit(f"{path} has an ε-arc from state {fields[0]}")
    return automaton


def inclusions(fsc: str, folder: Path) -> None:
    for first in sorted(folder.glob("*-a.att")):
        second, letters = first.with_name(first.name.replace("-a.", "-b.")), {}
        for left, right in [(first, second), (second, first)]:
            question = partial(nfa.is_included, mata_automaton(left, letters), mata_automaton(right, letters))
            answer = str(question()).lower()
            ours = partial(expect, answer, [fsc, "-e", f'print read("{left}") <= read("{right}")'])
            row(f"`{left.stem} <= {right.stem}`, {answer}", ours, "Mata's call", question)


def costly_pattern(fsc: str, scratch: Path) -> None:
    path, line = scratch / "twelve.regex", "x a1 y a2 z a3\n"
    path.write_text("|".join(f".*{c}1.*{c}2.*{c}3" for c in "abcdefghijkl") + "\n")
    ours = partial(expect, "1", [fsc, "filter", str(path), "--count"], line)
    theirs = partial(expect, "1", ["grep", "-Excf", str(path)], line)
    row("filter a line by 12 alternatives like `.*a1.*a2.*a3`", ours, "grep", theirs)


def long_texts(fsc: str) -> None:
    command = [fsc, "filter", str(ROOT / "examples/grammars/json.abnf"), "-m", "g", "--count"]
    short, long = (json.dumps([1234] * (size // 5), separators=(",", ":")) for size in [100_000, 2_000_000])
    theirs = partial(lark.Lark(LARK_JSON, parser="earley").parse, short)
    row("parse a JSON array of 100 kB", partial(expect, "1", command, short), "Lark's Earley parser", theirs)
    row("the same of 2 MB", partial(expect, "1", command, long))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default=str(ROOT / "target/release/fsc"))
    options = parser.parse_args()
    print("| Work | fsc, s | Peer | Peer, s |\n|---|--:|---|--:|")
    inclusions(options.fsc, options.folder / "bench/inclusion")
    with tempfile.TemporaryDirectory() as scratch:
        costly_pattern(options.fsc, Path(scratch))
    long_texts(options.fsc)
    grammar, automaton = (
        options.folder / "data/commandtalk/commandtalk.cfg",
        options.folder / "bench/rtn-commandtalk.att",
    )
    proof = [options.fsc, "-e", f'print read("{grammar}") <= read("{automaton}")']
    row("prove CommandTalk within its RTN of 25,520 states", partial(expect, "true", proof))


if __name__ == "__main__":
    main()
