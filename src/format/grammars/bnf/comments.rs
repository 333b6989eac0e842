//! Finding comments, also before the notation is known.

use crate::format::grammars::notation::escape::quoted_length;

/// So far ahead is a closing sign looked for that must stand on the same line.
const LONGEST_LINE: usize = 4000;

pub(super) fn line_of(rest: &str) -> &str {
    match rest
        .char_indices()
        .take(LONGEST_LINE + 1)
        .enumerate()
        .find(|&(count, (_, c))| c == '\n' || count == LONGEST_LINE)
    {
        Some((_, (end, _))) => &rest[..end],
        None => rest,
    }
}

/// The length of `(* … *)`, which nests, and in which a string such as `'*)'` hides its signs.
pub(super) fn nested_comment(rest: &str) -> Option<usize> {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            [b'\'' | b'"', _] => at += string_in_comment(rest, at).unwrap_or(1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// Prose has apostrophes too, so a string here touches no word and has no space.
fn string_in_comment(comment: &str, at: usize) -> Option<usize> {
    let quote = char::from(comment.as_bytes()[at]);
    let inside = line_of(&comment[at + 1..]);
    let end = inside.find(|c: char| c == quote || c.is_whitespace()).filter(|&end| inside[end..].starts_with(quote))?;
    let touches_word =
        comment[..at].ends_with(char::is_alphanumeric) || inside[end + 1..].starts_with(char::is_alphanumeric);
    (!touches_word).then_some(end + 2)
}

/// A file without what would be a comment in any notation. Only the guess at its notation rests on this.
pub(super) struct Uncommented {
    pub text: String,
    /// The same without its strings, byte for byte.
    pub signs: String,
}

impl Uncommented {
    pub fn of(whole: &str) -> Self {
        let mut text = String::new();
        let mut signs = String::new();
        let mut at = 0;
        let mut can_close = true;
        while let Some(first) = whole[at..].chars().next() {
            let (before, rest) = whole.split_at(at);
            if let Some(length) = comment_length(before, rest, &mut can_close) {
                // Rules on both sides of it stay on their lines.
                let gap = if rest[..length].contains('\n') { '\n' } else { ' ' };
                text.push(gap);
                signs.push(gap);
                at += length;
            } else if let Some(length) = string_length(rest) {
                text.push_str(&rest[..length]);
                signs.extend(std::iter::repeat_n('"', length));
                at += length;
            } else {
                let length = bracketed_length(rest).unwrap_or(first.len_utf8());
                text.push_str(&rest[..length]);
                signs.push_str(&rest[..length]);
                at += length;
            }
        }
        Self { text, signs }
    }
}

/// Once a comment has turned out to have no end, `can_close` is false, and no other search runs through the file.
fn comment_length(before: &str, rest: &str, can_close: &mut bool) -> Option<usize> {
    if *can_close && (rest.starts_with("/*") || rest.starts_with("(*")) {
        let length = if rest.starts_with('/') { rest[2..].find("*/").map(|at| at + 4) } else { nested_comment(rest) };
        *can_close = length.is_some();
        return length;
    }
    let is_comment = match rest.as_bytes() {
        [b'/', b'/', ..] => true,
        [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => false,
        [b'#', ..] => true,
        [b';', ..] => {
            let before = before.trim_end_matches([' ', '\t']);
            let begins_line = before.is_empty() || before.ends_with('\n');
            is_prose(&line_of(rest)[1..], if begins_line { 1 } else { WORDS_AFTER_SEMICOLON })
                && !line_of(rest).contains('=')
        }
        _ => false,
    };
    is_comment.then(|| rest.find('\n').unwrap_or(rest.len()))
}

/// A `;` is often a terminal, with a keyword or two after it.
pub(super) const WORDS_AFTER_SEMICOLON: usize = 3;

/// Whether `text` has so many words, and nothing of a rule.
pub(super) fn is_prose(text: &str, least_words: usize) -> bool {
    let words = text.split_whitespace().filter(|word| word.contains(char::is_alphabetic));
    !text.contains(['<', '|']) && words.count() >= least_words
}

fn string_length(rest: &str) -> Option<usize> {
    let quote = rest.chars().next().filter(|quote| matches!(quote, '\'' | '"'))?;
    let line = line_of(rest);
    let without_escapes = line[1..].find(quote)? + 2;
    let is_lone_backslash = without_escapes == 3 && !line[3..].starts_with(quote);
    Some(if is_lone_backslash { without_escapes } else { quoted_length(line).unwrap_or(without_escapes) })
}

/// That of `[#'"]`, `[http://…]` or `<#>`, in which no sign begins anything.
fn bracketed_length(rest: &str) -> Option<usize> {
    let close = match rest.chars().next()? {
        '[' => ']',
        '<' => '>',
        _ => return None,
    };
    let line = line_of(rest);
    let end = line.find(|c: char| c == close || c.is_whitespace()).filter(|&end| line[end..].starts_with(close))?;
    Some(end + 1)
}
