//! Counting, listing and drawing the strings of an automaton.

use std::collections::VecDeque;

use bitvec::vec::BitVec;
use num_bigint::{BigUint, RandBigInt};
use num_traits::{ToPrimitive, Zero};
use rand::Rng;

use crate::automaton::budget::Budget;
use crate::automaton::tables::rows::Rows;
use crate::automaton::types::dfa::Dfa;
use crate::automaton::types::graph::StateId;
use crate::automaton::{Class, cost};
use crate::error::Result;
use crate::id::Id;
use crate::symbol::Letter;

/// For each length up to some bound and each state, the number of strings that lead from there to a final state.
pub(crate) struct Counts<'a> {
    dfa: &'a Dfa,
    /// The letters of each class.
    members: Rows<Letter, Class>,
    /// The number of symbols that each letter stands for.
    sizes: Vec<u32>,
    /// The number of symbols that each class stands for.
    class_sizes: Vec<u64>,
    /// For each state, its distinct targets, each with the number of symbols that lead there. This takes one
    /// multiplication of big numbers for each target, and not one for each arc.
    bundles: Rows<(StateId, u64)>,
    /// The counts, indexed by length and then by state.
    by_length: Vec<Vec<BigUint>>,
}

impl<'a> Counts<'a> {
    /// Begins with the counts for length 0. `sizes` has the number of symbols that each letter stands for.
    pub fn new(dfa: &'a Dfa, sizes: Vec<u32>) -> Self {
        let members = dfa.class_members();
        let class_sizes: Vec<u64> =
            members.iter().map(|letters| letters.iter().map(|&letter| u64::from(sizes[letter])).sum()).collect();
        let mut bundles = Rows::default();
        let mut sums = vec![0; dfa.states()];
        let mut targets = Vec::new();
        for state in StateId::all(dfa.states()) {
            for arc in dfa.arcs(state) {
                if sums[arc.target.index()] == 0 {
                    targets.push(arc.target);
                }
                sums[arc.target.index()] += class_sizes[arc.class];
            }
            bundles.push_row(targets.drain(..).map(|target| (target, std::mem::take(&mut sums[target.index()]))));
        }
        let of_empty = (0..dfa.states() as StateId).map(|state| u8::from(dfa.is_final(state)).into()).collect();
        Self { dfa, members, sizes, class_sizes, bundles, by_length: vec![of_empty] }
    }

    /// Given each state's count for some length, computes the counts for the next length.
    fn one_longer(&self, counts: &[BigUint], budget: &Budget) -> Result<Vec<BigUint>> {
        let count_from = |bundles: &[(StateId, u64)]| {
            let useful = bundles.iter().filter(|bundle| !counts[bundle.0.index()].is_zero());
            let count: BigUint = useful.map(|&(target, size)| &counts[target.index()] * size).sum();
            budget.spend(cost::COPY + bundles.len() * (cost::VISIT + count.bits() as usize / 64))?;
            Ok(count)
        };
        self.bundles.iter().map(count_from).collect()
    }

    /// The number of strings of one length, keeping the counts of the shorter ones.
    pub fn of_length(&mut self, length: usize, budget: &Budget) -> Result<&BigUint> {
        while self.by_length.len() <= length {
            self.by_length.push(self.one_longer(&self.by_length[self.by_length.len() - 1], budget)?);
        }
        Ok(&self.by_length[length][0])
    }

    /// The number of strings of one length, in memory that does not grow with it.
    pub fn only_of_length(mut self, length: usize, budget: &Budget) -> Result<BigUint> {
        let mut counts = self.by_length.remove(0);
        for _ in 0..length {
            counts = self.one_longer(&counts, budget)?;
            if counts.iter().all(Zero::is_zero) {
                break;
            }
        }
        Ok(counts.swap_remove(0))
    }

    /// A string drawn uniformly from those of `length`. That length must have been counted, and must have strings.
    ///
    /// Each letter comes with the index of one of the symbols that it stands for.
    pub fn draw(&self, length: usize, random: &mut impl Rng) -> Vec<(Letter, u32)> {
        // Draw the string's rank, and decode it from left to right. Invariant: `rank` is less than the number of
        // strings of the remaining length from `state`. Each arc accounts for a contiguous range of those ranks.
        let mut rank = random.gen_biguint_below(&self.by_length[length][0]);
        let mut state = 0;
        let mut word = Vec::with_capacity(length);
        for rest in self.by_length[..length].iter().rev() {
            for arc in self.dfa.arcs(state) {
                let letters = &self.members[arc.class];
                let each = &rest[arc.target as usize];
                let through_arc = each * self.class_sizes[arc.class];
                if rank < through_arc {
                    // Each symbol of the arc has `each` continuations. So the quotient chooses the symbol, and the
                    // remainder is the rank of the continuation.
                    let mut number = (&rank / each).to_u64().unwrap_or(0);
                    for &letter in letters {
                        match number.checked_sub(self.sizes[letter].into()) {
                            Some(beyond) => number = beyond,
                            None => {
                                word.push((letter, number as u32));
                                break;
                            }
                        }
                    }
                    rank %= each;
                    state = arc.target;
                    break;
                }
                rank -= through_arc;
            }
        }
        word
    }
}

impl Dfa {
    /// The first of the shortest strings, where `rank` orders the letters.
    pub fn shortest<R: Ord>(&self, rank: impl Fn(Letter) -> R, budget: &Budget) -> Result<Option<Vec<Letter>>> {
        // A breadth-first search backwards gives each state's distance from a final state.
        let sources = self.predecessors();
        let mut distance = vec![u32::MAX; self.states()];
        let mut queue: VecDeque<StateId> = self.final_states().collect();
        for &state in &queue {
            distance[state as usize] = 0;
        }
        while let Some(state) = queue.pop_front() {
            for &source in &sources[state] {
                if distance[source as usize] == u32::MAX {
                    distance[source as usize] = distance[state as usize] + 1;
                    queue.push_back(source);
                }
            }
        }

        // Then walk from the start, always to a nearest target, and among those by the first letter.
        let members = self.class_members();
        let mut state = 0;
        let mut word = Vec::new();
        while !self.is_final(state) {
            let arcs = self.arcs_by_letter(state, &members).into_iter();
            budget.spend(cost::SORT * arcs.len())?;
            let nearest = arcs.min_by_key(|&(letter, target)| (distance[target as usize], rank(letter)));
            let Some((letter, target)) = nearest else { return Ok(None) };
            word.push(letter);
            state = target;
        }
        Ok(Some(word))
    }
}

/// Lists the strings of an automaton, shortest first and then by letter.
///
/// Each length has a depth-first search of its own. It follows only arcs that can finish at exactly that length, so it
/// never explores a branch in vain.
pub(crate) struct WordsInOrder<'a> {
    dfa: &'a Dfa,
    members: Rows<Letter, Class>,
    /// For each length up to the current one, the states that accept some string of just that length.
    finishes: Vec<BitVec>,
    /// The stack of the search: for each position, the arcs still to be tried there, with the next one last.
    choices: Vec<Vec<(Letter, StateId)>>,
    word: Vec<Letter>,
    least_length: usize,
}

impl<'a> WordsInOrder<'a> {
    pub fn new(dfa: &'a Dfa) -> Self {
        Self::from_length(dfa, 0)
    }

    /// Lists only the strings of at least `least_length` letters.
    pub fn from_length(dfa: &'a Dfa, least_length: usize) -> Self {
        Self {
            dfa,
            members: dfa.class_members(),
            finishes: Vec::new(),
            choices: Vec::new(),
            word: Vec::new(),
            least_length,
        }
    }

    /// The next string, or `None` if there are no more.
    pub fn next(&mut self, budget: &Budget) -> Result<Option<Vec<Letter>>> {
        loop {
            let state = match self.choices.last_mut().map(Vec::pop) {
                Some(Some((letter, target))) => {
                    self.word.truncate(self.choices.len() - 1);
                    self.word.push(letter);
                    target
                }
                Some(None) => {
                    self.choices.pop();
                    continue;
                }
                None => {
                    // This length is exhausted. If no state accepts a string of the next length, none accepts a longer
                    // one, and the list ends.
                    let is_long_enough = self.finishes.len() >= self.least_length;
                    match self.begin_next_length(budget)? {
                        finishing if finishing.not_any() => return Ok(None),
                        finishing if finishing[0] && is_long_enough => 0,
                        _ => continue,
                    }
                }
            };
            let missing = self.finishes.len() - 1 - self.word.len();
            if missing == 0 {
                return Ok(Some(self.word.clone()));
            }
            let mut arcs = self.dfa.arcs_by_letter(state, &self.members);
            budget.spend(cost::LOOKUP + cost::COPY * arcs.len())?;
            arcs.retain(|&(_, target)| self.finishes[missing - 1][target as usize]);
            arcs.reverse();
            self.choices.push(arcs);
        }
    }

    /// Extends `finishes` by one length, and returns the states that accept a string of that length.
    fn begin_next_length(&mut self, budget: &Budget) -> Result<&BitVec> {
        budget.spend(self.dfa.size())?;
        let finishes = |state: StateId| match self.finishes.last() {
            None => self.dfa.is_final(state),
            Some(shorter) => self.dfa.arcs(state).iter().any(|arc| shorter[arc.target as usize]),
        };
        let finishing = (0..self.dfa.states() as StateId).map(finishes).collect();
        self.finishes.push(finishing);
        self.word.clear();
        Ok(&self.finishes[self.finishes.len() - 1])
    }
}
