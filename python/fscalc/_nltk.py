"""To and from NLTK's grammars and trees."""

from collections.abc import Iterator
from typing import Any

import nltk

from ._errors import InputError
from ._native import Grammar, Tree
from ._records import Label, Nonterminal, Rule, Structured


def grammar_of(cfg: Any) -> Grammar:
    if not isinstance(cfg, nltk.CFG):
        raise TypeError(f"expected an nltk.CFG or nltk.PCFG, but found {type(cfg).__name__}")
    if isinstance(cfg, nltk.grammar.FeatureGrammar):
        raise InputError("a grammar with features is not read")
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
    if isinstance(item, Nonterminal):
        return nltk.Nonterminal(item.name)
    if not isinstance(item, str) or isinstance(item, Structured):
        raise InputError(f"NLTK's grammars cannot hold the terminal {item!r}")
    return item


def cfg_of(grammar: Grammar) -> Any:
    start, rules = nltk.Nonterminal(grammar.start), grammar.rules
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
    """A chunk tree has a word with its tag, which a parse tree has as a node above the word."""
    if isinstance(leaf, tuple) and len(leaf) == 2:
        word, tag = leaf
        return Tree(tag, [word])
    return leaf


def tree_of(tree: Any) -> Tree:
    if not isinstance(tree, nltk.Tree):
        raise TypeError(f"expected an nltk.Tree, but found {type(tree).__name__}")
    # Each open node's label, its children that are left, and those that are done. A deep tree would overflow recursion.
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
