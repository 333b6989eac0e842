"""The objects, against Python's sets and against the script language."""

import itertools
import math
import pickle
import random
import re

import fscalc
import pandas
import pytest
from fscalc import Arc, Grammar, Graph, Language, Nonterminal, Rule, Session, Structured, Tree, Weighted

# Built-ins whose work Python does by itself, and what else stands for them.
LEFT_TO_PYTHON = {"len", "range", "append", "text", "symbol", "round", "positions", "is_terminal"}
LEFT_TO_PYTHON |= {"join", "max", "min", "sort", "map", "filter", "keys", "get", "split", "number"}
LEFT_TO_PYTHON |= {"read_rows", "read_text", "files"}
OTHER_NAMES = {"cfg": "Grammar", "fields": "Structured", "is_ambiguous": "ambiguity", "is_recursive": "components"}
OTHER_NAMES |= {"from_arcs": "Graph", "arc_list": "graph", "final_states": "graph"}


def test_every_built_in_has_its_function_or_method(root):
    built_ins = set(re.findall(r"^### `(\w+)\(", (root / "docs/builtins.md").read_text(), re.MULTILINE))
    assert len(built_ins) > 60 and built_ins >= LEFT_TO_PYTHON
    owners = [fscalc, Grammar, fscalc.Approximation, Weighted, Session, fscalc.Transducer]
    names = {OTHER_NAMES.get(name, name) for name in built_ins - LEFT_TO_PYTHON}
    assert {name for name in names if not any(hasattr(owner, name) for owner in owners)} == set()


def test_everything_public_has_a_docstring():
    things = {name: getattr(fscalc, name) for name in fscalc.__all__ if name != "__version__"}
    for name, thing in list(things.items()):
        if isinstance(thing, type) and issubclass(thing, fscalc.Value | Session):
            things |= {f"{name}.{member}": getattr(thing, member) for member in vars(thing) if member[0] != "_"}
    assert [name for name, thing in things.items() if not thing.__doc__] == []


@pytest.mark.parametrize(
    "call",
    [
        *["mn(g)", "pw(g)", "lookahead(g)", "spine(g)", "rtn(g)", "rtn(g, d=2)", "lr(g, d=2)", "ngram(g, n=3)"],
        *["ge(g)", "ge(g, levels=2)", 'ge(g, only=["T"])', "sub(g, d=2)", "lc(g)", "lc(g, d=2)", "exact_to(g, 3)"],
        *["bounded(g)", 'bounded(g, 1, side="above")', "break_cycles(g)", 'break_cycles(g, edges="right")'],
        *['break_cycles(g, with_="below")', 'exact(break_cycles_grammar(g, with_="any"))', "brackets(g, d=2)"],
        *["rtn(g, whole=True)", "rtn(unfold(g, j=2))", "mn(cnf(g))", "mn(gnf(g))", "rtn(reduce(g))"],
        *["exact(mn_grammar(g))", "exact(rtn_grammar(g, whole=True))", "pw_unfolded_states(g)"],
        *["best(g, 9)", 'best(g, 9, side="below")', "fit(g, 9, rounds=2)", "fit(ge(g), 4)"],
        'best(g, 5, corpus=["x", "l x r plus x"])',
    ],
)
def test_a_function_gives_what_the_script_does(call):
    g = Grammar("E -> E plus T | T; T -> l E r | x | m T m")
    in_script = Session(g=g).evaluate(call.replace("True", "true").replace("with_", "with"))
    assert eval(call, {**vars(fscalc), "g": g}) == in_script


def test_operators_are_those_of_sets():
    draw = random.Random(0)
    everything = [word for length in range(4) for word in itertools.product("ab", repeat=length)]
    for _ in range(60):
        left, right = (set(draw.sample(everything, draw.randrange(5))) for _ in range(2))
        x, y = Language.from_sentences(left), Language.from_sentences(right)
        assert (set(x | y), set(x & y), set(x - y)) == (left | right, left & right, left - right)
        assert set(x + y) == {one + other for one in left for other in right}
        assert (x <= y, x < y, x == y) == (left <= right, left < right, left == right)
        assert (x >= y, x > y, x != y, bool(x)) == (left >= right, left > right, left != right, bool(left))
        assert (~x).contains_each(everything) == [word not in left for word in everything]
        assert set(x.reverse()) == {word[::-1] for word in left}
        assert set(x.prefixes()) == {word[:end] for word in left for end in range(4)}
        assert set(x.suffixes()) == {word[begin:] for word in left for begin in range(4)}
        assert set(x.remove("a")) == {("b",) * word.count("b") for word in left}
        assert x.count() == len(left)


def test_a_sentence_stands_for_its_language():
    x = Language("'a'+")
    assert "go" + x + ("New York",) == Language("'go' 'a'+ 'New York'")
    assert x - "a" == x.repeat(2) and "a a" - x == Language("∅") and "b" | x > x >= "a a"
    assert x.ignore(["um", "uh"]) >= "um a uh" and x.substitute("a", "b c") == Language('"b c"+')
    assert x != 3
    with pytest.raises(TypeError):
        x | 3


def test_a_str_is_characters_for_text_and_words_otherwise():
    text = fscalc.pattern("a b?")
    assert text.is_text and "a " in text and ["a", " "] in text and "a" not in text
    assert list(text) == ["a ", "a b"] and text + "!" >= fscalc.chars("a b!")
    words = Language('"a b"')
    assert not words.is_text and " a  b " in words and words.shortest() == ("a", "b")
    lines = ["a b", " a  b ", "a ", "ab", ""]
    assert text.contains_each(lines) == text.contains_each(iter(lines)) == [True, False, True, False, False]
    assert words.contains_each(lines) == words.contains_each(map(str.split, lines)) == [True, True, False, False, False]
    assert Language.from_sentences(["a b"], chars=True) == fscalc.chars("a b")


def test_text_stays_text_when_no_character_is_left():
    nested = Grammar.from_rules([Rule("S", ["(", Nonterminal("S"), ")"]), Rule("S", [])], chars=True)
    for x in [fscalc.pattern(""), fscalc.pattern("a?") - "a", fscalc.chars("a").remove("a"), fscalc.spine(nested)]:
        for same in [x, x.repeat(), pickle.loads(pickle.dumps(x))]:
            assert list(same) == [""] and " " not in same


@pytest.mark.parametrize("wrong", [3, None, b"a", {"a"}, [1], Language("'a'*")])
def test_what_is_no_sentence_is_refused(g, wrong):
    with pytest.raises(TypeError):
        g.contains_each([wrong])


def test_iteration_goes_on_for_ever_and_counts_are_exact(g):
    assert list(itertools.islice(g, 40)) == [("a",) * n + ("b",) * n for n in range(40)]
    assert Language("('a' | 'b')*").count(20_000) == 2**20_000
    assert (
        not g.is_finite() and g.symbols() == ["a", "b"] and fscalc.pattern("[a-c]").symbols() == [Language("`[a-c]`")]
    )
    assert g.sample(3, length=2) == [("a", "b")] * 3
    with pytest.warns(fscalc.InputWarning, match="wildcard"):
        assert Language(".").words() == [("?",)]


def test_a_failed_proof_has_a_witness(g):
    x = fscalc.ge(g)
    assert g < x and g.shortest_outside(x) is None
    assert x.shortest_outside(g) == ("a", "a", "b") == (x - g).shortest()
    assert (x - g).count(4) == 2 and not g - x and "a b b" in x - g


def test_a_graph_is_the_automaton():
    graph = Language("'a' (. - 'b')*").graph()
    assert list(graph) == [Arc(0, "a", 1), Arc(1, fscalc.Wildcard(), 1), Arc(1, "a", 1)]
    assert (graph.finals, graph.exceptions) == ({1: 0}, ("b",))
    assert [list(arc.label) for arc in fscalc.pattern("[a-c]").graph()] == [["a", "b", "c"]]
    w = Weighted(Graph([Arc(5, "a", 5, math.log(0.5)), Arc(5, None, 2)], {2: math.log(0.25)}, start=5))
    assert w.score("a a") == pytest.approx(0.0625) and "b" not in w and w.support() == Language("'a'*")


def test_a_grammar_is_its_rules(root):
    rules = [Rule("S", ("S", Nonterminal("S")), 0.25), Rule("S", (), 0.75)]
    g = Grammar.from_rules(rules)
    assert (g.rules, g.start, g.nonterminals, g.terminals) == (rules, "S", ["S"], ["S"])
    assert Grammar(str(g)).rules == rules and g.score("S") == pytest.approx(0.1875)
    json = fscalc.read(root / "examples/grammars/json.abnf")
    assert (
        '[1, "é"]' in Grammar.from_rules(json.rules) and json.is_self_embedding() and "self-embedding" in json.analyse()
    )
    with pytest.raises(fscalc.InputError, match="weighs -1"):
        Grammar.from_rules([Rule("S", (), -1)])


def test_trees_and_explanations():
    g = Grammar("E -> E plus E | l E r | x")
    leaf = Tree("E", ["x"])
    [tree] = g.parse("x plus x")
    assert (tree.label, tree.children, tree.leaves()) == ("E", (leaf, "plus", leaf), ("x", "plus", "x"))
    assert {tree, Tree("E", tree.children)} == {g.explain("x plus x").tree} and str(leaf) == "(E x)"
    why = g.explain("x r", fscalc.rtn(g))
    assert (why.rejection.read, why.rejection.expected, why.rejection.may_end) == (1, ("plus",), True)
    assert why.broken_rules[0].missing == range(1) and "never begun" in str(why)
    assert fscalc.spine(g).explain("y").rejection.unknown == ("y",)
    bracketed = fscalc.brackets(g).bracketings("x").shortest()
    assert bracketed == ("<open,E>", "x", "<close,E>") and bracketed[0].fields == ("open", "E")
    assert [Structured("open", "E"), "x", Structured("close", "E")] in fscalc.brackets(g)


def test_the_verdict_is_data(g):
    x = fscalc.best(g, 6)
    verdict = x.verdict
    assert (x.side, x.is_exact, verdict.states) == ("above", False, x.states)
    assert verdict.shortest_error in x - g and 0 < verdict.right <= verdict.tried and "near misses" in str(verdict)
    assert Session(g=g).evaluate(x.recipe) == x
    assert fscalc.spine(g).verdict.shortest_error == ("a", "b")
    with pytest.warns(fscalc.InputWarning, match="allow it more"):
        fscalc.best(g, 1)


def test_the_rows_of_a_comparison_go_into_pandas(g):
    def mine(grammar):
        return fscalc.rtn(grammar, 3)

    methods = [fscalc.rtn, "ge(g)", fscalc.spine(g), mine, {"loose": Language("('a' | 'b')*")}]
    frame = pandas.DataFrame(fscalc.compare(g, *methods, corpus=["a b", "a"], max_length=4)).set_index("method")
    assert list(frame.index) == ["rtn", "ge(g)", "spine(g)", "mine", "loose"]
    assert list(frame.kind) == ["superset", "superset", "subset", "superset", "superset"]
    assert list(frame.states) == [2, 3, 1, fscalc.rtn(g, 3).states, 1] and frame.is_recommended["mine"]
    assert frame.precision["rtn"] == pytest.approx((1, 0, 1 / 3, 0, 1 / 5)) and frame.corpus_accepted["ge(g)"] == 1
    assert frame.wrongly_accepted["rtn"] == ("a",) and frame.lost["spine(g)"] == ("a", "b")


def test_a_limit_stops_only_its_own_row(g):
    with fscalc.limits(max_states=1000):
        small, huge = fscalc.compare(g, fscalc.rtn, ".* 'a' .^20")
    assert small.states == 2 and huge.kind is None and "states" in huge.limit


def test_a_language_model(tmp_path):
    g = Grammar("S -> a S | b")
    (tmp_path / "lines.txt").write_text("a b\nb\nc\n")
    with pytest.warns(fscalc.InputWarning, match="1 of 3 sentences are rejected.*index 2"):
        trained = fscalc.train(g, tmp_path / "lines.txt")
    w = fscalc.model(trained)
    lines = w.sample(20, seed=1)
    assert w.score_each(lines, semiring="sum") == pytest.approx(trained.score_each(lines))
    assert fscalc.train(fscalc.exact(g), trained).perplexity(lines) == pytest.approx(trained.perplexity(lines))
    assert fscalc.train(fscalc.exact(g), ["a b"]).score("b") == pytest.approx(0.5) == fscalc.weighted(g).score("b")
    assert w.render("arpa", order=2).count("-grams:") == 2 and trained.support().rules == g.rules
    with pytest.warns(fscalc.InputWarning, match="log=True"):
        w.score("a " * 5000 + "b")


def test_files(root, tmp_path, g):
    x = fscalc.ge(g)
    x.write(tmp_path / "x.att")
    assert fscalc.read(tmp_path / "x.att") == x and (tmp_path / "x.att").read_text() == x.render("att")
    trees = root / "examples/grammars/tiny.ptb"
    assert fscalc.corpus(trees, skip=1) == fscalc.corpus(trees)[1:] and all(
        fscalc.read(trees).contains_each(fscalc.corpus(trees))
    )
    (tmp_path / "a.abnf").write_text("a = 2b\n")
    (tmp_path / "b.abnf").write_text('b = "1"\n')
    assert list(fscalc.read(tmp_path / "a.abnf", with_=tmp_path / "b.abnf")) == ["11"]
    with pytest.raises(fscalc.InputError, match="nothing.cfg"):
        fscalc.read(tmp_path / "nothing.cfg")
    with pytest.raises(fscalc.InputError, match="cannot be written as"):
        x.write(tmp_path / "x.att", "csv")
    assert fscalc.read(tmp_path / "x.att") == x


def test_errors_and_warnings(g):
    with pytest.raises(ValueError, match="<text>:1:"):
        Grammar("S -> 'a")
    with pytest.raises(fscalc.InputError, match='"above", "below"'):
        fscalc.best(g, side="over")
    with (
        pytest.raises(fscalc.LimitError, match="fscalc.limits"),
        fscalc.limits(max_states=100),
        fscalc.limits(effort=2),
    ):
        Language(".* 'a' .^10")
    assert Language(".* 'a' .^10").states == 2048
    with pytest.raises(fscalc.InputError), fscalc.limits(timeout=-1):
        pass
    with pytest.warns(fscalc.InputWarning) as caught:
        Grammar("S -> 'a' | 'b' Missing")
    assert caught[0].filename == __file__


def test_a_session_exchanges_registers(tmp_path, g):
    values = [None, True, -(2**80), 0, 0.5, "text", ("a", "b c"), [1, ["x"]]]
    session = Session(g=g, values=values)
    assert session.run("def twice(x) = x x; x = twice(ge(g)); print states(x)") == "5\n"
    assert session["values"] == values and session["x"] == fscalc.ge(g).repeat(2, 2)
    assert list(session) == ["g", "twice", "values", "x"] and "x" in session and "y" not in session
    with pytest.raises(AssertionError, match="a a b"):
        session.run("x = 1; assert ge(g) <= g")
    session.save(tmp_path / "work.fsc")
    other = Session()
    other.run_file(tmp_path / "work.fsc")
    assert other.evaluate("twice(x)") == fscalc.ge(g).repeat(4, 4)
    with pytest.raises(KeyError):
        session["y"]
    with pytest.warns(fscalc.InputWarning):
        session.run("y = 'a' ?* 'b'")
    for call in (session.run, session.evaluate):
        with pytest.warns(fscalc.InputWarning, match="cut short after 2"):
            call("words('a'*, n=2)")
    values.append(values)
    with pytest.raises(fscalc.InputError, match="nest"):
        session["values"] = values
