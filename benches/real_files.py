#!/usr/bin/env python3
"""Prints what the default results catch of errors in real files, beside what their notes say.

The folder has `data/antlr/` with grammars and the tokens of their example files, and `data/abnf/`. With --texts, the
default patterns are tried on the JSON and TOML files below those folders instead.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ERRORS = 2000
TEXTS = 300
LARGEST_TEXT = 12_000
GRAMMARS = {"json": "rfc8259-json.abnf", "toml": "toml-1.0.0.abnf"}
MARKS = {"json": '{}[]:,"', "toml": '{}[]=,"'}


class Trial:
    """One grammar, and the default result for it."""

    def __init__(self, fsc: str, grammar: list[str], output: Path, separator: str) -> None:
        self.fsc, self.grammar, self.output, self.separator = fsc, grammar, output, separator
        started = time.monotonic()
        made = subprocess.run([fsc, "approx", *grammar, "-o", output], capture_output=True, text=True, check=True)
        self.seconds = time.monotonic() - started
        claim = re.search(r"It rejects (\d+%)", made.stderr)
        self.claim = claim[1] if claim else "exact"

    def filtered(self, arguments: list[str], records: list[str]) -> list[str]:
        flags = ["-z"] if self.separator == "\0" else []
        given = "".join(record + self.separator for record in records).encode()
        done = subprocess.run([self.fsc, "filter", *arguments, *flags], input=given, capture_output=True, check=True)
        return done.stdout.decode().split(self.separator)[:-1]

    def sentences(self, records: list[str]) -> list[str]:
        sentences = self.filtered([*self.grammar, "-m", "g"], records)
        assert self.filtered([str(self.output)], sentences) == sentences, "the result loses a sentence"
        return sentences

    def caught(self, damaged: list[str]) -> float:
        errors = self.filtered([*self.grammar, "-m", "g", "--invert"], damaged)
        return 100 * len(self.filtered([str(self.output), "--invert"], errors)) / len(errors)


def with_one_error(tokens: list[str], all_tokens: list[str], chance: random.Random) -> str:
    damaged, place = list(tokens), chance.randrange(len(tokens))
    match chance.choice(["delete", "insert", "replace"]):
        case "delete":
            del damaged[place]
        case "insert":
            damaged.insert(place, chance.choice(all_tokens))
        case _:
            damaged[place] = chance.choice(all_tokens)
    return " ".join(damaged)


def measure_automata(fsc: str, folder: Path, scratch: Path) -> None:
    print("| Grammar | The note says | Caught in real files | Time, s |\n|---|--:|--:|--:|")
    for home in sorted((folder / "data/antlr").iterdir()):
        examples = [json.loads(line) for line in (home / "texts.jsonl").read_text().splitlines()]
        [parser] = [path for path in home.glob("*.g4") if "Lexer" not in path.name]
        trial = Trial(fsc, [str(parser)], scratch / "x.att", "\n")
        files = [line.split() for line in trial.sentences([each["tokens"] for each in examples if not each["edited"]])]
        all_tokens, chance = [token for tokens in files for token in tokens], random.Random(0)
        caught = trial.caught([with_one_error(chance.choice(files), all_tokens, chance) for _ in range(ERRORS)])
        print(f"| `{home.name}` | {trial.claim} | {caught:.1f}% | {trial.seconds:.1f} |", flush=True)


def measure_patterns(fsc: str, folder: Path, scratch: Path, homes: list[Path]) -> None:
    print("| Grammar | Files | The note says | Cut short | One mark lost |\n|---|--:|--:|--:|--:|")
    for kind, marks in MARKS.items():
        chance = random.Random(0)
        paths = sorted(path for home in homes for path in home.rglob(f"*.{kind}") if path.is_file())
        paths = [path for path in paths if path.stat().st_size < LARGEST_TEXT]
        texts = [path.read_text(errors="ignore") for path in chance.sample(paths, min(TEXTS, len(paths)))]
        trial = Trial(fsc, [str(folder / "data/abnf" / GRAMMARS[kind])], scratch / "x.regex", "\0")
        texts = [text for text in trial.sentences(texts) if set(text) & set(marks)]
        cut, lacking = [], []
        for text in 4 * texts:
            cut.append(text[: chance.randrange(len(text))])
            place = chance.choice([place for place, character in enumerate(text) if character in marks])
            lacking.append(text[:place] + text[place + 1 :])
        print(f"| {kind} | {len(texts)} | {trial.claim} | {trial.caught(cut):.1f}% | {trial.caught(lacking):.1f}% |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default=str(Path(__file__).parent.parent / "target/release/fsc"))
    parser.add_argument("--texts", type=Path, nargs="+", metavar="FOLDER")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.texts:
            measure_patterns(options.fsc, options.folder, Path(scratch), options.texts)
        else:
            measure_automata(options.fsc, options.folder, Path(scratch))
    return 0


if __name__ == "__main__":
    sys.exit(main())
