//! The words for which lines were rejected because nothing knows them.

use super::language_of;
use crate::automaton::{Budget, KeySet};
use crate::error::{Result, counted, some_of};
use crate::grammar::{Matching, Vocabulary};
use crate::strings::Subject;
use crate::symbol::{Label, words_of_line};

const EXAMPLES: usize = 5;

pub(crate) struct Strangers {
    /// "grammar" or "automaton".
    what: &'static str,
    known: Vocabulary,
    /// Whether all its symbols are single characters.
    has_only_characters: bool,
    /// Whether it is a grammar of the tokens of a lexer.
    has_lexer: bool,
    lines: usize,
    examples: KeySet<String>,
}

impl Strangers {
    /// `None` where no word can be unknown. A subset may lack words that its grammar has, so give the grammar.
    pub fn of(subject: &Subject, matching: Matching, budget: &Budget) -> Result<Option<Self>> {
        let is_character = |label: &Label| label.chars().is_some() || label.is_wildcard();
        let (what, known, has_only_characters) = match subject {
            _ if matching.as_chars || matching.lexer.is_some() => return Ok(None),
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

    pub fn look_at(&mut self, rejected_line: &str) {
        if let Some(word) = words_of_line(rejected_line).find(|word| !self.known.knows(word.as_bytes())) {
            self.lines += 1;
            if self.examples.len() < EXAMPLES {
                self.examples.insert(word.to_owned());
            }
        }
    }

    pub fn note(&self, has_accepted_any: bool) -> Option<String> {
        if self.lines == 0 {
            return None;
        }
        let lines = counted(self.lines, "rejected line");
        let examples = some_of(self.examples.iter().map(|word| format!("`{word}`")));
        let remedy = if self.has_lexer {
            "its words are the names of tokens, and `--of characters` takes source text"
        } else if self.has_only_characters && !has_accepted_any {
            "its symbols are single characters, and --chars takes each line as such"
        } else {
            "see --ignore-case, --key and --lexicon"
        };
        Some(format!("{lines} had words that the {} lacks, such as {examples}; {remedy}", self.what))
    }
}
