"""Plain data. Pickles name these classes and their fields, so a new field needs a default, and none is renamed."""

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
    """A symbol with fields, such as `<open,NP>`. To an automaton it is not the plain symbol of that text."""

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
    """Any one of several characters. Each range has its first and its last. Iteration gives them all."""

    ranges: tuple[tuple[str, str], ...]

    def __iter__(self) -> Iterator[str]:
        codes = (code for first, last in self.ranges for code in range(ord(first), ord(last) + 1))
        return (chr(code) for code in codes if not 0xD800 <= code < 0xE000)


@dataclass(frozen=True)
class Wildcard:
    """Any symbol; or the structured ones with these `fields`, of which `None` matches any."""

    fields: tuple[str | None, ...] | None = None


Label = str | Chars | Wildcard


@dataclass(frozen=True)
class Nonterminal:
    """A nonterminal on the right-hand side of a rule, where a `str` is a terminal."""

    name: str


@dataclass(frozen=True)
class Rule:
    """One rule of a grammar. `rhs` is empty for ε, and `weight` is `None` in a grammar without weights."""

    lhs: str
    rhs: Sequence[Label | Nonterminal]
    weight: float | None = None


class Arc(NamedTuple):
    """An arc of a `Graph`. `label` is `None` for ε, and `log_weight` is a natural logarithm."""

    source: int
    label: Label | None
    target: int
    log_weight: float = 0.0


class PairArc(NamedTuple):
    """An arc of a `Transducer`. `None` is ε.

    With the same class or wildcard on both sides, `is_copy` says whether it writes the symbol read, or any other.
    """

    source: int
    input: Label | None
    output: Label | None
    target: int
    is_copy: bool = False


@dataclass(frozen=True)
class Graph:
    """An automaton as data. Iteration gives its arcs, and `finals` has the logarithm of each final state's weight.

    A wildcard does not match the symbols that a narrower label matches, on any arc or among the `exceptions`.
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
    """How good an approximation is. `str` says it in words.

    `shortest_error` is a non-sentence that a superset accepts, or a sentence that a subset loses; `None` if none was
    found. A superset was `tried` on near misses and a subset on sentences, and judged so many of those `right`.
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
    """One row of a `Comparison`. A figure is `None` where it is not known.

    `kind` is "superset", "subset", "exact", "neither", "no superset" or "unknown", and `None` if the method was given
    up at a `limit`. `caught` is the share of near misses that it rejects, and `held` that of made-up sentences that it
    accepts. `strings` and the next three have an item for each length from 0: how many strings it has, the share of
    those that are sentences, the share of the sentences that it has, and whether those shares come from samples.

    In `compare_constraints`, `effect` says what the constraint does that the row goes without: it "rejects" the
    `effect_witness`, "loses" that sentence, is "redundant", or is "idle" since the grammar lacks that symbol.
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
    """A set of mutually recursive nonterminals, or one that is not recursive."""

    names: tuple[str, ...]
    is_recursive: bool
    is_self_embedding: bool


@dataclass(frozen=True)
class Rejection:
    """Where a string goes wrong: after `read` symbols, one of `expected` must come, or the end if it `may_end`.

    `unknown` has the first few of its symbols that occur in no string. The symbols of source text are its tokens, and
    `place` has the line and the column, each from 1.
    """

    read: int
    expected: tuple[Label, ...]
    may_end: bool
    unknown: tuple[str, ...]
    place: tuple[int, int] | None = None


@dataclass(frozen=True)
class JudgedFile:
    """Whether the text of a file is accepted, and if not, where it goes wrong.

    A file that is not text is rejected, and has no `rejection`.
    """

    path: Path
    is_accepted: bool
    rejection: Rejection | None


@dataclass(frozen=True)
class BrokenRule:
    """A rule of which a non-sentence has only a part: it lacks the items at `missing`, and has the others at `span`."""

    rule: Rule
    missing: range
    span: range


@dataclass(frozen=True)
class Explanation:
    """Why a string is accepted or not. `str` says it in words.

    `rejection` is `None` if it is accepted, and a grammar then gives its first `tree`. An approximation that rejects
    this sentence stops at `loss`; one that accepts this non-sentence has `broken_rules` to blame.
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
    """How far a long call is: its `seconds` so far, the `states` under construction, and words for what it is doing."""

    seconds: float
    states: int
    activity: str | None

    def __str__(self) -> str:
        return f"{self.seconds:.0f} s: {self.activity or f'{self.states:,} states'}"


@dataclass(frozen=True)
class ModelTest:
    """Perplexities, all on the `lines` that the grammar accepts. An n-gram model has none `by_best_paths`."""

    lines: int
    of_grammar: float
    of_model: float
    by_best_paths: float | None


@dataclass(frozen=True)
class WrittenRule:
    """An alternative of the nonterminal `name`, as its author wrote it. `line` is that of its file."""

    name: str
    body: str
    line: int | None


@dataclass(frozen=True)
class TwoTrees:
    """A sentence with two `trees`, from where they part; and the two `rules` there, or one that is cut in two ways."""

    sentence: Sequence[str]
    trees: tuple[Tree, Tree]
    rules: tuple[WrittenRule, ...]


@dataclass(frozen=True)
class Ambiguity:
    """`verdict` is "ambiguous", "unambiguous" or "unknown". `str` says it in words.

    `ambiguities` has the shortest first, and `settled` those that precedence or the order of operators settles. No
    sentence shorter than `clear_below` is ambiguous. Without a witness or a `proof`, rules are left in `doubts`.
    `left_out` names what the answer does not take into account: "precedence", "predicates", "lexer" or "loops".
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
        """The shortest sentence with two trees that was found."""
        return self.ambiguities[0].sentence if self.ambiguities else None

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class OnlyIn:
    """`sentences` of one grammar that the other lacks, the shortest first, and the `rules` that most likely made them.

    There is none that is shorter than `clear_below`, and so many longer ones were `tried`.
    """

    sentences: tuple[Sequence[str], ...]
    rules: tuple[WrittenRule | None, ...]
    is_proved_empty: bool
    clear_below: int
    tried: int


@dataclass(frozen=True)
class Diff:
    """`verdict` is "same", "different" or "unknown". `str` says it in words.

    `left_out` names what the files have and the answer does not take into account: "precedence", "predicates",
    "lexer", "weights" or "tags".
    """

    verdict: str
    only_old: OnlyIn
    only_new: OnlyIn
    text: str = field(repr=False)
    left_out: tuple[str, ...] = ()

    @property
    def witness(self) -> Sequence[str] | None:
        """The shortest sentence that was found in only one of the two."""
        return min(self.only_old.sentences + self.only_new.sentences, key=len, default=None)

    def __str__(self) -> str:
        return self.text
