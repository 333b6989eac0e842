#!/usr/bin/env python3
"""Prints how fast `fsc filter` checks source text, through a grammar's lexer and its default automaton.

FOLDER has a folder for each grammar, with its .g4 files and texts.jsonl. The time to make the automaton is taken off.
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

MEGABYTES = 200
GRAMMARS = ["dot", "llvm-ir", "pascal", "sqlite", "toml"]


def seconds_for(command: list[str], records: Path | None) -> float:
    began = time.perf_counter()
    with open(records or "/dev/null", "rb") as given:
        subprocess.run(command, stdin=given, capture_output=True, check=True)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default=str(Path(__file__).parent.parent / "target/release/fsc"))
    options = parser.parse_args()
    print("| Grammar | MB a second |\n|---|--:|")
    for name in GRAMMARS:
        home = options.folder / name
        [grammar] = [path for path in home.glob("*.g4") if "Lexer" not in path.name]
        rows = [json.loads(line) for line in (home / "texts.jsonl").read_text().splitlines()]
        once = b"".join(row["text"].encode() + b"\0" for row in rows if row["ok"])
        command = [options.fsc, "filter", str(grammar), "--of", "characters", "-z", "--count"]
        with tempfile.TemporaryDirectory() as scratch:
            records = Path(scratch, "records")
            size = records.write_bytes(once * (MEGABYTES * 10**6 // len(once)))
            seconds = seconds_for(command, records) - seconds_for(command, None)
        print(f"| `{name}` | {size / 10**6 / seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main()
