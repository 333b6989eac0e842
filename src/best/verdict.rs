//! Measures how good a result of `best`, `fit` or `best_pattern` is, and puts that into words.

use std::fmt;

use super::corpus::Parts;
use super::{Best, Corpus, Recipe};
use crate::approx::{Origin, Side};
use crate::automaton::{Budget, allowance};
use crate::best::fit::{self, FEW_NEAR_MISSES, Target};
use crate::error::{Result, counted};
use crate::language::Regular;
use crate::strings::{NoneShorterThan, Search, Witness};
use crate::symbol::Word;

/// The seed for the strings on which a result is measured. It differs from the seed of the sentences to which the
/// automaton was fitted, since measuring on those would flatter it.
const SEED: u64 = 0;
/// The number of made-up sentences on which a subset is measured. It is a round figure, which is enough for a share in
/// whole percent to be off by no more than a few points.
const SENTENCES: usize = 1000;
/// The factor on the effort of measuring after the search was stopped, since the user then wants an answer at once. It
/// is a round figure, and not tuned.
const HASTE: f64 = 0.2;

/// What is known of the quality of an approximation.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub states: usize,
    pub side: Side,
    /// Whether the approximation is proved to accept exactly the strings of its target.
    pub is_exact: bool,
    /// Whether the target is a regular language. The verdict then says nothing about any grammar.
    pub is_of_language: bool,
    /// The outcome of the search for a shortest non-sentence that a superset accepts, or a shortest sentence that a
    /// subset rejects.
    pub shortest_error: Witness,
    /// The shortest near miss that a superset accepts.
    pub accepted_miss: Option<Word>,
    /// The number of test strings. They are near misses for a superset, and sentences for a subset.
    pub tried: usize,
    /// The number of test strings that the approximation judges as its target does.
    pub right: usize,
    /// Whether the test strings come from a corpus, and not from made-up sentences.
    pub is_on_corpus: bool,
    /// For a subset that was fitted to a corpus, an estimate of how it fares on new lines.
    pub on_unseen: Option<HeldOut>,
}

/// How a subset that was fitted to one part of a corpus fares on the other part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldOut {
    /// The number of lines that were held out.
    lines: usize,
    /// How many of them the subset accepts.
    accepted: usize,
}

impl Best {
    /// Measures this result against its target.
    pub fn verdict(&self, budget: &Budget) -> Result<Verdict> {
        let automaton = &self.automaton;
        let parts = self.corpus.as_ref().map(Corpus::parts);
        let parts = parts.filter(|parts| !parts.unseen.is_empty());

        // A superset is measured on near misses of the held-out lines. A subset is measured on all lines, and
        // `on_unseen` then says how far that figure carries over to new ones.
        let corpus = match self.side {
            Side::Superset => parts.as_ref().map(|parts| &parts.unseen[..]),
            Side::Subset => self.lines(),
        };
        let mut verdict = Verdict {
            is_exact: self.is_exact,
            is_of_language: matches!(self.target, Target::Regular(_)),
            is_on_corpus: corpus.is_some(),
            ..Verdict::exact(automaton.states(), self.side)
        };
        if self.is_exact {
            return Ok(verdict);
        }

        let budget = &budget.with_effort(if self.was_stopped { HASTE } else { 1.0 });
        let to_try = |budget: &Budget| match (self.side, corpus) {
            (Side::Superset, _) => self.target.near_misses(corpus, Some(automaton), SEED, budget),
            (Side::Subset, Some(corpus)) => Ok(corpus.to_vec()),
            (Side::Subset, None) => self.target.likely_sentences(SENTENCES, SEED, budget),
        };
        let (shortest_error, tried) = budget.both(|budget| self.shortest_error(budget), to_try)?;
        verdict.shortest_error = shortest_error;

        let (accepted, rejected): (Vec<&Word>, Vec<&Word>) = tried.iter().partition(|word| automaton.contains(word));
        verdict.tried = tried.len();
        if self.side == Side::Superset {
            verdict.right = rejected.len();
            verdict.accepted_miss = accepted.into_iter().min_by_key(|word| word.0.len()).cloned();
        } else {
            verdict.right = accepted.len();

            // The pattern of a subset does not depend on the corpus, so for a pattern all lines are new already.
            if let Some(parts) = parts.filter(|_| self.pattern.is_none() && !self.was_stopped) {
                verdict.on_unseen = self.measure_on_unseen(&parts, budget)?;
            }
        }
        Ok(verdict)
    }

    /// Fits a subset of the same size to the seen lines alone, and tests it on the held-out lines. Gives `None` if the
    /// fitting is interrupted.
    fn measure_on_unseen(&self, parts: &Parts, budget: &Budget) -> Result<Option<HeldOut>> {
        let max_size = self.automaton.states().max(1);
        let request = fit::Request { max_size, side: Side::Subset, corpus: Some(&parts.seen), rounds: None };
        let again = fit::fit(&self.target, request, budget)?;
        let accepted = parts.unseen.iter().filter(|line| again.language.contains(line)).count();
        Ok(again.stopped_after.is_none().then_some(HeldOut { lines: parts.unseen.len(), accepted }))
    }

    /// Looks for a shortest string on which the automaton and its target disagree.
    fn shortest_error(&self, budget: &Budget) -> Result<Witness> {
        let automaton = &self.automaton;
        let decide = |find: &dyn Fn() -> Result<Option<Word>>| {
            let decided = budget.trial(budget.allowance(allowance::CHECK), find)?;
            Ok(decided.map_or(Witness::Unknown(NoneShorterThan(0)), Witness::from))
        };
        match (&self.target, self.side) {
            // Only this case is undecidable, since it asks whether a regular language lies within a context-free one.
            (Target::Grammar(grammar), Side::Superset) => {
                let steps = budget.allowance(allowance::SHORTEST_ERROR);
                Search::new(&automaton.into(), &grammar.into()).shortest(steps, budget)
            }
            (Target::Grammar(grammar), Side::Subset) => decide(&|| grammar.shortest_outside(automaton, budget)),
            (Target::Regular(whole), Side::Superset) => decide(&|| automaton.shortest_outside(whole, budget)),
            (Target::Regular(whole), Side::Subset) => decide(&|| whole.shortest_outside(automaton, budget)),
        }
    }
}

impl Verdict {
    /// The verdict on an automaton that is proved exact.
    pub fn exact(states: usize, side: Side) -> Self {
        let shortest_error = Witness::Proved;
        Self {
            states,
            side,
            is_exact: true,
            is_of_language: false,
            shortest_error,
            accepted_miss: None,
            tried: 0,
            right: 0,
            is_on_corpus: false,
            on_unseen: None,
        }
    }

    /// Measures an approximation that any method has made against the grammar of its `origin`.
    pub fn of(automaton: Regular, origin: &Origin, budget: &Budget) -> Result<Self> {
        let target = Target::of_grammar(&origin.grammar, budget)?;
        let unnamed = Best::new(automaton, Recipe::of_methods([]), origin.side, target);
        Best { is_exact: origin.is_exact, ..unnamed }.verdict(budget)
    }

    /// Whether the result is useless: a superset of at most one state, which accepts its symbols in any order, or an
    /// empty subset.
    pub fn is_trivial(&self) -> bool {
        !self.is_exact && self.states <= usize::from(self.side == Side::Superset)
    }
}

/// The words for the strings of the target, which differ between a grammar and a regular language.
struct Terms {
    all_members: &'static str,
    every_member: &'static str,
    members: &'static str,
    others: &'static str,
    samples: &'static str,
}

const OF_GRAMMAR: Terms = Terms {
    all_members: "the sentences",
    every_member: "every sentence",
    members: "sentences",
    others: "non-sentences",
    samples: "made-up sentences",
};

const OF_LANGUAGE: Terms = Terms {
    all_members: "the language that it was fitted to",
    every_member: "every string of the language that it was fitted to",
    members: "strings of the language that it was fitted to",
    others: "other strings",
    samples: "random strings of that language",
};

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", counted(self.states, "state"))?;
        let terms = if self.is_of_language { &OF_LANGUAGE } else { &OF_GRAMMAR };
        let Terms { all_members, every_member, members, others, samples } = terms;
        if self.is_exact {
            return write!(f, ", proved exact: it accepts {all_members} and nothing else");
        }
        match (self.side, &self.shortest_error, &self.accepted_miss) {
            (Side::Superset, Witness::Refuted(word), _) => {
                write!(f, ". It accepts {every_member}, and some {others}; a shortest one is `{word}`.")
            }
            (Side::Superset, _, Some(word)) => {
                write!(f, ". It accepts {every_member}, and some {others}, such as `{word}`.")
            }
            (Side::Superset, ..) => {
                write!(f, ". It accepts {every_member}, and may accept {others} too, though none was found.")
            }
            (Side::Subset, Witness::Refuted(word), _) => {
                write!(
                    f,
                    ". It accepts only {members}, but not all of them; a shortest one that it rejects is `{word}`."
                )
            }
            (Side::Subset, ..) => write!(f, ". It accepts only {members}, but perhaps not all of them."),
        }?;

        // The share is rounded down, so that 100% means every single one. Without test strings there is no share.
        let Some(percent) = (100 * self.right).checked_div(self.tried) else { return Ok(()) };
        let share = format!("{percent}% of {}", self.tried);
        let edit = "with one symbol deleted, inserted or replaced";
        match (self.side, self.is_on_corpus) {
            (Side::Superset, true) => {
                write!(f, "\nIt rejects {share} near misses: lines of the corpus that it was not fitted to, {edit}.")
            }
            (Side::Superset, false) => write!(f, "\nIt rejects {share} near misses: {samples} {edit}."),
            (Side::Subset, true) => write!(f, "\nIt accepts {share} lines of the corpus."),
            (Side::Subset, false) => write!(f, "\nIt accepts {share} {samples}."),
        }?;
        if self.is_of_language {
            f.write_str(" This compares it only with that language, and with no grammar.")?;
        }
        if self.side == Side::Superset && self.tried < FEW_NEAR_MISSES {
            f.write_str(" With so few near misses, this figure is only rough.")?;
        }
        if let Some(HeldOut { lines, accepted }) = self.on_unseen {
            write!(
                f,
                " Fitted without {lines} of them, a subset of this size accepts {}% of the lines left out.",
                100 * accepted / lines
            )?;
        }
        if self.is_on_corpus { Ok(()) } else { f.write_str("\n`corpus=` (--corpus) measures it on your own data.") }
    }
}
