"""What a real kernel sends to a notebook."""

from xml.etree import ElementTree

import pytest
from jupyter_client.manager import start_new_kernel


@pytest.fixture(scope="module")
def cell():
    manager, client = start_new_kernel()

    def run(code):
        messages = []
        client.execute_interactive(code, output_hook=messages.append, timeout=60)
        return [message["content"]["data"] for message in messages if "data" in message["content"]]

    run("import fscalc; g = fscalc.Grammar('S -> a S b | ε')")
    yield run
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.mark.parametrize(
    ("code", "label"),
    [
        ("fscalc.ge(g)", "a"),
        ("fscalc.weighted(g)", "a"),
        ("g.parse('a b')[0]", "S"),
        ("fscalc.Language(\"'a'^500\")", "501 states"),
    ],
)
def test_automata_and_trees_are_drawn(cell, code, label):
    [shown] = cell(code)
    assert any(label in text for text in ElementTree.fromstring(shown["image/svg+xml"]).itertext())


def test_a_grammar_is_summed_up_and_a_comparison_is_a_table(cell):
    assert cell("g") == [{"text/plain": "<fscalc.Grammar 2 rules, 1 nonterminal, 2 terminals, start S>"}]
    [shown] = cell("fscalc.compare(g, fscalc.ge)")
    assert "<table>" in shown["text/html"] and "a a b" in shown["text/html"]


def test_long_work_shows_a_line_that_goes_away(cell):
    endless = "for a in range(100000) { for b in range(100000) { x = 'a' 'b'* } }"
    shown = cell(f"with fscalc.limits(timeout=2.5): fscalc.Session().run({endless!r})")
    assert shown[0]["text/plain"].startswith("fscalc, ") and shown[-1] == {"text/plain": ""}
