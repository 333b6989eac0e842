//! Why a filter rejects a text.

use std::path::Path;

use super::language_of;
use crate::automaton::Budget;
use crate::error::Result;
use crate::grammar::{Grammar, Matching};
use crate::lexer::Segmentation;
use crate::membership::explain::{Judge, Rejection, SourceText};
use crate::strings::Subject;
use crate::symbol::{Word, excerpt};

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
    segmentation: Segmentation,
}

/// Why one text is rejected.
pub(crate) struct Reason {
    pub rejection: Rejection,
    /// Whether the grammar has the text, and only its approximation lacks it.
    is_sentence: bool,
    /// The text as a note quotes it.
    shown: Word,
}

impl Reasons {
    pub fn new(subject: &Subject, grammar: Option<&Grammar>, matching: Matching, budget: &Budget) -> Result<Self> {
        let of_grammar = |grammar: &Grammar| Judge::of_grammar(grammar, Some(matching), budget);
        let filter = match subject {
            Subject::Grammar(filtering) => of_grammar(filtering)?,
            _ => Judge::of_language(&language_of(subject, budget)?, Some(matching), budget)?,
        };
        Ok(Self { grammar: grammar.map(of_grammar).transpose()?, filter, segmentation: matching.segmentation.clone() })
    }

    /// Says why `text` is rejected, or gives `None` if it is accepted.
    #[cold]
    pub fn about(&self, text: &str, budget: &Budget) -> Result<Option<Reason>> {
        let Segmentation::Lexer(lexer) = &self.segmentation else {
            return self.about_symbols(self.segmentation.symbols(text, budget)?, budget);
        };
        let source = SourceText::new(lexer, text, budget)?;
        let Some(reason) = self.about_symbols(source.terminals(), budget)? else { return Ok(None) };
        Ok(Some(Reason { rejection: source.rejection(reason.rejection), shown: Word::of_chars(text), ..reason }))
    }

    fn about_symbols(&self, word: Word, budget: &Budget) -> Result<Option<Reason>> {
        if let Some(rejection) = self.grammar.as_ref().unwrap_or(&self.filter).why_not(&word, budget)? {
            return Ok(Some(Reason { rejection, is_sentence: false, shown: word }));
        }
        let Some(rejection) = self.filter.why_not(&word, budget)? else { return Ok(None) };
        Ok(Some(Reason { rejection: rejection.of_sentence(), is_sentence: true, shown: word }))
    }
}

impl Reason {
    /// Gives the note of `fsc filter --explain`.
    pub fn note(self, name: Name) -> String {
        let Self { mut rejection, is_sentence, shown } = self;
        // The spot counts lines within the text, but the user wants the line of the whole input.
        if let (Name::Line(number), Some(spot)) = (name, &mut rejection.spot) {
            spot.line += number - 1;
        }
        let verdict = if is_sentence { "is a sentence, but the filter rejects it" } else { "is rejected" };
        let indented = rejection.to_string().replace('\n', "\n  ");
        match name {
            Name::Line(number) => format!("line {number}, `{}`, {verdict}\n  {indented}", excerpt(&shown.0)),
            Name::Record(number) => format!("record {number}, `{}`, {verdict}\n  {indented}", excerpt(&shown.0)),
            Name::File(path) => format!("`{}` {verdict}\n  {indented}", path.display()),
        }
    }
}
