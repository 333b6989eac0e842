//! Reading and writing GBNF, llama.cpp's notation for grammars of characters.

mod parse;
mod read;
mod write;

pub(in crate::format) use read::read;
pub(crate) use write::show;
pub(in crate::format) use write::write;
