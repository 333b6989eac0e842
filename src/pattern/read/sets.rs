//! Sets of characters from `regex-syntax`, which has Unicode's tables.

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use crate::symbol::CharSet;

pub(super) fn set_of(class: &ClassUnicode) -> CharSet {
    CharSet::of_codes(class.iter().map(|range| (range.start().into(), range.end().into())))
}

/// The characters of a class in Rust's syntax, or `None` if `text` is neither a class nor a literal.
pub(crate) fn parse_class(text: &str) -> Option<CharSet> {
    match regex_syntax::parse(text).ok()?.kind() {
        HirKind::Class(Class::Unicode(class)) => Some(set_of(class)),
        HirKind::Literal(literal) => Some(CharSet::of(str::from_utf8(&literal.0).ok()?.chars())),
        _ => None,
    }
}

/// The characters of a class that is written in this program's source, in Rust's syntax.
pub(super) fn class_of(text: &'static str) -> CharSet {
    parse_class(text).expect("the program's own classes are well formed")
}
