//! Weighting a minimal automaton by how often each of its choices is taken.
//!
//! A *choice* at a state is one of its arcs, or stopping there if it is final.

use super::{Regular, Transitions, Weighted};
use crate::automaton::{Budget, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Error, Result, Warning};
use crate::id::Id;
use crate::symbol::{Letter, Word};

/// How often each choice of an automaton has been taken.
pub(crate) struct Counts {
    language: Regular,
    transitions: Transitions,
    /// For each state, a count for each of its arcs, and then one for stopping if the state is final.
    counts: Vec<Vec<f64>>,
}

impl Counts {
    /// Starts every count at `smoothing`.
    pub fn new(language: &Regular, smoothing: f64, budget: &Budget) -> Result<Self> {
        if language.has_wildcards() {
            return Err(Error::input(
                "a wildcard stands for infinitely many symbols, which cannot share a probability",
            )
            .hint("intersect the language with `(symbols)*` first"));
        }
        let transitions = language.transitions(budget)?;
        let choices = transitions
            .arcs
            .iter()
            .zip(&transitions.finals)
            .map(|(arcs, &is_final)| arcs.len() + usize::from(is_final));
        let counts = choices.map(|choices| vec![smoothing; choices]).collect();
        Ok(Self { language: language.clone(), transitions, counts })
    }

    pub fn transitions(&self) -> &Transitions {
        &self.transitions
    }

    /// The position among the counts of `state` of the arc that reads `letter`, or of stopping if `letter` is `None`.
    fn choice(&self, state: StateId, letter: Option<Letter>) -> usize {
        self.transitions.arcs[state].partition_point(|arc| letter.is_none_or(|letter| arc.0 < letter))
    }

    /// Adds `count` to the arc that reads `letter`, or to stopping if `letter` is `None`. The state must have that
    /// choice.
    pub fn add(&mut self, state: StateId, letter: Option<Letter>, count: f64) {
        let choice = self.choice(state, letter);
        self.counts[state.index()][choice] += count;
    }

    /// Counts the choices on the path of each line. Returns the positions of the lines that the language rejects.
    pub fn add_corpus(&mut self, corpus: &[Word], budget: &Budget) -> Result<Vec<usize>> {
        let mut rejected = Vec::new();
        for (position, word) in corpus.iter().enumerate() {
            budget.spend(cost::LOOKUP * word.0.len())?;
            if !self.language.contains(word) {
                rejected.push(position);
                continue;
            }
            let mut state = 0;
            for symbol in &word.0 {
                let choice = self.choice(state, Some(self.transitions.alphabet.letter_of(symbol)));
                self.counts[state.index()][choice] += 1.0;
                state = self.transitions.arcs[state][choice].1;
            }
            self.add(state, None, 1.0);
        }
        Ok(rejected)
    }

    /// A warning if some strings of the language will have the weight 0.
    pub fn shut_out(&self) -> Option<Warning> {
        let visited = self.counts.iter().filter(|counts| counts.iter().any(|&count| count > 0.0));
        let never = visited.flatten().filter(|&&count| count == 0.0).count();
        let cause = format!(
            "some strings now have weight 0, because the corpus never takes {} (an arc, or stopping at a final state)",
            crate::error::counted(never, "choice")
        );
        (never > 0).then(|| {
            Warning::new(cause)
                .hint("`smoothing=0.1` keeps those strings; for speech recognition, use `model(train(g, corpus))`")
        })
    }

    /// The automaton with each choice weighted by its relative frequency at its state. A state that was never visited
    /// chooses uniformly, and the characters of a class share their arc's weight equally.
    pub fn into_weighted(self) -> Weighted {
        let Self { transitions: Transitions { alphabet, arcs, .. }, counts, .. } = self;
        let mut weighted = Vec::new();
        let mut finals = Vec::new();
        for (mut counts, state) in counts.into_iter().zip(0 as StateId..) {
            if counts.iter().all(|&count| count == 0.0) {
                counts.fill(1.0);
            }
            let total: f64 = counts.iter().sum();
            for (&(letter, target), count) in arcs[state].iter().zip(&counts) {
                let weight = (count / total / f64::from(alphabet.label(letter).size().unwrap_or(1))).ln();
                weighted.push((state, WeightedArc { step: Some(Step::Read(letter)), target, weight }));
            }
            finals.push(counts.get(arcs[state].len()).map_or(f64::NEG_INFINITY, |stop| (stop / total).ln()));
        }
        Weighted::flat(alphabet, WeightedPart::new(&weighted, finals))
    }
}
