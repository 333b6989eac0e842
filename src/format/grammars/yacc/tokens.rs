//! The tokens of a Yacc file, up to its second `%%`.

use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::{Found, Here, TokenKind, c_comment_length, scan};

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

impl TokenKind for Token {
    const SIGN: Self = Self::Other;
}

impl Token {
    pub fn is_symbol(self) -> bool {
        matches!(self, Self::Name | Self::Character | Self::String)
    }
}

/// Gives each token with its text. Rules have no groups here, so the reader matches these as they stand.
pub(super) fn tokens<'a>(source: &'a Source, budget: &Budget) -> Result<Vec<(Token, &'a str)>> {
    let mut is_in_rules = false;
    let lexemes = scan(source, &source.text, budget, |here| {
        if !here.rest.starts_with("%%") {
            return look(here);
        }
        if is_in_rules {
            return Ok(Found::End);
        }
        is_in_rules = true;
        Ok(Found::Token(Token::Divider, 2))
    })?;
    Ok(lexemes.into_iter().map(|lexeme| (lexeme.token, lexeme.text)).collect())
}

/// Says what stands at one place of the file.
fn look(here: &Here<Token>) -> Result<Found<Token>> {
    let rest = here.rest;
    let unclosed = |what: &str| here.error(format!("this {what} is never closed"));
    let word = |from: usize| here.run(from, |c| c.is_alphanumeric() || "_.-".contains(c));
    Ok(match here.first {
        '/' if here.is_at_c_comment() => here.c_comment()?,
        '%' if rest.starts_with("%{") => Found::Token(Token::Code, code(rest).ok_or_else(|| unclosed("`%{`"))?),
        '%' if rest.starts_with("%?") => Found::Token(Token::Directive, 2),
        '%' => Found::Token(Token::Directive, word(1)),
        '{' => Found::Token(Token::Code, here.closed(code(rest))?),
        '\'' => Found::Token(Token::Character, literal(rest).ok_or_else(|| unclosed("quote"))?),
        '"' => Found::Token(Token::String, literal(rest).ok_or_else(|| unclosed("quote"))?),
        '‘' | '’' | '“' | '”' => return Err(here.error("a typographic quote; write a straight one")),
        '<' => Found::Token(Token::Type, here.closed(type_tag(rest))?),
        // The name of a value, as in `exp[left]`.
        '[' => value_name(rest).map_or(here.sign(), Found::Skipped),
        ',' => Found::Skipped(1),
        '#' if rest[1..].trim_start_matches([' ', '\t']).starts_with("line") => here.rest_of_line(),
        // Old Yacc has `=` before an action.
        '=' if rest[1..].trim_start().starts_with('{') => Found::Skipped(1),
        '0'..='9' => Found::Token(Token::Other, word(0)),
        first if first.is_alphabetic() || first == '_' || first == '.' => Found::Token(Token::Name, word(0)),
        _ => here.sign(),
    })
}

/// The length of a quoted literal that ends on its line.
fn literal(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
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
    let bytes = text.as_bytes();
    let is_prologue = text.starts_with('%');
    let mut at = 0;
    let mut depth = 0_usize;
    loop {
        at += match bytes.get(at..)? {
            [] => return None,
            [b'%', b'}', ..] if is_prologue => return Some(at + 2),
            [b'/', b'/' | b'*', ..] => c_comment_length(&text[at..])?,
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

/// The length of `<…>`, which may hold brackets of its own, and `->`.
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

/// A number is looked back at for this many bytes, which keeps the scan linear. A binary `u64` has 64 digits.
const LONGEST_NUMBER: usize = 64;

/// Whether the word that `before` ends with begins with a digit, which `u8` does not.
fn is_within_number(before: &[u8]) -> bool {
    before
        .iter()
        .rev()
        .take(LONGEST_NUMBER)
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

/// The escape letters of the characters 7 to 13, as in `\a` and `\r`.
pub(super) const ESCAPES: &str = "abtnvfr";
