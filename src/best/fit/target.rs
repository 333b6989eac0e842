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

/// The language that is to be approximated.
pub(crate) enum Target {
    /// A reduced grammar whose terminals do not overlap.
    Grammar(Grammar),
    Regular(Regular),
}

/// The number of near misses that a result is measured on. It gives a share to within about three percentage points, at
/// 95% confidence.
const NEAR_MISSES: usize = 1000;
/// With fewer near misses than this, a measured share may be off by more than seven percentage points.
pub(crate) const FEW_NEAR_MISSES: usize = 200;

// The remaining constants are round figures, not tuned one by one.

/// The length, in symbols, up to which training sentences are grown. A fault shows in the few symbols before it, so
/// longer sentences would cost more and teach no more.
const TRAINING_ROOM: usize = 50;
/// The length up to which sentences are grown for measuring, if the usual ones give too few near misses.
const LEAST_ROOM: usize = 8;
/// One in this many training sentences is a short one, like the commands and queries that people type. Without them,
/// the grammars of PostgreSQL and CommandTalk lose precision at 100 states.
const SENTENCES_PER_SHORT: usize = 2;
/// The attempt at an exact automaton is given up when an intermediate automaton has more states than this base, plus
/// the grammar's size, plus `ON_THE_WAY_PER_STATE` for each state asked for. The result is then unlikely to fit.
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

    /// The size of the target: the symbols on both sides of all rules, or the states and arcs.
    pub fn size(&self) -> usize {
        match self {
            Self::Grammar(grammar) => grammar.rules().iter().map(|rule| 1 + rule.rhs.len()).sum(),
            Self::Regular(regular) => regular.dfa().size(),
        }
    }

    /// The lengths and the unit by which looseness is measured for this target.
    pub fn scale(&self, budget: &Budget) -> Result<Scale> {
        let shortest = match self {
            Self::Grammar(grammar) => grammar.shortest_derivations()[grammar.start()].map(|found| found.length),
            Self::Regular(regular) => regular.shortest(budget)?.map(|word| word.0.len()),
        };
        Ok(Scale::new(shortest.unwrap_or(0), self.labels()))
    }

    /// The language of `dfa`, an automaton over the target's letters.
    pub(super) fn language(&self, dfa: Dfa) -> Regular {
        match self {
            Self::Grammar(grammar) => Regular::over(grammar.terminals(), &dfa),
            Self::Regular(regular) => Regular::new(regular.alphabet().clone(), dfa),
        }
    }

    /// The language of all strings over the symbols that the target uses.
    pub(super) fn any_order(&self) -> Regular {
        match self {
            Self::Grammar(grammar) => Regular::any_of(grammar.used_terminals().cloned()),
            Self::Regular(regular) => self.language(regular.dfa().any_of_its_letters()),
        }
    }

    /// Translates `words` into the target's letters. A string with a symbol that has no letter is left out.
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

    /// The target's exact language, if its automaton can be built within the allowance and has at most `max_size`
    /// states.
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

    /// Whether `symbol` is one of the target's symbols.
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

    /// Up to `size` random sentences that resemble real ones.
    pub fn likely_sentences(&self, size: usize, seed: u64, budget: &Budget) -> Result<Vec<Word>> {
        match self {
            Self::Grammar(grammar) => grammar.likely_sentences(size, Grammar::REAL_ROOM, seed, budget),
            Self::Regular(regular) if regular.is_empty() => Ok(Vec::new()),
            Self::Regular(regular) => Ok(budget
                .trial(allowance::LIKELY_SENTENCES, || regular.sample(size, None, seed, budget))?
                .unwrap_or_default()),
        }
    }

    /// The sentences that a superset is fitted to. A corpus seldom has every construct, so made-up sentences alternate
    /// with its lines.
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
            // The lines are spread evenly over a large corpus, and cycle through a small one.
            let line = if corpus.len() > size { turn * corpus.len() / size.div_ceil(2) } else { turn % corpus.len() };
            sentences.push(corpus[line].clone());
            sentences.extend(made_up.next());
        }
        Ok(sentences)
    }

    /// Random sentences for training: realistic ones of moderate length, interleaved with short ones.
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
    /// A known `superset` of the target only saves time: an edit that it rejects need not be parsed.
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

    /// Up to [`NEAR_MISSES`] edits of `sentences` that are not sentences themselves.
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

        // Some edits give another sentence, so twice as many are made as are wanted.
        let edits: Vec<Word> = (sentences.iter().cycle().take(2 * NEAR_MISSES))
            .map(|sentence| editor.edited(sentence, &mut random).into_iter().collect())
            .collect();
        budget.in_batches(&edits, |batch, budget| {
            let mut misses = Vec::new();
            let wanted = batch.len() / 2;

            // If parsing uses up the allowance, the batch returns the near misses that it has found so far.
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
