//! The tokens of GBNF, and the parser of a rule's right-hand side.

use crate::error::{Result, Source};
use crate::format::Context;
use crate::format::grammars::notation::{self, Count, Cursor, Expr, Found, Here, Parse, TokenKind, inside, scan};
use crate::symbol::CharSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Name,
    /// `::=`.
    Defines,
    Text,
    Class,
    /// A count in braces, such as `{2,5}`.
    Count,
    Sign,
}

impl TokenKind for Token {
    const SIGN: Self = Self::Sign;
}

pub(super) type Lexeme<'a> = notation::Lexeme<'a, Token>;

/// A leaf of a GBNF expression. A string is a sequence of classes with one character each.
pub(super) enum Leaf<'a> {
    Name(&'a str),
    Class(CharSet),
}

const MALFORMED_COUNT: &str = "expected a repetition count: `{m}`, `{m,}` or `{m,n}`";

pub(super) fn tokens<'a>(source: &'a Source, context: &Context) -> Result<Vec<Lexeme<'a>>> {
    scan(source, &source.text, context.budget, look)
}

/// Says which token or comment begins `here`.
fn look(here: &Here<Token>) -> Result<Found<Token>> {
    let is_name_char = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
    Ok(match here.first {
        '#' => here.rest_of_line(),
        // The file is read verbatim, so it still has the invisible characters that editors leave behind.
        '\u{200b}' | '\u{feff}' | '\u{1a}' => Found::Skipped(here.first.len_utf8()),
        ':' if here.rest.starts_with("::=") => Found::Token(Token::Defines, 3),
        '"' => Found::Token(Token::Text, here.closed(here.up_to_unescaped('"'))?),
        '[' => Found::Token(Token::Class, here.closed(here.up_to_unescaped(']'))?),
        '{' => Found::Token(Token::Count, here.up_to(1, "}").ok_or_else(|| here.error(MALFORMED_COUNT))?),
        '<' | '!' => {
            let length = here.up_to_on_line(1, '>').unwrap_or_else(|| here.run(0, |c| c != '\n'));
            let token = here.rest[..length].trim_end();
            let cause = format!("`{token}` refers to a token of a language model, but only characters can be read");
            return Err(here.source.error(token, cause));
        }
        first if is_name_char(first) => Found::Token(Token::Name, here.run(0, is_name_char)),
        _ => here.sign(),
    })
}

pub(super) struct Parser<'a, 'b> {
    pub cursor: Cursor<'a, 'b, Token>,
    pub context: &'b Context<'b>,
}

impl<'a: 'b, 'b> Parse<'a, 'b> for Parser<'a, 'b> {
    type Token = Token;
    type Leaf = Leaf<'a>;

    const ROWS_MAY_BE_EMPTY: bool = true;

    fn cursor(&mut self) -> &mut Cursor<'a, 'b, Token> {
        &mut self.cursor
    }

    fn leaf(&mut self) -> Result<Expr<Leaf<'a>>> {
        if let Some(name) = self.cursor.take(Token::Name) {
            Ok(Expr::Leaf(Leaf::Name(name)))
        } else if let Some(text) = self.cursor.take(Token::Text) {
            self.text(inside(text))
        } else if let Some(class) = self.cursor.take(Token::Class) {
            Ok(Expr::Leaf(Leaf::Class(self.class(inside(class))?)))
        } else if self.cursor.skip(".") {
            Ok(Expr::Leaf(Leaf::Class(CharSet::all())))
        } else {
            Err(self.cursor.unexpected("a name, a string, a class, `.` or `(`"))
        }
    }

    fn closing(&mut self) -> Option<&'static str> {
        self.cursor.closing(&["("])
    }

    fn ends_row(&mut self, _: Option<&str>) -> bool {
        self.cursor.rest.is_empty() || self.cursor.has_sign(0, &["|", ")"]) || self.is_at_rule()
    }

    fn count_after(&mut self, _: &Expr<Leaf<'a>>) -> Result<Option<(Count, &'a str)>> {
        let Some(braces) = self.cursor.take(Token::Count) else { return Ok(self.cursor.take_count(&["?", "*", "+"])) };
        let count = count(inside(braces)).ok_or_else(|| self.cursor.source.error(&braces[..1], MALFORMED_COUNT))?;
        Ok(Some((count, braces)))
    }
}

impl<'a> Parser<'a, '_> {
    /// Whether a new rule begins here, with `name ::=`. Nothing else marks the end of the rule before it.
    pub fn is_at_rule(&self) -> bool {
        self.cursor.has(0, Token::Name) && self.cursor.has(1, Token::Defines)
    }

    /// The sequence of characters of a string. `rest` is the text between its quotes.
    fn text(&self, mut rest: &'a str) -> Result<Expr<Leaf<'a>>> {
        let mut characters = Vec::new();
        while !rest.is_empty() {
            let code = self.character(&mut rest)?;
            characters.push(Expr::Leaf(Leaf::Class(CharSet::of_codes([(code, code)]))));
        }
        Ok(Expr::Row(characters))
    }

    /// The characters of a class. `inside` is the text between its square brackets.
    fn class(&self, inside: &'a str) -> Result<CharSet> {
        let mut rest = inside.strip_prefix('^').unwrap_or(inside);
        let mut ranges = Vec::new();
        while !rest.is_empty() {
            let start = rest;
            let first = self.character(&mut rest)?;
            let mut last = first;
            if rest.starts_with('-') && rest != "-" {
                rest = &rest[1..];
                last = self.character(&mut rest)?;
            }
            if last < first {
                let range = &start[..start.len() - rest.len()];
                let doubt = "this range ends before it begins; as in llama.cpp, it matches nothing";
                (self.context.warn)(self.cursor.source.warning(range, doubt));
            } else {
                ranges.push((first, last));
            }
        }
        let set = CharSet::of_codes(ranges);
        Ok(if inside.starts_with('^') { set.complement() } else { set })
    }

    /// Takes one character or escape off `rest`, which must not be empty, and returns its code point.
    fn character(&self, rest: &mut &'a str) -> Result<u32> {
        let hex = |digits: usize| {
            let text = rest.get(2..2 + digits).filter(|text| text.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
            Some((u32::from_str_radix(text, 16).ok()?, 2 + digits))
        };
        let mut chars = rest.chars();
        let found = match (chars.next(), chars.next()) {
            (Some('\\'), Some('x')) => hex(2),
            (Some('\\'), Some('u')) => hex(4),
            (Some('\\'), Some('U')) => hex(8),
            (Some('\\'), Some('n')) => Some(('\n'.into(), 2)),
            (Some('\\'), Some('r')) => Some(('\r'.into(), 2)),
            (Some('\\'), Some('t')) => Some(('\t'.into(), 2)),
            (Some('\\'), escaped) => escaped.filter(char::is_ascii_punctuation).map(|c| (c.into(), 2)),
            (plain, _) => plain.map(|c| (c.into(), c.len_utf8())),
        };
        let (code, length) =
            found.ok_or_else(|| self.cursor.source.error(&rest[..1], "this backslash begins no valid GBNF escape"))?;
        *rest = &rest[length..];
        Ok(code)
    }
}

/// Parses the text between the braces of a count: `m`, `m,`, `m,n` or `,n`.
fn count(inside: &str) -> Option<Count> {
    let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
    let least = least.trim();
    let most = most.trim();
    let most = if most.is_empty() { None } else { Some(most.parse().ok()?) };
    let least = if least.is_empty() && most.is_some() { 0 } else { least.parse().ok()? };
    Some(Count::new(least, most))
}
