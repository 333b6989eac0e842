//! Why a line is rejected.

use std::path::Path;
use std::sync::Arc;

use super::language_of;
use crate::automaton::Budget;
use crate::error::Result;
use crate::explain::{Judge, SourceText};
use crate::grammar::{Grammar, Matching};
use crate::lexer::Lexer;
use crate::strings::Subject;
use crate::symbol::{Label, Word, excerpt, words_of_line};

/// What a note calls a text.
#[derive(Clone, Copy)]
pub(crate) enum Name<'a> {
    Line(usize),
    /// Of source text, which has lines of its own.
    Record(usize),
    File(&'a Path),
}

pub(crate) struct Reasons {
    /// The grammar that the filter was made from is asked first.
    grammar: Option<Judge>,
    filter: Judge,
    as_chars: bool,
    lexer: Option<Arc<Lexer>>,
}

impl Reasons {
    pub fn new(subject: &Subject, grammar: Option<&Grammar>, matching: Matching, budget: &Budget) -> Result<Self> {
        let of_grammar = |grammar: &Grammar| Judge::of_grammar(grammar, Some(matching), budget);
        let filter = match subject {
            Subject::Grammar(own) => of_grammar(own)?,
            _ => Judge::of_language(&language_of(subject, budget)?, Some(matching), budget)?,
        };
        Ok(Self {
            grammar: grammar.map(of_grammar).transpose()?,
            filter,
            as_chars: matching.as_chars,
            lexer: matching.lexer.cloned(),
        })
    }

    /// A note on a text, unless it is accepted.
    #[cold]
    pub fn about(&self, name: Name, text: &str, budget: &Budget) -> Result<Option<String>> {
        let source = self.lexer.as_ref().map(|lexer| SourceText::new(lexer, text, budget)).transpose()?;
        let word = match &source {
            Some(source) => source.terminals(),
            None if self.as_chars => Word::of_chars(text),
            None => words_of_line(text).map(Label::plain).collect(),
        };
        let (verdict, mut reason) = match self.grammar.as_ref().unwrap_or(&self.filter).why_not(&word, budget)? {
            Some(reason) => ("is rejected", reason),
            None => match self.filter.why_not(&word, budget)? {
                Some(reason) => ("is a sentence, but the filter lacks it", reason.of_sentence()),
                None => return Ok(None),
            },
        };
        let mut shown = word;
        if let Some(source) = source {
            (reason, shown) = (source.rejection(reason), Word::of_chars(text));
        }
        if let (Name::Line(number), Some(spot)) = (name, &mut reason.spot) {
            spot.line += number - 1;
        }
        let indented = reason.to_string().replace('\n', "\n  ");
        Ok(Some(match name {
            Name::Line(number) => format!("line {number}, `{}`, {verdict}\n  {indented}", excerpt(&shown.0)),
            Name::Record(number) => format!("record {number}, `{}`, {verdict}\n  {indented}", excerpt(&shown.0)),
            Name::File(path) => format!("`{}` {verdict}\n  {indented}", path.display()),
        }))
    }
}
