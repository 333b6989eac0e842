//! The characters of a lexer's literals, ranges and sets. They are handled as code points and not as `char`, since a
//! file may name half of a surrogate pair.

use regex_syntax::hir::{Class, HirKind};

use crate::error::{Result, Source};
use crate::format::grammars::notation::{escape, inside};
use crate::symbol::CharSet;

/// The code point of the character or escape that `text` begins with, and its length in bytes.
fn first_code(text: &str) -> Option<(u32, usize)> {
    let in_four_digits = text.strip_prefix("\\u").and_then(|rest| u32::from_str_radix(rest.get(..4)?, 16).ok());
    if let Some(code) = in_four_digits {
        return Some((code, 6));
    }
    let first = text.chars().next()?;
    let (c, length) = escape::read(text).unwrap_or((first, first.len_utf8()));
    Some((c.into(), length))
}

/// The code points of `literal`, which is given with its quotes.
pub(super) fn codes_of(literal: &str) -> Vec<u32> {
    let mut rest = inside(literal);
    let mut codes = Vec::new();
    while let Some((code, length)) = first_code(rest) {
        codes.push(code);
        rest = &rest[length..];
    }
    codes
}

/// The characters from `first` to `last`, in both cases if `ignores_case`.
///
/// As in ANTLR, the other case is found by converting the two ends. That is done only if both are of the same case and
/// the two ranges are equally long.
pub(super) fn range(first: u32, last: u32, ignores_case: bool) -> CharSet {
    fn only(code: u32, mut cased: impl ExactSizeIterator<Item = char>) -> u32 {
        if cased.len() == 1 { cased.next().map_or(code, u32::from) } else { code }
    }
    let lower = |code: u32| char::from_u32(code).map_or(code, |c| only(code, c.to_lowercase()));
    let upper = |code: u32| char::from_u32(code).map_or(code, |c| only(code, c.to_uppercase()));
    let in_lower = (lower(first), lower(last));
    let in_upper = (upper(first), upper(last));
    let is_of_one_case = (in_lower.0 == first) == (in_lower.1 == last);
    let are_as_long = in_lower.1.wrapping_sub(in_lower.0) == in_upper.1.wrapping_sub(in_upper.0);
    if ignores_case && is_of_one_case && are_as_long {
        CharSet::of_codes([in_lower, in_upper])
    } else {
        CharSet::of_codes([(first, last)])
    }
}

/// The characters of a set such as `[a-z\p{L}]`. `set` includes its square brackets, and is a slice of `source`.
pub(super) fn bracketed(set: &str, ignores_case: bool, source: &Source) -> Result<CharSet> {
    let mut rest = inside(set);
    let mut parts = Vec::new();
    while let Some((first, length)) = first_code(rest) {
        if rest.starts_with("\\p{") || rest.starts_with("\\P{") {
            let end = rest.find('}').ok_or_else(|| source.error(rest, "this `{` is never closed"))?;
            parts.push(property(&rest[..=end], source)?);
            rest = &rest[end + 1..];
            continue;
        }
        rest = &rest[length..];
        let mut last = first;
        if let Some((code, length)) = rest.strip_prefix('-').and_then(first_code) {
            last = code;
            rest = &rest[1 + length..];
        }
        parts.push(range(first, last, ignores_case));
    }
    Ok(CharSet::union(&parts))
}

/// The POSIX classes that are not Unicode properties, as annex C of Unicode Technical Standard 18 defines them.
const POSIX_PROPERTIES: [(&str, &str); 5] = [
    ("Alnum", r"\p{Alphabetic}\p{Nd}"),
    ("Blank", r"\p{Zs}\t"),
    ("Graph", r"[^\p{White_Space}\p{Cc}\p{Cn}]"),
    ("Print", r"[^\p{White_Space}\p{Cc}\p{Cn}]\p{Zs}"),
    ("XDigit", r"\p{Nd}\p{Hex_Digit}"),
];

/// The characters of the escape `\p{…}` or `\P{…}`.
fn property(escape: &str, source: &Source) -> Result<CharSet> {
    let name = &escape[r"\p{".len()..escape.len() - 1];
    let pattern = match POSIX_PROPERTIES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
        Some((_, members)) if escape.starts_with(r"\P") => format!("[^{members}]"),
        Some((_, members)) => format!("[{members}]"),
        None => escape.to_owned(),
    };
    match regex_syntax::parse(&pattern).as_ref().map(|parsed| parsed.kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            Ok(CharSet::of_codes(class.iter().map(|range| (range.start().into(), range.end().into()))))
        }
        Ok(HirKind::Literal(only)) => Ok(CharSet::of(String::from_utf8_lossy(&only.0).chars())),
        // No text has half a surrogate pair.
        _ if matches!(escape, "\\p{Cs}" | "\\p{Surrogate}") => Ok(CharSet::default()),
        _ => Err(source
            .error(escape, format!("the property `{escape}` is not known"))
            .hint("general categories, scripts and binary properties are known; write a Unicode block as a range")),
    }
}
