//! Telling the user in plain words what `fit` or `best` gave them.

use super::Best;
use crate::approx::Side;
use crate::automaton::{Budget, allowance};
use crate::error::{Result, counted};
use crate::fit::Target;
use crate::strings::{Search, Witness};
use crate::symbol::Word;

/// Another seed than that of the sentences to which the automaton was fitted.
const SEED: u64 = 0;
const SENTENCES: usize = 1000;

pub(crate) struct Verdict {
    pub text: String,
    /// Whether the result says nothing of the order of the words, or holds nothing.
    pub is_trivial: bool,
}

pub(crate) fn verdict(
    best: &Best,
    target: &Target,
    side: Side,
    corpus: Option<&[Word]>,
    budget: &Budget,
) -> Result<Verdict> {
    let (language, size) = (&best.language, counted(best.language.states(), "state"));
    if best.is_exact {
        return Ok(Verdict {
            text: format!("{size}, proved exact: it accepts the sentences and nothing else"),
            is_trivial: false,
        });
    }
    // Whoever has stopped the work wants an answer now.
    let budget = &budget.with_effort(if best.was_stopped { 0.2 } else { 1.0 });
    let share = |words: &[Word], is_accepted: bool| {
        let hits = words.iter().filter(|word| language.contains(word) == is_accepted).count();
        // Rounded down, so that 100% means all.
        (!words.is_empty()).then(|| format!("{}% of {}", 100 * hits / words.len(), words.len()))
    };
    let decided = |decide: &dyn Fn() -> Result<Option<Word>>| {
        Ok(budget.trial(budget.allowance(allowance::CHECK), decide)?.flatten())
    };
    let shortest = match (target, side) {
        (Target::Grammar(grammar), Side::Superset) => Search::new(&language.into(), &grammar.into())
            .shortest(budget.allowance(allowance::SHORTEST_ERROR), budget)
            .map(Witness::found),
        (Target::Grammar(grammar), Side::Subset) => decided(&|| grammar.shortest_outside(language, budget)),
        (Target::Regular(whole), Side::Superset) => decided(&|| language.shortest_outside(whole, budget)),
        (Target::Regular(whole), Side::Subset) => decided(&|| whole.shortest_outside(language, budget)),
    };
    let mut witness = shortest?.map(|word| format!("; a shortest is `{word}`"));
    let of_whom = if corpus.is_some() { "the corpus" } else { "likely sentences" };
    let text = if side == Side::Superset {
        let misses = target.near_misses(corpus, SEED, budget)?;
        let accepted = || misses.iter().filter(|word| language.contains(word)).min_by_key(|word| word.0.len());
        witness = witness.or_else(|| accepted().map(|word| format!(", such as `{word}`")));
        let wrong = witness.map_or("may accept non-sentences too, though none was found".to_owned(), |witness| {
            format!("some non-sentences{witness}")
        });
        let caught = share(&misses, false).map(|share| {
            format!("\nIt rejects {share} near misses: {of_whom} with one symbol deleted, inserted or replaced.")
        });
        format!("{size}. It accepts every sentence, and {wrong}.{}", caught.unwrap_or_default())
    } else {
        let sentences =
            corpus.map_or_else(|| target.likely_sentences(SENTENCES, SEED, budget), |corpus| Ok(corpus.to_vec()))?;
        let lost = witness.map_or("may lose some".to_owned(), |witness| format!("loses some{witness}"));
        let what = if corpus.is_some() { "lines of the corpus" } else { of_whom };
        let held = share(&sentences, true).map(|share| format!("\nIt holds {share} {what}."));
        format!("{size}. It accepts only sentences, and {lost}.{}", held.unwrap_or_default())
    };
    Ok(Verdict { text, is_trivial: language.states() <= usize::from(side == Side::Superset) })
}
