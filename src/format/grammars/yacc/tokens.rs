//! The tokens of a Yacc file, up to its second `%%`.

use crate::automaton::{Budget, cost};
use crate::error::{Result, Source};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    Character,
    String,
    Directive,
    Divider,
    /// `{ … }` or `%{ … %}`.
    Code,
    /// `<…>`.
    Type,
    Other,
}

impl Token {
    pub fn is_symbol(self) -> bool {
        matches!(self, Self::Name | Self::Character | Self::String)
    }
}

pub(super) fn tokens<'a>(source: &'a Source, budget: &Budget) -> Result<Vec<(Token, &'a str)>> {
    let (mut rest, mut tokens, mut in_rules) = (source.text.trim_start(), Vec::new(), false);
    while let Some(first) = rest.chars().next() {
        let unclosed = |what: &str| source.error(&rest[..first.len_utf8()], format!("this {what} is never closed"));
        let run = |from: usize| {
            rest[from..].find(|c: char| !c.is_alphanumeric() && !"_.-".contains(c)).map_or(rest.len(), |at| from + at)
        };
        let (token, length) = match first {
            '/' if rest.starts_with("//") || rest.starts_with("/*") => {
                (None, comment(rest).ok_or_else(|| unclosed("comment"))?)
            }
            '%' if rest.starts_with("%%") && in_rules => break,
            '%' if rest.starts_with("%%") => (Some(Token::Divider), 2),
            '%' if rest.starts_with("%{") => (Some(Token::Code), code(rest).ok_or_else(|| unclosed("`%{`"))?),
            '%' if rest.starts_with("%?") => (Some(Token::Directive), 2),
            '%' => (Some(Token::Directive), run(1)),
            '{' => (Some(Token::Code), code(rest).ok_or_else(|| unclosed("`{`"))?),
            '\'' => (Some(Token::Character), literal(rest).ok_or_else(|| unclosed("quote"))?),
            '"' => (Some(Token::String), literal(rest).ok_or_else(|| unclosed("quote"))?),
            '‘' | '’' | '“' | '”' => {
                return Err(source.error(&rest[..first.len_utf8()], "a typographic quote; write a straight one"));
            }
            '<' => (Some(Token::Type), type_tag(rest).ok_or_else(|| unclosed("`<`"))?),
            // The name of a value, as in `exp[left]`.
            '[' if value_name(rest).is_some() => (None, value_name(rest).unwrap_or(1)),
            ',' => (None, 1),
            '#' if rest[1..].trim_start_matches([' ', '\t']).starts_with("line") => {
                (None, rest.find('\n').unwrap_or(rest.len()))
            }
            // Old Yacc has `=` before an action.
            '=' if rest[1..].trim_start().starts_with('{') => (None, 1),
            _ if first.is_ascii_digit() => (Some(Token::Other), run(0)),
            _ if first.is_alphabetic() || first == '_' || first == '.' => (Some(Token::Name), run(0)),
            _ => (Some(Token::Other), first.len_utf8()),
        };
        budget.spend(cost::LOOKUP + length)?;
        in_rules |= token == Some(Token::Divider);
        tokens.extend(token.map(|token| (token, &rest[..length])));
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

fn comment(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        Some(text.find('\n').unwrap_or(text.len()))
    } else {
        text[2..].find("*/").map(|at| at + 4)
    }
}

/// The length of a quoted literal that ends on its line.
fn literal(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// The length of `{ … }` or `%{ … %}`, whose comments and literals may hold any bracket.
fn code(text: &str) -> Option<usize> {
    let (bytes, is_prologue) = (text.as_bytes(), text.starts_with('%'));
    let (mut at, mut depth) = (0, 0_usize);
    loop {
        at += match bytes.get(at..)? {
            [] => return None,
            [b'%', b'}', ..] if is_prologue => return Some(at + 2),
            [b'/', b'/' | b'*', ..] => comment(&text[at..])?,
            // A quote within a number separates digits, as in 1'000.
            [b'\'', ..] if is_within_number(&bytes[..at]) => 1,
            [b'"' | b'\'', ..] => literal(&text[at..]).unwrap_or(1),
            [b'}', ..] if depth == 1 && !is_prologue => return Some(at + 1),
            [byte, ..] => {
                depth = (depth + usize::from(*byte == b'{')).saturating_sub(usize::from(*byte == b'}'));
                1
            }
        };
    }
}

fn type_tag(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let closes = |&(at, c): &(usize, char)| {
        depth = depth + usize::from(c == '<') - usize::from(c == '>' && !text[..at].ends_with('-'));
        depth == 0
    };
    text.char_indices().find(closes).map(|(at, _)| at + 1)
}

/// The length of `[ name ]`.
fn value_name(text: &str) -> Option<usize> {
    let inside = text[1..].find(|c: char| !c.is_alphanumeric() && !c.is_whitespace() && !"_.-".contains(c))?;
    text[1 + inside..].starts_with(']').then_some(inside + 2)
}

/// Whether the word that `before` ends with begins with a digit, which `u8` does not.
fn is_within_number(before: &[u8]) -> bool {
    before
        .iter()
        .rev()
        .take(64)
        .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
        .last()
        .is_some_and(u8::is_ascii_digit)
}

/// The number of the character that a literal such as `'A'`, `'\101'` or `'\n'` stands for.
pub(super) fn character(literal: &str) -> Option<u32> {
    let inside = &literal[1..literal.len() - 1];
    match inside.chars().collect::<Vec<_>>()[..] {
        [only] => Some(only.into()),
        ['\\', '0'..='7', ..] => u32::from_str_radix(&inside[1..], 8).ok(),
        ['\\', 'x' | 'u' | 'U', ..] => u32::from_str_radix(&inside[2..], 16).ok(),
        ['\\', letter] => Some(ESCAPES.find(letter).map_or(letter.into(), |at| 7 + at as u32)),
        _ => None,
    }
}

/// The escapes of the characters from 7 on.
pub(super) const ESCAPES: &str = "abtnvfr";
