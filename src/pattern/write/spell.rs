//! Spelling a term in the notation of one engine.
//!
//! A written pattern can be read back without naming its engine: either it means the same in Rust's syntax, or it
//! begins with [`DEFINITIONS`], which marks it as PCRE's.

use super::layout::Layout;
use crate::automaton::deeper;
use crate::pattern::syntax::{DEFINITIONS, Syntax, class, count};
use crate::pattern::term::{Shape, Term, Terms};
use crate::symbol::CharSet;

/// The text of the pattern for `layout`: the definitions of its subroutines, if any, and then its root.
pub(super) fn spell(layout: &Layout, terms: &Terms, syntax: Syntax) -> String {
    let term = layout.root;
    let mut writer = Writer { layout, terms, syntax, text: String::new() };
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

/// Appends the spelling of terms to `text`.
struct Writer<'a> {
    layout: &'a Layout,
    terms: &'a Terms,
    syntax: Syntax,
    text: String,
}

impl Writer<'_> {
    /// Writes `term`, as a call if it is a subroutine.
    fn term(&mut self, term: Term) {
        match self.layout.named.get_index_of(&term) {
            Some(number) => self.text += &format!("(?&r{})", number + 1),
            None => self.spelt_out(term),
        }
    }

    /// Writes `term` in full, even if it is a subroutine.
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

    /// Writes a group that begins with `opening` and holds `term`, or a call to it if it is a subroutine.
    fn group(&mut self, opening: &str, term: Term) {
        if !self.layout.named.contains(&term) {
            return self.alternatives(opening, term);
        }
        self.text += opening;
        self.term(term);
        self.text.push(')');
    }

    /// Writes a group that begins with `opening` and holds `term` in full, even if it is a subroutine.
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
