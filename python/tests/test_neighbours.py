"""The conversions, against the real NLTK, Lark, pynini and `re`."""

import itertools
import math
import re

import fscalc
import lark
import nltk
import pynini
import pytest
from fscalc import Grammar, Language, Tree, Weighted


def strings(alphabet, longest):
    return [word for length in range(longest + 1) for word in itertools.product(alphabet, repeat=length)]


def test_nltk_grammars_go_both_ways_without_text():
    s, odd = nltk.Nonterminal("S"), nltk.Nonterminal("a b|'->")
    rules = [(s, [odd, "S"]), (s, [s, s]), (odd, ['it\'s "x"']), (odd, ["ε", odd])]
    cfg = nltk.CFG(s, [nltk.Production(*rule) for rule in rules])
    g, parser = Grammar.from_nltk(cfg), nltk.ChartParser(cfg)
    assert g.to_nltk().productions() == cfg.productions() and g.to_nltk().start() == s
    for word in strings(["S", 'it\'s "x"', "ε"], 5)[1:]:
        theirs = sorted(map(repr, parser.parse(word)))
        assert sorted(repr(tree.to_nltk()) for tree in g.parse(word)) == theirs


def test_probabilities_are_kept():
    pcfg = nltk.PCFG.fromstring("S -> S S [0.3] | 'a' [0.5] | 'a' S [0.2]")
    g = Grammar.from_nltk(pcfg)
    [best] = nltk.ViterbiParser(pcfg).parse(["a"] * 4)
    assert g.score("a a a a") == pytest.approx(best.prob()) and g.to_nltk().productions() == pcfg.productions()
    assert g.parse("a a a a")[0] == Tree.from_nltk(best)


def test_what_nltk_and_we_cannot_share_is_refused():
    with pytest.raises(fscalc.InputError, match="features"):
        Grammar.from_nltk(nltk.grammar.FeatureGrammar.fromstring("S[N=?n] -> 'a'"))
    one, text = nltk.Nonterminal(1), nltk.Nonterminal("1")
    with pytest.raises(fscalc.InputError, match="both written"):
        Grammar.from_nltk(nltk.CFG(one, [nltk.Production(one, [text]), nltk.Production(text, ["a"])]))
    with pytest.raises(fscalc.InputError, match="support"):
        Grammar("S -> a [2]").to_nltk()
    with pytest.raises(fscalc.InputError, match="Chars"):
        Grammar.from_rules([fscalc.Rule("S", [fscalc.Chars((("a", "c"),))])]).to_nltk()


def test_a_deep_tree_needs_no_recursion():
    [tree] = Grammar("S -> a S | b").parse("a " * 3000 + "b")
    assert Tree.from_nltk(tree.to_nltk()) == tree


@pytest.mark.parametrize("algorithm", ["earley", "lalr"])
def test_lark_gives_its_grammar_of_tokens(algorithm):
    rules = """start: "[" _list{item}? "]"
    _list{x}: x ("," x)*
    ?item: NAME | start | "-"~2 item
    NAME: "x"
    %ignore " "
    """
    parser = lark.Lark(rules, parser=algorithm, lexer="basic")
    g, accepted = Grammar.from_lark(parser), 0
    for text in map(" ".join, strings("[],x-", 5)):
        try:
            is_sentence = bool(parser.parse(text))
        except lark.UnexpectedInput:
            is_sentence = False
        assert ([token.type for token in parser.lex(text)] in g) == is_sentence, text
        accepted += is_sentence
    assert accepted > 4


@pytest.mark.parametrize(
    ("rules", "lost"), [('start: a "x"\na: "x"?', "x"), ('start: a "x" "y" | b "x"\na.2: "z"\nb: "z"', "zx")]
)
def test_an_lalr_parser_with_conflicts_draws_a_warning(rules, lost):
    parser = lark.Lark(rules, parser="lalr")
    with pytest.warns(fscalc.InputWarning, match="conflicts before X"):
        assert list(lost.upper()) in Grammar.from_lark(parser)
    with pytest.raises(lark.UnexpectedInput):
        parser.parse(lost)


def test_a_chunk_tree_has_its_tags_as_nodes():
    chunks = nltk.RegexpParser("NP: {<DT><NN>}").parse([("the", "DT"), ("dog", "NN"), ("barks", "VBZ")])
    assert str(Tree.from_nltk(chunks)) == "(S (NP (DT the) (NN dog)) (VBZ barks))"


def test_one_of_several_starts_must_be_named():
    parser = lark.Lark('a: "x"\nb: a a', start=["a", "b"])
    assert list(Grammar.from_lark(parser, "b")) == [("X", "X")]
    with pytest.raises(fscalc.InputError, match="a, b"):
        Grammar.from_lark(parser)


def cost(fst, text, token_type):
    paths = pynini.accep(text, token_type=token_type, arc_type=fst.arc_type()) @ fst
    return float(pynini.shortestdistance(paths, reverse=True)[paths.start()]) if paths.num_states() else math.inf


def test_pynini_takes_words_by_a_table(g):
    x = fscalc.rtn(g, 3)
    fst = x.to_pynini()
    assert fst.num_states() == x.states and Language.from_pynini(fst) == x
    for word in strings("ab", 5):
        assert (cost(fst, " ".join(word), fst.input_symbols()) == 0) == (word in x)
    with pytest.raises(fscalc.InputError, match="lacks 'c'"):
        (x | "c").to_pynini(symbols=fst.input_symbols())
    for odd in ["∅", "ε", "'<eps>' 'a b'"]:
        assert Language.from_pynini(Language(odd).to_pynini()) == Language(odd)


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
def test_pynini_takes_text_as_bytes_or_code_points(token_type):
    x = fscalc.pattern("[aé]+😀?")
    fst = x.to_pynini(token_type=token_type)
    for text in map("".join, strings("aéè😀", 3)):
        assert (cost(fst, text, token_type) == 0) == (text in x)
    theirs = pynini.union(*(pynini.accep(c, token_type=token_type) for c in "aé")).plus
    theirs += pynini.accep("😀", token_type=token_type).ques
    assert Language.from_pynini(theirs.optimize(), token_type) == x == Language.from_pynini(fst, token_type)
    assert list(Language.from_pynini(pynini.accep("[BOS]a[noun]"), token_type)) == [("[BOS]", "a", "[noun]")]


def test_pynini_takes_a_table_or_its_default_as_the_token_type():
    table = pynini.SymbolTable()
    for name in ["<eps>", "dog", "cat"]:
        table.add_symbol(name)
    fst, words = pynini.accep("dog cat", token_type=table), Language("'dog' 'cat'")
    assert Language.from_pynini(fst, table) == words
    assert words.to_pynini(token_type=table).string(table) == "dog cat"
    with pytest.raises(fscalc.InputError, match="label 1 is a control character"):
        Language.from_pynini(fst)
    assert list(Language.from_pynini(fst, "byte")) == ["\x01\x02"]
    assert "\x01" in Language.from_pynini(fscalc.pattern(r"[\x01-\x7f]").to_pynini())
    with pynini.default_token_type(table):
        assert Language.from_pynini(fst) == words and words.to_pynini().string() == "dog cat"
        with pytest.raises(fscalc.InputError, match="lacks 'cow'"):
            Language("'cow'").to_pynini()
    with pynini.default_token_type("utf8"):
        assert fscalc.chars("é€").to_pynini().string() == "é€"
        assert list(Language.from_pynini(pynini.accep("é€"))) == ["é€"]


def test_pynini_agrees_on_scores():
    w = fscalc.model(Grammar("S -> a S b [0.3] | S S [0.1] | c [0.6]"), 40)
    fst = w.to_pynini(arc_type="log")
    for word in w.sample(10):
        ours = w.score(word, semiring="sum", log=True)
        assert -cost(fst, " ".join(word), fst.input_symbols()) == pytest.approx(ours, abs=1e-3)
        assert Weighted.from_pynini(fst).score(word, semiring="sum", log=True) == pytest.approx(ours, abs=1e-3)


@pytest.mark.parametrize(
    ("convert", "cause"),
    [
        (lambda: Language.from_pynini(pynini.cross("a", "b")), "transducer"),
        (lambda: Language.from_pynini(pynini.accep("é", token_type="utf8")), "utf8"),
        (lambda: Language.from_pynini(pynini.accep("€", token_type="utf8")), "utf8"),
        (lambda: Language("~'a'").to_pynini(), "Wildcard"),
        (lambda: Language("<a,b>").to_pynini(), "Structured"),
        (lambda: fscalc.pattern(".").to_pynini(), "class"),
        (lambda: fscalc.chars("\0").to_pynini(), "symbol table"),
    ],
)
def test_what_pynini_and_we_cannot_share_is_refused(convert, cause):
    with pytest.raises(fscalc.InputError, match=cause):
        convert()


@pytest.mark.parametrize("flags", [0, re.IGNORECASE, re.ASCII, re.DOTALL | re.VERBOSE, re.MULTILINE])
@pytest.mark.parametrize("source", [r"a|\w b?", r"(?i)a.$", r"(?x) a$ \n ^b # a comment"])
def test_a_compiled_pattern_keeps_its_flags(source, flags):
    compiled = re.compile(source, flags)
    x = fscalc.pattern(compiled)
    back = x.to_re()
    for text in map("".join, strings("aAbé \n", 3)):
        assert bool(compiled.fullmatch(text)) == (text in x) == bool(back.search(text)), text


def test_a_recursive_grammar_becomes_a_pattern(root):
    json = fscalc.best_pattern(fscalc.read(root / "examples/grammars/json.abnf"), 5000, side="below").to_re()
    assert json.match('{"a": [1, 2]}') and not json.match('{"a": [1, 2}')
    with pytest.raises(TypeError):
        fscalc.pattern(re.compile(b"a"))
