//! The tokens of ANTLR 4. Comments are dropped, and code in another language is one token.

use crate::automaton::{Budget, cost};
use crate::error::{Result, Source};
use crate::format::grammars::escape::quoted_length;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    Literal,
    /// `{ … }`: an action, or the body of `options` or `tokens`.
    Braces,
    /// `[ … ]`: arguments, or a lexer's class of characters.
    Brackets,
    /// `< … >`: the options of an element.
    Angles,
    Sign,
}

pub(super) type Lexeme<'a> = (Token, &'a str);

/// The name of a token begins with a capital, and that of a parser's rule does not.
pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// `text` is a slice of `source`.
pub(super) fn tokens<'a>(source: &Source, mut text: &'a str, budget: &Budget) -> Result<Vec<Lexeme<'a>>> {
    let (mut tokens, mut is_in_lexer_rule): (Vec<Lexeme>, bool) = (Vec::new(), false);
    loop {
        text = text.trim_start();
        let Some(first) = text.chars().next() else { return Ok(tokens) };
        let unclosed = || source.error(&text[..first.len_utf8()], format!("this `{first}` is never closed"));
        let (token, length) = match first {
            '/' if text.starts_with("//") || text.starts_with("/*") => {
                let length =
                    comment_length(text).ok_or_else(|| source.error(&text[..2], "this comment is never closed"))?;
                text = &text[length..];
                continue;
            }
            '\'' => (Token::Literal, quoted_length(text).ok_or_else(unclosed)?),
            '{' => (Token::Braces, code_length(text, '{', '}', budget)?.ok_or_else(unclosed)?),
            '[' if is_in_lexer_rule => (Token::Brackets, class_length(text).ok_or_else(unclosed)?),
            '[' => (Token::Brackets, code_length(text, '[', ']', budget)?.ok_or_else(unclosed)?),
            '<' => (Token::Angles, code_length(text, '<', '>', budget)?.ok_or_else(unclosed)?),
            _ if first.is_alphanumeric() || first == '_' => {
                (Token::Name, text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
            }
            _ => (
                Token::Sign,
                ["->", "+=", "::", ".."].iter().find(|sign| text.starts_with(**sign)).map_or(first.len_utf8(), |_| 2),
            ),
        };
        match (&text[..length], tokens.as_slice()) {
            (
                ":",
                [.., (Token::Name, name)] | [.., (Token::Name, name), (Token::Name, "options"), (Token::Braces, _)],
            ) => {
                is_in_lexer_rule |= is_token_name(name);
            }
            (";", _) => is_in_lexer_rule = false,
            _ => {}
        }
        budget.spend(cost::LOOKUP + length)?;
        tokens.push((token, &text[..length]));
        text = &text[length..];
    }
}

fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") { Some(text.find('\n').unwrap_or(text.len())) } else { Some(text[2..].find("*/")? + 4) }
}

fn class_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |c: char| {
        let was_escaped = is_escaped;
        is_escaped = c == '\\' && !was_escaped;
        c == ']' && !was_escaped
    };
    text.find(closes).map(|at| at + 1)
}

/// Up to the matching `close`. Strings and comments hide brackets, but a lone quote is just a character.
fn code_length(text: &str, open: char, close: char, budget: &Budget) -> Result<Option<usize>> {
    let (mut depth, mut at) = (0, 0);
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let hidden = match c {
            '\'' | '"' => quoted_length(rest),
            '/' if open == '{' && (rest.starts_with("//") || rest.starts_with("/*")) => comment_length(rest),
            '\\' => rest[1..].chars().next().map(|next| 1 + next.len_utf8()),
            _ => None,
        };
        // A search for the end of a string or comment may have run far in vain.
        budget.spend(if hidden.is_none() && "'\"/".contains(c) { rest.len() / 64 } else { 1 })?;
        depth += i32::from(c == open) - i32::from(c == close);
        at += hidden.unwrap_or(c.len_utf8());
        if depth == 0 {
            return Ok(Some(at));
        }
    }
    Ok(None)
}
