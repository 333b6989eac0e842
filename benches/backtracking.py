#!/usr/bin/env python3
"""Times the default pattern of each grammar of characters on cut and altered texts of 100 kB, in three engines.

Usage: benches/backtracking.py FOLDER [--fsc BINARY]

The texts are sentences with one piece repeated. The table has each engine's slowest text, compiling included.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SIZE = 100_000
SENTENCES = 400
TEXTS = 12
PATIENCE = 10
# These files begin with a helper rule, so the rule that people want is tried as well.
STARTS = {"rfc3339-datetime": "date-time", "rfc5322-email": "address-list"}
PYTHON = "import re; re.fullmatch(open('pattern').read()[:-1], open('text', newline='').read())"
NODE = (
    "const read = name => require('fs').readFileSync(name, 'utf8');"
    "new RegExp('^' + read('pattern').trim() + '$', 'u').test(read('text'))"
)
ENGINES = {
    "python": [sys.executable, "-c", PYTHON],
    "javascript": ["node", "-e", NODE],
    "pcre": ["grep", "-Pxzq", "-f", "pattern", "text"],
}


def accepted(fsc: str, grammar: list[str], texts: list[str]) -> set[str]:
    records = "".join(text + "\0" for text in texts).encode()
    found = subprocess.run([fsc, "filter", *grammar, "-m", "g", "-z"], input=records, capture_output=True, check=False)
    return set(found.stdout.decode().split("\0"))


def long_texts(fsc: str, path: Path, start: str | None, grammar: list[str], folder: Path) -> list[str]:
    """Sentences in which a piece can be repeated, with that done, and then cut or altered at the end."""
    source = f"read({json.dumps(str(path))}" + (f", start={json.dumps(start)})" if start else ")")
    script = f"for s in sample({source}, {SENTENCES}) {{ print s }}"
    printed = subprocess.run([fsc, "-e", script], capture_output=True, check=True, cwd=folder).stdout.decode()
    lines = [line for line in printed.split("\n") if line and "\\u" not in line]
    sentences = [line.replace("\\r", "\r").replace("\\n", "\n").replace("\\t", "\t") for line in lines] or [" "]
    draw = random.Random(0)
    splits = []
    for sentence in draw.choices(sentences, k=5 * SENTENCES):
        first = draw.randrange(len(sentence))
        last = first + draw.randint(1, 12)
        splits.append((sentence[:first], sentence[first:last], sentence[last:]))
    valid = accepted(fsc, grammar, [before + 3 * piece + after for before, piece, after in splits])
    splits.sort(key=lambda split: (split[0] + 3 * split[1] + split[2] not in valid, -len(set(split[1]))))
    chosen = splits[: TEXTS // 2] + draw.sample(splits[: max(len(valid), TEXTS)], TEXTS // 2)
    texts = [before + piece * (SIZE // len(piece.encode())) + after for before, piece, after in chosen]
    return [text[:-1] + ending for text, ending in zip(texts, ["", "\x01\r"] * TEXTS, strict=False)]


def slowest(command: list[str], texts: list[str], folder: Path) -> str:
    longest = 0.0
    for text in texts:
        (folder / "text").write_bytes(text.encode())
        began = time.perf_counter()
        try:
            ended = subprocess.run(
                command,
                cwd=folder,
                capture_output=True,
                timeout=PATIENCE,
                check=False,
                env=os.environ | {"LC_ALL": "C.UTF-8"},
            )
        except subprocess.TimeoutExpired:
            return f"over {PATIENCE} s"
        if ended.stderr:
            return "fails: " + ended.stderr.decode().strip().split("\n")[-1][-50:]
        longest = max(longest, time.perf_counter() - began)
    return f"{longest:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", type=Path, default=Path("target/release/fsc"))
    arguments = parser.parse_args()
    fsc = str(arguments.fsc.resolve())
    paths = sorted(path for path in arguments.folder.resolve().rglob("*") if path.suffix in (".abnf", ".gbnf"))
    print("| Grammar | Python | Node | `grep -P` |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for path in paths:
            for start in [None, *([STARTS[path.stem]] if path.stem in STARTS else [])]:
                grammar = [str(path), *(["--start", start] if start else [])]
                cells, texts = [], None
                for syntax, command in ENGINES.items():
                    approx = [fsc, "approx", *grammar, "--syntax", syntax]
                    made = subprocess.run(approx, capture_output=True, check=False)
                    if made.returncode:
                        cells.append("no pattern")
                        continue
                    (folder / "pattern").write_bytes(made.stdout)
                    texts = texts or long_texts(fsc, path, start, grammar, folder)
                    cells.append(slowest(command, texts, folder))
                print(f"| {path.name} {start or ''} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
