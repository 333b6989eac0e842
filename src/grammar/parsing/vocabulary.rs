//! From the words of a line to the letters or terminals that they may stand for.

use hashbrown::HashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::grammar::Grammar;
use crate::id::{Id, numbered};
use crate::lexer::Segmentation;
use crate::symbol::{Alphabet, CharIndex, Label, Letter, Splitter, composed};

/// How the words of a line are matched with symbols. Composed and decomposed accents count as the same, unless
/// every character counts.
#[derive(Clone, Copy)]
pub(crate) struct Matching<'a> {
    /// Words, each with the tags that it may stand for.
    pub lexicon: &'a [(SmolStr, Vec<SmolStr>)],
    pub ignores_case: bool,
    /// How a line is cut. Each character or token then counts as a word.
    pub segmentation: &'a Segmentation,
}

impl Matching<'_> {
    /// The function that splits a symbol into the words or characters that it matches in a line.
    pub fn splitter(&self) -> Splitter {
        self.segmentation.splitter()
    }
}

/// A table from words to the letters or terminals that they may stand for.
pub(crate) struct Vocabulary<I = Letter> {
    /// The ids for each word, by its folded spelling.
    known: HashMap<Box<[u8]>, SmallVec<[I; 4]>>,
    /// The ids of the classes of characters, for a character that is not in `known`.
    classes: CharIndex<[I; 1]>,
    /// The ids for a word that is found nowhere: the wildcard's, if there is one.
    unknown: SmallVec<[I; 4]>,
    ignores_case: bool,
    as_chars: bool,
}

impl Vocabulary {
    pub fn of_alphabet(alphabet: &Alphabet, matching: Matching) -> Self {
        Self::new(alphabet.labels(), Some(Letter::OTHER), matching)
    }
}

impl<I: Id + Ord> Vocabulary<I> {
    /// The vocabulary whose ids are indices into the terminals of `grammar`.
    pub fn of_grammar(grammar: &Grammar, matching: Matching) -> Self {
        Self::new(grammar.terminals(), grammar.terminals().iter().position(Label::is_wildcard).map(I::new), matching)
    }

    /// The vocabulary whose ids are indices into `labels`. A word stands for its own label, and for the labels of its
    /// tags in the lexicon.
    fn new(labels: &[Label], unknown: Option<I>, matching: Matching) -> Self {
        let classes =
            CharIndex::new(numbered(labels).filter_map(|(id, label)| Some((label.as_class()?.clone(), [id]))));
        let mut untagged = Self {
            known: HashMap::new(),
            unknown: unknown.into_iter().collect(),
            ignores_case: matching.ignores_case,
            as_chars: matching.segmentation.takes_characters(),
            classes,
        };
        for (id, text) in numbered(labels).filter_map(|(id, label)| Some((id, label.as_plain()?))) {
            untagged.known.entry(untagged.folded(text)).or_default().push(id);
        }

        // A character of a class is entered in `known` only if it is ASCII, or if it has cases and case is ignored. The
        // others, of which there may be very many, are found through `classes`.
        let has_key = |c: &char| c.is_ascii() || matching.ignores_case && (c.is_lowercase() || c.is_uppercase());
        for (id, set) in numbered(labels).filter_map(|(id, label)| Some((id, label.as_class()?))) {
            for c in set.chars().take_while(|c| c.is_ascii() || matching.ignores_case).filter(has_key) {
                let ids = untagged.known.entry(untagged.folded(&c.to_string())).or_default();
                if !ids.contains(&id) {
                    ids.push(id);
                }
            }
        }

        // Tags are looked up in the table without the lexicon, so that the tags of a tag do not count.
        let mut known = untagged.known.clone();
        for (word, tags) in matching.lexicon {
            let ids = known.entry(untagged.folded(word)).or_insert_with(|| untagged.unknown.clone());
            ids.extend(tags.iter().flat_map(|tag| untagged.letters(tag.as_bytes())).copied());
            ids.sort_unstable();
            ids.dedup();
        }
        Self { known, ..untagged }
    }

    /// The key of `word` in `known`: in lower case and with composed accents, as far as the matching asks for those.
    fn folded(&self, word: &str) -> Box<[u8]> {
        let cased = if self.ignores_case { word.to_lowercase() } else { word.to_owned() };
        let folded = if self.as_chars { cased } else { composed(&cased).into_owned() };
        folded.into_bytes().into()
    }

    /// The ids for `word`, if it is known. It is first looked up as it is, since folding it allocates.
    #[inline]
    fn find(&self, word: &[u8]) -> Option<&[I]> {
        let may_differ = || !word.is_ascii() || self.ignores_case && word.iter().any(u8::is_ascii_uppercase);
        let folded = || may_differ().then(|| self.known.get(&self.folded(&String::from_utf8_lossy(word))))?;
        let in_class = || Some(&self.classes.get(str::from_utf8(word).ok()?.parse().ok()?)?[..]);
        self.known.get(word).or_else(folded).map(SmallVec::as_slice).or_else(in_class)
    }

    /// The letters or terminals that `word` may stand for.
    #[inline]
    pub fn letters(&self, word: &[u8]) -> &[I] {
        self.find(word).unwrap_or(&self.unknown)
    }

    pub fn knows(&self, word: &[u8]) -> bool {
        self.find(word).is_some()
    }
}
