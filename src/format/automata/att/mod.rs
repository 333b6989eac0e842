//! AT&T text, as foma, HFST and OpenFst read and write it.

mod columns;
mod read;
pub(in crate::format) mod symbols;
mod table;
mod write;

use std::path::Path;

pub(in crate::format) use read::read;
pub(in crate::format) use write::{Lines, SymbolNames, write};

use crate::error::{Error, Result};
use crate::format::Format;

/// What the file itself does not say.
#[derive(Clone, Copy, Default)]
pub(crate) struct AttOptions<'a> {
    /// An OpenFst symbol table.
    pub symbols: Option<&'a Path>,
    /// The name of ε.
    pub epsilon: Option<&'a str>,
    pub side: Option<Tape>,
}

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
}

impl Tape {
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("input", Self::Input), ("output", Self::Output), ("acceptor", Self::Acceptor)];
}

impl AttOptions<'_> {
    pub(in crate::format) fn check(&self, format: Format) -> Result<()> {
        if (self.symbols.is_some() || self.epsilon.is_some() || self.side.is_some())
            && !matches!(format, Format::Att | Format::AttFoma)
        {
            return Err(Error::input("`symbols=`, `epsilon=` and `side=` apply to AT&T text only"));
        }
        Ok(())
    }
}
