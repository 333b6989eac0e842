//! The weight of a string in a weighted network, which is expanded only where the string leads.
//!
//! This is the forward algorithm, or Viterbi's for the best path, over configurations of a state and a stack of calls.
//! Before each letter, the weights are spread along all paths that read nothing, whose cycles are solved exactly.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::WeightedNetwork;
use crate::automaton::budget::Budget;
use crate::automaton::cost;
use crate::automaton::network::Step;
use crate::automaton::network::first_letters::FirstLetters;
use crate::automaton::tables::rows::{KeySet, Rows};
use crate::automaton::tables::scc::strong_components;
use crate::automaton::types::graph::StateId;
use crate::error::{Error, Result};
use crate::sorting::Order;
use crate::symbol::Letter;

/// The logarithm of the weight 0.
const ZERO: f64 = f64::NEG_INFINITY;
/// A cycle whose logarithm is this near to 0 counts as having weight 1, whatever rounding made of it.
pub(super) const ROUNDING: f64 = 1e-12;

/// How the weights of a string's alternative paths, or derivations, combine into the weight of the string.
///
/// ```
/// use fsc::{Context, Grammar, Semiring};
///
/// let context = Context::new();
/// let weighted = Grammar::from_text("S -> A [0.5] | a [0.25]; A -> a [1.0]", &context)?.weighted(&context)?;
/// let best = weighted.log_scores(&["a".into()], Semiring::Best, &context)?[0].exp();
/// let sum = weighted.log_scores(&["a".into()], Semiring::Sum, &context)?[0].exp();
/// assert!((best - 0.5).abs() < 1e-9 && (sum - 0.75).abs() < 1e-9);
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semiring {
    /// A string has the weight of its heaviest path, as in Viterbi decoding.
    Best,
    /// A string has the sum of the weights of all its paths.
    Sum,
}

/// All weights are logarithms; +∞ marks divergence.
impl Semiring {
    /// Combines the weights of two alternatives. For a sum, the larger is factored out so that `exp` cannot overflow.
    pub(crate) fn plus(self, a: f64, b: f64) -> f64 {
        let low = a.min(b);
        let high = a.max(b);
        if self == Self::Best || low == ZERO || high == f64::INFINITY {
            high
        } else {
            high + (low - high).exp().ln_1p()
        }
    }

    /// Combines the weights of any number of alternatives.
    pub(crate) fn total(self, weights: &[f64]) -> f64 {
        let best = weights.iter().copied().fold(ZERO, f64::max);
        if self == Self::Best || weights.len() == 1 || best.is_infinite() {
            return best;
        }
        best + libm::log(weights.iter().map(|weight| libm::exp(weight - best)).sum())
    }

    /// The weight of going round a cycle of weight `w` any number of times: 1 for the best path, and `1 / (1 - w)` for
    /// the sum, unless it diverges.
    fn star(self, cycle: f64) -> f64 {
        match self {
            Self::Best if cycle <= ROUNDING => 0.0,
            Self::Sum if cycle < -ROUNDING => -(-cycle.exp_m1()).ln(),
            _ => f64::INFINITY,
        }
    }
}

/// The product of two weights. Zero times infinity is zero, where adding the logarithms would give NaN.
fn times(a: f64, b: f64) -> f64 {
    if a == ZERO || b == ZERO { ZERO } else { a + b }
}

/// A state of a part, together with the calls that are pending.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Configuration {
    part: u32,
    state: StateId,
    /// 0 for the empty stack, or one more than an index into `Scorer::stacks`.
    stack: u32,
}

/// Computes the weights of strings in one network.
pub(crate) struct Scorer<'a> {
    network: &'a WeightedNetwork,
    semiring: Semiring,
    /// The configuration that each pending call returns to.
    stacks: KeySet<Configuration>,
    first_letters: FirstLetters,
}

impl<'a> Scorer<'a> {
    pub fn new(network: &'a WeightedNetwork, semiring: Semiring) -> Self {
        let arcs =
            |part: usize, state: StateId| network.parts[part].arcs[state].iter().map(|arc| (arc.step, arc.target));
        let is_final = |part: usize, state: StateId| network.parts[part].finals[state as usize] > ZERO;
        let first_letters = FirstLetters::new(network.letters, network.parts.len(), arcs, is_final);
        Self { network, semiring, stacks: KeySet::default(), first_letters }
    }

    /// The logarithm of the weight of all strings that have one of the given letters at each position.
    pub fn score<'w>(&mut self, word: impl Iterator<Item = &'w [Letter]>, budget: &Budget) -> Result<f64> {
        self.stacks.clear();
        let root = self.network.parts.len() as u32 - 1;

        // `front` has the configurations directly after the letters read so far, with the weights of getting there.
        let mut front = vec![(Configuration { part: root, state: 0, stack: 0 }, 0.0)];
        for letters in word {
            let closed = self.close(&front, letters, budget)?;
            front.clear();
            for (at, weight) in closed {
                let arcs = self.network.parts[at.part as usize].arcs[at.state].iter();
                let matching =
                    arcs.filter(|arc| matches!(arc.step, Some(Step::Read(letter)) if letters.contains(&letter)));
                front
                    .extend(matching.map(|arc| (Configuration { state: arc.target, ..at }, times(weight, arc.weight))));
            }
        }

        // A path is complete only when every call has returned.
        let ends = self.close(&front, &[], budget)?.into_iter().filter(|(at, _)| at.stack == 0);
        let finals = &self.network.parts[root as usize].finals;
        let total =
            ends.fold(ZERO, |total, (at, weight)| self.semiring.plus(total, times(weight, finals[at.state as usize])));
        if total < f64::INFINITY {
            return Ok(total);
        }
        Err(match self.semiring {
            Semiring::Sum => Error::input("the sum diverges: ε-cycles on the way have a total weight of 1 or more")
                .hint("the best path may still have a weight: use the semiring \"best\""),
            Semiring::Best => Error::input("the best path diverges: an ε-cycle on the way has a weight above 1"),
        })
    }

    /// Spreads the weights of `front` along all paths that read nothing and may go on to read one of `letters`.
    fn close(
        &mut self,
        front: &[(Configuration, f64)],
        letters: &[Letter],
        budget: &Budget,
    ) -> Result<Vec<(Configuration, f64)>> {
        // First build the graph of the moves that read nothing: returns, ε-arcs and calls. A call is entered only if
        // the callee can read one of `letters` first, or can return without reading.
        let worth_calling = self.first_letters.of(letters);
        let mut nodes: KeySet<Configuration> = front.iter().map(|entry| entry.0).collect();
        let mut edges: Rows<(u32, f64)> = Rows::default();
        while let Some(&at) = nodes.get_index(edges.count()) {
            let part = &self.network.parts[at.part as usize];
            budget.grow(nodes.len(), cost::LOOKUP + cost::COPY * part.arcs[at.state].len())?;
            let mut link = |next: Configuration, weight: f64| edges.push((nodes.insert_full(next).0 as u32, weight));
            if at.stack != 0 && part.finals[at.state as usize] > ZERO {
                link(self.stacks[at.stack as usize - 1], part.finals[at.state as usize]);
            }
            for arc in &part.arcs[at.state] {
                let next = Configuration { state: arc.target, ..at };
                match arc.step {
                    None => link(next, arc.weight),
                    Some(Step::Call(callee))
                        if worth_calling[callee as usize] || self.first_letters.nullable[callee as usize] =>
                    {
                        let stack = self.stacks.insert_full(next).0 as u32 + 1;
                        link(Configuration { part: callee, state: 0, stack }, arc.weight);
                    }
                    Some(_) => {}
                }
            }
            edges.end_row();
        }

        // Then put the weights of `front` on its nodes, and let them flow through the graph.
        let mut weights = vec![ZERO; nodes.len()];
        for (at, weight) in front {
            let node = nodes.insert_full(*at).0;
            weights[node] = self.semiring.plus(weights[node], *weight);
        }
        spread(&edges, &mut weights, self.semiring, budget)?;
        Ok(nodes.into_iter().zip(weights).collect())
    }
}

/// Adds to each node's weight what reaches it along all paths, one strongly connected component after another.
fn spread(edges: &Rows<(u32, f64)>, weights: &mut [f64], semiring: Semiring, budget: &Budget) -> Result<()> {
    let (component, count) = strong_components(weights.len(), |node| edges[node].iter().map(|edge| edge.0));
    let members = Rows::group(count, component.iter().copied().zip(0..));

    // Descending numbers are a topological order, so a component has received all its weight before its turn.
    for id in (0..count as u32).rev() {
        let leaving =
            || members[id].iter().flat_map(|&node| edges[node].iter().map(move |&(next, weight)| (node, next, weight)));
        let mut inner = leaving().filter(|edge| component[edge.1 as usize] == id).peekable();
        if inner.peek().is_some() {
            solve_cycles(inner, weights, semiring, budget)?;
        }
        for (node, next, weight) in leaving().filter(|edge| component[edge.1 as usize] != id) {
            weights[next as usize] = semiring.plus(weights[next as usize], times(weights[node as usize], weight));
        }
    }
    Ok(())
}

/// Replaces the weight that enters each node of one strongly connected component by the weight of all paths to it.
///
/// This solves the linear system `x = b + xA` by Gaussian elimination in a closed semiring, on sparse rows. `edges` are
/// the entries of `A` as source, target and weight, and `weights` holds `b` before and `x` afterwards.
fn solve_cycles(
    edges: impl Iterator<Item = (u32, u32, f64)>,
    weights: &mut [f64],
    semiring: Semiring,
    budget: &Budget,
) -> Result<()> {
    // The matrix is kept twice, by target in `into` and by source in `out_of`.
    type Matrix = HashMap<u32, BTreeMap<u32, f64>>;
    let add = |into: &mut Matrix, out_of: &mut Matrix, from: u32, to: u32, weight: f64| {
        let cell = out_of.entry(from).or_default().entry(to).or_insert(ZERO);
        *cell = semiring.plus(*cell, weight);
        into.entry(to).or_default().insert(from, *cell);
    };
    let mut into = Matrix::new();
    let mut out_of = Matrix::new();
    for (from, to, weight) in edges {
        add(&mut into, &mut out_of, from, to, weight);
    }

    // Eliminating a node joins each of its sources to each of its targets, so nodes with few such pairs go first. Ties
    // go by number, so that the result does not depend on the order of a hash table.
    let mut order: Vec<u32> = into.keys().copied().collect();
    order.order_by_key(|node| (into[node].len() * out_of[node].len(), *node));

    // Forward elimination: bypass each node, and hand its weight on to its targets.
    let mut eliminated = Vec::new();
    for node in order {
        let mut sources = into.remove(&node).unwrap_or_default();
        let mut targets = out_of.remove(&node).unwrap_or_default();
        let star = semiring.star(sources.remove(&node).unwrap_or(ZERO));
        targets.remove(&node);
        budget.spend(cost::LOOKUP * (1 + sources.len()) * (1 + targets.len()))?;
        for source in sources.keys() {
            out_of.entry(*source).or_default().remove(&node);
        }
        for (&target, &onward) in &targets {
            into.entry(target).or_default().remove(&node);
            let through = times(star, onward);
            weights[target as usize] = semiring.plus(weights[target as usize], times(weights[node as usize], through));
            for (&source, &weight) in &sources {
                add(&mut into, &mut out_of, source, target, times(weight, through));
            }
        }
        eliminated.push((node, star, sources));
    }

    // Back substitution: a node's recorded sources were eliminated after it, so in reverse their weights are final.
    for (node, star, sources) in eliminated.into_iter().rev() {
        let arriving = sources.iter().map(|(&source, &weight)| times(weights[source as usize], weight));
        weights[node as usize] =
            times(arriving.fold(weights[node as usize], |sum, weight| semiring.plus(sum, weight)), star);
    }
    Ok(())
}
