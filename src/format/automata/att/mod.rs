//! AT&T text, as foma, HFST and OpenFst read and write it.
//!
//! A line is an arc, `from to input output weight`, or a final state, `state weight`. The weight may be left out, and
//! so may the output in an acceptor. The state that the first line names first is the start.

mod columns;
mod pairs;
mod read;
pub(in crate::format) mod symbols;
mod table;
mod write;

pub(in crate::format) use read::read;
pub(in crate::format) use write::{Lines, SymbolNames, write};

/// Which labels to read from a file of AT&T text.
///
/// ```
/// use fsc::{Context, Document, ReadOptions, Tape};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("a-to-b.att");
/// std::fs::write(&path, "0\t1\ta\tb\n1\n")?;
///
/// let document = fsc::read(&path, &ReadOptions::new().tape(Tape::Output), &Context::new())?;
/// assert!(matches!(document, Document::Language(language) if language.accepts(["b"])));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tape {
    /// Only the input side of a transducer.
    Input,
    /// Only the output side of a transducer.
    Output,
    /// The one label of each arc of an acceptor. A fourth column is a weight.
    Acceptor,
    /// Both sides of a transducer. The fourth column is the output, even if it is a number.
    Both,
}

impl Tape {
    pub(crate) const NAMES: [(&str, Self); 4] =
        [("input", Self::Input), ("output", Self::Output), ("acceptor", Self::Acceptor), ("both", Self::Both)];
}
