//! Recognising the prose values of ABNF, `<…>`, that only cite a rule of another document.
//!
//! Such prose can stand for the rule that it cites. Prose that describes strings, such as `<DIGIT from 1 to 5>`,
//! cannot.

/// The words that a citation may have anywhere, in any order.
const FILLERS: &str =
    "see cf also as is defined specified described given imported in from of by per the rule production and";
/// The words that name a document or a part of one. Only these may be followed by a number.
const PLACES: &str = "rfc std bcp section sections sec § appendix annex";

/// The name of the rule that `prose` cites, such as `host` for `<host, see [URI], Section 3.2.2>`.
pub(super) fn cited_rule(prose: &str) -> Option<&str> {
    let mut words = words(prose);
    words.next().filter(|_| is_citation(words))
}

/// The words between the angle brackets of `prose`, without punctuation.
fn words(prose: &str) -> impl Iterator<Item = &str> {
    let words = prose[1..prose.len() - 1].split([' ', '\t', ',', ';', ':', '(', ')']);
    words.map(|word| word.trim_end_matches('.')).filter(|word| !word.is_empty())
}

/// Whether `words`, which follow the name of a rule, say nothing but where that rule is defined.
fn is_citation<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    let is_among = |list: &str, word: &str| list.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    let mut takes_number = false;
    for word in words {
        // The number may be attached, as in `RFC3986`.
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        if is_among(PLACES, stem) {
            takes_number = true;
        } else if is_number(word) && takes_number || word.eq_ignore_ascii_case("and") {
            continue;
        } else if is_among(FILLERS, word) || is_reference(word) {
            takes_number = false;
        } else {
            return false;
        }
    }
    true
}

/// Whether `word` is the number of a document or section, such as `3986`, `3.2.2` or `B.1`.
fn is_number(word: &str) -> bool {
    word.split('.').all(|part| part.parse::<u32>().is_ok() || part.len() == 1 && part.starts_with(char::is_uppercase))
}

/// Whether `word` is a bibliographic reference such as `[RFC3986]` or `[I-D.name]`, and not a class such as `[a-z]`.
fn is_reference(word: &str) -> bool {
    let Some(inside) = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else { return false };
    let is_name = |part: &str| part.len() > 1 && part.chars().all(|c| c.is_ascii_alphanumeric() || "./_".contains(c));
    let is_range = inside.split('-').skip(1).any(|after| after.len() <= 2);
    inside.parse::<u32>().is_ok() || inside.starts_with("I-D.") || inside.split('-').all(is_name) && !is_range
}
