//! The n-gram model of an automaton whose weights are a distribution, from expected counts.
//!
//! The *front* of a history says how often each state is expected to be entered with that history just read. Its total
//! is the history's count, and one more word leads to the front of a longer history. Flow below a threshold is dropped,
//! and its probability is left to the back-off.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::flows::flows;
use crate::automaton::{Budget, Rows, StateId, Step, WeightedPart, allowance, cost, strong_components};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::Weighted;
use crate::symbol::{Alphabet, Label, Letter, Word};

pub(crate) const USUAL_ORDER: usize = 3;
const HIGHEST_ORDER: usize = 6;
/// The first that ends within its allowance is taken.
const THRESHOLDS: [(f64, u64); 5] = [
    (1e-15, allowance::ALL_NGRAMS),
    (5e-7, allowance::LIKELY_NGRAMS),
    (1e-5, allowance::LIKELY_NGRAMS),
    (1e-4, allowance::LIKELY_NGRAMS),
    (1e-3, u64::MAX),
];
/// Every history leaves at least this to the back-off, since decoders take a probability of 0 badly.
const LEAST_LEFT: f64 = 1e-9;

/// No arc reads this letter, so it stands for the start of a sentence before a word, and for its end after one.
const BOUNDARY: Letter = Letter::OTHER;

pub(crate) enum Token<'a> {
    Start,
    Word(&'a Label),
    End,
}

pub(crate) struct Ngram {
    letters: Vec<Letter>,
    /// Whether its last word is the start of a sentence, which has no probability.
    is_start: bool,
    /// Of its last word after the others.
    pub probability: f64,
    /// For a history, the factor on the probabilities of the next lower order.
    pub back_off: Option<f64>,
}

pub(crate) struct Ngrams {
    alphabet: Alphabet,
    /// From the unigrams up.
    pub orders: Vec<Vec<Ngram>>,
}

type Front = Vec<(StateId, f64)>;

struct Counter<'a> {
    automaton: &'a Automaton,
    order: usize,
    threshold: f64,
    budget: &'a Budget,
    orders: Vec<Vec<Ngram>>,
    /// All zero between two uses.
    pending: Vec<f64>,
    passed: Vec<f64>,
}

struct Automaton {
    /// The likeliest come first, in both.
    epsilons: Rows<(StateId, f64)>,
    /// Stopping reads the boundary.
    reads: Rows<(Letter, StateId, f64)>,
    /// No ε-arc leads to a higher rank.
    ranks: Vec<u32>,
    visits: Vec<f64>,
}

impl Automaton {
    fn of(part: &WeightedPart, budget: &Budget) -> Result<Self> {
        let (mut epsilons, mut reads, mut onward) = (Rows::default(), Rows::default(), Rows::default());
        for (arcs, &stop) in part.arcs.iter().zip(&part.finals) {
            let (mut own, mut empty) = (vec![(BOUNDARY, 0, libm::exp(stop))], Vec::new());
            for arc in arcs {
                let probability = libm::exp(arc.weight);
                onward.push((arc.target, probability));
                match arc.step {
                    Some(Step::Read(letter)) => own.push((letter, arc.target, probability)),
                    _ => empty.push((arc.target, probability)),
                }
            }
            own.sort_by(|one, other| other.2.total_cmp(&one.2));
            reads.push_row(own.into_iter().filter(|read| read.2 > 0.0));
            empty.sort_by(|one, other| other.1.total_cmp(&one.1));
            epsilons.push_row(empty);
            onward.end_row();
        }
        let visits = flows(&onward, &[0], budget)?;
        let stopping: f64 = visits.iter().zip(&part.finals).map(|(visits, &stop)| visits * libm::exp(stop)).sum();
        if (stopping - 1.0).abs() > 1e-3 {
            return Err(no_distribution());
        }
        let (ranks, _) =
            strong_components(visits.len(), |state| epsilons[state].iter().map(|arc: &(StateId, f64)| arc.0));
        Ok(Self { epsilons, reads, ranks, visits })
    }
}

fn no_distribution() -> Error {
    Error::input("an n-gram model needs weights that sum to 1 at each state")
        .hint("make them with `model(g)` or `train`")
}

impl Counter<'_> {
    fn all(mut self) -> Result<Vec<Vec<Ngram>>> {
        let everywhere: Front = StateId::all(self.pending.len()).zip(self.automaton.visits.iter().copied()).collect();
        let words = self.fronts_after(&everywhere, 0.0)?;
        let total = words.iter().flat_map(|word| &word.1).map(|entry| entry.1).sum();
        self.list(&[], words, total)?;
        self.orders[0].push(Ngram { letters: vec![BOUNDARY], is_start: true, probability: 0.0, back_off: None });
        self.extend(&[BOUNDARY], &[(0, 1.0)], 1.0)?;
        Ok(self.orders)
    }

    /// Lists each of `words` after `history`, and what follows that.
    fn list(&mut self, history: &[Letter], words: Vec<(Letter, Front)>, history_count: f64) -> Result<()> {
        for (word, front) in words {
            let (letters, count): (_, f64) = ([history, &[word]].concat(), front.iter().map(|entry| entry.1).sum());
            if count < self.threshold && !history.is_empty() {
                continue;
            }
            self.budget.spend(3 * cost::SET_UP)?;
            if word != BOUNDARY {
                self.extend(&letters, &front, count)?;
            }
            let probability = count / history_count;
            self.orders[history.len()].push(Ngram { letters, is_start: false, probability, back_off: None });
        }
        Ok(())
    }

    fn extend(&mut self, history: &[Letter], front: &[(StateId, f64)], count: f64) -> Result<()> {
        if history.len() == self.order {
            return Ok(());
        }
        // Many small flows may add up to a count that is listed.
        let least = self.threshold / 10.0;
        let closed = self.closed(front, least)?;
        let words = self.fronts_after(&closed, least)?;
        self.list(history, words, count)
    }

    /// The flow of each state that is reached without reading.
    fn closed(&mut self, front: &[(StateId, f64)], least: f64) -> Result<Front> {
        let Automaton { epsilons, ranks, .. } = self.automaton;
        let (mut queue, mut touched) = (BinaryHeap::new(), Vec::new());
        let mut arrivals = front.to_vec();
        loop {
            self.budget.spend(cost::COPY * arrivals.len())?;
            for (state, flow) in arrivals.drain(..) {
                let before = self.pending[state.index()];
                self.pending[state.index()] += flow;
                if before == 0.0 {
                    touched.push(state);
                }
                // Within a cycle, a state waits its turn, and so gathers more before it passes anything on.
                let turn = (ranks[state.index()], Reverse(self.budget.work()), state);
                if before < least && before + flow >= least {
                    queue.push(turn);
                }
            }
            let Some((.., state)) = queue.pop() else { break };
            self.budget.spend(cost::VISIT)?;
            let flow = std::mem::take(&mut self.pending[state.index()]);
            self.passed[state.index()] += flow;
            let onward = epsilons[state].iter().map(|&(target, probability)| (target, flow * probability));
            arrivals.extend(onward.take_while(|arrival| arrival.1 >= least / 10.0));
        }
        let mut take = |state: StateId| {
            std::mem::take(&mut self.pending[state.index()]) + std::mem::take(&mut self.passed[state.index()])
        };
        Ok(touched.into_iter().map(|state| (state, take(state))).filter(|entry| entry.1 > 0.0).collect())
    }

    fn fronts_after(&self, closed: &[(StateId, f64)], least: f64) -> Result<Vec<(Letter, Front)>> {
        let mut moves: Vec<(Letter, StateId, f64)> = Vec::new();
        for &(state, flow) in closed {
            let reads = self.automaton.reads[state]
                .iter()
                .map(|&(letter, target, probability)| (letter, target, flow * probability));
            moves.extend(reads.take_while(|read| read.2 >= least));
        }
        self.budget.spend(closed.len() + cost::VISIT * moves.len())?;
        moves.sort_by_key(|read| read.0);
        let front =
            |alike: &[(Letter, StateId, f64)]| (alike[0].0, alike.iter().map(|read| (read.1, read.2)).collect());
        Ok(moves.chunk_by(|one, other| one.0 == other.0).map(front).collect())
    }
}

impl Ngrams {
    pub fn check_order(order: usize) -> Result<usize> {
        if (1..=HIGHEST_ORDER).contains(&order) {
            Ok(order)
        } else {
            Err(Error::input(format!("the order of an n-gram model is from 1 to {HIGHEST_ORDER}")))
        }
    }

    /// `model` has only single symbols.
    pub fn of(model: &Weighted, order: usize, budget: &Budget) -> Result<Self> {
        if !model.network().is_stochastic() {
            return Err(no_distribution());
        }
        let automaton = Automaton::of(&model.network().flatten(budget)?, budget)?;
        let count = |threshold: f64| {
            let [pending, passed] = [(); 2].map(|()| vec![0.0; automaton.visits.len()]);
            let orders = std::iter::repeat_with(Vec::new).take(order).collect();
            Counter { automaton: &automaton, order, threshold, budget, orders, pending, passed }.all()
        };
        for (threshold, steps) in THRESHOLDS {
            if let Some(orders) = budget.trial(budget.allowance(steps), || count(threshold))? {
                let mut ngrams = Self { alphabet: model.alphabet().clone(), orders };
                for lower in 1..order {
                    ngrams.back_off(lower);
                }
                return Ok(ngrams);
            }
        }
        Err(Error::limit("the n-gram model is too large").hint("ask for a lower order"))
    }

    /// Gives the histories of `length` words what their listed words leave over.
    fn back_off(&mut self, length: usize) {
        let (lower, higher) = self.orders.split_at_mut(length);
        let (lower, higher) = (&mut lower[length - 1], &mut higher[0]);
        // The boundary alone is there twice: as a history it is the start, and as an ending the end.
        let key = |ngram: &Ngram| (ngram.letters.clone(), ngram.is_start);
        let positions: HashMap<(Vec<Letter>, bool), usize> = lower.iter().map(key).zip(0..).collect();
        let history_of =
            |ngram: &Ngram| positions.get(&(ngram.letters[..length].to_vec(), ngram.letters[..length] == [BOUNDARY]));
        let ending_of = |ngram: &Ngram| positions.get(&(ngram.letters[1..].to_vec(), false));
        // For each history, the probability of its listed words, and theirs in the lower order.
        let mut listed: Vec<Option<(f64, f64)>> = vec![None; lower.len()];
        higher.retain_mut(|ngram| {
            let Some((&history, &ending)) = history_of(ngram).zip(ending_of(ngram)) else { return false };
            ngram.probability = ngram.probability.min(1.0) * (1.0 - LEAST_LEFT);
            let sums = listed[history].get_or_insert_default();
            *sums = (sums.0 + ngram.probability, sums.1 + lower[ending].probability);
            true
        });
        for (history, sums) in lower.iter_mut().zip(listed) {
            history.back_off = sums.map(|(own, below)| (1.0 - own).max(LEAST_LEFT) / (1.0 - below).max(LEAST_LEFT));
        }
    }

    /// The natural logarithm of the probability of each line, all of whose words the model must have.
    pub fn log_scores(&self, lines: &[Word]) -> Vec<f64> {
        let listed: HashMap<(&[Letter], bool), &Ngram> =
            self.orders.iter().flatten().map(|ngram| ((&ngram.letters[..], ngram.is_start), ngram)).collect();
        let probability = |mut ngram: &[Letter]| {
            let mut factor = 1.0;
            while let [history @ .., _] = ngram {
                if let Some(found) = listed.get(&(ngram, false)) {
                    return factor * found.probability;
                }
                factor *= listed.get(&(history, history == [BOUNDARY])).and_then(|found| found.back_off).unwrap_or(1.0);
                ngram = &ngram[1..];
            }
            0.0
        };
        let score = |line: &Word| {
            let words = line.0.iter().map(|word| self.alphabet.letter_of(word));
            let letters: Vec<Letter> = [BOUNDARY].into_iter().chain(words).chain([BOUNDARY]).collect();
            let ngrams = (2..=letters.len()).map(|end| &letters[end.saturating_sub(self.orders.len())..end]);
            ngrams.map(|ngram| libm::log(probability(ngram))).sum()
        };
        lines.iter().map(score).collect()
    }

    pub fn tokens<'a>(&'a self, ngram: &'a Ngram) -> impl Iterator<Item = Token<'a>> {
        ngram.letters.iter().enumerate().map(|(at, &letter)| match letter {
            BOUNDARY if at == 0 && (ngram.is_start || ngram.letters.len() > 1) => Token::Start,
            BOUNDARY => Token::End,
            _ => Token::Word(self.alphabet.label(letter)),
        })
    }
}
