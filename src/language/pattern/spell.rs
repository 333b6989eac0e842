//! A term in the notation of one engine.
//!
//! A pattern can be read without its engine being named: it has Rust's meaning too, or begins with [`DEFINITIONS`].

use super::subroutines::Layout;
use super::terms::{Shape, Term, Terms};
use crate::automaton::deeper;
use crate::symbol::CharSet;

/// What opens PCRE's subroutines.
pub(super) const DEFINITIONS: &str = "(?(DEFINE)";

/// The engine that a regular expression is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// The module `re`.
    Python,
    /// PCRE2, as in `grep -P`.
    Pcre,
    /// `RegExp` with the flag `u`.
    Javascript,
    /// The crate `regex`.
    Rust,
}

impl Syntax {
    pub(crate) const NAMES: [(&str, Self); 4] =
        [("python", Self::Python), ("pcre", Self::Pcre), ("javascript", Self::Javascript), ("rust", Self::Rust)];

    /// The one that a flag has named, if any.
    pub(crate) fn named(name: Option<&str>) -> Option<Self> {
        Self::NAMES.iter().find(|entry| Some(entry.0) == name).map(|entry| entry.1)
    }

    pub(super) fn has_lookahead(self) -> bool {
        self != Self::Rust
    }

    pub(crate) fn backtracks(self) -> bool {
        self != Self::Rust
    }

    /// The end of the text, and not a line feed before it.
    fn end(self) -> &'static str {
        match self {
            // Rust's syntax, in which a pattern is read by default, has no `\Z`.
            Self::Python => r"(?![\s\S])",
            Self::Pcre | Self::Rust => r"\z",
            Self::Javascript => "$",
        }
    }

    /// All but ASCII is escaped, so that the pattern survives any editor.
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

pub(super) fn spell(layout: &Layout, terms: &Terms, syntax: Syntax) -> String {
    let (term, mut writer) = (layout.root, Writer { layout, terms, syntax, text: String::new() });
    if !layout.named.is_empty() {
        writer.text += DEFINITIONS;
        for (number, &named) in layout.named.iter().enumerate().rev() {
            writer.alternatives(&format!("(?<r{}>", number + 1), named);
        }
        writer.text.push(')');
    }
    // A choice stays in its group, so that anchors can be put round the pattern as it is.
    if terms.items(term).is_empty() {
        writer.group("(?:", term)
    } else {
        writer.term(term)
    }
    // PCRE's users often put slashes round a pattern, so ours does not begin with a bare one.
    if syntax == Syntax::Pcre && writer.text.starts_with('/') {
        writer.text.insert(0, '\\');
    }
    writer.text
}

struct Writer<'a> {
    layout: &'a Layout,
    terms: &'a Terms,
    syntax: Syntax,
    text: String,
}

impl Writer<'_> {
    fn term(&mut self, term: Term) {
        match self.layout.named.get_index_of(&term) {
            Some(number) => self.text += &format!("(?&r{})", number + 1),
            None => self.spelt_out(term),
        }
    }

    fn spelt_out(&mut self, term: Term) {
        match self.terms.shape(term) {
            Shape::Class(set) => self.text += &class(set, self.syntax),
            Shape::Row(items) => {
                for &item in items {
                    deeper(|| self.term(item));
                }
            }
            Shape::Choice(_) => self.alternatives("(?:", term),
            &Shape::Repeat(body, least, most) => {
                let count = count(least, most);
                match self.terms.shape(body) {
                    _ if self.layout.named.contains(&body) => self.term(body),
                    Shape::Class(_) if most == Some(least) && (least - 1) * self.terms.length(body) <= count.len() => {
                        // `aa` is no longer than `a{2}`.
                        for _ in 0..least {
                            self.term(body);
                        }
                        return;
                    }
                    Shape::Class(_) => self.term(body),
                    _ => self.group("(?:", body),
                }
                self.text += &count;
            }
            &Shape::Ahead(body, false) if *self.terms.shape(body) == Shape::Class(CharSet::all()) => {
                self.text += self.syntax.end();
            }
            &Shape::Ahead(body, is_wanted) => self.group(if is_wanted { "(?=" } else { "(?!" }, body),
            &Shape::Behind(body, is_wanted) => self.group(if is_wanted { "(?<=" } else { "(?<!" }, body),
        }
    }

    fn group(&mut self, opening: &str, term: Term) {
        if !self.layout.named.contains(&term) {
            return self.alternatives(opening, term);
        }
        self.text += opening;
        self.term(term);
        self.text.push(')');
    }

    /// A group that spells `term` out, even if it has a name.
    fn alternatives(&mut self, opening: &str, term: Term) {
        self.text += opening;
        if let Shape::Choice(items) = self.terms.shape(term) {
            for (at, &item) in items.iter().enumerate() {
                self.text += if at > 0 { "|" } else { "" };
                deeper(|| self.term(item));
            }
        } else {
            deeper(|| self.spelt_out(term));
        }
        self.text.push(')');
    }
}
