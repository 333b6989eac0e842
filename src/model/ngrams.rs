//! The n-gram model of an automaton whose weights are a distribution, from expected counts.
//!
//! The *front* of a history says how often each state is expected to be entered with that history just read. Its total
//! is the history's count, and one more word leads to the front of a longer history. Flow below a threshold is dropped,
//! and its probability is left to the back-off.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::flows::{Share, flows};
use crate::automaton::{Budget, Rows, StateId, Step, WeightedPart, allowance, cost, strong_components};
use crate::error::{Error, Result};
use crate::id::{Id, numbered};
use crate::language::Weighted;
use crate::sorting::Order;
use crate::symbol::{Alphabet, Label, Letter, Word};

/// The default order: trigrams, as is conventional.
pub(crate) const USUAL_ORDER: usize = 3;
/// The highest order that may be asked for. A round figure, not tuned: the n-grams multiply with each order.
const HIGHEST_ORDER: usize = 6;
/// The least expected count of a listed n-gram, each with the steps of work allowed for it. They are tried in order,
/// and the first that finishes is used. They are round figures, not tuned: a higher one lists fewer n-grams.
const THRESHOLDS: [(f64, u64); 5] = [
    (1e-15, allowance::ALL_NGRAMS),
    (5e-7, allowance::LIKELY_NGRAMS),
    (1e-5, allowance::LIKELY_NGRAMS),
    (1e-4, allowance::LIKELY_NGRAMS),
    (1e-3, u64::MAX),
];
/// The least probability that a history leaves to the back-off, since decoders handle a probability of 0 badly.
const LEAST_LEFT: f64 = 1e-9;
/// A flow is dropped only when it is this many times smaller than the sum that it may add to, since many small flows
/// can reach a threshold together. A round figure, not tuned: a wider margin is more exact, and slower.
const PRUNING_MARGIN: f64 = 10.0;
/// How far the total probability of stopping may be from 1 in an automaton that counts as a distribution.
const STOPPING_TOLERANCE: f64 = 1e-3;

/// No arc reads this letter, so it stands for the start of a sentence before a word, and for its end after one.
const BOUNDARY: Letter = Letter::OTHER;

/// A word of an n-gram, or the marker for the start or the end of a sentence.
pub(crate) enum Token<'a> {
    Start,
    Word(&'a Label),
    End,
}

pub(crate) struct Ngram {
    letters: Vec<Letter>,
    /// Whether this is the unigram for the start of a sentence, which has no probability.
    is_start: bool,
    /// The conditional probability of the last word, given the words before it.
    pub probability: f64,
    /// If the n-gram is the history of longer ones, its back-off weight: the factor on the next lower order.
    pub back_off: Option<f64>,
}

/// A back-off n-gram model.
pub(crate) struct Ngrams {
    alphabet: Alphabet,
    /// The n-grams of each order, from the unigrams up.
    pub orders: Vec<Vec<Ngram>>,
}

/// How often a state is expected to be entered.
#[derive(Clone, Copy)]
struct Arrival {
    state: StateId,
    flow: f64,
}

/// The arrivals at states just after some history has been read. A state may occur more than once.
type Front = Vec<Arrival>;

fn total_of(front: &[Arrival]) -> f64 {
    front.iter().map(|arrival| arrival.flow).sum()
}

/// A word, and the front of the history that ends in it.
struct Continuation {
    word: Letter,
    front: Front,
}

#[derive(Clone, Copy)]
struct Read {
    word: Letter,
    target: StateId,
    probability: f64,
}

/// The total probability of the words that are listed after a history, in their order and in the next lower one.
#[derive(Clone, Default)]
struct Listed {
    higher: f64,
    lower: f64,
}

/// Computes expected counts of n-grams, by a depth-first search through the histories.
struct Counter<'a> {
    automaton: &'a Automaton,
    order: usize,
    threshold: f64,
    budget: &'a Budget,
    orders: Vec<Vec<Ngram>>,
    /// Scratch space for `closed`: the flow that each state has yet to pass on. All zero between calls.
    pending: Vec<f64>,
    /// Scratch space for `closed`: the flow that each state has passed on. All zero between calls.
    passed: Vec<f64>,
}

/// The weighted automaton, rearranged for counting, with probabilities in place of their logarithms.
struct Automaton {
    /// The ε-arcs of each state, the likeliest first, so that a loop can stop at the first that is too unlikely.
    epsilons: Rows<Share>,
    /// The other arcs of each state, the likeliest first. Stopping counts as reading [`BOUNDARY`].
    reads: Rows<Read>,
    /// The strongly connected component of each state under the ε-arcs. No ε-arc leads to a higher rank.
    ranks: Vec<u32>,
    /// The expected number of visits to each state in a sentence.
    visits: Vec<f64>,
}

impl Automaton {
    fn of(part: &WeightedPart, budget: &Budget) -> Result<Self> {
        let mut epsilons = Rows::default();
        let mut reads = Rows::default();
        let mut onward = Rows::default();
        for (arcs, &stop) in part.arcs.iter().zip(&part.finals) {
            let mut state_reads = vec![Read { word: BOUNDARY, target: 0, probability: libm::exp(stop) }];
            let mut empty = Vec::new();
            for arc in arcs {
                let target = arc.target;
                let probability = libm::exp(arc.weight);
                onward.push(Share { target, probability });
                match arc.step {
                    Some(Step::Read(word)) => state_reads.push(Read { word, target, probability }),
                    _ => empty.push(Share { target, probability }),
                }
            }
            state_reads.order_by(|one, other| other.probability.total_cmp(&one.probability));
            reads.push_row(state_reads.into_iter().filter(|read| read.probability > 0.0));
            empty.order_by(|one, other| other.probability.total_cmp(&one.probability));
            epsilons.push_row(empty);
            onward.end_row();
        }

        // Weights that sum to 1 at each state may still trap probability in cycles that never stop.
        let visits = flows(&onward, &[0], budget)?;
        let stopping: f64 = visits.iter().zip(&part.finals).map(|(visits, &stop)| visits * libm::exp(stop)).sum();
        if (stopping - 1.0).abs() > STOPPING_TOLERANCE {
            return Err(no_distribution());
        }
        let (ranks, _) = strong_components(visits.len(), |state| epsilons[state].iter().map(|arc: &Share| arc.target));
        Ok(Self { epsilons, reads, ranks, visits })
    }
}

fn no_distribution() -> Error {
    Error::input("an n-gram model needs weights that sum to 1 at each state")
        .hint("make them with `model(g)` or `train`")
}

impl Counter<'_> {
    /// Lists the n-grams of all orders, without back-off weights.
    fn all(mut self) -> Result<Vec<Vec<Ngram>>> {
        // The empty history can stand at any state, as often as that state is visited.
        let everywhere: Front =
            numbered(&self.automaton.visits).map(|(state, &flow)| Arrival { state, flow }).collect();
        let words = self.fronts_after(&everywhere, 0.0)?;
        let total = words.iter().flat_map(|word| &word.front).map(|arrival| arrival.flow).sum();
        self.list(&[], words, total)?;

        // No arc reads the start of a sentence, so the histories that begin with it need a search of their own.
        self.orders[0].push(Ngram { letters: vec![BOUNDARY], is_start: true, probability: 0.0, back_off: None });
        self.extend(&[BOUNDARY], &[Arrival { state: 0, flow: 1.0 }], 1.0)?;
        Ok(self.orders)
    }

    /// Records the n-gram for each of `words` after `history`, and recursively all longer ones that begin with it.
    fn list(&mut self, history: &[Letter], words: Vec<Continuation>, history_count: f64) -> Result<()> {
        for Continuation { word, front } in words {
            let letters = [history, &[word]].concat();
            let count = total_of(&front);
            // Every word gets a unigram, since the back-off ends there.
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

    /// Records the n-grams that continue `history`, which has the given `front` and expected `count`.
    fn extend(&mut self, history: &[Letter], front: &[Arrival], count: f64) -> Result<()> {
        if history.len() == self.order {
            return Ok(());
        }
        let least = self.threshold / PRUNING_MARGIN;
        let closed = self.closed(front, least)?;
        let words = self.fronts_after(&closed, least)?;
        self.list(history, words, count)
    }

    /// The weighted ε-closure of `front`: the flow of each state that is reached without reading. A state does not pass
    /// on a flow below `least`, which ends the search on ε-cycles.
    fn closed(&mut self, front: &[Arrival], least: f64) -> Result<Front> {
        let Automaton { epsilons, ranks, .. } = self.automaton;
        let mut queue = BinaryHeap::new();
        let mut touched = Vec::new();
        let mut arrivals = front.to_vec();
        loop {
            self.budget.spend(cost::COPY * arrivals.len())?;
            for Arrival { state, flow } in arrivals.drain(..) {
                let before = self.pending[state.index()];
                self.pending[state.index()] += flow;
                if before == 0.0 {
                    touched.push(state);
                }

                // A state is queued whenever its pending flow becomes worth passing on.
                if before < least && before + flow >= least {
                    // Higher ranks go first, which is topological order. Within a cycle the work counter makes the
                    // queue first in, first out, so that a state gathers more before it passes anything on.
                    queue.push((ranks[state.index()], Reverse(self.budget.work()), state));
                }
            }
            let Some((.., state)) = queue.pop() else { break };
            self.budget.spend(cost::VISIT)?;
            let flow = std::mem::take(&mut self.pending[state.index()]);
            self.passed[state.index()] += flow;
            for share in &epsilons[state] {
                let arrival = Arrival { state: share.target, flow: flow * share.probability };
                if arrival.flow < least / PRUNING_MARGIN {
                    break;
                }
                arrivals.push(arrival);
            }
        }

        // Collect the flows, and clear the scratch space.
        let mut closed = Front::new();
        for state in touched {
            let flow =
                std::mem::take(&mut self.pending[state.index()]) + std::mem::take(&mut self.passed[state.index()]);
            if flow > 0.0 {
                closed.push(Arrival { state, flow });
            }
        }
        Ok(closed)
    }

    /// For each word that can be read from the states of `closed`, the front after it. Flows below `least` are dropped.
    fn fronts_after(&self, closed: &[Arrival], least: f64) -> Result<Vec<Continuation>> {
        let mut moves: Vec<(Letter, Arrival)> = Vec::new();
        for before in closed {
            for read in &self.automaton.reads[before.state] {
                let flow = before.flow * read.probability;
                if flow < least {
                    break;
                }
                moves.push((read.word, Arrival { state: read.target, flow }));
            }
        }
        self.budget.spend(closed.len() + cost::VISIT * moves.len())?;
        moves.sort_by_key(|&(word, _)| word);
        let mut continuations = Vec::new();
        for alike in moves.chunk_by(|(one, _), (other, _)| one == other) {
            let (word, _) = alike[0];
            continuations.push(Continuation { word, front: alike.iter().map(|&(_, arrival)| arrival).collect() });
        }
        Ok(continuations)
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

    /// The n-gram model of the given `order`. Each arc of `model` must read a single symbol, not a class.
    pub fn of(model: &Weighted, order: usize, budget: &Budget) -> Result<Self> {
        if !model.network().is_stochastic() {
            return Err(no_distribution());
        }
        let automaton = Automaton::of(&model.network().flatten(budget)?, budget)?;
        let count = |threshold: f64| {
            let pending = vec![0.0; automaton.visits.len()];
            let passed = vec![0.0; automaton.visits.len()];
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

    /// Computes the back-off weight of each history of `length` words, so that the probability that its listed words
    /// leave over is shared among the other words in proportion to the next lower order.
    fn back_off(&mut self, length: usize) {
        let (lower, higher) = self.orders.split_at_mut(length);
        let lower = &mut lower[length - 1];
        let higher = &mut higher[0];

        // There are two unigrams of the boundary: as a history it means the start, and as a suffix the end.
        let key = |ngram: &Ngram| (ngram.letters.clone(), ngram.is_start);
        let positions: HashMap<(Vec<Letter>, bool), usize> = lower.iter().map(key).zip(0..).collect();
        let history_of =
            |ngram: &Ngram| positions.get(&(ngram.letters[..length].to_vec(), ngram.letters[..length] == [BOUNDARY]));
        let ending_of = |ngram: &Ngram| positions.get(&(ngram.letters[1..].to_vec(), false));
        let mut listed: Vec<Option<Listed>> = vec![None; lower.len()];

        // The ARPA format needs both the history and the suffix of each n-gram, so one that lacks either is dropped.
        higher.retain_mut(|ngram| {
            let Some((&history, &ending)) = history_of(ngram).zip(ending_of(ngram)) else { return false };
            ngram.probability = ngram.probability.min(1.0) * (1.0 - LEAST_LEFT);
            let sums = listed[history].get_or_insert_default();
            sums.higher += ngram.probability;
            sums.lower += lower[ending].probability;
            true
        });
        for (history, sums) in lower.iter_mut().zip(listed) {
            history.back_off =
                sums.map(|sums| (1.0 - sums.higher).max(LEAST_LEFT) / (1.0 - sums.lower).max(LEAST_LEFT));
        }
    }

    /// The natural logarithm of the probability of each line, all of whose words the model must have.
    pub fn log_scores(&self, lines: &[Word]) -> Vec<f64> {
        let listed: HashMap<(&[Letter], bool), &Ngram> =
            self.orders.iter().flatten().map(|ngram| ((&ngram.letters[..], ngram.is_start), ngram)).collect();

        // Back off: drop the oldest word until the n-gram is listed, and multiply the weights of the histories passed.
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

    /// The words of `ngram`, with each boundary resolved into a start or an end.
    pub fn tokens<'a>(&'a self, ngram: &'a Ngram) -> impl Iterator<Item = Token<'a>> {
        ngram.letters.iter().enumerate().map(|(at, &letter)| match letter {
            BOUNDARY if at == 0 && (ngram.is_start || ngram.letters.len() > 1) => Token::Start,
            BOUNDARY => Token::End,
            _ => Token::Word(self.alphabet.label(letter)),
        })
    }
}
