//! Parsing the body of a parser rule. Labels, options, arguments and actions do not affect the language, and are
//! skipped.

use super::file::Rule;
use super::tokens::{Lexeme, Token, is_token_name};
use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::{Count, Cursor, Expr, Parse};

pub(super) enum Leaf<'a> {
    Rule(&'a str),
    Terminal(Terminal<'a>),
    /// Any token but these, written `~(…)`. With an empty list, it is the wildcard `.`.
    AllBut(Vec<Terminal<'a>>),
}

#[derive(Clone, Copy)]
pub(super) enum Terminal<'a> {
    Token(&'a str),
    /// A literal, with its quotes.
    Literal(&'a str),
}

impl<'a> Terminal<'a> {
    /// The terminal as the file spells it.
    pub fn text(self) -> &'a str {
        let (Self::Token(text) | Self::Literal(text)) = self;
        text
    }

    pub fn token(self) -> Option<&'a str> {
        if let Self::Token(name) = self { Some(name) } else { None }
    }

    pub fn literal(self) -> Option<&'a str> {
        if let Self::Literal(text) = self { Some(text) } else { None }
    }
}

/// The parsed right-hand side of a parser rule.
pub(super) struct Body<'a> {
    pub source: &'a Source,
    pub expr: Expr<Leaf<'a>>,
    /// The opening brace of each semantic predicate, `{…}?`, for the warning that they are taken as true.
    pub predicates: Vec<&'a str>,
}

impl<'a> Body<'a> {
    pub fn of(rule: &Rule<'a>, source: &'a Source, budget: &Budget) -> Result<Self> {
        let cursor = Cursor::in_rule(source, rule.name, &rule.body, budget);
        let mut parser = Parser { cursor, predicates: Vec::new() };
        let expr = parser.choice(None, 0)?;
        parser.cursor.expect_end("`|` or `;`")?;
        Ok(Self { source, expr, predicates: parser.predicates })
    }
}

struct Parser<'a, 'b> {
    cursor: Cursor<'a, 'b, Token>,
    predicates: Vec<&'a str>,
}

impl<'a> Parser<'a, '_> {
    /// Takes a token's name or a literal, and any options in `<…>` after it.
    fn terminal(&mut self) -> Result<Terminal<'a>> {
        let terminal = match self.cursor.rest.first() {
            Some(&Lexeme { token: Token::Name, text, .. }) if is_token_name(text) => Terminal::Token(text),
            Some(&Lexeme { token: Token::Literal, text, .. }) => Terminal::Literal(text),
            _ => return Err(self.cursor.unexpected("a name, a literal or `(`")),
        };
        self.cursor.advance(1);
        self.cursor.take(Token::Angles);
        Ok(terminal)
    }

    /// Takes the terminal, or the choice of terminals in brackets, that follows a `~`.
    fn excluded(&mut self) -> Result<Vec<Terminal<'a>>> {
        if !self.cursor.skip("(") {
            return Ok(vec![self.terminal()?]);
        }
        let mut excluded = vec![self.terminal()?];
        while self.cursor.skip("|") {
            excluded.push(self.terminal()?);
        }
        if self.cursor.skip(")") { Ok(excluded) } else { Err(self.cursor.unexpected("`|` or `)`")) }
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
        Ok(Expr::Leaf(if self.cursor.skip(".") {
            Leaf::AllBut(Vec::new())
        } else if self.cursor.skip("~") {
            Leaf::AllBut(self.excluded()?)
        } else if let Some(name) = self.cursor.take_if(|next| next.token == Token::Name && !is_token_name(next.text)) {
            Leaf::Rule(name.text)
        } else {
            Leaf::Terminal(self.terminal()?)
        }))
    }

    fn closing(&mut self) -> Option<&'static str> {
        self.cursor.closing(&["("])
    }

    /// Skips the options and actions that a block may begin with, and the colon after them.
    fn begin_choice(&mut self) {
        let prelude = self.cursor.rest.iter().take_while(|lexeme| !lexeme.is_any(&[":", "|", "(", ")"])).count();
        if (prelude == 0 || matches!(self.cursor.place(), "options" | "@")) && self.cursor.has_sign(prelude, &[":"]) {
            self.cursor.advance(prelude + 1);
        }
    }

    /// Skips predicates, actions, options and labels before it looks for the end of the sequence.
    fn ends_row(&mut self, _: Option<&str>) -> bool {
        let cursor = &mut self.cursor;
        loop {
            let is_label = cursor.has(0, Token::Name) && cursor.has_sign(1, &["=", "+="])
                || cursor.has_sign(0, &["#"]) && cursor.has(1, Token::Name);
            if cursor.has(0, Token::Braces) && cursor.has_sign(1, &["?"]) {
                self.predicates.push(&cursor.place()[..1]);
                cursor.advance(2);
            } else if cursor.has(0, Token::Braces) || cursor.has(0, Token::Angles) {
                cursor.advance(1);
            } else if is_label {
                cursor.advance(2);
            } else {
                return cursor.rest.is_empty() || cursor.has_sign(0, &["|", ")"]);
            }
        }
    }

    fn count_after(&mut self, _: &Expr<Leaf<'a>>) -> Result<Option<(Count, &'a str)>> {
        while self.cursor.has(0, Token::Brackets) || self.cursor.has(0, Token::Angles) {
            self.cursor.advance(1);
        }
        let count = self.cursor.take_count(&["?", "*", "+"]);

        // A further `?` makes the loop non-greedy, which does not change the strings that it can match.
        if count.is_some() {
            self.cursor.skip("?");
        }
        Ok(count)
    }
}
