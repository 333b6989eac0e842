import pickle

import fscalc
import pynini
import pytest
from fscalc import Transducer, cross


def test_operators_agree_with_the_script_language():
    rule = cross("a", "b").replace(right="c")
    assert rule == Transducer("'a' -> 'b' || _ 'c'")
    assert (fscalc.Language("'a'+ 'c'") @ rule).outputs() == fscalc.Language("'a'* 'b' 'c'")
    assert ("x" + cross("a", "b") | "y").repeat() == Transducer("('x' 'a':'b' | 'y')*")
    assert rule.apply("b c", up=True).words() == [("a", "c"), ("b", "c")]
    assert rule.apply(fscalc.Grammar("S -> a S c | ε")) <= fscalc.Language("('a'* 'b' 'c'+)?")


def test_verdicts_have_witnesses():
    rule = cross(fscalc.pattern("a+"), "x")
    assert rule.replace().ambiguous_input() == "aa"
    assert rule.replace(matches="longest").is_function()
    assert rule.changed_input() == "a"
    assert rule.differing_input(cross("a", "x", chars=True)) == "aa"
    with pytest.raises(fscalc.InputError, match="need not be a transducer"):
        rule & rule


def test_lines_are_rewritten_and_endless_outputs_warn():
    assert Transducer("'+Pl' -> 's'").rewrite_each(["cat+Pl", ""]) == [["cats"], [""]]
    with pytest.warns(fscalc.InputWarning, match="more outputs"):
        assert Transducer("ε:'a'*").rewrite("")[:2] == ["", "a"]


def test_a_pickle_keeps_the_relation_and_that_it_is_text():
    rule = cross(fscalc.pattern("[a-z]"), "").replace(left="-")
    copy = pickle.loads(pickle.dumps(rule))
    assert copy == rule
    assert copy.apply("-ab").words() == ["-b"]


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
def test_pynini_both_ways(token_type):
    with pynini.default_token_type(token_type):
        sigma = pynini.union(*"aéßc").closure()
        theirs = pynini.cdrewrite(pynini.cross("é", "ßa"), "", "c", sigma)
        ours = fscalc.pattern("[aéßc]*") @ cross("é", "ßa", chars=True).replace(right="c")
        assert Transducer.from_pynini(theirs) == ours
        assert ("éécé" @ ours.to_pynini()).string() == "éßacé"


def test_pynini_with_words_weights_and_wildcards():
    words = cross("one two", "12")
    assert Transducer.from_pynini(words.to_pynini()) == words
    with pytest.raises(fscalc.InputError, match="weighted transducer"):
        Transducer.from_pynini(pynini.cross("a", "b") + pynini.accep("", weight=1))
    with pytest.raises(fscalc.InputError, match="cannot hold"):
        words.replace().to_pynini()
