//! The kinds of file: their names, how one is told by its content, and which a result gets by default.

mod names;
mod sniff;
mod usual;

pub use names::Format;
