//! Reading classes of characters, such as `[^a-z#x20]`, with the escapes that authors borrow from regular expressions.

use super::comments::line_of;
use super::tokens::{Lexer, Token};
use crate::error::Result;
use crate::format::grammars::notation::escape;
use crate::pattern::parse_class;
use crate::symbol::CharSet;

/// One character or escape within a class.
enum Member {
    /// A code point. It may be a surrogate, which a `char` cannot hold.
    Code(u32),
    /// The characters of an escape such as `\d`.
    Set(CharSet),
}

/// The code point and the length of the W3C's `#x41`, if `text` begins with that form.
pub(super) fn hex(text: &str) -> Option<(u32, usize)> {
    let digits = text.strip_prefix("#x")?;
    let length = digits.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(digits.len());
    Some((u32::from_str_radix(&digits[..length], 16).ok()?, 2 + length))
}

/// The code point and the length of the escape that `text` begins with, if it has one of the forms `\x41`, `\u0041`,
/// `\U00000041`, `\x{41}` and `\u{41}`.
pub(super) fn escaped_code(text: &str) -> Option<(u32, usize)> {
    let (digits, length) = match text.as_bytes() {
        [b'\\', b'x' | b'u', b'{', rest @ ..] => {
            let count = rest.iter().take(9).position(|&byte| byte == b'}')?;
            (&text[3..3 + count], count + 4)
        }
        [b'\\', b'x', ..] => (text.get(2..4)?, 4),
        [b'\\', b'u', ..] => (text.get(2..6)?, 6),
        [b'\\', b'U', ..] => (text.get(2..10)?, 10),
        _ => return None,
    };
    Some((u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?, length))
}

/// The escape for a set of characters, such as `\d` or `\p{L}`, that `text` begins with.
pub(super) fn escaped_set(text: &str) -> Option<&str> {
    match text.as_bytes() {
        [b'\\', b'd' | b'D' | b'w' | b'W' | b's' | b'S', ..] => Some(&text[..2]),
        [b'\\', b'p' | b'P', b'{', ..] => Some(&text[..=line_of(text).find('}')?]),
        [b'\\', b'p' | b'P', b'A'..=b'Z', ..] => Some(&text[..3]),
        _ => None,
    }
}

impl<'a> Lexer<'a, '_> {
    /// The class that `rest` begins with, and its length. Returns `None` if there is none, or if the file's style takes
    /// these square brackets for an option.
    pub(super) fn class(&mut self, rest: &'a str) -> Result<Option<(Token, usize)>> {
        let Some(line) = rest.strip_prefix('[').map(line_of) else { return Ok(None) };
        let is_escaped =
            |at: usize| self.style.has_escapes && (line[..at].len() - line[..at].trim_end_matches('\\').len()) % 2 == 1;
        let end = line.match_indices(']').map(|(at, _)| at).find(|&at| !is_escaped(at));
        let Some(end) = end.filter(|&end| self.style.is_class(&line[..end])) else { return Ok(None) };

        let is_negated = line.starts_with('^') && end > 1;
        let mut inside = &line[usize::from(is_negated)..end];
        let mut sets = Vec::new();
        while !inside.is_empty() {
            let mut members = vec![self.member(&mut inside)?];
            if let Some(after) = inside.strip_prefix('-').filter(|after| !after.is_empty()) {
                inside = after;
                members.extend([Member::Code('-'.into()), self.member(&mut inside)?]);
            }
            match members[..] {
                [Member::Code(first), _, Member::Code(last)] if first <= last => {
                    sets.push(CharSet::of_codes([(first, last)]))
                }
                // In `[+-*]` and `[\d-x]` the hyphen can only be meant as itself.
                _ => sets.extend(members.into_iter().map(|member| match member {
                    Member::Code(code) => CharSet::of_codes([(code, code)]),
                    Member::Set(set) => set,
                })),
            }
        }
        let set = CharSet::union(&sets);
        Ok(Some((Token::Class(if is_negated { set.complement() } else { set }), end + 2)))
    }

    /// Takes the first member off `inside`, which must not be empty.
    fn member(&mut self, inside: &mut &'a str) -> Result<Member> {
        let text = *inside;
        let (member, length) = if let Some((code, length)) = hex(text) {
            (Member::Code(code), length)
        } else if let Some((member, length)) = self.escaped_member(text)? {
            self.doubt_escape(&text[..length]);
            (member, length)
        } else {
            let first = text.chars().next().unwrap_or_default();
            if self.style.has_escapes && first == '\\' {
                self.doubt(
                    &text[..1],
                    "this backslash begins no escape, and is taken as itself",
                    "to give a character by its code, write it like `#x41`",
                );
            }
            (Member::Code(first.into()), first.len_utf8())
        };
        *inside = &text[length..];
        Ok(member)
    }

    /// The escape that `text` begins with, and its length.
    ///
    /// Escapes for codes and sets count even in a file that has plain backslashes too. Others, such as `\n`, count only
    /// if the style has escapes. A file that declares its level, as the writer's do, has no escapes at all.
    fn escaped_member(&self, text: &'a str) -> Result<Option<(Member, usize)>> {
        if self.style.declared_level.is_some() {
            return Ok(None);
        }
        if let Some((code, length)) = escaped_code(text) {
            return Ok(Some((Member::Code(code), length)));
        }
        let Some(name) = escaped_set(text) else {
            return Ok(escape::read(text)
                .filter(|_| self.style.has_escapes)
                .map(|(c, length)| (Member::Code(c.into()), length)));
        };
        let set = parse_class(match name {
            r"\d" => "[[:digit:]]",
            r"\D" => "[[:^digit:]]",
            r"\w" => "[[:word:]]",
            r"\W" => "[[:^word:]]",
            r"\s" => "[[:space:]]",
            r"\S" => "[[:^space:]]",
            property => property,
        });
        let set = set.ok_or_else(|| self.source.error(name, format!("`{name}` is not a known Unicode property")))?;
        Ok(Some((Member::Set(set), name.len())))
    }
}
