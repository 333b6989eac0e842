//! Counting and drawing the paths of the reference. Counting its strings would need determinisation, so paths stand in
//! for them, although an ambiguous string has several.

use rand::Rng;

use super::flow::{Scale, pick, running_sums};
use super::reference::{Jump, Node, Read, Reference};
use crate::automaton::{Budget, Class};
use crate::error::Result;
use crate::id::Id;

/// The number of accepting paths from each node of a reference, by length, scaled by [`Scale::unit`].
pub(super) struct Paths<'a> {
    reference: &'a Reference,
    scale: Scale,
    /// For each set of letters, its number of symbols times the unit of the scale.
    weights: Vec<f64>,
    /// For each length and node, the number of paths that read that many symbols from the node to a final one.
    onward: Vec<Vec<f64>>,
}

/// The cap on a count of paths, which ambiguity can multiply without bound. The product of two capped counts is still
/// within the range of `f64`.
const MOST_PATHS: f64 = 1e140;

impl<'a> Paths<'a> {
    pub fn new(reference: &'a Reference, scale: Scale, budget: &Budget) -> Result<Self> {
        let weight = |classes: &[Class]| scale.unit * classes.iter().map(|&class| reference.sizes[class]).sum::<f64>();
        let weights: Vec<f64> = reference.sets.iter().map(weight).collect();
        let mut onward: Vec<Vec<f64>> = Vec::new();
        for _ in 0..scale.horizon() {
            budget.spend(reference.size())?;
            let mut counts = vec![0.0; reference.nodes()];
            // Jumps lead upwards, so their targets are counted first.
            for node in Node::all(reference.nodes()).rev() {
                let reading = match onward.last() {
                    None => f64::from(u8::from(reference.finals[node.index()])),
                    Some(shorter) => {
                        reference.reads[node].iter().map(|read| weights[read.set] * shorter[read.target.index()]).sum()
                    }
                };
                let jumping: f64 = reference.jumps[node].iter().map(|next| counts[next.index()]).sum();
                counts[node.index()] = (reading + jumping).min(MOST_PATHS);
            }
            onward.push(counts);
        }
        Ok(Self { reference, scale, weights, onward })
    }

    /// The number of accepting paths of that length from the start.
    fn total(&self, length: usize) -> f64 {
        self.reference.start.map_or(0.0, |start| self.onward[length][start.index()])
    }

    /// How much `node` accepts: its paths of the first lengths from 0, each as a share of all accepting paths of the
    /// corresponding judged length.
    pub fn volume(&self, node: Node) -> f64 {
        let mut volume = 0.0;
        for (onward, length) in self.onward.iter().zip(self.scale.shortest..self.scale.horizon()) {
            let total = self.total(length);
            if total > 0.0 {
                volume += onward[node.index()] / total;
            }
        }
        volume
    }

    /// For each of `jumps`, the share of the paths that takes it, summed over the judged lengths.
    pub fn shares(&self, jumps: &[Jump], budget: &Budget) -> Result<Vec<f64>> {
        let reference = self.reference;
        let mut shares = vec![0.0; jumps.len()];

        // A forward pass over all judged lengths at once, by the number of symbols that remain. `demand` has, for each
        // node, the share that one accepting path of `rest` symbols from there stands for.
        let mut demand = vec![0.0; reference.nodes()];
        for rest in (0..self.scale.horizon()).rev() {
            budget.spend(reference.size() + jumps.len())?;
            if let Some(start) = reference.start.filter(|_| rest >= self.scale.shortest && self.total(rest) > 0.0) {
                demand[start.index()] += 1.0 / self.total(rest);
            }
            let mut next = vec![0.0; reference.nodes()];
            for node in Node::all(reference.nodes()) {
                let here = demand[node.index()].min(MOST_PATHS);
                for target in &reference.jumps[node] {
                    demand[target.index()] += here;
                }
                for &Read { set, target } in &reference.reads[node] {
                    next[target.index()] += here * self.weights[set];
                }
            }

            // The paths through a jump are those that reach its source times those that go on from its target.
            for (share, jump) in shares.iter_mut().zip(jumps) {
                *share += demand[jump.source.index()] * self.onward[rest][jump.target.index()];
            }
            demand = next;
        }
        Ok(shares)
    }

    /// The string of a random path of that length, if there is one.
    pub fn draw(&self, length: usize, random: &mut impl Rng) -> Option<Vec<Class>> {
        let reference = self.reference;
        let mut node = self.reference.start?;
        let mut string = Vec::new();
        while string.len() < length {
            let rest = length - string.len();
            let reads = &reference.reads[node];
            let jumps = &reference.jumps[node];
            // Each arc is taken in proportion to the paths that go on from it.
            let reading = reads.iter().map(|read| self.weights[read.set] * self.onward[rest - 1][read.target.index()]);
            let jumping = jumps.iter().map(|next| self.onward[rest][next.index()]);
            let choice = pick(&running_sums(reading.chain(jumping)), random)?;
            node = match reads.get(choice) {
                Some(read) => {
                    string.push(reference.draw_from(&reference.sets[read.set], random));
                    read.target
                }
                None => jumps[choice - reads.len()],
            };
        }
        Some(string)
    }
}
