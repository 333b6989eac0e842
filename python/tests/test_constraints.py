"""Constraints and methods of one's own."""

import fscalc
import pytest
from fscalc import Grammar, Language

G = Grammar("S -> a S b | L; L -> x L | y")


def test_a_function_is_a_method_and_its_side_is_proved():
    assert fscalc.approximate(G, fscalc.rtn) == fscalc.rtn(G)
    assert fscalc.approximate(G, fscalc.spine).side == "below"
    with pytest.warns(fscalc.InputWarning, match="loses"):
        assert not isinstance(fscalc.approximate(G, lambda _: Language(".")), fscalc.Approximation)


def test_the_functions_own_exception_and_the_callers_limits_pass_through():
    with pytest.raises(ZeroDivisionError):
        fscalc.approximate(G, lambda _: 1 / 0)
    with fscalc.limits(max_states=100), pytest.raises(fscalc.LimitError):
        fscalc.approximate(G, lambda _: Language(".* 'a' .^10"))


def test_intersect_hides_symbols_and_warns_of_a_superset():
    constraints = [Language("('a' | 'm' | 'b')*"), Language("'b' => 'm' _"), Language("'m' => 'a' _ 'b'")]
    assert fscalc.intersect(constraints, "m") == Language("('a' 'b'?)*")
    with pytest.warns(fscalc.InputWarning, match="kept 1"):
        assert fscalc.intersect([Language("'a'*"), Language("~$'a'^9")], max_size=2) == Language("'a'*")


def test_each_name_has_a_row_with_its_effect():
    table = fscalc.compare_constraints(G, {"order": [Language("~$('b' 'a')")], "typo": Language("~$'c'")})
    effects = [(row.effect, row.effect_witness) for row in table]
    assert effects == [(None, None), ("rejects", ("b", "a")), ("idle", ("c",))]


def test_grammars_combine():
    short = Language(".^{0,2}")
    assert list(G & short) == list(short & G) == [("y",), ("x", "y")]
    assert (G - short).grammar().words(2) == [("a", "y", "b"), ("x", "x", "y")]
    assert "z" in G | Grammar("S -> z")
    assert [(each.names, each.is_self_embedding) for each in G.components()] == [(("L",), False), (("S",), True)]
    assert fscalc.ge(G, only=[("S", 1)], max_size=9) == fscalc.ge(G)


def test_the_operators_are_those_of_scripts():
    a, anything = Language("'a'"), Language(".*")
    assert a.restricted_to([(anything + "b", anything)]) == Language("'a' => 'b' _")
    assert a.contained() == Language("$'a'")
    assert a.shuffle("b").left_quotient("b") == a == a.shuffle("b").right_quotient("b")


def test_proofs_go_through_and_and_or_without_expanding():
    g = fscalc.Grammar("S -> l S r | T; T -> X T | a " + "X " * 40 + "; X -> a | b")
    with fscalc.limits(max_states=3000):
        x = fscalc.rtn(g)
        assert g <= x and g <= x & fscalc.Language("~$('r' 'l')") and g <= "z" | x
        assert not g <= fscalc.Language("~$('l' 'l')") & x
        assert ["a"] * 41 in x & fscalc.mn(g)
        with pytest.raises(fscalc.LimitError):
            _ = (x & x).states
    small = fscalc.rtn(fscalc.Grammar("S -> a S b | c")) & fscalc.Language("~$'b'")
    assert type(small) is fscalc.Language and small == fscalc.Language("'a'* 'c'") and small.states == 2


def test_missed_is_that_of_scripts():
    rules = "S -> l S r | if x then S | x"
    g = fscalc.Grammar(rules)
    session = fscalc.Session()
    session.run(f"g = grammar {{ {rules} }}")
    for method in [fscalc.rtn, fscalc.spine]:
        found = fscalc.missed(g, method(g), 2)
        assert 1 <= len(found) <= 2 and found == session.evaluate(f"missed(g, {method.__name__}(g), 2)")
        assert all((s in g) != (s in method(g)) for s in found)


def test_ranking_pairs_diff_and_maps():
    w = fscalc.weighted(fscalc.Grammar("S -> a S [0.25] | b [0.75]"))
    assert w.likeliest(1) == [(("b",), pytest.approx(0.75))]
    assert w.multiply(fscalc.Language("$'a'")).likeliest(1) == [(("a", "b"), pytest.approx(0.1875))]
    assert w.multiply(w).score("b") == pytest.approx(0.5625)
    t = fscalc.Transducer("('a':'b')+")
    assert t.words(1) == [(("a",), ("b",))] and t.sample(length=2) == [(("a", "a"), ("b", "b"))]
    assert fscalc.diff(fscalc.pattern("[0-9]+"), fscalc.pattern("0|[1-9][0-9]*")).only_old.sentences == ("00",)
    assert "you know go" in fscalc.Language("'go'").ignore(fscalc.Language('"you know"'))
    session = fscalc.Session()
    session["m"] = {"a": [1, {2: None}]}
    assert session.evaluate('{[1, 2]: m["a"]}') == {(1, 2): [1, {2: None}]}
