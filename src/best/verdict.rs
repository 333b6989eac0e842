//! How good a result of `best`, `fit` or `best_pattern` is, and that in plain words.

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

/// Another seed than that of the sentences to which the automaton was fitted.
const SEED: u64 = 0;
const SENTENCES: usize = 1000;
/// Whoever has stopped the work wants an answer now.
const HASTE: f64 = 0.2;

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub states: usize,
    pub side: Side,
    pub is_exact: bool,
    /// Whether it was measured against a regular language, and so says nothing of any grammar.
    pub is_of_language: bool,
    /// A non-sentence that a superset accepts, or a sentence that a subset loses.
    pub shortest_error: Witness,
    /// The shortest near miss that a superset accepts.
    pub accepted_miss: Option<Word>,
    /// A superset is tried on near misses, and a subset on sentences.
    pub tried: usize,
    /// Those of them that it judges as the grammar does.
    pub right: usize,
    /// Whether they come from a corpus, and not from the grammar's likely sentences.
    pub is_on_corpus: bool,
    /// For a subset that was fitted to a corpus, how one fares on lines that it was not fitted to.
    pub on_unseen: Option<Held>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Held {
    lines: usize,
    held: usize,
}

impl Best {
    pub fn verdict(&self, budget: &Budget) -> Result<Verdict> {
        let automaton = &self.automaton;
        let parts = self.corpus.as_ref().map(Corpus::parts);
        let parts = parts.filter(|parts| !parts.unseen.is_empty());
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
        let tried;
        (verdict.shortest_error, tried) = budget.both(|budget| self.shortest_error(budget), to_try)?;
        let (accepted, rejected): (Vec<&Word>, Vec<&Word>) = tried.iter().partition(|word| automaton.contains(word));
        verdict.tried = tried.len();
        if self.side == Side::Superset {
            verdict.right = rejected.len();
            verdict.accepted_miss = accepted.into_iter().min_by_key(|word| word.0.len()).cloned();
        } else {
            verdict.right = accepted.len();
            // No corpus has a say in the pattern of a subset.
            if let Some(parts) = parts.filter(|_| self.pattern.is_none() && !self.was_stopped) {
                verdict.on_unseen = self.held_of_unseen(&parts, budget)?;
            }
        }
        Ok(verdict)
    }

    /// Fits a subset of the same size again. `None` if that is interrupted.
    fn held_of_unseen(&self, parts: &Parts, budget: &Budget) -> Result<Option<Held>> {
        let max_size = self.automaton.states().max(1);
        let request = fit::Request { max_size, side: Side::Subset, corpus: Some(&parts.seen), rounds: None };
        let again = fit::fit(&self.target, request, budget)?;
        let held = parts.unseen.iter().filter(|line| again.language.contains(line)).count();
        Ok(again.stopped_after.is_none().then_some(Held { lines: parts.unseen.len(), held }))
    }

    fn shortest_error(&self, budget: &Budget) -> Result<Witness> {
        let automaton = &self.automaton;
        let decide = |find: &dyn Fn() -> Result<Option<Word>>| {
            let decided = budget.trial(budget.allowance(allowance::CHECK), find)?;
            Ok(decided.map_or(Witness::Unknown(NoneShorterThan(0)), Witness::from))
        };
        match (&self.target, self.side) {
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

    /// That on any approximation of a grammar.
    pub fn of(automaton: Regular, origin: &Origin, budget: &Budget) -> Result<Self> {
        let target = Target::of_grammar(&origin.grammar, budget)?;
        let unnamed = Best::new(automaton, Recipe::of_methods([]), origin.side, target);
        Best { is_exact: origin.is_exact, ..unnamed }.verdict(budget)
    }

    /// Whether the result says nothing of the order of the words, or holds nothing.
    pub fn is_trivial(&self) -> bool {
        !self.is_exact && self.states <= usize::from(self.side == Side::Superset)
    }
}

/// What a verdict calls the strings that it was measured against.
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
                write!(f, ". It accepts {every_member}, and some {others}; a shortest is `{word}`.")
            }
            (Side::Superset, _, Some(word)) => {
                write!(f, ". It accepts {every_member}, and some {others}, such as `{word}`.")
            }
            (Side::Superset, ..) => {
                write!(f, ". It accepts {every_member}, and may accept {others} too, though none was found.")
            }
            (Side::Subset, Witness::Refuted(word), _) => {
                write!(f, ". It accepts only {members}, and loses some; a shortest is `{word}`.")
            }
            (Side::Subset, ..) => write!(f, ". It accepts only {members}, and may lose some."),
        }?;
        // Rounded down, so that 100% means all.
        let Some(percent) = (100 * self.right).checked_div(self.tried) else { return Ok(()) };
        let share = format!("{percent}% of {}", self.tried);
        let edit = "with one symbol deleted, inserted or replaced";
        match (self.side, self.is_on_corpus) {
            (Side::Superset, true) => {
                write!(f, "\nIt rejects {share} near misses: lines of the corpus that it was not fitted to, {edit}.")
            }
            (Side::Superset, false) => write!(f, "\nIt rejects {share} near misses: {samples} {edit}."),
            (Side::Subset, true) => write!(f, "\nIt holds {share} lines of the corpus."),
            (Side::Subset, false) => write!(f, "\nIt holds {share} {samples}."),
        }?;
        if self.is_of_language {
            f.write_str(" This compares it with that language alone, and with no grammar.")?;
        }
        if self.side == Side::Superset && self.tried < FEW_NEAR_MISSES {
            f.write_str(" So few give only a rough figure.")?;
        }
        if let Some(Held { lines, held }) = self.on_unseen {
            write!(f, " Fitted without {lines} of them, it holds {}% of those.", 100 * held / lines)?;
        }
        if self.is_on_corpus { Ok(()) } else { f.write_str("\n`corpus=` (--corpus) measures it on your own.") }
    }
}
