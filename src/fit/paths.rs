//! Counting the paths of the reference, which stand in for its strings where it cannot be determinised.

use rand::Rng;

use super::flow::{Scale, pick, running_sums};
use super::reference::{Node, Reference};
use crate::automaton::{Budget, Class};
use crate::error::Result;
use crate::id::Id;

pub(super) struct Paths<'a> {
    reference: &'a Reference,
    scale: Scale,
    /// The weight of each set of letters.
    weights: Vec<f64>,
    /// For each length and node, the paths from there to an end.
    onward: Vec<Vec<f64>>,
}

/// Ambiguity can multiply paths without bound.
const MOST_PATHS: f64 = 1e140;

impl<'a> Paths<'a> {
    pub fn new(reference: &'a Reference, scale: Scale, budget: &Budget) -> Result<Self> {
        let weight = |classes: &[Class]| scale.unit * classes.iter().map(|&class| reference.sizes[class]).sum::<f64>();
        let weights: Vec<f64> = reference.sets.iter().map(weight).collect();
        let mut onward: Vec<Vec<f64>> = Vec::new();
        for _ in 0..scale.horizon() {
            budget.spend(reference.size())?;
            let mut counts = vec![0.0; reference.nodes()];
            for node in Node::all(reference.nodes()).rev() {
                let reading = match onward.last() {
                    None => f64::from(u8::from(reference.finals[node.index()])),
                    Some(shorter) => {
                        reference.reads[node].iter().map(|&(set, next)| weights[set] * shorter[next.index()]).sum()
                    }
                };
                let jumping: f64 = reference.jumps[node].iter().map(|next| counts[next.index()]).sum();
                counts[node.index()] = (reading + jumping).min(MOST_PATHS);
            }
            onward.push(counts);
        }
        Ok(Self { reference, scale, weights, onward })
    }

    fn total(&self, length: usize) -> f64 {
        self.reference.start.map_or(0.0, |start| self.onward[length][start.index()])
    }

    /// The paths from a node, each length in proportion to those from the start.
    pub fn volume(&self, node: Node) -> f64 {
        let totals = (self.scale.shortest..self.scale.horizon()).map(|length| self.total(length));
        self.onward
            .iter()
            .zip(totals)
            .filter(|each| each.1 > 0.0)
            .map(|(onward, total)| onward[node.index()] / total)
            .sum()
    }

    /// For each of `jumps`, the share of the paths that takes it, summed over the judged lengths.
    pub fn shares(&self, jumps: &[(Node, Node)], budget: &Budget) -> Result<Vec<f64>> {
        let (reference, mut shares) = (self.reference, vec![0.0; jumps.len()]);
        // What one more path of `rest` symbols from each node would add.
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
                for &(set, target) in &reference.reads[node] {
                    next[target.index()] += here * self.weights[set];
                }
            }
            for (share, (from, to)) in shares.iter_mut().zip(jumps) {
                *share += demand[from.index()] * self.onward[rest][to.index()];
            }
            demand = next;
        }
        Ok(shares)
    }

    /// The string of a random path of that length, if there is one.
    pub fn draw(&self, length: usize, random: &mut impl Rng) -> Option<Vec<Class>> {
        let (reference, mut node, mut string) = (self.reference, self.reference.start?, Vec::new());
        while string.len() < length {
            let (rest, reads, jumps) = (length - string.len(), &reference.reads[node], &reference.jumps[node]);
            let reading = reads.iter().map(|&(set, next)| self.weights[set] * self.onward[rest - 1][next.index()]);
            let choice =
                pick(&running_sums(reading.chain(jumps.iter().map(|next| self.onward[rest][next.index()]))), random)?;
            node = match reads.get(choice) {
                Some(&(set, next)) => {
                    string.push(reference.draw_from(&reference.sets[set], random));
                    next
                }
                None => jumps[choice - reads.len()],
            };
        }
        Some(string)
    }
}
