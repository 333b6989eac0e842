"""Each subcommand against its twin in Python."""

import math
import subprocess
import sys
from pathlib import Path

import fscalc
import pytest

TRAVEL = "S -> 'fly' 'to' P | S 'and' S\nP -> 'New York' | 'café' | 'CITY'\n"
# They are beside the point here, and the command prints them too.
pytestmark = pytest.mark.filterwarnings("ignore::fscalc.InputWarning")
LINES = ["fly to New York", "fly to cafe\u0301", "Fly to Boston", "fly to York"]


@pytest.fixture
def g(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.cfg").write_text(TRAVEL)
    (tmp_path / "tags.txt").write_text("Boston CITY\n")
    (tmp_path / "said.txt").write_text("\n".join(LINES[:2]))
    return fscalc.read("g.cfg")


def fsc(*arguments, lines=()):
    command = [sys.executable, "-m", "fscalc", *arguments]
    return subprocess.run(command, input="\n".join(lines), capture_output=True, text=True, check=True)


def test_filter(g):
    flags = ["filter", "g.cfg", "--lexicon", "tags.txt", "--ignore-case"]
    x = fscalc.recommended(g, "filter")
    assert fsc(*flags, lines=LINES).stdout.splitlines() == LINES[:3]
    assert fscalc.accepted(x, LINES, lexicon="tags.txt", ignore_case=True) == LINES[:3]
    assert fscalc.accepted(g, iter(LINES), lexicon={"York": ["CITY"]}) == [*LINES[:2], LINES[3]]
    printed = [float(line.split("\t")[1]) for line in fsc(*flags, "--score", "--log", lines=LINES).stdout.splitlines()]
    own = fscalc.scores(fscalc.model(g), LINES, lexicon="tags.txt", ignore_case=True)
    assert own == pytest.approx([*printed, -math.inf])
    with pytest.raises(TypeError):
        fscalc.accepted(g, "fly to New York")


def test_approx(g):
    assert (
        fscalc.recommended(g, "gram", max_size=3).render("gram")
        == fsc("approx", "g.cfg", "--format", "gram", "--max-size", "3").stdout
    )


def test_model(g, tmp_path):
    made = fsc("model", "g.cfg", "--corpus", "said.txt", "--test", "said.txt", "--order", "2")
    model = fscalc.language_model(g, LINES[:2], order=2)
    model.write("x.arpa")
    assert (tmp_path / "x.arpa").read_text() == made.stdout
    tested = model.test("said.txt")
    assert f"model {tested.of_model:.2f}, grammar {tested.of_grammar:.2f}" in made.stderr
    assert fscalc.train(g, "said.txt").perplexity("said.txt", semiring="sum") == pytest.approx(tested.of_grammar)


def test_compare(g):
    row = fsc("compare", "g.cfg", "-m", "ngram", "--corpus", "said.txt", "--format", "csv").stdout.splitlines()[1]
    own = fscalc.compare(g, "ngram", corpus="said.txt").render("csv").splitlines()[1]
    assert own.split(",")[:4] == row.split(",")[:4]


def test_options_come_from_one_table(g):
    assert fscalc.read("g.cfg", start="P", with_=None).start == "P"
    assert "`epsilon`: For AT&T text" in fscalc.read.__doc__ and "`lang`:" in fscalc.Value.write.__doc__
    with pytest.raises(TypeError, match="strat"):
        fscalc.read("g.cfg", strat="P")
    with pytest.raises(fscalc.InputError, match="characters"):
        fscalc.read("g.cfg", of="letters")


JSON = Path(__file__).parents[2] / "examples/grammars/Json.g4"


def test_gbnf_for_source_text_is_the_grammar_itself():
    g = fscalc.read(JSON, of="characters")
    recommended = fscalc.recommended(g, "gbnf")
    assert recommended.render(format="gbnf") == g.render(format="gbnf")
    assert "[1]]" not in recommended


def test_the_default_for_scores_is_the_model():
    g = fscalc.Grammar("S -> a S b [0.25] | c [0.75]")
    assert fscalc.scores(fscalc.recommended_for_scores(g), ["a c"]) == fscalc.scores(fscalc.model(g), ["a c"])
    assert fscalc.scores(fscalc.recommended_for_scores(g), ["a c b"]) == pytest.approx(fscalc.scores(g, ["a c b"]))


def test_reasons_and_folders_are_data(tmp_path):
    g = fscalc.read(JSON, of="characters")
    assert [rejection and rejection.place for rejection in fscalc.rejections(g, ["[1]", "[1,]"])] == [None, (1, 4)]
    (tmp_path / "a.json").write_text("[1]")
    (tmp_path / "b.json").write_text("[\n1,]")
    right, wrong = fscalc.judge_files(g, tmp_path)
    assert right == fscalc.JudgedFile(tmp_path / "a.json", True, None)
    assert (wrong.is_accepted, wrong.rejection.place) == (False, (2, 3))
    assert fscalc.judge_files(g, [str(tmp_path / "b.json")]) == [wrong]
