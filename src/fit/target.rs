//! What an automaton is fitted to: a grammar, or a larger automaton.

use super::flow::Scale;
use super::near_miss::Editor;
use crate::approx::exact::exact;
use crate::automaton::{Budget, Dfa, NO_CLASS, allowance};
use crate::error::Result;
use crate::grammar::Grammar;
use crate::id::Id;
use crate::language::{Regular, seeded};
use crate::symbol::{Label, Letter, Word};

pub(crate) enum Target {
    /// Reduced, and with disjoint terminals.
    Grammar(Grammar),
    Regular(Regular),
}

/// So many near misses give a share to within three points.
const NEAR_MISSES: usize = 1000;
/// Fewer may be wrong by more than seven.
pub(crate) const FEW_NEAR_MISSES: usize = 200;
/// A fault shows in the few symbols before it, so longer sentences would teach no more, and cost more.
const TRAINING_ROOM: usize = 50;
const LEAST_ROOM: usize = 8;
/// One training sentence in so many is drawn from the top, as commands and queries that people type are.
const SENTENCES_PER_SHORT: usize = 2;
/// An exact automaton is not expected to fit if one on the way to it has more states than these and the grammar's size.
const LEAST_ON_THE_WAY: usize = 20_000;
const ON_THE_WAY_PER_STATE: usize = 30;

impl Target {
    pub fn of_grammar(grammar: &Grammar, budget: &Budget) -> Result<Self> {
        grammar.reduced().disjoint(budget).map(Self::Grammar)
    }

    /// What each letter stands for.
    pub(super) fn labels(&self) -> &[Label] {
        match self {
            Self::Grammar(grammar) => grammar.terminals(),
            Self::Regular(regular) => regular.alphabet().labels(),
        }
    }

    /// The symbols of all rules, or the states and arcs.
    pub fn size(&self) -> usize {
        match self {
            Self::Grammar(grammar) => grammar.rules().iter().map(|rule| 1 + rule.rhs.len()).sum(),
            Self::Regular(regular) => regular.dfa().size(),
        }
    }

    pub fn scale(&self, budget: &Budget) -> Result<Scale> {
        let shortest = match self {
            Self::Grammar(grammar) => grammar.shortest_derivations()[grammar.start()].map(|found| found.length),
            Self::Regular(regular) => regular.shortest(budget)?.map(|word| word.0.len()),
        };
        Ok(Scale::new(shortest.unwrap_or(0), self.labels()))
    }

    pub(super) fn language(&self, dfa: Dfa) -> Regular {
        match self {
            Self::Grammar(grammar) => Regular::over(grammar.terminals(), &dfa),
            Self::Regular(regular) => Regular::new(regular.alphabet().clone(), dfa),
        }
    }

    /// All strings of its symbols.
    pub(super) fn any_order(&self) -> Regular {
        match self {
            Self::Grammar(grammar) => Regular::any_of(grammar.used_terminals().cloned()),
            Self::Regular(regular) => self.language(regular.dfa().any_of_its_letters()),
        }
    }

    /// The letters of those of `words` that have them.
    pub(super) fn spell(&self, words: &[Word]) -> Vec<Vec<Letter>> {
        let letter = |symbol: &Label| match self {
            Self::Grammar(grammar) => {
                grammar.terminals_of(symbol).first().map(|terminal| Letter::new(terminal.index()))
            }
            Self::Regular(regular) => Some(regular.alphabet().letter_of(symbol)),
        };
        words.iter().filter_map(|word| word.0.iter().map(letter).collect()).collect()
    }

    /// A shortest string, if its automaton has at most `max_size` states.
    pub(super) fn shortest_that_fits(&self, max_size: usize, budget: &Budget) -> Result<Option<Word>> {
        let shortest = match self {
            Self::Grammar(grammar) => match grammar.shortest_derivations()[grammar.start()] {
                Some(found) if found.length < max_size => grammar.shortest(budget)?,
                _ => None,
            },
            Self::Regular(regular) => regular.shortest(budget)?,
        };
        Ok(shortest.filter(|word| word.0.len() < max_size))
    }

    /// The language itself, if it can be had within `max_size` states.
    pub fn exactly(&self, max_size: usize, budget: &Budget) -> Result<Option<Regular>> {
        let language = match self {
            Self::Grammar(grammar) if grammar.self_embedding().is_some() => None,
            Self::Grammar(grammar) => {
                let on_the_way =
                    LEAST_ON_THE_WAY + self.size() + ON_THE_WAY_PER_STATE.saturating_mul(max_size.min(1 << 30));
                let on_the_way = (on_the_way as f64 * budget.limits().effort.max(1.0)) as usize;
                budget.small_trial(budget.allowance(allowance::EXACT), on_the_way, |budget| {
                    exact(grammar, budget)?.regular(budget)
                })?
            }
            Self::Regular(regular) => Some(regular.clone()),
        };
        Ok(language.filter(|language| language.states() <= max_size))
    }

    /// Whether the symbol is one of its own.
    pub fn knows(&self, symbol: &Label) -> bool {
        match self {
            Self::Grammar(grammar) => !grammar.terminals_of(symbol).is_empty(),
            Self::Regular(regular) => regular.class_of(symbol) != NO_CLASS,
        }
    }

    pub fn contains(&self, word: &Word, budget: &Budget) -> Result<bool> {
        match self {
            Self::Grammar(grammar) => grammar.contains(word, budget),
            Self::Regular(regular) => Ok(regular.contains(word)),
        }
    }

    pub fn likely_sentences(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        match self {
            Self::Grammar(grammar) => grammar.likely_sentences(size, Grammar::REAL_ROOM, seed, budget),
            Self::Regular(regular) if regular.is_empty() => Ok(Vec::new()),
            Self::Regular(regular) => Ok(budget
                .trial(allowance::LIKELY_SENTENCES, || regular.sample(size, None, seed, budget))?
                .unwrap_or_default()),
        }
    }

    /// Those that a superset is fitted to. A corpus seldom has every construct, so made-up ones take turns with its lines.
    pub(super) fn training_sentences(
        &self,
        corpus: Option<&[Word]>,
        size: usize,
        budget: &Budget,
    ) -> Result<Vec<Word>> {
        let Some(corpus) = corpus else { return self.made_up_sentences(size, budget) };
        let mut made_up = self.made_up_sentences(size / 2, budget)?.into_iter();
        let mut sentences = Vec::new();
        for turn in 0..size.div_ceil(2) {
            // Evenly spread over a large corpus, and round and round a small one.
            let line = if corpus.len() > size { turn * corpus.len() / size.div_ceil(2) } else { turn % corpus.len() };
            sentences.push(corpus[line].clone());
            sentences.extend(made_up.next());
        }
        Ok(sentences)
    }

    /// Realistic ones of moderate length, and some short ones.
    fn made_up_sentences(&self, size: usize, budget: &Budget) -> Result<Vec<Word>> {
        let Self::Grammar(grammar) = self else { return self.likely_sentences(size, 1, budget) };
        let mut short = grammar.short_sentences(size / SENTENCES_PER_SHORT, 1, budget)?.into_iter();
        let mut sentences = Vec::new();
        for sentence in grammar.likely_sentences(size - short.len(), TRAINING_ROOM, 1, budget)? {
            if sentences.len() % SENTENCES_PER_SHORT == 0 {
                sentences.extend(short.next());
            }
            sentences.push(sentence);
        }
        Ok(sentences)
    }

    /// Random near misses of the lines of `corpus`, or else of likely sentences. None of them is a sentence.
    ///
    /// What a `superset` rejects need not be parsed.
    pub fn near_misses(
        &self,
        corpus: Option<&[Word]>,
        superset: Option<&Regular>,
        seed: u64,
        budget: &Budget,
    ) -> Result<Vec<Word>> {
        if let Some(corpus) = corpus {
            return self.near_misses_of(corpus, superset, seed, budget);
        }
        let misses =
            self.near_misses_of(&self.likely_sentences(2 * NEAR_MISSES, seed, budget)?, superset, seed, budget)?;
        match self {
            // A very ambiguous grammar takes too long to parse long sentences.
            Self::Grammar(grammar) if misses.len() < FEW_NEAR_MISSES && !grammar.is_weighted() => {
                let short = grammar.likely_sentences(2 * NEAR_MISSES, LEAST_ROOM, seed, budget)?;
                self.near_misses_of(&short, superset, seed, budget)
            }
            _ => Ok(misses),
        }
    }

    fn near_misses_of(
        &self,
        sentences: &[Word],
        superset: Option<&Regular>,
        seed: u64,
        budget: &Budget,
    ) -> Result<Vec<Word>> {
        let sentences: Vec<&[Label]> = sentences.iter().map(|sentence| &sentence.0[..]).collect();
        let Some(editor) = Editor::new(&sentences) else { return Ok(Vec::new()) };
        let mut random = seeded(seed);
        let edits: Vec<Word> = (sentences.iter().cycle().take(2 * NEAR_MISSES))
            .map(|sentence| editor.edited(sentence, &mut random).into_iter().collect())
            .collect();
        budget.in_batches(&edits, |batch, budget| {
            let mut misses = Vec::new();
            let wanted = batch.len() / 2;
            budget.trial(budget.allowance(allowance::NEAR_MISSES) / 4, || {
                for edit in batch {
                    if misses.len() < wanted
                        && (superset.is_some_and(|superset| !superset.contains(edit))
                            || !self.contains(edit, budget)?)
                    {
                        misses.push(edit.clone());
                    }
                }
                Ok(())
            })?;
            Ok(misses)
        })
    }
}
