//! The `.cfg` notation of plain context-free rules. It accepts NLTK's files and textbook grammars as they are.

mod doubts;
pub(in crate::format) mod printed;
mod read;
pub(crate) mod tokens;
mod write;

pub(crate) use read::{read_file, read_inline};
pub(crate) use write::{write, write_file, write_for_nltk};
