//! A cursor over lexemes, with the lookahead and the syntax errors that the parsers of all notations need.

use super::expression::Count;
use super::scan::{Lexeme, TokenKind};
use crate::automaton::Budget;
use crate::error::{Error, Result, Source};

/// A position in the lexemes of a file or of one rule. `T` is the notation's kind of token.
pub(in crate::format) struct Cursor<'a, 'b, T> {
    pub source: &'a Source,
    pub budget: &'b Budget,
    /// The lexemes that have not been taken yet.
    pub rest: &'b [Lexeme<'a, T>],
    /// The name of the rule that is being read, or `None` if the cursor runs over a whole file.
    rule: Option<&'a str>,
}

impl<'a, 'b, T: TokenKind> Cursor<'a, 'b, T> {
    pub fn in_file(source: &'a Source, lexemes: &'b [Lexeme<'a, T>], budget: &'b Budget) -> Self {
        Self { source, budget, rest: lexemes, rule: None }
    }

    pub fn in_rule(source: &'a Source, name: &'a str, body: &'b [Lexeme<'a, T>], budget: &'b Budget) -> Self {
        Self { source, budget, rest: body, rule: Some(name) }
    }

    /// Whether the lexeme at the offset `ahead` is a `token`. The next lexeme has the offset 0.
    pub fn has(&self, ahead: usize, token: T) -> bool {
        self.rest.get(ahead).is_some_and(|lexeme| lexeme.token == token)
    }

    /// Whether the lexeme at the offset `ahead` is one of `signs`.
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

    /// The slice of the source that an error here points at: the next lexeme, or if none is left, the rule's name or
    /// the end of the file.
    pub fn place(&self) -> &'a str {
        self.rest.first().map_or_else(|| self.rule.unwrap_or(self.source.end()), |next| next.text)
    }

    pub fn advance(&mut self, count: usize) {
        self.rest = &self.rest[count..];
    }

    /// Takes the next lexeme if `is_wanted` holds for it.
    pub fn take_if(&mut self, is_wanted: impl FnOnce(&Lexeme<'a, T>) -> bool) -> Option<&'b Lexeme<'a, T>> {
        let next = self.rest.first().filter(|next| is_wanted(next))?;
        self.advance(1);
        Some(next)
    }

    /// Takes the next lexeme if it is a `token`, and returns its text.
    pub fn take(&mut self, token: T) -> Option<&'a str> {
        self.take_if(|next| next.token == token).map(|taken| taken.text)
    }

    /// Takes the next lexeme if it is `sign`, and returns whether it was.
    pub fn skip(&mut self, sign: &str) -> bool {
        self.take_if(|next| next.is(sign)).is_some()
    }

    /// Takes one of `signs`, which are among `?`, `*` and `+`. Returns the count that it stands for, and its text.
    pub fn take_count(&mut self, signs: &[&str]) -> Option<(Count, &'a str)> {
        let sign = self.take_if(|next| next.is_any(signs))?.text;
        Some((Count::of_sign(sign)?, sign))
    }

    /// Takes `sign`, and fails if something else comes next.
    pub fn expect(&mut self, sign: &str) -> Result<()> {
        if self.skip(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// Fails if any lexeme is left. `expected` says what could have stood there.
    pub fn expect_end(&self, expected: &str) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    /// The syntax error which says what was `expected` here, and what was found instead.
    pub fn unexpected(&self, expected: &str) -> Error {
        let instead = match (self.rest.first(), self.rule) {
            (Some(next), _) => format!("found `{}`", next.text),
            (None, Some(rule)) => format!("the rule `{rule}` ends"),
            (None, None) => "the file ends".to_owned(),
        };
        self.source.error(self.place(), format!("expected {expected}, but {instead}"))
    }

    /// Returns `depth + 1`, or an error at `place` if that passes the limit on nesting.
    pub fn deepened(&self, depth: usize, place: &str) -> Result<usize> {
        self.source.locate(place, self.budget.limits().check_nesting(depth + 1))?;
        Ok(depth + 1)
    }
}
