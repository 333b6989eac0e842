//! Taking lexemes one by one.

use super::expression::Count;
use super::scan::{Lexeme, TokenKind};
use crate::automaton::Budget;
use crate::error::{Error, Result, Source};

pub(in crate::format) struct Cursor<'a, 'b, T> {
    pub source: &'a Source,
    pub budget: &'b Budget,
    pub rest: &'b [Lexeme<'a, T>],
    /// The name of the rule whose lexemes these are, unless they are those of the whole file.
    rule: Option<&'a str>,
}

impl<'a, 'b, T: TokenKind> Cursor<'a, 'b, T> {
    pub fn in_file(source: &'a Source, lexemes: &'b [Lexeme<'a, T>], budget: &'b Budget) -> Self {
        Self { source, budget, rest: lexemes, rule: None }
    }

    pub fn in_rule(source: &'a Source, name: &'a str, body: &'b [Lexeme<'a, T>], budget: &'b Budget) -> Self {
        Self { source, budget, rest: body, rule: Some(name) }
    }

    /// Whether the lexeme so many places ahead is that token.
    pub fn has(&self, ahead: usize, token: T) -> bool {
        self.rest.get(ahead).is_some_and(|lexeme| lexeme.token == token)
    }

    /// Whether it is one of those signs.
    pub fn has_sign(&self, ahead: usize, signs: &[&str]) -> bool {
        self.rest.get(ahead).is_some_and(|lexeme| lexeme.is_any(signs))
    }

    /// The bracket that closes the next lexeme, if that is one of `openings`.
    pub fn closing(&self, openings: &[&str]) -> Option<&'static str> {
        match self.rest.first().filter(|next| next.is_any(openings))?.sign()? {
            "(" => Some(")"),
            "[" => Some("]"),
            "{" => Some("}"),
            _ => None,
        }
    }

    /// The text of the next lexeme, or else where an error about the end should point.
    pub fn place(&self) -> &'a str {
        self.rest.first().map_or_else(|| self.rule.unwrap_or(self.source.end()), |next| next.text)
    }

    pub fn advance(&mut self, count: usize) {
        self.rest = &self.rest[count..];
    }

    pub fn take_if(&mut self, is_wanted: impl FnOnce(&Lexeme<'a, T>) -> bool) -> Option<&'b Lexeme<'a, T>> {
        let next = self.rest.first().filter(|next| is_wanted(next))?;
        self.advance(1);
        Some(next)
    }

    /// The text of the next lexeme, if it is that token.
    pub fn take(&mut self, token: T) -> Option<&'a str> {
        self.take_if(|next| next.token == token).map(|taken| taken.text)
    }

    /// Returns whether that sign came next.
    pub fn skip(&mut self, sign: &str) -> bool {
        self.take_if(|next| next.is(sign)).is_some()
    }

    /// Takes one of `signs`, which are among `?`, `*` and `+`, and gives its text too.
    pub fn take_count(&mut self, signs: &[&str]) -> Option<(Count, &'a str)> {
        let sign = self.take_if(|next| next.is_any(signs))?.text;
        Some((Count::of_sign(sign)?, sign))
    }

    pub fn expect(&mut self, sign: &str) -> Result<()> {
        if self.skip(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    pub fn expect_end(&self, expected: &str) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    pub fn unexpected(&self, expected: &str) -> Error {
        let instead = match (self.rest.first(), self.rule) {
            (Some(next), _) => format!("found `{}`", next.text),
            (None, Some(rule)) => format!("the rule `{rule}` ends"),
            (None, None) => "the file ends".to_owned(),
        };
        self.source.error(self.place(), format!("expected {expected}, but {instead}"))
    }

    /// One more than `depth`, if the limit on nesting allows that.
    pub fn deepened(&self, depth: usize, place: &str) -> Result<usize> {
        self.source.locate(place, self.budget.limits().check_nesting(depth + 1))?;
        Ok(depth + 1)
    }
}
