//! Symbols, the patterns that stand for sets of them, and open alphabets.

mod alphabet;
mod chars;
mod label;
mod word;

pub(crate) use alphabet::Alphabet;
pub(crate) use chars::{CharIndex, CharSet, escaped, is_visible};
pub(crate) use label::{Field, Label, quoted, unescaped};
pub(crate) use word::{QUOTED_WHOLE, Word, composed, excerpt, words_of_line};

crate::id::id_type! {
    /// The position of a label in an alphabet. Automata know letters, and nothing of what they stand for.
    Letter
}

impl Letter {
    /// In every alphabet, the letter of the symbols that nothing names.
    pub const OTHER: Self = Self(0);
}

/// Told the steps of work that are about to be done; an error ends that work.
pub(crate) type Spend<'a> = &'a dyn Fn(usize) -> crate::error::Result<()>;

/// Gives the symbols in a row that a symbol stands for in a line of input, unless that is just itself.
pub(crate) type Splitter = fn(&Label) -> Option<Vec<Label>>;
