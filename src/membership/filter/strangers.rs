//! The note at the end of filtering about *strangers*: words of rejected lines that the grammar or automaton lacks.
//!
//! Such words often mean that an option is missing, such as `--ignore-case` or `--chars`.

use super::language_of;
use crate::automaton::{Budget, KeySet};
use crate::error::{Result, counted, some_of};
use crate::grammar::{Matching, Vocabulary};
use crate::strings::Subject;
use crate::symbol::{Label, words_of_line};

/// At most this many unknown words are kept as examples for the note. It is a round figure.
const EXAMPLES: usize = 5;

/// Counts the rejected lines that have an unknown word.
pub(crate) struct Strangers {
    /// What the note calls the subject: "grammar" or "automaton".
    what: &'static str,
    known: Vocabulary,
    /// Whether all symbols of the subject are single characters.
    has_only_characters: bool,
    /// Whether the subject is a grammar whose terminals are the tokens of a lexer.
    has_lexer: bool,
    /// The number of rejected lines with an unknown word so far.
    lines: usize,
    examples: KeySet<String>,
}

impl Strangers {
    /// Returns `None` where lines are not cut into words, or a wildcard matches every word. A subset may lack words
    /// that its grammar has, so `subject` should be the grammar if there is one.
    pub fn of(subject: &Subject, matching: Matching, budget: &Budget) -> Result<Option<Self>> {
        let is_character = |label: &Label| label.chars().is_some() || label.is_wildcard();
        let (what, known, has_only_characters) = match subject {
            _ if matching.segmentation.takes_characters() => return Ok(None),
            Subject::Grammar(grammar) if grammar.has_wildcard() => return Ok(None),
            Subject::Grammar(grammar) => {
                let known = Vocabulary::of_grammar(&grammar.for_lines(matching, budget)?, matching);
                ("grammar", known, grammar.used_terminals().all(is_character))
            }
            _ => {
                let language = language_of(subject, budget)?;
                if language.has_wildcards() {
                    return Ok(None);
                }
                let known = Vocabulary::of_alphabet(matching.for_lines(&language, budget)?.alphabet(), matching);
                ("automaton", known, subject.labels().iter().all(is_character))
            }
        };
        let has_lexer = matches!(subject, Subject::Grammar(grammar) if grammar.lexer().is_ok());
        Ok(Some(Self { what, known, has_only_characters, has_lexer, lines: 0, examples: KeySet::default() }))
    }

    /// Counts `rejected_line` if it has an unknown word.
    pub fn look_at(&mut self, rejected_line: &str) {
        if let Some(word) = words_of_line(rejected_line).find(|word| !self.known.knows(word.as_bytes())) {
            self.lines += 1;
            if self.examples.len() < EXAMPLES {
                self.examples.insert(word.to_owned());
            }
        }
    }

    /// The note for the user, if any line had an unknown word. `has_accepted_any` says whether some line was accepted.
    pub fn note(&self, has_accepted_any: bool) -> Option<String> {
        if self.lines == 0 {
            return None;
        }
        let lines = counted(self.lines, "rejected line");
        let examples = some_of(self.examples.iter().map(|word| format!("`{word}`")));
        let remedy = if self.has_lexer {
            "the grammar expects the names of tokens, so use `--of characters` to test source text"
        } else if self.has_only_characters && !has_accepted_any {
            "its symbols are single characters, so use --chars to read each line as characters"
        } else {
            "see --ignore-case, --key and --lexicon"
        };
        Some(format!("{lines} had words that the {} lacks, such as {examples}; {remedy}", self.what))
    }
}
