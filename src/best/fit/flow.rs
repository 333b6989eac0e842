//! Looseness, and how much each state and arc adds to it.
//!
//! Looseness is the mean of log₁₀(1 + the number of strings) over the *judged lengths*: 16 consecutive lengths, from
//! that of the shortest sentence. A forward and a backward count of strings give its derivative for each state.
//! Logarithms come from `libm`, whose results are the same on every machine.

use crate::automaton::{Budget, Dfa, Rows, StateId};
use crate::error::Result;
use crate::id::Id;
use crate::language::Regular;
use crate::symbol::Label;
use rand::Rng;

/// The number of lengths over which looseness is averaged. It is part of the definition in the manual.
pub(super) const JUDGED_LENGTHS: usize = 16;
/// The judged lengths begin no later than this, since the work grows with the square of the longest.
const LATEST_START: usize = 250;
/// With many symbols the judged lengths begin earlier, so that no scaled count has more decimal digits than this. The
/// product of two counts then stays within the range of `f64`.
const MOST_DIGITS: f64 = 120.0;
/// The judged lengths may always begin as late as this, however many symbols there are.
const SAFE_START: usize = 60;
/// A class of characters counts as at most this many symbols. At its true size, `[^"]` would hide all structure: on the
/// JSON grammar of RFC 8259, the contents of strings would be all of the looseness, and `[0]]` would be accepted.
const LARGEST_CLASS: u32 = 4;

/// How looseness is measured for one target: at which lengths, and with what scaling of the counts.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// The first judged length: that of the shortest sentence, unless that is too long.
    pub shortest: usize,
    /// The factor by which a count is scaled for each symbol of its strings, to keep it within the range of `f64`.
    pub unit: f64,
}

impl Scale {
    pub fn new(shortest: usize, labels: &[Label]) -> Self {
        let symbols: f64 = sizes(labels).into_iter().map(f64::from).sum();

        // With s symbols and a unit of 1/√s, a scaled count of length n is at most √sⁿ, which has n log₁₀(s) / 2
        // digits.
        let in_range = (2.0 * MOST_DIGITS / libm::log10(symbols.max(2.0))) as usize - JUDGED_LENGTHS;
        Self { shortest: shortest.min(in_range.clamp(SAFE_START, LATEST_START)), unit: 1.0 / symbols.max(1.0).sqrt() }
    }

    /// One more than the last judged length.
    pub fn horizon(self) -> usize {
        self.shortest + JUDGED_LENGTHS
    }

    /// The looseness and flow of `dfa`. `sizes` has the number of symbols that each letter counts as.
    pub(super) fn flow(self, dfa: &Dfa, sizes: &[f64], budget: &Budget) -> Result<Flow> {
        let mut class_sizes = vec![0.0; dfa.classes()];
        for (class, letter) in dfa.live_letters() {
            class_sizes[class] += sizes[letter];
        }
        let mut arcs = Rows::default();
        for state in StateId::all(dfa.states()) {
            arcs.push_row(
                dfa.arcs(state).iter().map(|arc| Link { target: arc.target, symbols: class_sizes[arc.class] }),
            );
        }
        let finals: Vec<bool> = StateId::all(dfa.states()).map(|state| dfa.is_final(state)).collect();
        Flow::new(self, &arcs, &finals, 0, budget)
    }

    /// The looseness of `language`. A wildcard counts as one symbol.
    pub fn looseness(self, language: &Regular, budget: &Budget) -> Result<f64> {
        let sizes: Vec<f64> = sizes(language.alphabet().labels()).into_iter().map(f64::from).collect();
        Ok(self.flow(language.dfa(), &sizes, budget)?.looseness)
    }
}

/// All arcs from one state to `target`, with the number of symbols that they read.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub target: StateId,
    pub symbols: f64,
}

/// The looseness of an automaton, and the tables from which each state's and arc's share in it follows. All counts are
/// scaled by [`Scale::unit`].
pub(super) struct Flow {
    pub scale: Scale,
    pub looseness: f64,
    /// For each length and state, the number of strings of that length that lead from the state to a final one.
    pub onward: Vec<Vec<f64>>,
    /// For each length and state, how much one more string in `onward` would add to the looseness, in natural
    /// logarithms.
    pub demand: Vec<Vec<f64>>,
    /// For each length, how much one more accepted string would add to the looseness; 0 if the length is not judged.
    worth: Vec<f64>,
}

impl Flow {
    pub fn new(scale: Scale, arcs: &Rows<Link>, finals: &[bool], start: StateId, budget: &Budget) -> Result<Self> {
        let horizon = scale.horizon();
        let states = finals.len();

        // For each length, count the strings from each state to a final one, and those from the start to each state.
        let mut onward = vec![finals.iter().map(|&is_final| f64::from(u8::from(is_final))).collect::<Vec<f64>>()];
        let mut arriving = vec![vec![0.0; states]; horizon];
        arriving[0][start.index()] = 1.0;
        for length in 1..horizon {
            budget.spend(arcs.items().len() + horizon * states / 4)?;
            let shorter = &onward[length - 1];
            let count = |links: &[Link]| {
                scale.unit * links.iter().map(|link| link.symbols * shorter[link.target.index()]).sum::<f64>()
            };
            onward.push(arcs.iter().map(count).collect());
            for (source, arcs) in arcs.iter().enumerate() {
                let before = scale.unit * arriving[length - 1][source];
                for link in arcs {
                    arriving[length][link.target.index()] += before * link.symbols;
                }
            }
        }

        // The derivative of ln n is 1/n, which gives the worth of a string. `one` is the scaled count of a single
        // string of the current length, and so the 1 in log(1 + n).
        let mut worth = vec![0.0; horizon];
        let mut looseness = 0.0;
        let mut one = 1.0;
        for length in 0..horizon {
            if length >= scale.shortest {
                let count = one + onward[length][start.index()];
                worth[length] = 1.0 / count / JUDGED_LENGTHS as f64;
                looseness += (libm::log10(count) - libm::log10(one)) / JUDGED_LENGTHS as f64;
            }
            one *= scale.unit;
        }

        // One more string from a state adds an accepted string for each way of arriving there, at the sum of both
        // lengths.
        let mut demand = vec![vec![0.0; states]; horizon + 1];
        for (rest, demand) in demand.iter_mut().enumerate().take(horizon) {
            for (arriving, worth) in arriving.iter().zip(&worth[rest..]) {
                for (demand, arriving) in demand.iter_mut().zip(arriving) {
                    *demand += arriving * worth;
                }
            }
        }
        Ok(Self { scale, looseness, onward, demand, worth })
    }

    /// The flow through `state`: the mean number of times that an accepted string of a judged length visits it.
    pub fn through(&self, state: StateId) -> f64 {
        self.onward.iter().zip(&self.demand).map(|(onward, demand)| onward[state.index()] * demand[state.index()]).sum()
    }

    /// The flow along an arc that reads one symbol, from `source` to `target`.
    pub fn along(&self, source: StateId, target: StateId) -> f64 {
        let lengths = self.onward.iter().zip(&self.demand[1..]);
        self.scale.unit * lengths.map(|(onward, demand)| onward[target.index()] * demand[source.index()]).sum::<f64>()
    }

    /// How much `state` accepts: its strings of the first lengths from 0, each as a share of the automaton's strings of
    /// the corresponding judged length. It ranks states from tight to loose.
    pub fn volume(&self, state: StateId) -> f64 {
        self.onward
            .iter()
            .zip(&self.worth[self.scale.shortest..])
            .map(|(onward, worth)| onward[state.index()] * worth)
            .sum()
    }
}

/// The prefix sums of `weights`, for [`pick`].
pub(super) fn running_sums(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sums = Vec::with_capacity(weights.size_hint().0);
    let mut sum = 0.0;
    for weight in weights {
        sum += weight;
        sums.push(sum);
    }
    sums
}

/// Draws a position in proportion to its weight, given the prefix sums of the weights. `None` if their total is 0.
pub(super) fn pick(sums: &[f64], random: &mut impl Rng) -> Option<usize> {
    let point = sums.last().filter(|&&total| total > 0.0)? * random.r#gen::<f64>();
    Some(sums.partition_point(|&sum| sum <= point).min(sums.len() - 1))
}

/// How many symbols each label counts as.
pub(super) fn sizes(labels: &[Label]) -> Vec<u32> {
    labels.iter().map(|label| label.size().unwrap_or(1).min(LARGEST_CLASS)).collect()
}
