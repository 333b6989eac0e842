//! The tokens of BNF and EBNF. Comments are dropped, and so are the numbers of rules, such as `[12]`, and the W3C's
//! constraints, such as `[ wfc: … ]`.

use super::classes::hex;
use super::comments::{WORDS_AFTER_SEMICOLON, is_prose, line_of, nested_comment};
use super::style::{Notation, Style, is_name_char};
use crate::error::{Result, Source, Warning};
use crate::format::Context;
use crate::format::grammars::notation::{self, Found, Here, TokenKind, scan};
use crate::symbol::CharSet;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Name(String),
    /// The sign between a rule's name and its right-hand side, such as `::=`.
    Defines,
    Quoted(String),
    /// A terminal without quotes.
    Bare,
    Class(CharSet),
    /// The count in ISO's `3 * x`.
    Number(usize),
    /// `? … ?`, or a link in square brackets to where the rule is.
    Prose,
    /// `...`, `..` or `…`.
    Dots,
    /// `@terminals` or `<?TOKENS?>`. The rules after it define tokens.
    Terminals,
    /// `@pass`, whose body says what may stand between tokens.
    Pass,
    Sign,
    /// One of ISO's alternative spellings, such as `(/`, with the sign that it stands for.
    Alias(&'static str),
}

impl TokenKind for Token {
    const SIGN: Self = Self::Sign;

    fn alias(&self) -> Option<&'static str> {
        if let Self::Alias(sign) = self { Some(sign) } else { None }
    }
}

pub(super) type Lexeme<'a> = notation::Lexeme<'a, Token>;

/// Whether `lexeme` can be the end of an operand, so that a postfix or infix operator may follow.
fn ends_operand(lexeme: &Lexeme) -> bool {
    match lexeme.token {
        Token::Sign | Token::Alias(_) => lexeme.is_any(&[")", "]", "}", "?", "*", "+"]),
        Token::Defines | Token::Dots | Token::Terminals | Token::Pass => false,
        _ => true,
    }
}

pub(super) struct Lexer<'a, 'b> {
    pub source: &'a Source,
    pub style: &'b Style,
    /// The warnings so far. Each message is kept only for its first place.
    doubts: Vec<Warning>,
}

pub(super) fn tokens<'a>(source: &'a Source, style: &Style, context: &Context) -> Result<Vec<Lexeme<'a>>> {
    let mut lexer = Lexer { source, style, doubts: Vec::new() };
    let lexemes = scan(source, &source.text, context.budget, |here| lexer.look(here))?;
    for doubt in lexer.doubts {
        (context.warn)(doubt);
    }
    Ok(lexemes)
}

impl<'a> Lexer<'a, '_> {
    /// Records a warning, unless one with the same message has been recorded.
    pub fn doubt(&mut self, place: &str, doubt: &str, hint: &str) {
        if self.doubts.iter().all(|earlier| earlier.message() != doubt) {
            self.doubts.push(self.source.warning(place, doubt).hint(hint));
        }
    }

    /// Warns that `escape` is read as a backslash escape.
    pub fn doubt_escape(&mut self, escape: &str) {
        let doubt = "a backslash is taken as an escape here, though standard BNF and EBNF have no escapes";
        self.doubt(escape, doubt, "for a literal backslash, write `#x5C`");
    }

    /// Says which token or comment begins `here`.
    fn look(&mut self, here: &Here<'a, '_, Token>) -> Result<Found<Token>> {
        if let Some(length) = self.skipped(here.rest, here.begins_line)? {
            return Ok(Found::Skipped(length));
        }
        if let Some(alias) = self.alias(here) {
            return Ok(alias);
        }
        let (token, length) = self.token(here.rest, here.before.last())?;
        Ok(Found::Token(token, length))
    }

    /// Recognises ISO's alternative spellings: `(/ /)` for `[ ]`, `(: :)` for `{ }`, and `/` or `!` for `|`.
    fn alias(&self, here: &Here<'a, '_, Token>) -> Option<Found<Token>> {
        if self.style.has_angles || self.style.definer != "=" {
            return None;
        }
        for (alias, sign) in [("(/", "["), ("/)", "]"), ("(:", "{"), (":)", "}")] {
            if here.rest.starts_with(alias) && !here.rest.starts_with("(/*") {
                return Some(Found::Token(Token::Alias(sign), 2));
            }
        }
        let after = here.rest.strip_prefix(['/', '!'])?;

        // Other notations have `!a` for "not" and `/a+/` for a pattern. So unless the user has named ISO's notation,
        // the sign is a bar only if it follows an operand, and has white space on both sides or on neither.
        let before = &self.source.text[..self.source.span_of(here.rest).start];
        let is_evenly_spaced = before.ends_with(char::is_whitespace) == after.starts_with(char::is_whitespace);
        let is_bar = self.style.notation == Some(Notation::Iso)
            || is_evenly_spaced && here.before.last().is_some_and(ends_operand);
        is_bar.then_some(Found::Token(Token::Alias("|"), 1))
    }

    /// The length of a comment that follows a rule on its line, in a file with bare terminals. There `//`, `#`, `;` and
    /// `(*` could be terminals, so they begin a comment only if prose follows, and then with a warning.
    fn prose_after_rule(&mut self, rest: &'a str) -> Option<usize> {
        let line = line_of(rest);
        let (sign, after) = line.split_once(char::is_whitespace)?;
        let length = match sign {
            "//" | "#" if is_prose(after, 2) => line.len(),
            ";" if is_prose(after, WORDS_AFTER_SEMICOLON) => line.len(),
            "(*" => nested_comment(line).filter(|&length| is_prose(&line[..length], 1))?,
            _ => return None,
        };
        self.doubt(
            sign,
            "this is taken for a comment, because prose follows",
            "if it is part of the rule, put the terminals in quotes",
        );
        Some(length)
    }

    /// The length of the comment, rule number or constraint that `rest` begins with, if there is one.
    fn skipped(&mut self, rest: &'a str, begins_line: bool) -> Result<Option<usize>> {
        // With bare terminals, the signs of comments could be terminals anywhere but at the beginning of a line.
        let may_be_comment = begins_line || !self.style.has_bare_signs;
        if !may_be_comment
            && rest.starts_with(['/', '#', ';', '('])
            && let Some(length) = self.prose_after_rule(rest)
        {
            return Ok(Some(length));
        }

        let unclosed = || self.source.error(&rest[..2], "this comment is never closed");
        let is_line_comment = rest.starts_with("//")
            || rest.starts_with('#') && hex(rest).is_none()
            || rest.starts_with(';') && begins_line && self.style.has_angles && !line_of(rest)[1..].trim().is_empty();
        Ok(if rest.starts_with("/*") && (may_be_comment || line_of(rest).contains("*/")) {
            Some(rest[2..].find("*/").ok_or_else(unclosed)? + 4)
        } else if rest.starts_with("(*") && may_be_comment {
            Some(nested_comment(rest).ok_or_else(unclosed)?)
        } else if is_line_comment && may_be_comment {
            Some(rest.find('\n').unwrap_or(rest.len()))
        } else if let Some((inside, after)) = rest.strip_prefix('[').and_then(|rest| line_of(rest).split_once(']')) {
            let is_number = begins_line
                && inside.starts_with(|c: char| c.is_ascii_digit())
                && inside.chars().all(|c| c.is_ascii_alphanumeric() || c == '.')
                && after.split_once(self.style.definer).is_some_and(|(name, _)| name.split_whitespace().count() == 1);
            let is_constraint = ["wfc:", "vc:"].iter().any(|kind| inside.trim_start().to_lowercase().starts_with(kind));
            (is_number || is_constraint).then_some(inside.len() + 2)
        } else {
            None
        })
    }

    /// The token that `rest` begins with, and its length. `last` is the lexeme before it.
    fn token(&mut self, rest: &'a str, last: Option<&Lexeme>) -> Result<(Token, usize)> {
        let style = self.style;
        let first = rest.chars().next().unwrap_or(' ');
        let follows_operand = last.is_some_and(ends_operand);
        let marks = [("@terminals", Token::Terminals), ("<?TOKENS?>", Token::Terminals), ("@pass", Token::Pass)];
        let dots = ["...", "..", "…"].into_iter().find(|dots| rest.starts_with(dots));
        if let Some((mark, token)) = marks.into_iter().find(|(mark, _)| rest.starts_with(mark)) {
            return Ok((token, mark.len()));
        }
        if rest.starts_with(style.definer) && self.may_define(last) {
            return Ok((Token::Defines, style.definer.len()));
        }
        if let Some(found) = angled_name(rest, style).or_else(|| self.string(rest)).or_else(|| link(rest)) {
            return Ok(found);
        }
        if let Some(class) = self.class(rest)? {
            return Ok(class);
        }
        Ok(match (first, hex(rest), dots) {
            (_, Some((code, length)), _) => (Token::Class(CharSet::of_codes([(code, code)])), length),
            (_, _, Some(dots)) if !style.has_bare_signs || dots != ".." => (Token::Dots, dots.len()),
            _ if style.has_bare_signs => bare(rest, style),
            ('?', ..) if !follows_operand => {
                let length = rest[1..].find('?').ok_or_else(|| {
                    self.source.error(&rest[..1], "this `?` follows no item, and no second `?` closes it as prose")
                })?;
                (Token::Prose, length + 2)
            }
            ('\'' | '"' | '`' | '‘' | '’' | '“' | '”', ..) => {
                return Err(self.source.error(&rest[..first.len_utf8()], "this quote is not closed on its line"));
            }
            _ if is_name_char(first) => self.word(rest),
            _ => (Token::Sign, first.len_utf8()),
        })
    }

    /// Whether the defining sign, after the lexeme `last`, begins a rule. With bare terminals, any sign but `::=` could
    /// be a terminal, so it must follow a name that begins a line.
    fn may_define(&self, last: Option<&Lexeme>) -> bool {
        let follows_head = last.is_some_and(|last| matches!(last.token, Token::Name(_)) && last.begins_line);
        self.style.definer == "::=" || !self.style.has_bare_signs || follows_head
    }

    /// The name, number or bare terminal that `rest` begins with, and its length. A hyphen within a word is part of it.
    /// So is a full stop in files with `::=`, where it does not end rules.
    fn word(&self, rest: &str) -> (Token, usize) {
        let joiners = if self.style.definer == "::=" { "-." } else { "-" };
        let joins = |at: usize, c: char| joiners.contains(c) && rest[at + 1..].starts_with(is_name_char);
        let length =
            rest.char_indices().find(|&(at, c)| !is_name_char(c) && !joins(at, c)).map_or(rest.len(), |(at, _)| at);
        match rest[..length].parse() {
            Ok(count) if !self.style.has_angles && rest[length..].trim_start().starts_with('*') => {
                (Token::Number(count), length)
            }
            _ if self.style.has_angles || rest.starts_with(|c: char| c.is_ascii_digit()) => (Token::Bare, length),
            _ => (Token::Name(rest[..length].to_owned()), length),
        }
    }

    /// The quoted terminal that `rest` begins with, and its length, if it is closed on its line.
    fn string(&mut self, rest: &'a str) -> Option<(Token, usize)> {
        let quotes = [('\'', '\''), ('"', '"'), ('`', '`'), ('‘', '’'), ('’', '’'), ('“', '”'), ('”', '”')];
        let (open, close) = quotes.into_iter().find(|&(open, _)| rest.starts_with(open))?;
        let mut inside = &line_of(rest)[open.len_utf8()..];
        let mut text = String::new();
        if self.style.has_bare_signs && !inside.starts_with(close) {
            return None;
        }

        let doubled = String::from_iter([close; 2]);
        let is_just_quote = inside.starts_with(&close.to_string().repeat(3));
        // In Wirth's notation two quotes within a string are one. In the W3C's, they end one string and begin the next.
        let doubles_quotes = is_just_quote || self.style.definer != "::=" && self.style.notation != Some(Notation::W3c);
        // `"""` is how some write the quote itself.
        if let Some(after) = inside.strip_prefix(&doubled)
            && !is_just_quote
            && !(doubles_quotes && after.starts_with(is_name_char) && after.contains(close))
        {
            return Some((Token::Quoted(close.into()), open.len_utf8() + doubled.len()));
        }
        loop {
            if doubles_quotes && inside.starts_with(&doubled) {
                if !is_just_quote && self.style.notation != Some(Notation::Wirth) {
                    let doubt = "two quotes in a row are taken as one within the string";
                    self.doubt(&inside[..doubled.len()], doubt, "if these are two strings, put a space between them");
                }
                text.push(close);
                inside = &inside[doubled.len()..];
                continue;
            }
            if inside.starts_with(close) {
                break;
            }
            let (c, length) = self.character(inside, open != '`')?;
            text.push(c);
            inside = &inside[length..];
        }
        Some((
            Token::Quoted(text),
            self.source.span_of(inside).start - self.source.span_of(rest).start + close.len_utf8(),
        ))
    }

    /// The first character of `text`, which is within a string, and its length. An escape is read as one character if
    /// `may_escape` and the file has escapes.
    fn character(&mut self, text: &'a str, may_escape: bool) -> Option<(char, usize)> {
        let first = text.chars().next()?;
        let escaped = (may_escape && self.style.has_escapes)
            .then(|| crate::format::grammars::notation::escape::read(text))
            .flatten();
        if let Some((_, length)) = escaped {
            self.doubt_escape(&text[..length]);
        }
        escaped.or(Some((first, first.len_utf8())))
    }
}

/// A link such as `[https://example.org/spec#NT-Name]`, by which tools for railroad diagrams cite a rule elsewhere.
fn link(rest: &str) -> Option<(Token, usize)> {
    let (address, _) = line_of(rest.strip_prefix('[')?).split_once(']')?;
    let (scheme, _) = address.split_once("://")?;
    let is_link = matches!(scheme, "http" | "https" | "ftp" | "file") && !address.contains(char::is_whitespace);
    is_link.then_some((Token::Prose, address.len() + 2))
}

/// A name that consists of signs, such as `<(>` or `<:=>`. With bare terminals it could be an operator such as `<=>`,
/// so there the file must define it, or have other names of this kind.
fn sign_name(rest: &str, style: &Style) -> Option<(Token, usize)> {
    let end = rest.bytes().take(5).skip(2).position(|byte| byte == b'>')? + 2;
    let whole = &rest[..=end];
    let signs = &rest[1..end];
    let is_name = style.defined.contains(whole) || style.has_sign_names || style.has_angles && !style.has_bare_signs;
    (is_name && signs.chars().all(|c| c.is_ascii_punctuation())).then(|| (Token::Name(signs.to_owned()), whole.len()))
}

/// The name in angle brackets that `rest` begins with, and its length. The lone `<` in `<a> < <b>` begins no name.
fn angled_name(rest: &str, style: &Style) -> Option<(Token, usize)> {
    let inside = rest.strip_prefix('<')?;
    if !inside.starts_with(is_name_char) {
        return sign_name(rest, style);
    }
    let end = line_of(inside).find(['<', '>']).filter(|&at| inside[at..].starts_with('>'))?;
    Some((Token::Name(inside[..end].split_whitespace().collect::<Vec<_>>().join(" ")), end + 2))
}

/// The next token in a file with bare terminals: a sign that may belong to the notation, or else a terminal that runs
/// up to the next space, bar, bracket or name.
fn bare(rest: &str, style: &Style) -> (Token, usize) {
    let ends = |&(at, c): &(usize, char)| {
        c.is_whitespace() || "|()[]{}".contains(c) || angled_name(&rest[at..], style).is_some()
    };
    match rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at) {
        0 if rest.starts_with("||") || rest.starts_with("|=") => (Token::Bare, 2),
        0 => (Token::Sign, 1),
        1 if rest.starts_with(['*', '+', '?']) => (Token::Sign, 1),
        length => (Token::Bare, length),
    }
}
