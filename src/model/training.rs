//! Scoring strings by a grammar, learning its weights from a corpus, and weighting an automaton by a grammar.

use hashbrown::HashMap;
use indexmap::IndexMap;
use smallvec::SmallVec;

use super::distribution::{self, Mending, check_has_no_wildcard, locally_normalised};
use crate::automaton::{Budget, Rows, StateId, allowance};
use crate::error::{Error, Result, Warning, some_of};
use crate::grammar::{AllParses, Event, FirstSetsByTerminal, Grammar, Input, Node, Sentence, Terminal};
use crate::id::Id;
use crate::language::{Counts, Regular, Weighted};
use crate::strings::Subject;
use crate::symbol::{Letter, Word};

// The constants below are round figures, not tuned one by one.

/// The rounds of expectation–maximisation. More rounds fit the corpus better, and other sentences no better.
const ROUNDS: usize = 3;
/// The total size up to which the parse forests of a corpus are kept between rounds. That takes some 250 MB; further
/// lines are parsed again in each round.
const KEPT_WAYS: usize = 10_000_000;
/// The number of lines that are parsed in parallel, before their counts are added up.
const BATCH: usize = 64;
/// The number of random sentences from which an automaton's counts are estimated, if computing them is too costly.
const SAMPLES: usize = 200_000;
/// The count that is added to each choice of such an estimate, so that none gets probability 0 by chance.
const SAMPLE_SMOOTHING: f64 = 0.01;
/// Lost probability up to this gets no warning. It is the smallest share that the warning's digits can show.
const NEGLIGIBLE_LOSS: f64 = 1e-6;

/// The forest of all parses of `word`.
pub(super) fn parse(grammar: &Grammar, word: &Word, budget: &Budget) -> Result<AllParses> {
    let terminals: Vec<_> = word.0.iter().map(|symbol| grammar.terminals_of(symbol)).collect();
    parse_terminals(grammar, &terminals.iter().map(SmallVec::as_slice).collect::<Vec<_>>(), budget)
}

/// The forest of all parses of a string that may have any of several terminals at each position.
pub(super) fn parse_terminals(grammar: &Grammar, terminals: &[&[Terminal]], budget: &Budget) -> Result<AllParses> {
    let left_corners = &grammar.trie().left_corners;
    let firsts = FirstSetsByTerminal::of(terminals.iter().copied().flatten(), left_corners);
    let next = |position: StateId| terminals.get(position.index()).copied().unwrap_or_default();
    AllParses::new(
        grammar,
        &Sentence(terminals),
        |called, position| firsts.allows(called, next(position), left_corners),
        budget,
    )
}

/// A function that gives the logarithm of each event's weight, from the `weights` of the rules. The characters of a
/// class share its weight equally.
pub(super) fn weigher(grammar: &Grammar, weights: &[f64]) -> impl Fn(Event) -> f64 + Sync + use<> {
    let rules: Vec<f64> = weights.iter().map(|&weight| libm::log(weight)).collect();
    let symbols: Vec<f64> =
        grammar.terminals().iter().map(|label| -libm::log(label.size().unwrap_or(1).into())).collect();
    move |event| match event {
        Event::Rule(rule) => rules[rule.index()],
        Event::Read(_, terminal) => symbols[terminal],
        Event::Stop(_) => 0.0,
    }
}

pub(super) fn weights_of(grammar: &Grammar) -> Vec<f64> {
    grammar.rules().iter().map(|rule| rule.weight).collect()
}

/// A distinct line of a corpus.
struct Line<'a> {
    word: &'a Word,
    /// The positions at which the line occurs in the corpus.
    positions: Vec<usize>,
    /// The line's parse forest, if it was kept from an earlier round.
    parses: Option<AllParses>,
}

/// Learns the weights of the rules from `corpus` by expectation–maximisation (the inside–outside algorithm), starting
/// from the present weights. `smoothing` is added to the count of every rule.
///
/// Also returns the positions of the lines that have no weight in `grammar`.
pub(crate) fn train(
    grammar: &Grammar,
    corpus: &[Word],
    smoothing: f64,
    budget: &Budget,
) -> Result<(Grammar, Vec<usize>)> {
    check_has_no_wildcard(grammar)?;
    let (prior, _) = if grammar.is_weighted() {
        distribution::of(grammar, budget)?
    } else {
        (locally_normalised(&grammar.reduced()), None)
    };

    // Equal lines are parsed once, and counted as often as they occur.
    let corpus = Subject::Grammar(prior.clone()).symbols_of_lines(corpus, budget)?;
    let mut positions: IndexMap<&Word, Vec<usize>> = IndexMap::new();
    for (position, word) in corpus.iter().enumerate() {
        positions.entry(word).or_default().push(position);
    }
    let mut lines: Vec<Line> =
        positions.into_iter().map(|(word, positions)| Line { word, positions, parses: None }).collect();

    let mut weights = weights_of(&prior);
    let mut kept_ways = 0;
    let mut rejected = Vec::new();
    for _ in 0..ROUNDS {
        let weigh = weigher(&prior, &weights);
        let mut counts = vec![0.0; weights.len()];
        for batch in lines.chunks_mut(BATCH) {
            // Expectation: count how often each rule is used, with each parse weighted by its share of its line.
            let expectations = budget.on_all_cores(batch, |line, budget| expect(line, &prior, &weigh, budget))?;
            for (line, expectation) in batch.iter_mut().zip(expectations) {
                for (rule, uses) in expectation.uses {
                    counts[rule.index()] += uses * line.positions.len() as f64;
                }
                let Some(parses) = expectation.new_parses else { continue };
                if parses.is_empty() {
                    rejected.append(&mut line.positions);
                }
                // Parsing costs far more than counting, so the next round gets the parses while there is room.
                kept_ways += parses.size();
                if kept_ways <= KEPT_WAYS || parses.is_empty() {
                    line.parses = Some(parses);
                }
            }
        }

        // Maximisation: the smoothed relative counts are the new weights.
        weights = smoothed(&prior, &counts, smoothing);
    }
    rejected.sort_unstable();
    let (trained, _) = distribution::of(&prior.reweighted(|rule, _| weights[rule]), budget)?;
    Ok((trained, rejected))
}

/// The expected uses of rules in one line, under the present weights.
struct Expectation {
    /// Rules by number, each with an expected count. A rule may occur several times, and its counts then add up.
    uses: Vec<(u32, f64)>,
    /// The line's parse forest, if it had to be computed in this round.
    new_parses: Option<AllParses>,
}

fn expect(line: &Line, grammar: &Grammar, weigh: &impl Fn(Event) -> f64, budget: &Budget) -> Result<Expectation> {
    let mut new_parses = None;
    let parses = match &line.parses {
        Some(kept) => kept,
        None => new_parses.insert(parse(grammar, line.word, budget)?),
    };
    let mut uses = Vec::new();
    let count = |event, share| {
        if let Event::Rule(rule) = event {
            uses.push((rule, share));
        }
    };
    parses.expect(weigh, count, budget)?;
    Ok(Expectation { uses, new_parses })
}

/// Turns counts into weights by Witten–Bell smoothing: the weights of `prior` together get as many counts as the
/// nonterminal has rules in use, and at least one.
fn smoothed(prior: &Grammar, counts: &[f64], smoothing: f64) -> Vec<f64> {
    let mut weights = vec![0.0; counts.len()];
    for lhs in prior.nonterminals() {
        let rules = || prior.rule_numbers(lhs).iter().map(|rule| rule.index());
        let in_use = rules().map(|rule| counts[rule].min(1.0)).sum::<f64>().max(1.0);
        let total = in_use + rules().map(|rule| counts[rule] + smoothing).sum::<f64>();
        for rule in rules() {
            weights[rule] = (counts[rule] + smoothing + in_use * prior.rules()[rule].weight) / total;
        }
    }
    weights
}

/// Weights each choice of the minimal automaton by how often `corpus` takes it, plus `smoothing`.
///
/// Also returns the positions of the lines that it rejects.
pub(crate) fn train_language(
    language: &Regular,
    corpus: &[Word],
    smoothing: f64,
    budget: &Budget,
) -> Result<(Counts, Vec<usize>)> {
    let corpus = Subject::Language(language.clone().into()).symbols_of_lines(corpus, budget)?;
    let mut counts = Counts::new(language, smoothing, budget)?;
    let rejected = counts.add_corpus(&corpus, budget)?;
    Ok((counts, rejected))
}

/// The result of [`train_automaton`].
pub(crate) struct TrainedOnGrammar {
    pub automaton: Weighted,
    pub mending: Option<Mending>,
    /// The probability of the sentences that the automaton rejects.
    pub lost: f64,
    /// The number of random sentences that were counted, where the expected counts were too costly.
    pub samples: Option<usize>,
}

impl TrainedOnGrammar {
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if self.lost > NEGLIGIBLE_LOSS {
            let percent = 100.0 * self.lost;
            warnings.push(Warning::new(format!(
                "the automaton rejects sentences with {percent:.4}% of the grammar's probability; they were not counted"
            )));
        }
        if let Some(samples) = self.samples {
            let cause = format!(
                "the expected counts of the arcs are too costly to compute, \
                 so they were estimated from {samples} random sentences"
            );
            warnings.push(
                Warning::new(cause)
                    .hint("a higher `--effort` allows more; `model(g)` needs no samples, and predicts better"),
            );
        }
        warnings
    }
}

/// A message that the lines of `corpus` at the positions in `lines` are `what`, with examples. `None` if there are
/// none.
pub(crate) fn about_lines(corpus: &[Word], lines: &[usize], what: &str) -> Option<String> {
    let shown = some_of(lines.iter().map(|&line| format!("{} (`{}`)", line + 1, corpus[line])));
    (!lines.is_empty()).then(|| format!("{} of {} lines {what}: {shown}", lines.len(), corpus.len()))
}

/// An automaton as the parser's input. Each terminal lies within one of its letters.
struct Paths {
    /// For each terminal, the automaton's letter that contains it.
    letters: Vec<Letter>,
    arcs: Rows<(Letter, StateId)>,
    finals: Vec<bool>,
}

impl Input for Paths {
    fn scan(&self, state: StateId, scans: &[(Terminal, Node)], mut take: impl FnMut(Terminal, StateId, Node)) {
        let arcs = &self.arcs[state];
        for &(terminal, next) in scans {
            if let Ok(at) = arcs.binary_search_by_key(&self.letters[terminal], |&(letter, _)| letter) {
                let (_, target) = arcs[at];
                take(terminal, target, next);
            }
        }
    }

    fn is_final(&self, state: StateId) -> bool {
        self.finals[state.index()]
    }
}

/// Weights each choice by how often the grammar's sentences are expected to take it (Nederhof 2005).
pub(crate) fn train_automaton(
    language: &Regular,
    grammar: &Grammar,
    smoothing: f64,
    budget: &Budget,
) -> Result<TrainedOnGrammar> {
    let (grammar, mending) = distribution::of(grammar, budget)?;
    let mut counts = Counts::new(language, smoothing, budget)?;
    let transitions = counts.transitions();
    let grammar = distribution::cut_by(&grammar, transitions.alphabet.labels(), budget)?;
    let letters = grammar.terminals().iter().map(|terminal| transitions.alphabet.letter_of(terminal)).collect();
    let paths = Paths { letters, arcs: transitions.arcs.clone(), finals: transitions.finals.clone() };

    // Parsing the automaton as if it were a sentence intersects it with the grammar. Inside–outside on that forest
    // gives the expected uses of each arc and each final state, and the total probability that is accepted.
    let expected = budget.shortcut(budget.allowance(allowance::EXPECTED_COUNTS), || {
        let rules: Vec<f64> = grammar.rules().iter().map(|rule| libm::log(rule.weight)).collect();
        let weigh = |event| if let Event::Rule(rule) = event { rules[rule.index()] } else { 0.0 };
        let mut choices: HashMap<(StateId, Option<Letter>), f64> = HashMap::new();
        let count = |event, share| match event {
            Event::Read(state, terminal) => {
                *choices.entry((state, Some(paths.letters[terminal]))).or_default() += share
            }
            Event::Stop(state) => *choices.entry((state, None)).or_default() += share,
            Event::Rule(_) => {}
        };
        let total = AllParses::new(&grammar, &paths, |_, _| true, budget)?.expect(weigh, count, budget)?;
        Ok((choices, libm::exp(total)))
    })?;

    // If that was too costly, random sentences serve as a corpus. Their counts are `SAMPLES` times as large as expected
    // counts, so the smoothing is scaled to match.
    let samples = expected.is_none().then_some(SAMPLES);
    let accepted = if let Some((choices, total)) = expected {
        for ((state, letter), count) in choices {
            counts.add(state, letter, count);
        }
        total
    } else {
        counts = Counts::new(language, smoothing * SAMPLES as f64 + SAMPLE_SMOOTHING, budget)?;
        1.0 - counts.add_corpus(&grammar.sample(SAMPLES, 0, budget)?, budget)?.len() as f64 / SAMPLES as f64
    };
    if accepted <= 0.0 {
        return Err(Error::input("the automaton accepts no sentence of the grammar"));
    }
    Ok(TrainedOnGrammar { automaton: counts.into_weighted(), mending, lost: 1.0 - accepted, samples })
}
