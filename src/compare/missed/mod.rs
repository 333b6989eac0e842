//! Lists the errors of an approximation: the near misses that it accepts, or the sentences that it loses.
//!
//! A shortest error says little, since the next thousand are usually variants of it. So errors are sought in sentences
//! that use every rule (`search`), cut down along their parse trees (`case`), and sorted so that each kind of error
//! comes once before any comes twice (`causes`).

mod case;
mod causes;
mod search;

use hashbrown::HashSet;
use search::{Finds, Search};

use crate::approx::by_construction::is_made_on;
use crate::approx::{Side, Traced};
use crate::automaton::{Budget, allowance};
use crate::error::{Error, Result, Warning, counted};
use crate::grammar::Grammar;
use crate::symbol::{Word, excerpt};

/// At least this many errors are cut down and sorted by cause, so that a rare cause can be among the first ten. It is a
/// round figure: the grammars of Pascal and C11 have a few dozen causes.
const LEAST_EXAMINED: usize = 300;

/// Some errors of an approximation.
pub(crate) struct Missed {
    /// The errors, with those of different causes first.
    pub words: Vec<Word>,
    /// Whether `words` are sentences that the language rejects, and not near misses that it accepts.
    pub are_lost: bool,
    /// The number of strings that the language was tested on.
    pub tried: usize,
    /// A sentence that the language rejects, although `words` are near misses.
    also_lost: Option<Word>,
}

/// Finds up to `most` errors of the language `x` as an approximation of `grammar`.
///
/// They are lost sentences if `x` was made as a subset, or if it accepts none of the near misses that are tried.
pub(crate) fn missed(grammar: &Grammar, x: &Traced, most: usize, seed: u64, budget: &Budget) -> Result<Missed> {
    if grammar.segmentation().has_lexer() && !grammar.is_text() && x.language.alphabet().is_text() {
        let error = Error::input("the language is over characters, but `missed` edits the tokens of this grammar");
        return Err(error.hint("give it an approximation of the grammar itself, such as `best(g)`"));
    }

    // Each terminal must lie within one letter of `x`, so that one of its symbols can stand for them all.
    let plain = grammar.without_weights().reduced().disjoint(budget)?.cut_by(x.language.alphabet().labels(), budget)?;
    let plain = plain.reduced();
    if plain.rules().is_empty() {
        // A grammar without sentences has no near misses, and nothing to lose.
        return Ok(Missed { words: Vec::new(), are_lost: false, tried: 0, also_lost: None });
    }
    let mut search = Search::new(&plain, &x.language, seed, budget)?;

    let is_subset = is_made_on(Side::Subset, x, grammar);
    let accepted = if is_subset { Finds::default() } else { search.accepted_near_misses(budget)? };
    let lost = if is_made_on(Side::Superset, x, grammar) { Finds::default() } else { search.lost_sentences(budget)? };
    let are_lost = is_subset || accepted.is_empty() && !lost.is_empty();
    let (finds, others) = if are_lost { (lost, Finds::default()) } else { (accepted, lost) };

    let mut also_lost = None;
    if let Some((case, _)) = others.simplest_first().into_iter().next() {
        also_lost = Some(search.word_of(&search.cut_down(case, budget)?));
    }

    // If the allowance runs out, the errors that have been examined by then are listed.
    let tried = finds.tried;
    let mut errors = Vec::new();
    let mut seen = HashSet::new();
    budget.trial(budget.allowance(allowance::CUTTING_ERRORS), || {
        for (case, times_found) in finds.simplest_first().into_iter().take(LEAST_EXAMINED.max(most.saturating_mul(2))) {
            let case = search.cut_down(case, budget)?;
            let word = search.word_of(&case);
            let is_new = seen.insert(word.clone());
            let signs = causes::signs(&case, &search, budget)?;
            errors.push(causes::Finding { word, signs, times_found, is_new });
        }
        Ok(())
    })?;

    let mut words = causes::different_ones_first(errors);
    words.truncate(most);
    Ok(Missed { words, are_lost, tried, also_lost })
}

impl Missed {
    /// A note on what the list holds, where its strings alone would not tell.
    pub fn note(&self) -> Option<String> {
        match (self.are_lost, self.words.is_empty()) {
            (false, false) => None,
            (true, false) => Some("missed: these are sentences that the language rejects".to_owned()),
            _ if self.tried == 0 => Some(
                "missed: nothing was tested, since the language is exact or the grammar has no sentence".to_owned(),
            ),
            (true, true) => Some(format!(
                "missed: no lost sentence was found among {}; `g <= x` decides whether there is any",
                counted(self.tried, "sentence")
            )),
            (false, true) => Some(format!(
                "missed: no error was found among {}; `shortest(x - g)` searches further",
                counted(self.tried, "edited sentence")
            )),
        }
    }

    /// A warning if the language is wrong in both directions, since the list shows only one of them.
    pub fn warning(&self) -> Option<Warning> {
        let lost = excerpt(&self.also_lost.as_ref()?.0);
        let warning = Warning::new(format!("the language is no superset: it rejects the sentence `{lost}`"));
        Some(warning.hint("the list has only the near misses that it accepts"))
    }
}
