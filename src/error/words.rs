//! Phrases that many messages need.

use std::fmt;

/// A name whose length differs by more bytes than this is not compared at all, which saves computing its edit distance.
const MOST_LENGTH_DIFFERENCE: usize = 8;

/// The known name that `name` is most likely a misspelling of, ignoring case, if any is close enough.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = name.chars().count();
    let distance = |other: &str| strsim::damerau_levenshtein(&lower, &other.to_lowercase());
    let plausible =
        known.into_iter().filter(|&other| other != name && other.len().abs_diff(name.len()) <= MOST_LENGTH_DIFFERENCE);
    let (edits, near) = plausible.map(|other| (distance(other), other)).min()?;

    // Allow about one edit in three characters, but never so many that nothing of the name is left.
    (edits <= (length + 1) / 3 && edits < length).then_some(near)
}

/// A number with its noun in the singular or plural: `1 state`, `2 states`.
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
