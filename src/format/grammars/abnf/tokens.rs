//! The tokens of ABNF. Comments, and the lines round an RFC's page breaks, are dropped.

use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::{self, Found, Here, TokenKind, scan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    /// `=` or `=/`.
    Defines,
    /// `3`, `*` or `1*4`; or with `#`, that of a list.
    Count,
    /// `"…"`, `%s"…"` or `%i"…"`.
    Text,
    /// `%x41-5A` and its like.
    Value,
    Prose,
    Sign,
}

impl TokenKind for Token {
    const SIGN: Self = Self::Sign;
}

pub(super) type Lexeme<'a> = notation::Lexeme<'a, Token>;

pub(super) fn tokens<'a>(source: &'a Source, budget: &Budget) -> Result<Vec<Lexeme<'a>>> {
    scan(source, &source.text, budget, look)
}

fn look(here: &Here<Token>) -> Result<Found<Token>> {
    let rest = here.rest;
    if here.first == ';' || here.begins_line && rest.lines().next().is_some_and(is_page_furniture) {
        return Ok(here.rest_of_line());
    }
    let word = |from: usize, more: &str| here.run(from, |c| c.is_ascii_alphanumeric() || more.contains(c));
    let closed = |from: usize, close: char| {
        let opening = &rest[..from];
        let unclosed = || here.source.error(opening, format!("this `{opening}` is not closed on its line"));
        here.up_to_on_line(from, close).ok_or_else(unclosed)
    };
    let has_case_mark = matches!(rest.as_bytes(), [_, b's' | b'S' | b'i' | b'I', b'"', ..]);
    Ok(match here.first {
        'A'..='Z' | 'a'..='z' => Found::Token(Token::Name, word(0, "-_")),
        '=' => Found::Token(Token::Defines, if rest.starts_with("=/") { 2 } else { 1 }),
        '0'..='9' | '*' | '#' => {
            Found::Token(Token::Count, here.run(0, |c| c.is_ascii_digit() || c == '*' || c == '#'))
        }
        '"' => Found::Token(Token::Text, closed(1, '"')?),
        '“' => Found::Token(Token::Text, closed('“'.len_utf8(), '”')?),
        '%' if has_case_mark => Found::Token(Token::Text, closed(3, '"')?),
        '%' => Found::Token(Token::Value, word(1, ".-")),
        '<' => Found::Token(Token::Prose, closed(1, '>')?),
        _ => here.sign(),
    })
}

/// `Author   Standards Track   [Page 7]`, and `RFC 5234   Title   January 2008`.
fn is_page_furniture(line: &str) -> bool {
    let line = line.trim();
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let is_foot = line
        .strip_suffix(']')
        .and_then(|line| line.rsplit_once("[Page "))
        .is_some_and(|(before, page)| is_number(page) && !before.contains([';', '=', '"']));
    let mut words = line.split_whitespace();
    is_foot
        || words
            .next()
            .is_some_and(|first| first == "Internet-Draft" || first == "RFC" && words.next().is_some_and(is_number))
            && words.next_back().is_some_and(is_number)
}
