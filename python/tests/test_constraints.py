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
