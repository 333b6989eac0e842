//! The notes of `fsc filter --explain`, which say why a line is rejected.

use std::path::Path;
use std::sync::Arc;

use super::language_of;
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Matching};
use crate::lexer::Lexer;
use crate::membership::explain::{Judge, SourceText};
use crate::strings::Subject;
use crate::symbol::{Label, Word, excerpt, words_of_line};

/// How a note refers to the rejected text. Lines and records are counted from 1.
#[derive(Clone, Copy)]
pub(crate) enum Name<'a> {
    Line(usize),
    /// A record of source text, which may have several lines.
    Record(usize),
    File(&'a Path),
}

/// Explains a filter's rejections.
pub(crate) struct Reasons {
    /// The grammar that the filter approximates, if any. It is asked first, since a fault that it finds lies in the
    /// text and not in the approximation.
    grammar: Option<Judge>,
    /// The grammar or language that the filter tests with.
    filter: Judge,
    as_chars: bool,
    lexer: Option<Arc<Lexer>>,
}

impl Reasons {
    pub fn new(subject: &Subject, grammar: Option<&Grammar>, matching: Matching, budget: &Budget) -> Result<Self> {
        let of_grammar = |grammar: &Grammar| Judge::of_grammar(grammar, Some(matching), budget);
        let filter = match subject {
            Subject::Grammar(filtering) => of_grammar(filtering)?,
            _ => Judge::of_language(&language_of(subject, budget)?, Some(matching), budget)?,
        };
        Ok(Self {
            grammar: grammar.map(of_grammar).transpose()?,
            filter,
            as_chars: matching.as_chars,
            lexer: matching.lexer.cloned(),
        })
    }

    /// A note that says why `text` is rejected, or `None` if it is accepted.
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
                Some(reason) => ("is a sentence, but the filter rejects it", reason.of_sentence()),
                None => return Ok(None),
            },
        };

        let mut shown = word;
        if let Some(source) = source {
            reason = source.rejection(reason);
            shown = Word::of_chars(text);
        }
        // The spot counts lines within `text`, but the user wants the line of the whole input.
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
