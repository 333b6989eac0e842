"""Converting to and from NLTK's grammars and trees."""

from collections.abc import Iterator
from typing import Any

import nltk

from ._errors import InputError
from ._native import Grammar, Tree
from ._records import Label, Nonterminal, Rule, Structured


def grammar_of(cfg: Any) -> Grammar:
    """Implements `Grammar.from_nltk`."""
    if not isinstance(cfg, nltk.CFG):
        raise TypeError(f"expected an nltk.CFG or nltk.PCFG, but found {type(cfg).__name__}")
    if isinstance(cfg, nltk.grammar.FeatureGrammar):
        raise InputError("a grammar with features cannot be converted")
    owners: dict[str, Any] = {}

    def name(nonterminal: Any) -> str:
        text = str(nonterminal.symbol())
        if owners.setdefault(text, nonterminal) != nonterminal:
            raise InputError(f"two different nonterminals are both written `{text}`")
        return text

    def rule(production: Any) -> Rule:
        rhs = [Nonterminal(name(item)) if isinstance(item, nltk.Nonterminal) else item for item in production.rhs()]
        return Rule(name(production.lhs()), rhs, production.prob() if isinstance(cfg, nltk.PCFG) else None)

    return Grammar.from_rules(map(rule, cfg.productions()), name(cfg.start()))


def _item(item: Label | Nonterminal) -> Any:
    """Converts an item of a right-hand side to NLTK's form."""
    if isinstance(item, Nonterminal):
        return nltk.Nonterminal(item.name)
    if not isinstance(item, str) or isinstance(item, Structured):
        raise InputError(f"NLTK's grammars cannot hold the terminal {item!r}")
    return item


def cfg_of(grammar: Grammar) -> Any:
    """Implements `Grammar.to_nltk`."""
    start = nltk.Nonterminal(grammar.start)
    rules = grammar.rules
    if not rules:
        raise InputError("NLTK cannot hold a grammar without rules")
    sides = [(nltk.Nonterminal(rule.lhs), [_item(item) for item in rule.rhs]) for rule in rules]
    if rules[0].weight is None:
        return nltk.CFG(start, [nltk.Production(lhs, rhs) for lhs, rhs in sides])
    weighed = zip(sides, rules, strict=True)
    productions = [nltk.ProbabilisticProduction(lhs, rhs, prob=rule.weight) for (lhs, rhs), rule in weighed]
    try:
        return nltk.PCFG(start, productions)
    except ValueError as error:
        raise InputError(f"NLTK refuses the weights: {error}; `support()` drops them") from None


def _leaf(leaf: Any) -> Any:
    """Converts a leaf. A chunk tree's `(word, tag)` becomes a node `tag` above the word."""
    if isinstance(leaf, tuple) and len(leaf) == 2:
        word, tag = leaf
        return Tree(tag, [word])
    return leaf


def tree_of(tree: Any) -> Tree:
    """Implements `Tree.from_nltk`."""
    if not isinstance(tree, nltk.Tree):
        raise TypeError(f"expected an nltk.Tree, but found {type(tree).__name__}")
    # An explicit stack, since a deep tree would pass Python's limit on recursion. Each entry is an open node: its
    # label, the children that are still to be converted, and those that are done.
    path: list[tuple[str, Iterator[Any], list[Tree | str]]] = [(tree.label(), iter(tree), [])]
    while True:
        label, left, done = path[-1]
        for child in left:
            if isinstance(child, nltk.Tree):
                path.append((child.label(), iter(child), []))
                break
            done.append(_leaf(child))
        else:
            path.pop()
            if not path:
                return Tree(label, done)
            path[-1][2].append(Tree(label, done))
