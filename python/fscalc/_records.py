"""The records of plain data that fscalc takes and returns.

Pickles refer to these classes and their fields by name, so none may be renamed, and a new field needs a default.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ._native import Tree

__all__ = [
    "Ambiguity",
    "Arc",
    "BrokenRule",
    "Chars",
    "Component",
    "Diff",
    "Explanation",
    "Graph",
    "JudgedFile",
    "ModelTest",
    "Nonterminal",
    "OnlyIn",
    "PairArc",
    "Progress",
    "Rejection",
    "Row",
    "Rule",
    "Structured",
    "TwoTrees",
    "Verdict",
    "Wildcard",
    "WrittenRule",
]


class Structured(str):
    """A symbol that consists of `fields`, such as `Structured("open", "NP")` for `<open,NP>`.

    It is a `str`, but an automaton tells it apart from the plain symbol that has the same text.
    """

    fields: tuple[str, ...]

    def __new__(cls, *fields: str) -> "Structured":
        symbol = super().__new__(cls, f"<{','.join(fields)}{',' * (len(fields) == 1)}>")
        symbol.fields = fields
        return symbol

    def __getnewargs__(self) -> tuple[str, ...]:  # type: ignore[override]
        return self.fields

    def __repr__(self) -> str:
        return f"Structured({', '.join(map(repr, self.fields))})"


@dataclass(frozen=True)
class Chars:
    """A class of characters, which matches any one of them.

    Each of `ranges` is a pair of its first and its last character. Iteration gives all characters of the class.
    """

    ranges: tuple[tuple[str, str], ...]

    def __iter__(self) -> Iterator[str]:
        codes = (code for first, last in self.ranges for code in range(ord(first), ord(last) + 1))
        return (chr(code) for code in codes if not 0xD800 <= code < 0xE000)


@dataclass(frozen=True)
class Wildcard:
    """A label that matches any symbol.

    With `fields`, it matches only the `Structured` symbols that have those fields, where `None` matches any field.
    """

    fields: tuple[str | None, ...] | None = None


Label = str | Chars | Wildcard


@dataclass(frozen=True)
class Nonterminal:
    """A nonterminal on the right-hand side of a `Rule`. A plain `str` there is a terminal."""

    name: str


@dataclass(frozen=True)
class Rule:
    """One rule of a grammar.

    `lhs` is the name of its nonterminal. `rhs` has the terminals and `Nonterminal`s of its right-hand side, and is
    empty for ε. `weight` is `None` in a grammar without weights.
    """

    lhs: str
    rhs: Sequence[Label | Nonterminal]
    weight: float | None = None


class Arc(NamedTuple):
    """An arc of a `Graph`, from the state `source` to the state `target`.

    `label` is `None` for ε, and `log_weight` is the natural logarithm of the weight.
    """

    source: int
    label: Label | None
    target: int
    log_weight: float = 0.0


class PairArc(NamedTuple):
    """An arc of a `Transducer`, which reads `input` and writes `output`. A label of `None` is ε.

    If both labels are the same class or wildcard, `is_copy` says whether the arc writes the symbol that it has read, or
    else any other symbol of that label.
    """

    source: int
    input: Label | None
    output: Label | None
    target: int
    is_copy: bool = False


@dataclass(frozen=True)
class Graph:
    """An automaton as plain data. Iteration gives its `arcs`.

    `finals` maps each final state to the natural logarithm of its weight. `is_text` says whether the symbols are
    characters. A wildcard does not match a symbol that a narrower label matches, whether that label is on any arc or
    among the `exceptions`.
    """

    arcs: Sequence[Arc]
    finals: Mapping[int, float]
    start: int = 0
    is_text: bool = False
    exceptions: tuple[Label, ...] = ()

    def __iter__(self) -> Iterator[Arc]:
        return iter(self.arcs)


@dataclass(frozen=True)
class Verdict:
    """How good an approximation is. `str(verdict)` says it in words.

    - `states`: the number of states of its minimal automaton.
    - `is_exact`: whether it is known to have exactly the strings of what it approximates.
    - `shortest_error`: a shortest non-sentence that a superset accepts, or a shortest sentence that a subset rejects;
      `None` if none was found.
    - `tried`: the number of strings that it was tested on. A subset is tested on sentences, and a superset on near
      misses, which are sentences with one symbol changed to make them wrong.
    - `right`: how many of those strings it judges as the grammar does.
    """

    states: int
    is_exact: bool
    shortest_error: Sequence[str] | None
    tried: int
    right: int
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, kw_only=True)
class Row:
    """One row of a `Comparison`: an approximation and its figures. A figure that is not known is `None`.

    - `method`: the name of the row.
    - `kind`: "superset", "subset", "exact", "neither", "no superset" or "unknown"; `None` if the method was given up.
    - `states`, `arcs`: the size of the minimal automaton.
    - `seconds`: the time that it took to make the approximation.
    - `caught`: the share of near misses that it rejects. These are sentences with one symbol changed to make them
      wrong.
    - `held`: the share of random sentences of the grammar that it accepts.
    - `corpus_accepted`: the number of lines of the corpus that it accepts.
    - `is_recommended`: whether it is the tightest superset, the tightest small superset, or the largest subset.
    - `wrongly_accepted`, `lost`: a shortest non-sentence that it accepts, and a shortest sentence that it rejects.
    - `limit`: the message of the error that stopped the method, or the expansion of its result.

    Four fields have an item for each length of string, from 0:

    - `strings`: the number of strings that the approximation has.
    - `precision`: the share of those strings that are sentences.
    - `recall`: the share of the sentences that the approximation has.
    - `is_sampled`: whether those shares are estimated from samples.

    In `compare_constraints`, `effect` describes the constraint that the row leaves out:

    - "rejects": it alone rejects the string `effect_witness`.
    - "loses": it rejects `effect_witness`, which is a sentence.
    - "redundant": the other constraints reject all that it does.
    - "idle": it rejects nothing, and names the symbol `effect_witness`, which the grammar lacks.
    """

    method: str
    kind: str | None = None
    states: int | None = None
    arcs: int | None = None
    seconds: float
    caught: float | None = None
    corpus_accepted: int | None = None
    is_recommended: bool
    wrongly_accepted: Sequence[str] | None = None
    lost: Sequence[str] | None = None
    limit: str | None = None
    strings: tuple[int | None, ...] = ()
    precision: tuple[float | None, ...] = ()
    recall: tuple[float | None, ...] = ()
    is_sampled: tuple[bool, ...] = ()
    held: float | None = None
    effect: str | None = None
    effect_witness: Sequence[str] | None = None


@dataclass(frozen=True)
class Component:
    """A set of mutually recursive nonterminals, or a single nonterminal that is not recursive.

    `is_self_embedding` says whether they can derive themselves with symbols on both sides, as in `E -> ( E )`.
    """

    names: tuple[str, ...]
    is_recursive: bool
    is_self_embedding: bool


@dataclass(frozen=True)
class Rejection:
    """The place where a rejected string goes wrong, and what was expected there.

    - `read`: the length of its longest prefix that is also a prefix of some accepted string.
    - `expected`: the symbols that could follow that prefix.
    - `may_end`: whether that prefix is itself accepted.
    - `unknown`: the first few of its symbols that occur in no accepted string.
    - `place`: for source text, the line and the column of the fault, both counted from 1. The other fields then refer
      to its tokens.
    """

    read: int
    expected: tuple[Label, ...]
    may_end: bool
    unknown: tuple[str, ...]
    place: tuple[int, int] | None = None


@dataclass(frozen=True)
class JudgedFile:
    """The result of `judge_files` for one file: whether its text is accepted, and if not, where it goes wrong.

    A file that is not text is rejected, and its `rejection` is `None`.
    """

    path: Path
    is_accepted: bool
    rejection: Rejection | None


@dataclass(frozen=True)
class BrokenRule:
    """A rule that a wrongly accepted string breaks: the string has only a part of the rule's right-hand side.

    `missing` has the positions in `rule.rhs` of the items that the string lacks. `span` has the positions in the string
    that the other items match.
    """

    rule: Rule
    missing: range
    span: range


@dataclass(frozen=True)
class Explanation:
    """Why a string is accepted or rejected. `str(explanation)` says it in words.

    - `rejection`: where the string goes wrong, or `None` if it is accepted.
    - `tree`: its first parse tree, if it is a sentence of a grammar.
    - `loss`: where the approximation rejects it, if it is a sentence that the approximation lacks.
    - `broken_rules`: the rules that it breaks, if the approximation accepts it though it is not a sentence.
    """

    rejection: Rejection | None
    tree: Tree | None
    loss: Rejection | None
    broken_rules: tuple[BrokenRule, ...]
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Progress:
    """A report on a running call.

    `seconds` is the time so far, and `states` the size of the automaton under construction. `activity` describes the
    work, if there is more to say than that size.
    """

    seconds: float
    states: int
    activity: str | None

    def __str__(self) -> str:
        return f"{self.seconds:.0f} s: {self.activity or f'{self.states:,} states'}"


@dataclass(frozen=True)
class ModelTest:
    """The result of `LanguageModel.test`: perplexities, all measured on the test lines that the grammar accepts.

    - `lines`: the number of those lines.
    - `of_grammar`: the perplexity of the weighted grammar that the model approximates.
    - `of_model`: the perplexity of the model's n-grams, or of its automaton with all paths summed.
    - `by_best_paths`: the perplexity if only the best path of each line counts, as in a decoder; `None` for n-grams.
    """

    lines: int
    of_grammar: float
    of_model: float
    by_best_paths: float | None


@dataclass(frozen=True)
class WrittenRule:
    """One alternative of a rule, as its author wrote it in the grammar file.

    `name` is its nonterminal, and `body` its right-hand side as text. `line` is the line of the file on which it
    stands, counted from 1, if that is known.
    """

    name: str
    body: str
    line: int | None


@dataclass(frozen=True)
class TwoTrees:
    """A `sentence` that has two parse trees.

    `trees` has the two subtrees at the highest node where those differ. `rules` has the two alternatives that are used
    at that node, or the one alternative that divides the same symbols among its parts in two ways.
    """

    sentence: Sequence[str]
    trees: tuple[Tree, Tree]
    rules: tuple[WrittenRule, ...]


@dataclass(frozen=True)
class Ambiguity:
    """The answer of `ambiguity`: whether some sentence has two parse trees. `str(answer)` says it in words.

    - `verdict`: "ambiguous", "unambiguous" or "unknown".
    - `ambiguities`: the distinct ambiguities that were found, shortest sentence first.
    - `settled`: those that precedence or the order of operators resolves. They do not count for the verdict.
    - `proof`: the reason why the grammar is unambiguous, if one was found.
    - `doubts`: if the verdict is "unknown", the rules at which two trees might still differ.
    - `clear_below`: no sentence that is shorter than this has an unsettled ambiguity.
    - `left_out`: what the answer does not take into account: any of "precedence", "predicates", "actions",
      "lexer" and "loops".
    """

    verdict: str
    ambiguities: tuple[TwoTrees, ...]
    settled: tuple[TwoTrees, ...]
    proof: str | None
    doubts: tuple[WrittenRule, ...]
    clear_below: int
    text: str = field(repr=False)
    left_out: tuple[str, ...] = ()

    @property
    def witness(self) -> Sequence[str] | None:
        """The shortest sentence with two trees that was found, or `None`."""
        return self.ambiguities[0].sentence if self.ambiguities else None

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class OnlyIn:
    """One direction of a `Diff`: the sentences of one grammar that the other lacks.

    - `sentences`: the sentences that were found, shortest first.
    - `rules`: the rule that most likely accounts for each of them.
    - `is_proved_empty`: whether it is proved that the other grammar lacks no sentence.
    - `clear_below`: the other grammar lacks no sentence that is shorter than this.
    - `tried`: the number of longer sentences that were tested.
    """

    sentences: tuple[Sequence[str], ...]
    rules: tuple[WrittenRule | None, ...]
    is_proved_empty: bool
    clear_below: int
    tried: int


@dataclass(frozen=True)
class Diff:
    """The answer of `diff`: how the languages of two grammars differ. `str(answer)` says it in words.

    - `verdict`: "same", "different" or "unknown".
    - `only_old`, `only_new`: the sentences that only the old, or only the new grammar has.
    - `left_out`: the features of the files that the answer does not take into account: any of "precedence",
      "starts", "predicates", "lexer", "weights" and "tags".
    """

    verdict: str
    only_old: OnlyIn
    only_new: OnlyIn
    text: str = field(repr=False)
    left_out: tuple[str, ...] = ()

    @property
    def witness(self) -> Sequence[str] | None:
        """The shortest sentence that was found in only one of the two grammars, or `None`."""
        return min(self.only_old.sentences + self.only_new.sentences, key=len, default=None)

    def __str__(self) -> str:
        return self.text
