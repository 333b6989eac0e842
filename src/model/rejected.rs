//! Why a grammar rejects lines of a corpus.

use hashbrown::HashSet;

use crate::automaton::KeySet;
use crate::error::some_of;
use crate::grammar::Grammar;
use crate::symbol::{Label, Word, composed};

/// Hints on why the lines of `corpus` at the positions in `rejected` are rejected. They sort the unknown words by their
/// likely cause. The grammar's terminals must be single words.
pub(super) fn causes(grammar: &Grammar, corpus: &[Word], rejected: &[usize], ignores_case: bool) -> Vec<String> {
    let mut hints = Vec::new();
    if !grammar.is_text() && !grammar.has_wildcard() {
        let known: HashSet<String> =
            grammar.used_terminals().filter_map(Label::as_plain).map(|word| composed(word).into_owned()).collect();
        let in_lower_case: HashSet<String> = known.iter().map(|word| word.to_lowercase()).collect();
        let mut other_case = KeySet::default();
        let mut with_marks = KeySet::default();
        let mut unknown = KeySet::default();
        for word in rejected.iter().flat_map(|&line| &corpus[line].0).filter_map(Label::as_plain) {
            let lower = composed(word).to_lowercase();
            if known.contains(composed(word).as_ref()) || ignores_case && in_lower_case.contains(&lower) {
                continue;
            } else if in_lower_case.contains(&lower) {
                other_case.insert(word);
            } else if in_lower_case.contains(lower.trim_matches(|c: char| !c.is_alphanumeric())) {
                with_marks.insert(word);
            } else {
                unknown.insert(word);
            }
        }
        for (words, before, after) in [
            (other_case, "the grammar has", " only in another case; see --ignore-case"),
            (with_marks, "punctuation counts as part of the word in", "; take it out of the corpus"),
            (unknown, "the grammar lacks", ""),
        ] {
            if !words.is_empty() {
                hints.push(format!("{before} {}{after}", some_of(words.iter().map(|word| format!("`{word}`")))));
            }
        }
    }
    hints.push("`fsc model --explain` says why each line is rejected".to_owned());
    hints
}
