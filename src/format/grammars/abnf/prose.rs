//! Telling prose that only says where a rule is found from prose that says what it is.

/// They may stand in any order.
const FILLERS: &str =
    "see cf also as is defined specified described given imported in from of by per the rule production and";
/// A number may follow these.
const PLACES: &str = "rfc std bcp section sections sec § appendix annex";

/// The rule that `prose` stands for, as in `<host, see [URI], Section 3.2.2>`.
pub(super) fn cited_rule(prose: &str) -> Option<&str> {
    let mut words = words(prose);
    words.next().filter(|_| is_citation(words))
}

fn words(prose: &str) -> impl Iterator<Item = &str> {
    let words = prose[1..prose.len() - 1].split([' ', '\t', ',', ';', ':', '(', ')']);
    words.map(|word| word.trim_end_matches('.')).filter(|word| !word.is_empty())
}

fn is_citation<'a>(words: impl Iterator<Item = &'a str>) -> bool {
    let is_among = |list: &str, word: &str| list.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    let mut takes_number = false;
    for word in words {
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

/// `3.2.2` or `B.1`.
fn is_number(word: &str) -> bool {
    word.split('.').all(|part| part.parse::<u32>().is_ok() || part.len() == 1 && part.starts_with(char::is_uppercase))
}

/// `[RFC3986]` or `[I-D.name]`, but no class such as `[a-z]`.
fn is_reference(word: &str) -> bool {
    let Some(inside) = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else { return false };
    let is_name = |part: &str| part.len() > 1 && part.chars().all(|c| c.is_ascii_alphanumeric() || "./_".contains(c));
    let is_range = inside.split('-').skip(1).any(|after| after.len() <= 2);
    inside.parse::<u32>().is_ok() || inside.starts_with("I-D.") || inside.split('-').all(is_name) && !is_range
}
