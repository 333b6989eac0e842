//! The tokens of JSGF. Comments and semantic tags, `{…}`, are dropped.

use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::{Found, Here, Lexeme, TokenKind, scan};

/// The characters that end a bare word.
pub(super) const SPECIAL: &str = ";=|*+<>()[]{}\"“”";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Word,
    Quoted,
    /// The name of a rule, `<…>`.
    Rule,
    /// The weight of an alternative, `/…/`.
    Weight,
    Sign,
}

impl TokenKind for Token {
    const SIGN: Self = Self::Sign;
}

pub(super) struct Tokens<'a> {
    pub lexemes: Vec<Lexeme<'a, Token>>,
    /// Whether any semantic tag was dropped.
    pub has_tags: bool,
}

/// Cuts `text`, a slice of `source`, into lexemes.
pub(super) fn tokens<'a>(source: &Source, text: &'a str, budget: &Budget) -> Result<Tokens<'a>> {
    let mut has_tags = false;
    let lexemes = scan(source, text, budget, |here| {
        has_tags |= here.first == '{';
        look(here)
    })?;
    Ok(Tokens { lexemes, has_tags })
}

/// Says which token, comment or tag begins `here`.
fn look(here: &Here<Token>) -> Result<Found<Token>> {
    Ok(match here.first {
        '/' if here.is_at_c_comment() => here.c_comment()?,
        '/' => Found::Token(Token::Weight, here.closed(here.up_to_on_line(1, '/'))?),
        '<' => Found::Token(Token::Rule, here.closed(here.up_to_on_line(1, '>'))?),
        '{' => Found::Skipped(here.closed(here.up_to_unescaped('}'))?),
        '"' => Found::Token(Token::Quoted, here.closed(here.up_to_unescaped('"'))?),
        '“' => Found::Token(Token::Quoted, here.closed(here.up_to_unescaped('”'))?),
        first if SPECIAL.contains(first) => here.sign(),
        _ => {
            let rest = here.rest;
            let ends = |&(at, c): &(usize, char)| {
                c.is_whitespace() || SPECIAL.contains(c) || rest[at..].starts_with("//") || rest[at..].starts_with("/*")
            };
            Found::Token(Token::Word, rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at))
        }
    })
}
