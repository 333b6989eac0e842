//! Phrases that many messages need.

use std::fmt;

/// The known name that `name` is most likely a slip for.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = name.chars().count();
    let distance = |other: &str| strsim::damerau_levenshtein(&lower, &other.to_lowercase());
    let plausible = known.into_iter().filter(|&other| other != name && other.len().abs_diff(name.len()) <= 8);
    let (edits, near) = plausible.map(|other| (distance(other), other)).min()?;
    (edits <= (length + 1) / 3 && edits < length).then_some(near)
}

/// `1 state`, `2 states`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `names`, saying how many are left out.
pub(crate) fn some_of<T: fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    const SHOWN: usize = 8;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| name.to_string()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
