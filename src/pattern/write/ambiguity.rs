//! Whether a backtracking engine can be kept busy by a pattern.
//!
//! To reject a text, such an engine tries every way of reading each beginning of it. So a pattern is *safe*, and takes
//! linear time, if no text leads to one [position](crate::pattern::term::positions) in more than a few ways.
//!
//! A *pair* is two positions to which one text leads. Two ways *merge* where an arc leads from a pair of different
//! positions to a single one, or can itself be taken in two ways. Without a merge the pattern is unambiguous. With one on a
//! cycle of pairs, the ways grow exponentially (Weber and Seidl 1991). Between the two, they are counted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automaton::{Allowance, Budget, KeySet, RowSet, Rows, cost, strong_components};
use crate::error::{Result, Warning};
use crate::id::Id;
use crate::pattern::term::positions::{Move, Position, Positions, START, summed};
use crate::pattern::term::{Term, Terms};
use crate::symbol::{Letter, quoted};

/// Two rules that overlap once or twice in a text stay far below this.
const FEW_WAYS: u32 = 100;
/// So many doublings keep any engine busy.
const PUMPS: usize = 40;

/// Why a pattern is not known to be safe.
#[derive(Clone, Debug)]
pub(crate) enum Hazard {
    /// Each `pump` after `prefix` doubles the ways, and with `suffix` the text does not match.
    Exponential {
        prefix: String,
        pump: String,
        suffix: String,
    },
    /// This beginning can be read in more than a few ways.
    ManyWays(String),
    TooLargeToCheck,
}

impl Hazard {
    /// The text that shows it, without the suffix.
    pub(super) fn beginning(&self) -> Option<String> {
        let Self::Exponential { prefix, pump, .. } = self else { return None };
        Some(prefix.clone() + &pump.repeat(PUMPS))
    }

    pub fn warning(&self) -> Warning {
        let show = |text: &str| quoted(text, '"').replace(char::is_control, "\u{fffd}");
        let cause = match self {
            Self::Exponential { prefix, pump, suffix } => format!(
                "this pattern can hang a backtracking engine, as on the text {} + {} * {PUMPS} + {}",
                show(prefix),
                show(pump),
                show(suffix)
            ),
            Self::ManyWays(text) => format!(
                "this pattern can be slow in a backtracking engine, which reads {} in more than {FEW_WAYS} ways",
                show(text)
            ),
            Self::TooLargeToCheck => "this pattern is too large to be proved safe for a backtracking engine".to_owned(),
        };
        Warning::new(cause).hint("for untrusted text, use Rust's engine or `fsc filter`, which take linear time")
    }
}

type Pair = u32;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct PairArc {
    target: Pair,
    is_merge: bool,
    letter: Letter,
}

pub(super) struct Ambiguity {
    positions: Positions,
    /// The lower position comes first. Pair 0 is the start.
    pairs: KeySet<[Position; 2]>,
    arcs: Rows<PairArc>,
    /// Whether all pairs were found. Some of them can show a hazard, but not that there is none.
    is_complete: bool,
}

impl Ambiguity {
    /// The search for pairs ends after `steps`.
    pub fn of(term: Term, terms: &Terms, steps: Allowance, budget: &Budget) -> Result<Self> {
        let positions = Positions::of(term, terms, budget)?;
        let pairs = KeySet::from_iter([[START, START]]);
        let arcs = Rows::default();
        let mut ambiguity = Self { positions, pairs, arcs, is_complete: false };
        ambiguity.is_complete = budget.trial(steps, || ambiguity.explore(budget))?.is_some();
        for _ in ambiguity.arcs.count()..ambiguity.pairs.len() {
            ambiguity.arcs.end_row();
        }
        Ok(ambiguity)
    }

    fn explore(&mut self, budget: &Budget) -> Result<()> {
        let Self { positions, pairs, arcs, .. } = self;
        let mut found: Vec<([Position; 2], bool, Letter)> = Vec::new();
        while let Some(&[one, other]) = pairs.get_index(arcs.count()) {
            // Both lists are sorted by letter, so one pass finds the moves that read the same.
            let mut others = &positions.moves[other];
            for mine in &positions.moves[one] {
                others = &others[others.iter().take_while(|theirs| theirs.letter < mine.letter).count()..];
                for theirs in others.iter().take_while(|theirs| theirs.letter == mine.letter) {
                    let is_merge = mine.target == theirs.target && (one != other || mine.ways > 1);
                    found.push((
                        [mine.target.min(theirs.target), mine.target.max(theirs.target)],
                        is_merge,
                        mine.letter,
                    ));
                }
            }
            budget.grow(pairs.len(), cost::LOOKUP + positions.moves[one].len() + cost::SORT * found.len())?;
            found.sort_unstable();
            found.dedup_by_key(|&mut (pair, ..)| pair);
            for (pair, is_merge, letter) in found.drain(..) {
                let (target, _) = pairs.insert_full(pair);
                arcs.push(PairArc { target: target as Pair, is_merge, letter });
            }
            arcs.end_row();
        }
        Ok(())
    }

    fn merges(&self) -> impl Iterator<Item = (Pair, &PairArc)> {
        self.arcs.entries().filter(|(_, arc)| arc.is_merge)
    }

    pub fn may_be_ambiguous(&self) -> bool {
        !self.is_complete || self.merges().next().is_some()
    }

    /// The leaves that two ways pass between parting and merging, in order.
    pub fn involved_leaves(&self) -> Vec<usize> {
        let is_split = |pair: Pair| self.pairs[pair.index()][0] != self.pairs[pair.index()][1];
        let sources = Rows::group(self.pairs.len(), self.arcs.entries().map(|(source, arc)| (arc.target, source)));
        // Walk back from each merge, for as long as the two ways are apart.
        let mut involved: KeySet<Pair> = self.merges().map(|(source, _)| source).collect();
        let mut done = 0;
        while let Some(&pair) = involved.get_index(done) {
            if is_split(pair) {
                involved.extend(sources[pair].iter().filter(|&&source| is_split(source)));
            }
            done += 1;
        }
        // An arc that can itself be taken in two ways involves its target.
        for (source, merge) in self.merges() {
            if !is_split(source) {
                involved.insert(merge.target);
            }
        }
        let positions = involved.into_iter().flat_map(|pair| self.pairs[pair.index()]);
        let mut leaves: Vec<usize> = positions.filter_map(|position| self.positions.leaves[position.index()]).collect();
        leaves.sort_unstable();
        leaves.dedup();
        leaves
    }

    /// An exponential one has no suffix yet.
    pub fn hazard(&self, budget: &Budget) -> Result<Option<Hazard>> {
        if !self.may_be_ambiguous() {
            return Ok(None);
        }
        let (component, _) = strong_components(self.pairs.len(), |pair| self.arcs[pair].iter().map(|arc| arc.target));
        let Some((source, merge)) =
            self.merges().find(|(source, arc)| component[source.index()] == component[arc.target.index()])
        else {
            if !self.is_complete {
                return Ok(Some(Hazard::TooLargeToCheck));
            }
            return Ok(self.read_in_many_ways(budget)?.map(|letters| Hazard::ManyWays(self.positions.text(&letters))));
        };
        let prefix = self.positions.text(&self.path(0, merge.target));
        let pump = self.positions.text(&[self.path(merge.target, source), vec![merge.letter]].concat());
        Ok(Some(Hazard::Exponential { prefix, pump, suffix: String::new() }))
    }

    /// A shortest one, which must exist.
    fn path(&self, from: Pair, to: Pair) -> Vec<Letter> {
        let mut reached = KeySet::from_iter([from]);
        let mut trail = Trail::default();
        let mut done = 0;
        while reached[done] != to {
            for arc in &self.arcs[reached[done]] {
                if reached.insert(arc.target) {
                    trail.push(done, arc.letter);
                }
            }
            done += 1;
        }
        trail.letters_to(done)
    }

    /// The subset construction with a count of ways for each position, the highest counts first.
    fn read_in_many_ways(&self, budget: &Budget) -> Result<Option<Vec<Letter>>> {
        let mut tallies: RowSet<(Position, u32)> = RowSet::default();
        let mut trail = Trail::default();
        let (first, _) = tallies.insert(&[(START, 1)]);
        let mut pending = BinaryHeap::from([(1, Reverse(first))]);
        while let Some((most_ways, Reverse(tally))) = pending.pop() {
            if most_ways > FEW_WAYS {
                return Ok(Some(trail.letters_to(tally.index())));
            }
            let mut moves = Vec::new();
            for &(position, ways) in &tallies.rows()[tally] {
                let multiplied = |one: &Move| Move { ways: one.ways.saturating_mul(ways), ..*one };
                moves.extend(self.positions.moves[position].iter().map(multiplied));
            }
            budget.grow(tallies.rows().count(), cost::INTERN + cost::LOOKUP * moves.len())?;
            let moves: Vec<Move> = summed(&mut moves).collect();
            for alike in moves.chunk_by(|one, other| one.letter == other.letter) {
                let next: Vec<(Position, u32)> = alike.iter().map(|one| (one.target, one.ways)).collect();
                if let (next, true) = tallies.insert(&next) {
                    trail.push(tally.index(), alike[0].letter);
                    pending.push((alike.iter().map(|one| one.ways).max().unwrap_or(0), Reverse(next)));
                }
            }
        }
        Ok(None)
    }
}

/// For each node of a search but the first, the node and the letter that led to it.
#[derive(Default)]
struct Trail(Vec<(usize, Letter)>);

impl Trail {
    fn push(&mut self, source: usize, letter: Letter) {
        self.0.push((source, letter));
    }

    fn letters_to(&self, mut node: usize) -> Vec<Letter> {
        let mut letters = Vec::new();
        while node > 0 {
            let (source, letter) = self.0[node - 1];
            letters.push(letter);
            node = source;
        }
        letters.reverse();
        letters
    }
}
