//! The supported regex engines, and how each spells a character, a character class and a repetition count.

use crate::symbol::CharSet;

/// The text that opens the group in which a PCRE pattern defines its subroutines.
pub(super) const DEFINITIONS: &str = "(?(DEFINE)";

/// The engine whose syntax a regular expression is read or written in.
///
/// ```
/// use fsc::{Context, Language, Syntax};
///
/// let context = Context::new();
/// let language = Language::from_pattern_in(Syntax::Javascript, "/^a{2}$/i", &context)?;
/// assert!(language.accepts(["A", "a"]));
/// assert_eq!(Language::from_pattern("[0-9]+", &context)?.to_pattern(Syntax::Python, &context)?, "[0-9]+");
/// # Ok::<(), fsc::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Python's module `re`.
    Python,
    /// PCRE2, as in `grep -P`.
    Pcre,
    /// JavaScript's `RegExp` with the flag `u`.
    Javascript,
    /// The Rust crate `regex`.
    Rust,
}

impl Syntax {
    /// The name by which a user chooses each engine.
    pub(crate) const NAMES: [(&str, Self); 4] =
        [("python", Self::Python), ("pcre", Self::Pcre), ("javascript", Self::Javascript), ("rust", Self::Rust)];

    pub(crate) fn has_lookahead(self) -> bool {
        self != Self::Rust
    }

    /// Whether the engine matches by backtracking, so that an ambiguous pattern can make it slow.
    pub(crate) fn backtracks(self) -> bool {
        self != Self::Rust
    }

    /// An anchor that matches only at the very end of the text, and not before a final line feed.
    pub(super) fn end(self) -> &'static str {
        match self {
            // Rust's syntax, in which a pattern is read by default, has no `\Z`.
            Self::Python => r"(?![\s\S])",
            Self::Pcre | Self::Rust => r"\z",
            Self::Javascript => "$",
        }
    }

    /// Spells the character `c`, with a backslash if it is one of `special`. Everything but printable ASCII is escaped,
    /// so that the pattern survives any editor.
    fn character(self, c: char, special: &str) -> String {
        match (self, u32::from(c)) {
            _ if "\n\r\t".contains(c) => c.escape_default().to_string(),
            _ if special.contains(c) || c == '/' && self == Self::Javascript => format!("\\{c}"),
            (_, 0x20..0x7f) => c.to_string(),
            (_, code @ ..0x100) => format!("\\x{code:02x}"),
            (Self::Python | Self::Javascript, code @ ..0x1_0000) => format!("\\u{code:04x}"),
            (Self::Python, code) => format!("\\U{code:08x}"),
            (Self::Javascript, code) => format!("\\u{{{code:x}}}"),
            (Self::Pcre | Self::Rust, code) => format!("\\x{{{code:x}}}"),
        }
    }
}

/// Spells a pattern that matches any one character of `set`.
pub(super) fn class(set: &CharSet, syntax: Syntax) -> String {
    match set.nth(0) {
        None => r"[^\s\S]".to_owned(),
        Some(only) if set.size() == 1 => syntax.character(only, r"\^$.*+?()[]{}|"),
        Some(_) if *set == CharSet::all() => r"[\s\S]".to_owned(),
        Some(_) => {
            let text = set.bracketed(|c| syntax.character(c, r"\[]^-"));
            // PCRE takes `[:…:]`, `[.….]` and `[=…=]` for POSIX's notation.
            match text.as_bytes() {
                [b'[', first @ (b':' | b'.' | b'='), .., last, b']'] if first == last => {
                    format!("[\\x{first:x}{}", &text[2..])
                }
                _ => text,
            }
        }
    }
}

/// Spells the quantifier for `least` to `most` repetitions. A `most` of `None` means no upper bound.
pub(super) fn count(least: usize, most: Option<usize>) -> String {
    match (least, most) {
        (0, None) => "*".to_owned(),
        (1, None) => "+".to_owned(),
        (0, Some(1)) => "?".to_owned(),
        (_, None) => format!("{{{least},}}"),
        (_, Some(most)) if most == least => format!("{{{least}}}"),
        (_, Some(most)) => format!("{{{least},{most}}}"),
    }
}
