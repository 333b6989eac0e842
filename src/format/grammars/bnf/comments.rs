//! Finding the comments of BNF and EBNF, both for the scanner and before the notation is known.

use crate::format::grammars::notation::escape::quoted_length;

/// A closing quote or bracket that must stand on the same line is looked for within this many characters. Without a
/// bound, a file that is one long line would take quadratic time. It is a round figure, not tuned.
const LONGEST_LINE: usize = 4000;

/// `rest` up to the end of its first line, but at most `LONGEST_LINE` characters.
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

/// The length of the comment `(* … *)` that `rest` begins with, or `None` if it is never closed. Such comments nest,
/// and a quoted `'*)'` within one does not close it.
pub(super) fn nested_comment(rest: &str) -> Option<usize> {
    let mut depth = 1;
    let mut at = 2;
    while depth > 0 {
        match rest.as_bytes().get(at..at + 2)? {
            b"(*" => {
                depth += 1;
                at += 2;
            }
            b"*)" => {
                depth -= 1;
                at += 2;
            }
            [b'\'' | b'"', _] => at += string_in_comment(rest, at).unwrap_or(1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The length of the string whose quote is at the byte `at` of a comment. Prose has apostrophes too, so a string counts
/// only if it holds no white space and touches no word.
fn string_in_comment(comment: &str, at: usize) -> Option<usize> {
    let quote = char::from(comment.as_bytes()[at]);
    let inside = line_of(&comment[at + 1..]);
    let end = inside.find(|c: char| c == quote || c.is_whitespace()).filter(|&end| inside[end..].starts_with(quote))?;
    let touches_word =
        comment[..at].ends_with(char::is_alphanumeric) || inside[end + 1..].starts_with(char::is_alphanumeric);
    (!touches_word).then_some(end + 2)
}

/// A file without anything that would be a comment in one of the notations. This serves only to guess the notation.
pub(super) struct Uncommented {
    pub text: String,
    /// `text` with each byte of its strings replaced by `"`, so that positions in the two agree.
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
                // A comment over several lines leaves a line end, so that the rules around it stay on separate lines.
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

/// The length of the comment that `rest` begins with, where `before` is the text before it.
///
/// The first block comment that is never closed clears `can_close`. Later ones are then not looked for, since each
/// search could run to the end of the file.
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

/// A `;` within a line begins a comment only if at least this many words follow. A `;` is often a terminal with a
/// keyword or two after it, so fewer words prove nothing.
pub(super) const WORDS_AFTER_SEMICOLON: usize = 3;

/// Whether `text` has at least `least_words` words, and no `<` or `|` that would show it to be part of a rule.
pub(super) fn is_prose(text: &str, least_words: usize) -> bool {
    let words = text.split_whitespace().filter(|word| word.contains(char::is_alphabetic));
    !text.contains(['<', '|']) && words.count() >= least_words
}

/// The length of the string that `rest` begins with. It is not known yet whether the file has escapes, so a backslash
/// is taken as one unless it is the whole string or the string would then not be closed.
fn string_length(rest: &str) -> Option<usize> {
    let quote = rest.chars().next().filter(|quote| matches!(quote, '\'' | '"'))?;
    let line = line_of(rest);
    let without_escapes = line[1..].find(quote)? + 2;
    let is_lone_backslash = without_escapes == 3 && !line[3..].starts_with(quote);
    Some(if is_lone_backslash { without_escapes } else { quoted_length(line).unwrap_or(without_escapes) })
}

/// The length of a class, link or name without spaces that `rest` begins with, such as `[#'"]`, `[http://…]` or `<#>`.
/// No sign within it begins a comment or a string.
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
