//! Parsing the body of a lexer rule. Actions are skipped, and predicates are taken as true.

use super::file::LexerRule;
use super::sets;
use super::tokens::{Lexeme, Token};
use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::{Count, Cursor, Expr, Parse};
use crate::symbol::CharSet;

pub(super) enum Leaf<'a> {
    Set(CharSet),
    Rule(&'a str),
    EndOfText,
}

/// A top-level alternative of a lexer rule, with the commands after its `->`.
pub(super) struct Alternative<'a> {
    /// The pattern. A non-greedy repetition in it is marked only by its span, which covers both signs of `*?`.
    pub expr: Expr<Leaf<'a>>,
    pub commands: Vec<Command<'a>>,
}

/// A lexer command, such as `skip` or `pushMode(M)`.
pub(super) struct Command<'a> {
    pub name: &'a str,
    pub argument: Option<&'a str>,
}

pub(super) struct Parser<'a, 'b> {
    cursor: Cursor<'a, 'b, Token>,
    ignores_case: bool,
    /// The opening brace of each action and predicate.
    pub code: Vec<&'a str>,
}

impl<'a, 'b> Parser<'a, 'b> {
    /// A parser for `rule`. `ignores_case` is the grammar's option, which the rule may override.
    pub fn new(rule: &'b LexerRule<'a>, ignores_case: bool, source: &'a Source, budget: &'b Budget) -> Self {
        let cursor = Cursor::in_rule(source, rule.name, &rule.body, budget);
        Self { cursor, ignores_case: rule.ignores_case.unwrap_or(ignores_case), code: Vec::new() }
    }

    /// Parses the whole rule. [`Parse::choice`] cannot, since each top-level alternative may end in commands.
    pub fn alternatives(&mut self) -> Result<Vec<Alternative<'a>>> {
        let mut alternatives = Vec::new();
        loop {
            let mut items = Vec::new();
            while !self.ends_row(None) {
                items.push(self.item(None, 0)?);
            }
            alternatives.push(Alternative { expr: Expr::row(items), commands: self.commands()? });
            if !self.cursor.skip("|") {
                return self.cursor.expect_end("`|` or `;`").map(|()| alternatives);
            }
        }
    }

    fn commands(&mut self) -> Result<Vec<Command<'a>>> {
        let cursor = &mut self.cursor;
        let mut commands = Vec::new();
        while cursor.skip(if commands.is_empty() { "->" } else { "," }) {
            let name = cursor.take(Token::Name).ok_or_else(|| cursor.unexpected("a command, such as `skip`"))?;
            let mut argument = None;
            if cursor.skip("(") {
                argument = Some(cursor.take(Token::Name).ok_or_else(|| cursor.unexpected("a name or a number"))?);
                cursor.expect(")")?;
            }
            commands.push(Command { name, argument });
        }
        Ok(commands)
    }

    /// Takes a set in square brackets, a range such as `'a'..'z'`, or a literal of one character.
    fn set(&mut self) -> Result<CharSet> {
        if let Some(set) = self.cursor.take(Token::Brackets) {
            return sets::bracketed(set, self.ignores_case, self.cursor.source);
        }
        let first = self.character()?;
        let last = if self.cursor.skip("..") { self.character()? } else { first };
        Ok(sets::range(first, last, self.ignores_case))
    }

    /// Takes a literal of one character, and returns its code point.
    fn character(&mut self) -> Result<u32> {
        match self.cursor.rest.first().filter(|next| next.token == Token::Literal).map(|next| sets::codes_of(next.text))
        {
            Some(codes) if codes.len() == 1 => {
                self.cursor.advance(1);
                Ok(codes[0])
            }
            _ => Err(self.cursor.unexpected("a set or one character")),
        }
    }

    /// Takes the set, or the choice of sets in brackets, that follows a `~`.
    fn excluded(&mut self) -> Result<CharSet> {
        if !self.cursor.skip("(") {
            return self.set();
        }
        let mut parts = vec![self.set()?];
        while self.cursor.skip("|") {
            parts.push(self.set()?);
        }
        self.cursor.expect(")").map(|()| CharSet::union(&parts))
    }
}

impl<'a: 'b, 'b> Parse<'a, 'b> for Parser<'a, 'b> {
    type Token = Token;
    type Leaf = Leaf<'a>;

    const ROWS_MAY_BE_EMPTY: bool = true;

    fn cursor(&mut self) -> &mut Cursor<'a, 'b, Token> {
        &mut self.cursor
    }

    fn leaf(&mut self) -> Result<Expr<Leaf<'a>>> {
        if self.cursor.has(0, Token::Literal) && !self.cursor.has_sign(1, &[".."]) {
            let codes = sets::codes_of(self.cursor.place());
            self.cursor.advance(1);
            return Ok(literal(&codes, self.ignores_case));
        }
        Ok(Expr::Leaf(if self.cursor.skip(".") {
            Leaf::Set(CharSet::all())
        } else if self.cursor.skip("~") {
            Leaf::Set(self.excluded()?.complement())
        } else if let Some(name) = self.cursor.take(Token::Name) {
            if name == "EOF" { Leaf::EndOfText } else { Leaf::Rule(name) }
        } else {
            Leaf::Set(self.set()?)
        }))
    }

    fn closing(&mut self) -> Option<&'static str> {
        self.cursor.closing(&["("])
    }

    /// Skips actions, predicates, labels and options before it looks for the end of the sequence.
    fn ends_row(&mut self, _: Option<&str>) -> bool {
        let cursor = &mut self.cursor;
        loop {
            if let Some(braces) = cursor.take(Token::Braces) {
                self.code.push(&braces[..1]);
                cursor.skip("?");
            } else if cursor.has(0, Token::Name) && cursor.has_sign(1, &["=", "+="]) {
                cursor.advance(2);
            } else if cursor.take(Token::Angles).is_none() {
                return cursor.rest.is_empty() || cursor.has_sign(0, &["|", ")", "->"]);
            }
        }
    }

    fn count_after(&mut self, _: &Expr<Leaf<'a>>) -> Result<Option<(Count, &'a str)>> {
        let Some((count, sign)) = self.cursor.take_count(&["?", "*", "+"]) else { return Ok(None) };
        let Some(&Lexeme { text: second, .. }) = self.cursor.take_if(|next| next.is("?")) else {
            return Ok(Some((count, sign)));
        };
        let source = self.cursor.source;
        Ok(Some((count, &source.text[source.span_of(sign).start..source.span_of(second).end])))
    }
}

/// The expression that matches the code points `codes` in sequence.
pub(super) fn literal<'a>(codes: &[u32], ignores_case: bool) -> Expr<Leaf<'a>> {
    Expr::Row(codes.iter().map(|&code| Expr::Leaf(Leaf::Set(sets::range(code, code, ignores_case)))).collect())
}
