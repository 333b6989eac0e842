//! AT&T text, as foma, HFST and OpenFst read and write it.

mod read;
pub(super) mod symbols;
mod write;

pub(super) use read::read;
pub(super) use write::{Lines, write};
