//! The strings all of whose n-grams occur in sentences (Nederhof 2000, section 4.6).
//!
//! A superset, with up to |T|ⁿ⁻¹ states. Strings are padded with n − 1 boundary marks on both sides.

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::Construction;
use super::call::Call;
use crate::automaton::{Budget, Dfa, KeySet, Nfa, StateId, cost};
use crate::error::Result;
use crate::grammar::{Components, Grammar, Item, Terminal};

pub(crate) struct Ngram {
    pub n: usize,
}

/// A short sequence of terminals.
type Gram = SmallVec<[Terminal; 4]>;
type Grams = KeySet<Gram>;

/// The mark with which strings are padded.
const BOUNDARY: Terminal = Terminal::NONE;

impl Construction for Ngram {
    fn call(&self) -> Call {
        Call::of("ngram").with("n", self.n)
    }

    fn automaton(&self, grammar: &Grammar, budget: &Budget) -> Result<Dfa> {
        if self.n == 1 {
            return Ok(Dfa::universal(grammar.terminals().len()));
        }
        budget.reserve(self.n.saturating_mul(self.n).saturating_mul(size_of::<Terminal>()))?;
        let grams = self.grams(grammar, budget)?;

        // A state is a context: the last n − 1 symbols. Each n-gram is an arc from its prefix to its suffix.
        let padding: Gram = smallvec::smallvec![BOUNDARY; self.n - 1];
        let mut contexts: Grams = KeySet::from_iter([padding.clone()]);
        let mut nfa = Nfa::new(grammar.terminals().len());
        for gram in &grams {
            budget.grow(contexts.len(), cost::LOOKUP + cost::COPY * self.n)?;
            let context = &gram[..self.n - 1];
            let last = gram[self.n - 1];
            let source = contexts.insert_full(context.into()).0 as StateId;
            if last != BOUNDARY {
                nfa.add_arc(source, last, contexts.insert_full(gram[1..].into()).0 as StateId);
            }
            nfa.ensure_states(contexts.len());
            // A context is final if the boundary can follow it. The remaining n-grams of the padding then occur too,
            // since they are suffixes of this one followed by more boundary marks.
            if last == BOUNDARY {
                nfa.set_final(source);
            }
        }
        nfa.into_dfa(budget)
    }
}

impl Ngram {
    /// All n-grams of the padded sentences. Each straddles a point between two symbols of some rule, or of the padded
    /// start symbol, so it is a suffix of what stands before that point joined to a prefix of what stands after it.
    fn grams(&self, grammar: &Grammar, budget: &Budget) -> Result<Grams> {
        let padding = vec![Item::Terminal(BOUNDARY); self.n - 1];
        let padded = [&padding[..], &[Item::Nonterminal(grammar.start())], &padding[..]].concat();
        let mut firsts = FirstKSets::new(grammar, self.n - 1, false, budget)?;
        let mut lasts = FirstKSets::new(grammar, self.n - 1, true, budget)?;
        let mut grams = Grams::default();
        let mut joined = HashSet::new();
        for rhs in grammar.rules().iter().map(|rule| &rule.rhs).chain([&padded]) {
            for (cut, taken) in (1..rhs.len()).flat_map(|cut| (1..self.n).map(move |taken| (cut, taken))) {
                // The n-gram takes `taken` terminals from the symbol before the cut, or from further left.
                let left = lasts.exactly(&rhs[..cut], taken, budget)?;
                let right = firsts.exactly(&rhs[cut..], self.n - taken, budget)?;

                // Many rules give the same pair of sets, whose product is needed only once.
                if !joined.insert((left, right)) {
                    continue;
                }
                for before in &lasts.sets[left] {
                    budget.grow(grams.len(), (cost::ALLOCATE + 2 * self.n) * firsts.sets[right].len())?;
                    grams.extend(
                        firsts.sets[right]
                            .iter()
                            .map(|after| before.iter().rev().chain(after).copied().collect::<Gram>()),
                    );
                }
            }
        }
        Ok(grams)
    }
}

/// The FIRST_k sets of a grammar: the first k terminals of each sentence of each nonterminal, or the whole sentence if
/// it is shorter.
struct FirstKSets {
    /// Whether the rules are read from right to left. The sets are then the LAST_k sets, with each string reversed.
    backwards: bool,
    /// The length of each nonterminal's shortest sentence.
    least: Vec<usize>,
    /// The FIRST_k set of each nonterminal.
    of_nonterminal: Vec<Grams>,
    /// The distinct results of `exactly`.
    sets: KeySet<Vec<Gram>>,
    /// For each sequence of symbols and length that `exactly` was asked about, the index of the result in `sets`.
    answers: HashMap<(Vec<Item>, usize), usize>,
}

impl FirstKSets {
    /// Computes the sets for k = `length`, as a least fixed point for each component from the bottom up.
    fn new(grammar: &Grammar, length: usize, backwards: bool, budget: &Budget) -> Result<Self> {
        let least = grammar
            .shortest_derivations()
            .iter()
            .map(|shortest| shortest.map_or(0, |shortest| shortest.length))
            .collect();
        let of_nonterminal = vec![Grams::default(); grammar.names().len()];
        let mut first_k = Self { backwards, least, of_nonterminal, sets: KeySet::default(), answers: HashMap::new() };
        let components = Components::of(grammar);
        for id in components.ids() {
            let sequences: KeySet<_> =
                components.rules(grammar, id).map(|rule| (rule.lhs, first_k.reach(&rule.rhs, length))).collect();
            // For each sequence, the total size of its nonterminals' sets when it was last evaluated. Sets only grow,
            // so it needs evaluating again only if that size has changed.
            let mut seen = vec![usize::MAX; sequences.len()];
            let mut changed = true;
            while changed {
                changed = false;
                for (&(lhs, sequence), seen) in sequences.iter().zip(&mut seen).rev() {
                    budget.spend(1 + sequence.len())?;
                    let size: usize = sequence
                        .iter()
                        .filter_map(|item| item.nonterminal())
                        .map(|used| first_k.of_nonterminal[used].len())
                        .sum();
                    if *seen != size {
                        *seen = size;
                        let found = first_k.of_sequence(sequence, length, budget)?;
                        first_k.of_nonterminal[lhs].extend(found);
                        changed = true;
                    }
                }
            }
        }
        Ok(first_k)
    }

    /// The part of `sequence` that can contribute to its first `length` terminals (or its last, if `backwards`).
    fn reach<'a>(&self, mut sequence: &'a [Item], length: usize) -> &'a [Item] {
        let whole = sequence;
        let mut missing = length;
        while missing > 0
            && let Some((item, rest)) = if self.backwards { sequence.split_last() } else { sequence.split_first() }
        {
            missing = missing.saturating_sub(item.nonterminal().map_or(1, |used| self.least[used]));
            sequence = rest;
        }
        if self.backwards { &whole[sequence.len()..] } else { &whole[..whole.len() - sequence.len()] }
    }

    /// The FIRST_k set of a sequence of symbols, for k = `length`.
    fn of_sequence(&self, sequence: &[Item], length: usize, budget: &Budget) -> Result<Grams> {
        // `full` has the prefixes that have reached `length`, and `short` those that the next symbol must extend.
        let mut full = Grams::default();
        let mut short = Grams::from_iter([Gram::new()]);
        for at in 0..sequence.len() {
            let single;
            let next = match sequence[if self.backwards { sequence.len() - 1 - at } else { at }] {
                Item::Nonterminal(nonterminal) => &self.of_nonterminal[nonterminal],
                Item::Terminal(terminal) => {
                    single = Grams::from_iter([smallvec::smallvec![terminal]]);
                    &single
                }
            };

            // Prefixes of equal length have equal room, so the next symbol's strings are truncated once for all of
            // them.
            let mut before: Vec<Gram> = std::mem::take(&mut short).into_iter().collect();
            before.sort_by_key(SmallVec::len);
            for run in before.chunk_by(|a, b| a.len() == b.len()) {
                let room = length - run[0].len();
                let fitting: KeySet<&[Terminal]> = next.iter().map(|gram| &gram[..gram.len().min(room)]).collect();
                for start in run {
                    budget.grow(
                        full.len(),
                        (cost::LOOKUP + 2 * length) * fitting.len() + cost::COPY * next.len() / run.len(),
                    )?;
                    for more in &fitting {
                        let gram: Gram = start.iter().chain(*more).copied().collect();
                        if gram.len() == length { &mut full } else { &mut short }.insert(gram);
                    }
                }
            }
            if short.is_empty() {
                break;
            }
        }
        full.extend(short);
        Ok(full)
    }

    /// The strings of exactly `length` terminals with which `sequence` can begin (or end), as an index into `sets`.
    fn exactly(&mut self, sequence: &[Item], length: usize, budget: &Budget) -> Result<usize> {
        let question = (self.reach(sequence, length).to_vec(), length);
        if let Some(&known) = self.answers.get(&question) {
            return Ok(known);
        }
        let mut grams: Vec<Gram> =
            self.of_sequence(&question.0, length, budget)?.into_iter().filter(|gram| gram.len() == length).collect();
        grams.sort_unstable();
        Ok(*self.answers.entry(question).or_insert(self.sets.insert_full(grams).0))
    }
}
