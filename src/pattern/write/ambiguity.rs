//! Deciding whether some text can make a backtracking engine slow on a pattern.
//!
//! To reject a text, such an engine tries every way of reading each prefix of it. So a pattern is *safe*, and takes
//! linear time, if no text leads to one [position](crate::pattern::term::positions) in more than a few ways.
//!
//! The check builds the product of the position automaton with itself. A *pair* is a state of that product: two
//! positions to which the same text leads. Two ways *merge* on an arc that leads from two different positions to a
//! single one, or that can itself be taken in two ways. Without a merge the pattern is unambiguous. With a merge on a
//! cycle of pairs, the number of ways grows exponentially (Weber and Seidl 1991). In the remaining case the ways are
//! counted.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automaton::{Allowance, Budget, KeySet, RowSet, Rows, cost, strong_components};
use crate::error::{Result, Warning};
use crate::id::Id;
use crate::pattern::term::positions::{Move, Position, Positions, START, summed};
use crate::pattern::term::{Term, Terms};
use crate::symbol::{Letter, quoted};

/// The greatest number of ways in which a text may lead to one position of a safe pattern. Two rules that overlap once
/// or twice in a text stay far below it. The value is a round figure and not tuned.
const FEW_WAYS: u32 = 100;
/// How often the pumped part is repeated in the text that demonstrates exponential time. Each repetition at least
/// doubles the ways, and 2^40 ways keep any engine busy.
const PUMPS: usize = 40;

/// Why a pattern is not known to be safe.
#[derive(Clone, Debug)]
pub(crate) enum Hazard {
    /// Matching takes exponential time: each copy of `pump` after `prefix` at least doubles the ways, and `suffix` then
    /// makes the match fail, so that the engine tries them all.
    Exponential { prefix: String, pump: String, suffix: String },
    /// This prefix of a text can be read in more than [`FEW_WAYS`] ways.
    ManyWays(String),
    /// The check ran out of its allowance, or does not apply to the pattern.
    TooLargeToCheck,
}

impl Hazard {
    /// The text that demonstrates an exponential hazard, without its suffix.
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
            Self::TooLargeToCheck => "this pattern is not proved safe for a backtracking engine: it is too large for the check, or relies on lookahead".to_owned(),
        };
        Warning::new(cause).hint("for untrusted text, use Rust's engine or `fsc filter`, which take linear time")
    }
}

/// A state of the product automaton, as an index into `Ambiguity::pairs`.
type Pair = u32;

/// An arc of the product automaton.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct PairArc {
    target: Pair,
    is_merge: bool,
    letter: Letter,
}

/// The product of a term's position automaton with itself, from which its ambiguity is read.
pub(super) struct Ambiguity {
    positions: Positions,
    /// The reachable pairs, each with its lower position first. Pair 0 is the start.
    pairs: KeySet<[Position; 2]>,
    arcs: Rows<PairArc>,
    /// Whether all reachable pairs were found. A partial product can show a hazard, but not that there is none.
    is_complete: bool,
}

impl Ambiguity {
    /// Builds the product for `term`. The search for pairs stops after `steps` steps of work.
    pub fn of(term: Term, terms: &Terms, steps: Allowance, budget: &Budget) -> Result<Self> {
        let positions = Positions::of(term, terms, budget)?;
        let pairs = KeySet::from_iter([[START, START]]);
        let arcs = Rows::default();
        let mut ambiguity = Self { positions, pairs, arcs, is_complete: false };
        ambiguity.is_complete = budget.trial(steps, || ambiguity.explore(budget))?.is_some();

        // Pairs that were found but not explored get an empty list of arcs, so that every pair can be looked up.
        for _ in ambiguity.arcs.count()..ambiguity.pairs.len() {
            ambiguity.arcs.end_row();
        }
        Ok(ambiguity)
    }

    /// Finds the reachable pairs and their arcs, breadth first.
    fn explore(&mut self, budget: &Budget) -> Result<()> {
        let Self { positions, pairs, arcs, .. } = self;
        let mut found: Vec<([Position; 2], bool, Letter)> = Vec::new();
        while let Some(&[one, other]) = pairs.get_index(arcs.count()) {
            // Both lists are sorted by letter, so one pass finds the moves that read the same letter.
            let mut others = &positions.moves[other];
            for left in &positions.moves[one] {
                others = &others[others.iter().take_while(|right| right.letter < left.letter).count()..];
                for right in others.iter().take_while(|right| right.letter == left.letter) {
                    let is_merge = left.target == right.target && (one != other || left.ways > 1);
                    found.push(([left.target.min(right.target), left.target.max(right.target)], is_merge, left.letter));
                }
            }
            budget.grow(pairs.len(), cost::LOOKUP + positions.moves[one].len() + cost::SORT * found.len())?;

            // One arc to each target pair is enough, since any of its letters serves as an example.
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

    /// The leaves that two ways pass between parting and merging, in ascending order. These cause the ambiguity.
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

    /// Why the pattern is unsafe, or `None` if it is safe. The suffix of an exponential hazard is left empty.
    pub fn hazard(&self, budget: &Budget) -> Result<Option<Hazard>> {
        if !self.may_be_ambiguous() {
            return Ok(None);
        }

        // A merge lies on a cycle exactly if both its ends are in one strongly connected component.
        let (component, _) = strong_components(self.pairs.len(), |pair| self.arcs[pair].iter().map(|arc| arc.target));
        let Some((source, merge)) =
            self.merges().find(|(source, arc)| component[source.index()] == component[arc.target.index()])
        else {
            if !self.is_complete {
                return Ok(Some(Hazard::TooLargeToCheck));
            }
            return Ok(self.read_in_many_ways(budget)?.map(|letters| Hazard::ManyWays(self.positions.text(&letters))));
        };

        // The prefix leads onto the cycle, and the pump goes round it once, ending with the merge.
        let prefix = self.positions.text(&self.path(0, merge.target));
        let pump = self.positions.text(&[self.path(merge.target, source), vec![merge.letter]].concat());
        Ok(Some(Hazard::Exponential { prefix, pump, suffix: String::new() }))
    }

    /// The letters of a shortest path between two pairs, by breadth-first search. Such a path must exist.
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

    /// Searches for a text that leads to one position in more than [`FEW_WAYS`] ways.
    ///
    /// This is the subset construction with a count of ways for each position; such a subset is a *tally*. The tallies
    /// with the highest counts are explored first, to pass the limit early.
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
