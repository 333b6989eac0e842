#!/usr/bin/env python3
"""Runs a folder of workloads through fsc, foma and OpenFst, checks that the sizes agree, and prints a table.

A workload is NAME.att, to be read, determinised and minimised; or NAME.fsc with NAME.foma, the same statements in
both notations, which print the size of their result. Needs Debian's foma, libfst-tools and time.
"""

import argparse
import os
import re
import resource
import shlex
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

SIZE_PATTERNS = {
    "fsc": r"^(\d+) (\d+)$",
    "foma": r"(\d+) states?, (\d+) arcs?",
    "OpenFst": r"# of states +(\d+)\n# of arcs +(\d+)",
}
MEMORY_CAP = 8 << 30
# A tool that takes longer is run only once.
SLOW_SECONDS = 5.0


@dataclass
class Run:
    seconds: float
    megabytes: float
    size: tuple[int, int]


def run_once(tool: str, command: list[str], timeout: float, scratch: Path) -> Run | None:
    """None if the command fails or does not finish. The memory of a pipeline is that of its largest stage."""
    usage = scratch / "usage"
    started = time.perf_counter()
    process = subprocess.Popen(
        ["time", "-f", "%M", "-o", str(usage), *command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        start_new_session=True,
    )
    signal.signal(signal.SIGALRM, lambda *_: os.killpg(process.pid, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, timeout)
    output, _ = process.communicate()
    signal.setitimer(signal.ITIMER_REAL, 0)
    seconds = time.perf_counter() - started
    sizes = re.findall(SIZE_PATTERNS[tool], output, re.MULTILINE)
    if process.returncode != 0 or not sizes:
        return None
    return Run(seconds, int(usage.read_text()) / 1024, (int(sizes[-1][0]), int(sizes[-1][1])))


def automaton_commands(path: Path, fsc: str, scratch: Path) -> dict[str, list[str]]:
    rows = (line.split("\t") for line in path.read_text().splitlines())
    symbols = dict.fromkeys(["@0@", *(row[2] for row in rows if len(row) > 2)])
    table = scratch / "symbols"
    table.write_text("".join(f"{symbol}\t{number}\n" for number, symbol in enumerate(symbols)))
    compile_it = shlex.join(["fstcompile", f"--isymbols={table}", f"--osymbols={table}", str(path)])
    pipeline = f"{compile_it} | fstrmepsilon | fstdeterminize | fstminimize | fstinfo"
    return {
        "fsc": [fsc, "-e", f'x = read("{path}"); print states(x), arcs(x)'],
        "foma": ["foma", "-q", "-e", f"read att {path}", "-e", "minimize net", "-e", "print size", "-s"],
        "OpenFst": ["bash", "-o", "pipefail", "-c", pipeline],
    }


def script_commands(path: Path, fsc: str) -> dict[str, list[str]]:
    return {"fsc": [fsc, str(path)], "foma": ["foma", "-q", "-f", str(path.with_suffix(".foma"))]}


def measure(commands: dict[str, list[str]], repeats: int, timeout: float, scratch: Path) -> dict[str, Run]:
    """The median of each tool that finishes. The tools take turns, so that a busy machine slows all alike."""
    runs: dict[str, list[Run]] = {tool: [] for tool in commands}
    for turn in range(repeats):
        for tool, done in runs.items():
            if turn == 0 or (len(done) == turn and done[0].seconds < SLOW_SECONDS):
                run = run_once(tool, commands[tool], timeout, scratch)
                done.extend([run] if run else [])
    return {
        tool: Run(statistics.median(run.seconds for run in done), max(run.megabytes for run in done), done[0].size)
        for tool, done in runs.items()
        if done
    }


def table_row(name: str, tried: list[str], results: dict[str, Run]) -> tuple[str, bool]:
    """The row, and whether fsc finished with the size that every peer found."""
    ours = results.get("fsc")
    if ours is None:
        return f"| `{name}` | fsc did not finish |", False
    peers = [run for tool, run in results.items() if tool != "fsc"]
    faster = min(peers, key=lambda run: run.seconds, default=None)
    times = [f"{results[tool].seconds:.3g}" if tool in results else "–" * (tool in tried) for tool in SIZE_PATTERNS]
    ratio, memory = (f"{faster.seconds / ours.seconds:.1f}×", f"{faster.megabytes:.0f}") if faster else ("", "")
    cells = [f"`{name}`", *map(str, ours.size), *times, ratio, f"{ours.megabytes:.0f}", memory]
    differing = [f" SIZES DIFFER: {tool} has {run.size}" for tool, run in results.items() if run.size != ours.size]
    return f"| {' | '.join(cells)} |{''.join(differing)}", not differing


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default=str(Path(__file__).parent.parent / "target/release/fsc"))
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one run")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--only", default="*", help="a pattern for the names")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    print("| Workload | States | Arcs | fsc, s | foma, s | OpenFst, s | Ratio | fsc, MB | Faster peer, MB |")
    print("|---" + "|--:" * 8 + "|")
    all_agree = True
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for path in sorted(options.folder.glob(f"{options.only}.*")):
            if path.suffix == ".att":
                commands = automaton_commands(path, options.fsc, scratch)
            elif path.suffix == ".fsc":
                commands = script_commands(path, options.fsc)
            else:
                continue
            results = measure(commands, options.repeats, options.timeout, scratch)
            row, agrees = table_row(path.stem, list(commands), results)
            print(row, flush=True)
            all_agree &= agrees
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
