//! Parsing the right-hand side of an ABNF rule.

use super::tokens::{Lexeme, Token};
use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::{Count, Cursor, Expr, Inner, Parse};

/// A leaf of an ABNF expression. Its text is as the source has it, with any quotes, brackets or `%`.
pub(super) enum Leaf<'a> {
    Name(&'a str),
    Text(&'a str),
    Value(&'a str),
    Prose(&'a str),
    /// A comma-separated list, such as `1#item`. `place` is the text of its count.
    List {
        item: Inner<Self>,
        count: Count,
        place: &'a str,
    },
}

/// Parses `body`, the right-hand side of the rule `name`.
pub(super) fn body<'a>(
    source: &'a Source,
    name: &'a str,
    body: &[Lexeme<'a>],
    budget: &Budget,
) -> Result<Expr<Leaf<'a>>> {
    let mut parser = Parser(Cursor::in_rule(source, name, body, budget));
    let expr = parser.choice(None, 0)?;
    parser.0.expect_end("`/` or a new rule")?;
    Ok(expr)
}

struct Parser<'a, 'b>(Cursor<'a, 'b, Token>);

impl<'a: 'b, 'b> Parse<'a, 'b> for Parser<'a, 'b> {
    type Token = Token;
    type Leaf = Leaf<'a>;

    const BAR: &'static str = "/";
    const ROWS_MAY_BE_EMPTY: bool = false;

    fn cursor(&mut self) -> &mut Cursor<'a, 'b, Token> {
        &mut self.0
    }

    fn leaf(&mut self) -> Result<Expr<Leaf<'a>>> {
        let leaf = match self.0.rest.first() {
            Some(&Lexeme { token: Token::Name, text, .. }) => Leaf::Name(text),
            Some(&Lexeme { token: Token::Text, text, .. }) => Leaf::Text(text),
            Some(&Lexeme { token: Token::Value, text, .. }) => Leaf::Value(text),
            Some(&Lexeme { token: Token::Prose, text, .. }) => Leaf::Prose(text),
            _ => return Err(self.0.unexpected("a name, a string, a value, `(` or `[`")),
        };
        self.0.advance(1);
        Ok(Expr::Leaf(leaf))
    }

    fn closing(&mut self) -> Option<&'static str> {
        self.0.closing(&["(", "["])
    }

    /// Parses an item with its count, which in ABNF stands before what it repeats.
    fn item(&mut self, _: Option<&str>, depth: usize) -> Result<Expr<Leaf<'a>>> {
        let Some(place) = self.0.take(Token::Count) else { return self.unit(depth) };
        let count = count(place)
            .ok_or_else(|| self.0.source.error(place, format!("`{place}` is not a count such as `3`, `*` or `1*4`")))?;
        let body = self.unit(depth)?;
        if place.contains('#') {
            return Ok(Expr::Leaf(Leaf::List { item: body.into(), count, place }));
        }
        Ok(body.repeated(count, self.0.source.span_of(place)))
    }

    fn grouped(&mut self, opening: &'a str, body: Expr<Leaf<'a>>) -> Result<Expr<Leaf<'a>>> {
        let mut alternatives = body.into_alternatives();
        if opening == "[" {
            alternatives.push(Expr::EMPTY.into());
        }
        Ok(Expr::Row(vec![Expr::choice(alternatives)]))
    }
}

/// Parses a count such as `3`, `*`, `1*4` or `1#`.
fn count(text: &str) -> Option<Count> {
    let (least, most) = text.split_once(['*', '#']).unwrap_or((text, text));
    let least = if least.is_empty() { 0 } else { least.parse().ok()? };
    let most = if most.is_empty() { None } else { Some(most.parse().ok()?) };
    Some(Count::new(least, most))
}
