//! Symbols, the patterns that stand for sets of them, and open alphabets.
//!
//! A *symbol* is what an automaton reads in one step. A [`Label`] is a symbol, a class of characters, or a *pattern*
//! with wildcards, such as `.` or `<a,_>`. An [`Alphabet`] divides all symbols among finitely many labels, and numbers
//! those as [`Letter`]s. It is *open*: symbols that it does not name have a letter too.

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

/// A callback that is told the steps of work about to be done, and ends that work by returning an error. It stands for
/// the budget, which this module cannot use.
pub(crate) type Spend<'a> = &'a dyn Fn(usize) -> crate::error::Result<()>;

/// A function that gives the sequence of symbols as which a symbol appears in a line of input, or `None` if it appears
/// as itself.
pub(crate) type Splitter = fn(&Label) -> Option<Vec<Label>>;
