//! Anchors and word boundaries, expressed as lookahead and look-behind.

use super::terms::{Shape, Term, Terms};
use crate::symbol::CharSet;

impl Terms {
    /// An anchor that holds at the start of the text, or after one of `line_ends`.
    pub fn start_or_after(&mut self, line_ends: &CharSet) -> Term {
        let other = self.class(line_ends.complement());
        self.make(Shape::Behind(other, false))
    }

    /// An anchor that holds at the end of the text, or before one of `line_ends`.
    pub fn end_or_before(&mut self, line_ends: &CharSet) -> Term {
        let other = self.class(line_ends.complement());
        self.make(Shape::Ahead(other, false))
    }

    pub fn start(&mut self) -> Term {
        self.start_or_after(&CharSet::default())
    }

    pub fn end(&mut self) -> Term {
        self.end_or_before(&CharSet::default())
    }

    /// An anchor that holds at the end of the text, or before a line feed that ends the text.
    pub fn end_of_last_line(&mut self) -> Term {
        let line_feed = self.class(CharSet::of(['\n']));
        let rest = vec![self.make(Shape::Repeat(line_feed, 0, Some(1))), self.end()];
        let rest = self.make(Shape::Row(rest));
        self.make(Shape::Ahead(rest, true))
    }

    /// A word boundary, for the word characters `word`. If `is_wanted` it is `\b`, which holds where just one side has
    /// a word character. Otherwise it is `\B`, which holds where both sides or neither have one.
    pub fn boundary(&mut self, word: CharSet, is_wanted: bool) -> Term {
        let word = self.class(word);
        let side = |is_after_word: bool| {
            let both = [Shape::Behind(word, is_after_word), Shape::Ahead(word, is_after_word != is_wanted)];
            let both = both.map(|shape| self.make(shape));
            self.make(Shape::Row(both.into()))
        };
        let sides = [false, true].map(side);
        self.make(Shape::Choice(sides.into()))
    }
}
