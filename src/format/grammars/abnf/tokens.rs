//! The tokens of ABNF. Comments are dropped, and so are the headers and footers of an RFC's pages.

use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::{self, Found, Here, TokenKind, scan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    /// `=` or `=/`.
    Defines,
    /// The count of a repetition, such as `3`, `*` or `1*4`, or of a comma-separated list, such as `1#`.
    Count,
    /// `"…"`, `%s"…"` or `%i"…"`.
    Text,
    /// Characters by their codes, such as `%x41-5A` or `%d13.10`.
    Value,
    /// A description in words, `<…>`.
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

/// Says which token or comment begins `here`.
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

/// Whether `line` is a page's footer, such as `Author   Standards Track   [Page 7]`, or its header, such as
/// `RFC 5234   Title   January 2008`.
fn is_page_furniture(line: &str) -> bool {
    let line = line.trim();
    let is_number = |text: &str| text.parse::<u32>().is_ok();
    let is_footer = line
        .strip_suffix(']')
        .and_then(|line| line.rsplit_once("[Page "))
        .is_some_and(|(before, page)| is_number(page) && !before.contains([';', '=', '"']));
    let mut words = line.split_whitespace();
    let names_document = match words.next() {
        Some("Internet-Draft") => true,
        Some("RFC") => words.next().is_some_and(is_number),
        _ => false,
    };
    let is_header = names_document && words.next_back().is_some_and(is_number);
    is_footer || is_header
}
