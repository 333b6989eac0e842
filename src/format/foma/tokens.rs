//! The tokens of foma's regular expressions.

use crate::error::{Result, Source};
use crate::transducer::{Choice, Tape};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token<'a> {
    /// A symbol or a defined name, and whether it has the escape `%`, which makes `0` and `?` ordinary symbols.
    Name(String, bool),
    Quoted(String),
    /// The text between braces, each character of which is a symbol.
    Braced(&'a str),
    /// The name of a function. The token includes the `(` right after it.
    Call(&'a str),
    /// A file to read, as in `@txt"words.txt"`: its kind and its path.
    File(&'a str, &'a str),
    /// A repetition such as `^2` or `^{1,2}`, as its least and its most number of times.
    Repeat(usize, Option<usize>),
    Arrow(Arrow),
    /// An operator or a bracket, in its ASCII spelling.
    Sign(&'static str),
}

/// The meaning of a replace rule's arrow, such as `->` or `(@->)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Arrow {
    /// The tapes on which the rule matches: the input for `->`, the output for `<-`, and both for `<->`.
    pub tapes: &'static [Tape],
    pub choice: Choice,
    pub is_optional: bool,
    /// Whether the arrow asks for matching from right to left, as `->@` does.
    pub is_from_right: bool,
}

/// Operators and brackets. The first that matches is taken, so each stands before any that is a prefix of it.
const SIGNS: [&str; 44] = [
    ".#.", ".o.", ".O.", ".P.", ".p.", ".x.", "./.", "...", "///", "\\\\\\", "/\\/", ".u", ".l", ".i", ".r", ".f",
    ".]", "<>", "=>", "||", "//", "\\\\", "\\/", ",,", "$?", "$.", "[]", "~", "$", "<", ">", "`", ":", ",", "/", "\\",
    "-", "+", "*", "[", "]", "(", ")", "_",
];
/// Further spellings, each with the sign that the parser gets for it.
const OTHER_SPELLINGS: [(&str, &str); 26] = [
    ("|", "|"),
    ("&", "&"),
    (";", ";"),
    ("\"\"", "[]"),
    ("ε", "[]"),
    ("∅", "∅"),
    ("Σ", "Σ"),
    (".1", ".u"),
    ("₁", ".u"),
    (".2", ".l"),
    ("₂", ".l"),
    ("⁻¹", ".i"),
    ("¬", "~"),
    ("∘", ".o."),
    ("×", ".x."),
    ("∥", "<>"),
    ("∪", "|"),
    ("∨", "|"),
    ("∩", "&"),
    ("∧", "&"),
    ("≺", "<"),
    ("≻", ">"),
    ("→", "→"),
    ("↔", "↔"),
    ("∀", "∀"),
    ("∃", "∀"),
];

/// The arrow with which `text` begins, if any, and its length in bytes. An arrow in brackets is optional.
fn arrow(text: &str) -> Option<(Arrow, usize)> {
    use Choice::{Any, Longest, Shortest};
    const DOWN: &[Tape] = &[Tape::Input];
    const UP: &[Tape] = &[Tape::Output];
    const ARROWS: [(&str, &[Tape], Choice, bool); 11] = [
        ("<->", &[Tape::Input, Tape::Output], Any, false),
        ("@->", DOWN, Longest, false),
        ("->@", DOWN, Longest, true),
        ("<-@", UP, Longest, false),
        ("@<-", UP, Longest, true),
        ("->", DOWN, Any, false),
        ("<-", UP, Any, false),
        ("@>", DOWN, Shortest, false),
        (">@", DOWN, Shortest, true),
        ("<@", UP, Shortest, false),
        ("@<", UP, Shortest, true),
    ];
    let (is_optional, rest) = text.strip_prefix('(').map_or((false, text), |rest| (true, rest));
    let &(spelling, tapes, choice, is_from_right) = ARROWS.iter().find(|arrow| rest.starts_with(arrow.0))?;
    let is_whole = !is_optional || rest[spelling.len()..].starts_with(')');
    is_whole
        .then_some((Arrow { tapes, choice, is_optional, is_from_right }, spelling.len() + 2 * usize::from(is_optional)))
}

/// Whether `c` can stand in a name without an escape.
pub(super) fn is_name_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || "?'=".contains(c) || !c.is_ascii() && !"¬×Σε⁻₁₂→↔∀∃∅∈∘∥∧∨∩∪≠≤≥≺≻".contains(c)
}

/// The tokens of `text` up to and including the first `;`, each with its text. Also returns the rest of `text`.
pub(super) fn tokens<'a>(source: &Source, mut text: &'a str) -> Result<(Vec<(Token<'a>, &'a str)>, &'a str)> {
    let mut tokens = Vec::new();
    let beginning = &text[..0];
    loop {
        text = text.trim_start_matches(|c: char| c.is_ascii_whitespace());
        if text.starts_with(['#', '!']) {
            text = text.find('\n').map_or(&text[text.len()..], |end| &text[end..]);
            continue;
        }
        if text.is_empty() {
            return Err(source.error(beginning, "this expression has no `;` at its end"));
        }
        let (token, length) = next(source, text)?;
        let is_last = token == Token::Sign(";");
        tokens.push((token, &text[..length]));
        text = &text[length..];
        if is_last {
            return Ok((tokens, text));
        }
    }
}

/// The token with which `text` begins, and its length in bytes.
fn next<'a>(source: &Source, text: &'a str) -> Result<(Token<'a>, usize)> {
    let first = &text[..text.chars().next().map_or(0, char::len_utf8)];
    let up_to = |from: usize, end: char| {
        let length =
            text[from..].find(end).ok_or_else(|| source.error(first, format!("this is never closed by `{end}`")))?;
        Ok((&text[from..from + length], from + length + 1))
    };
    if let Some((arrow, length)) = arrow(text) {
        return Ok((Token::Arrow(arrow), length));
    }
    // `[.#.` is an ordinary bracket before the edge `.#.`, and no dotted bracket.
    if text.starts_with("[.") && !text.starts_with("[.#") {
        return Ok((Token::Sign("[."), 2));
    }
    if let Some(name) = text.strip_prefix('_').and_then(|rest| rest.split('(').next())
        && FUNCTIONS.contains(&name)
        && text[1 + name.len()..].starts_with('(')
    {
        return Ok((Token::Call(&text[..=name.len()]), name.len() + 2));
    }
    let spellings = SIGNS.iter().map(|&sign| (sign, sign)).chain(OTHER_SPELLINGS);
    if let Some((spelling, sign)) = spellings.into_iter().find(|(spelling, _)| text.starts_with(spelling)) {
        return Ok((Token::Sign(sign), spelling.len()));
    }
    match first {
        "{" => up_to(1, '}').map(|(inside, length)| (Token::Braced(inside), length)),
        "\"" => up_to(1, '"').map(|(inside, length)| (Token::Quoted(unescaped(inside)), length)),
        "^" => repetition(text).ok_or_else(|| {
            source.error(first, "expected `^2`, `^<2`, `^>2` or `^{1,2}`; for the symbol itself, write `%^`")
        }),
        "@" => match ["@\"", "@txt\"", "@stxt\"", "@re\""].iter().find(|opening| text.starts_with(*opening)) {
            Some(opening) => {
                up_to(opening.len(), '"').map(|(path, length)| (Token::File(&text[1..opening.len() - 1], path), length))
            }
            None => Err(source.error(first, "`@` cannot stand here; for the symbol itself, write `%@`")),
        },
        _ => name(text).ok_or_else(|| {
            source.error(first, format!("`{first}` cannot stand here; for the symbol itself, write `%{first}`"))
        }),
    }
}

/// The names of foma's built-in functions, without the `_` with which each begins.
const FUNCTIONS: [&str; 23] = [
    "S",
    "isunambiguous",
    "isidentity",
    "isfunctional",
    "notid",
    "lm",
    "loweruniq",
    "loweruniqeps",
    "allfinal",
    "unambpart",
    "ambpart",
    "ambdom",
    "eq",
    "marktail",
    "addfinalloop",
    "addnonfinalloop",
    "addloop",
    "addsink",
    "leftrewr",
    "flatten",
    "sublabel",
    "close",
    "closeu",
];

/// The name or the call with which `text` begins, if any, and its length in bytes.
fn name(text: &str) -> Option<(Token<'_>, usize)> {
    let mut name = String::new();
    let mut is_escaped = false;
    let mut rest = text.chars();
    loop {
        let mut after = rest.clone();
        match after.next() {
            Some('%') => {
                name.push(after.next()?);
                is_escaped = true;
            }
            Some(c) if is_name_part(c) => name.push(c),
            _ => break,
        }
        rest = after;
    }
    let length = text.len() - rest.as_str().len();
    if !is_escaped && length > 0 && rest.as_str().starts_with('(') {
        return Some((Token::Call(&text[..length]), length + 1));
    }
    (length > 0).then_some((Token::Name(name, is_escaped), length))
}

/// The repetition with which `text` begins, if it is well formed, and its length in bytes.
fn repetition(text: &str) -> Option<(Token<'_>, usize)> {
    let number = |from: usize| {
        let digits = text[from..].bytes().take_while(u8::is_ascii_digit).count();
        // A number that is too large is caught by the limit on repetitions.
        (digits > 0).then(|| (text[from..from + digits].parse().unwrap_or(usize::MAX - 1), from + digits))
    };
    match text.as_bytes().get(1)? {
        b'<' => number(2).map(|(bound, end)| (Token::Repeat(0, Some(bound.saturating_sub(1))), end)),
        b'>' => number(2).map(|(bound, end)| (Token::Repeat(bound.saturating_add(1), None), end)),
        b'{' => {
            let end = text.find('}')?;
            let (least, most) = text[2..end].split_once(',')?;
            Some((Token::Repeat(least.trim().parse().ok()?, Some(most.trim().parse().ok()?)), end + 1))
        }
        _ => number(1).map(|(times, end)| (Token::Repeat(times, Some(times)), end)),
    }
}

/// The text between quotes with each `\uXXXX` replaced by its character. foma knows no other escape there.
fn unescaped(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some(at) = text.find("\\u") {
        let digits = text.get(at + 2..at + 6).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(c) => {
                plain.extend(text[..at].chars().chain([c]));
                text = &text[at + 6..];
            }
            None => {
                plain += &text[..at + 2];
                text = &text[at + 2..];
            }
        }
    }
    plain + text
}
