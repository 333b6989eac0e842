//! Why a line is rejected.

use super::language_of;
use crate::automaton::Budget;
use crate::error::Result;
use crate::explain::{Judge, excerpt};
use crate::grammar::{Grammar, Matching};
use crate::strings::Subject;
use crate::symbol::{Label, Word, words_of_line};

pub(crate) struct Reasons {
    /// The grammar that the filter was made from is asked first.
    grammar: Option<Judge>,
    filter: Judge,
    as_chars: bool,
}

impl Reasons {
    pub fn new(subject: &Subject, grammar: Option<&Grammar>, matching: Matching, budget: &Budget) -> Result<Self> {
        let of_grammar = |grammar: &Grammar| Judge::of_grammar(grammar, Some(matching), budget);
        let filter = match subject {
            Subject::Grammar(own) => of_grammar(own)?,
            _ => Judge::of_language(&language_of(subject, budget)?, Some(matching), budget)?,
        };
        Ok(Self { grammar: grammar.map(of_grammar).transpose()?, filter, as_chars: matching.as_chars })
    }

    /// A note on the line of that `number`, unless it is accepted.
    #[cold]
    pub fn about(&self, number: usize, line: &str, budget: &Budget) -> Result<Option<String>> {
        let word = if self.as_chars { Word::of_chars(line) } else { words_of_line(line).map(Label::plain).collect() };
        let (verdict, reason) = match self.grammar.as_ref().unwrap_or(&self.filter).why_not(&word, budget)? {
            Some(reason) => ("is rejected", reason),
            None => match self.filter.why_not(&word, budget)? {
                Some(reason) => ("is a sentence, but the filter lacks it", reason.of_sentence()),
                None => return Ok(None),
            },
        };
        let indented = reason.to_string().replace('\n', "\n  ");
        Ok(Some(format!("line {number}, `{}`, {verdict}\n  {indented}", excerpt(&word.0))))
    }
}
