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

type Gram = SmallVec<[Terminal; 4]>;
type Grams = KeySet<Gram>;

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
            // The later n-grams of the padding are parts of this one, followed by boundary marks: they occur as well.
            if last == BOUNDARY {
                nfa.set_final(source);
            }
        }
        nfa.into_dfa(budget)
    }
}

impl Ngram {
    /// Every n-gram straddles a point between two symbols of some rule, or of the padded start symbol.
    fn grams(&self, grammar: &Grammar, budget: &Budget) -> Result<Grams> {
        let padding = vec![Item::Terminal(BOUNDARY); self.n - 1];
        let padded = [&padding[..], &[Item::Nonterminal(grammar.start())], &padding[..]].concat();
        let mut firsts = Edges::new(grammar, self.n - 1, false, budget)?;
        let mut lasts = Edges::new(grammar, self.n - 1, true, budget)?;
        let mut grams = Grams::default();
        let mut joined = HashSet::new();
        for rhs in grammar.rules().iter().map(|rule| &rule.rhs).chain([&padded]) {
            for (cut, taken) in (1..rhs.len()).flat_map(|cut| (1..self.n).map(move |taken| (cut, taken))) {
                // The n-gram takes `taken` terminals from the symbol before the cut, or from further left.
                let left = lasts.exactly(&rhs[..cut], taken, budget)?;
                let right = firsts.exactly(&rhs[cut..], self.n - taken, budget)?;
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

/// The first `length` terminals of the sentences of each nonterminal; or the last, backwards.
struct Edges {
    backwards: bool,
    /// The length of each nonterminal's shortest sentence.
    least: Vec<usize>,
    of_nonterminal: Vec<Grams>,
    /// The results of `exactly`, each once, and which of them answers each question.
    sets: KeySet<Vec<Gram>>,
    answers: HashMap<(Vec<Item>, usize), usize>,
}

impl Edges {
    fn new(grammar: &Grammar, length: usize, backwards: bool, budget: &Budget) -> Result<Self> {
        let least = grammar
            .shortest_derivations()
            .iter()
            .map(|shortest| shortest.map_or(0, |shortest| shortest.length))
            .collect();
        let of_nonterminal = vec![Grams::default(); grammar.names().len()];
        let mut edges = Self { backwards, least, of_nonterminal, sets: KeySet::default(), answers: HashMap::new() };
        let components = Components::of(grammar);
        for id in components.ids() {
            let rows: KeySet<_> =
                components.rules(grammar, id).map(|rule| (rule.lhs, edges.reach(&rule.rhs, length))).collect();
            // The size of each row's operands when it was last looked at.
            let mut seen = vec![usize::MAX; rows.len()];
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for (&(lhs, row), seen) in rows.iter().zip(&mut seen).rev() {
                    budget.spend(1 + row.len())?;
                    let size = row
                        .iter()
                        .filter_map(|item| item.nonterminal())
                        .map(|used| edges.of_nonterminal[used].len())
                        .sum();
                    if std::mem::replace(seen, size) != size {
                        let found = edges.of_row(row, length, budget)?;
                        edges.of_nonterminal[lhs].extend(found);
                        changed = true;
                    }
                }
            }
        }
        Ok(edges)
    }

    /// The symbols of `row` into which an edge of `length` can reach.
    fn reach<'a>(&self, mut row: &'a [Item], length: usize) -> &'a [Item] {
        let whole = row;
        let mut missing = length;
        while missing > 0
            && let Some((item, rest)) = if self.backwards { row.split_last() } else { row.split_first() }
        {
            missing = missing.saturating_sub(item.nonterminal().map_or(1, |used| self.least[used]));
            row = rest;
        }
        if self.backwards { &whole[row.len()..] } else { &whole[..whole.len() - row.len()] }
    }

    /// The sentences of a row of symbols, each cut to `length`.
    fn of_row(&self, row: &[Item], length: usize, budget: &Budget) -> Result<Grams> {
        let mut full = Grams::default();
        let mut short = Grams::from_iter([Gram::new()]);
        for at in 0..row.len() {
            let single;
            let next = match row[if self.backwards { row.len() - 1 - at } else { at }] {
                Item::Nonterminal(nonterminal) => &self.of_nonterminal[nonterminal],
                Item::Terminal(terminal) => {
                    single = Grams::from_iter([smallvec::smallvec![terminal]]);
                    &single
                }
            };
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

    /// The number in `sets` of the edges of `row` that are `length` terminals long.
    fn exactly(&mut self, row: &[Item], length: usize, budget: &Budget) -> Result<usize> {
        let question = (self.reach(row, length).to_vec(), length);
        if let Some(&known) = self.answers.get(&question) {
            return Ok(known);
        }
        let mut grams: Vec<Gram> =
            self.of_row(&question.0, length, budget)?.into_iter().filter(|gram| gram.len() == length).collect();
        grams.sort_unstable();
        Ok(*self.answers.entry(question).or_insert(self.sets.insert_full(grams).0))
    }
}
