//! A finite set of labels that divides up all symbols, named or not.

use std::sync::Arc;

use super::{CharIndex, CharSet, Label, Letter, Spend};
use crate::error::Result;
use crate::id::{Id, numbered};
use crate::sorting::Order;
use hashbrown::HashSet;

/// Debug builds check that an alphabet is closed under unification if it has at most this many patterns. The check is
/// quadratic in their number.
const CHECKED_PATTERNS: usize = 20;

/// The steps of work charged for comparing two labels. It is a round estimate.
const COMPARISON: usize = 4;
/// The steps of work charged for making the label of an overlap. It is a round estimate.
const OVERLAP: usize = 200;

/// A set of labels that is closed under unification: where two patterns overlap, the overlap is a label too. Each label
/// stands for the symbols that match it and no more specific one.
///
/// Letter 0 is always [`Label::ANY`], so every symbol has exactly one letter. Fields have unboundedly many values, so a
/// pattern's letter always stands for infinitely many symbols. Classes of characters are disjoint, from each other and
/// from the single characters, so a class stands for exactly its characters.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet(Arc<Labels>);

#[derive(Debug)]
struct Labels {
    /// The label of each letter, in ascending order.
    sorted: Vec<Label>,
    /// The letters of the patterns, most specific first.
    patterns: Vec<Letter>,
    /// The letter of each character, in an alphabet of text.
    chars: Option<CharIndex<Letter>>,
}

impl Alphabet {
    /// The alphabet of `labels`, which must be closed under unification, as symbols alone always are.
    ///
    /// Classes may overlap: they are cut where they do.
    pub fn new(labels: impl IntoIterator<Item = Label>) -> Self {
        let mut sorted: Vec<Label> = std::iter::once(Label::ANY).chain(labels).collect();
        if sorted.iter().any(Label::is_text) {
            let sets: Vec<CharSet> = sorted.iter().filter_map(Label::chars).collect();
            sorted.retain(|label| label.as_char().is_none() && label.as_class().is_none());
            sorted.extend(CharSet::partition(&sets).into_iter().filter_map(Label::class));
        }
        sorted.sort();
        sorted.dedup();
        Self::from_sorted(sorted)
    }

    fn from_sorted(sorted: Vec<Label>) -> Self {
        let mut patterns: Vec<Letter> =
            Letter::all(sorted.len()).filter(|&letter| sorted[letter].is_wildcard()).collect();
        patterns.order_by_key(|&letter| std::cmp::Reverse(sorted[letter].specificity()));
        let chars = sorted
            .iter()
            .any(Label::is_text)
            .then(|| CharIndex::new(numbered(&sorted).filter_map(|(letter, label)| Some((label.chars()?, letter)))));
        let alphabet = Self(Arc::new(Labels { sorted, patterns, chars }));
        debug_assert!(alphabet.patterns().len() > CHECKED_PATTERNS || alphabet.is_closed());
        alphabet
    }

    /// Whether the labels are strictly sorted and closed under unification.
    fn is_closed(&self) -> bool {
        let patterns = || self.patterns().iter().map(|&letter| self.label(letter));
        let mut overlaps = patterns().flat_map(|one| patterns().filter_map(|other| one.overlap(other)));
        self.labels().is_sorted_by(|a, b| a < b) && overlaps.all(|overlap| self.position(&overlap).is_some())
    }

    pub fn labels(&self) -> &[Label] {
        &self.0.sorted
    }

    pub fn label(&self, letter: Letter) -> &Label {
        &self.0.sorted[letter]
    }

    pub fn size(&self) -> usize {
        self.0.sorted.len()
    }

    /// The letters whose labels have a wildcard, most specific first. The last is [`Letter::OTHER`].
    pub fn patterns(&self) -> &[Letter] {
        &self.0.patterns
    }

    /// Whether some label was made as a character or a class, so that strings over this alphabet are text.
    pub fn is_text(&self) -> bool {
        self.0.chars.is_some()
    }

    /// The letters of a symbol, of `.`, or of a class that is a union of letters.
    pub fn letters_of(&self, label: &Label) -> Vec<Letter> {
        if *label == Label::ANY {
            return Letter::all(self.size()).collect();
        }
        let Some((set, index)) = label.as_class().zip(self.0.chars.as_ref()) else {
            return vec![self.letter_of(label)];
        };
        let mut letters: Vec<Letter> = index.touching(set).copied().collect();
        letters.sort_unstable();
        letters.dedup();
        letters
    }

    /// The letters of all symbols that match `label`. This alphabet must refine one that has `label`, so that no letter
    /// matches only in part.
    pub fn letters_under(&self, label: &Label, spend: Spend) -> Result<Vec<Letter>> {
        let Some(fields) = label.fields().filter(|_| label.is_wildcard()) else { return Ok(self.letters_of(label)) };
        // Labels are sorted by their fields, so those that begin alike stand together.
        let fixed = &fields[..fields.iter().take_while(|field| field.is_some()).count()];
        let first = self.labels().partition_point(|other| *other < Label::with_fields(fixed.iter().cloned()));
        let begins_alike = |other: &Label| other.fields().is_some_and(|other_fields| other_fields.starts_with(fixed));
        let end = first + self.labels()[first..].partition_point(begins_alike);
        spend(COMPARISON * (end - first))?;
        Ok((first..end).map(Letter::new).filter(|&letter| label.covers(self.label(letter))).collect())
    }

    /// The letter of the most specific label that covers `label`.
    pub fn letter_of(&self, label: &Label) -> Letter {
        self.position(label).unwrap_or_else(|| self.pattern_over(label))
    }

    fn position(&self, label: &Label) -> Option<Letter> {
        self.0.sorted.binary_search(label).ok().map(Letter::new)
    }

    /// The letter of the most specific class or pattern that covers `label`, which is not itself in the alphabet.
    fn pattern_over(&self, label: &Label) -> Letter {
        if let Some(&letter) = self.0.chars.as_ref().and_then(|index| index.get(label.nth(0).as_char()?)) {
            return letter;
        }
        self.patterns().iter().copied().find(|&pattern| self.label(pattern).covers(label)).unwrap_or(Letter::OTHER)
    }

    /// The coarsest alphabet that refines all of `alphabets`.
    pub fn common(alphabets: &[&Self], spend: Spend) -> Result<Self> {
        // Start from the largest alphabet and add what it lacks. Often that is nothing, and it can be shared.
        let Some(&largest) = alphabets.iter().max_by_key(|alphabet| alphabet.size()) else { return Ok(Self::new([])) };
        let mut added = Vec::new();
        let mut added_patterns = Vec::<Label>::new();
        let mut is_added: HashSet<Label> = HashSet::new();
        for other in alphabets.iter().filter(|other| !Arc::ptr_eq(&other.0, &largest.0)) {
            for label in other.labels()[1..].iter().filter(|label| largest.position(label).is_none()) {
                if !label.is_wildcard() {
                    added.push(label.clone());
                } else if !is_added.contains(label) {
                    // To stay closed under unification, add the new pattern's overlap with every pattern so far. That
                    // can double the number of patterns, so the work is charged.
                    spend(COMPARISON * (largest.patterns().len() + added_patterns.len()))?;
                    let known = largest.patterns().iter().map(|&letter| largest.label(letter)).chain(&added_patterns);
                    let mut new: Vec<Label> =
                        known.filter_map(|pattern| pattern.overlap(label)).chain([label.clone()]).collect();
                    spend(OVERLAP * new.len())?;
                    new.retain(|label| largest.position(label).is_none() && is_added.insert(label.clone()));
                    added_patterns.extend(new.iter().filter(|label| label.is_wildcard()).cloned());
                    added.extend(new);
                }
            }
        }

        // Classes of characters from different alphabets may overlap, and `Self::new` must cut them apart again.
        if alphabets.iter().any(|alphabet| alphabet.is_text() && !Arc::ptr_eq(&alphabet.0, &largest.0))
            || largest.is_text() && !added.is_empty()
        {
            spend(OVERLAP * (largest.size() + added.len()))?;

            // Equal labels can differ in whether they were made as text. Pass on one that was, so that the result is an
            // alphabet of text.
            let marker = alphabets.iter().flat_map(|alphabet| alphabet.labels()).find(|label| label.is_text());
            return Ok(Self::new(largest.labels().iter().chain(marker).cloned().chain(added)));
        }
        Ok(largest.with(added))
    }

    /// Merges in labels that this alphabet lacks.
    fn with(&self, mut added: Vec<Label>) -> Self {
        if added.is_empty() {
            return self.clone();
        }
        added.sort();
        added.dedup();
        let mut sorted = Vec::with_capacity(self.size() + added.len());
        let mut rest = self.labels();
        for label in added {
            let (before, after) = rest.split_at(rest.partition_point(|known| *known < label));
            sorted.extend_from_slice(before);
            sorted.push(label);
            rest = after;
        }
        sorted.extend_from_slice(rest);
        Self::from_sorted(sorted)
    }

    /// For each letter of this alphabet, the letter of `coarser` that holds its symbols.
    pub fn letters_in(&self, coarser: &Self, spend: Spend) -> Result<Vec<Letter>> {
        if Arc::ptr_eq(&self.0, &coarser.0) {
            return Ok(Letter::all(self.size()).collect());
        }

        // Both alphabets are sorted, so the labels that they share are found in one merging pass.
        let mut next = 0;
        let letter_for = |label: &Label| {
            if coarser.labels().get(next) == Some(label) {
                next += 1;
                return Ok(Letter::new(next - 1));
            }
            spend(COMPARISON * (coarser.patterns().len() - 1))?;
            Ok(coarser.pattern_over(label))
        };
        self.labels().iter().map(letter_for).collect()
    }

    /// The alphabet of some of the letters, in rising order from 0; they must be closed under unification.
    pub fn select(&self, letters: &[Letter]) -> Self {
        Self::from_sorted(letters.iter().map(|&letter| self.label(letter).clone()).collect())
    }

    /// The fewest letters that still tell apart all symbols that `behaviour`, which has an entry for each letter, tells
    /// apart.
    pub fn needed_letters<T: PartialEq>(&self, behaviour: &[T], spend: Spend) -> Result<Vec<Letter>> {
        // If a label is dropped, its symbols fall to the most specific kept pattern that covers it. So decide from
        // general to specific: a label can go if it behaves like that pattern.
        let mut general_first: Vec<Letter> = Letter::all(self.size()).skip(1).collect();
        general_first.order_by_key(|&letter| self.label(letter).specificity());
        let mut kept = vec![Letter::OTHER];
        let mut kept_patterns = vec![Letter::OTHER];
        for letter in general_first {
            spend(COMPARISON * kept_patterns.len())?;
            let label = self.label(letter);
            let mut above = kept_patterns.iter().rev().copied().filter(|&pattern| self.label(pattern).covers(label));
            let nearest = above.next().unwrap_or(Letter::OTHER);

            // If two kept patterns cover the label and neither covers the other, it must stay to keep the alphabet
            // closed under unification.
            let is_overlap = above.any(|other| !self.label(other).covers(self.label(nearest)));
            if is_overlap || behaviour[letter] != behaviour[nearest] {
                kept.push(letter);
                if label.is_wildcard() {
                    kept_patterns.push(letter);
                }
            }
        }
        kept.sort_unstable();
        Ok(kept)
    }

    /// An alphabet with one class for all characters that have the same `behaviour`. Also returns, for each of its
    /// letters, a letter of this alphabet that behaves like it.
    pub fn with_chars_merged<T: Copy + Eq + std::hash::Hash>(&self, behaviour: &[T]) -> (Self, Vec<Letter>) {
        let mut sets = indexmap::IndexMap::<T, Vec<CharSet>>::new();
        let mut labels = Vec::new();
        for (label, &behaviour) in self.labels().iter().zip(behaviour) {
            match label.chars() {
                Some(set) => sets.entry(behaviour).or_default().push(set),
                None => labels.push(label.clone()),
            }
        }
        let merged =
            Self::new(labels.into_iter().chain(sets.values().filter_map(|sets| Label::class(CharSet::union(sets)))));
        let letters = merged.labels().iter().map(|label| self.letter_of(&label.nth(0))).collect();
        (merged, letters)
    }

    /// The symbol at `position` among those that `letter` stands for. A wildcard gives its [`Self::example`].
    pub fn symbol_at(&self, letter: Letter, position: u32) -> Label {
        let label = self.label(letter);
        if label.is_wildcard() { self.example(letter) } else { label.nth(position) }
    }

    /// One symbol that `letter` stands for. A wildcard is filled with `?`, or as many as make it a new name.
    pub fn example(&self, letter: Letter) -> Label {
        let mut filler = String::from("?");
        loop {
            let symbol = self.label(letter).filled_with(&filler);
            if self.letter_of(&symbol) == letter {
                return symbol;
            }
            filler.push('?');
        }
    }

    /// The most general of the labels whose symbols match the label of `letter` but do not belong to it.
    pub fn exceptions(&self, letter: Letter, spend: Spend) -> Result<Vec<Letter>> {
        spend(COMPARISON * self.size())?;
        let mut below: Vec<Letter> = Letter::all(self.size())
            .filter(|&lower| lower != letter && self.label(letter).covers(self.label(lower)))
            .collect();
        below.order_by_key(|&lower| self.label(lower).specificity());
        let mut direct = Vec::new();
        let mut patterns = Vec::<&Label>::new();
        for lower in below {
            spend(COMPARISON * patterns.len())?;
            let label = self.label(lower);
            if !patterns.iter().any(|pattern| pattern.covers(label)) {
                direct.push(lower);
                if label.is_wildcard() {
                    patterns.push(label);
                }
            }
        }
        direct.sort_unstable();
        Ok(direct)
    }
}
