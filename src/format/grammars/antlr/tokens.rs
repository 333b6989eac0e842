//! The tokens of an ANTLR 4 file. Comments are dropped, and a block of code in the target language is one token.

use crate::automaton::Budget;
use crate::error::{Result, Source};
use crate::format::grammars::notation::escape::quoted_length;
use crate::format::grammars::notation::{self, Found, Here, TokenKind, c_comment_length, scan};

/// A failed search for the end of a string or comment is charged one step for this many bytes of the remaining text.
/// The charge makes a file with many such searches answer to the budget. It is a round figure, not tuned.
const BYTES_SEARCHED_PER_STEP: usize = 64;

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

impl TokenKind for Token {
    const SIGN: Self = Self::Sign;
}

pub(super) type Lexeme<'a> = notation::Lexeme<'a, Token>;

/// Whether `name` is that of a token or lexer rule. Those begin with a capital, and parser rules do not.
pub(super) fn is_token_name(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Cuts `text`, a slice of `source`, into lexemes.
pub(super) fn tokens<'a>(source: &Source, text: &'a str, budget: &Budget) -> Result<Vec<Lexeme<'a>>> {
    // `[` opens a set of characters in a lexer rule and code elsewhere, and the two end by different rules.
    let mut is_in_lexer_rule = false;
    scan(source, text, budget, |here| {
        match here.first {
            ':' => is_in_lexer_rule |= name_before_colon(here.before).is_some_and(is_token_name),
            ';' => is_in_lexer_rule = false,
            _ => {}
        }
        look(here, is_in_lexer_rule, budget)
    })
}

/// The name of the rule whose colon follows the lexemes `before`. An `options { … }` may stand between the two.
fn name_before_colon<'a>(before: &[Lexeme<'a>]) -> Option<&'a str> {
    let name = match before {
        [.., name, keyword, body] if keyword.text == "options" && body.token == Token::Braces => name,
        _ => before.last()?,
    };
    (name.token == Token::Name).then_some(name.text)
}

/// Says which token or comment begins `here`.
fn look(here: &Here<Token>, is_in_lexer_rule: bool, budget: &Budget) -> Result<Found<Token>> {
    let code = |open: char, close: char| here.closed(code_length(here.rest, open, close, budget)?);
    Ok(match here.first {
        '/' if here.is_at_c_comment() => here.c_comment()?,
        // Editors leave these invisible characters in a file. They are data only within a literal or a set.
        '\u{200b}' | '\u{feff}' | '\u{1a}' => Found::Skipped(here.first.len_utf8()),
        '\'' => Found::Token(Token::Literal, here.closed(quoted_length(here.rest))?),
        '{' => Found::Token(Token::Braces, code('{', '}')?),
        '[' if is_in_lexer_rule => Found::Token(Token::Brackets, here.closed(here.up_to_unescaped(']'))?),
        '[' => Found::Token(Token::Brackets, code('[', ']')?),
        '<' => Found::Token(Token::Angles, code('<', '>')?),
        first if is_name_char(first) => Found::Token(Token::Name, here.run(0, is_name_char)),
        _ if ["->", "+=", "::", ".."].iter().any(|sign| here.rest.starts_with(sign)) => Found::Token(Token::Sign, 2),
        _ => here.sign(),
    })
}

/// Whether `c` may stand in a name. ANTLR allows the characters of XML's names, many of which are not letters.
fn is_name_char(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(c, '_' | '·' | '\u{f8}'..='\u{37d}' | '\u{37f}'..='\u{1fff}' | '\u{200c}' | '\u{200d}' | '‿' | '⁀')
        || matches!(c, '\u{2070}'..='\u{218f}' | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}')
        || matches!(c, '\u{f900}'..='\u{fdcf}' | '\u{fdf0}'..='\u{fffd}')
}

/// The length of the code that `text` begins with, from `open` to the matching `close`, or `None` if it is never
/// closed. Brackets within strings and comments do not count, and a quote that is not closed is an ordinary character.
fn code_length(text: &str, open: char, close: char, budget: &Budget) -> Result<Option<usize>> {
    let mut depth = 0;
    let mut at = 0;
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        let hidden = match c {
            '\'' | '"' => quoted_length(rest),
            '/' if open == '{' && (rest.starts_with("//") || rest.starts_with("/*")) => c_comment_length(rest),
            '\\' => rest[1..].chars().next().map(|next| 1 + next.len_utf8()),
            _ => None,
        };
        // A search for the end of a string or comment may have run far in vain.
        budget.spend(if hidden.is_none() && "'\"/".contains(c) { rest.len() / BYTES_SEARCHED_PER_STEP } else { 1 })?;
        depth += i32::from(c == open) - i32::from(c == close);
        at += hidden.unwrap_or(c.len_utf8());
        if depth == 0 {
            return Ok(Some(at));
        }
    }
    Ok(None)
}
