import pickle
from pathlib import Path

import fscalc
from fscalc import Grammar

JSON = Path(__file__).parents[2] / "examples/grammars/Json.g4"


def test_ambiguity_is_data():
    answer = fscalc.ambiguity(Grammar("S -> a\nS -> S S"))
    assert (answer.verdict, answer.witness, answer.clear_below) == ("ambiguous", ("a", "a", "a"), 3)
    assert answer.ambiguities[0].rules == (fscalc.WrittenRule("S", "S S", 2),)
    assert pickle.loads(pickle.dumps(answer)).witness == answer.witness
    assert fscalc.ambiguity(Grammar("S -> a S b | c")).proof == "it is LR(1)"


def test_diff_is_data():
    g = Grammar("S -> a S b | c")
    assert fscalc.diff(g, Grammar("S -> a T | c; T -> S b")).verdict == "same"
    answer = fscalc.diff(g, Grammar("S -> a S b | c | d d"))
    assert (answer.verdict, answer.witness, answer.only_old.is_proved_empty) == ("different", ("d", "d"), True)
    assert answer.only_new.rules[0].body == "d d"


def test_an_answer_says_what_it_leaves_out():
    g = fscalc.read(JSON)
    assert fscalc.ambiguity(g).left_out == fscalc.diff(g, g).left_out == ("lexer",)


def test_source_text_goes_in_and_out():
    g = fscalc.read(JSON, of="characters")
    assert '{"a": 1}' in g
    assert "[1]]" not in g
    assert "[1]]" in fscalc.rtn(g)
    assert g.tokens("[1]") == ("[", "NUMBER", "]")
    assert g.explain("[1,\n ]").rejection.place == (2, 2)
    assert all(isinstance(text, str) and text in g for text in g.sample(20))
    assert "[[[1]]]" in fscalc.best(g, 20, side="below", corpus=["[[[1]]]"])
    assert "[ 1 ]" in (g.lexer() @ fscalc.rtn(g)).inputs()
    assert "[1]" in pickle.loads(pickle.dumps(g))
