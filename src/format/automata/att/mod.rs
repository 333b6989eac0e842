//! AT&T text, as foma, HFST and OpenFst read and write it.

mod columns;
mod pairs;
mod read;
pub(in crate::format) mod symbols;
mod table;
mod write;

pub(in crate::format) use read::read;
pub(in crate::format) use write::{Lines, SymbolNames, write};

/// Which labels of AT&T text to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tape {
    /// Those on the input side of a transducer.
    Input,
    /// Those on its output side.
    Output,
    /// There is one label, and the fourth column is a weight.
    Acceptor,
    /// Both sides of a transducer, so the fourth column is no weight.
    Both,
}

impl Tape {
    pub(crate) const NAMES: [(&str, Self); 4] =
        [("input", Self::Input), ("output", Self::Output), ("acceptor", Self::Acceptor), ("both", Self::Both)];
}
