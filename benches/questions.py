#!/usr/bin/env python3
"""Runs `fsc ambiguity` beside `bison -Wcounterexamples`, and `fsc diff`, on labelled cases.

FOLDER has ambiguity.jsonl, with a `grammar` and a `label` on each line, and pairs.jsonl, with `a`, `b` and a `label`.
"""

import argparse
import json
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

BISON_SECONDS = 20


@dataclass
class Answer:
    verdict: str
    seconds: float


def ask_fsc(command: list[str]) -> Answer:
    began = time.perf_counter()
    done = subprocess.run([*command, "--format", "json"], capture_output=True, check=False)
    return Answer(json.loads(done.stdout)["verdict"], time.perf_counter() - began)


def as_yacc(rules: str) -> str:
    """Of a grammar with a nonterminal's rules on one line, and with quoted terminals that have no spaces."""
    numbers: dict[str, int] = {}

    def name(symbol: str) -> str:
        if symbol in ("ε", "''"):
            return ""
        return {"->": ":", "|": "|"}.get(symbol) or f"s{numbers.setdefault(symbol, len(numbers))}"

    lines = [" ".join(map(name, line.split())) + ";" for line in rules.splitlines() if line.strip()]
    tokens = [f"%token s{number}" for symbol, number in numbers.items() if symbol.startswith("'")]
    return "\n".join(["%define lr.type canonical-lr", *tokens, "%%", *lines])


def ask_bison(rules: str, scratch: Path) -> Answer:
    (scratch / "g.y").write_text(as_yacc(rules))
    command = ["timeout", str(BISON_SECONDS), "bison", "-Wcounterexamples", "-fsyntax-only", "g.y"]
    began = time.perf_counter()
    done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - began
    # Two examples, a first and a second, show only a conflict.
    if "  Example:" in done.stderr:
        return Answer("ambiguous", seconds)
    return Answer("unambiguous" if done.returncode == 0 and "conflict" not in done.stderr else "unknown", seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default=str(Path(__file__).parent.parent / "target/release/fsc"))
    options = parser.parse_args()
    answers: dict[tuple[str, str], list[Answer]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        one, other = Path(scratch, "a.cfg"), Path(scratch, "b.cfg")
        for case in map(json.loads, (options.folder / "ambiguity.jsonl").read_text().splitlines()):
            one.write_text(case["grammar"])
            answers[case["label"], "fsc"].append(ask_fsc([options.fsc, "ambiguity", str(one)]))
            answers[case["label"], "Bison"].append(ask_bison(case["grammar"], Path(scratch)))
        for case in map(json.loads, (options.folder / "pairs.jsonl").read_text().splitlines()):
            one.write_text(case["a"])
            other.write_text(case["b"])
            label = "different" if case["label"] == "different" else "no difference known"
            answers[label, "fsc"].append(ask_fsc([options.fsc, "diff", str(one), str(other)]))
    print("| Label | Tool | Cases | Answered | All, s | Slowest, s |\n|---|---|--:|--:|--:|--:|")
    for (label, tool), own in sorted(answers.items()):
        verdicts = [answer.verdict for answer in own if answer.verdict != "unknown"]
        if set(verdicts) - {"same" if label == "no difference known" else label}:
            raise SystemExit(f"{tool} contradicts the label `{label}`")
        seconds = [answer.seconds for answer in own]
        print(f"| {label} | {tool} | {len(own)} | {len(verdicts)} | {sum(seconds):.2f} | {max(seconds):.2f} |")


if __name__ == "__main__":
    main()
