#!/usr/bin/env python3
"""Times foma's scripts beside foma, and `fsc apply` beside `flookup`. It checks that the outputs agree.

FOLDER has the scripts, and among them EnglishNumerals.xfst. Needs Debian's foma.
"""

import argparse
import os
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

REPEATS = 7
LINES = 1_000_000


def output_of(command: list[str], given: bytes = b"") -> bytes:
    return subprocess.run(command, input=given, capture_output=True, check=True).stdout


def median_seconds(commands: list[list[str]], given: Path = Path(os.devnull)) -> list[float]:
    """The commands take turns, so that a busy machine slows all alike."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(REPEATS):
        for command, own in zip(commands, times, strict=True):
            # Pipes to Python would be slower than either program.
            with given.open("rb") as lines:
                began = time.perf_counter()
                subprocess.run(command, stdin=lines, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
            own.append(time.perf_counter() - began)
    return [statistics.median(own) for own in times]


def row(work: str, ours: float, theirs: float) -> None:
    print(f"| {work} | {ours:.3g} | {theirs:.3g} | {theirs / ours:.1f}× |", flush=True)


def time_script(fsc: str, script: Path) -> None:
    # `read` alone would compute only what the top of the stack needs, and foma computes every definition.
    ours = [fsc, "-e", f'use "{script}"; t = read("{script}")']
    row(f"`{script.name}`", *median_seconds([ours, ["foma", "-q", "-f", str(script)]]))


def time_lookup(fsc: str, script: Path, scratch: Path) -> None:
    compiled = str(scratch / "compiled")
    output_of(["foma", "-q", "-l", str(script), "-e", f"save stack {compiled}", "-s"])
    inputs = output_of([fsc, "-e", f'for s in sample(inputs(read("{script}")), 1000) {{ print s }}'])
    words = [line.replace(b" ", b"") for line in inputs.splitlines()]
    given = b"\n".join(random.Random(0).choices(words, k=LINES)) + b"\n"
    commands = [[fsc, "apply", str(script)], ["flookup", "-i", compiled]]
    ours, theirs = (sorted(set(output_of(command, given).splitlines())) for command in commands)
    if ours != theirs:
        raise SystemExit(f"the outputs of {script} differ")
    (scratch / "lines").write_bytes(given)
    row(f"a million words through `{script.name}`", *median_seconds(commands, scratch / "lines"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default=str(Path(__file__).parent.parent / "target/release/fsc"))
    options = parser.parse_args()
    print("| Work | fsc, s | foma, s | Ratio |\n|---|--:|--:|--:|")
    for script in sorted([*options.folder.glob("*.xfst"), *options.folder.glob("*.foma")]):
        time_script(options.fsc, script)
    with tempfile.TemporaryDirectory() as scratch:
        for name in ["EnglishNumerals.xfst", "BrazilianPortuguese1.xfst"]:
            time_lookup(options.fsc, options.folder / name, Path(scratch))


if __name__ == "__main__":
    main()
