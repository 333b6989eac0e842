//! What an automaton is fitted to: a grammar, or a larger automaton.

use super::flow::Scale;
use super::near_miss::edited;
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
            Self::Grammar(grammar) => grammar.likely_sentences(size, seed, budget),
            Self::Regular(regular) if regular.is_empty() => Ok(Vec::new()),
            Self::Regular(regular) => Ok(budget
                .trial(allowance::LIKELY_SENTENCES, || regular.sample(size, None, seed, budget))?
                .unwrap_or_default()),
        }
    }

    /// Random near misses of the lines of `corpus`, or else of likely sentences. None of them is a sentence.
    pub fn near_misses(&self, corpus: Option<&[Word]>, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        let sentences = corpus
            .map_or_else(|| self.likely_sentences(2 * NEAR_MISSES, seed, budget), |corpus| Ok(corpus.to_vec()))?;
        let symbols: Vec<Label> = match self {
            Self::Grammar(grammar) => grammar.used_terminals().map(Label::example).collect(),
            Self::Regular(regular) => {
                regular.dfa().live_letters().map(|live| regular.alphabet().example(live.1)).collect()
            }
        };
        if symbols.is_empty() {
            return Ok(Vec::new());
        }
        let mut random = seeded(seed);
        let edits: Vec<Word> = sentences
            .iter()
            .cycle()
            .take(2 * NEAR_MISSES)
            .map(|word| edited(&word.0, &symbols, &mut random).into_iter().collect())
            .collect();
        budget.in_batches(&edits, |batch, budget| {
            let (mut misses, wanted) = (Vec::new(), batch.len() / 2);
            budget.trial(budget.allowance(allowance::NEAR_MISSES) / 4, || {
                for edit in batch {
                    if misses.len() < wanted && !self.contains(edit, budget)? {
                        misses.push(edit.clone());
                    }
                }
                Ok(())
            })?;
            Ok(misses)
        })
    }
}
