//! The tokens of ABNF. Comments, and the lines round an RFC's page breaks, are dropped.

use crate::automaton::{Budget, cost};
use crate::error::{Result, Source};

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
    Mark,
    End,
}

pub(super) fn tokens<'a>(source: &'a Source, budget: &Budget) -> Result<Vec<(Token, &'a str)>> {
    let mut tokens = Vec::new();
    for line in source.text.lines().filter(|line| !is_page_furniture(line)) {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next().filter(|&first| first != ';') {
            let run = |from: usize, more: &str| {
                rest[from..]
                    .find(|c: char| !c.is_ascii_alphanumeric() && !more.contains(c))
                    .map_or(rest.len(), |at| from + at)
            };
            let closed = |from: usize, close: char| {
                let unclosed =
                    || source.error(&rest[..from], format!("this `{}` is not closed on its line", &rest[..from]));
                rest[from..].find(close).map(|at| from + at + close.len_utf8()).ok_or_else(unclosed)
            };
            let (token, length) = match first {
                'A'..='Z' | 'a'..='z' => (Token::Name, run(0, "-_")),
                '=' => (Token::Defines, if rest.starts_with("=/") { 2 } else { 1 }),
                '0'..='9' | '*' | '#' => (
                    Token::Count,
                    rest.find(|c: char| !c.is_ascii_digit() && c != '*' && c != '#').unwrap_or(rest.len()),
                ),
                '"' => (Token::Text, closed(1, '"')?),
                '“' => (Token::Text, closed(first.len_utf8(), '”')?),
                '%' if matches!(rest.as_bytes(), [_, b's' | b'S' | b'i' | b'I', b'"', ..]) => {
                    (Token::Text, closed(3, '"')?)
                }
                '%' => (Token::Value, run(1, ".-")),
                '<' => (Token::Prose, closed(1, '>')?),
                _ => (Token::Mark, first.len_utf8()),
            };
            budget.spend(cost::LOOKUP + length)?;
            tokens.push((token, &rest[..length]));
            rest = rest[length..].trim_start();
        }
    }
    tokens.push((Token::End, source.end()));
    Ok(tokens)
}

/// `Author   Standards Track   [Page 7]`, and `RFC 5234   Title   January 2008`.
fn is_page_furniture(line: &str) -> bool {
    let (line, is_number) = (line.trim(), |text: &str| text.parse::<u32>().is_ok());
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
