//! The tokens of JSGF. Comments and tags are dropped.

use crate::automaton::{Budget, cost};
use crate::error::{Result, Source};

/// The characters that end a bare word.
pub(super) const SPECIAL: &str = ";=|*+<>()[]{}\"“”";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Word,
    Quoted,
    Rule,
    Weight,
    Mark,
    End,
}

/// The tokens of `text`, a slice of `source`, with their texts; the last is `End`.
pub(super) fn tokens<'a>(source: &Source, text: &'a str, budget: &Budget) -> Result<Vec<(Token, &'a str)>> {
    let (mut rest, mut tokens) = (text.trim_start(), Vec::new());
    while let Some(first) = rest.chars().next() {
        let closed = |length: Option<usize>| {
            length.ok_or_else(|| source.error(&rest[..first.len_utf8()], format!("this `{first}` is never closed")))
        };
        let on_line = |close: char| {
            rest[1..].find([close, '\n']).filter(|&at| rest[1 + at..].starts_with(close)).map(|at| at + 2)
        };
        let (token, length) = match first {
            '/' if rest.starts_with("//") => (None, rest.find('\n').unwrap_or(rest.len())),
            '/' if rest.starts_with("/*") => (None, closed(rest[2..].find("*/").map(|at| at + 4))?),
            '/' => (Some(Token::Weight), closed(on_line('/'))?),
            '<' => (Some(Token::Rule), closed(on_line('>'))?),
            '{' => (None, closed(up_to(rest, '}'))?),
            '"' => (Some(Token::Quoted), closed(up_to(rest, '"'))?),
            '“' => (Some(Token::Quoted), closed(up_to(rest, '”'))?),
            _ if SPECIAL.contains(first) => (Some(Token::Mark), first.len_utf8()),
            _ => {
                let ends = |&(at, c): &(usize, char)| {
                    c.is_whitespace()
                        || SPECIAL.contains(c)
                        || rest[at..].starts_with("//")
                        || rest[at..].starts_with("/*")
                };
                (Some(Token::Word), rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at))
            }
        };
        budget.spend(cost::LOOKUP + length)?;
        tokens.extend(token.map(|token| (token, &rest[..length])));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, &text[text.trim_end().len()..][..0]));
    Ok(tokens)
}

/// The length of `text` up to the first `close` that no backslash hides.
fn up_to(text: &str, close: char) -> Option<usize> {
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        if c == close {
            return Some(at + c.len_utf8());
        } else if c == '\\' {
            chars.next();
        }
    }
    None
}

/// What stands between the first and the last character of a token.
pub(super) fn inside(token: &str) -> &str {
    let mut chars = token.chars();
    chars.next();
    chars.next_back();
    chars.as_str()
}
