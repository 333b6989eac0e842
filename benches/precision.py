#!/usr/bin/env python3
"""Prints how tight `best` is on real grammars, and with --plot draws it beside the published methods.

The folder has `data/` with the grammars, and `precision/NAME.txt` with near misses of each. Needs Debian's time, and
matplotlib for the plot.
"""

import argparse
import math
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

GRAMMARS = {
    "sqlite": "sql/sqlite.cfg",
    "c11": "yacc/c11.y",
    "postgres": "sql/postgres.cfg",
    "commandtalk": "commandtalk/commandtalk.cfg",
}
METHODS = ["ngram(n=2)", "ngram(n=3)", "rtn()", "rtn(d=2)", "rtn(d=3)", "lr()", "lr(d=3)"]


@dataclass
class Result:
    states: int
    looseness: float
    caught: float
    seconds: float
    megabytes: float


def measure(fsc: str, folder: Path, name: str, method: str) -> Result:
    grammar, misses = folder / "data" / GRAMMARS[name], folder / "precision" / f"{name}.txt"
    with tempfile.TemporaryDirectory() as scratch:
        automaton, usage = Path(scratch) / "x.att", Path(scratch) / "usage"
        timed = ["time", "-f", "%e %M", "-o", str(usage), fsc, "approx", str(grammar), "-m", method, "-o", str(automaton)]
        subprocess.run(timed, check=True, capture_output=True)
        script = f"""g = read("{grammar}"); x = read("{automaton}"); assert g <= x; print states(x)
            for n in range(16) {{ print count(x, len(shortest(g)) + n) }}
            for line in corpus("{misses}") {{ print line in x }}"""
        lines = subprocess.run([fsc, "-e", script], check=True, capture_output=True, text=True).stdout.split()
        seconds, kilobytes = map(float, usage.read_text().split())
    looseness = sum(math.log10(1 + int(count)) for count in lines[1:17]) / 16
    return Result(int(lines[0]), looseness, 100 * lines[17:].count("false") / len(lines[17:]), seconds, kilobytes / 1024)


def plot(fsc: str, folder: Path, name: str, path: Path) -> None:
    from matplotlib import pyplot

    ours = [measure(fsc, folder, name, f"best(g, {size})") for size in [15, 30, 60, 100, 200, 400, 1000, 2000]]
    whole = {method: method.replace("(", "(g, whole=true, ") for method in METHODS}
    theirs = {method: measure(fsc, folder, name, call) for method, call in whole.items()}
    figure, panels = pyplot.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    for panel, field, title in zip(panels, ["looseness", "caught"], ["looseness", "near misses caught, %"]):
        panel.semilogx([each.states for each in ours], [getattr(each, field) for each in ours], "o-", label="best")
        for method, result in theirs.items():
            point = (result.states, getattr(result, field))
            panel.plot(*point, "s", color="#d55e00")
            panel.annotate(method.removesuffix("()"), point, xytext=(4, -10), textcoords="offset points", fontsize=8)
        panel.set(xlabel="states", ylabel=title)
        panel.margins(0.12)
    panels[0].legend()
    figure.savefig(path, dpi=90)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fsc", default=str(Path(__file__).parent.parent / "target/release/fsc"))
    parser.add_argument("--plot", type=Path, help="draw SQLite's curve to this file instead")
    options = parser.parse_args()
    if options.plot:
        plot(options.fsc, options.folder, "sqlite", options.plot)
        return 0
    print("| Grammar | Budget | States | Looseness | Near misses caught | Time, s | MB |")
    print("|---" + "|--:" * 6 + "|")
    for name in GRAMMARS:
        for size in [100, 1000]:
            got = measure(options.fsc, options.folder, name, f"best(g, {size})")
            figures = f"{got.states} | {got.looseness:.2f} | {got.caught:.1f}% | {got.seconds:.1f} | {got.megabytes:.0f}"
            print(f"| `{name}` | {size} | {figures} |", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
